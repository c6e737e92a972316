package writer

import (
	"slices"
	"strings"

	"xlval/internal/base/each"
	"xlval/internal/base/look"
	"xlval/writer/internal/grid"
)

// This file has the pieces of the sheets that are laid out for people to read.

// line is a row of a page.
type line = []grid.Cell

// chartRows is the height of a chart.
const chartRows = 15

// The colours of charts.
const (
	mainColor   = look.Navy
	secondColor = "ED7D31"
	riseColor   = "C0504D"
	fallColor   = "70AD47"
)

// startPage sets a first column for labels, and others of one width.
func (s *sheet) startPage(labelWidth float64, columns int, width float64) {
	s.layout.Widths = append([]float64{labelWidth}, slices.Repeat([]float64{width}, columns-1)...)
}

func (s *sheet) lines(lines []line) {
	for _, l := range lines {
		s.row(l...)
	}
}

// section leaves a blank row and writes a heading.
func (s *sheet) section(heading string) {
	s.row()
	s.row(grid.Text(heading, &section))
}

// note writes a remark, broken into rows that fit the page. Excel would not
// give a merged cell the height that it needs.
func (s *sheet) note(text string, style look.Style) {
	for _, words := range wrap(text, s.room()) {
		s.banner(words, style)
	}
}

// room is the number of characters in a line of text across the page.
func (s *sheet) room() int {
	room := 0.0
	for _, width := range s.layout.Widths {
		room += width
	}
	return int(min(room, 160))
}

func wrap(text string, room int) (rows []string) {
	var words string
	for word := range strings.FieldsSeq(text) {
		if words != "" && len(words)+len(word) >= room {
			rows, words = append(rows, words), ""
		}
		words = strings.TrimSpace(words + " " + word)
	}
	return append(rows, words)
}

// banner writes one row of text, with its fill across the page.
func (s *sheet) banner(text string, style look.Style) {
	s.row(s.filled(line{grid.Text(text, &style)}, &style)...)
}

// filled carries a style's fill from the end of a line to the edge of the page.
func (s *sheet) filled(cells line, style *look.Style) line {
	for style.Fill != "" && len(cells) < len(s.layout.Widths) {
		cells = append(cells, grid.Text("", style))
	}
	return cells
}

// skipTo leaves rows blank until the sheet has that many.
func (s *sheet) skipTo(rows int) {
	for range rows - s.rows {
		s.row()
	}
}

func (s *sheet) chart(chart grid.Chart) { s.layout.Charts = append(s.layout.Charts, chart) }

// headers returns a header row: labels on the left, and then headers of numbers.
func headers(labels int, texts ...string) line {
	var cells line
	for i, text := range texts {
		style := &rightHeader
		if i < labels {
			style = &look.Header
		}
		cells = append(cells, grid.Text(text, style))
	}
	return cells
}

// headersOf returns the header row of labels followed by figures.
func headersOf[T any](label string, figures []figure[T]) line {
	texts := each.Map(figures, func(f figure[T]) string { return f.header })
	return append(headers(1, label), headers(0, texts...)...)
}

// labelled returns a label and numbers in one style.
func labelled(label string, style *look.Style, numbers ...float64) line {
	cells := line{grid.Text(label, &prose)}
	for _, x := range numbers {
		cells = append(cells, grid.Number(x, style))
	}
	return cells
}

func labelledText(label, text string) line {
	return line{grid.Text(label, &plain), grid.Text(text, &toTheRight)}
}

// asTotal makes a line bold, under a rule.
func asTotal(cells line) line {
	for i := range cells {
		cells[i].Style = totalOf(cells[i].Style)
	}
	return cells
}

// beside puts two blocks side by side, the second from a column on.
func beside(left, right []line, column int) []line {
	joined := make([]line, max(len(left), len(right)))
	copy(joined, left)
	for i, cells := range right {
		joined[i] = append(append(joined[i], make(line, column-1-len(joined[i]))...), cells...)
	}
	return joined
}

// verdict says whether a difference is small enough.
func verdict(ok bool, bad string) grid.Cell {
	if ok {
		return grid.Text("OK", new(look.Good.Aligned("center")))
	}
	return grid.Text(bad, new(look.Alert.Aligned("center")))
}

// axisFormat shows decimals only where amounts are small enough to need them.
func axisFormat(largest float64) string {
	switch {
	case largest < 0.1:
		return "General"
	case largest < 20:
		return look.Money
	}
	return look.Whole
}
