package desk

import (
	"math"
	"slices"
	"strconv"

	"xlval/cmd/page/internal/view"
	"xlval/compute"
	"xlval/internal/base/each"
)

// period is a line of the projection. The first is the valuation date.
type period struct {
	years, inForce, reserve, retained float64
	// paid sums the items of each [compute.Kind].
	paid [3]float64
}

// periodsOf runs until both the gross and the ceded payments have ended.
func periodsOf(p *compute.Projection) []period {
	ceded := p.Ceded
	if ceded == nil {
		ceded = &compute.Projection{}
	}
	periods := []period{{inForce: p.InForce, reserve: p.Reserve, retained: p.Reserve - ceded.Reserve}}
	for i := range max(len(p.Periods), len(ceded.Periods)) {
		at := period{years: float64(i+1) / float64(p.PerYear)}
		if i < len(p.Periods) {
			at.inForce, at.reserve = p.Periods[i].InForce, p.Periods[i].Reserve
			for item, amount := range p.Periods[i].Amounts {
				at.paid[p.Items[item].Kind] += amount
			}
		}
		if at.retained = at.reserve; i < len(ceded.Periods) {
			at.retained -= ceded.Periods[i].Reserve
		}
		periods = append(periods, at)
	}
	return periods
}

// withoutTail drops the last periods, in which nothing is large enough to be seen in a chart.
func withoutTail(periods []period) []period {
	stock := func(at period) float64 { return max(math.Abs(at.reserve), math.Abs(at.retained)) }
	flow := func(at period) float64 { return each.Largest(at.paid[:], math.Abs) }
	const unseen = 1e-3
	leastStock, leastFlow := unseen*each.Largest(periods, stock), unseen*each.Largest(periods, flow)
	end := len(periods)
	for end > 2 && stock(periods[end-2]) < leastStock && stock(periods[end-1]) < leastStock && flow(periods[end-1]) < leastFlow {
		end--
	}
	return periods[:end]
}

func (v valuation) projection() []view.Node {
	p := v.Totals.Projection
	if p == nil {
		return []view.Node{view.Note("None was asked for. Set Projection to yearly or monthly on the Basis sheet.")}
	}
	periods := periodsOf(p)
	if len(periods) == 1 {
		return []view.Node{view.Note("No policy is in force, so there is nothing to project.")}
	}
	unit := "Year"
	if p.PerYear == 12 {
		unit = "Month"
	}
	drawn := withoutTail(periods)
	years := each.Map(drawn, func(at period) float64 { return at.years })
	reserves := []view.Series{{Name: "Reserve", Values: each.Map(drawn, func(at period) float64 { return at.reserve })}}
	if p.Ceded != nil {
		reserves = append(reserves, view.Series{Name: "Retained reserve", Values: each.Map(drawn, func(at period) float64 { return at.retained })})
	}
	flow := func(name string, kind compute.Kind) view.Series {
		return view.Series{Name: name, Values: each.Map(drawn[1:], func(at period) float64 { return at.paid[kind] })}
	}
	flows := []view.Series{flow("Benefits", compute.Benefit), flow("Premiums", compute.Premium), flow("Expenses", compute.Expense)}

	names := each.Map(slices.Concat(flows, reserves), func(s view.Series) string { return s.Name })
	table := view.NewTable("Projection", unit, view.Figures(append([]string{"In force"}, names...)...)...)
	for i, at := range periods {
		cells := moneys(at.inForce, at.paid[compute.Benefit], at.paid[compute.Premium], at.paid[compute.Expense], at.reserve, at.retained)
		if i == 0 {
			clear(cells[1 : 1+len(flows)])
		}
		table.Row(strconv.Itoa(i), cells...)
	}
	return []view.Node{
		view.El("div.charts", view.Lines("Run-off of the reserve"+v.ifBooked(", before booking"), years, reserves...), view.Lines(unit+"ly cash flows", years[1:], flows...)),
		view.Folded("The figures", table.Node(), view.Note("Expected figures on the main basis. In force and the reserve are those at the end of each period, and the cash flows are gross of any treaty.")),
	}
}
