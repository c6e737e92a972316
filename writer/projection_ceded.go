package writer

import (
	"math"

	"xlval/compute"
)

// reconcileCeded does for the treaties' items what reconcile does for the office's.
func (p projection) reconcileCeded() {
	p.row()
	p.row(headers(1, "Ceded, premiums paid negative", "")...)
	total, size := p.listItems(p.Ceded.Items)
	p.row(asTotal(labelled("Present value of the treaties", &money, total))...)
	p.row(labelled(cededInResults, &money, p.cededReserve)...)
	p.row(append(asTotal(labelled("Difference", &money, total-p.cededReserve)), verdict(negligible(total-p.cededReserve, max(size, math.Abs(p.cededReserve))), "DIFFERS"))...)
	p.row(labelled("Retained reserve", &money, unbooked(&p.results)-p.cededReserve)...)
}

// cededFigures follow the gross ones.
func (p projection) cededFigures() (figures []projected) {
	items := p.Ceded.Items
	for i := range items {
		figures = append(figures, flow(itemName(items, i), func(at *period) float64 { return entry(at.ceded.Amounts, i) }))
	}
	return append(figures,
		flow("Net received", func(at *period) float64 { return netOutgo(items, &at.ceded) }),
		flow("PV net received", func(at *period) float64 { return at.ceded.PV }),
		stock("Ceded reserve", func(at *period) float64 { return at.ceded.Reserve }),
		flow("Retained net outgo", func(at *period) float64 { return netOutgo(p.Items, &at.Period) - netOutgo(items, &at.ceded) }),
		stock("Retained reserve", func(at *period) float64 { return at.Reserve - at.ceded.Reserve }))
}

// period is a row of the table, with what is ceded in it.
type period struct {
	compute.Period
	ceded compute.Period
}

// periodsOf starts with the valuation date, and runs until both the gross and the ceded payments have ended.
func periodsOf(p *compute.Projection) []period {
	ceded := p.Ceded
	if ceded == nil {
		ceded = &compute.Projection{}
	}
	periods := make([]period, 1+max(len(p.Periods), len(ceded.Periods)))
	periods[0] = period{compute.Period{InForce: p.InForce, Reserve: p.Reserve}, compute.Period{Reserve: ceded.Reserve}}
	for i, at := range p.Periods {
		periods[i+1].Period = at
	}
	for i, at := range ceded.Periods {
		periods[i+1].ceded = at
	}
	return periods
}
