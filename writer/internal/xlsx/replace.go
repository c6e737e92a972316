package xlsx

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"xlval/internal/base/each"
	"xlval/internal/base/sheet"
	"xlval/writer/internal/grid"
)

// Replace removes the old sheets and adds the new ones. A new sheet with the
// name of an old one takes its place, so that formulas and names that point at
// it still do. Any other follows the one before it. The workbook opens on the first.
func (b *Book) Replace(old []string, sheets []*Sheet) error {
	tabs := b.root.child("sheets")
	before := slices.Clone(tabs.children)
	if err := b.removeSheets(old, sheets); err != nil {
		return err
	}
	at := len(tabs.children)
	for _, sheet := range sheets {
		if i := b.position(sheet.Name); i >= 0 {
			at = i
		} else {
			tabs.children = slices.Insert(tabs.children, at, tabs.make("sheet", "name", sheet.Name, "sheetId", b.freeSheetID()))
		}
		if err := b.addSheet(tabs.children[at], sheet); err != nil {
			return err
		}
		at++
	}
	b.updateNames(before, old, sheets)
	if len(sheets) == 0 {
		return nil
	}
	return b.openOn(sheets[0])
}

// position returns the index of a sheet's tab, or -1. Names ignore case.
func (b *Book) position(name string) int {
	return slices.IndexFunc(b.root.child("sheets").children, func(tab *element) bool { return strings.EqualFold(tab.get("name"), name) })
}

func (b *Book) freeSheetID() string {
	return strconv.Itoa(1 + each.Largest(b.root.child("sheets").children, func(tab *element) int { return tab.number("sheetId") }))
}

var (
	codeName    = regexp.MustCompile(`sheetPr\s[^>]*?codeName="([^"]*)"`)
	tabSelected = regexp.MustCompile(`\stabSelected\s*=\s*["'](1|true)["']`)
)

// headOf returns the start of a sheet's XML, up to its cells.
func headOf(sheet *part) ([]byte, error) {
	if sheet == nil || sheet.source == nil {
		return nil, nil
	}
	start, err := readStart(sheet.source, 16<<10)
	head, _, _ := bytes.Cut(start, []byte("sheetData"))
	return head, err
}

// removeSheets removes the parts of the old sheets, and the tabs of those that
// have no heir.
func (b *Book) removeSheets(old []string, sheets []*Sheet) error {
	if len(old) == 0 {
		return nil
	}
	tabs, cut := b.root.child("sheets"), map[string]bool{}
	for _, name := range old {
		at := b.position(name)
		if at < 0 {
			continue
		}
		cut[tabs.children[at].get("id")] = true
		heir := slices.IndexFunc(sheets, func(s *Sheet) bool { return strings.EqualFold(s.Name, name) })
		if heir < 0 {
			tabs.children = slices.Delete(tabs.children, at, at+1)
			continue
		}
		if err := inherit(b.partOf(name), sheets[heir]); err != nil {
			return err
		}
	}
	var spared []string
	for _, sheet := range sheets {
		for _, table := range sheet.tables {
			b.parts.find(table.part).tree, spared = table.root, append(spared, table.part)
		}
	}
	// The order of calculation may name cells that are gone. Excel rebuilds it.
	relations, err := b.parts.relations(b.path)
	if err != nil {
		return err
	}
	for _, r := range relations {
		cut[r.id] = cut[r.id] || r.kind == "calcChain"
	}
	b.askToCalculate()
	if err := b.parts.cut(b.path, cut, spared); err != nil {
		return err
	}
	return b.removeIdleCaches()
}

// askToCalculate has Excel calculate the workbook when it opens it. A program that
// saves 0 for every formula asks the same, so the id tells a later run whose request it is.
func (b *Book) askToCalculate() {
	calculation := b.root.section("calcPr", workbookOrder)
	if asked := calculation.get("fullCalcOnLoad"); asked != "1" && asked != "true" {
		calculation.set("fullCalcOnLoad", "1")
		calculation.set("calcId", sheet.OwnCalcID)
	}
}

