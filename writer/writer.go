// Package writer turns a valuation into result sheets: added to a copy of the
// input workbook, as CSV files, or both.
//
// Call [New] before the long work, [Writer.Rows] for each valued batch, and
// [Writer.Finish] at the end. Nothing that exists is touched before Finish.
package writer

import (
	"context"
	"errors"
	"io"
	"time"

	"xlval/compute"
	"xlval/internal/base/report"
	"xlval/internal/base/seal"
	"xlval/internal/base/tables"
)

// Source is the workbook that the results are added to. The zero Source, for
// input that is not a workbook, starts an empty one.
type Source struct {
	// Package reads the Size bytes of the workbook's zip package, decrypted.
	Package io.ReaderAt
	Size    int64
	// Earlier is the workbook's seal if it has been valued before. It tells which
	// sheets may be replaced.
	Earlier *seal.Seal
	// Release, if set, is called once Package is no longer needed and before
	// any file is replaced, because Windows will not replace an open file.
	Release func() error
}

// Options say where the results go. At least one of Path and CSVDir is needed.
type Options struct {
	// Path is the workbook to write, which may be the source itself.
	Path string
	// Writer, if set, gets the workbook, and Path only names it. No temporary file
	// is used then.
	Writer io.Writer
	// CSVDir is a folder that gets each result sheet as <sheet>.csv.
	CSVDir string
	// Password, if not blank, encrypts the workbook.
	Password string
	// Seal, if set, marks and fingerprints the workbook's new sheets, and supplies
	// copies of the input sheets that came from other files.
	Seal *seal.Sealer
	// Rates are those taken from other files, which the workbook then carries.
	Rates []tables.CarriedRow
	// Version and Now are shown on the Run sheet. A zero Now is the present.
	Version string
	Now     time.Time
}

// Outcome is what is known once every row has been valued.
type Outcome struct {
	// Inputs are those given to New, with whatever reading the rows has added.
	Inputs  report.Inputs
	Totals  *compute.Totals
	Factors []*compute.Factors
	// Problems go to the Checks sheet. The writer adds its own notes to them.
	Problems *report.Problems
}

// Writer writes one valuation. It is made by [New], and is for one goroutine at a time.
type Writer struct {
	out     *output
	options Options
	release func() error

	summary, checks, asRead, run *sheet
	// results has those of the bases that get a sheet.
	results []*results
	bases   int
	hasRows bool
	// schedules and splits are nil unless they are asked for.
	schedules *schedules
	splits    *splits
}

// New starts the output. It fails at once if a target is open in Excel, cannot
// be written, or has an extension that does not suit the source.
func New(source Source, inputs report.Inputs, options Options) (*Writer, error) {
	if len(inputs.Bases) == 0 {
		return nil, errors.New("there is no basis to write results for: Inputs.Bases is empty")
	}
	if source.Package != nil && source.Size <= 0 {
		return nil, errors.New("the workbook in Source.Package needs its Source.Size")
	}
	if options.Now.IsZero() {
		options.Now = time.Now()
	}
	out := newOutput(source, inputs.Files, options)
	w := &Writer{out: out, options: options, release: source.Release, bases: len(inputs.Bases),
		summary: out.newSheet(summarySheet), checks: out.newSheet(checksSheet), asRead: out.newSheet(asReadSheet), run: out.newSheet(runSheet)}
	for i, basis := range inputs.Bases {
		if !basis.NoResults {
			w.results = append(w.results, newResults(out, i, basis, inputs))
		}
	}
	if inputs.Detail {
		w.schedules = newSchedules(out, inputs.Bases[0].Exponential, inputs.Shown)
	}
	if inputs.ByCause {
		w.splits = newSplits(out)
	}
	if err := out.err; err != nil {
		w.Abort()
		return nil, err
	}
	return w, nil
}

// Rows writes a batch of valued rows, and keeps no reference to it.
func (w *Writer) Rows(rows []compute.Row) error {
	if !w.hasRows && w.out.workbook != nil && ofUnitAmounts(rows) {
		w.out.workbook.book.ShowMoneyAs(unitMoney)
	}
	w.hasRows = w.hasRows || len(rows) > 0
	for _, results := range w.results {
		for i := range rows {
			results.add(&rows[i])
		}
	}
	for i := range rows {
		row := &rows[i]
		if row.Schedule != nil && w.schedules != nil {
			w.schedules.add(row.Policy.ID, row.Schedule)
		}
		if w.splits != nil {
			w.splits.add(row)
		}
	}
	return w.out.err
}

// Finish writes the remaining sheets, puts the files in place and returns their paths.
func (w *Writer) Finish(ctx context.Context, outcome Outcome) ([]string, error) {
	defer w.Abort()
	if outcome.Totals == nil || len(outcome.Totals.Bases) != w.bases || len(outcome.Inputs.Bases) != w.bases {
		return nil, errors.New("Outcome.Totals and Outcome.Inputs are not those of the bases that the results were started with")
	}
	if outcome.Problems == nil {
		outcome.Problems = &report.Problems{}
	}
	w.out.inputs = outcome.Inputs.Files
	summary := summary{sheet: w.summary, inputs: outcome.Inputs, totals: outcome.Totals, checks: w.checks.title()}
	if w.splits != nil {
		summary.unsplit = w.splits.unsplit
	}
	if len(outcome.Totals.Groups) > mostGroups {
		groups := w.out.newSheet(groupsSheet)
		writeGroups(groups, outcome.Inputs, outcome.Totals)
		summary.allGroups = groups.title()
	}
	summary.results = make([]string, w.bases)
	for _, results := range w.results {
		summary.results[results.basis] = results.title()
	}
	if summary.charges = chargesOf(outcome.Inputs, outcome.Totals); summary.charges != nil {
		s := w.out.newSheet(capitalSheet)
		capitalPage{s, summary.charges, outcome.Inputs, outcome.Totals}.write()
		summary.capitalSheet = s.title()
	}
	if outcome.Totals.Movement != nil {
		s := w.out.newSheet(movementSheet)
		movement{s, outcome.Totals.Movement, outcome.Inputs}.write(cededReserve(outcome.Totals))
		summary.movementSheet = s.title()
	}
	w.writeRequested(ctx, outcome)
	writeAsRead(w.asRead, outcome.Inputs.AsRead)
	writeRun(w.run, outcome.Inputs, w.options)
	startChecks(w.checks)
	summary.rehearse()
	for _, note := range w.out.completeWorkbook(ctx, w.options.Rates) {
		outcome.Problems.Add(note)
	}
	summary.problems = outcome.Problems.All()
	writeChecks(w.checks, summary.problems)
	summary.write()
	return w.out.commit(ctx, w.release)
}

// writeRequested writes the sheets that settings ask for.
func (w *Writer) writeRequested(ctx context.Context, outcome Outcome) {
	if w.schedules != nil {
		w.schedules.write(ctx)
	}
	totals := outcome.Totals
	if totals.Projection != nil {
		p := projection{w.out.newSheet(projectionSheet), totals.Projection, outcome.Inputs.Date, totals.Bases[0], cededReserve(totals)}
		p.write()
		if outcome.Inputs.ProjectionByGroup {
			p.writeByGroup(w.out.newSheet(groupProjectionSheet), totals.Groups)
		}
	}
	if len(outcome.Factors) > 0 {
		writeFactors(w.out.newSheet(factorsSheet), outcome.Factors)
	}
}

// Abort removes whatever has not been put in place. After Finish it does
// nothing, so it can be deferred.
func (w *Writer) Abort() {
	if w.schedules != nil {
		w.schedules.held.Discard()
	}
	w.out.discard()
}
