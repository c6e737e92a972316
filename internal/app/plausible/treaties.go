package plausible

import (
	"cmp"
	"math"
	"slices"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
)

// The bounds on a treaty's present values, as multiples of the policy's own.
const (
	// mostRecovered leaves room for a recovery that falls due a little before its claim.
	mostRecovered = 1.1
	// mostCeded is for premiums and commission, which a small cover may make large.
	mostCeded = 3
	// A multiple of looksPercent or more is taken for a percentage without its sign.
	looksPercent = 8
)

func isCeded(flow compute.CashFlow) bool { return flow.Treaty != "" }

// withoutTreaties returns a product with the office's own rows. They keep their places, as the reader puts them first.
func withoutTreaties(product *compute.Product) *compute.Product {
	if !slices.ContainsFunc(product.CashFlows, isCeded) {
		return product
	}
	own := changed(product)
	own.CashFlows = slices.DeleteFunc(own.CashFlows, isCeded)
	return own
}

// excess counts the rows whose treaties' payments of one kind are out of all proportion, and describes the first.
type excess struct {
	rows  int
	first *compute.Row
	// flow is the row of Cash flows most likely to blame.
	flow       compute.CashFlow
	ceded, own float64
}

// observeTreaties judges every policy, since its share may be its own, on the first basis that shows an excess.
func (h *holding) observeTreaties(row *compute.Row) {
	for basis := range row.Results {
		result := &row.Results[basis]
		if result.Reinsured == nil {
			continue
		}
		h.observeSigns(row, basis)
		var ceded [3]float64
		for _, c := range result.Reinsured.Treaties {
			for kind, pv := range byKind(c) {
				ceded[kind] += pv
			}
		}
		claims := math.Abs(result.PVBenefits)
		size := max(claims, math.Abs(result.PVPremiums), math.Abs(result.PVExpenses))
		switch {
		case ceded[compute.Benefit] > mostRecovered*claims:
			h.overceded[compute.Benefit].add(row, basis, compute.Benefit, ceded[compute.Benefit], claims)
		case size > 0 && ceded[compute.Premium] > mostCeded*size:
			h.overceded[compute.Premium].add(row, basis, compute.Premium, ceded[compute.Premium], size)
		case size > 0 && ceded[compute.Expense] > mostCeded*size:
			h.overceded[compute.Expense].add(row, basis, compute.Expense, ceded[compute.Expense], size)
		default:
			continue
		}
		return
	}
}

// reversal is the first row whose recoveries or commission under one treaty are worth less than nothing.
type reversal struct {
	row   *compute.Row
	flow  compute.CashFlow
	value float64
}

func (h *holding) observeSigns(row *compute.Row, basis int) {
	const halfCent = 0.005
	result := &row.Results[basis]
	for _, c := range result.Reinsured.Treaties {
		for _, kind := range [...]compute.Kind{compute.Benefit, compute.Expense} {
			value := byKind(c)[kind]
			if value > -halfCent || h.reversed[kind].row != nil || kind == compute.Benefit && result.PVBenefits < 0 {
				continue
			}
			flows := slices.DeleteFunc(slices.Clone(row.Policy.Product.On(row.Bases[basis]).CashFlows), func(flow compute.CashFlow) bool {
				return flow.Kind != kind || parse.Fold(flow.Treaty) != parse.Fold(c.Treaty)
			})
			// Commission that is paid back on an exit may be all that is left of it.
			isClawback := func(flow compute.CashFlow) bool { return kind == compute.Expense && len(flow.Causes) > 0 }
			if len(flows) > 0 && !slices.ContainsFunc(flows, isClawback) {
				least := slices.MinFunc(flows, func(a, b compute.CashFlow) int { return cmp.Compare(a.Amount.Factor, b.Amount.Factor) })
				h.reversed[kind] = reversal{keep(row), least, value}
			}
		}
	}
}

// checkSigns warns of money that the office pays where it seems meant to receive it.
func (r *Review) checkSigns(h *holding) {
	for _, e := range h.reversed {
		if e.row == nil {
			continue
		}
		what := "recoveries"
		if e.flow.Kind == compute.Expense {
			what = "commission and expenses"
		}
		r.book.Doubt(e.row, 0, &compute.Fault{In: compute.InCashFlow, Ref: e.flow.Ref, Field: "Amount", Code: string(report.TreatyDoubtful), Message: report.Sprintf(
			"the %s under the treaty '%s' are worth %.2f for the policy '%s', so the office pays them; write what it receives as a positive amount, "+
				"and a sum above a retention as MAX(0, ...)", what, e.flow.Treaty, e.value, e.row.Policy.ID)})
	}
}

func byKind(c compute.Cession) [3]float64 {
	return [...]float64{compute.Benefit: c.Benefits, compute.Expense: c.Expenses, compute.Premium: c.Premiums}
}

func (e *excess) add(row *compute.Row, basis int, kind compute.Kind, ceded, own float64) {
	if e.rows++; e.first != nil {
		return
	}
	e.first, e.ceded, e.own = keep(row), ceded, own
	largest := slices.MaxFunc(row.Results[basis].Reinsured.Treaties, func(a, b compute.Cession) int { return cmp.Compare(byKind(a)[kind], byKind(b)[kind]) })
	for _, flow := range row.Policy.Product.On(row.Bases[basis]).CashFlows {
		if flow.Kind == kind && parse.Fold(flow.Treaty) == parse.Fold(largest.Treaty) && (e.flow.Ref == 0 || flow.Amount.Factor > e.flow.Amount.Factor) {
			e.flow = flow
		}
	}
}

// checkTreaties warns of recoveries above the claims, and of a share or a rate that was typed without its % sign.
func (r *Review) checkTreaties(h *holding) {
	for kind, e := range h.overceded {
		if e.first == nil {
			continue
		}
		code, what, than := report.PercentAsNumber, "premiums paid", "benefits or premiums"
		remedy := "if a share or a rate is meant as a percentage, write it with %, and divide a rate per thousand by 1000"
		switch compute.Kind(kind) {
		case compute.Benefit:
			what, than = "recoveries", "benefits"
			if e.own == 0 || e.ceded < looksPercent*e.own {
				code, remedy = report.CededAboveClaims, "check that the shares of all treaties come to 100% at most, that each is written with %, and that On and End are those of the claim"
			}
		case compute.Expense:
			what = "commission and expenses received"
		case compute.Premium:
		}
		r.book.Doubt(e.first, 0, &compute.Fault{In: compute.InCashFlow, Ref: e.flow.Ref, Field: "Amount", Code: string(code), Message: report.Sprintf(
			"for %s of %s, the %s under treaties such as '%s' are worth more than the policy's own %s: here %.2f against %.2f; %s",
			report.Counted(e.rows, "row"), h.name, what, e.flow.Treaty, than, e.ceded, e.own, remedy)})
	}
}
