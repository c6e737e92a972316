package compute

import (
	"math"

	"xlval/internal/base/trace"
)

// stages runs the recursion, and replays each policy year on its own.
func (t *tracer) stages() []trace.Stage {
	m := t.model
	first := floor(t.from.t)
	stages := make([]trace.Stage, floor(m.horizon)-first+1)
	for i := range stages {
		from, to := max(t.from.t, float64(first+i)), min(m.horizon, float64(first+i+1))
		stages[i] = trace.Stage{Year: first + i, From: from, To: to, States: make([]trace.Outlook, len(m.states))}
		if t.units.year = first + i; to > from {
			t.units.loadRates(from - float64(first+i))
			stages[i].Rates, _ = t.rates(from - float64(first+i))
		}
	}
	if t.premiums == nil {
		t.expectByPremium(stages)
		t.addTransfers(stages, premiums{})
	} else {
		t.expect(stages, t.post(&t.w.own, m.plan, *t.premiums, max(1, len(m.flows)), func(flow int) int { return flow }))
		t.addTransfers(stages, *t.premiums)
	}
	return stages
}

// eachStage visits the steps of each stage, the last first, with the discount at its start.
func (t *tracer) eachStage(stages []trace.Stage, l *ledger, visit func(stage *trace.Stage, steps []step, discount float64)) {
	p := &t.w.pass
	p.begin(t.model, l, demands{aversion: t.aversion}, means(l.width))
	for i := len(stages) - 1; i >= 0; i-- {
		visit(&stages[i], p.backYear(stages[i].Year, t.from), t.model.discount.factor(stages[i].From))
	}
}

// expect appends the expected value of a ledger's columns to each outlook.
func (t *tracer) expect(stages []trace.Stage, l *ledger) {
	var v valuation
	t.eachStage(stages, l, func(stage *trace.Stage, steps []step, discount float64) {
		v.reset(t.model, means(l.width), l.width)
		clear(v.values)
		t.w.pass.replay(&v, steps)
		for state := range stage.States {
			for _, mean := range v.of(state) {
				stage.States[state].Expected = append(stage.States[state].Expected, mean/discount)
			}
		}
	})
}

func (t *tracer) expectByPremium(stages []trace.Stage) {
	// A premium of this size keeps its digits beside the benefits that it is taken from.
	const unit = 1 << 20
	for _, prem := range []premiums{{}, {first: unit}, {later: unit}} {
		t.expect(stages, t.w.loss(t.contract, t.model.plan, prem))
	}
	for _, stage := range stages {
		for _, outlook := range stage.States {
			e := outlook.Expected
			e[1], e[2] = (e[1]-e[0])/unit, (e[2]-e[0])/unit
		}
	}
}

func (t *tracer) addTransfers(stages []trace.Stage, prem premiums) {
	measure := &byEnding{endings: len(t.model.states) + 1, aversion: equivalent(t.aversion)}
	var v valuation
	t.eachStage(stages, t.w.loss(t.contract, t.model.plan, prem), func(stage *trace.Stage, steps []step, discount float64) {
		v.reset(t.model, measure, 1)
		clear(v.values)
		for state := range stage.States {
			v.of(state)[1+perEnding*state] = 1
		}
		t.w.pass.replay(&v, steps)
		for state := range stage.States {
			value := v.of(state)
			for ending := range measure.endings {
				given := value[1+perEnding*ending:]
				if given[0] == 0 {
					continue
				}
				transfer := trace.Transfer{To: ending, Chance: given[0], Mean: (value[0] + given[1]) / discount,
					Variance: given[2] / (discount * discount), Exponential: (value[0] + given[3]) / discount}
				if ending == len(stage.States) {
					transfer.To = trace.Out
				}
				stage.States[state].Transfers = append(stage.States[state].Transfers, transfer)
			}
		}
	})
}

// byEnding is the measure of a loss for each state that a stage can end in, the
// last being none. After a common location it holds, for each ending, its chance
// and, given it, the mean, the variance and the certainty equivalent.
type byEnding struct {
	endings  int
	aversion equivalent
	given    mixture
	// later holds the numbers of what follows each outcome.
	later [][]float64
}

const perEnding = 4

func (e *byEnding) size() int { return 1 + perEnding*e.endings }

func (e *byEnding) mix(dst []float64, m *mixture) {
	clear(dst)
	means(1).mix(dst, m)
	e.later = resize(e.later, len(m.weights))
	clear(e.later)
	for _, later := range m.spreads {
		e.later[later.outcome] = later.values
	}
	for ending := range e.endings {
		into := dst[1+perEnding*ending:][:perEnding]
		if into[0] = e.condition(m, ending, 1, dst[0]); into[0] == 0 {
			continue
		}
		moments(2).mix(into[1:3], &e.given)
		if e.aversion > 0 {
			e.condition(m, ending, 3, dst[0])
			e.aversion.mix(into[3:], &e.given)
		}
	}
}

// condition sets e.given to the outcomes that lead to an ending, located by one
// of its four numbers, and returns their chance.
func (e *byEnding) condition(m *mixture, ending, number int, origin float64) float64 {
	var ended [perEnding]float64
	if ending == e.endings-1 {
		ended[0] = 1
	}
	given := func(outcome int) []float64 {
		if e.later[outcome] == nil {
			return ended[:]
		}
		return e.later[outcome][perEnding*ending:]
	}
	chance := 0.0
	for i, weight := range m.weights {
		chance += weight * given(i)[0]
	}
	if math.Abs(chance) < tiny {
		return 0
	}
	e.given.reset(len(m.weights), 1)
	for i, location := range m.column(0) {
		if later := given(i); m.weights[i]*later[0] != 0 {
			e.given.add(m.weights[i]*later[0]/chance, 1, []float64{location - origin}, nil, []float64{later[number], later[2]})
		}
	}
	return chance
}
