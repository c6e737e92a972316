package seal

import (
	"cmp"
	"context"
	"slices"

	"xlval/internal/base/sheet"
)

// Change is what has happened to a row since the run.
type Change int

// The changes. A sheet has at most one row that is Moved: the first.
const (
	Changed Change = iota
	Added
	Removed
	Moved
)

// Edit is a row that is not as it was.
type Edit struct {
	Change Change
	// Row is where the row is now or, if it was removed, where it was.
	Row int
	// Columns are those of a changed row's edited cells. They are nil where many
	// edits lie so close together in a long sheet that they cannot be told apart.
	Columns []int
}

// Edits compares a sheet that is not gone with its fingerprint. It reads the
// sheet once, and a second time if a row has changed.
func (s *Seal) Edits(ctx context.Context, of Sheet) ([]Edit, error) {
	was, err := s.fingerprint(of.id)
	if err != nil {
		return nil, err
	}
	a := &alignment{was: was, used: make([]bool, len(was.rows))}
	if err := eachRow(ctx, s.book, of.Name, a.add); err != nil {
		return nil, err
	}
	edits := a.moves()
	if a.pairLeftovers() {
		l := newLocator(a)
		if err := eachRow(ctx, s.book, of.Name, l.add); err != nil {
			return nil, err
		}
		edits = append(edits, l.changes()...)
	}
	edits = append(edits, a.unpaired()...)
	slices.SortStableFunc(edits, func(a, b Edit) int { return cmp.Compare(a.Row, b.Row) })
	return edits, nil
}

const none = -1

// alignment pairs a sheet's rows with those of its fingerprint by their content,
// so that one row put in or taken out does not make all later ones look changed.
type alignment struct {
	was  *fingerprint
	used []bool
	rows []alignedRow
	// next is the old row that is expected to come next.
	next   int
	hashes rowHashes
	// bySum leads to the first unused old row with a sum, and sameSum from each to
	// the next. They are made only once a row is not the expected one.
	bySum   map[uint32]int32
	sameSum []int32
}

type alignedRow struct {
	index, old int32
	changed    bool
	// choices is how many old rows, from old on, a changed row may have come from.
	choices int32
}

func (a *alignment) add(row *sheet.Row) error {
	old := none
	a.hashes.of(row)
	if a.next < len(a.used) && !a.used[a.next] && a.hashes.fit(func(sum uint32) bool { return sum == a.was.rows[a.next].sum }) {
		old = a.next
	} else {
		a.hashes.fit(func(sum uint32) bool { old = a.unused(sum); return old != none })
	}
	if old != none {
		a.used[old], a.next = true, old+1
	}
	a.rows = append(a.rows, alignedRow{index: int32(row.Index), old: int32(old)})
	return nil
}

func (a *alignment) unused(sum uint32) int {
	if a.bySum == nil {
		a.bySum, a.sameSum = make(map[uint32]int32, len(a.used)), make([]int32, len(a.used))
		for i, row := range slices.Backward(a.was.rows) {
			a.sameSum[i] = a.bySum[row.sum] - 1
			a.bySum[row.sum] = int32(i) + 1
		}
	}
	old := a.bySum[sum] - 1
	if old != none && a.used[old] {
		for old != none && a.used[old] {
			old = a.sameSum[old]
		}
		a.bySum[sum] = old + 1
	}
	return int(old)
}

// moves finds the first row that is out of order or, if no row came or went, out of place.
func (a *alignment) moves() []Edit {
	last := int32(none)
	for _, row := range a.rows {
		if row.old == none {
			continue
		}
		if row.old < last || len(a.rows) == len(a.used) && row.old == last+1 && a.shifted(row) {
			return []Edit{{Change: Moved, Row: int(row.index)}}
		}
		last = row.old
	}
	return nil
}

func (a *alignment) shifted(row alignedRow) bool { return row.index != a.was.rows[row.old].index }

// pairLeftovers takes rows that match nothing for changed forms of the old rows
// that are missing from the same place. It reports whether there are any.
func (a *alignment) pairLeftovers() (found bool) {
	next := 0
	for i := 0; i < len(a.rows); i++ {
		if a.rows[i].old != none {
			next = int(a.rows[i].old) + 1
			continue
		}
		end := next
		for end < len(a.used) && !a.used[end] {
			end++
		}
		for ; i < len(a.rows) && a.rows[i].old == none; i++ {
			if end > next {
				a.rows[i].old, a.rows[i].changed, a.rows[i].choices, found = int32(next), true, int32(end-next), true
			}
		}
		i--
	}
	return found
}

func (a *alignment) unpaired() (edits []Edit) {
	for _, row := range a.rows {
		if row.old == none {
			edits = append(edits, Edit{Change: Added, Row: int(row.index)})
		}
	}
	for i, used := range a.used {
		if !used {
			edits = append(edits, Edit{Change: Removed, Row: int(a.was.rows[i].index)})
		}
	}
	return edits
}
