package source

import (
	"slices"
	"strings"

	"xlval/internal/base/each"
	"xlval/internal/base/sheet"
)

// header is the text above a block.
type header struct {
	title string
	// lines has, from the top, each row's text by column. An upper row's text
	// also covers the blanks on its right, as a merged cell would.
	lines []map[int]string
}

func (s Sheet) header(b block) header {
	var h header
	row := b.headRow
	for ; len(h.lines) < headerRows && s.hasText(row, b.columns); row-- {
		if _, isData := ReadKey(s.At(row, b.column)); isData {
			break
		}
		h.lines = slices.Insert(h.lines, 0, s.headerLine(row, b, len(h.lines) > 0))
	}
	h.title = s.titleAbove(row, b.column)
	if b.headRow+1 < len(s.Rows) && len(s.Rows[b.headRow+1]) == b.column+1 && isWords(s.At(b.headRow+1, b.column)) {
		if _, isAxis := AxisOf(s.At(b.headRow+1, b.column).Text); !isAxis {
			h.title = joinWords(h.title, s.At(b.headRow+1, b.column).Text)
		}
	}
	return h
}

// titleAbove joins the texts in a column from a row upwards.
func (s Sheet) titleAbove(row, column int) (title string) {
	for top := row - headerRows; row > top && !isNumeric(s.At(row, column)); row-- {
		cell := s.At(row, column)
		if row >= 0 && len(s.Rows[row]) == 1 {
			cell = s.At(row, 0)
		}
		if _, isAxis := AxisOf(cell.Text); cell.Kind == sheet.Text && !isAxis {
			title = joinWords(cell.Text, title)
		}
	}
	return title
}

// notes joins the words just below a block, unless another table follows them, those
// beside the titles above it, and a word that stands beside each of its rows.
func (s Sheet) notes(b block) string {
	const reach = 6
	var notes []string
	for row := b.bottom() + 1; row <= b.bottom()+reach; row++ {
		if s.hasNumber(row, b.columns) {
			notes = nil
			break
		}
		notes = append(notes, s.At(row, b.column).Text)
	}
	for row := b.headRow - 1; row >= b.headRow-reach && !isNumeric(s.At(row, b.column)); row-- {
		notes = append(notes, s.At(row, b.column+1).Text)
	}
	after := b.columns[len(b.columns)-1] + 1
	if unit := s.At(b.top(), after).Text; unit == s.At(b.bottom(), after).Text {
		notes = append(notes, unit)
	}
	return strings.Join(notes, "; ")
}

// namesRow returns the lowest row of a block's header, which lies above any rows of
// parameters, as in a supervisor's yield curves, or above a subheading.
func (s Sheet) namesRow(b block) int {
	const mostParameters = 12
	count := func(row int, is func(sheet.Cell) bool) int {
		return len(each.Where(b.columns, func(column int) bool { return is(s.At(row, column)) }))
	}
	isHead := func(cell sheet.Cell) bool { _, ok := readHead(cell); return ok }
	row := b.headRow
	for b.headRow-row < mostParameters && isWords(s.At(row, b.column)) && count(row, isWords) == 0 {
		row--
	}
	_, namesAxis := AxisOf(s.At(b.headRow, b.column).Text)
	heads := count(b.headRow, isHead)
	// Years or durations above the numbers are their names.
	if _, width := s.shape(b.headRow, b.columns); s.piecemeal || heads > 0 && (namesAxis || b.headRow-row == 1 || width > 2) ||
		2*count(row, isWords) <= len(b.columns) || isNumeric(s.At(row, b.column)) || row == b.headRow {
		return b.headRow
	}
	// A row of long codes may repeat the names above it.
	if code := s.At(row, b.columns[0]).Text; len(code) > 24 && !strings.Contains(code, " ") && count(row-1, isWords) >= count(row, isWords) {
		row--
	}
	return row
}

func (s Sheet) hasText(row int, columns []int) bool {
	return slices.ContainsFunc(columns, func(column int) bool { return s.At(row, column).Kind != sheet.Blank })
}

func (s Sheet) headerLine(row int, b block, spreads bool) map[int]string {
	ends := map[int]int{}
	for _, merged := range s.Merged {
		if merged.Top == row {
			ends[merged.Left] = merged.Right
		}
	}
	line, text, end := map[int]string{}, "", -1
	for column := b.column + 1; column <= b.columns[len(b.columns)-1]; column++ {
		if cell := s.At(row, column); cell.Kind != sheet.Blank {
			text, end = joinWords(cell.String()), max(column, ends[column])
			if spreads && len(s.Merged) == 0 {
				end = s.Width
			}
		}
		if column <= end {
			line[column] = text
		}
	}
	return line
}

// over returns the texts above a column, from the top. A grid's lowest row, which
// has its years, is left out.
func (h header) over(column int, grid bool) []string {
	lines := h.lines
	if grid && len(lines) > 0 {
		lines = lines[:len(lines)-1]
	}
	texts := each.Map(lines, func(line map[int]string) string { return line[column] })
	return each.Where(texts, func(text string) bool { return text != "" })
}

// headed is a table that has yet to be named.
type headed struct {
	table        *Table
	headers      []string
	title, group string
	// place counts the tables before it in its block, and resumes is the cell, if any, where its keys go on.
	place   int
	resumes string
}

// nameAt returns the name made of the lowest few headers. One more than there are
// brings in the title, and another the table's first cell.
func (h headed) nameAt(depth int) string {
	parts := append([]string{h.title}, h.headers...)
	name := joinWords(joinWords(parts[max(len(parts)-depth, 0):]...), h.group)
	if depth > headerRows+1 || name == "" {
		name = joinWords(joinWords(parts[len(parts)-1], h.group), h.table.Cell(0, 0))
	}
	// In a Source, the word would part a grid from its ultimate rates.
	return strings.ReplaceAll(name, " then ", ", ")
}

// name gives each table the shortest name that no other on the sheet has. Case
// counts, since a life table has both lx and Lx.
func name(found []headed) []*Table {
	tables := make([]*Table, len(found))
	taken := map[string]bool{}
	for depth := 1; depth <= headerRows+2; depth++ {
		count := map[string]int{}
		for _, h := range found {
			count[h.nameAt(depth)]++
		}
		for i, h := range found {
			if name := h.nameAt(depth); tables[i] == nil && (count[name] == 1 && !taken[name] || depth > headerRows+1) {
				taken[name] = true
				tables[i] = h.table
				h.table.Name = name
				h.table.Title = strings.Join(slices.DeleteFunc(slices.Concat([]string{h.title}, h.headers, []string{h.group}),
					func(text string) bool { return text == "" }), " / ")
			}
		}
	}
	return tables
}
