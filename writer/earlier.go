package writer

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"xlval/internal/base/look"
	"xlval/internal/base/report"
	"xlval/internal/base/seal"
	"xlval/writer/internal/grid"
	"xlval/writer/internal/xlsx"
)

var nameSuffix = regexp.MustCompile(`( \((xlval|\d+)\))*$`)

// earlierSheets divides the sheets of an earlier run into those to be replaced,
// and those that the user has renamed, which is how people keep a sheet.
func earlierSheets(earlier *seal.Seal) (replaced, renamed []string) {
	if earlier == nil {
		return nil, nil
	}
	for _, written := range earlier.Written {
		suffix := nameSuffix.FindString(written.Name)
		stem := strings.TrimSuffix(written.Name, suffix)
		if !written.Gone && !strings.EqualFold(written.Name, written.Title) && (suffix == "" || !strings.HasPrefix(written.Title, stem)) {
			renamed = append(renamed, written.Name)
		}
	}
	return slices.DeleteFunc(earlier.Owned(), func(name string) bool { return slices.Contains(renamed, name) }), renamed
}

// noteLosses says what the user had put on the sheets that are replaced.
func (w *workbook) noteLosses() error {
	for _, name := range w.earlier {
		lost, err := w.book.Additions(name)
		if err != nil {
			return err
		}
		if len(lost) > 0 {
			w.note(name, fmt.Sprintf("'%s' was replaced, and the %s on it were not kept; put them on a sheet of your own", name, strings.Join(lost, " and ")))
		}
	}
	return nil
}

// retireSheets deals with the sheets of an earlier run that this one does not
// write. Most are simply dropped. One that the user's formulas refer to stays,
// emptied: without it they would turn into #REF! for good, and with its old
// figures they would pass for this run's.
func (o *output) retireSheets(ctx context.Context) error {
	w := o.workbook
	stale := slices.DeleteFunc(slices.Clone(w.earlier), w.taken.has)
	mentioned, err := w.book.Mentioned(ctx, slices.Concat(stale, w.renamed), slices.Concat(w.earlier, w.renamed))
	if err != nil {
		return err
	}
	tables := o.settleTables(stale)
	for _, name := range stale {
		if slices.Contains(mentioned, name) || tables[name] != nil {
			o.keepEmpty(name, tables[name])
			w.warn(report.ResultSheetStale, name, fmt.Sprintf("your formulas, names or charts refer to '%s', which this run did not ask for, "+
				"so they now read empty cells; ask for it again, or remove them", name))
		}
	}
	if !slices.Contains(stale, keptTablesSheet) && tables[keptTablesSheet] != nil {
		o.keepEmpty(keptTablesSheet, tables[keptTablesSheet])
	}
	onRenamed, err := w.book.Tables(ctx, w.renamed, w.earlier)
	for _, table := range onRenamed {
		if table.Mentioned {
			mentioned = append(mentioned, table.Sheet)
		}
	}
	for _, name := range w.renamed {
		message := fmt.Sprintf("you renamed a result sheet to '%s', so it is now yours, and keeps the figures of an earlier run", name)
		if slices.Contains(mentioned, name) {
			w.warn(report.ResultSheetStale, name, message+"; your formulas, names or charts that refer to it do not show this run's")
		} else {
			w.note(name, message)
		}
	}
	return err
}

// keepEmpty writes a sheet that has only the headers of the user's tables.
func (o *output) keepEmpty(name string, tables []*xlsx.Table) {
	const labelWidth, columnWidth = 110, 15
	s := o.newWorkbookSheet(retiredKind, name)
	s.tabs[0].fits = nil
	s.startPage(labelWidth, 1, 0)
	s.row(grid.Text("This run did not ask for this sheet. It is kept, empty, because formulas, names or charts refer to it.", &look.Alert))
	for _, table := range tables {
		s.startPage(labelWidth, max(len(s.layout.Widths), len(table.Columns)), columnWidth)
		s.row()
		s.row(headers(len(table.Columns), table.Columns...)...)
		s.tabs[0].Hold(table, grid.Area{Top: s.rows, Left: 1, Bottom: s.rows + 1, Right: len(table.Columns)}, table.Columns)
		s.row()
	}
}
