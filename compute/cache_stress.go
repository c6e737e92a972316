package compute

import (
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
	own := w.roomForUnit()
	own.pinned, own.policyModel, own.columns, own.settled = true, settled.policyModel, settled.columns, settled
	own.basisModel, own.origin, own.key.alone = assumed, c.tables, settled.key.alone
	return own
}

// backFromEnd takes the pass of pinned values to their point: from the settled values if it has any, or else from the horizon.
func (w *worker) backFromEnd(c *unitValues, at calendar.Point) {
	last := calendar.Floor(c.horizon)
	if first := max(calendar.Ceil(c.origin+c.stressLasts), calendar.Floor(at.T)+1); c.settled != nil && first <= last {
		values := w.valuesAt(c.settled, origin{}, calendar.Anniversary(first))
		c.begin(&w.pass, origin{})
		copy(w.pass.losses[0].Values, values)
		last = first - 1
	}
	w.backYears(c, last, at, nil)
}