// inherit passes on the name by which macros know an old sheet.
func inherit(old *part, heir *Sheet) error {
	head, err := headOf(old)
	if match := codeName.FindSubmatch(head); match != nil {
		heir.codeName = string(match[1])
	}
	return err
}

func (b *Book) addSheet(tab *element, sheet *Sheet) error {
	name := b.parts.add("xl/worksheets/sheet%d.xml", officeType+"spreadsheetml.worksheet+xml", &part{sheet: sheet})
	id := b.parts.relate(b.path, "worksheet", name)
	b.sheetParts[id] = name
	*tab = *tab.make("sheet", "name", sheet.Name, "sheetId", tab.get("sheetId"))
	if sheet.Layout.Hidden {
		tab.set("state", "hidden")
	}
	tab.set("r:id", id)
	if !slices.Contains(b.root.attrs, xml.Attr{Name: xml.Name{Space: "xmlns", Local: "r"}, Value: relationsNamespace}) {
		tab.set("xmlns:r", relationsNamespace)
	}
	for i, table := range sheet.tables {
		sheet.tables[i].id = b.parts.relate(name, "table", table.part)
	}
	if len(sheet.Layout.Charts) == 0 {
		return nil
	}
	return b.addCharts(name, sheet)
}

// updateNames keeps each defined name that belongs to a sheet with that sheet,
// which it knows by position. The filters and print ranges of the old sheets
// give way to those of the new ones.
func (b *Book) updateNames(before []*element, old []string, sheets []*Sheet) {
	names := b.root.section("definedNames", workbookOrder)
	names.remove(func(name *element) bool {
		was := name.number("localSheetId")
		if was < 0 || was >= len(before) {
			return false
		}
		sheet := before[was].get("name")
		now := b.position(sheet)
		name.set("localSheetId", strconv.Itoa(now))
		replaced := slices.ContainsFunc(old, func(o string) bool { return strings.EqualFold(o, sheet) })
		return now < 0 || replaced && isHousekeeping(name.get("name"))
	})
	for _, sheet := range sheets {
		at, repeated := strconv.Itoa(b.position(sheet.Name)), sheet.Layout.RepeatedRow
		if sheet.Layout.Table {
			repeated = 1
		}
		if sheet.hasFilter() {
			names.add("definedName", "name", "_xlnm._FilterDatabase", "localSheetId", at, "hidden", "1").inner = escape(sheet.area().On(sheet.Name))
		}
		if sheet.Layout.Table && len(sheet.Layout.Charts) > 0 {
			names.add("definedName", "name", "_xlnm.Print_Area", "localSheetId", at).inner = escape(sheet.printArea())
		}
		if repeated > 0 {
			names.add("definedName", "name", "_xlnm.Print_Titles", "localSheetId", at).inner = escape(fmt.Sprintf("%s!$%d:$%[2]d", grid.Quote(sheet.Name), repeated))
		}
	}
	b.root.remove(func(e *element) bool { return e == names && len(names.children) == 0 })
}

// openOn selects one tab alone. With two selected, Excel would group them, and
// whatever the user typed on one would go onto the other.
func (b *Book) openOn(sheet *Sheet) error {
	sheet.selected = true
	views := b.root.section("bookViews", workbookOrder)
	if len(views.children) == 0 {
		views.add("workbookView")
	}
	const tabsInView = 7
	at := b.position(sheet.Name)
	for _, view := range views.children {
		view.set("activeTab", strconv.Itoa(at))
		if view.set("firstSheet", "0"); at >= tabsInView {
			view.set("firstSheet", strconv.Itoa(at))
		}
	}
	for _, name := range b.SheetNames() {
		p := b.partOf(name)
		head, err := headOf(p)
		if err != nil {
			return err
		}
		if tabSelected.Match(head) {
			p.content = tabSelected.ReplaceAllFunc(head, func(attr []byte) []byte { return bytes.Repeat([]byte(" "), len(attr)) })
		}
	}
	return nil
}
