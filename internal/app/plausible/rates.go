package plausible

import (
	"xlval/compute"
	"xlval/internal/base/report"
)

// checkRates finds a mistyped rate in the life tables that a product's policies use.
func (r *Review) checkRates(h *holding) {
	for _, row := range h.all.rows {
		for _, i := range r.trials.deaths(row) {
			table := row.Policy.Product.Decrements[i].Table
			if table.Axis != compute.ByAge || r.tablesSeen[table] {
				continue
			}
			r.tablesSeen[table] = true
			for _, at := range spikes(table.Values, max(adult-table.First, 0)) {
				age := table.First + at
				r.warn(report.RateOutOfLine, row, inDecrement(i, "Table"), "the table '%s' has %s at age %d, between %s and %s; check that rate (see %s)", table.Name,
					figure(table.Values[at], 4), age, figure(table.Values[at-1], 4), figure(table.Values[at+1], 4), r.book.Tables().Origin(table.Name, age, 0))
			}
		}
	}
}

// spikes returns the places, from one on, of rates that are far from four smooth neighbours.
// More than a few make a table of crude rates, in which none stands out.
func spikes(rates []float64, from int) (found []int) {
	const far, smooth, few = 4, 1.5, 3
	isNear := func(a, b float64) bool { return a < smooth*b && b < smooth*a }
	rough := 0
	for i := from + 2; i+2 < len(rates); i++ {
		before, after := rates[i-1], rates[i+1]
		if isNear(rates[i-2], before) && isNear(before, after) && isNear(after, rates[i+2]) && (rates[i] > far*max(before, after) || far*rates[i] < min(before, after)) {
			found = append(found, i)
		}
		if rates[i] > smooth*before || before > smooth*rates[i] {
			rough++
		}
	}
	if rough > 2*few+1 { // each spike has two sides, and a table may close with a jump
		return nil
	}
	return found
}
