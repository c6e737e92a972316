package reader

import (
	"errors"
	"math"
	"slices"

	"xlval/compute"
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
