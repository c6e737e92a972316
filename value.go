package xlval

import (
	"context"
	"errors"
	"io/fs"
	"slices"

	"xlval/compute"
	"xlval/internal/app/job"
	"xlval/internal/base/report"
	"xlval/reader"
	"xlval/writer"
)

// ErrBroken means that nothing could be valued, for the [Outcome]'s fatal problems.
var ErrBroken = job.ErrBroken

// Request names the inputs of a valuation. Only Paths is needed.
type Request struct {
	// Paths has the main workbook first, then the files that supply more sheets.
	Paths []string
	// Previous is the path of the valued workbook that a movement starts from.
	Previous string
	// FS, if set, stands in for the disk. It holds Paths, Previous, and the table
	// files and policy lists that the workbook names, from the workbook's folder.
	FS fs.FS
	// Set overrides settings: "Interest=3%" for the main basis and those that
	// inherit from it, "Stress:Interest=2%" for the basis named Stress.
	Set []string
	// Password is asked for the password of an encrypted file. The valued workbook
	// is then encrypted with it too.
	Password func() (string, error)
	// AsRun reads a valued workbook as it was valued: with the overrides that it
	// records, and its copies of whatever came from other files.
	AsRun bool

	// Workers is the number of goroutines that value; 0 is one for each processor.
	// No figure depends on it.
	Workers int
	// Progress, if set, is told after each batch what part of the policies has
	// been read, from 0 to 1.
	Progress func(float64)
	// Rows, if set, is shown each batch of valued rows, in order. It must not keep
	// their Results, and its error stops the run. A fatal problem further down the
	// list can still void them.
	Rows func([]compute.Row) error
}

// Check finds every problem that [Value] would, and writes nothing. It values
// the policies too, because only that shows which would be rejected.
func Check(ctx context.Context, request Request) (Outcome, error) {
	book, _, err := request.open(ctx)
	if err != nil {
		return Outcome{}, err
	}
	defer book.Close()
	run, err := request.run(ctx, book, nil)
	return newOutcome(run, book), err
}

// Value values a book and writes the results. The error means that a file could
// not be read or written, that ctx ended, or is [ErrBroken].
func Value(ctx context.Context, request Request, output Output) (Outcome, error) {
	if err := output.check(request); err != nil {
		return Outcome{}, err
	}
	book, password, err := request.open(ctx)
	if err != nil {
		return Outcome{}, err
	}
	defer book.Close()
	if book.Problems().Has(report.Fatal) {
		run, err := request.run(ctx, book, nil)
		return newOutcome(run, book), err
	}
	results, err := output.newWriter(book, request, password)
	if err != nil {
		return Outcome{}, err
	}
	defer results.Abort()
	run, err := request.run(ctx, book, results.Rows)
	if err == nil {
		run.Written, err = results.Finish(ctx, writer.Outcome{Inputs: run.Inputs, Totals: run.Totals, Factors: run.Factors, Problems: run.Problems})
	}
	return newOutcome(run, book), err
}

// open returns the book, and the password that opened any of its files.
func (r Request) open(ctx context.Context) (*reader.Book, string, error) {
	if err := r.check(); err != nil {
		return nil, "", err
	}
	return job.Open(ctx, r.Paths, r.readerOptions())
}

func (r Request) check() error {
	if len(r.Paths) == 0 || slices.Contains(r.Paths, "") {
		return errors.New("a file's name is blank or missing (Request.Paths)")
	}
	return nil
}

func (r Request) readerOptions() reader.Options {
	return reader.Options{Set: r.Set, Password: r.Password, Previous: r.Previous, AsRun: r.AsRun, FS: r.FS}
}

func (r Request) jobOptions() job.Options {
	return job.Options{Workers: r.Workers, Progress: r.Progress}
}

// shownRows is r.Rows, with batches that it may keep.
func (r Request) shownRows() func([]compute.Row) error {
	if r.Rows == nil {
		return nil
	}
	return func(rows []compute.Row) error { return r.Rows(slices.Clone(rows)) }
}

// run passes the valued rows to r.Rows and then to write, either of which may be nil.
func (r Request) run(ctx context.Context, book *reader.Book, write func([]compute.Row) error) (job.Outcome, error) {
	return job.Run(ctx, book, r.jobOptions(), r.shownRows(), write)
}
