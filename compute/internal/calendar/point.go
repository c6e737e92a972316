package calendar

import "math"

// Stage is a place in the order of things at one instant.
type Stage uint8

// The stages, in their order.
const (
	Closing Stage = iota // exits that close a period
	Arrears              // payments in arrears
	Advance              // payments in advance, and maturity; the valuation comes just before
	Opening              // exits that open a period
	Running              // the time up to the next instant
	Merged               // all of these, for a stretch of time taken as one step
)

// Point is the moment just before a stage of an instant.
type Point struct {
	T     float64
	Stage Stage
}

// Anniversary is the point at which a policy of that duration is valued.
func Anniversary(year int) Point { return Point{float64(year), Advance} }

// Before says that p comes strictly before q.
func (p Point) Before(q Point) bool {
	return p.T < q.T-SameInstant || p.T <= q.T+SameInstant && p.Stage < q.Stage
}

// Endless lies after every payment.
var Endless = Point{T: math.Inf(1)}

// Clip moves two points into a policy year, and returns them as parts of it.
func Clip(year int, from, to *Point) (first, last float64) {
	if from.Before(Anniversary(year)) {
		*from = Anniversary(year)
	}
	if Anniversary(year + 1).Before(*to) {
		*to = Anniversary(year + 1)
	}
	first, last = max(0, from.T-float64(year)), min(1, to.T-float64(year))
	if last-first <= SameInstant {
		last = first
	}
	return first, last
}

// At returns the point just before this stage of an instant.
func (s Stage) At(t float64) Point { return Point{t, s} }
