package sheet

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"time"

	"xlval/internal/base/parse"
)

// Kind is the type of a cell's value.
type Kind uint8

// The kinds. Every field of a text file is Text or Blank.
const (
	Blank    Kind = iota // empty, or only spaces
	Number               // finite
	Text                 // without spaces at its ends
	Bool                 // Text is TRUE or FALSE, and Number 1 or 0
	Error                // Text is #N/A or the like
	Uncached             // a formula that was saved without its value
)

// Style is what a number's format says about its meaning.
type Style uint8

// The styles.
const (
	Plain   Style = iota
	Date          // 1900 or 1904, as File.Date1904 says
	Percent       // Number is 0.03 where 3% is shown
	Padded        // with leading zeros, to Cell.Width digits
)

// Cell is one value of a sheet. The zero Cell is blank.
type Cell struct {
	// Text never changes, but shares memory with its neighbours in the file:
	// clone it to keep a few texts of a large sheet for long.
	Text   string
	Number float64
	Kind   Kind
	Style  Style
	Width  uint8
	// Formula says that the value is a formula's cached result.
	Formula bool
	// date1904 lets a cell be read as a date away from its file.
	date1904 bool
}

// Why a cell gives no number or date. Like the errors of package parse, each
// reads on from what the cell shows.
var (
	ErrBlank     = errors.New("is blank")
	ErrErrorCell = errors.New("is an error; mend the formula, or type the value")
	ErrUncached  = errors.New("has no saved value; open the workbook in Excel, let it calculate, and save it")
	ErrDateCell  = errors.New("is a date, not a number; check the cell's format")
)

// Err returns ErrErrorCell or ErrUncached for a cell that is a problem wherever
// it is used, and nil for any other.
func (c Cell) Err() error {
	switch c.Kind {
	case Error:
		return ErrErrorCell
	case Uncached:
		return ErrUncached
	default:
		return nil
	}
}

// Float returns the cell as a number, reading text with the given mark. A cell
// shown as a date is refused, because Excel makes dates of entries such as 1.5 and 3/4.
func (c Cell) Float(mark parse.Mark) (float64, error) {
	switch {
	case c.Kind == Number && c.Style == Date:
		return 0, ErrDateCell
	case c.Kind == Number:
		return c.Number, nil
	case c.Kind == Text || c.Kind == Bool:
		return parse.Number(c.Text, mark)
	case c.Kind == Blank:
		return 0, ErrBlank
	}
	return 0, c.Err()
}

// Date returns the cell as a day, at midnight UTC, reading text in the given
// order. It allows for a workbook that counts its dates from 1904.
func (c Cell) Date(order parse.Order) (time.Time, error) {
	switch {
	case c.Kind == Number && c.Style == Date && c.Number < 1e7:
		return parse.Serial(c.Number, c.date1904)
	case c.Kind == Number:
		return parse.NumberDate(c.Number, c.date1904)
	case c.Kind == Text || c.Kind == Bool:
		return parse.Date(c.Text, order, c.date1904)
	case c.Kind == Blank:
		return time.Time{}, ErrBlank
	}
	return time.Time{}, c.Err()
}

// String returns the cell as text, for ids, names and messages: a number in
// full with a decimal point and any leading zeros of its format, a date as
// 2024-12-31, and "=…" for a formula with no value.
func (c Cell) String() string {
	switch c.Kind {
	case Number:
		return c.numberText()
	case Uncached:
		return "=…"
	default:
		return c.Text
	}
}

func (c Cell) numberText() string {
	if c.Style == Date {
		if day, err := c.Date(parse.EitherOrder); err == nil {
			return day.Format(time.DateOnly)
		}
	}
	size := math.Abs(c.Number)
	if size >= 1e21 || size < 1e-9 && size > 0 {
		return strconv.FormatFloat(c.Number, 'E', -1, 64)
	}
	if size >= 1e15 || size != c.Number || size != math.Floor(size) {
		return strconv.FormatFloat(c.Number, 'f', -1, 64)
	}
	digits := strconv.FormatInt(int64(c.Number), 10)
	if c.Style == Padded && len(digits) < int(c.Width) {
		return strings.Repeat("0", int(c.Width)-len(digits)) + digits
	}
	return digits
}

// TextCell returns the cell that holds a text, such as a setting given on the
// command line.
func TextCell(text string) (cell Cell) {
	cell.setText(text, false)
	return cell
}

// setText makes a blank cell a text, which may yet be read as a serial date.
func (c *Cell) setText(text string, date1904 bool) {
	if text = parse.Trim(text); text != "" {
		c.Kind, c.Text, c.date1904 = Text, text, date1904
	}
}

// Row is a row with at least one cell that is not blank.
type Row struct {
	// Index is 0 for the row that Excel calls 1.
	Index int
	// Cells run from column A to the last that is not blank.
	Cells []Cell
	// Hidden says that the row is hidden, by hand or by a filter.
	Hidden bool
	// Fields is the number of fields that a text file's row was written with,
	// blank ones included, and 0 in a workbook. A row with more than its header
	// has a stray separator, as in an unquoted 100,000, and its cells are shifted.
	Fields int
	// Unended says that a text file stops in this row with no line break, so that
	// the row's last field may have been cut.
	Unended bool
	// Progress is the part of the sheet read so far, from 0 to 1.
	Progress float64
}

// At returns the cell in a column, which is blank outside the row.
func (r *Row) At(col int) Cell {
	if col < 0 || col >= len(r.Cells) {
		return Cell{}
	}
	return r.Cells[col]
}
