package compute

import (
	"math"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/numeric"
)

// money is what a walk knows of the payments in the leg in hand.
type money struct {
	// live lists the claims and instalments that are paid in an era.
	live []int
	// liveLike has them by the first of like flows.
	liveLike [][]int
	liveEra  int
	// power is the highest of the time in those claims.
	power int
	// amounts are by flow, as present values for a payment at the start of the leg. totals are by the
	// first of like flows, and sum their amounts times their columns' shares.
	amounts, totals []float64
	// expected is by such a first flow too: the present value of an amount of 1.
	expected []float64
	// shapes has the model's yearly amounts that are the same for every policy.
	shapes []float64
	// Room for one flow's figures by time.
	shape, delayed []float64
}

func (w *walk) startMoney() {
	flows := len(w.flows)
	w.amounts, w.totals, w.expected = numeric.Resize(w.amounts, flows), numeric.Resize(w.totals, flows), numeric.Resize(w.expected, flows)
	w.liveLike, w.liveEra, w.shapes = numeric.Resize(w.liveLike, flows), -1, w.commonAmounts(calendar.Ceil(w.horizon))
}

// commonAmounts returns yearAmount, by year and flow, for at least so many years. It is NaN where policies may differ.
func (m *policyModel) commonAmounts(years int) []float64 {
	var known []float64
	if kept := m.yearAmounts.Load(); kept != nil {
		known = *kept
	}
	if len(known) >= years*len(m.flows) {
		return known
	}
	all := append(make([]float64, 0, years*len(m.flows)), known...)
	for year := len(known) / len(m.flows); year < years; year++ {
		for i := range m.flows {
			if n := m.flows[i].parts[yearly]; n == nil || n.reads == 0 && n.uses == 0 {
				all = append(all, m.yearAmount(i, year))
			} else {
				all = append(all, math.NaN())
			}
		}
	}
	m.yearAmounts.Store(&all)
	return all
}

func (w *walk) loadAmounts() {
	if w.liveEra != w.era {
		w.findLive()
	}
	weightings, shapes := w.columns.weightings(w.year), w.shapes[w.year*len(w.flows):]
	for like, flows := range w.liveLike {
		total := 0.0
		for _, i := range flows {
			shape := shapes[i]
			if math.IsNaN(shape) {
				shape = w.yearAmount(i, w.year)
			}
			amount := weightings[i].weight * shape * w.opening
			w.amounts[i], total = amount, total+w.columns.share(weightings[i].column)*amount
		}
		w.totals[like] = total
	}
}

// paying says that some flow like this first one is live.
func (w *walk) paying(like int) bool { return len(w.liveLike[like]) > 0 }

func (w *walk) findLive() {
	w.live, w.liveEra, w.power = w.live[:0], w.era, 0
	for like := range w.liveLike {
		w.liveLike[like] = w.liveLike[like][:0]
	}
	middle := float64(w.year) + (w.first+w.last)/2
	for i, window := range w.windows {
		if f := &w.flows[i]; (f.annuity() || f.On == OnCause) && window.start < middle && middle < window.end {
			like := w.route.likes[i]
			w.live, w.liveLike[like] = append(w.live, i), append(w.liveLike[like], i)
			if f.On == OnCause {
				w.power = max(w.power, f.power)
			}
		}
	}
}

// instalmentsOf returns what a flow pays at each cut, for a yearly amount of 1.
func (w *walk) instalmentsOf(i int) []float64 {
	f, dues, skip := &w.flows[i], w.duesOf(&w.flows[i]), w.skipsFirst && w.number == 0
	if f.power == 0 && f.timed == nil && !skip {
		return dues
	}
	w.shape = append(w.shape[:0], dues...)
	if skip {
		w.shape[0] = 0
	}
	for p, s := range w.cuts.parts {
		if w.shape[p] != 0 {
			w.shape[p] *= w.timeFactor(f, float64(w.year)+s, f.Arrears)
		}
	}
	return w.shape
}

// claimDiscounts returns a claim's discount for an exit at each time of a stage.
func (w *walk) claimDiscounts(f *flow, at calendar.Stage) []float64 {
	atOnce := atStage(at, w.interest.cuts, w.interest.nodes)
	if f.continuous() {
		return atOnce
	}
	w.delayed = numeric.Resize(w.delayed, len(atOnce))
	last, discount := math.NaN(), 0.0
	for p := range w.lengths {
		if paid := w.paidAt(f, at, p); paid != last {
			last, discount = paid, w.discount.factor(paid)/w.opening
		}
		w.delayed[p] = discount
	}
	numeric.Repeat(w.delayed, len(w.lengths))
	return w.delayed
}

// paidAt returns when a claim that is not paid at once is paid, for an exit in a piece.
func (w *walk) paidAt(f *flow, at calendar.Stage, piece int) float64 {
	if at == calendar.Opening {
		return f.paidAt(float64(w.year)+w.cuts.parts[piece], false)
	}
	return f.paidAt(float64(w.year)+w.cuts.parts[piece+1], true)
}

// claimed returns what a claim's amount of 1 comes to for an exit at each time of a stage, times a factor for each.
func (w *walk) claimed(f *flow, at calendar.Stage, factors []float64) []float64 {
	if f.power == 0 && f.timed == nil {
		return factors
	}
	w.shape = numeric.Resize(w.shape, len(factors))
	year, parts, shape := float64(w.year), atStage(at, w.cuts.parts, w.nodes.parts)[:len(factors)], w.shape
	if at != calendar.Running {
		for n, factor := range factors {
			shape[n] = factor * w.timeFactor(f, year+parts[n], at == calendar.Closing)
		}
		return shape
	}
	for range f.power {
		factors = numeric.Line{AtEnd: year, Slope: 1}.Weigh(shape, factors, parts)
	}
	for p := 0; f.timed != nil && p < len(w.lengths); p++ {
		for n, step := p, w.stepOf(f, p); n < len(shape); n += len(w.lengths) {
			shape[n] = factors[n] * step
		}
	}
	return shape
}

// stepOf returns the part of a claim that changes only at the cuts, within a piece.
func (w *walk) stepOf(f *flow, piece int) float64 {
	at := momentWithin(float64(w.year) + w.cuts.parts[piece+1])
	return w.value(f.timed, &at)
}

// changeOfClaims bounds that of their present value over a piece, given the shares by which the discount and the time change.
func (w *walk) changeOfClaims(interest, ofTime float64) (change float64) {
	for i, total := range w.totals {
		f := &w.flows[i]
		if total == 0 || f.On != OnCause {
			continue
		}
		step := truth(f.timed == nil)
		for p := 0; f.timed != nil && p < len(w.lengths); p++ {
			step = max(step, math.Abs(w.stepOf(f, p)))
		}
		change += math.Abs(total) * step * numeric.Power(float64(w.year)+w.last, f.power) * (interest + float64(f.power)*ofTime)
	}
	return change
}

// lumpSums visits the present values of what is paid once, in advance at a time: on issue, on maturity, and as a certain annuity starts.
func (w *walk) lumpSums(t float64, visit func(flow int, pv float64)) {
	for i := range w.flows {
		switch f := &w.flows[i]; {
		case f.annuity() || f.On == OnCause || !w.dueOnce(i, t):
		case f.On == OnCertain:
			visit(i, w.certainValue(i, w.columns, calendar.Advance.At(t)))
		default:
			visit(i, w.lumpSum(i, w.columns, t)*w.discount.factor(t))
		}
	}
}

// startsWithSums says that the leg in hand may have lump sums at its start.
func (w *walk) startsWithSums() bool { return w.onEdge && (w.number > 0 || !w.skipsFirst) }
