package compute

import (
	"math"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/numeric"
	"xlval/compute/internal/survival"
)

// demands are what a pass asks of the steps, beyond the mean and the variance.
type demands struct {
	// order is the highest moment that must come out right.
	order int
	// aversion is the b of E[exp(b·L)], L being a present value as the model takes it.
	aversion float64
	// poles asks that the forces of exit be resolved, even where survival reaches 0.
	poles bool
	// kept, if above 0, is the number of decrements that act.
	kept int
	// perYear, if above 0, asks for a break at each such period from periodsFrom.
	perYear     int
	periodsFrom float64
	// editable asks for a layout that still holds when its figures are changed on a
	// sheet: rates and amounts of 0 keep their places, and the rules have room to spare.
	editable bool
	// meanAlone says that not even the variance is wanted.
	meanAlone bool
	// withRisk asks a walk for the third moment and the exponential reserve, if they
	// come at no more nodes than the variance. The walk clears it if they do not.
	withRisk bool
	// from, if known, is the one policy that the pass is for.
	from origin
}

// layout goes through one policy year in order of time. It cuts the year into
// instants and smooth pieces, and tells a listener what happens in each. The
// engine's listener is the [builder], and that of explain is the [periodRecorder].
type layout struct {
	*policyModel
	demands
	columns  *lossColumns
	listener listener

	year       int
	weightings []weighting
	// amounts are the flows' amounts for the year, with their weights.
	amounts []float64
	// live lists the flows that can be paid in the year, and the others sort them.
	live, claims, streams, approximated []int
	dueAt                               [calendar.Advance + 1][]int
	rates                               []survival.Rate
	curves                              []survival.Curve
	segment                             segment
	// smooth says that some cause acts between instants, and sudden lists those that act at them.
	smooth bool
	sudden [calendar.Opening + 1][]int
	// shaped says that an amount's course within the year counts for the roughness.
	shaped bool
	cuts   []float64
	gauge  spanGauge

	// now is the instant in hand, as a part of the year, with its discount.
	now, logDiscount, discountFactor float64
	// monthly says that it is the end of a policy month.
	monthly bool
	// active says which claims and streams count at that instant, or in the span up to it.
	active []bool
	// chances holds, for each decrement that strikes now, the share that it takes of those left.
	chances []float64

	// within is the moment for the span up to it, and stretch the part of that in hand.
	// sizes and slopes bound each smooth part of an amount there.
	within        moment
	stretch       stretch
	sizes, slopes []float64

	// Room to work in.
	listed []int
	inHand span
	piece  survival.Piece
}

// listener is told what happens in a policy year. The layout stands at the instant
// of each event, and for a piece at the end of its span.
type listener interface {
	// pay has the flows that fall due, in advance or in arrears.
	pay(at calendar.Stage, flows []int)
	// approximate has one end of a stretch take its shares of Woolhouse's instalments.
	approximate(at calendar.Stage, from, to calendar.Point)
	// open says that a span's rates are in place, and that none has struck yet.
	open()
	// strike has the decrements that take policies at this instant, in order.
	strike(at calendar.Stage, rows []int)
	// sweepUp has those that take the last few policies of a rate of 1.
	sweepUp(rows []int)
	// integrate has one piece of a span.
	integrate(sp *span, pc *survival.Piece, roughness float64)
}

// start readies the layout for a model.
func (y *layout) start(m *policyModel, l *lossColumns, d demands, to listener) {
	y.policyModel, y.columns, y.demands, y.listener = m, l, d, to
	y.order = max(d.order, 2)
	y.poles = d.poles || m.reserve || d.kept > 0
	rows, flows := len(m.chain.rows), len(m.flows)
	y.rates, y.chances, y.curves = numeric.Resize(y.rates, rows), numeric.Resize(y.chances, rows), numeric.Resize(y.curves, len(m.chain.curves))
	y.sizes, y.slopes = numeric.Resize(y.sizes, flows), numeric.Resize(y.slopes, flows)
	y.amounts, y.active = numeric.Resize(y.amounts, flows), numeric.Resize(y.active, flows)
}

// load takes up the part of a policy year that lies between two points, which come
// just before or just after payments in advance, and moves them into it. The later may
// also come before all else at its instant.
func (y *layout) load(year int, from, to *calendar.Point) {
	y.year = year
	first, last := calendar.Clip(year, from, to)
	if first < last {
		y.loadRates(first)
	}
	y.loadAmounts()
	y.cut(first, last)
}

// tell goes through what has been loaded. This is the order of an instant.
func (y *layout) tell(from, to calendar.Point) {
	last := len(y.cuts) - 1
	for i, s := range y.cuts {
		before, logBefore := y.now, y.logDiscount
		y.moveTo(s, i > 0)
		if i > 0 {
			if y.span(before, logBefore); i == last && to.Stage == calendar.Closing {
				return
			}
			y.exits(calendar.Closing)
			y.payments(calendar.Arrears)
		}
		switch {
		case !y.woolhouse || last == 0:
		case i == 0:
			y.listener.approximate(calendar.Advance, from, calendar.Advance.At(to.T))
		case i == last:
			y.listener.approximate(calendar.Arrears, from, calendar.Advance.At(to.T))
		}
		if (i > 0 || from.Stage == calendar.Advance) && (i < last || to.Stage > calendar.Advance) {
			y.payments(calendar.Advance)
		}
		if i < last {
			if i > 0 && (y.changingRates || s >= y.segment.to-calendar.SameInstant) {
				y.loadRates(s)
			}
			y.listener.open()
			y.exits(calendar.Opening)
		}
	}
}

func (y *layout) time() float64 { return float64(y.year) + y.now }

// moveTo makes s the instant in hand; onward says that the one before was in the same year.
func (y *layout) moveTo(s float64, onward bool) {
	y.now, y.monthly = s, calendar.Falls(s, 12)
	log := y.discount.log(y.time())
	if onward && numeric.Finite(y.logDiscount) {
		y.discountFactor *= numeric.Exp(log - y.logDiscount)
	} else {
		y.discountFactor = math.Exp(log)
	}
	y.logDiscount = log
}
