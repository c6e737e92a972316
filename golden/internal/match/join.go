package match

import (
	"cmp"
	"context"
	"encoding/binary"
	"iter"
	"math"
	"slices"
	"strings"
	"time"

	"xlval/internal/base/defect"
	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
)

// Join calls visit for each pair of rows with the same key, and at the end for
// the rows that are only in a and then only in b, with nil for the other. Rows
// that share a key pair up in order. A line of a page that has no partner in its
// block takes one with its label from another, since a new line can start or join blocks.
//
// It reads both sides in step and holds only the rows whose partner is still to
// come, so two lists in much the same order take next to no memory.
func Join(ctx context.Context, a, b Source, visit func(a, b *Row)) error {
	left, right := newSide(a), newSide(b)
	defer left.stop()
	defer right.stop()
	for {
		x, y := left.next(), right.next()
		if err := cmp.Or(left.err, right.err, ctx.Err()); err != nil {
			return err
		}
		if x == nil && y == nil {
			break
		}
		if x != nil && y != nil && x.key == y.key && left.waiting[x.key] == nil && right.waiting[y.key] == nil {
			visit(x, y)
			continue
		}
		if partner := left.offer(x, right); partner != nil {
			visit(x, partner)
		}
		if partner := right.offer(y, left); partner != nil {
			visit(partner, y)
		}
	}
	if left.inBlocks || right.inBlocks {
		return Join(ctx, left.byLabel, right.byLabel, visit)
	}
	for row := range left.rest {
		visit(row, nil)
	}
	for row := range right.rest {
		visit(nil, row)
	}
	return nil
}

type side struct {
	pull func() (*Row, error, bool)
	stop func()
	err  error
	// waiting leads to the latest row held under each key, in a ring with the others.
	waiting map[string]*heldRow
	count   int32
	// inBlocks says that some rows were held under the heading of a block.
	inBlocks bool
	// unpacked and packed are reused.
	unpacked Row
	packed   []byte
}

type heldRow struct {
	layout       *Layout
	cells        string
	next         *heldRow
	index, order int32
	heading      bool
}

func newSide(source Source) *side {
	s := &side{waiting: map[string]*heldRow{}}
	s.pull, s.stop = iter.Pull2(func(yield func(*Row, error) bool) {
		if err := readGuarded(source, yield); err != nil {
			yield(nil, err)
		}
	})
	return s
}

// readGuarded catches a panic, which [iter.Pull2] would pass on without its stack.
func readGuarded(source Source, yield func(*Row, error) bool) (err error) {
	defer defect.Catch(&err, func() string { return "reading a sheet" })
	source(yield)
	return nil
}

func (s *side) next() (row *Row) {
	row, s.err, _ = s.pull()
	return row
}

// offer returns the first row that waits for this one on the other side, or else holds it.
func (s *side) offer(row *Row, other *side) *Row {
	if row == nil {
		return nil
	}
	if last := other.waiting[row.key]; last != nil {
		first := last.next
		if last.next = first.next; first == last {
			delete(other.waiting, row.key)
		}
		return other.unpack(first)
	}
	held := &heldRow{layout: row.Layout, cells: s.pack(row.Cells), index: int32(row.Index), order: s.count, heading: row.Heading}
	held.next = held
	if last := s.waiting[row.key]; last != nil {
		held.next, last.next = last.next, held
	}
	s.waiting[strings.Clone(row.key)] = held
	s.count++
	s.inBlocks = s.inBlocks || row.Section != "" && row.key != row.label()
	return nil
}

func (s *side) rest(yield func(*Row) bool) {
	var rows []*heldRow
	for _, last := range s.waiting {
		for held := last.next; ; held = held.next {
			if rows = append(rows, held); held == last {
				break
			}
		}
	}
	slices.SortFunc(rows, func(a, b *heldRow) int { return cmp.Compare(a.order, b.order) })
	for _, held := range rows {
		if !yield(s.unpack(held)) {
			return
		}
	}
}

// byLabel yields the rows that are still held, keyed without their blocks.
func (s *side) byLabel(yield func(*Row, error) bool) {
	s.rest(func(row *Row) bool {
		row.key = row.label()
		return yield(row, nil)
	})
}

// pack puts a row in a third of the room of its cells, which lets a million rows
// in another order be held. A date becomes text, since its number depends on its workbook.
func (s *side) pack(cells []sheet.Cell) string {
	out := s.packed[:0]
	for _, cell := range cells {
		if cell.Style == sheet.Date {
			if day, err := cell.Date(parse.EitherOrder); err == nil {
				cell = sheet.TextCell(day.Format(time.DateOnly))
			}
		}
		out = append(out, byte(cell.Kind)|byte(cell.Style)<<4)
		if cell.Kind == sheet.Number {
			out = binary.LittleEndian.AppendUint64(append(out, cell.Width), math.Float64bits(cell.Number))
		} else {
			out = append(binary.AppendUvarint(out, uint64(len(cell.Text))), cell.Text...)
		}
	}
	s.packed = out
	return string(out)
}

func (s *side) unpack(held *heldRow) *Row {
	s.packed = append(s.packed[:0], held.cells...)
	cells, in := s.unpacked.Cells[:0], s.packed
	for at := 0; at < len(in); {
		cell := sheet.Cell{Kind: sheet.Kind(in[at] & 15), Style: sheet.Style(in[at] >> 4)}
		if at++; cell.Kind == sheet.Number {
			cell.Width, cell.Number = in[at], math.Float64frombits(binary.LittleEndian.Uint64(in[at+1:]))
			at += 9
		} else {
			length, size := binary.Uvarint(in[at:])
			cell.Text = held.cells[at+size:][:length]
			at += size + int(length)
		}
		cells = append(cells, cell)
	}
	s.unpacked = Row{Layout: held.layout, Row: sheet.Row{Index: int(held.index), Cells: cells}, Heading: held.heading}
	return &s.unpacked
}
