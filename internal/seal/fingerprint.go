package seal

import (
	"encoding/base64"
	"encoding/binary"
	"errors"
	"math/bits"
	"strconv"

	"xlval/internal/sheet"
)

var errChanging = errors.New("the workbook changed while it was being read")

// fingerprint is what a [printer] made of a sheet.
type fingerprint struct {
	rows   []printedRow
	blocks []printedBlock
}

type printedRow struct {
	index, block int32
	sum          uint32
}

type printedBlock struct {
	rows int
	sums []byte
}

func (b printedBlock) columns() []uint16 {
	columns := make([]uint16, len(b.sums)/2)
	for col := range columns {
		columns[col] = binary.LittleEndian.Uint16(b.sums[2*col:])
	}
	return columns
}

func (s *Seal) fingerprint(id int) (*fingerprint, error) {
	if s.prints == nil {
		if err := s.readPrints(); err != nil {
			return nil, err
		}
	}
	f, ok := decode(s.prints[id])
	if !ok {
		return nil, s.damaged("a fingerprint cannot be read")
	}
	return f, nil
}

func (s *Seal) readPrints() error {
	prints, pieces := map[int][]byte{}, 0
	for row, err := range s.book.Rows(s.name) {
		if err != nil {
			return err
		}
		switch r := (record{row}); r.text(0) {
		case printRecord:
			id, ok := r.number(1)
			if prints[id], err = base64.StdEncoding.AppendDecode(prints[id], []byte(row.At(2).Text)); err != nil || !ok {
				return s.damaged("row " + strconv.Itoa(row.Index+1) + " cannot be read")
			}
			pieces++
		case endRecord:
			if r.text(1) == strconv.Itoa(pieces) {
				s.prints = prints
			}
		}
	}
	if s.prints == nil {
		return s.damaged("rows are missing")
	}
	return nil
}

func decode(encoded []byte) (f *fingerprint, ok bool) {
	const largest = 1 << 20
	f, next := &fingerprint{}, 0
	for len(encoded) > 0 {
		var head [3]int
		for i := range head {
			n, size := binary.Uvarint(encoded)
			if size <= 0 || n > largest {
				return nil, false
			}
			head[i], encoded = int(n), encoded[size:]
		}
		skipped, rows, columns := head[0], head[1], head[2]
		if next += skipped; next+rows > largest || len(encoded) < 4*rows+2*columns {
			return nil, false
		}
		for range rows {
			f.rows = append(f.rows, printedRow{int32(next), int32(len(f.blocks)), binary.LittleEndian.Uint32(encoded)})
			next, encoded = next+1, encoded[4:]
		}
		f.blocks, encoded = append(f.blocks, printedBlock{rows, encoded[:2*columns]}), encoded[2*columns:]
	}
	return f, true
}

// rowHashes are the hashes of the cells of a row as it is now.
type rowHashes struct {
	row   *sheet.Row
	cells []uint32
}

func (h *rowHashes) of(row *sheet.Row) {
	h.row, h.cells = row, h.cells[:0]
	for col := range row.Cells {
		h.cells = append(h.cells, cellHash(col, &row.Cells[col]))
	}
}

func (h *rowHashes) sum() (sum uint32) {
	for _, hash := range h.cells {
		sum += hash
	}
	return sum
}

// fit looks for a sum that is wanted among those that the row may have had before
// a spreadsheet saved it, and keeps the hashes that give it. About one fraction
// in 500 has an [otherHash], so a row rarely has more than two sums to try.
func (h *rowHashes) fit(wanted func(sum uint32) bool) bool {
	sum := h.sum()
	if wanted(sum) {
		return true
	}
	const mostDoubts = 10
	var columns []int
	var others []uint32
	for col := range h.cells {
		if other, exists := otherHash(col, &h.row.Cells[col]); exists && len(others) < mostDoubts {
			columns, others = append(columns, col), append(others, other)
		}
	}
	// A Gray code goes through every choice by changing one cell at a time.
	for step := uint(1); step < 1<<len(others); step++ {
		i := bits.TrailingZeros(step)
		sum += others[i] - h.cells[columns[i]]
		if h.cells[columns[i]], others[i] = others[i], h.cells[columns[i]]; wanted(sum) {
			return true
		}
	}
	h.of(h.row)
	return false
}

// prefer gives a cell its other hash where that is the one in the column's sum.
func (h *rowHashes) prefer(columns []uint16) {
	for col := range min(len(h.cells), len(columns)) {
		if other, exists := otherHash(col, &h.row.Cells[col]); exists && uint16(other) == columns[col] {
			h.cells[col] = other
		}
	}
}

// shared counts the columns in which the row agrees with a block of one row.
func (h *rowHashes) shared(columns []uint16) (count int) {
	for col := range min(len(h.cells), len(columns)) {
		if uint16(h.cells[col]) == columns[col] {
			count++
		}
	}
	return count
}
