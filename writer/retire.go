package writer

import (
	"context"
	"fmt"
	"slices"

	"xlval/internal/book"
	"xlval/internal/report"
	"xlval/writer/internal/grid"
)

// retireSheets deals with the sheets of an earlier run that this one does not
// write. Most are simply dropped. One that the user's formulas refer to stays,
// emptied: without it they would turn into #REF! for good, and with its old
// figures they would pass for this run's.
func (o *output) retireSheets(ctx context.Context) error {
	w := o.workbook
	stale := slices.DeleteFunc(slices.Clone(w.earlier), w.taken.has)
	mentioned, err := w.book.Mentioned(ctx, stale, w.earlier)
	for _, name := range mentioned {
		s := o.newWorkbookSheet("", name)
		s.startPage(110, 1, 0)
		s.row(grid.Text("This run did not ask for this sheet. It is kept, empty, because formulas, names or charts refer to it.", &book.Alert))
		w.notes = append(w.notes, report.Problem{Severity: report.Warning, Sheet: name, Cell: "A1", Message: fmt.Sprintf(
			"your formulas, names or charts refer to '%s', which this run did not ask for, so they now read empty cells; ask for it again, or remove them", name)})
	}
	return err
}
