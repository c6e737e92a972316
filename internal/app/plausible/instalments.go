package plausible

import (
	"math"
	"regexp"
	"slices"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
)

// checkInstalments finds a yearly Amount that has been divided by the number of its instalments.
func (r *Review) checkInstalments(h *holding) (found bool) {
	for i := range h.all.rows[0].Policy.Product.CashFlows {
		at := slices.IndexFunc(h.all.rows, func(row *compute.Row) bool { return r.isInstalment(&row.Policy, i) })
		if at < 0 {
			continue
		}
		found = true
		flow := h.all.rows[at].Policy.Product.CashFlows[i]
		r.warn(report.InstalmentAsAmount, h.all.rows[at], inCashFlow(i, "Amount"), "'%s' of %s is divided by %d, but Amount is for a whole year, "+
			"and Paid divides it by %[3]d again; take the division out", flow.Item, h.name, flow.PerYear)
	}
	return found
}

func (r *Review) isInstalment(policy *compute.Policy, i int) bool {
	const quarterly = 4
	flows := policy.Product.CashFlows
	flow, perYear := flows[i], float64(flows[i].PerYear)
	// A half is too common a share to doubt. A sum may be spread over as many years as a year has instalments.
	if !isIncome(flow) || perYear < quarterly || flow.End.Kind != compute.Default && flow.End.Value-flow.Start.Value == perYear {
		return false
	}
	// A quarter of what another row pays is a share too.
	if perYear == quarterly && slices.ContainsFunc(flows, func(other compute.CashFlow) bool {
		return isIncome(other) && other.Amount.Factor == 1 && other.Amount.Formula == nil && slices.Equal(other.Amount.PolicyAmounts, flow.Amount.PolicyAmounts)
	}) {
		return false
	}
	amount := flow.Amount
	if amount.Formula == nil {
		return perYear > quarterly && (amount.Premium || len(amount.PolicyAmounts) > 0) && math.Abs(amount.Factor*perYear-1) < 0.001
	}
	return !r.countsMonths(amount) && dividesBy(amount.Formula, perYear, policy.Amounts)
}

func isIncome(flow compute.CashFlow) bool {
	return flow.On == compute.OnSurvival || flow.On == compute.OnCertain
}

// dividesBy says that a number is among the divisors of a formula as a whole.
func dividesBy(f *compute.Formula, number float64, amounts []float64) bool {
	if f.Op == compute.OpMultiply {
		return dividesBy(f.Args[0], number, amounts) || dividesBy(f.Args[1], number, amounts)
	}
	if f.Op != compute.OpDivide {
		return false
	}
	by := f.Args[1]
	return by.Op == compute.OpNumber && by.Number == number || by.Op == compute.OpAmount && amounts[by.Index] == number || dividesBy(f.Args[0], number, amounts)
}

var months = regexp.MustCompile(`months|monate\b|maanden|\bmois\b|meses|\bmesi\b`)

// countsMonths says that an amount reads a number of months, which a division by 12 turns into years.
func (r *Review) countsMonths(amount compute.Amount) bool {
	names := r.book.Inputs().AmountNames
	return slices.ContainsFunc(amount.PolicyAmounts, func(i int) bool { return i < len(names) && months.MatchString(parse.Fold(names[i])) }) ||
		slices.ContainsFunc(withArguments([]*compute.Formula{amount.Formula}), func(f *compute.Formula) bool {
			return f.Op == compute.OpMonth || f.Op == compute.OpStateMonth || months.MatchString(parse.Fold(f.Name))
		})
}
