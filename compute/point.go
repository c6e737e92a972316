package compute

import "math"

// stage is a place in the order of things at one instant.
type stage uint8

const (
	closing stage = iota // exits that close a period
	arrears              // payments in arrears
	advance              // payments in advance, and maturity; the valuation comes just before
	opening              // exits that open a period
	running              // the time up to the next instant
	fused                // all of these, for a stretch of time taken as one step
)

// point is the moment just before a stage of an instant.
type point struct {
	t     float64
	stage stage
}

func anniversary(year int) point { return point{float64(year), advance} }

func (p point) before(q point) bool {
	return p.t < q.t-sameInstant || p.t <= q.t+sameInstant && p.stage < q.stage
}

// endless lies after every payment.
var endless = point{t: math.Inf(1)}
