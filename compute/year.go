package compute

import (
	"math"
	"slices"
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
	// perYear, if above 0, asks for a break at each such period from origin.
	perYear int
	origin  float64
}

// builder lays out the steps of one policy year at a time.
type builder struct {
	tape
	*model
	ledger *ledger
	demands

	year     int
	postings []posting
	// amounts are the flows' amounts for the year, with the ledger's weights.
	amounts []float64
	// live lists the flows that can be paid in the year, and the others sort them.
	live, claims, streams []int
	dueAt                 [advance + 1][]int
	rates                 []rate
	pools                 []pool
	cuts                  []float64
	// now is the instant in hand, as a part of the year, with its discount.
	now, logDiscount, discountFactor float64
	// monthly says that it is the end of a policy month.
	monthly bool
	// smooth says that some cause acts between instants, and sudden lists those that act at them.
	smooth bool
	sudden [opening + 1][]int
	spans  spans
	fused  fusion

	// Room to work in: by decrement, and by flow.
	hazards [][maxNodes]float64
	values  [][maxNodes]float64
	active  []bool
	piece   piece
}

// start readies the builder for a pass.
func (b *builder) start(m *model, l *ledger, d demands) {
	b.model, b.ledger, b.demands = m, l, d
	b.order = max(d.order, 2)
	b.poles = d.poles || m.reserve || d.kept > 0
	rows, flows := len(m.chain.rows), len(m.flows)
	b.rates, b.hazards, b.pools = resize(b.rates, rows), resize(b.hazards, rows), resize(b.pools, len(m.chain.pools))
	b.amounts, b.values, b.active = resize(b.amounts, flows), resize(b.values, flows), resize(b.active, flows)
}

// resize returns a slice of length n, with whatever its memory held.
func resize[S ~[]E, E any](s S, n int) S { return slices.Grow(s[:0], n)[:n] }

// build returns the steps of a policy year that lie between two points, which
// come just before or just after payments in advance. They last until the next call.
func (b *builder) build(year int, from, to point) []step { return b.layOut(year, from, to, false) }

// layOut is build. With fuse, it makes the steps one where it can.
func (b *builder) layOut(year int, from, to point, fuse bool) []step {
	b.reset()
	b.year = year
	first, last := clip(year, &from, &to)
	if first < last {
		b.loadRates(first)
	}
	b.loadAmounts()
	b.cut(first, last)
	b.fused.begin(fuse && b.canFuse(), b.ledger.width)
	for i, s := range b.cuts {
		before, logBefore := b.now, b.logDiscount
		b.moveTo(s, i > 0)
		if i > 0 {
			b.span(before, logBefore)
			b.instant(closing)
			b.payments(arrears)
		}
		if b.woolhouse && (i == 0 || s == last) && first < last {
			b.woolhousePayments(from, to, i > 0)
		}
		if (i > 0 || from.stage == advance) && (s < last || to.stage > advance) {
			b.payments(advance)
		}
		if s < last {
			if b.projectedRates && i > 0 {
				b.loadRates(s)
			}
			b.instant(opening)
		}
	}
	if b.fused.on {
		b.fusedStep()
	}
	return b.steps
}

// clip moves two points into a policy year, and returns them as parts of it.
func clip(year int, from, to *point) (first, last float64) {
	if from.before(anniversary(year)) {
		*from = anniversary(year)
	}
	if anniversary(year + 1).before(*to) {
		*to = anniversary(year + 1)
	}
	first, last = max(0, from.t-float64(year)), min(1, to.t-float64(year))
	if last-first <= sameInstant {
		last = first
	}
	return first, last
}

func (b *builder) time() float64 { return float64(b.year) + b.now }

// moveTo makes s the instant in hand; onward says that the one before was in the same year.
func (b *builder) moveTo(s float64, onward bool) {
	b.now, b.monthly = s, falls(s, 12)
	log := b.discount.log(b.time())
	if onward && finite(b.logDiscount) {
		b.discountFactor *= exp(log - b.logDiscount)
	} else {
		b.discountFactor = math.Exp(log)
	}
	b.logDiscount = log
}

