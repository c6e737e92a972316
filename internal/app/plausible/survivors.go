package plausible

import (
	"regexp"
	"slices"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
)

// income is a benefit on survival of a product on two lives, and when it is paid.
type income struct {
	compute.CashFlow
	row int
	// alone says that it is paid while only life 1, or only life 2, is alive.
	both  bool
	alone [2]bool
}

func (in income) isSurvivors() bool { return !in.both && (in.alone[0] || in.alone[1]) }

var widows = regexp.MustCompile(`widow|witwe|hinterblieben|weduw|nabestaand|veuv|r[eé]versi(on\b|bilit)|reversionary (annuity|pension)|viud|viúv`)

// checkSurvivors finds a While that pays a survivor's pension too soon, or stops a pension at the wrong death.
func (r *Review) checkSurvivors(h *holding) bool {
	row := h.all.rows[0]
	if len(row.Policy.Lives) != 2 {
		return false
	}
	var incomes []income
	for i, flow := range row.Policy.Product.CashFlows {
		if flow.Kind == compute.Benefit && flow.On == compute.OnSurvival {
			paid := func(alive string) bool { return r.trials.holds(row, flow.While, alive) }
			incomes = append(incomes, income{flow, i, paid("1 2"), [2]bool{paid("1"), paid("2")}})
		}
	}
	hasSurvivors := slices.ContainsFunc(incomes, income.isSurvivors)
	for _, own := range incomes {
		for _, other := range incomes {
			if !own.both || other.row == own.row {
				continue
			}
			if !hasSurvivors && other.both && seemsToFollow(other, own) {
				r.warn(report.WhileDoubtful, row, inCashFlow(other.row, "While"), "'%s' of %s is paid on top of '%s' while both lives are alive; "+
					"if it is to start when life 1 dies, set While to not 1 and 2", other.Item, h.name, own.Item)
				return true
			}
			for life := range 2 {
				if other.isSurvivors() && !own.alone[1-life] && !slices.ContainsFunc(incomes, func(in income) bool { return in.alone[life] }) {
					r.warn(report.WhileDoubtful, row, inCashFlow(own.row, "While"), "'%s' of %s stops at the first death, and life %d then gets nothing, "+
						"though life %d would get '%s'; if it is paid as long as life %[3]d lives, set While to %[3]d", own.Item, h.name, life+1, 2-life, other.Item)
					return true
				}
			}
		}
	}
	return false
}

// seemsToFollow says that an income is named as a widow's, or is such a share of another as widows get.
// Shares that add up to the whole, as 60% while either lives and 40% while one does, are meant to be paid together.
func seemsToFollow(in, whole income) bool {
	const leastShare = 0.4
	part, all := in.Amount, whole.Amount
	if all.Factor != 1 || widows.MatchString(parse.Fold(whole.Item)) {
		return false
	}
	return widows.MatchString(parse.Fold(in.Item)) ||
		leastShare <= part.Factor && part.Factor < 1 && in.Start == whole.Start && in.End == whole.End && in.alone != whole.alone &&
			len(part.PolicyAmounts) > 0 && slices.Equal(part.PolicyAmounts, all.PolicyAmounts) && len(part.Tables) == 0 && part.Formula == nil
}

// holds says whether a While is met when those of two lives are alive.
func (t *trials) holds(row *compute.Row, while, alive string) bool {
	never := compute.Flat(0)
	probe := &compute.Product{
		Decrements: []compute.Decrement{{Cause: "first", Table: never, Life: 1}, {Cause: "second", Table: never, Life: 2}},
		CashFlows:  []compute.CashFlow{{On: compute.OnSurvival, While: while, Amount: compute.Amount{Factor: 1}}},
	}
	policy := compute.Policy{Product: probe, Lives: make([]compute.Life, 2), Duration: 0.5, Term: 2, State: alive}
	return t.value(policy, t.gross(row.Bases[0], noInterest)).PVBenefits > 0
}
