package compute

import (
	"iter"
	"math"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/numeric"
	"xlval/compute/internal/recursion"
	"xlval/compute/internal/survival"
)

// origin is where a policy stands in some policy month. A pass for that policy alone
// needs only its own cohort, and those that it can join later.
type origin struct {
	standing
	month int
	known bool
}

func (s standing) at(t float64) origin { return origin{s, monthOf(t), true} }

// cohortBuilder is the builder of a product with a clock. All that is the same for
// every cohort is priced as usual, and then multiplied by what each has of its own.
type cohortBuilder struct {
	*builder
	// factors are by flow, and leaving by decrement.
	factors, leaving []byCohort
}

// byCohort holds a figure for each of the months spent in a state, for as long as its stamp stays the same.
type byCohort struct {
	values []float64
	stamp  stamp
}

// stamp is what such figures depend on beside those months.
type stamp struct{ year, age int }

// lacking makes room for the values from least to most, and returns the first that must be worked out.
// Those from 0 on are kept under a stamp, and under nil none is.
func (c *byCohort) lacking(s *stamp, least, most int) (first int) {
	if first = len(c.values); s == nil || *s != c.stamp {
		first, c.values = 0, c.values[:0]
	}
	if c.values = append(c.values, make([]float64, max(0, most+1-first))...); s == nil {
		c.stamp = stamp{year: -1}
		return least
	}
	c.stamp = *s
	return first
}

func (b *cohortBuilder) reset(of *builder) {
	b.builder, b.factors, b.leaving = of, numeric.Resize(b.factors, len(of.flows)), numeric.Resize(b.leaving, len(of.chain.rows))
	for _, all := range [...][]byCohort{b.factors, b.leaving} {
		for i := range all {
			all[i].values = all[i].values[:0]
		}
	}
}

// present yields, as the least and the most months spent, the runs of a state's cohorts that count in a policy month.
func (b *cohortBuilder) present(state, month int) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		oldest, from := b.cohorts[state].oldest, b.from
		most := min(oldest, month)
		if from.known {
			if most = min(oldest, month-from.month-1); from.state == recursion.Out || !b.states[from.state].leadsTo[state] {
				most = -1
			}
		}
		if most >= 0 && !yield(0, most) {
			return
		}
		if own := min(oldest, month-from.entered); from.known && from.state == state && own > most {
			yield(own, own)
		}
	}
}

func (b *cohortBuilder) branch(s *recursion.Step, state, least, most int) *recursion.Branch {
	br := s.Branch(b.cohorts[state].first + least)
	br.Cohorts, br.Last = most-least+1, most == b.cohorts[state].oldest
	return br
}

func (b *cohortBuilder) step(at calendar.Stage, t float64) *recursion.Step {
	s := b.Add(at, t, 2*len(b.states))
	s.ByCohort, s.Implicit = true, at == calendar.Advance
	return s
}

func (b *cohortBuilder) pay(at calendar.Stage, flows []int) {
	for _, i := range flows {
		if b.values[i][0] = b.due(i); b.flows[i].reserve == nil {
			b.values[i][0] *= b.discountFactor
		}
	}
	b.payAll(b.step(at, b.time()), flows, 0, func(f *flow) moment { return f.momentAt(b.time(), at == calendar.Arrears || f.On == OnMaturity) })
}

func (b *cohortBuilder) approximate(at calendar.Stage, from, to calendar.Point) {
	for _, i := range b.approximated {
		b.values[i][0] = b.woolhouseShare(i, at, from, to) * b.discountFactor
	}
	b.payAll(b.step(at, b.time()), b.approximated, 0, nil)
}

// integrate pays the continuous payments node by node, since nobody moves between month ends.
func (b *cohortBuilder) integrate(sp *span, pc *survival.Piece, _ float64) {
	b.priceNodes(sp, pc)
	flows := b.listed[:0]
	for _, i := range b.streams {
		if b.active[i] {
			flows = append(flows, i)
		}
	}
	for node := 0; len(flows) > 0 && node < len(pc.Rule.Nodes); node++ {
		for i := 0; b.gauge.hopeless && i < len(flows); i++ {
			b.values[flows[i]][node] = math.NaN()
		}
		b.payAll(b.step(calendar.Arrears, b.timeOf(pc.Times[node])), flows, node, func(*flow) moment { return momentWithin(b.time()) })
	}
}

