package plausible

import (
	"math"
	"slices"
	"strings"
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

// needsMove says that a While plainly leaves out the state at issue.
func needsMove(while, atIssue string) bool {
	while = parse.Fold(while)
	isPlain := while != "" && !strings.ContainsAny(while, "()") && !slices.Contains(strings.Fields(while), "not")
	return while == "not "+atIssue || isPlain && !slices.Contains(strings.Split(while, " or "), atIssue)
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
		if flow.On != compute.OnSurvival || !needsMove(flow.While, atIssue) {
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

// checkRecoveries judges each table by which claimants return to the state at issue.
func (r *Review) checkRecoveries(h *holding) (found bool) {
	for _, row := range h.all.rows {
		product := row.Policy.Product
		atIssue := stateAtIssue(product)
		paysClaims := slices.ContainsFunc(product.CashFlows, func(f compute.CashFlow) bool {
			return f.Kind == compute.Benefit && f.On == compute.OnSurvival && needsMove(f.While, atIssue)
		})
		for i, d := range product.Decrements {
			if paysClaims && d.To != "" && parse.Fold(d.To) == atIssue && d.MultiplierFormula == nil && d.Table.First == 1 && !r.tablesSeen[d.Table] {
				r.tablesSeen[d.Table] = true
				found = r.checkRecoveryAxis(row, i) || r.checkRecoveryUnit(row, i) || found
			}
		}
	}
	return found
}

// checkRecoveryAxis finds rates that fall as with the length of a claim, but count from issue.
func (r *Review) checkRecoveryAxis(row *compute.Row, i int) bool {
	table := row.Policy.Product.Decrements[i].Table
	unit := map[compute.Axis]string{compute.ByPolicyYear: "year", compute.ByPolicyMonth: "month"}[table.Axis]
	if unit == "" || !(table.Values[0] > 2*table.Values[len(table.Values)-1]) {
		return false
	}
	r.warn(report.TimeFromIssue, row, inDecrement(i, "Table"), "the table '%s' falls as recoveries do with the length of a claim, but is read by policy %s, from issue; "+
		"if it counts from the start of each claim, head its rows State %[2]s", table.Name, unit)
	return true
}

// checkRecoveryUnit finds monthly rates in a table by State month. At working ages, rates of recovery
// that fall by half within a year are those of short sickness, from which most recover in that year.
func (r *Review) checkRecoveryUnit(row *compute.Row, i int) bool {
	const fewRecover, mostRecover = 0.2, 0.4
	d := row.Policy.Product.Decrements[i]
	if d.Table.Axis != compute.ByStateMonth || d.Table.Force || term(row) == 0 || ageAfter(row, term(row)) > lateRetirement {
		return false
	}
	rate := func(month int) float64 { return d.Table.Values[min(month, len(d.Table.Values))-1] }
	staying := 1.0 // if the rates are monthly
	for month := 1; month <= 12; month++ {
		staying *= 1 - rate(month)
	}
	recovering := 1 - math.Pow(staying, 1.0/12)
	isMonthly := recovering < fewRecover && 1-staying > mostRecover && rate(1) >= 2*rate(12)
	if isMonthly {
		r.warn(report.TableUnit, row, inDecrement(i, "Table"), "the table '%s' is read as yearly rates, so '%s' ends only %s%% of the claims of %s in their first year; "+
			"if each rate is for one month, which makes it %s%%, set Holds in the Tables sheet to 'monthly'",
			d.Table.Name, d.Cause, figure(100*recovering, 2), row.ProductName, figure(100*(1-staying), 2))
	}
	return isMonthly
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
