package plausible

import (
	"fmt"
	"math"
	"slices"

	"xlval/compute"
	"xlval/internal/base/report"
)

// The bounds on a premium, as a multiple of the solved one. Office premiums carry
// loadings, most of all where the benefit is seldom paid.
const (
	lowPremium, highSavingsPremium, highRiskPremium = 0.65, 3, 6
	// The wide bounds are for thin evidence: a few policies, premiums that have
	// stopped, or fixed contributions that need not pay for all.
	veryLowPremium, veryHighPremium = 0.15, 8
	fewPolicies, lowPremiumOfFew    = 4, 0.35
	// A premium is low only if it is also below lowAtOldInterest at oldInterest,
	// since old policies were priced at more than is earned today.
	lowAtOldInterest = 0.8
	// leastClaims is the least part of the premiums that goes to benefits. Expenses can hide cover that is far too small.
	leastClaims = 0.02
)

var oldInterest = compute.Flat(0.04)

func premiumRow(product *compute.Product) int {
	for i := range product.CashFlows {
		if flow := &product.CashFlows[i]; flow.Kind == compute.Premium && flow.Treaty == "" {
			return i
		}
	}
	return -1
}

// hasPremiumColumn says that a product takes its premium whole from a column, and not as a share of one.
func hasPremiumColumn(product *compute.Product) bool {
	return slices.ContainsFunc(product.CashFlows, func(f compute.CashFlow) bool {
		return f.Kind == compute.Premium && f.Amount.Factor == 1 && len(f.Amount.PolicyAmounts) == 1 && len(f.Amount.Tables) == 0 && f.Amount.Formula == nil
	})
}

// pricing is a policy's value at issue, with its premium and with none.
type pricing struct{ with, without compute.Result }

func (t *trials) pricing(row *compute.Row, interest *compute.Table) pricing {
	p := pricing{without: t.newBusiness(row, row.Policy.Product, 0, interest)}
	if p.with = p.without; row.Policy.Premium != nil {
		p.with = t.newBusiness(row, row.Policy.Product, *row.Policy.Premium, interest)
	}
	return p
}

// isFixed says that the premiums are amounts of the product's, and not the policy's Premium.
func (p pricing) isFixed() bool { return p.with.PVPremiums == p.without.PVPremiums }

// multiple is the premium over the one that makes the expected loss 0, or NaN.
// The loss is a straight line in the premium, so two values settle it.
func (p pricing) multiple() float64 {
	income, cost := p.without.Reserve-p.with.Reserve, p.without.Reserve
	if p.isFixed() {
		income, cost = p.with.PVPremiums, p.with.PVBenefits+p.with.PVExpenses
	}
	if !(income > 0 && cost > 0 && p.without.PVBenefits > 0) {
		return math.NaN()
	}
	return income / cost
}

// premiumCounts says that a row's figures rest on a premium that was given, and not solved.
func premiumCounts(row *compute.Row) bool {
	product, flows := row.Policy.Product, row.Policy.Product.CashFlows
	if !slices.ContainsFunc(flows, func(f compute.CashFlow) bool { return f.Kind == compute.Premium && takesPremium(product, f) }) {
		return true
	}
	return row.Policy.Premium != nil &&
		(slices.ContainsFunc(row.Bases, func(b *compute.Basis) bool { return b.Method == compute.GrossPremium && b.PremiumBasis == nil }) ||
			slices.ContainsFunc(flows, func(f compute.CashFlow) bool { return f.Kind == compute.Benefit && takesPremium(product, f) }))
}

// checkPremiums gives a product at most one warning, for the first class that draws one.
func (r *Review) checkPremiums(h *holding) {
	for _, c := range h.classes {
		rows := slices.DeleteFunc(slices.Clone(c.rows), func(row *compute.Row) bool { return !premiumCounts(row) })
		priced := slices.DeleteFunc(slices.Clone(rows), func(row *compute.Row) bool { return !r.trials.hasPrice(row) })
		if r.checkUncollected(h, rows) || r.checkCommission(h, priced) || r.checkLevel(h, priced) {
			return
		}
	}
}

// checkUncollected leaves alone a premium so large that it must be a single one, paid long ago.
func (r *Review) checkUncollected(h *holding, rows []*compute.Row) bool {
	const single = 0.5
	rows = slices.DeleteFunc(slices.Clone(rows), func(row *compute.Row) bool { return row.Policy.Premium == nil })
	rows = most(rows, func(row *compute.Row) bool {
		with := r.trials.pricing(row, nil).with
		return with.PVPremiums == 0 && *row.Policy.Premium < single*with.PVBenefits
	})
	if rows != nil {
		r.warn(report.PremiumUncollected, rows[0], inPolicy("Premium"), "the policies of %s have a Premium, but no row of %[1]s in Cash flows collects it; "+
			"add one with Kind premium and Amount premium, or clear Premium if they are paid up", h.name)
	}
	return rows != nil
}

