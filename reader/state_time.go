package reader

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/reader/internal/hints"
	"xlval/reader/internal/phrase"
)

// The columns that say how long a policy has been in its State. For a product that
// does not count that time they may be the user's own, and are not read.
const (
	stateMonthsColumn = "Months in state"
	stateSinceColumn  = "State since"
)

// settleTimeInState needs the products' outlines.
func (l *list) settleTimeInState(m *model) {
	find := l.column
	if slices.ContainsFunc(m.products, (*productForm).mayCountTime) {
		find = l.use
	}
	l.stateMonths, l.stateSince = find(stateMonthsColumn), find(stateSinceColumn)
}

// mayCountTime reports whether the product has what it takes to count the time in a state, for some policy.
func (p *productForm) mayCountTime() bool {
	return slices.ContainsFunc(p.variants, func(v *productForm) bool {
		for i, d := range v.outline.Decrements {
			if row := v.decrements[i]; (d.From != "" || row.isUnsure("From")) && (d.Timing.Spread == compute.MonthEnd || row.isUnsure("Timing")) {
				return true
			}
		}
		return false
	})
}

func (p *boundProduct) countsTimeUnder(bases *boundBases) bool {
	return p.hasStates && (p.countsTime || bases.countsTime)
}

var errStateMonths = errors.New("is not a whole number of months, from 0; give the months completed since the policy entered its State, or give State since")

// timeInState reads both columns. Whether they fit the policy, and each other, is for the engine to say.
func (l *line) timeInState(policy *compute.Policy, s *store) {
	policy.StateSince, _ = l.date(l.list.stateSince)
	number, given := l.number(l.list.stateMonths)
	if !given || math.IsNaN(number) {
		return
	}
	months, err := phrase.Whole(number, 0, math.MaxInt32)
	if err != nil {
		l.refuse(l.list.stateMonths, errStateMonths)
		return
	}
	policy.MonthsInState = &s.months.take(1)[0]
	*policy.MonthsInState = months
}

// seeFirstClaim notes, in a list that gives no time in a state, the unused columns in which its first claim has a date that may be its entry.
func (r *listReader) seeFirstClaim(row *compute.Row) {
	l, policy := r.list, &row.Policy
	if l.hasClaim || policy.State == "" || l.stateMonths != nil || l.stateSince != nil || statesOf(policy.Product) == nil || sameState(policy, policy.State, "") {
		return
	}
	l.hasClaim = true
	for _, c := range r.unused.columns {
		date, isDate := roughDate(c.cell(r.row))
		if today := row.Bases[0].Date; isDate && c.name != "" && !hints.Birth.In(c.name) && !date.Before(policy.Issued) && (today.IsZero() || !date.After(today)) {
			l.entryColumns = append(l.entryColumns, quote(c.name))
		}
	}
}

// entryHint names those columns, for the fault of a claim that has no time in its state.
func (l *list) entryHint(fault *compute.Fault) string {
	if fault.Field != stateMonthsColumn || l.entryColumns == nil {
		return ""
	}
	return "; if the unused column " + inWords(l.entryColumns, "or") + " has the date of entry, head it State since, or map it in a Columns sheet"
}

// usualDeferred are the deferred periods, in months or weeks, that would be long as years. The review of a product finds the shorter ones.
var usualDeferred = []float64{2, 3, 4, 6, 8, 9, 12, 13, 18, 24, 26, 52}

// doubtBareStart warns of a payment in claim whose Start is a deferred period with no unit, and so years from issue.
// That is meant where a payment in the state at issue starts or ends then too, as in a deferred annuity.
func (b *builder) doubtBareStart(row *productRow, flow *compute.CashFlow) {
	e, p := row.entries[startColumn], b.scope.product
	if flow.On != compute.OnSurvival || flow.Start.Kind != compute.AfterYears || !slices.Contains(usualDeferred, flow.Start.Value) || e.formula != nil || len(p.outline.Decrements) == 0 {
		return
	}
	first := p.outline.Decrements[0]
	v, _ := b.resolve(e)
	if _, err := v.number(); err != nil || first.From == "" || first.Timing.Spread != compute.MonthEnd {
		return
	}
	if !parse.LeavesOut(flow.While, first.From) || slices.ContainsFunc(p.cashFlows, func(other *productRow) bool {
		at := other.entries
		return !parse.LeavesOut(at["While"].typed(), first.From) && (at[startColumn].typed() == e.typed() || at[endColumn].typed() == e.typed())
	}) {
		return
	}
	b.warn(report.TimeFromIssue, e, v.cell, fmt.Sprintf("has no unit, so it is years after issue, though the row is paid only while the policy is %s; "+
		"write %s months in state for a deferred period, or %[2]s years if that is meant", flow.While, e.typed()))
}
