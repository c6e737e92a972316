package grid

import "strings"

// AppendCSV appends a row as one line of CSV, padded to width fields.
//
// Text that a spreadsheet would take for a formula gets an apostrophe in front,
// because quotes do not stop Excel from running it.
func AppendCSV(dst []byte, cells []Cell, width int) []byte {
	for i := range cells {
		if i > 0 {
			dst = append(dst, ',')
		}
		switch cell := &cells[i]; {
		case cell.Text != "":
			dst = appendField(dst, cell.Text)
		case cell.Kind == IsNumber:
			dst = AppendNumber(dst, cell.Number)
		}
	}
	for i := max(len(cells), 1); i < width; i++ {
		dst = append(dst, ',')
	}
	return append(dst, '\n')
}

func appendField(dst []byte, text string) []byte {
	if looksLikeFormula(text) {
		text = "'" + text
	}
	if needsQuotes(text) {
		text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return append(dst, text...)
}

// needsQuotes also covers semicolons and tabs, at which some locales split.
func needsQuotes(text string) bool {
	for i := range len(text) {
		switch text[i] {
		case ',', '"', '\n', '\r', ';', '\t':
			return true
		}
	}
	return false
}

func looksLikeFormula(text string) bool {
	for i := range len(text) {
		switch text[i] {
		case '=', '+', '-', '@':
			return true
		case ' ', '\t', '\r', '\n':
		default:
			return false
		}
	}
	return false
}