// checkCommission finds payments in proportion to the premium that come to more than all premiums.
func (r *Review) checkCommission(h *holding, rows []*compute.Row) bool {
	const mostRefund = 5
	rows = most(rows, func(row *compute.Row) bool {
		p := r.trials.pricing(row, nil)
		income := p.with.PVPremiums - p.without.PVPremiums
		return income > 0 && (p.with.PVExpenses-p.without.PVExpenses > income ||
			p.without.PVBenefits > 0 && p.with.PVBenefits-p.without.PVBenefits > mostRefund*income)
	})
	if rows == nil {
		return false
	}
	row, dearest, highest := rows[0], 0, 0.0
	flows := row.Policy.Product.CashFlows
	for i, flow := range flows {
		alone := changed(row.Policy.Product)
		alone.CashFlows = []compute.CashFlow{flow}
		cost := r.trials.newBusiness(row, alone, *row.Policy.Premium, nil).Reserve - r.trials.newBusiness(row, alone, 0, nil).Reserve
		if cost > highest {
			dearest, highest = i, cost
		}
	}
	r.warn(report.PercentAsNumber, row, inCashFlow(dearest, "Amount"), "'%s' of %s comes to %s times the premiums; if a percentage is meant, write it with %%, "+
		"or set Holds of its table to 'percent'", flows[dearest].Item, h.name, figure(highest/r.trials.pricing(row, nil).with.PVPremiums, 2))
	return true
}

func (r *Review) checkLevel(h *holding, rows []*compute.Row) bool {
	few := len(rows) < fewPolicies
	isThin := func(row *compute.Row, p pricing) bool {
		return p.isFixed() && !hasPremiumColumn(row.Policy.Product) || row.Results[0].PVPremiums == 0
	}
	odd := most(rows, func(row *compute.Row) bool {
		p, least := r.trials.pricing(row, nil), lowPremium
		if isThin(row, p) {
			least = veryLowPremium
		} else if few || p.isFixed() {
			least = lowPremiumOfFew
		}
		return p.multiple() < least && !(r.trials.pricing(row, oldInterest).multiple() >= lowAtOldInterest)
	})
	if odd == nil {
		odd = most(rows, func(row *compute.Row) bool {
			p, greatest := r.trials.pricing(row, nil), float64(highRiskPremium)
			if isThin(row, p) || few || p.isFixed() {
				greatest = veryHighPremium
			} else if p.without.StdDev < p.without.PVBenefits {
				greatest = highSavingsPremium
			}
			return p.multiple() > greatest || p.multiple() > 0 && p.with.PVBenefits < leastClaims*p.with.PVPremiums
		})
	}
	if odd == nil {
		return false
	}
	row, whose := odd[0], h.name
	if len(h.classes) > 1 {
		whose += ", in this list and at this policy's frequency,"
	}
	at := inPolicy("Premium")
	if r.trials.pricing(row, nil).isFixed() {
		at = inCashFlow(premiumRow(row.Policy.Product), "Amount")
	}
	multiple := median(odd, func(row *compute.Row) float64 { return r.trials.pricing(row, nil).multiple() })
	claims := median(odd, func(row *compute.Row) float64 {
		with := r.trials.pricing(row, nil).with
		return with.PVBenefits / with.PVPremiums
	})
	r.warn(report.PremiumOutOfLine, row, at, "the premiums of %s are far out of line with the cover: %s; "+
		"else look in Cash flows for a benefit that is missing, or has the wrong Kind, On or While", whose, diagnosis(multiple, claims))
	return true
}

// diagnosis says what premiums at a multiple of the solved ones look like.
func diagnosis(multiple, claims float64) string {
	const yearly = "; Premium is yearly, however often it is paid"
	share := fmt.Sprintf("about %s%% of the solved ones", figure(100*multiple, 2))
	switch {
	case multiple < 0.04:
		return share + yearly + ", and in the same unit as the amounts; check for cents or thousands"
	case multiple < 0.17:
		return share + yearly + ", so if these are a month's, multiply them by 12"
	case multiple < 0.4:
		return share + yearly + ", so if these are a quarter's, multiply them by 4"
	case multiple < 1:
		return share + yearly + ", so if these are a half-year's, multiply them by 2"
	}
	return fmt.Sprintf("about %s times the solved ones, and benefits take %s%% of them%s, and in the same unit as the amounts; "+
		"check for a second multiplication by 12, cents, thousands, or a single premium whose row is not On issue", figure(multiple, 2), figure(100*claims, 2), yearly)
}

// checkPricing warns of a Scale that seems meant to enter the premium that its basis solves.
func (r *Review) checkPricing(h *holding) {
	for i := range h.all.rows[0].Bases {
		at := slices.IndexFunc(h.all.rows, func(row *compute.Row) bool {
			return row.Bases[i].Method != compute.GrossPremium || row.Policy.Premium == nil
		})
		if at < 0 {
			continue
		}
		row := h.all.rows[at]
		basis := row.Bases[i]
		for _, d := range row.Policy.Product.On(basis).Decrements {
			scale, scaled := basis.Scale[d.Cause]
			if !scaled || scale == 1 || basis.PremiumBasis != nil {
				continue
			}
			// A stress of the main basis, or of another of its method, is meant not to reprice.
			isStress := i == 0 || slices.ContainsFunc(row.Bases, func(other *compute.Basis) bool {
				own, given := other.Scale[d.Cause]
				return other.Method == basis.Method && (!given || own != scale) || other == row.Bases[0] && own == scale
			})
			if (scale == 0 || !isStress) && r.trials.value(row.Policy, basis).Premium > 0 {
				r.warn(report.ScaleNotPriced, row, inBasis(i, "Scale "+d.Cause), "the basis '%s' solves its own premium, which Scale does not enter: it is solved "+
					"with all of '%s', and valued with %v times that; to change both, give the cause a row for this Basis in Decrements, with a Multiplier",
					basis.Name, d.Cause, scale)
			}
		}
	}
}