func (b *builder) loadRates(s float64) {
	b.smooth, b.sudden[closing], b.sudden[opening] = false, b.sudden[closing][:0], b.sudden[opening][:0]
	for i := range b.pools {
		p := &b.pools[i]
		p.load(b.model, i, b.rates, b.year, s)
		b.smooth = b.smooth || p.trouble != sound || p.gone || p.slack == 0
	}
	for row := range b.rates {
		r, at := &b.rates[row], closing
		if r.timing.Spread == MonthStart || r.timing.Spread == Mass && r.timing.B == 0 {
			at = opening
		}
		if b.smooth = b.smooth || r.smooth > 0; r.smooth < r.q {
			b.sudden[at] = append(b.sudden[at], row)
		}
	}
}

func (b *builder) loadAmounts() {
	b.postings = b.ledger.postings(b.year)
	b.live, b.claims, b.streams, b.dueAt[arrears], b.dueAt[advance] = b.live[:0], b.claims[:0], b.streams[:0], b.dueAt[arrears][:0], b.dueAt[advance][:0]
	for i := range b.flows {
		if b.active[i] = false; !b.isLive(i) {
			continue
		}
		b.live, b.amounts[i] = append(b.live, i), b.postings[i].weight*b.yearAmount(i, b.year)
		switch f := &b.flows[i]; {
		case b.woolhouse && approximated(f):
		case f.On == OnCause:
			b.claims = append(b.claims, i)
		case f.annuity() && f.continuous():
			b.streams = append(b.streams, i)
		case f.annuity() && f.Arrears:
			b.dueAt[arrears] = append(b.dueAt[arrears], i)
		default:
			b.dueAt[advance] = append(b.dueAt[advance], i)
		}
	}
}

func (b *builder) isLive(i int) bool {
	w, year := &b.windows[i], float64(b.year)
	switch b.flows[i].On {
	case OnIssue:
		return b.year == 0
	case OnMaturity:
		return floor(w.end) == b.year
	case OnCertain:
		return floor(w.start) == b.year
	default:
		return w.start < year+1 && w.end > year && b.postings[i].weight != 0
	}
}

// cut lists the instants from first to last at which anything jumps.
func (b *builder) cut(first, last float64) {
	g := grid{first: first, last: last, cuts: append(b.cuts[:0], first), sorted: true}
	year, smooth := float64(b.year), b.smooth || len(b.streams) > 0 || b.projectedRates
	for _, i := range b.live {
		g.add(b.windows[i].start - year)
		g.add(b.windows[i].end - year)
	}
	for r := 0; first < last && r < len(b.rates); r++ {
		if g.add(b.until[r] - year); b.chain.rows[r].Timing.Spread == Mass {
			g.add(b.chain.rows[r].Timing.B)
		}
	}
	b.spans = spans{last: last, alike: len(g.cuts) == 1 && !b.anchored()}
	// The most frequent instants go first, since they usually include the others.
	for _, perYear := range b.frequencies {
		if b.cutsAt(perYear, smooth) {
			g.addEvery(perYear, 0)
		}
	}
	if smooth && (b.projectedRates || b.projectedAmounts) {
		g.addEvery(12, b.model.origin-year)
	}
	if smooth && b.discount.spot != nil {
		g.addEvery(int(b.discount.spot.perYear), b.discount.origin-year)
	}
	g.addEvery(b.perYear, b.demands.origin-year)
	b.cuts = g.finish()
}

// cutsAt says whether anything happens so many times in the year.
func (b *builder) cutsAt(perYear int, smooth bool) bool {
	for _, i := range b.live {
		if f := &b.flows[i]; f.PerYear == perYear && (f.annuity() || f.On == OnCause && smooth) {
			return true
		}
	}
	return perYear == 12 && b.monthlyRates
}
