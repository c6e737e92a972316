package compute

import (
	"xlval/compute/internal/calendar"
	"xlval/compute/internal/loss"
	"xlval/compute/internal/numeric"
	"xlval/compute/internal/survival"
)

// walk takes one policy through its years, to the same figures as a [pass], and many
// times as fast. A pass lays out each year afresh. But one year of a policy is cut just as the
// last was, and mostly differs from it only in one rate, its amounts and its interest. So a walk
// lays out a [frame] once, keeps it from year to year, and works out only what has changed.
//
// It takes the products that have a [route], and gives up on whatever is odd, such as a rate
// that is missing or a timing that is singular. The pass then values the policy, or says why it cannot.
type walk struct {
	*policyModel
	demands
	columns *lossColumns

	// The legs, their frames and their interest are kept for the next walk, which is mostly the same
	// policy on another basis. stamps counts the times that something kept has been begun afresh.
	setting             setting
	edges, lastEdges    []float64
	legsEnd             float64
	legs                []leg
	frames              []*frame
	byCurve             [4]keptInterest
	stamps, framesStamp int

	// These are of the leg in hand, and opening is the discount factor at its start.
	*leg
	*frame
	nodes    *nodes
	interest *legInterest
	opening  float64
	// skipsFirst says that the payments in advance at the start of the first leg have been made.
	skipsFirst bool
	// serial tells this walk from earlier ones.
	serial int
	rates  []survival.Rate
	curves []survival.Curve

	money
	// losses are by state, with one more for the policy that has ended, and means by state and column.
	losses  []loss.Summary
	means   []float64
	outlook outlook

	// Room to work in.
	usualYear, oddYear []int
	before             []float64
	outcomes           loss.Outcomes
	exits              loss.Exits
	room               [3][]float64
	byLife             [maxLives][]float64
}

// start readies a walk from a point to the horizon or an anniversary before it, and reports whether there can be one.
func (w *walk) start(m *policyModel, l *lossColumns, d demands, at calendar.Point, until float64) bool {
	if m.route == nil || m.woolhouse || at.T >= until-calendar.SameInstant {
		return false
	}
	w.policyModel, w.columns, w.demands, w.skipsFirst, w.serial = m, l, d, at.Stage > calendar.Advance, w.serial+1
	w.rates, w.curves = numeric.Resize(w.rates, len(m.chain.rows)), numeric.Resize(w.curves, len(m.chain.curves))
	w.losses = numeric.Resize(w.losses, len(m.states)+1)
	clear(w.losses)
	w.findLegs(at.T, until)
	w.findInterest()
	w.startMoney()
	return true
}

// enter makes a leg the one in hand, and reports false if it is odd. The discount factor is known at its start or, going back, at its end.
func (w *walk) enter(l *leg, discount float64, back bool) bool {
	w.leg, w.frame = l, w.frames[l.place]
	if w.discountCuts(); back {
		discount /= w.interest.overLeg()
	}
	w.opening = discount
	w.loadAmounts()
	if !w.loadChances() {
		w.frame = w.frames[w.frameFor(w.bounds, true)]
		if w.discountCuts(); !w.loadChances() {
			return false
		}
	}
	w.discountNodes()
	return true
}
