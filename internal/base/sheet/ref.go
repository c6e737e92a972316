package sheet

import (
	"strconv"
	"strings"
)

// Ref names a cell as Excel does: Ref(0, 0) is "A1".
func Ref(row, col int) string { return ColumnName(col) + strconv.Itoa(row+1) }

// ColumnName returns a column's letters: "A" for 0.
func ColumnName(col int) string {
	name := ""
	for n := col + 1; n > 0; n = (n - 1) / 26 {
		name = string(rune('A'+(n-1)%26)) + name
	}
	return name
}

// Range is a block of cells, with its last row and column included.
type Range struct{ Top, Left, Bottom, Right int }

func (r Range) String() string { return Ref(r.Top, r.Left) + ":" + Ref(r.Bottom, r.Right) }

// ParseRange reads "A8:C108" or one cell, in either case and with or without
// dollar signs.
func ParseRange(text string) (Range, bool) {
	first, last, isBlock := strings.Cut(strings.ToUpper(strings.ReplaceAll(text, "$", "")), ":")
	if !isBlock {
		last = first
	}
	top, left, firstOK := splitRef([]byte(strings.TrimSpace(first)))
	bottom, right, lastOK := splitRef([]byte(strings.TrimSpace(last)))
	return Range{min(top, bottom), min(left, right), max(top, bottom), max(left, right)}, firstOK && lastOK
}

func splitRef(ref []byte) (row, col int, ok bool) {
	letters := 0
	for ; letters < min(len(ref), 3) && 'A' <= ref[letters] && ref[letters] <= 'Z'; letters++ {
		col = col*26 + int(ref[letters]-'A') + 1
	}
	row, ok = wholeNumber(ref[letters:])
	return row - 1, col - 1, ok && row > 0 && col > 0
}

// wholeNumber reads up to nine digits.
func wholeNumber(digits []byte) (n int, ok bool) {
	for _, c := range digits {
		if c < '0' || c > '9' {
			return 0, false
		}
		n = n*10 + int(c-'0')
	}
	return n, len(digits) > 0 && len(digits) <= 9
}
