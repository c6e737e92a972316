package writer

import (
	"bytes"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"xlval/internal/book"
	"xlval/internal/report"
	"xlval/writer/internal/grid"
	"xlval/writer/internal/xlsx"
)

// workbook is the user's workbook with the result sheets that are to join it.
type workbook struct {
	path, password string
	book           *xlsx.Book
	// earlier are the sheets that an earlier run wrote, and users the others.
	earlier []string
	users   names
	// taken holds the user's names and those of tabs.
	taken names
	tabs  []*xlsx.Sheet
	// notes are for the Checks sheet.
	notes []report.Problem
	draft *book.Draft
}

func openWorkbook(source Source, options Options) (*workbook, error) {
	extension := strings.ToLower(filepath.Ext(options.Path))
	if extension != ".xlsx" && extension != ".xlsm" {
		return nil, fmt.Errorf("cannot write %s: the name must end in .xlsx, or in .xlsm for a workbook with macros", options.Path)
	}
	if err := book.CheckWritable(options.Path); err != nil {
		return nil, err
	}
	w := &workbook{path: options.Path, password: options.Password}
	var err error
	if source.Package == nil {
		w.book, err = xlsx.Blank()
	} else {
		w.book, err = xlsx.Open(source.Package, source.Size)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot add results to the workbook: %w; open it in Excel and save as .xlsx (Excel Workbook)", err)
	}
	if err := w.book.AllowMacros(extension == ".xlsm"); err != nil {
		return nil, fmt.Errorf("cannot write %s: %w; end the name in .xlsm", options.Path, err)
	}
	users := slices.DeleteFunc(w.book.SheetNames(), func(name string) bool { return slices.Contains(w.earlier, name) })
	w.users, w.taken = namesOf(users), namesOf(users)
	return w, nil
}

// newTab starts a sheet under the name wanted, or the nearest that is free.
func (w *workbook) newTab(wanted string, layout *grid.Layout) *xlsx.Sheet {
	name := wanted
	if w.users.has(wanted) {
		name = legalName(wanted, " (xlval)")
	}
	name = w.taken.claim(name)
	if w.users.has(wanted) {
		w.notes = append(w.notes, report.Problem{Severity: report.Note, Sheet: name, Cell: "A1", Message: fmt.Sprintf(
			"the workbook has a sheet of your own called '%s', which is left as it is; xlval's is called '%s'", wanted, name)})
	}
	tab := w.book.NewSheet(name, layout)
	w.tabs = append(w.tabs, tab)
	return tab
}

// write puts the whole workbook in its draft.
func (w *workbook) write(ctx context.Context, sheets []*sheet) (err error) {
	var tabs []*xlsx.Sheet
	for _, s := range sheets {
		tabs = append(tabs, s.tabs...)
	}
	if err := w.book.Replace(w.earlier, tabs); err != nil {
		return fmt.Errorf("cannot add results to the workbook: %w", err)
	}
	if w.draft, err = book.NewDraft(w.path); err != nil {
		return err
	}
	if w.password == "" {
		err = w.book.Write(ctx, w.draft)
	} else {
		err = w.writeEncrypted(ctx)
	}
	if err != nil {
		return err
	}
	return w.draft.Close()
}

func (w *workbook) writeEncrypted(ctx context.Context) error {
	var content bytes.Buffer
	if err := w.book.Write(ctx, &content); err != nil {
		return err
	}
	return w.draft.WritePackage(content.Bytes(), w.password)
}

func (w *workbook) discard() {
	for _, tab := range w.tabs {
		tab.Discard()
	}
	if w.draft != nil {
		w.draft.Discard()
	}
}
