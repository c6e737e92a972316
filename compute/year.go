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
	// amounts are the flows' amounts for the year, with the ledger's weights;
	// live lists the flows that can be paid in it.
	amounts []float64
	live    []int
	rates   []rate
	pools   []pool
	cuts    []float64
	// now is the instant in hand, as a part of the year, with its discount.
	now, logDiscount, discountFactor float64
	// smooth says that something may happen between instants, and sudden that exits may at them.
	smooth, sudden bool
	steepness      steepness

	// Room to work in: by decrement, and by flow.
	hazards [][maxNodes]float64
	values  [][maxNodes]float64
	active  []bool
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
func (b *builder) build(year int, from, to point) []step {
	b.reset()
	b.year = year
	if from.before(anniversary(year)) {
		from = anniversary(year)
	}
	if anniversary(year + 1).before(to) {
		to = anniversary(year + 1)
	}
	first, last := max(0, from.t-float64(year)), min(1, to.t-float64(year))
	if last-first <= sameInstant {
		last = first
	} else {
		b.loadRates(first)
	}
	b.loadAmounts()
	b.cut(first, last)
	for i, s := range b.cuts {
		before, logBefore := b.now, b.logDiscount
		b.moveTo(s)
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
	return b.steps
}

func (b *builder) time() float64 { return float64(b.year) + b.now }

func (b *builder) moveTo(s float64) {
	b.now = s
	b.logDiscount = b.discount.log(b.time())
	b.discountFactor = math.Exp(b.logDiscount)
}

func (b *builder) loadRates(s float64) {
	b.smooth, b.sudden = false, false
	for i := range b.pools {
		p := &b.pools[i]
		p.load(b.model, i, b.rates, b.year, s)
		b.smooth = b.smooth || p.trouble != sound || p.gone || p.slack == 0
	}
	for i := range b.rates {
		r := &b.rates[i]
		b.smooth, b.sudden = b.smooth || r.smooth > 0, b.sudden || r.smooth < r.q
	}
}

func (b *builder) loadAmounts() {
	b.postings, b.live = b.ledger.postings(b.year), b.live[:0]
	year := float64(b.year)
	b.steepness.streams = false
	for i, w := range b.windows {
		f := &b.flows[i]
		b.active[i] = false
		var live bool
		switch f.On {
		case OnIssue:
			live = b.year == 0
		case OnMaturity:
			live = floor(w.end) == b.year
		case OnCertain:
			live = floor(w.start) == b.year
		default:
			live = w.start < year+1 && w.end > year && b.postings[i].weight != 0
		}
		if live {
			b.live, b.amounts[i] = append(b.live, i), b.postings[i].weight*b.yearAmount(i, b.year)
			b.steepness.streams = b.steepness.streams || f.annuity() && f.continuous()
		}
	}
}

// cut lists the instants from first to last at which anything jumps.
func (b *builder) cut(first, last float64) {
	g := grid{first: first, last: last, cuts: append(b.cuts[:0], first), sorted: true}
	year, smooth := float64(b.year), b.smooth || b.steepness.streams || b.projectedRates
	for _, i := range b.live {
		f := &b.flows[i]
		g.add(b.windows[i].start - year)
		g.add(b.windows[i].end - year)
		if f.annuity() || f.On == OnCause && smooth {
			g.addEvery(f.PerYear, 0)
		}
	}
	for r := 0; first < last && r < len(b.rates); r++ {
		g.add(b.until[r] - year)
		switch timing := &b.chain.rows[r].Timing; timing.Spread {
		case Mass:
			g.add(timing.B)
		case MonthStart, MonthEnd:
			g.addEvery(12, 0)
		default:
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

// grid gathers the instants strictly between first and last.
type grid struct {
	first, last float64
	cuts        []float64
	sorted      bool
	// every is a frequency, counted from issue, that has been added.
	every int
}

func (g *grid) add(s float64) {
	if s > g.first+sameInstant && s < g.last-sameInstant {
		g.sorted = g.sorted && s > g.cuts[len(g.cuts)-1]+sameInstant
		g.cuts = append(g.cuts, s)
	}
}

// addEvery adds perYear instants a year, one of which falls on origin.
func (g *grid) addEvery(perYear int, origin float64) {
	if perYear < 1 {
		return
	}
	n := float64(perYear)
	if math.Abs(origin*n-math.Round(origin*n)) <= sameInstant {
		if g.every > 0 && g.every%perYear == 0 {
			return
		}
		g.every, origin = max(g.every, perYear), 0
	}
	for j := math.Ceil((g.first - origin) * n); origin+j/n < g.last; j++ {
		g.add(origin + j/n)
	}
}

func (g *grid) finish() []float64 {
	if !g.sorted {
		slices.Sort(g.cuts)
		g.cuts = slices.CompactFunc(g.cuts, func(a, b float64) bool { return math.Abs(a-b) <= sameInstant })
	}
	if g.last > g.first {
		g.cuts = append(g.cuts, g.last)
	}
	return g.cuts
}

// falls says whether s is one of perYear even instants in the year.
func falls(s float64, perYear int) bool {
	n := float64(perYear)
	return math.Abs(s*n-float64(int(s*n+0.5))) <= n*sameInstant
}
