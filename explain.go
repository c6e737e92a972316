package xlval

import (
	"context"

	"xlval/internal/app/explain"
	"xlval/internal/app/job"
	"xlval/internal/base/each"
)

// Choice says which policies to explain.
type Choice struct {
	// Policies are ids. Sample asks for so many policies besides, drawn with Seed.
	Policies []string
	Sample   int
	Seed     uint64
	// Basis names the basis; blank is the main one.
	Basis string
}

// Explained is what [Explain] did.
type Explained struct {
	Policies []ExplainedPolicy
	// Problems are the whole book's.
	Problems []Problem
	// Written has the workbook, unless no policy could be explained.
	Written []string
}

// ExplainedPolicy is how one policy fared.
type ExplainedPolicy struct {
	ID, Product string
	// Sheet is its first sheet, or blank if it could not be explained.
	Sheet string
	// Reserve is the engine's, and Formula that of the sheet.
	Reserve, Formula float64
	// OK says that every figure on the sheet is within half a cent of the engine's.
	OK bool
	// Message says why a policy is not OK or has no sheet.
	Message string
}

// Explain writes the valuation of chosen policies as live Excel formulas: to [Output.Path]
// or [Output.Writer], or else to NAME.explained.xlsx beside the main workbook. An id that
// is not in the book is an error; a rejected or expired policy has a Message.
func Explain(ctx context.Context, request Request, choice Choice, output Output) (Explained, error) {
	path, err := output.reportPath(request, "an explanation", ".explained.xlsx")
	if err != nil {
		return Explained{}, err
	}
	if err := output.spares(path, request.Paths); err != nil {
		return Explained{}, err
	}
	run, err := explain.Run(ctx, explain.Request{
		Request:  job.Request{Paths: request.Paths, Read: request.readerOptions(), Options: request.jobOptions()},
		Policies: choice.Policies, Sample: choice.Sample, Seed: choice.Seed, Basis: choice.Basis, Rows: request.shownRows(),
		Path: path, Writer: output.Writer, Version: output.Version, Now: output.now(),
	})
	explained := Explained{Written: run.Written, Policies: each.Map(run.Policies, func(p explain.Policy) ExplainedPolicy {
		return ExplainedPolicy{p.ID, p.Product, p.Sheet, p.Reserve, p.Formula, p.OK, p.Message}
	})}
	if run.Problems != nil {
		explained.Problems = problemsOf(run.Problems)
	}
	return explained, err
}
