package xlval

import (
	"slices"
	"time"

	"xlval/compute"
	"xlval/internal/app/job"
	"xlval/internal/base/each"
	"xlval/internal/base/report"
	"xlval/reader"
)

// Outcome is what a run found. After an error it holds what was known by then,
// which for [ErrBroken] is all but Totals, Factors, Capital, AsRead and Written.
type Outcome struct {
	// Date is the main basis's valuation date, and PreviousDate that of [Request.Previous]. Either may be zero.
	Date, PreviousDate time.Time
	// Settings are those in force on the main basis, by name, as the sheet Run shows them.
	Settings map[string]string
	// Bases names those of Totals, the main one first.
	Bases   []string
	Totals  *compute.Totals
	Factors []*compute.Factors
	// Capital is the first table of that sheet, or nil if no basis has a Capital risk.
	Capital []Charge
	// Problems are in order of severity, and then of place.
	Problems []Problem
	// Sheets are those that were read.
	Sheets []Sheet
	// AsRead is the sheet of that name, line by line.
	AsRead []Reading
	// Written lists the files that [Value] put in place. Under [Output.Writer] the
	// first is only the name to save the workbook by, which ends in .xlsm if it must.
	Written []string
}

// Complete reports whether the run finished and rejected no policy, on any basis.
func (o Outcome) Complete() bool {
	return o.Totals != nil &&
		!slices.ContainsFunc(o.Totals.Bases, func(total compute.Total) bool { return total.Rejected > 0 }) &&
		!slices.ContainsFunc(o.Problems, func(p Problem) bool { return p.Severity == report.Error.String() })
}

// Warnings counts the warnings that are not accepted.
func (o Outcome) Warnings() int {
	return len(each.Where(o.Problems, func(p Problem) bool { return p.Severity == report.Warning.String() }))
}

// Charge is the capital for a risk, and the basis that gives it. The last of a run's is
// for the Risk "Diversified". It has no Basis, and is NaN if the correlations leave it undefined.
type Charge struct {
	Risk, Basis string
	Amount      float64
}

// Problem is a mistake or doubt in an input, with its place and its remedy.
type Problem struct {
	// Severity is "error", "warning", "note", or "accepted" for a warning that the
	// setting Accept warnings covers. An error rejects a policy, or if it is Fatal,
	// stops all from being valued.
	Severity string
	Fatal    bool
	// Code is a warning's kind, such as "premium-out-of-line"; docs/warnings.md lists them.
	Code string
	// File is blank for the main workbook.
	File, Sheet, Cell string
	Policy            string
	// Message says what was found and what to do.
	Message string
	// Count is the number of rows that have this problem; the place is the first one's.
	Count int
}

// String gives the problem as the program prints it.
func (p Problem) String() string {
	return report.Problem{
		Code: report.Code(p.Code), File: p.File, Sheet: p.Sheet, Cell: p.Cell, Policy: p.Policy, Message: p.Message, Count: p.Count,
	}.Line(p.Severity)
}

// Reading says how one part of the input was understood. Its words are for
// people, and may change between releases.
type Reading struct {
	// Section is such as "Product Term" or "Tables", and Subject a name within it.
	Section, Subject string
	// Taken is "used", "read", "ignored" or "missing", or else what the subject
	// serves as, such as "benefit".
	Taken string
	// Text is in sentences, and Place, if not blank, is where the subject stands.
	Text, Place string
}

// Sheet is an input sheet, and how it was taken.
type Sheet struct {
	// File is blank for a sheet of a main workbook that is an .xlsx or .xlsm file.
	// Of any other sheet, the valued workbook holds a copy.
	File, Name string
	// Role is what it supplied, such as "Basis", "Policies" or "Tables".
	Role string
	// HeaderRow has the column names, and IDColumn the policies' ids, or is -1.
	// Both count from 0.
	HeaderRow, IDColumn int
}

func newOutcome(run job.Outcome, book *reader.Book) Outcome {
	o := Outcome{Date: run.Inputs.Date, PreviousDate: run.Inputs.PreviousDate, Totals: run.Totals, Factors: run.Factors,
		Problems: problemsOf(run.Problems), Written: run.Written}
	o.Bases = each.Map(run.Inputs.Bases, func(basis report.Basis) string { return basis.Name })
	if charges := job.Charges(run.Inputs, run.Totals); charges != nil {
		for _, s := range charges.Largest {
			o.Capital = append(o.Capital, Charge{s.Risk, s.Name, s.Charge()})
		}
		o.Capital = append(o.Capital, Charge{Risk: report.Diversified, Amount: charges.Diversified})
	}
	if len(run.Inputs.Bases) > 0 {
		o.Settings = map[string]string{}
		for _, setting := range run.Inputs.Bases[0].Settings {
			o.Settings[setting.Name] = setting.Value
		}
	}
	for _, section := range run.Inputs.AsRead {
		for _, said := range section.Statements {
			o.AsRead = append(o.AsRead, Reading{section.Title, said.Subject, said.Taken, said.Text, said.Place})
		}
	}
	for _, in := range book.Sheets() {
		read := Sheet{Name: in.Name, Role: in.Role, HeaderRow: in.Header, IDColumn: in.Key}
		if in.File != book.Main() || in.File.Package() == nil {
			read.File = in.File.Path
		}
		o.Sheets = append(o.Sheets, read)
	}
	return o
}

func problemsOf(found *report.Problems) (problems []Problem) {
	for _, p := range found.All() {
		problems = append(problems, Problem{Severity: p.Severity.String(), Fatal: p.Severity == report.Fatal, Code: string(p.Code),
			File: p.File, Sheet: p.Sheet, Cell: p.Cell, Policy: p.Policy, Message: p.Message, Count: p.Count})
	}
	return problems
}
