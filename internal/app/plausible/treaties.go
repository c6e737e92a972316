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
