package compute

import (
	"iter"
	"math"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/loss"
	"xlval/compute/internal/numeric"
	"xlval/compute/internal/recursion"
)

// pass runs the recursion over a model, a policy year at a time.
type pass struct {
	builder
	// losses are those under each measure that the pass carries; the first has the columns' means.
	losses []recursion.LossByState
	// reserves is room for the factor reserve.
	reserves reserves
}

// begin starts a pass at the model's horizon, with a loss of 0. Where a rate of 1
// has ended the cover nobody is left there, and the loss is undefined.
func (p *pass) begin(m *policyModel, l *lossColumns, d demands, measures ...loss.Measure) {
	p.start(m, l, d)
	p.losses = numeric.Resize(p.losses, len(measures))
	for i, measure := range measures {
		if p.losses[i].Reset(m.cohortCount(), measure, l.width); m.closed {
			numeric.Fill(p.losses[i].Values, math.NaN())
		}
	}
}

// end is the point after which a model pays nothing uncertain.
func (m *policyModel) end() calendar.Point { return calendar.Opening.At(m.horizon) }

// yearsBack yields the policy years from the horizon's back to a point's.
func (m *policyModel) yearsBack(at calendar.Point) iter.Seq[int] {
	return func(yield func(int) bool) {
		for year := calendar.Floor(m.horizon); year >= calendar.Floor(at.T) && at.Before(m.end()) && yield(year); {
			year--
		}
	}
}

// backTo takes the losses from the horizon to a point.
func (p *pass) backTo(at calendar.Point) {
	for year := range p.yearsBack(at) {
		p.backYear(year, at)
	}
}

// backYear takes the losses through one policy year, but not past a point, and
// returns its steps with every payment known.
func (p *pass) backYear(year int, at calendar.Point) []recursion.Step {
	steps := p.build(year, at, p.end(), true)
	for i := len(steps) - 1; i >= 0; i-- {
		p.backStep(&steps[i])
	}
	return steps
}

func (p *pass) backStep(s *recursion.Step) {
	if len(s.OfReserve) > 0 {
		p.settle(s)
	}
	for i := range p.losses {
		p.losses[i].Back(s, p.transitions)
	}
}

// replay takes one more loss back through steps that a pass has been through.
func (p *pass) replay(v *recursion.LossByState, steps []recursion.Step) {
	for i := len(steps) - 1; i >= 0; i-- {
		v.Back(&steps[i], p.transitions)
	}
}

// read copies into dst a cohort's value at a point, with the guarantees that are running.
func (m *policyModel) read(dst, values []float64, l *lossColumns, cohort int, at calendar.Point) []float64 {
	clear(dst)
	if cohort != recursion.Out {
		copy(dst, values[cohort*len(dst):])
	}
	m.addGuarantees(dst, l, at)
	return dst
}
