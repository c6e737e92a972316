package plausible

import (
	"math"
	"slices"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
)

// tablesOf lists the tables that a decrement reads, by themselves or in its formulas.
func tablesOf(product *compute.Product, d compute.Decrement) []*compute.Table {
	tables := []*compute.Table{d.Table}
	for _, part := range partsOf(product, d.Table.Formula, d.MultiplierFormula) {
		if readsTable(part) {
			tables = append(tables, part.Table)
		}
	}
	return tables
}

// claimTable is a table that the decrement at an index reads, for a row's policy.
type claimTable struct {
	*compute.Table
	row   *compute.Row
	index int
	// by is that decrement.
	by         compute.Decrement
	isRecovery bool
}

// checkClaimRates judges each table, other than by age, by which claims end.
func (r *Review) checkClaimRates(h *holding) (found bool) {
	for _, row := range h.all.rows {
		product := row.Policy.Product
		atIssue := stateAtIssue(product)
		paysClaims := slices.ContainsFunc(product.CashFlows, func(f compute.CashFlow) bool {
			return f.Kind == compute.Benefit && f.On == compute.OnSurvival && parse.LeavesOut(f.While, atIssue)
		})
		for i, d := range product.Decrements {
			endsClaim := parse.NamesDeath(d.Cause) || paysClaims && !parse.NamesLapse(d.Cause)
			if atIssue == "" || parse.Fold(d.From) == atIssue || !endsClaim {
				continue
			}
			for _, table := range tablesOf(product, d) {
				if table.Axis != compute.ByAge && table.First == 1 && !r.tablesSeen[table] {
					r.tablesSeen[table] = true
					t := claimTable{table, row, i, d, parse.Fold(d.To) == atIssue}
					found = r.checkClaimAxis(t) || r.checkClaimForces(t) || r.checkRecoveryUnit(t) || found
				}
			}
		}
	}
	return found
}

// checkClaimAxis finds rates that fall as with the length of a claim, but count from issue.
// A table that serves the state at issue too is rightly by policy year.
func (r *Review) checkClaimAxis(t claimTable) bool {
	product, fall := t.row.Policy.Product, 1.25
	if t.isRecovery {
		fall = 2
	}
	unit := map[compute.Axis]string{compute.ByPolicyYear: "year", compute.ByPolicyMonth: "month"}[t.Axis]
	if unit == "" || !(t.Values[0] > fall*t.Values[len(t.Values)-1]) || slices.ContainsFunc(product.Decrements, func(d compute.Decrement) bool {
		return sameLives(d, product.Decrements[0]) && slices.ContainsFunc(tablesOf(product, d), func(other *compute.Table) bool { return other.Name == t.Name })
	}) {
		return false
	}
	r.warn(report.TimeFromIssue, t.row, inDecrement(t.index, "Table"), "the table '%s' falls as rates of '%s' do with the length of a claim, but is read by policy %s, from issue; "+
		"if it counts from the start of each claim, head its rows State %[3]s", t.Name, t.by.Cause, unit)
	return true
}

// firstYear is the part of new claims, at the policy's present age, that the whole decrement would end in a year.
func (r *Review) firstYear(t claimTable) float64 {
	return r.trials.rateInState(t.row, t.by, int(ageAfter(t.row, max(t.row.Results[0].Duration, 0))), 0)
}

// checkClaimForces finds forces that a formula takes as rates. It may read entries above 1, but its own rate stops there.
func (r *Review) checkClaimForces(t claimTable) bool {
	at := slices.IndexFunc(t.Values, func(value float64) bool { return value > 1 })
	if t.Force || at < 0 || !(r.firstYear(t) > 1-1e-9) {
		return false
	}
	r.warn(report.TableUnit, t.row, inDecrement(t.index, "Table"), "the table '%s' has %s, which takes the rate of '%s' to 1, so that every claim of %s ends then; "+
		"if its entries are forces, set Holds in the Tables sheet to 'force', or to 'percent' if they are percentages", t.Name, figure(t.Values[at], 4), t.by.Cause, t.row.ProductName)
	return true
}

// checkRecoveryUnit finds monthly rates in a table by State month, unless a formula makes them yearly. At working ages,
// rates of recovery that fall by half within a year are those of short sickness, from which most recover in that year.
func (r *Review) checkRecoveryUnit(t claimTable) bool {
	const fewRecover, mostRecover = 0.2, 0.4
	if !t.isRecovery || t.Axis != compute.ByStateMonth || t.Force || term(t.row) == 0 || ageAfter(t.row, term(t.row)) > lateRetirement {
		return false
	}
	rate := func(month int) float64 { return t.Values[min(month, len(t.Values))-1] }
	staying := 1.0 // if the rates are monthly
	for month := 1; month <= 12; month++ {
		staying *= 1 - rate(month)
	}
	isMonthly := 1-math.Pow(staying, 1.0/12) < fewRecover && 1-staying > mostRecover && rate(1) >= 2*rate(12) && r.firstYear(t) < fewRecover
	if isMonthly {
		r.warn(report.TableUnit, t.row, inDecrement(t.index, "Table"), "the table '%s' is read as yearly rates, so '%s' ends only %s%% of the claims of %s in their first year; "+
			"if each rate is for one month, which makes it %s%% by the table, set Holds in the Tables sheet to 'monthly'",
			t.Name, t.by.Cause, figure(100*r.firstYear(t), 2), t.row.ProductName, figure(100*(1-staying), 2))
	}
	return isMonthly
}
