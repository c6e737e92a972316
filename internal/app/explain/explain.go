// Package explain writes the valuation of chosen policies as a workbook of
// plain formulas, whose results it compares with the engine's.
//
// The engine says when things happen, in a [trace.Policy]. What they are worth
// is worked out here a second time, by the formulas themselves.
package explain

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"xlval/compute"
	"xlval/internal/app/job"
	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/reader"
)

// Request says which policies of a book to explain, and where.
type Request struct {
	job.Request
	// Policies are ids. Sample asks for so many policies besides, drawn with Seed.
	Policies []string
	Sample   int
	Seed     uint64
	// Basis names the basis; blank is the main one.
	Basis string
	// Rows, if set, is a sink as in [job.Run].
	Rows func([]compute.Row) error
	// The workbook goes to Writer, or else to Path. Version and Now are recorded in it.
	Path    string
	Writer  io.Writer
	Version string
	Now     time.Time
}

// Outcome is what a run did. Its job.Outcome is that of valuing the whole book,
// and its Written is empty if no policy could be explained.
type Outcome struct {
	job.Outcome
	Policies []Policy
}

// Policy is how one policy fared.
type Policy struct {
	ID, Product string
	// Chosen says why it is there: "asked for", "largest of its product",
	// "large reserve" or "at random".
	Chosen string
	// Sheet is its first sheet, or blank if it could not be explained.
	Sheet string
	// Reserve is the engine's, and Formula that of the sheet.
	Reserve, Formula float64
	// OK says that every figure on the sheet is within half a cent of the engine's.
	OK bool
	// Message says why a policy is not OK or has no sheet.
	Message string
}

// Run values a book, and writes the workbook for the policies chosen. An id that
// is not in the book is an error; a rejected or expired policy has a Message.
func Run(ctx context.Context, request Request) (Outcome, error) {
	if len(request.Policies) == 0 && request.Sample < 1 {
		return Outcome{}, errors.New("no policy is named; give --policy, or --sample")
	}
	input, password, err := job.Open(ctx, request.Paths, request.Read)
	if err != nil {
		return Outcome{}, err
	}
	defer input.Close()
	basis, err := findBasis(input, request.Basis)
	if err != nil {
		return Outcome{}, err
	}
	picker := newPicker(request, basis)
	var outcome Outcome
	if outcome.Outcome, err = job.Run(ctx, input, request.Options, request.Rows, picker.observe); err != nil {
		return outcome, err
	}
	picks, err := picker.finish()
	if err != nil {
		return outcome, err
	}
	w := newWorkbook(request, outcome.Inputs, basis, len(picks))
	defer w.file.Close()
	if outcome.Policies, err = w.explainAll(ctx, input, picks); err != nil {
		return outcome, err
	}
	if !slices.ContainsFunc(outcome.Policies, func(p Policy) bool { return p.Sheet != "" }) {
		return outcome, nil
	}
	if err = w.save(ctx, password); err == nil {
		outcome.Written = []string{request.Path}
	}
	return outcome, err
}

// findBasis returns the place of a named basis among the book's.
func findBasis(input *reader.Book, name string) (int, error) {
	if name == "" || input.Problems().Has(report.Fatal) {
		return 0, nil
	}
	names := each.Map(input.Inputs().Bases, func(basis report.Basis) string { return basis.Name })
	if i := parse.Index(names, name); i >= 0 {
		return i, nil
	}
	return 0, fmt.Errorf("there is no basis %q; the book has %s", name, strings.Join(names, ", "))
}
