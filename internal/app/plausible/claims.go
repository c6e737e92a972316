package plausible

import (
	"fmt"
	"math"
	"slices"
	"time"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
)

// stateAtIssue is the folded name of the first state of a product that can count the time in a state, and blank for any other.
func stateAtIssue(product *compute.Product) string {
	if moves := product.Decrements; len(moves) > 0 && moves[0].Timing.Spread == compute.MonthEnd {
		return parse.Fold(moves[0].From)
	}
	return ""
}

// checkClaimTimes finds a deferred period or a benefit period that counts from issue.
func (r *Review) checkClaimTimes(h *holding) (found bool) {
	const longestDeferred, longestBenefit = 1, 5
	product := h.all.rows[0].Policy.Product
	atIssue := stateAtIssue(product)
	for _, m := range moments(product) {
		if m.in != compute.InCashFlow || atIssue == "" {
			continue
		}
		flow := product.CashFlows[m.index]
		if flow.On != compute.OnSurvival || !parse.LeavesOut(flow.While, atIssue) {
			continue
		}
		longest := map[string]float64{"Start": longestDeferred, "End": longestBenefit}[m.field]
		if odd := most(h.all.rows, func(row *compute.Row) bool {
			return m.years(row) > 0 && m.years(row) <= longest && (term(row) == 0 || term(row) > 2*m.years(row))
		}); odd != nil {
			found = true
			r.warn(report.TimeFromIssue, odd[0], m.cell, "%s of '%s' in %s is %s months after issue, though it is paid only while the policy is %s; "+
				"if it counts from the start of each claim, write it as in %[4]s months in state", m.field, flow.Item, h.name, figure(12*m.years(odd[0]), 3), flow.While)
		}
	}
	return found
}

// hasMoved says that a policy entered its state well after issue. An extract may well give 0 months for none.
func hasMoved(row *compute.Row) bool {
	policy := &row.Policy
	if months := policy.MonthsInState; months != nil {
		return *months > 0 && float64(*months) < 12*row.Results[0].Duration-1
	}
	return !policy.StateSince.IsZero() && policy.StateSince.After(policy.Issued.AddDate(0, 1, 0))
}

// checkEntrants finds a claim that has lost its State: it has a time in a state that does nothing, unlike
// most of the policies with no State. Where most have one, and others have a State, it is the time since a recovery.
func (r *Review) checkEntrants(h *holding) {
	if h.entrants.seen == 0 || len(h.states) > 0 && 2*h.entrants.seen > h.stateless {
		return
	}
	row := h.entrants.rows[0]
	sinceIssue := row.Policy
	sinceIssue.MonthsInState, sinceIssue.StateSince = nil, time.Time{}
	if got := row.Results[0]; !(math.Abs(r.trials.value(sinceIssue, row.Bases[0]).Reserve-got.Reserve) <= 1e-9*got.PVBenefits) {
		return
	}
	given, others := "Months in state", ""
	if row.Policy.MonthsInState == nil {
		given = "State since"
	}
	if h.entrants.seen > 1 {
		others = ", as are " + figure(float64(h.entrants.seen-1), 9) + " more like it"
	}
	state := row.Policy.Product.Decrements[0].From
	r.warn(report.StateBlank, row, inPolicy("State"), "the policy has a %s, as a claim would, but no State, so it is valued as %s%s; "+
		"give its State, which may be %[2]s", given, state, others)
}

// isSinceIssue says that a policy that has a time in its state entered it within a month of issue.
func isSinceIssue(row *compute.Row) bool {
	policy := &row.Policy
	return !hasMoved(row) && (policy.MonthsInState == nil || *policy.MonthsInState > 0)
}

// checkClaimDates finds a list that gives the policy's own age as that of every claim.
func (r *Review) checkClaimDates(h *holding) {
	if h.sinceIssue.seen < max(2, h.claims) {
		return
	}
	row := h.sinceIssue.rows[0]
	r.warn(report.StateTimeDoubtful, row, inPolicy("Months in state"), "all %d policies of %s that have moved to a state such as %s have been in it since issue; "+
		"in State since or Months in state, give the start of each claim, and not that of the policy", h.claims, h.name, row.Policy.State)
}

// checkClaimRows finds the payments, those of treaties too, whose time in a state can hardly be meant.
func (r *Review) checkClaimRows(h *holding) (found bool) {
	row, product := h.all.rows[0], h.product
	move := slices.IndexFunc(product.Decrements, func(d compute.Decrement) bool { return d.To != "" })
	if stateAtIssue(product) == "" || move < 0 {
		return false
	}
	for i, f := range product.CashFlows {
		warn := func(code report.Code, field, format string, args ...any) {
			found = true
			r.book.Doubt(row, 0, &compute.Fault{In: compute.InCashFlow, Index: i, Ref: f.Ref, Field: field, Code: string(code),
				Message: fmt.Sprintf("'%s' of %s ", f.Item, h.name) + fmt.Sprintf(format, args...)})
		}
		switch starts := f.Start.Kind == compute.InState; {
		case f.While == "" && (f.On == compute.OnSurvival || f.On == compute.OnMaturity) && countsTime(product, &f):
			warn(report.WhileDoubtful, "While", "counts the time in a state, but While is blank, so it is paid in the state at issue, %s; "+
				"name its state there, such as %s, or write %[1]s if that is meant", product.Decrements[0].From, product.Decrements[move].To)
		case starts && f.On != compute.OnMaturity && f.Start == f.End && !h.everLasts(f.Ref):
			warn(report.PaysNothing, "End", "ends when it starts, so it is never paid; for a lump sum on reaching that time in a state, "+
				"set On to maturity and While to the state, and otherwise give a later End")
		case starts && f.On == compute.OnMaturity && f.End.Kind == compute.Default:
			warn(report.StateTimeDoubtful, "End", "has a Start in a state and no End, so it is paid only at the term; "+
				"to pay on reaching that time, repeat Start under End, and write {Term} there if the term is meant")
		}
	}
	return found
}

// everLasts says that a payment ends after it starts for some policy of the sample.
func (h *holding) everLasts(ref int) bool {
	return slices.ContainsFunc(h.all.rows, func(row *compute.Row) bool {
		return slices.ContainsFunc(row.Policy.Product.CashFlows, func(f compute.CashFlow) bool { return f.Ref == ref && f.Start != f.End })
	})
}

func byState(table *compute.Table) bool {
	return table.Axis == compute.ByStateMonth || table.Axis == compute.ByStateYear
}

// countsTime says that a payment depends on the time in a state.
func countsTime(product *compute.Product, f *compute.CashFlow) bool {
	return f.Start.Kind == compute.InState || f.End.Kind == compute.InState || slices.ContainsFunc(f.Amount.Tables, byState) ||
		slices.ContainsFunc(partsOf(product, f.Amount.Formula), func(part *compute.Formula) bool {
			return part.Op == compute.OpStateMonth || part.Op == compute.OpStateYear || part.Op == compute.OpEntered || readsTable(part) && byState(part.Table)
		})
}
