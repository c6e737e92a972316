package compute

import (
	"math"
	"slices"
	"sync/atomic"
	"unique"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/numeric"
	"xlval/compute/internal/recursion"
	"xlval/compute/internal/survival"
)

// sharedPayments holds the years of policies that differ only in their birthdays.
// Hardly any two have the same chances, but their instalments are the same. In a year
// in which an exit pays nothing, its time matters only by the instalments before it:
//
//	p[j] = S(t[j]) - S(t[j+1])      b[j] = all that is paid up to t[j]
//
// So b is laid out once, and a policy needs only its survival S, and no quadrature.
type sharedPayments struct {
	years []atomic.Pointer[instalmentYear]
}

// instalmentYear has the instants of a year from 0 to 1 and, by column, all that has been
// paid after each. It is empty if the year has other payments, or some that depend on the birthday.
type instalmentYear struct{ instants, paid []float64 }

// canSharePayments says that a product is on one life, and that a birthday changes its payments only in its own year.
func (p *productModel) canSharePayments() bool {
	oddAge := func(m Moment) bool { return m.Kind == AtAge && m.Value != math.Floor(m.Value) }
	return p.single() && !p.reserve && !p.changingRates && !p.monthlyRates && p.paysAtAnyAge() && len(p.program.series) == 0 &&
		!slices.ContainsFunc(p.chain.rows, func(row Decrement) bool { return row.Timing.Spread == Mass }) &&
		!slices.ContainsFunc(p.flows, func(f flow) bool { return oddAge(f.Start) || oddAge(f.End) || f.On == OnCertain && f.End.Kind == AtAge })
}

// paysAtAnyAge says that no amount reads the age.
func (p *productModel) paysAtAnyAge() bool {
	return !slices.ContainsFunc(p.flows, func(f flow) bool { return orOne(f.factors()).uses&usesAge != 0 })
}

// paymentsOf returns those that some unit values share, or nil.
func (s *cache) paymentsOf(c *unitValues) *sharedPayments {
	if c.birthdays == nil || !c.sharesPayments || c.anchored() || c.woolhouse || c.program.reads&anyPremium != 0 || c.program.uses&usesCourse != 0 || c.witness != nil {
		return nil
	}
	key, years := c.key, calendar.Ceil(min(c.term, longestCover))
	key.birthdays, key.digest, key.issueYear = unique.Handle[birthdays]{}, 0, 0
	if !slices.ContainsFunc(c.flows, func(f flow) bool { return f.Start.Kind == AtAge || f.End.Kind == AtAge }) {
		key.ages = [maxLives]int16{}
	}
	return share(s, &s.payments, key, sharedYearsSize+8*years, func() *sharedPayments {
		return &sharedPayments{make([]atomic.Pointer[instalmentYear], years)}
	})
}

// backByInstalments is backYear from one anniversary to the one before, for the pass of some unit values.
func (w *worker) backByInstalments(c *unitValues, shared *sharedPayments, year int) {
	p := &w.pass
	if float64(year+1) >= c.horizon {
		p.backYear(year, calendar.Anniversary(0))
		return
	}
	y := shared.years[year].Load()
	if y == nil {
		y = layOutInstalments(c, year)
		shared.years[year].Store(y)
		w.cache.spend(8 * (cap(y.instants) + cap(y.paid)))
	}
	p.Reset()
	surviving, last := p.Numbers(len(y.instants)), len(y.instants)-1
	if y.instants == nil || !p.surviveTo(year, y.instants, surviving) {
		p.backYear(year, calendar.Anniversary(0))
		return
	}
	br := p.Add(calendar.Merged, float64(year), 1).Branch(0)
	br.Stay, br.Paid = surviving[last], y.paid[last*c.columns.width:]
	for j := range last {
		surviving[j] -= surviving[j+1]
	}
	br.Exits = append(p.Exits(1), recursion.Exit{To: recursion.Out, Chance: surviving[:last], Claims: y.paid})
	p.losses[0].Back(&p.Steps[0], false)
}

// surviveTo sets the chance of lasting from an anniversary to each of a year's instants.
// It reports false unless every cause acts smoothly or not at all.
func (y *layout) surviveTo(year int, instants, surviving []float64) bool {
	y.year = year
	for s, reached := 0.0, 1.0; s < 1; s = y.segment.to {
		y.loadRates(s)
		y.times = y.times[:0]
		for len(y.times) < len(instants) && instants[len(y.times)] < y.segment.to {
			y.times = append(y.times, y.place(instants[len(y.times)]))
		}
		inside := len(y.times) // the segment's end takes the place of the next instant, until that is reached
		y.times = append(y.times, y.place(y.segment.to))
		numeric.Fill(surviving[:inside+1], reached)
		for i := range y.curves {
			p := &y.curves[i]
			stops := func(row int) bool { return y.until[row] > float64(year) && y.until[row] < float64(year+1) }
			if p.Trouble != survival.Sound || p.Gone || len(y.sudden[calendar.Opening]) > 0 || slices.ContainsFunc(p.Rows, stops) {
				return false
			}
			p.Survive(y.rates, y.place(s), y.times, surviving)
		}
		reached, instants, surviving = surviving[inside], instants[inside:], surviving[inside:]
	}
	return true
}

// instalmentRecorder is a builder that only notes what a merged year has paid.
type instalmentRecorder struct {
	builder
	made instalmentYear
}

func layOutInstalments(c *unitValues, year int) *instalmentYear {
	for i, w := range c.windows {
		if f := &c.flows[i]; f.Start.Kind == AtAge && calendar.Floor(f.Start.resolve(c.issueAge(0), 0)) == year || f.End.Kind == AtAge && calendar.Floor(w.end) == year {
			return &instalmentYear{}
		}
	}
	m, r := c.policyModel, &instalmentRecorder{}
	m.birthdays, m.until = nil, make([]float64, len(m.until)) // with no cause left, nothing cuts the year but its payments
	r.start(&m, &c.columns, demands{})
	r.listener, r.made = r, instalmentYear{instants: []float64{0}, paid: make([]float64, c.columns.width)}
	if r.build(year, calendar.Anniversary(year), calendar.Anniversary(year+1), true); !r.merged.on || len(r.claims) > 0 || !numeric.Finite(r.columns.total(r.merged.paid)) {
		return &instalmentYear{}
	}
	r.pay(calendar.Arrears, nil)
	return &instalmentYear{r.made.instants, r.made.paid} // not r.made, which would keep the whole builder
}

func (r *instalmentRecorder) pay(at calendar.Stage, flows []int) {
	r.builder.pay(at, flows)
	y := &r.made
	if r.now > y.instants[len(y.instants)-1] {
		y.instants, y.paid = append(y.instants, r.now), append(y.paid, r.merged.paid...)
	}
	copy(y.paid[len(y.paid)-r.columns.width:], r.merged.paid)
}

func (r *instalmentRecorder) integrate(*span, *survival.Piece, float64) {}
