package compute

import (
	"xlval/compute/internal/calendar"
	"xlval/compute/internal/loss"
	"xlval/compute/internal/recursion"
	"xlval/internal/base/trace"
)

// stages runs the recursion, and replays each policy year on its own.
func (t *tracer) stages() []trace.Stage {
	m := t.model
	first := calendar.Floor(t.from.T)
	stages := make([]trace.Stage, calendar.Floor(m.horizon)-first+1)
	var y layout
	y.start(m, nil, demands{}, nil)
	for i := range stages {
		from, to := max(t.from.T, float64(first+i)), min(m.horizon, float64(first+i+1))
		stages[i] = trace.Stage{Year: first + i, From: from, To: to, States: make([]trace.Outlook, len(m.states))}
		y.year = first + i
		start, end := from-float64(y.year), to-float64(y.year)
		stages[i].PastBirthday = m.pastBirthday(start)
		for _, s := range m.ratesFrom(y.year, start) {
			if s >= start && s < end {
				y.loadRates(s)
				rates, _ := y.traceRates(s)
				stages[i].Rates = append(stages[i].Rates, rates)
			}
		}
	}
	if t.solving {
		t.expectByPremium(stages)
	} else {
		t.expect(stages, t.byFlow())
	}
	t.addTransfers(stages)
	return stages
}

// ratesFrom returns a part of the policy year, and those at which the birthdays fall or a stress changes.
func (m *policyModel) ratesFrom(year int, s float64) []float64 {
	parts := []float64{s}
	for life := range m.chain.lives {
		parts = append(parts, 1-m.fraction(life))
	}
	for t := float64(year) + s; m.stressPerYear > 0 && t < float64(year+1); {
		t = m.nextStress(t)
		parts = append(parts, t-float64(year))
	}
	return parts
}

// eachStage visits the steps of each stage, the last first, with the discount at its start.
func (t *tracer) eachStage(stages []trace.Stage, l *lossColumns, visit func(stage *trace.Stage, steps []recursion.Step, discount float64)) {
	p := &t.w.pass
	p.begin(t.model, l, demands{aversion: t.aversion}, loss.Means(l.width))
	for i := len(stages) - 1; i >= 0; i-- {
		visit(&stages[i], p.backYear(stages[i].Year, t.from), t.model.discount.factor(stages[i].From))
	}
}

// expect appends the expected value of some columns to each outlook.
func (t *tracer) expect(stages []trace.Stage, l *lossColumns) {
	var v recursion.LossByState
	t.eachStage(stages, l, func(stage *trace.Stage, steps []recursion.Step, discount float64) {
		v.Reset(len(t.model.states), loss.Means(l.width), l.width)
		t.w.pass.replay(&v, steps)
		for state := range stage.States {
			for _, mean := range v.Of(state) {
				stage.States[state].Expected = append(stage.States[state].Expected, mean/discount)
			}
		}
	})
}

// A premium of this size keeps its digits beside the benefits that it is taken from.
const trialPremium = 1 << 20

var trialPremiums = [...]premiums{{}, {first: trialPremium}, {later: trialPremium}}

// perUnitOfPremium turns the losses at the trial premiums into that without premiums, and what each premium of 1 adds.
func perUnitOfPremium(e []float64) { e[1], e[2] = (e[1]-e[0])/trialPremium, (e[2]-e[0])/trialPremium }

func (t *tracer) expectByPremium(stages []trace.Stage) {
	for _, prem := range trialPremiums {
		t.expect(stages, t.w.wholeLoss(t.contract, t.model.productModel, prem))
	}
	for _, stage := range stages {
		for _, outlook := range stage.States {
			perUnitOfPremium(outlook.Expected)
		}
	}
}

func (t *tracer) addTransfers(stages []trace.Stage) {
	measure := &loss.ByEnding{Endings: len(t.model.states) + 1, Aversion: loss.Exponential(t.aversion)}
	var v recursion.LossByState
	l := t.atRisk(t.premiums)
	t.eachStage(stages, l, func(stage *trace.Stage, steps []recursion.Step, discount float64) {
		v.Reset(len(t.model.states), l.ofSum(measure), l.width)
		for state := range stage.States {
			v.Of(state)[l.width+loss.PerEnding*state] = 1
		}
		t.w.pass.replay(&v, steps)
		for state := range stage.States {
			value := l.summed(v.Of(state))
			for ending := range measure.Endings {
				given := value[1+loss.PerEnding*ending:]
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
