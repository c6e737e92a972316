package compute

import (
	"math"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/numeric"
)

// yieldCurve is the logarithm of the discount factor as a function of time, linear
// between evenly spaced knots.
type yieldCurve struct {
	perYear float64
	logs    []float64 // at the knots, from time 0
	// opening is the force of interest before time 0, and closing that after the last knot.
	opening, closing float64
}

// newYieldCurve reads a table of interest: one rate, each year's own rate, or spot rates.
func newYieldCurve(table *Table, shift float64) *yieldCurve {
	force := func(key int) float64 { return math.Log1p(entry(table.Values, key-table.First) + shift) }
	last := table.First + len(table.Values) - 1
	c := &yieldCurve{perYear: 1, logs: []float64{0}, opening: force(table.First), closing: force(last)}
	if table.Axis == Constant {
		return c
	}
	if table.Axis == ByProjectionMonth {
		c.perYear = 12
	}
	known := 0
	for key := 1; key <= last; key++ {
		if table.Axis == ByPolicyYear {
			c.logs = append(c.logs, c.logs[key-1]-force(key))
			continue
		}
		c.logs = append(c.logs, -force(key)*float64(key)/c.perYear)
		if math.IsNaN(c.logs[key]) {
			continue
		}
		for gap := known + 1; gap < key; gap++ {
			c.logs[gap] = c.logs[known] + (c.logs[key]-c.logs[known])*float64(gap-known)/float64(key-known)
		}
		known = key
	}
	return c
}

func (c *yieldCurve) log(t float64) float64 {
	last := len(c.logs) - 1
	position := t * c.perYear
	switch {
	case t < 0:
		return -c.opening * t
	case position >= float64(last):
		return c.logs[last] - c.closing*(t-float64(last)/c.perYear)
	}
	knot := int(position)
	return c.logs[knot] + (c.logs[knot+1]-c.logs[knot])*(position-float64(knot))
}

// force returns that of interest at a time between two knots.
func (c *yieldCurve) force(t float64) float64 {
	switch knot := int(t * c.perYear); {
	case t < 0:
		return c.opening
	case knot < len(c.logs)-1:
		return (c.logs[knot] - c.logs[knot+1]) * c.perYear
	}
	return c.closing
}

// discount takes a time since issue to one fixed date. All of a model's values
// are present values at that date, so its recursion has no step for interest.
type discount struct {
	// byPolicyYear serves throughout, or up to origin if there is a spot curve.
	byPolicyYear *yieldCurve
	spot         *yieldCurve
	origin       float64
}

func (d *discount) log(t float64) float64 {
	switch {
	case d.spot == nil:
		return d.byPolicyYear.log(t)
	case t >= d.origin-calendar.SameInstant:
		return d.spot.log(t - d.origin)
	case d.byPolicyYear == nil:
		return math.NaN()
	}
	return d.byPolicyYear.log(t) - d.byPolicyYear.log(d.origin)
}

func (d *discount) force(t float64) float64 {
	switch {
	case d.spot != nil && t >= d.origin:
		return d.spot.force(t - d.origin)
	case d.byPolicyYear == nil:
		return math.NaN()
	}
	return d.byPolicyYear.force(t)
}

func (d *discount) factor(t float64) float64 { return numeric.Exp(d.log(t)) }
