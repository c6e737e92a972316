package writer

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"xlval/internal/base/each"
	"xlval/internal/base/report"
	"xlval/internal/base/safefile"
	"xlval/internal/base/seal"
	"xlval/writer/internal/grid"
	"xlval/writer/internal/xlsx"
)

// workbook is the user's workbook with the result sheets that are to join it.
type workbook struct {
	path, password string
	book           *xlsx.Book
	date1904       bool
	// sealer and sealSheet are nil unless the run is sealed.
	sealer    *seal.Sealer
	sealSheet *xlsx.Sheet
	// earlier are the sheets of an earlier run that give way to this one's, and
	// users all the others, which include those of them that were renamed.
	earlier, renamed []string
	users            names
	// tables are the Excel tables that the user has made on the earlier sheets.
	tables []*xlsx.Table
	// taken holds the user's names and those of tabs.
	taken names
	tabs  []*xlsx.Sheet
	// notes are for the Checks sheet.
	notes []report.Problem
	// The workbook goes to writer if there is one, and else to draft.
	writer io.Writer
	draft  *safefile.Draft
}

func openWorkbook(source Source, options Options) (*workbook, error) {
	extension := strings.ToLower(filepath.Ext(options.Path))
	if extension != ".xlsx" && extension != ".xlsm" {
		return nil, fmt.Errorf("cannot write %s: the name must end in .xlsx, or in .xlsm for a workbook with macros", options.Path)
	}
	w := &workbook{path: options.Path, password: options.Password, sealer: options.Seal, writer: options.Writer}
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
	w.book.InMemory, w.date1904 = w.writer != nil, w.book.Date1904()
	w.book.RemoveNames(seal.IsMark)
	w.earlier, w.renamed = earlierSheets(source.Earlier)
	if w.tables, err = w.book.Tables(context.Background(), w.earlier, nil); err != nil {
		return nil, fmt.Errorf("cannot add results to the workbook: %w", err)
	}
	users := slices.DeleteFunc(w.book.SheetNames(), func(name string) bool { return slices.Contains(w.earlier, name) })
	w.users, w.taken = namesOf(users), namesOf(users)
	if w.sealer != nil {
		w.sealSheet = w.newSheet(seal.SheetName, &grid.Layout{Hidden: true, Gridlines: true})
	}
	return w, nil
}

// newSheet starts a sheet under the name wanted, or the nearest that is free.
func (w *workbook) newSheet(wanted string, layout *grid.Layout) *xlsx.Sheet {
	name := wanted
	if w.users.has(wanted) {
		name = legalName(wanted, " (xlval)")
	}
	name = w.taken.claim(name)
	if w.users.has(wanted) {
		w.note(name, fmt.Sprintf("the workbook has a sheet of your own called '%s', which is left as it is; xlval's is called '%s'", wanted, name))
	}
	tab := w.book.NewSheet(name, layout)
	w.tabs = append(w.tabs, tab)
	return tab
}

func (w *workbook) note(sheet, message string) {
	w.notes = append(w.notes, report.Problem{Severity: report.Note, Sheet: sheet, Cell: "A1", Message: message})
}

func (w *workbook) warn(code report.Code, sheet, message string) {
	w.notes = append(w.notes, report.Problem{Severity: report.Warning, Code: code, Sheet: sheet, Cell: "A1", Message: message})
}

// writeSeal comes last, as it holds the fingerprints of all the other sheets.
func (w *workbook) writeSeal(ctx context.Context) error {
	rows, marks, err := w.sealer.Finish(ctx, w.sealSheet.Name)
	if err != nil {
		return err
	}
	for _, mark := range marks {
		w.book.AddHiddenName(mark.Name, mark.RefersTo)
	}
	for _, row := range rows {
		cells := each.Map(row, func(text string) grid.Cell { return grid.Text(text, nil) })
		if err := w.sealSheet.Row(cells); err != nil {
			return err
		}
	}
	return nil
}

// write puts the whole workbook in its draft, or its writer.
func (w *workbook) write(ctx context.Context, sheets []*sheet) (err error) {
	var tabs []*xlsx.Sheet
	for _, s := range sheets {
		for _, tab := range s.tabs {
			for _, f := range tab.fits {
				tab.Hold(f.Table, f.area, f.headers)
			}
			tabs = append(tabs, tab.Sheet)
		}
	}
	if w.sealer != nil {
		if err := w.writeSeal(ctx); err != nil {
			return err
		}
		tabs = append(tabs, w.sealSheet)
	}
	if err := w.book.Replace(w.earlier, tabs); err != nil {
		return fmt.Errorf("cannot add results to the workbook: %w", err)
	}
	if w.writer != nil {
		return w.writePackage(ctx, w.writer)
	}
	if w.draft, err = safefile.NewDraft(w.path); err != nil {
		return err
	}
	if err := w.writePackage(ctx, w.draft); err != nil {
		return err
	}
	return w.draft.Close()
}

func (w *workbook) writePackage(ctx context.Context, to io.Writer) error {
	if w.password == "" {
		return w.book.Write(ctx, to)
	}
	var content bytes.Buffer
	if err := w.book.Write(ctx, &content); err != nil {
		return err
	}
	return safefile.WritePackage(to, content.Bytes(), w.password)
}

func (w *workbook) discard() {
	for _, tab := range w.tabs {
		tab.Discard()
	}
	if w.draft != nil {
		w.draft.Discard()
	}
}
