package compute

import (
	"slices"
	"sync/atomic"
	"unique"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/numeric"
	"xlval/compute/internal/recursion"
	"xlval/compute/internal/survival"
)

// sharedOutcomes holds the merged years of policies that differ only in the
// parameters of some amounts, such as a loan's rate or an account's premium.
// Their outcomes, chances and discounts are the same, so each year is laid out
// once with those amounts left open, and a policy only fills them in.
type sharedOutcomes struct{ years []atomic.Pointer[openYear] }

// openYear is a merged year without its open amounts. Its chances are nil if the year cannot be merged.
type openYear struct {
	stay                  float64
	paid, chances, claims []float64
	openings              []opening
}

// opening is a place for a flow's shape at a moment. A claim's adds to the outcomes
// from first on, times one factor each. Any other has one factor, and adds to all of
// those outcomes and to staying.
type opening struct {
	flow, first int
	at          moment
	factors     []float64
}

// isOpen says that a flow's shape has a policy's own figures in it.
func (f *flow) isOpen() bool {
	return slices.ContainsFunc(f.parts[:], func(n *node) bool { return n != nil && n.personal() })
}

// canShareOutcomes says that a product has open amounts, and that its layout and chances depend on none of them.
func (p *productModel) canShareOutcomes() bool {
	return len(p.states) == 1 && !p.transitions && !p.clocked && !p.reserve && p.program.personal() &&
		!slices.ContainsFunc(p.rateFormulas, func(r rateFormula) bool { return r.personal() }) &&
		!slices.ContainsFunc(p.flows, func(f flow) bool { return f.isOpen() && (f.parts[smooth] != nil || f.On == OnCertain) })
}

// outcomesOf returns those that some unit values share, or nil.
func (s *cache) outcomesOf(c *unitValues) *sharedOutcomes {
	if !c.sharesOutcomes || c.anchored() || c.woolhouse || c.birthdays != nil {
		return nil
	}
	key := c.key
	key.figures, key.digest = unique.Handle[string]{}, 0
	return share(s, &s.outcomes, key, sharedYearsSize, func() *sharedOutcomes {
		return &sharedOutcomes{make([]atomic.Pointer[openYear], calendar.Floor(c.horizon)+1)}
	})
}

// backSharedYear is backYear from one anniversary to the one before, for the pass of some unit values.
func (w *worker) backSharedYear(c *unitValues, shared *sharedOutcomes, year int) {
	p := &w.pass
	y := shared.years[year].Load()
	if y == nil {
		y = layOutOpen(c, year)
		shared.years[year].Store(y)
		w.cache.spend(8*(len(y.chances)+len(y.claims)) + openingSize*len(y.openings))
	}
	if y.chances == nil {
		p.backYear(year, calendar.Anniversary(0))
		return
	}
	p.Reset()
	br := p.Add(calendar.Merged, float64(year), 1).Branch(0)
	br.Stay, br.Paid = y.stay, p.Zeros(len(y.paid))
	br.Exits = append(p.Exits(1), recursion.Exit{To: recursion.Out, Chance: y.chances, Claims: p.Keep(y.claims)})
	y.fill(&p.layout, year, br.Paid, br.Exits[0].Claims)
	p.losses[0].Back(&p.Steps[0], false)
}

// fill puts a model's open amounts into a copy of the year's claims, and sets what is paid on staying.
func (y *openYear) fill(l *layout, year int, paid, claims []float64) {
	width, weightings, carried := len(paid), l.columns.weightings(year), -1
	carry := func(to int) { // paid holds the open payments so far, which each later outcome includes
		for ; carried >= 0 && carried < to; carried++ {
			numeric.AddScaled(claims[carried*width:][:width], 1, paid)
		}
	}
	clear(l.active)
	for i := range y.openings {
		o := &y.openings[i]
		f, column := &l.flows[o.flow], weightings[o.flow].column
		if !l.active[o.flow] {
			l.active[o.flow], l.amounts[o.flow] = true, f.sign*l.yearAmount(o.flow, o.at.year)
		}
		amount := l.amounts[o.flow]
		if f.timed != nil {
			amount *= l.value(f.timed, &o.at)
		}
		if f.On != OnCause {
			carry(o.first)
			paid[column], carried = paid[column]+amount*o.factors[0], o.first
			continue
		}
		for j, factor := range o.factors {
			claims[(o.first+j)*width+column] += amount * factor
		}
	}
	carry(len(y.chances))
	numeric.AddScaled(paid, 1, y.paid)
}

// opener is a builder for a model whose open shapes are 1, each in a column of its own.
// After each event it takes what those columns have gained as openings.
type opener struct {
	builder
	opened   []int
	openings []opening
	outcomes int
}

func layOutOpen(c *unitValues, year int) *openYear {
	m, assumed, product, width := c.policyModel, *c.basisModel, *c.productModel, c.columns.width
	product.flows, assumed.productModel, m.basisModel = slices.Clone(product.flows), &product, &assumed
	o, columns := &opener{}, lossColumns{width: width, later: slices.Clone(c.columns.weightings(year))}
	for i := range product.flows {
		if f := &product.flows[i]; f.isOpen() {
			if f.parts = [smooth + 1]*node{}; f.timed != nil {
				f.timed = &node{op: OpNumber, number: 1, traits: f.timed.traits} // it still cuts the year
			}
			o.opened, columns.later[i].column, columns.width = append(o.opened, i), columns.width, columns.width+1
		}
	}
	columns.first = columns.later
	o.start(&m, &columns, demands{})
	o.listener = o
	if o.build(year, calendar.Anniversary(0), m.end(), true); !o.merged.on {
		return &openYear{}
	}
	y := &openYear{stay: o.merged.stay, paid: o.merged.paid[:width], chances: append([]float64{}, o.merged.chances...), openings: o.openings}
	for claims := range slices.Chunk(o.merged.claims, columns.width) {
		y.claims = append(y.claims, claims[:width]...)
	}
	return y
}

func (o *opener) pay(at calendar.Stage, flows []int) {
	o.builder.pay(at, flows)
	o.take(func(f *flow) moment { return f.momentAt(o.time(), at == calendar.Arrears || f.On == OnMaturity) })
}

func (o *opener) strike(at calendar.Stage, rows []int) {
	o.builder.strike(at, rows)
	o.take(func(f *flow) moment { return f.momentAt(o.time(), at == calendar.Closing) })
}

func (o *opener) integrate(sp *span, pc *survival.Piece, roughness float64) {
	o.builder.integrate(sp, pc, roughness)
	o.take(func(*flow) moment { return momentWithin(o.time()) })
}

func (o *opener) take(when func(*flow) moment) {
	year := &o.merged
	if !year.on {
		return
	}
	for _, i := range o.opened {
		column := o.weightings[i].column
		made := opening{flow: i, first: o.outcomes, at: when(&o.flows[i])}
		if o.flows[i].On != OnCause {
			made.first, made.factors, year.paid[column] = len(year.chances), []float64{year.paid[column]}, 0
		}
		for outcome := o.outcomes; o.flows[i].On == OnCause && outcome < len(year.chances); outcome++ {
			made.factors = append(made.factors, year.claims[outcome*o.columns.width+column])
		}
		if slices.ContainsFunc(made.factors, func(factor float64) bool { return factor != 0 }) {
			o.openings = append(o.openings, made)
		}
	}
	o.outcomes = len(year.chances)
}