// payAll adds to a step the flows whose values stand at a node. when gives the moment of one that reads the clock.
func (b *cohortBuilder) payAll(s *recursion.Step, flows []int, node int, when func(*flow) moment) {
	month := monthOf(s.T)
	for state := range b.states {
		for least, most := range b.present(state, month) {
			var br *recursion.Branch
			for _, i := range flows {
				if !b.flows[i].paysIn[state] || b.values[i][node] == 0 {
					continue
				}
				if br == nil {
					br = b.branch(s, state, least, most)
					br.Paid = b.Zeros(br.Cohorts * b.columns.width)
				}
				b.spread(s, br.Paid, -1, i, b.values[i][node], b.factorsOf(i, when, month, least, most))
			}
		}
	}
}

// spread adds a flow's amount, times each cohort's factor, to what the step's last branch pays, or one of its exits.
func (b *cohortBuilder) spread(s *recursion.Step, paid []float64, exit, i int, amount float64, factors []float64) {
	column, width := b.weightings[i].column, b.columns.width
	if b.flows[i].reserve != nil {
		paid, column, width = b.Zeros(len(factors)), 0, 1
		s.OfReserve = append(s.OfReserve, recursion.ReservePayment{Flow: i, Branch: len(s.Branches) - 1, Exit: exit, Multiple: paid, Aside: b.flows[i].ceded()})
	}
	for cohort, factor := range factors {
		if factor != 0 {
			paid[cohort*width+column] += amount * factor
		}
	}
}

// factorsOf returns what the time in the state multiplies a flow by, for some cohorts of a policy month.
func (b *cohortBuilder) factorsOf(i int, when func(*flow) moment, month, least, most int) []float64 {
	f, kept, valid := &b.flows[i], &b.factors[i], &stamp{}
	if f.clocked() && (!f.steady || !b.monthly) {
		valid = nil
	}
	first := kept.lacking(valid, least, most)
	if first <= most && !f.clocked() {
		numeric.Fill(kept.values, 1)
	} else if first <= most {
		at, factor := when(f), orOne(f.byCohort)
		for spent := first; spent <= most; spent++ {
			if at.entered = float64(month-spent) / 12; b.dueInState(&f.CashFlow, &at) {
				kept.values[spent] = b.value(factor, &at)
			}
		}
	}
	return kept.values[least : most+1]
}

// strike adds the step of a month end, at which the causes out of each state take their shares in order.
func (b *cohortBuilder) strike(calendar.Stage, []int) {
	b.priceClaims(true)
	s, month := b.step(calendar.Closing, b.time()), monthOf(b.time())-1
	when := func(f *flow) moment { return f.momentAt(b.time(), true) }
	for state := range b.states {
		for least, most := range b.present(state, month) {
			br, moves := b.branch(s, state, least, most), b.states[state].moves
			br.Survival, br.Exits = b.Numbers(br.Cohorts), b.Exits(len(moves))
			numeric.Fill(br.Survival, 1)
			for j := range moves {
				mv := &moves[j]
				if !b.acts(mv.row, b.time(), true) {
					continue
				}
				e := recursion.Exit{Row: mv.row, To: b.cohortOf(standing{mv.to, month + 1}, b.time()), Chance: b.Numbers(br.Cohorts)}
				for cohort, share := range b.sharesOf(mv.row, month, least, most) {
					e.Chance[cohort], br.Survival[cohort] = br.Survival[cohort]*share, br.Survival[cohort]*(1-share)
				}
				for _, i := range mv.claims {
					if !b.active[i] {
						continue
					}
					if e.Claims == nil {
						e.Claims = b.Zeros(br.Cohorts * b.columns.width)
					}
					b.spread(s, e.Claims, len(br.Exits), i, b.values[i][0], b.factorsOf(i, when, month, least, most))
				}
				br.Exits = append(br.Exits, e)
			}
		}
	}
}

// sharesOf returns the share that a decrement takes of some cohorts at the end of a policy month, or NaN where it has no rate.
func (b *cohortBuilder) sharesOf(row, month, least, most int) []float64 {
	kept, formulas, at, valid := &b.leaving[row], &b.rateFormulas[row], momentWithin(b.time()), &stamp{}
	switch {
	case b.chain.rows[row].Table.withinYears() || b.stressVaries(row) || len(formulas.every) > 0 || formulas.uses&(usesProjection|usesEntry) != 0:
		valid = nil
	case !formulas.steady:
		*valid = stamp{at.year, b.yearsOlder(0, formulas.ageing, &at)}
	}
	first, rate, share := kept.lacking(valid, least, most), math.NaN(), math.NaN()
	for spent := first; spent <= most; spent++ {
		if spent == first || b.clockedRate(row) {
			var r survival.Rate
			if at.entered = float64(month-spent) / 12; b.rateAt(&r, row, &at) != survival.Sound {
				r.Q = math.NaN()
			}
			if r.Q != rate {
				rate, share = r.Q, survival.MonthlyShare(r.Q)
			}
		}
		kept.values[spent] = share
	}
	return kept.values[least : most+1]
}
