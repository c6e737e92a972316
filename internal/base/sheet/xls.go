package sheet

import (
	"cmp"
	"math"

	"xlval/internal/base/each"
)

// xlsBook is the source of a workbook of Excel 97 to 2003.
type xlsBook struct {
	records []byte
	// starts has the place of each worksheet in records.
	starts   []int
	strings  []string
	looks    []look
	date1904 bool
}

func (f *File) openXLS(records []byte) error {
	const version8 = 0x0600
	r := &biffReader{rest: records}
	if !r.next() || r.id != recordBOF || r.int(2) != version8 {
		return unsupported("a workbook of Excel 95 or earlier")
	}
	book := &xlsBook{records: records}
	formats := numberFormats{}
	var formatIDs []int
	for r.next() {
		switch r.id {
		case recordFilePass:
			return unsupported("an encrypted .xls workbook")
		case recordDate1904:
			book.date1904 = r.int(2) == 1
		case recordFormat:
			id := r.int(2)
			formats[id] = lookOf(r.text(2))
		case recordXF:
			r.skip(2)
			formatIDs = append(formatIDs, r.int(2))
		case recordBoundSheet:
			start, state, kind := r.int(4), r.int(1), r.int(1)
			if name := r.text(1); kind == 0 {
				f.sheets, book.starts = append(f.sheets, Info{Name: name, Hidden: state&3 != 0}), append(book.starts, start)
			}
		case recordSST:
			book.readStrings(r)
		case recordEOF:
			book.looks = each.Map(formatIDs, formats.look)
			f.Format, f.source, f.Date1904 = XLS, book, book.date1904
			return nil
		}
		if len(book.strings) > maxGridCells || len(f.sheets) > maxParts || len(formatIDs) > maxStructureEntries {
			return tooLarge("it has too many texts, sheets or styles for an .xls workbook; save it as .xlsx")
		}
	}
	return damaged("its records stop before their end")
}

func (b *xlsBook) readStrings(r *biffReader) {
	r.skip(4)
	for count := r.int(4); count > 0 && r.more() && !r.short && len(b.strings) <= maxGridCells; count-- {
		b.strings = append(b.strings, r.text(2))
	}
}

// xlsSheet gathers a sheet's cells, which may be stored in any order.
type xlsSheet struct {
	*xlsBook
	r      *biffReader
	rows   [][]Cell
	hidden map[int]bool
	size   int
	// awaited is the formula whose text is in the next String record.
	awaited *Range
	err     error
}

func (b *xlsBook) scan(sheet int, yield func(*Row) bool, merged func(Range)) error {
	r := &biffReader{rest: b.records[min(b.starts[sheet], len(b.records)):]}
	s := xlsSheet{xlsBook: b, r: r, hidden: map[int]bool{}}
	if !r.next() || r.id != recordBOF {
		return damaged("the sheet is not where the workbook says")
	}
	// A chart on the sheet is nested in it, with copies of its data as cells.
	for depth := 1; depth > 0 && s.err == nil; {
		switch {
		case !r.next():
			return damaged("its records stop before their end")
		case r.id == recordBOF:
			depth++
		case r.id == recordEOF:
			depth--
		case depth == 1:
			s.readRecord(merged)
		}
	}
	if s.err != nil {
		return s.err
	}
	for index, cells := range s.rows {
		row := Row{Index: index, Cells: cells, Hidden: s.hidden[index], Progress: float64(index+1) / float64(len(s.rows))}
		if len(cells) > 0 && !yield(&row) {
			break
		}
	}
	return nil
}

func (s *xlsSheet) readRecord(merged func(Range)) {
	const hiddenFlag = 0x20
	switch r := s.r; r.id {
	case recordNumber, recordRK, recordLabelSST, recordLabel, recordRString, recordBoolErr, recordFormula:
		row, col, style := r.int(2), r.int(2), r.int(2)
		s.put(row, col, s.readValue(row, col, style))
	case recordMulRK:
		for row, col := r.int(2), r.int(2); len(r.body) >= 6; col++ {
			style := r.int(2)
			s.put(row, col, s.number(r.rk(), style))
		}
	case recordString:
		if cell := s.text(r.text(2)); s.awaited != nil {
			cell.Formula = cell.Kind != Blank
			s.put(s.awaited.Top, s.awaited.Left, cell)
			s.awaited = nil
		}
	case recordRow:
		row := r.int(2)
		r.skip(10)
		s.hidden[row] = r.int(1)&hiddenFlag != 0
	case recordMergeCells:
		for count := r.int(2); count > 0 && merged != nil && !r.short; count-- {
			merged(Range{Top: r.int(2), Bottom: r.int(2), Left: r.int(2), Right: r.int(2)})
		}
	}
}

func (s *xlsSheet) readValue(row, col, style int) Cell {
	switch r := s.r; r.id {
	case recordNumber:
		return s.number(math.Float64frombits(r.uint(8)), style)
	case recordRK:
		return s.number(r.rk(), style)
	case recordLabelSST:
		if index := r.int(4); index < len(s.strings) {
			return s.text(s.strings[index])
		}
		s.err = damaged("the text of cell %s is missing", Ref(row, col))
		return Cell{}
	case recordBoolErr:
		value, isError := r.int(1), r.int(1) != 0
		if isError {
			return errorCell(value)
		}
		return boolCell(value != 0)
	case recordFormula:
		cell := s.formulaResult(r.uint(8), style)
		if cell.Kind == Uncached {
			s.awaited = &Range{Top: row, Left: col}
		}
		cell.Formula = cell.Kind != Blank
		return cell
	default:
		return s.text(r.text(2))
	}
}

// formulaResult decodes a float or, under the bits of a NaN, another kind of value.
func (s *xlsSheet) formulaResult(bits uint64, style int) Cell {
	const isBool, isError, isEmpty = 1, 2, 3
	if bits>>48 != 0xFFFF {
		return s.number(math.Float64frombits(bits), style)
	}
	switch value := int(bits >> 16 & 0xFF); bits & 0xFF {
	case isBool:
		return boolCell(value != 0)
	case isError:
		return errorCell(value)
	case isEmpty:
		return Cell{}
	}
	return Cell{Kind: Uncached}
}

func (s *xlsSheet) number(value float64, style int) (cell Cell) {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return notANumber
	}
	cell.setNumber(value, s.looks, style, s.date1904)
	return cell
}

func (s *xlsSheet) text(text string) (cell Cell) {
	cell.setText(text, s.date1904)
	return cell
}

var errorNames = map[int]string{0x00: "#NULL!", 0x07: "#DIV/0!", 0x0F: "#VALUE!", 0x17: "#REF!", 0x1D: "#NAME?", 0x24: "#NUM!"}

func errorCell(code int) Cell { return Cell{Kind: Error, Text: cmp.Or(errorNames[code], "#N/A")} }

func (s *xlsSheet) put(row, col int, cell Cell) {
	const xlsColumns = 256
	if col >= xlsColumns {
		s.err = damaged("cell %s lies outside an .xls sheet", Ref(row, col))
		return
	}
	if row >= len(s.rows) {
		s.rows = append(s.rows, make([][]Cell, row+1-len(s.rows))...)
	}
	if s.size += max(0, col+1-len(s.rows[row])); s.size > maxGridCells {
		s.err = tooLarge("it spans more than %d cells; save it as .xlsx", maxGridCells)
		return
	}
	cells := reach(s.rows[row], col)
	cells[col] = cell
	for len(cells) > 0 && cells[len(cells)-1].Kind == Blank {
		cells = cells[:len(cells)-1]
	}
	s.rows[row] = cells
}
