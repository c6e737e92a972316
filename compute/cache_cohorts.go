package compute

import "xlval/compute/internal/calendar"

// A product with a clock has too many cohorts to keep the values of all. Its unit
// values are kept for the policy that has never left its state at issue, just before
// each month end. Any other policy has a pass of its own, over the cohorts that it can reach.

// solveByMonths takes a pass from the horizon to issue, and keeps those values.
func (c *unitValues) solveByMonths(p *pass) {
	size := c.size()
	c.values = make([]float64, monthOf(c.horizon)*size)
	for year := range c.yearsBack(calendar.Anniversary(0)) {
		steps := p.build(year, calendar.Anniversary(0), c.end(), false)
		for i := len(steps) - 1; i >= 0; i-- {
			if p.backStep(&steps[i]); steps[i].Stage == calendar.Closing {
				month := monthOf(steps[i].T) - 1
				copy(c.values[month*size:], p.losses[0].Of(c.cohortOf(standing{}, float64(month)/12)))
			}
		}
	}
}

// cost returns what the kept values take of the cache's budget. Those by month count half:
// they are hundreds of times dearer to work out again than to keep, and leave no garbage.
func (c *unitValues) cost() int {
	if c.clocked {
		return 4 * len(c.values)
	}
	return 8 * len(c.values)
}

// cohortValues is valuesAt for a product with a clock.
func (w *worker) cohortValues(c *unitValues, from origin, at calendar.Point) []float64 {
	p, month := &w.pass, monthOf(at.T)
	cohort := c.cohortOf(from.standing, at.T)
	kept := from.month == month && month < monthOf(c.horizon) && cohort == c.cohortOf(standing{}, at.T) && !c.woolhouse
	if kept && c.solved.Load() == 0 {
		c.solve(w, at, 1)
	}
	c.begin(p, from)
	if !kept {
		p.backTo(at)
		return p.losses[0].Values
	}
	copy(p.losses[0].Of(cohort), c.values[month*c.size():])
	steps := p.build(month/12, at, calendar.Closing.At(float64(month+1)/12), false)
	for i := len(steps) - 1; i >= 0; i-- {
		p.backStep(&steps[i])
	}
	return p.losses[0].Values
}
