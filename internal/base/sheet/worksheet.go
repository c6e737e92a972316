package sheet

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
	switch {
	case w.row.Index <= last:
		x.fail(damaged("the row after row %d is out of order", last+1))
	case w.row.Index >= maxRows:
		x.fail(tooLarge("it has more than Excel's %d rows; move the policies to a CSV file", maxRows))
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
