package survival

import (
	"math"
	"slices"

	"xlval/compute/internal/numeric"
)

// These methods follow a curve through all the time that its caller has in hand, at once. They take
// the times as what is left of that, and the span in hand must have begun at its start.

// Plain says that they can: the curve is smooth with no singular end, or has only sudden exits.
func (c *Curve) Plain(rates []Rate) bool {
	odd := func(row int) bool {
		start, end := rates[row].SingularAt()
		return rates[row].Smooth < rates[row].Q || numeric.Finite(min(start, end))
	}
	return len(c.Acting) == 0 || !slices.ContainsFunc(c.Rows, odd)
}

// Acts says that a row takes lives all through the span in hand.
func (c *Curve) Acts(row int) bool { return slices.Contains(c.Acting, row) }

// before returns the place in the curve's year from which some of the caller's time is left.
func (c *Curve) before(left float64) Time {
	left = min(1, c.After+left)
	return Time{1 - left, left}
}

// line returns the pace at which survival falls, if that is constant.
func (c *Curve) line(rates []Rate) (slope float64, straight bool) {
	for _, row := range c.Acting {
		if slope += rates[row].Smooth; rates[row].Timing.Spread != Uniform {
			return 0, false
		}
	}
	return slope, !c.Forces
}

// Survive multiplies chances by that of no smooth exit up to each time.
func (c *Curve) Survive(rates []Rate, left, chances []float64) {
	start := c.before(1 - c.After - c.Before)
	switch slope, straight := c.line(rates); {
	case len(c.Acting) == 0:
	case straight:
		atEnd, slope := (c.Fixed+slope*c.After)/c.atStart, slope/c.atStart
		for i := range chances {
			chances[i] *= atEnd + slope*left[i]
		}
	case c.Forces && len(c.Acting) == 1 && rates[c.Acting[0]].Law == nil && rates[c.Acting[0]].Force <= numeric.NearZero:
		force, length := rates[c.Acting[0]].Force, 1-c.After-c.Before
		for i := range chances {
			chances[i] *= 1 + numeric.SmallExpm1(force*(left[i]-length))
		}
	case c.Forces:
		for i := range chances {
			chances[i] *= math.Exp(-c.forceOver(rates, start, c.before(left[i])))
		}
	default:
		for i := range chances {
			chances[i] *= c.Within(rates, c.before(left[i])) / c.atStart
		}
	}
}

// Hazards multiplies chances by the force of an acting row at each time.
func (c *Curve) Hazards(rates []Rate, row int, left, chances []float64) {
	r := &rates[row]
	switch slope, straight := c.line(rates); {
	case straight:
		for i := range chances {
			chances[i] *= r.Smooth / (c.Fixed + slope*(c.After+left[i]))
		}
	case c.Forces:
		for i := range chances {
			chances[i] *= r.ForceAt(c.before(left[i]).Gone)
		}
	default:
		for i := range chances {
			x := c.before(left[i])
			chances[i] *= r.Density(x) / max(c.Within(rates, x), numeric.Tiny)
		}
	}
}
