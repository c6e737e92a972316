package tables

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
)

// gridOf makes a sheet of lines whose cells are parted by "|". A cell is a number
// if it can be; 'x is the text x, #x an error, =x an unsaved formula, and 3% a
// number shown as a percentage.
func gridOf(name, text string) *sheet.Grid {
	grid := &sheet.Grid{Name: name}
	for line := range strings.SplitSeq(text, "\n") {
		var cells []sheet.Cell
		for field := range strings.SplitSeq(strings.TrimLeft(line, "\t"), "|") {
			cells = append(cells, cellOf(field))
		}
		for len(cells) > 0 && cells[len(cells)-1].Kind == sheet.Blank {
			cells = cells[:len(cells)-1]
		}
		grid.Rows, grid.Width = append(grid.Rows, cells), max(grid.Width, len(cells))
	}
	return grid
}

func cellOf(field string) sheet.Cell {
	if number, ok := parse.Literal(field); ok {
		return numberCell(number)
	}
	if number, ok := parse.Literal(strings.TrimSuffix(field, "%")); ok {
		return sheet.Cell{Kind: sheet.Number, Number: number / 100, Style: sheet.Percent}
	}
	switch {
	case strings.HasPrefix(field, "#"):
		return sheet.Cell{Kind: sheet.Error, Text: field}
	case strings.HasPrefix(field, "="):
		return sheet.Cell{Kind: sheet.Uncached}
	}
	return sheet.TextCell(strings.TrimPrefix(field, "'"))
}

// book is a loaded set with its problems.
type book struct {
	*Set
	problems *report.Problems
}

// load takes the names and the texts of sheets in turn.
func load(input Input, sheets ...string) book {
	for i := 0; i < len(sheets); i += 2 {
		grid := gridOf(sheets[i], sheets[i+1])
		input.Sheets = append(input.Sheets, Sheet{Name: grid.Name, Read: func() (*sheet.Grid, error) { return grid, nil }})
	}
	problems := &report.Problems{}
	return book{Load(input, problems), problems}
}

// declared makes a Tables sheet with the one table T.
func declared(row string) string {
	return "Table|Source|Holds|Rows|Improvement|Base year|Decimal mark\nT|" + row
}

func (b book) text() string {
	var lines []string
	for _, p := range b.problems.All() {
		lines = append(lines, p.String())
	}
	return strings.Join(lines, "\n")
}

// must returns a table that is fit for a use.
func (b book) must(t *testing.T, name string, use Use) *compute.Table {
	t.Helper()
	table, _ := b.Use(name, use)
	if table == nil || b.problems.Has(report.Fatal) {
		t.Fatalf("table %s is not usable:\n%s", name, b.text())
	}
	return table
}

// says checks that the problems have each of some texts.
func (b book) says(t *testing.T, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(b.text(), text) {
			t.Errorf("no problem says %q:\n%s", text, b.text())
		}
	}
}

func (b book) quiet(t *testing.T) {
	t.Helper()
	if b.text() != "" {
		t.Errorf("unexpected problems:\n%s", b.text())
	}
}

// rateOf looks a table up as its doc comment defines: key is the issue age, or
// unused in a table by policy year.
func rateOf(table *compute.Table, issueAge, policyYear int) float64 {
	pick := func(values []float64, i int) float64 {
		if i < 0 || i >= len(values) {
			return math.NaN()
		}
		return values[i]
	}
	switch row := issueAge - table.FirstSelect; {
	case table.Axis != compute.ByAge:
		return pick(table.Values, min(policyYear-table.First, len(table.Values)-1))
	case len(table.Select) == 0 || policyYear > len(table.Select[0]):
		return pick(table.Values, issueAge+policyYear-1-table.First)
	case row < 0 || row >= len(table.Select):
		return math.NaN()
	default:
		return table.Select[row][policyYear-1]
	}
}

// point is the rate wanted for an issue age in a policy year.
type point struct {
	issueAge, policyYear int
	want                 float64
}

var none = math.NaN()

func checkPoints(t *testing.T, table *compute.Table, points ...point) {
	t.Helper()
	for _, p := range points {
		// A division by 1000, or of survivors, may round differently from the decimal.
		if got := rateOf(table, p.issueAge, p.policyYear); !(math.Abs(got-p.want) <= 1e-15) && (!math.IsNaN(got) || !math.IsNaN(p.want)) {
			t.Errorf("[%d, %d] is %v, want %v", p.issueAge, p.policyYear, got, p.want)
		}
	}
}

// folder writes files, given as names and texts in turn.
func folder(t testing.TB, files ...string) string {
	t.Helper()
	dir := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		if err := os.WriteFile(filepath.Join(dir, files[i]), []byte(files[i+1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

// xtbml makes a file of one content type from tables that xtbmlTable made.
func xtbml(content string, tables ...string) string {
	return "\ufeff<?xml version=\"1.0\" encoding=\"utf-8\"?><XTbML><ContentClassification><TableName>Made up</TableName><ContentType>" +
		content + "</ContentType></ContentClassification>" + strings.Join(tables, "") + "</XTbML>"
}

// xtbmlTable takes a grid whose first row has the names of the axes, parted by "/",
// and then the second axis's keys.
func xtbmlTable(description, text string) string {
	grid := gridOf("", text)
	var b strings.Builder
	b.WriteString("<Table><MetaData><ScalingFactor>0</ScalingFactor><TableDescription>" + description + "</TableDescription>")
	for axis := range strings.SplitSeq(grid.At(0, 0).Text, "/") {
		b.WriteString("<AxisDef><AxisName>" + axis + "</AxisName></AxisDef>")
	}
	b.WriteString("</MetaData><Values>")
	for row := 1; row < len(grid.Rows); row++ {
		key := grid.At(row, 0).String()
		if len(grid.Rows[0]) == 1 {
			b.WriteString(`<Axis><Y t=" ` + key + `">` + grid.At(row, 1).String() + "</Y></Axis>")
			continue
		}
		b.WriteString(`<Axis t="` + key + `"><Axis>`)
		for column := 1; column < len(grid.Rows[0]); column++ {
			b.WriteString(`<Y t="` + grid.At(0, column).String() + `">` + grid.At(row, column).String() + "</Y>")
		}
		b.WriteString("</Axis></Axis>")
	}
	return b.String() + "</Values></Table>"
}
