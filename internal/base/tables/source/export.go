package source

import (
	"strings"

	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
)

// isExport reports whether a sheet is the CSV, or the workbook, that the Society
// of Actuaries' site exports.
func isExport(grid *sheet.Grid) bool {
	return exportLabel(grid.At(0, 0)) == "table name" && exportLabel(grid.At(1, 0)) == "table identity"
}

func exportLabel(cell sheet.Cell) string {
	label := strings.TrimRight(parse.Fold(cell.Text), ": ")
	if _, after, found := strings.Cut(label, "->"); found {
		return after
	}
	return label
}

// export reads the lines of labels and values that describe each table, and the
// grid that follows them.
func (s Sheet) export() []*Table {
	doc := document{name: joinWords(s.At(0, 1).String()), id: s.At(1, 1).String()}
	p, room := part{Table: &Table{}}, MaxEntries
	for row := 2; row < len(s.Rows); row++ {
		switch value := joinWords(s.At(row, 1).String()); exportLabel(s.At(row, 0)) {
		case "content type":
			doc.content = value
		case "table description":
			p.Title = value
		case "scaling factor":
			p.scaling = value
		case "axisname":
			p.axes = []string{value, s.At(row, 2).String()}
		case `row\column`:
			row = s.exportGrid(&p, row, &room)
			doc.parts = append(doc.parts, p)
			p = part{Table: &Table{}}
		}
	}
	return doc.tables()
}

// exportGrid reads the grid under a header row, and returns its last row.
func (s Sheet) exportGrid(p *part, top int, room *int) int {
	var shape Table
	for column := 1; column < len(s.Rows[top]); column++ {
		head, ok := ReadKey(s.At(top, column))
		if n := len(shape.Heads); !ok || n > 0 && head.From <= shape.Heads[n-1].To {
			shape.Faults = append(shape.Faults, badKey(s.At(top, column), top, column))
			break
		}
		shape.Heads, shape.ColumnAt = append(shape.Heads, head), append(shape.ColumnAt, column)
	}
	if len(shape.Heads) <= 1 {
		shape.Heads, shape.ColumnAt = nil, []int{1}
	}
	var g group
	row := top + 1
	for ; row < len(s.Rows) && len(s.Rows[row]) > 0 && exportLabel(s.At(row, 0)) != "table #"; row++ {
		if key, ok := ReadKey(s.At(row, 0)); ok {
			g.keys, g.rows = append(g.keys, key), append(g.rows, row)
		} else {
			shape.Faults = append(shape.Faults, badKey(s.At(row, 0), row, 0))
		}
	}
	if *room -= len(g.keys) * len(shape.ColumnAt); *room < 0 && len(g.keys) > 0 {
		g.keys, g.rows, shape.Faults = g.keys[:1], g.rows[:1], []Issue{tooLarge}
	}
	shape.Title = p.Title
	p.Table = s.cut(shape, g, parse.Point, func(at int) string { return sheet.Ref(at, 0) })
	return row - 1
}
