package sheet

import (
	"bytes"
	"cmp"
	"time"

	"xlval/internal/parse"
)

// worksheet is the state of one pass over a sheet's XML.
type worksheet struct {
	*workbook
	x       *xmlReader
	strings *sharedStrings
	texts   arena
	value   []byte
	row     Row
	// col is the column of the cell being read, and spanned counts the cells of
	// the rows so far, blank ones included.
	col, spanned int
}

func (b *workbook) scan(sheet int, yield func(*Row) bool, merged func(Range)) error {
	part := b.sheets[sheet]
	x := openXML(part)
	w := worksheet{workbook: b, x: x, row: Row{Index: -1}}
	if x.child(0) && !x.is("worksheet") {
		return damaged("its part is not a worksheet")
	}
	for x.child(1) {
		isData, isMerged := x.is("sheetData"), x.is("mergeCells") && merged != nil
		for x.child(2) {
			switch {
			case isData && w.readRow():
				w.row.Progress = min(1, float64(x.read)/float64(part.UncompressedSize64))
				if !yield(&w.row) {
					return nil
				}
			case isMerged:
				if block, ok := ParseRange(string(x.attr("ref"))); ok {
					merged(block)
				}
			}
		}
	}
	return x.finish()
}

// readRow reports whether the row that has just started holds anything.
func (w *worksheet) readRow() bool {
	x, last := w.x, w.row.Index
	w.row = Row{Index: last + 1, Cells: w.row.Cells[:0], Hidden: x.flag("hidden")}
	if ref := x.attr("r"); ref != nil {
		number, _ := wholeNumber(ref)
		w.row.Index = number - 1
	}
	if !x.is("row") {
		x.fail(damaged("<%.20s> stands among the rows", x.name()))
	}
	w.readCells()
	w.spanned += len(w.row.Cells)
	switch {
	case w.row.Index <= last:
		x.fail(damaged("the row after row %d is out of order", last+1))
	case w.row.Index >= maxRows:
		x.fail(tooLarge("it has more than Excel's %d rows; move the policies to a CSV file", maxRows))
	case w.spanned > maxSheetCells:
		x.fail(tooLarge("it spans more than %d cells; delete what stands far to the right", maxSheetCells))
	}
	return x.err == nil && len(w.row.Cells) > 0
}

func (w *worksheet) readCells() {
	for w.col = -1; ; {
		switch x := w.x; {
		case w.readPlainCell():
		case !x.child(3):
			return
		case x.is("c"):
			w.readCell()
		case !x.is("extLst"):
			x.fail(damaged("<%.20s> stands among the cells of row %d", x.name(), w.row.Index+1))
		}
	}
}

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

func (w *worksheet) readCell() {
	x := w.x
	var stored storedCell
	var ref []byte
	for _, a := range x.attributes {
		switch value := x.bytes(a.value); string(x.bytes(a.local)) {
		case "r":
			ref = value
		case "s":
			stored.style, _ = wholeNumber(value)
		case "t":
			stored.valueType = typeOf(value)
		}
	}
	w.moveTo(ref)
	w.value = w.value[:0]
	for x.child(4) {
		switch string(x.name()) {
		case "v":
			if !stored.hasValue {
				stored.hasValue, w.value = true, x.appendContent(w.value)
			}
		case "is":
			stored.hasValue, stored.valueType, w.value = true, textValue, x.appendRichText(w.value[:0])
		case "f":
			stored.formula = true
		case "extLst":
		default:
			x.fail(damaged("cell %s holds <%.20s>", w.ref(), x.name()))
		}
	}
	w.put(stored, w.value)
}

func (w *worksheet) put(stored storedCell, value []byte) {
	if cell := w.cell(stored, value); cell.Kind != Blank && w.x.err == nil {
		cell.Formula = stored.formula
		w.row.Cells = place(w.row.Cells, w.col, cell)
	}
}

