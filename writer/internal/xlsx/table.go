package xlsx

import (
	"context"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"xlval/writer/internal/grid"
)

// Table is an Excel table that the user has made. It goes with its sheet when that
// is replaced, unless a new sheet holds it. Formulas such as SUM(Table1[Reserve])
// need it to be there, and do not say on which sheet.
type Table struct {
	Name, Sheet string
	Columns     []string
	// AtA1 says that it starts in its sheet's first cell.
	AtA1 bool
	// Mentioned says that the user's formulas, names, pivot tables or slicers refer
	// to it, and MentionedColumns which of its columns they name.
	Mentioned        bool
	MentionedColumns []string

	part string
	root *element
}

// Tables returns the tables on some sheets. What is on those sheets, or on the
// ignored ones, does not count as a mention.
func (b *Book) Tables(ctx context.Context, sheets, ignored []string) (tables []*Table, err error) {
	for _, name := range sheets {
		found, err := b.tablesOn(name)
		if err != nil {
			return nil, err
		}
		tables = append(tables, found...)
	}
	if len(tables) == 0 {
		return nil, nil
	}
	skipped, err := b.partsUnder(slices.Concat(sheets, ignored))
	if err != nil {
		return nil, err
	}
	err = b.search(ctx, skipped, &search{see: func(text string) {
		for _, t := range tables {
			t.see(text)
		}
	}})
	if err != nil {
		return nil, err
	}
	return tables, b.markSliced(tables, skipped)
}

func (b *Book) tablesOn(name string) (tables []*Table, err error) {
	sheet := b.partOf(name)
	if sheet == nil {
		return nil, nil
	}
	relations, err := b.parts.relations(sheet.name)
	for _, r := range relations {
		if r.kind != "table" {
			continue
		}
		root, err := b.parts.read(r.target)
		if err != nil {
			return nil, err
		}
		if columns := root.child("tableColumns"); columns != nil && len(columns.children) > 0 {
			t := &Table{Name: root.get("displayName"), Sheet: name, AtA1: strings.HasPrefix(root.get("ref"), "A1:"), part: r.target, root: root}
			for _, column := range columns.children {
				t.Columns = append(t.Columns, columnName(column))
			}
			tables = append(tables, t)
		}
	}
	return tables, err
}

// A column's name has a line break as Excel escapes it, and a formula puts ' before its special characters.
var (
	toColumnName   = strings.NewReplacer("\n", "_x000a_")
	fromColumnName = strings.NewReplacer("_x000a_", "\n", "_x000A_", "\n")
	inFormula      = strings.NewReplacer("[", "'[", "]", "']", "#", "'#", "'", "''", "@", "'@")
)

func columnName(column *element) string { return fromColumnName.Replace(column.get("name")) }

// see looks for the table and its columns in XML that is in lower case.
func (t *Table) see(text string) {
	if name := strings.ToLower(t.Name); !t.Mentioned && strings.Contains(text, name) {
		t.Mentioned = regexp.MustCompile(`(^|[^\pL\d_.])` + regexp.QuoteMeta(name) + `[^\pL\d_.!]`).MatchString(text)
	}
	if !strings.Contains(text, "[") {
		return
	}
	for _, column := range t.Columns {
		if name := strings.ToLower(column); strings.Contains(text, "["+name+"]") || strings.Contains(text, "["+inFormula.Replace(name)+"]") {
			t.mention(column)
		}
	}
}

func (t *Table) mention(column string) {
	if !slices.Contains(t.MentionedColumns, column) {
		t.MentionedColumns = append(t.MentionedColumns, column)
	}
}

// heldTable is a table on a new sheet, and the id of the sheet's relation to it.
type heldTable struct {
	*Table
	id string
}

// Hold puts a table over an area of the sheet, unsorted, unfiltered and with no row of totals.
// The area's first row must hold the headers. A column keeps its id, by which slicers know it.
func (s *Sheet) Hold(t *Table, area grid.Area, headers []string) {
	s.tables = append(s.tables, heldTable{Table: t})
	t.root.set("ref", area.String())
	t.root.set("headerRowCount", "1")
	t.root.set("totalsRowCount", "0")
	t.root.remove(func(e *element) bool { return e.name.Local == "autoFilter" || e.name.Local == "sortState" })
	t.root.section("autoFilter", []string{"autoFilter"}).set("ref", area.String())

	columns, ids, last := t.root.child("tableColumns"), map[string]int{}, 0
	for _, column := range columns.children {
		ids[strings.ToLower(columnName(column))], last = column.number("id"), max(last, column.number("id"))
	}
	columns.children = nil
	for _, header := range headers {
		id, isOld := ids[strings.ToLower(header)]
		if !isOld {
			last++
			id = last
		}
		columns.add("tableColumn", "id", strconv.Itoa(id), "name", toColumnName.Replace(header))
	}
	columns.set("count", strconv.Itoa(len(headers)))
}

// Additions names what the user has put on a sheet, besides cells and tables, that replacing it loses.
func (b *Book) Additions(name string) ([]string, error) {
	sheet := b.partOf(name)
	if sheet == nil {
		return nil, nil
	}
	relations, err := b.parts.relations(sheet.name)
	var found []string
	for _, r := range relations {
		what := map[string]string{"comments": "comments", "pivotTable": "pivot tables", "slicer": "slicers", "timeline": "timelines"}[r.kind]
		if what != "" && !slices.Contains(found, what) {
			found = append(found, what)
		}
	}
	return found, err
}
