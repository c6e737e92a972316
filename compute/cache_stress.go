package compute

import (
	"math"

	"xlval/compute/internal/calendar"
)

// A stress by projection time makes values depend on the day of the valuation, but only
// until it stops changing. From the next anniversary on, a policy shares the values
// of the settled stress, and so has just the years before that to go through alone.

// onSettled returns a contract's values at a point by way of those, or nil if cover ends too soon for that.
func (w *worker) onSettled(assumed *basisModel, c *contract, at calendar.Point) *unitValues {
	settled, fault := w.unitValuesOn(assumed.settled, c, at)
	if fault != nil {
		return nil
	}
	for _, last := range settled.lastYear {
		if float64(last-2) < c.tables+assumed.stressLasts { // the rate of 1 may be the stress's own
			return nil
		}
	}
	own := &unitValues{pinned: true, policyModel: settled.policyModel, columns: settled.columns, settled: settled}
	own.basisModel, own.origin = assumed, c.tables
	return own
}

// backFromSettled takes a pass from the settled values to a point.
func (w *worker) backFromSettled(c *unitValues, at calendar.Point) {
	p, first := &w.pass, max(calendar.Ceil(c.origin+c.stressLasts), calendar.Floor(at.T)+1)
	if float64(first) > math.Floor(c.horizon) {
		p.backTo(at)
		return
	}
	values := w.valuesAt(c.settled, origin{}, calendar.Anniversary(first))
	c.begin(p, origin{})
	copy(p.losses[0].Values, values)
	for year := first - 1; year >= calendar.Floor(at.T); year-- {
		p.backYear(year, at)
	}
}
