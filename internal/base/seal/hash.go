package seal

import (
	"math"

	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
)

// cellHash is the fingerprint of a value in a column, and 0 for a blank. The
// cell's format plays no part.
func cellHash(col int, cell *sheet.Cell) uint32 {
	switch cell.Kind {
	case sheet.Number:
		return numberHash(col, coarse(cell.Number))
	case sheet.Uncached:
		return textHash(col, "=")
	default:
		return textHash(col, cell.Text)
	}
}

func numberHash(col int, rounded float64) uint32 { return scramble(col, math.Float64bits(rounded)) }

// textHash is FNV-1a, scrambled. It leaves out control characters, because
// spreadsheets rewrite line breaks and tabs.
func textHash(col int, text string) uint32 {
	const offset, prime = 0xcbf29ce484222325, 0x100000001b3
	if text = parse.Trim(text); text == "" {
		return 0
	}
	h := uint64(offset)
	for i := range len(text) {
		if text[i] >= ' ' {
			h = (h ^ uint64(text[i])) * prime
		}
	}
	return scramble(col, h)
}

// scramble is the output of SplitMix64, seeded with x, at step col+1.
func scramble(col int, x uint64) uint32 {
	x += uint64(col+1) * 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return uint32(x ^ x>>31)
}

// coarse rounds a number to 36 binary places after its leading digit, about 11
// decimal digits. Up to 13 digits it keeps the units, for the sake of long ids.
func coarse(x float64) float64 {
	const dropped = 1<<16 - 1
	switch size := math.Abs(x); {
	case size < 1e-300:
		return 0
	case size >= 1<<36 && size < 1e13:
		return math.Round(x)
	}
	return math.Float64frombits((math.Float64bits(x) + dropped/2 + 1) &^ dropped)
}

// otherHash returns the hash that a number may have had before a spreadsheet cut
// it to 15 digits, where that could have carried it over a step of [coarse].
func otherHash(col int, cell *sheet.Cell) (hash uint32, exists bool) {
	const drift = 1e-14
	if cell.Kind != sheet.Number || cell.Number == math.Trunc(cell.Number) && math.Abs(cell.Number) < 1<<36 {
		return 0, false
	}
	for _, factor := range [...]float64{1 - drift, 1 + drift} {
		if other := coarse(cell.Number * factor); other != coarse(cell.Number) {
			return numberHash(col, other), true
		}
	}
	return 0, false
}
