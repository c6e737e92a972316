package compute

import (
	"xlval/compute/internal/calendar"
	"xlval/compute/internal/numeric"
	"xlval/compute/internal/recursion"
)

// builder turns a policy year, as it is laid out, into the steps of the recursion.
type builder struct {
	layout
	recursion.Store
	merged   mergedYear
	byCohort cohortBuilder
	// hazards holds each decrement's force at the nodes of a piece, times their
	// weights, and values what each flow pays there or at an instant.
	hazards, values [][numeric.MaxNodes]float64
}

// start readies the builder for a pass.
func (b *builder) start(m *policyModel, l *lossColumns, d demands) {
	if b.layout.start(m, l, d, b); m.clocked {
		b.byCohort.reset(b)
		b.listener = &b.byCohort
	}
	b.hazards, b.values = numeric.Resize(b.hazards, len(m.chain.rows)), numeric.Resize(b.values, len(m.flows))
}

// build returns the steps of a policy year that lie between two points. With
// merge, it makes them one where it can. They last until the next call.
func (b *builder) build(year int, from, to calendar.Point, merge bool) []recursion.Step {
	b.Reset()
	b.load(year, &from, &to)
	b.merged.begin(merge && b.canMerge(), b.columns.width)
	if b.tell(from, to); b.merged.on {
		b.mergedStep()
	}
	return b.Steps
}

func (b *builder) open() {}

func (b *builder) pay(at calendar.Stage, flows []int) {
	var s *recursion.Step
	for _, i := range flows {
		if amount := b.due(i); amount != 0 {
			s = b.addPayment(s, at, i, amount)
		}
	}
}

// due returns the amount of a flow that falls due now.
func (b *builder) due(i int) float64 {
	switch f, t := &b.flows[i], b.time(); f.On {
	case OnSurvival:
		return b.amounts[i] * b.timeFactor(f, t, f.Arrears) / float64(f.PerYear)
	case OnIssue, OnMaturity:
		return b.lumpSum(i, b.columns, t)
	default:
		return b.certainValue(i, b.columns, calendar.Advance.At(t)) / b.discountFactor
	}
}

func (b *builder) approximate(at calendar.Stage, from, to calendar.Point) {
	var s *recursion.Step
	for _, i := range b.approximated {
		s = b.addPayment(s, at, i, b.woolhouseShare(i, at, from, to))
	}
}

// woolhouseShare returns what one end of a stretch takes of a flow's instalments.
func (b *builder) woolhouseShare(i int, end calendar.Stage, from, to calendar.Point) float64 {
	sum := 0.0
	b.instalments(i, from, to, func(t, _, amount float64) { sum += amount * woolhouseLever(end, t, from, to) })
	return b.weightings[i].weight * sum / (to.T - from.T)
}

// addPayment pays an amount now, in each state that a flow is paid in. It adds to a
// step, or makes one if that is nil, and returns it.
func (b *builder) addPayment(s *recursion.Step, at calendar.Stage, i int, amount float64) *recursion.Step {
	f := &b.flows[i]
	if b.merged.on {
		if b.meanAlone {
			amount *= b.merged.stay
		}
		if f.paysIn[0] && (b.merged.stay != 0 || !b.meanAlone) {
			b.merged.paid[b.weightings[i].column] += amount * b.discountFactor
		}
		return nil
	}
	if s == nil {
		s = b.Add(at, b.time(), len(b.states))
		s.Implicit = at == calendar.Advance
		for state := range b.states {
			s.Branch(state).Paid = b.Zeros(b.columns.width)
		}
	}
	for state, pays := range f.paysIn {
		switch {
		case !pays:
		case f.reserve != nil:
			s.OfReserve = append(s.OfReserve, recursion.ReservePayment{Flow: i, Branch: state, Exit: -1, Multiple: []float64{amount}, Aside: f.ceded()})
		default:
			s.Branches[state].Paid[b.weightings[i].column] += amount * b.discountFactor
		}
	}
	return s
}
