package reader

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
)

// faultKind is what makes the faults of two rows one problem.
type faultKind struct {
	severity    report.Severity
	list        *list
	product     string
	basis       int
	in          compute.Subject
	index, ref  int
	field, code string
}

// Report adds a valued row's faults and warnings to [Book.Problems], at the
// cells that caused them. Call it for each row in order, from one goroutine,
// which need not be the one that reads.
func (b *Book) Report(row *compute.Row) {
	for basis := range row.Results {
		result, earlier := &row.Results[basis], row.Results[:basis]
		if result.Fault != nil && !hasFault(earlier, result.Fault) {
			b.reportFault(report.Error, row, basis, result.Fault)
		}
		for _, warning := range result.Warnings {
			// A 0 in a workbook was typed, not left out.
			if !strings.HasPrefix(warning.Code, compute.ZeroValue) && !hasFault(earlier, warning) {
				b.reportFault(report.Warning, row, basis, warning)
			}
		}
	}
	if row.Splits != nil {
		for _, warning := range row.Splits.Warnings {
			b.reportFault(report.Warning, row, 0, warning)
		}
	}
}

// hasFault reports whether an earlier basis has said the same.
func hasFault(results []compute.Result, fault *compute.Fault) bool {
	same := func(other *compute.Fault) bool {
		return other != nil && other.Code == fault.Code && other.In == fault.In && other.Ref == fault.Ref && (fault.Ref > 0 || other.Index == fault.Index)
	}
	for i := range results {
		if same(results[i].Fault) || slices.ContainsFunc(results[i].Warnings, same) {
			return true
		}
	}
	return false
}

func (b *Book) reportFault(severity report.Severity, row *compute.Row, basis int, fault *compute.Fault) {
	if b.isZero() {
		return
	}
	l, index := b.listOf(row)
	kind := faultKind{severity, l, row.ProductName, basis, fault.In, fault.Index, fault.Ref, fault.Field, fault.Code}
	// Warnings about policies stay apart by product, so that one product's can be accepted.
	if fault.In == compute.InBasis || fault.In == compute.InPolicy && severity != report.Warning {
		kind.product = ""
	}
	problem, known := b.faults[kind]
	if !known {
		c, message := b.locate(l, row, basis, fault)
		at := l.rowAt(index)
		if c != nil {
			at, message = c.at(index), message+c.made.origin()
		}
		if basis > 0 {
			message = fmt.Sprintf("on the basis %s: %s", quote(b.model.bases[basis].name), message)
		}
		problem = at.problem(severity, message)
		problem.Code, problem.About = report.CodeOf(fault.Code), kind.product
		if problem.Code == report.SelectPolicyYears { // which no change to the book would mend
			problem.Severity = report.Note
		}
		problem.Policy, problem.Key = row.Policy.ID, fmt.Sprint("fault ", len(b.faults))
		b.faults[kind] = problem
	}
	b.log.problems.Add(problem)
}

// locate returns the policy's column that a fault is about, if any, and its
// message with the place of the assumption that had a part in it.
func (b *Book) locate(l *list, row *compute.Row, basis int, fault *compute.Fault) (*column, string) {
	var found finding
	switch fault.In {
	case compute.InPolicy:
		return l.columnFor(fault, &row.Policy), fault.Message + l.entryHint(fault)
	case compute.InBasis:
		found = b.model.bases[basis].locate(fault)
	case compute.InDecrement, compute.InCashFlow, compute.InFormula:
		found = b.model.productsByKey[parse.Fold(row.ProductName)].on(b.model.bases[basis]).locate(b.model, fault)
	}
	message := fmt.Sprintf("%s (see %s)", found.message, found.at)
	if found.column < 0 {
		return nil, message
	}
	return l.column(b.model.columns[found.column]), message
}

// columnFor returns the column that a policy's field came from, or nil.
func (l *list) columnFor(fault *compute.Fault, policy *compute.Policy) *column {
	switch fault.Field {
	case issueAgeColumn, birthDateColumn:
		life := min(max(fault.Index, 0), mostLives-1)
		if fault.Field == birthDateColumn || life < len(policy.Lives) && !policy.Lives[life].Born.IsZero() {
			return l.births[life]
		}
		return cmp.Or(l.ages[life], l.births[life])
	case issueDateColumn, durationColumn:
		if !policy.Issued.IsZero() {
			return l.issued
		}
		return cmp.Or(l.months, l.duration)
	case stateMonthsColumn:
		if policy.MonthsInState == nil && !policy.StateSince.IsZero() {
			return l.stateSince
		}
		return cmp.Or(l.stateMonths, l.stateSince, l.state)
	}
	return l.column(fault.Field)
}
