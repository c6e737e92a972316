package writer

import (
	"fmt"
	"slices"
	"strings"

	"xlval/internal/base/report"
	"xlval/writer/internal/xlsx"
)

// This file keeps the Excel tables that the user has made on the sheets of an earlier run.

// keptTablesSheet holds the tables that formulas refer to and that have no place on their own sheet.
const keptTablesSheet = "Kept tables"

// fitsOn starts to look for the places of the tables that were on a sheet.
func (w *workbook) fitsOn(name string) (fits []*tableFit) {
	for _, table := range w.tables {
		if strings.EqualFold(table.Sheet, name) {
			fits = append(fits, &tableFit{Table: table})
		}
	}
	return fits
}

// placed returns the tables that fit the rows so far. No two may overlap, and of
// two that would, one that formulas refer to comes first.
func (t tab) placed() (placed []*tableFit) {
	for _, mentioned := range []bool{true, false} {
		for _, f := range t.fits {
			overlaps := func(other *tableFit) bool { return other.area.Top == f.area.Top && other.area.Left == f.area.Left }
			if f.Mentioned == mentioned && f.fits() && !slices.ContainsFunc(placed, overlaps) {
				placed = append(placed, f)
			}
		}
	}
	return placed
}

// rehearse finds the places of the tables on Summary, which can only be written once
// Checks is, and Checks must say what became of them.
func (s summary) rehearse() {
	w := s.out.workbook
	if w == nil || len(s.tabs[0].fits) == 0 {
		return
	}
	trial := &sheet{out: s.out}
	trial.tabs = []tab{{Sheet: w.book.NewSheet(s.title(), &trial.layout), fits: s.tabs[0].fits}}
	defer trial.tabs[0].Discard()
	s.sheet = trial
	s.write()
}

// settleTables says what becomes of each table. It returns those that have no place
// and must not go, by the sheet that is to keep them.
func (o *output) settleTables(stale []string) map[string][]*xlsx.Table {
	w := o.workbook
	var placed []*xlsx.Table
	for _, s := range o.sheets {
		for i := range s.tabs {
			t := &s.tabs[i]
			t.fits = t.placed()
			for _, f := range t.fits {
				placed = append(placed, f.Table)
				w.warnOfFit(f, t.Layout.Table)
			}
		}
	}
	homeless := map[string][]*xlsx.Table{}
	for _, table := range w.tables {
		switch {
		case slices.Contains(placed, table):
		case !table.Mentioned:
			w.note(table.Sheet, fmt.Sprintf("your table %s has no place in this run's sheets and nothing refers to it, so it was not kept", table.Name))
		case slices.Contains(stale, table.Sheet):
			homeless[table.Sheet] = append(homeless[table.Sheet], table)
		default:
			homeless[keptTablesSheet] = append(homeless[keptTablesSheet], table)
			w.warn(report.ResultSheetStale, table.Sheet, fmt.Sprintf("your formulas refer to the table %s, but no one block of this sheet has its headers now, "+
				"so it is kept, empty, on '%s'; make a new table here, and point them at that", table.Name, keptTablesSheet))
		}
	}
	return homeless
}

func (w *workbook) warnOfFit(f *tableFit, isDataSheet bool) {
	if len(f.kept) > 0 {
		w.warn(report.ResultSheetStale, f.Sheet, fmt.Sprintf("your formulas refer to %s[%s], which this run did not write, "+
			"so they now read empty cells; ask for it again, or change them", f.Name, strings.Join(f.kept, "] and [")))
	}
	if f.Mentioned && !isDataSheet {
		w.warn(report.ResultSheetStale, f.Sheet, fmt.Sprintf("your formulas refer to the table %s, which now covers all the rows under its header "+
			"but any total; check that they still mean what you intend", f.Name))
	}
}
