package sheet

import (
	"bytes"
	"cmp"
	"time"

	"xlval/internal/base/parse"
)

// storedCell is what a cell's XML says about its value.
type storedCell struct {
	valueType         valueType
	style             int
	formula, hasValue bool
}

type valueType uint8

const (
	numberValue valueType = iota
	sharedValue
	textValue
	boolValue
	errorValue
	dateValue
	unknownValue
)

func typeOf(name []byte) valueType {
	switch string(name) {
	case "n", "":
		return numberValue
	case "s":
		return sharedValue
	case "str", "inlineStr":
		return textValue
	case "b":
		return boolValue
	case "e":
		return errorValue
	case "d":
		return dateValue
	}
	return unknownValue
}

// put adds the cell being read to its row, unless it is blank.
func (w *worksheet) put(stored storedCell, value []byte) {
	if stored.valueType != textValue && len(value) > 0 && (value[0] <= ' ' || value[len(value)-1] <= ' ') {
		value = bytes.TrimSpace(value)
	}
	// A formula whose result is "" has a value, and it is blank.
	uncached := len(value) == 0 && stored.formula && (!stored.hasValue || stored.valueType != textValue)
	if w.x.err != nil || len(value) == 0 && !uncached && stored.valueType != errorValue {
		return
	}
	used := len(w.row.Cells)
	if w.spanned += w.col + 1 - used; w.spanned > maxSheetCells {
		w.x.fail(tooLarge("it spans more than %d cells; delete what stands far to the right", maxSheetCells))
	}
	w.row.Cells = reach(w.row.Cells, w.col)
	cell := &w.row.Cells[w.col]
	if uncached {
		cell.Kind = Uncached
	} else {
		w.decode(cell, stored, value)
	}
	if cell.Formula = stored.formula; cell.Kind == Blank {
		w.row.Cells = w.row.Cells[:used]
	}
}

// reach lengthens a row with blanks until it has that column.
func reach(cells []Cell, col int) []Cell {
	for len(cells) <= col {
		cells = append(cells, Cell{})
	}
	return cells
}

// decode fills a blank cell where it lies: returning a Cell through these calls
// costs as much as scanning its XML.
func (w *worksheet) decode(cell *Cell, stored storedCell, value []byte) {
	switch stored.valueType {
	case numberValue:
		switch number, ok := parse.Literal(value); {
		case !ok:
			*cell = notANumber
		case stored.formula && w.neverCalculated && number == 0:
			cell.Kind = Uncached
		default:
			cell.setNumber(number, w.looks, stored.style, w.date1904)
		}
	case sharedValue:
		cell.setText(w.sharedText(value), w.date1904)
	case textValue:
		cell.setText(w.ownText(value), w.date1904)
	case boolValue:
		*cell = boolCell(string(value) != "0" && string(value) != "false")
	case errorValue:
		*cell = Cell{Kind: Error, Text: cmp.Or(w.ownText(value), "#N/A")}
	case dateValue:
		w.setISODate(cell, w.ownText(value))
	default:
		w.x.fail(damaged("cell %s is of no known type", w.ref()))
	}
}

// notANumber stands for the NaN and Inf that some programs write as numbers.
// They spoil the cell, not the file.
var notANumber = Cell{Kind: Error, Text: "#NUM!"}

func (w *worksheet) ownText(value []byte) string { return w.texts.keep(w.x.cellText(value)) }

func (w *worksheet) sharedText(value []byte) string {
	if w.strings == nil {
		var err error
		if w.strings, err = w.shared(); err != nil {
			w.x.fail(err)
			return ""
		}
	}
	index, ok := wholeNumber(value)
	if !ok || index >= len(w.strings.ends) {
		w.x.fail(damaged("the text of cell %s is missing", w.ref()))
		return ""
	}
	return w.strings.at(index)
}

func boolCell(value bool) Cell {
	if value {
		return Cell{Kind: Bool, Text: "TRUE", Number: 1}
	}
	return Cell{Kind: Bool, Text: "FALSE"}
}

// setISODate gives a date that is stored as text the serial that Excel would. One
// too early to have a serial stays text.
func (w *worksheet) setISODate(cell *Cell, text string) {
	epoch, first := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC), 61.0
	if w.date1904 {
		epoch, first = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC), 1
	}
	for _, layout := range [...]string{"2006-01-02T15:04:05", time.DateOnly, "2006-01-02T15:04:05Z"} {
		moment, err := time.Parse(layout, text)
		if serial := float64(moment.Unix()-epoch.Unix()) / 86400; err == nil && serial >= first {
			*cell = Cell{Kind: Number, Number: serial, Style: Date, date1904: w.date1904}
			return
		}
	}
	cell.setText(text, w.date1904)
}
