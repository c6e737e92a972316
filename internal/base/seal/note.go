package seal

import (
	"strconv"
	"strings"

	"xlval/internal/base/sheet"
)

// A copied row may end in a note, such as "[xlval hidden error:D]", of whatever
// bears on its reading and cannot be a cell's value.
const (
	notePrefix, noteSuffix = "[xlval", "]"

	hiddenWord  = "hidden"
	unendedWord = "unended"
	// fieldsWord gives the number of fields in this and the following rows.
	fieldsWord = "fields"
	// The other words name a column.
	formulaWord  = "formula"
	boolWord     = "logical"
	errorWord    = "error"
	uncachedWord = "uncalculated"
)

// rowNotes writes, or reads, the rows of one copy in order.
type rowNotes struct {
	fields int
	cells  []sheet.Cell
	words  []byte
}

// flatten returns a row as blanks, texts and numbers, with a note if it needs one.
func (n *rowNotes) flatten(row *sheet.Row, shift float64) []sheet.Cell {
	n.cells, n.words = append(n.cells[:0], row.Cells...), n.words[:0]
	if row.Hidden {
		n.say(hiddenWord, "")
	}
	if row.Unended {
		n.say(unendedWord, "")
	}
	if row.Fields != n.fields {
		n.fields = row.Fields
		n.say(fieldsWord, strconv.Itoa(row.Fields))
	}
	for col := range n.cells {
		n.flattenCell(col, &n.cells[col], shift)
	}
	if len(n.words) > 0 || isNote(row.At(len(row.Cells)-1)) {
		n.cells = append(n.cells, sheet.TextCell(notePrefix+string(n.words)+noteSuffix))
	}
	return n.cells
}

func (n *rowNotes) flattenCell(col int, cell *sheet.Cell, shift float64) {
	if cell.Formula {
		n.say(formulaWord, sheet.ColumnName(col))
	}
	var word string
	switch cell.Kind {
	case sheet.Bool:
		word = boolWord
	case sheet.Error:
		word = errorWord
	case sheet.Uncached:
		word = uncachedWord
	default:
		if cell.Kind == sheet.Number && cell.Style == sheet.Date {
			cell.Number += shift
		}
		return
	}
	n.say(word, sheet.ColumnName(col))
	*cell = sheet.TextCell(cell.String())
}

func (n *rowNotes) say(word, value string) {
	if n.words = append(append(n.words, ' '), word...); value != "" {
		n.words = append(append(n.words, ':'), value...)
	}
}

func isNote(cell sheet.Cell) bool {
	return strings.HasPrefix(cell.Text, notePrefix) && strings.HasSuffix(cell.Text, noteSuffix)
}

// restore undoes flatten.
func (n *rowNotes) restore(copied *sheet.Row, shift float64) sheet.Row {
	n.cells = append(n.cells[:0], copied.Cells...)
	row := sheet.Row{Index: copied.Index, Cells: n.cells, Progress: copied.Progress}
	for col := range row.Cells {
		if cell := &row.Cells[col]; cell.Kind == sheet.Number && cell.Style == sheet.Date {
			cell.Number -= shift
		}
	}
	if last := row.At(len(row.Cells) - 1); isNote(last) {
		row.Cells = row.Cells[:len(row.Cells)-1]
		for word := range strings.FieldsSeq(last.Text[len(notePrefix) : len(last.Text)-len(noteSuffix)]) {
			n.apply(word, &row)
		}
	}
	row.Fields = n.fields
	return row
}

func (n *rowNotes) apply(word string, row *sheet.Row) {
	word, value, _ := strings.Cut(word, ":")
	cell := &sheet.Cell{}
	if at, ok := sheet.ParseRange(value + "1"); ok && at.Left < len(row.Cells) {
		cell = &row.Cells[at.Left]
	}
	switch word {
	case hiddenWord:
		row.Hidden = true
	case unendedWord:
		row.Unended = true
	case fieldsWord:
		n.fields, _ = strconv.Atoi(value)
	case formulaWord:
		cell.Formula = true
	case errorWord:
		cell.Kind = sheet.Error
	case uncachedWord:
		cell.Kind, cell.Text = sheet.Uncached, ""
	case boolWord:
		if cell.Kind = sheet.Bool; cell.Text == "TRUE" {
			cell.Number = 1
		}
	}
}
