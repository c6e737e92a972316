package plausible

import (
	"slices"

	"xlval/compute"
	"xlval/internal/base/report"
)

// checkBenefits warns of a product that has no benefits, or none that is worth anything even at issue.
func (r *Review) checkBenefits(h *holding) bool {
	row := h.all.rows[0]
	i := slices.IndexFunc(row.Policy.Product.CashFlows, func(flow compute.CashFlow) bool { return flow.Kind == compute.Benefit })
	if premium := premiumRow(row.Policy.Product); i < 0 && premium >= 0 {
		r.warn(report.PaysNothing, row, inCashFlow(premium, "Kind"), "%s takes premiums, but has no benefit; add its row, or correct a Kind", h.name)
		return true
	}
	if i < 0 || slices.ContainsFunc(h.all.rows, func(row *compute.Row) bool {
		return row.Results[0].PVBenefits != 0 || r.trials.newBusiness(row, row.Policy.Product, 1, nil).PVBenefits != 0
	}) {
		return false
	}
	r.warn(report.PaysNothing, row, inCashFlow(i, "Amount"), "no benefit of %s is worth anything, even at issue; "+
		"check the amounts, the rates, and Start and End against the policies' Term", h.name)
	return true
}

// checkShares finds a share of the reserve, or of a benefit, that was typed without its % sign.
func (r *Review) checkShares(h *holding) (found bool) {
	row := h.all.rows[0]
	flows := row.Policy.Product.CashFlows
	warn := func(at cell, item string, amount compute.Amount, of string) {
		found = true
		r.warn(report.PercentAsNumber, row, at, "%s is %v times %s; if a percentage is meant, write it with %%", item, amount.Factor, of)
	}
	// whole returns the benefit that pays in full the policy's amounts that another amount is a multiple of.
	whole := func(amount compute.Amount) *compute.CashFlow {
		i := slices.IndexFunc(flows, func(flow compute.CashFlow) bool {
			return flow.Kind == compute.Benefit && flow.Amount.Factor == 1 && flow.Amount.TimePower+flow.Amount.YearPower == 0 && flow.Amount.Formula == nil &&
				slices.Equal(flow.Amount.PolicyAmounts, amount.PolicyAmounts)
		})
		if i < 0 || len(amount.PolicyAmounts) == 0 || len(amount.Tables) > 0 || amount.Formula != nil {
			return nil
		}
		return &flows[i]
	}
	// A benefit may be twice another, or a year's worth of a monthly one. A lump sum may be many years' income.
	const leastPercent = 13
	for i, flow := range flows {
		amount, item := flow.Amount, "'"+flow.Item+"' of "+h.name
		switch of := whole(amount); {
		case amount.Reserve && amount.Factor >= 2 && len(amount.Tables)+len(amount.PolicyAmounts) == 0 && amount.Formula == nil:
			warn(inCashFlow(i, "Amount"), item, amount, "the reserve")
		case of == nil:
		case flow.Kind == compute.Expense && amount.Factor > 1, amount.Factor >= leastPercent && (of.On != compute.OnSurvival || flow.On == of.On):
			warn(inCashFlow(i, "Amount"), item, amount, "'"+of.Item+"'")
		}
	}
	for i, basis := range row.Bases {
		if allowance := basis.ZillmerAllowance; allowance.Factor >= 1 && whole(allowance) != nil && whole(allowance).On != compute.OnSurvival {
			warn(inBasis(i, "Zillmer allowance"), "Zillmer allowance", allowance, "the sum that is insured")
		}
	}
	return found
}
