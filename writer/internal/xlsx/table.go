package xlsx

import (
	"slices"
	"strconv"
	"strings"

	"xlval/writer/internal/grid"
)

// inheritTable hands a new sheet the Excel table, if any, that the user made of
// the old one's data. Formulas such as SUM(Table1[Reserve]) need it to be there,
// and with it they cover this run's rows.
func (b *Book) inheritTable(old *part, heir *Sheet) error {
	if old == nil || !heir.Layout.Table || hasRepeats(heir.headers) {
		return nil
	}
	relations, err := b.parts.relations(old.name)
	if err != nil {
		return err
	}
	for _, r := range relations {
		if r.kind != "table" {
			continue
		}
		table, err := b.parts.edit(r.target)
		if err != nil {
			return err
		}
		if strings.HasPrefix(table.get("ref"), "A1:") && table.child("tableColumns") != nil {
			refit(table, heir)
			heir.table = r.target
		}
	}
	return nil
}

func hasRepeats(headers []string) bool {
	seen := map[string]bool{}
	for _, header := range headers {
		seen[strings.ToLower(header)] = true
	}
	return len(seen) < len(headers)
}

// refit gives a table the rows and headers of a sheet, unsorted, unfiltered and
// with no row of totals. A column keeps its id, by which slicers know it.
func refit(table *element, sheet *Sheet) {
	area := grid.Area{Top: 1, Left: 1, Bottom: max(sheet.rows, 2), Right: len(sheet.headers)}.String()
	table.set("ref", area)
	table.set("headerRowCount", "1")
	table.set("totalsRowCount", "0")
	table.remove(func(e *element) bool { return e.name.Local == "autoFilter" || e.name.Local == "sortState" })
	table.section("autoFilter", []string{"autoFilter"}).set("ref", area)

	columns, ids, last := table.child("tableColumns"), map[string]int{}, 0
	for _, column := range columns.children {
		ids[column.get("name")], last = column.number("id"), max(last, column.number("id"))
	}
	columns.children = nil
	for _, header := range sheet.headers {
		if ids[header] == 0 {
			last++
			ids[header] = last
		}
		columns.add("tableColumn", "id", strconv.Itoa(ids[header]), "name", header)
	}
	columns.set("count", strconv.Itoa(len(sheet.headers)))
}

// Additions names what the user has put on a sheet, besides cells, that replacing it loses.
func (b *Book) Additions(name string) ([]string, error) {
	sheet := b.partOf(name)
	if sheet == nil {
		return nil, nil
	}
	relations, err := b.parts.relations(sheet.name)
	var found []string
	for _, r := range relations {
		what := map[string]string{"comments": "comments", "pivotTable": "pivot tables", "slicer": "slicers"}[r.kind]
		if what != "" && !slices.Contains(found, what) {
			found = append(found, what)
		}
	}
	return found, err
}
