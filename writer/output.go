package writer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"xlval/internal/base/report"
	"xlval/internal/base/safefile"
	"xlval/internal/base/tables"
	"xlval/writer/internal/xlsx"
)

// output is the files of one run, none of which is in place before commit.
type output struct {
	// workbook is nil where only CSV files are wanted.
	workbook *workbook
	csvDir   string
	// madeDirs are the folders made for csvDir, the deepest first.
	madeDirs []string
	// inputs must not be overwritten.
	inputs   []report.File
	names    names
	sheets   []*sheet
	rowLimit int
	// err is the first failure.
	err error
}

func newOutput(source Source, inputs []report.File, options Options) *output {
	out := &output{csvDir: options.CSVDir, inputs: inputs, names: names{}, rowLimit: xlsx.MaxRows}
	if options.Path == "" && (options.CSVDir == "" || options.Writer != nil) {
		out.fail(errors.New("nowhere to write the results: name a workbook in Options.Path, or give Options.CSVDir alone"))
	} else if out.csvDir != "" {
		out.fail(out.makeCSVDir())
	}
	if options.Path != "" && out.err == nil {
		// The source is carried over whole, so it alone may be replaced.
		if source.Package != nil && len(inputs) > 0 {
			inputs = inputs[1:]
		}
		if options.Writer == nil {
			out.fail(cmp.Or(spareInputs(options.Path, inputs), safefile.CheckWritable(options.Path)))
		}
		var err error
		out.workbook, err = openWorkbook(source, options)
		out.fail(err)
	}
	return out
}

func (o *output) fail(err error) { o.err = cmp.Or(o.err, err) }

func (o *output) makeCSVDir() error {
	for dir := filepath.Clean(o.csvDir); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Lstat(dir); err == nil {
			break
		}
		o.madeDirs = append(o.madeDirs, dir)
	}
	if err := os.MkdirAll(o.csvDir, 0o777); err != nil {
		return fmt.Errorf("cannot make the folder for CSV files: %w", err)
	}
	return nil
}

func spareInputs(path string, inputs []report.File) error {
	for _, input := range inputs {
		if safefile.Same(path, input.Path) {
			return fmt.Errorf("cannot write %s: it is an input of this run (%s); write the results somewhere else", path, input.Role)
		}
	}
	return nil
}

// newSheet starts a result sheet of a kind in tabOrder, under that name.
func (o *output) newSheet(kind string) *sheet { return o.newNamedSheet(kind, kind) }

func (o *output) newNamedSheet(kind, name string) *sheet {
	s := o.newWorkbookSheet(kind, name)
	if o.csvDir == "" || o.err != nil {
		return s
	}
	path := filepath.Join(o.csvDir, s.name+".csv")
	err := spareInputs(path, o.inputs)
	if err == nil {
		s.csv, err = newCSVFile(path)
	}
	o.fail(err)
	return s
}

// newWorkbookSheet starts a sheet that gets no CSV file.
func (o *output) newWorkbookSheet(kind, name string) *sheet {
	s := &sheet{out: o, kind: kind, name: o.names.claim(name)}
	if o.workbook != nil {
		s.addTab(s.name, &s.layout)
	}
	o.sheets = append(o.sheets, s)
	return s
}

// completeWorkbook adds the sheets that only a workbook has, and returns what
// there is to say about its sheets.
func (o *output) completeWorkbook(ctx context.Context, rates []tables.CarriedRow) []report.Problem {
	w := o.workbook
	if w == nil {
		return nil
	}
	o.carryRates(rates)
	if w.sealer != nil {
		o.carrySheets(ctx, w.sealer.Copies())
	}
	o.fail(w.noteLosses())
	o.fail(o.retireSheets(ctx))
	return w.notes
}

func (o *output) sortSheets() {
	rank := func(s *sheet) uint { return uint(slices.Index(tabOrder, s.kind)) } // -1 comes last
	slices.SortStableFunc(o.sheets, func(a, b *sheet) int { return cmp.Compare(rank(a), rank(b)) })
}

// commit writes every file in full before it puts any in place, and returns their paths.
func (o *output) commit(ctx context.Context, release func() error) ([]string, error) {
	o.sortSheets()
	var paths []string
	var drafts []*safefile.Draft
	if o.workbook != nil && o.err == nil {
		o.fail(o.workbook.write(ctx, o.sheets))
		paths, drafts = append(paths, o.workbook.path), append(drafts, o.workbook.draft)
	}
	for _, s := range o.sheets {
		if s.csv != nil && o.err == nil {
			o.fail(s.csv.close())
			paths, drafts = append(paths, s.csv.path), append(drafts, s.csv.draft)
		}
	}
	if o.fail(ctx.Err()); o.err == nil && release != nil {
		o.fail(release())
	}
	if o.err != nil {
		return nil, o.err
	}
	for i, draft := range drafts {
		if draft == nil {
			continue // the workbook went to a writer
		}
		if err := draft.Commit(); err != nil {
			if i > 0 {
				err = fmt.Errorf("%w; only these are of this run: %s", err, strings.Join(paths[:i], ", "))
			}
			return paths[:i], err
		}
	}
	return paths, nil
}

// discard removes all that is not in place.
func (o *output) discard() {
	for _, s := range o.sheets {
		if s.csv != nil {
			s.csv.draft.Discard()
		}
	}
	if o.workbook != nil {
		o.workbook.discard()
	}
	for _, dir := range o.madeDirs {
		_ = os.Remove(dir) // it stays unless it is empty
	}
	o.madeDirs = nil
	o.fail(errors.New("the results are already finished or abandoned"))
}
