package compute

import (
	"math"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/loss"
	"xlval/compute/internal/numeric"
	"xlval/compute/internal/recursion"
)

// means returns those of the unit columns for a policy at a point, as present values. They last until the worker's next read.
func (w *worker) means(c *unitValues, s standing, at calendar.Point) []float64 {
	if means, _ := w.walked(c, s, at, nil, nil); means != nil {
		return means
	}
	return w.read(c, s, at)[:c.columns.width]
}

// walked is means, by a walk for the policy alone, or nil if it has none. With weights, it gives the variance
// of the columns' sum under them too. It measures that sum's risk into r, unless that is nil or needs finer rules.
func (w *worker) walked(c *unitValues, s standing, at calendar.Point, weights []float64, r *risk) (means []float64, variance float64) {
	if !c.key.alone {
		return nil, 0
	}
	w.value = numeric.Resize(w.value, c.columns.width)
	if s.state == recursion.Out {
		return c.read(w.value, nil, &c.columns, s.state, at), 0
	}
	w.weighed = c.columns
	w.weighed.shares = weights
	d := demands{meanAlone: weights == nil, withRisk: r != nil}
	if r != nil {
		d.aversion = r.aversion
	}
	if !w.walk.backTo(&c.policyModel, &w.weighed, d, s.state, at) {
		return nil, 0
	}
	if w.walk.withRisk {
		r.take(&w.walk.losses[s.state])
	}
	return c.read(w.value, w.walk.means, &c.columns, s.state, at), w.walk.losses[s.state].Variance
}

// meansByCohort returns the means of the unit columns for each cohort that a policy can have reached from an origin, and how far apart they lie.
func (w *worker) meansByCohort(c *unitValues, from origin, at calendar.Point) (values []float64, stride int) {
	if c.key.alone && w.walk.backTo(&c.policyModel, &c.columns, demands{meanAlone: true}, recursion.Out, at) {
		return w.walk.means, c.columns.width
	}
	return w.valuesAt(c, from, at), c.size()
}

// risk is what a walk measures of a loss beside its mean, for some aversion.
type risk struct {
	aversion float64
	// margin is the exponential reserve less the mean.
	variance, third, margin float64
	known                   bool
}

func (r *risk) take(s *loss.Summary) {
	r.variance, r.third, r.margin = s.Variance, s.Third, s.Margin(r.aversion)
	r.known = numeric.Finite(r.third + r.margin)
}

// walkForRisk measures the total of some columns, at rules that are fine enough for the aversion. It returns their mean too.
func (w *worker) walkForRisk(m *policyModel, l *lossColumns, state int, at calendar.Point, r *risk) (mean float64) {
	if state == recursion.Out || !w.walk.backTo(m, l, demands{order: 3, aversion: r.aversion}, state, at) {
		return math.NaN()
	}
	r.take(&w.walk.losses[state])
	return l.total(m.read(make([]float64, l.width), w.walk.means, l, state, at))
}
