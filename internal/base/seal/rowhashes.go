package seal

import (
	"math/bits"

	"xlval/internal/base/sheet"
)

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
	// A Gray code goes through every choice by changing one cell at a time.
	doubts := h.doubts()
	for step := uint(1); step < 1<<len(doubts); step++ {
		d := &doubts[bits.TrailingZeros(step)]
		sum, h.cells[d.col], d.shift = sum+d.shift, h.cells[d.col]+d.shift, -d.shift
		if wanted(sum) {
			return true
		}
	}
	h.of(h.row)
	return false
}

// doubt is a cell whose hash may have been larger by shift.
type doubt struct {
	col   int
	shift uint32
}

func (h *rowHashes) doubts() (doubts []doubt) {
	const most = 10
	for col, hash := range h.cells {
		if other, exists := otherHash(col, &h.row.Cells[col]); exists && len(doubts) < most {
			doubts = append(doubts, doubt{col, other - hash})
		}
	}
	return doubts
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
