package golden

import (
	"math"
	"regexp"

	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
)

// What rounding can explain. A spreadsheet cuts an input to 15 digits. A result
// is promised to 1e-9, and one that is a small difference of large amounts, such
// as a reserve at issue, carries the rounding of those amounts.
const (
	inputRounding    = 1e-14
	resultRounding   = 1e-9
	cancellation     = 1e-12
	roundingOfTotals = 1e-14
)

// sameResult compares two result cells, among amounts of a size.
func (o Options) sameResult(a, b sheet.Cell, size float64) bool {
	if a.Kind != sheet.Number || b.Kind != sheet.Number {
		return a.Kind == b.Kind && sameText(a.Text, b.Text)
	}
	return within(a.Number, b.Number, max(o.Absolute, resultRounding, cancellation*size), max(o.Relative, resultRounding))
}

func within(a, b, absolute, relative float64) bool {
	return math.Abs(a-b) <= max(absolute, relative*max(math.Abs(a), math.Abs(b)))
}

// sameText allows for the line breaks that a spreadsheet rewrites.
func sameText(a, b string) bool { return a == b || withoutControls(a) == withoutControls(b) }

var controls = regexp.MustCompile(`[\x00-\x1f]`)

func withoutControls(text string) string { return controls.ReplaceAllString(text, "") }

func (o Options) sameNumber(a, b float64) bool {
	return within(a, b, 0, max(o.Relative, inputRounding))
}

// sameInput compares two input cells by what they mean, so that a workbook's
// numbers and dates agree with their texts in a CSV file.
func (o Options) sameInput(a, b sheet.Cell) bool {
	switch {
	case a.Kind == sheet.Blank || b.Kind == sheet.Blank:
		return a.Kind == b.Kind
	case a.Kind != sheet.Number && a.Kind == b.Kind && a.Text == b.Text:
		return true
	}
	x, notX := a.Float(parse.LikelyPoint)
	y, notY := b.Float(parse.LikelyPoint)
	if notX == nil && notY == nil {
		return o.sameNumber(x, y)
	}
	return sameDay(a, b) || parse.Fold(a.String()) == parse.Fold(b.String())
}

// sameDay gives a text such as 03/04/2024 no benefit of the doubt.
func sameDay(a, b sheet.Cell) bool {
	x, notX := a.Date(parse.EitherOrder)
	y, notY := b.Date(parse.EitherOrder)
	return notX == nil && notY == nil && x.Equal(y)
}
