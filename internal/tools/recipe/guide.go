package recipe

import (
	"strings"

	"github.com/xuri/excelize/v2"

	"xlval/internal/base/look"
	cells "xlval/internal/base/sheet"
)

// The guide's two columns, in characters, and the height of a line, in points.
const (
	termWidth, meaningWidth = 30, 90
	lineHeight              = 14
)

// addGuide writes prose. "# " starts the title and "## " a heading; a row of two
// cells is a term and its meaning, and a row of one is a paragraph.
func (w *workbook) addGuide(s sheet) {
	w.check(w.file.SetColWidth(s.name, "A", "A", termWidth))
	w.check(w.file.SetColWidth(s.name, "B", "B", meaningWidth))
	w.check(w.file.SetSheetView(s.name, 0, &excelize.ViewOptions{ShowGridLines: new(false)}))
	for row, texts := range s.rows {
		text, lines := texts[0], 1
		switch {
		case strings.HasPrefix(text, "# "):
			w.set(s.name, row, 0, text[2:], look.Title)
			lines = 2
		case strings.HasPrefix(text, "## "):
			w.set(s.name, row, 0, text[3:], look.Section)
		case len(texts) > 1:
			w.set(s.name, row, 0, text, look.Style{Bold: true, Wrap: true})
			w.set(s.name, row, 1, texts[1], look.Plain.Wrapped())
			lines = max(linesFor(text, termWidth), linesFor(texts[1], meaningWidth))
		case text != "":
			w.set(s.name, row, 0, text, look.Plain.Wrapped())
			w.check(w.file.MergeCell(s.name, cells.Ref(row, 0), cells.Ref(row, 1)))
			lines = linesFor(text, termWidth+meaningWidth)
		}
		w.check(w.file.SetRowHeight(s.name, row+1, float64(lines*lineHeight+2)))
	}
}

// linesFor estimates how a text wraps, since Excel does not fit merged rows itself.
func linesFor(text string, width int) int {
	return (len([]rune(text)) + width - 1) / width
}
