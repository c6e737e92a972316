package plausible

import (
	"regexp"
	"slices"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
)

var (
	commission = regexp.MustCompile(`commissi|comisi|comiss|provisie|provvigion|courtage|provision$`)
	// A commission from a reinsurer, or one that is taken back, is income.
	received    = regexp.MustCompile(`reins|\bri\b|ced|rück|r[eé]assur|herverz|reaseg|receiv|claw|rebate|refund|profit|income|loading`)
	acquisition = regexp.MustCompile(`acquisi|adquisi|abschluss|^initial (expense|cost)|^set.?up`)
	spread      = regexp.MustCompile(`amorti|laufend|recur|renewal|spread`)
)

// isFixedExpense says that a flow is an expense of so much money, whatever the policy.
func isFixedExpense(flow compute.CashFlow) bool {
	a := flow.Amount
	return flow.Kind == compute.Expense && len(a.PolicyAmounts)+len(a.Tables) == 0 && !a.Premium && !a.Reserve && a.Formula == nil
}

// checkExpenses finds an expense that counts as income, or that is paid every year and not once.
func (r *Review) checkExpenses(h *holding) {
	row := h.all.rows[0]
	flows := row.Policy.Product.CashFlows
	for i, flow := range flows {
		item := parse.Fold(flow.Item)
		reduces := func(other compute.CashFlow) bool {
			return isFixedExpense(other) && other.On == flow.On && other.Amount.Factor > 0
		}
		switch {
		case received.MatchString(item):
		case isFixedExpense(flow) && flow.Amount.Factor < 0 && !slices.ContainsFunc(flows, reduces):
			r.warn(report.ExpenseDoubtful, row, inCashFlow(i, "Amount"), "the expense '%s' of %s is negative, so it counts as income; "+
				"Kind gives the sign, so write a cost without one", flow.Item, h.name)
		case flow.Kind == compute.Premium && flow.Amount.Factor > 0 && flow.Amount.Factor < 1 && commission.MatchString(item):
			r.warn(report.ExpenseDoubtful, row, inCashFlow(i, "Kind"), "'%s' of %s has Kind premium, so it counts as income; if it is paid out, set Kind to expense", flow.Item, h.name)
		case isFixedExpense(flow) && flow.On == compute.OnSurvival && flow.End.Kind == compute.Default && acquisition.MatchString(item) && !spread.MatchString(item) &&
			slices.ContainsFunc(h.all.rows, func(row *compute.Row) bool { return term(row) == 0 || term(row) > 1 }):
			r.warn(report.ExpenseDoubtful, row, inCashFlow(i, "On"), "'%s' of %s is paid every year; if it is paid once, set On to issue", flow.Item, h.name)
		}
	}
}