// place puts a cell in a row, with blanks before it as needed.
func place(cells []Cell, col int, cell Cell) []Cell {
	if col < len(cells) {
		cells[col] = cell
		return cells
	}
	if col > len(cells) {
		cells = append(cells, make([]Cell, col-len(cells))...)
	}
	return append(cells, cell)
}

func (w *worksheet) ref() string { return Ref(w.row.Index, w.col) }

// moveTo steps to the cell that ref names, or without one to the next.
func (w *worksheet) moveTo(ref []byte) {
	row, col, ok := w.row.Index, w.col+1, true
	if ref != nil {
		row, col, ok = splitRef(ref)
	}
	// A row need not give its number; its first cell then does.
	if w.col < 0 && row > w.row.Index {
		w.row.Index = row
	}
	switch {
	case !ok || row != w.row.Index || col <= w.col:
		w.x.fail(damaged("cell %.20s is out of place in row %d", ref, w.row.Index+1))
	case col >= maxColumns:
		w.x.fail(errManyColumns)
	}
	w.col = col
}

func (w *worksheet) cell(stored storedCell, value []byte) Cell {
	if stored.valueType != textValue && len(value) > 0 && (value[0] <= ' ' || value[len(value)-1] <= ' ') {
		value = bytes.TrimSpace(value)
	}
	if len(value) == 0 {
		// A formula whose result is "" has a value, and it is blank.
		if stored.formula && (!stored.hasValue || stored.valueType != textValue) {
			return Cell{Kind: Uncached}
		}
		if stored.valueType != errorValue {
			return Cell{}
		}
	}
	switch stored.valueType {
	case numberValue:
		return w.number(stored, value)
	case sharedValue:
		return w.sharedText(value)
	case textValue:
		return w.text(w.texts.keep(w.x.cellText(value)))
	case boolValue:
		return boolCell(string(value) != "0" && string(value) != "false")
	case errorValue:
		return Cell{Kind: Error, Text: cmp.Or(w.texts.keep(w.x.cellText(value)), "#N/A")}
	case dateValue:
		return w.isoDate(w.texts.keep(w.x.cellText(value)))
	default:
		w.x.fail(damaged("cell %s is of no known type", w.ref()))
		return Cell{}
	}
}

func (w *worksheet) number(stored storedCell, value []byte) Cell {
	number, ok := parse.Literal(value)
	switch {
	case !ok:
		// Programs write NaN and Inf here. That spoils the cell, not the file.
		return Cell{Kind: Error, Text: "#NUM!"}
	case stored.formula && w.neverCalculated && number == 0:
		return Cell{Kind: Uncached}
	}
	return numberCell(number, w.looks, stored.style, w.date1904)
}

func (w *worksheet) text(text string) Cell { return datedText(text, w.date1904) }

func (w *worksheet) sharedText(value []byte) Cell {
	if w.strings == nil {
		var err error
		if w.strings, err = w.shared(); err != nil {
			w.x.fail(err)
			return Cell{}
		}
	}
	index, ok := wholeNumber(value)
	if !ok || index >= len(w.strings.ends) {
		w.x.fail(damaged("the text of cell %s is missing", w.ref()))
		return Cell{}
	}
	return w.text(w.strings.at(index))
}

func boolCell(value bool) Cell {
	if value {
		return Cell{Kind: Bool, Text: "TRUE", Number: 1}
	}
	return Cell{Kind: Bool, Text: "FALSE"}
}

// isoDate gives a date that is stored as text the serial that Excel would. One
// too early to have a serial stays text.
func (w *worksheet) isoDate(text string) Cell {
	epoch, first := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC), 61.0
	if w.date1904 {
		epoch, first = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC), 1
	}
	for _, layout := range [...]string{"2006-01-02T15:04:05", time.DateOnly, "2006-01-02T15:04:05Z"} {
		moment, err := time.Parse(layout, text)
		if serial := float64(moment.Unix()-epoch.Unix()) / 86400; err == nil && serial >= first {
			return Cell{Kind: Number, Number: serial, Style: Date, date1904: w.date1904}
		}
	}
	return w.text(text)
}
