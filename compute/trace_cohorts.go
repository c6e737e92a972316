package compute

import (
	"slices"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/loss"
	"xlval/compute/internal/numeric"
	"xlval/compute/internal/recursion"
	"xlval/compute/internal/survival"
	"xlval/internal/base/trace"
)

// closeMonth gives the period that ends a month the rates that read the time in a
// state, and returns the decrements that act then.
func (r *periodRecorder) closeMonth() (rows []int) {
	t, p, month := r.tracer, r.last(), monthOf(r.time())-1
	rate := func(row, entered int) trace.Rate {
		var looked survival.Rate
		at := rateMoment(p.Year, p.From)
		at.entered = float64(entered) / 12
		trouble := r.rateAt(&looked, row, &at)
		traced := r.traceRate(row, &looked, &at)
		traced.Missing = trouble != survival.Sound
		return traced
	}
	p.Recent = make([][]trace.Rate, len(r.rates))
	for state := range r.states {
		for _, mv := range r.states[state].moves {
			if !r.acts(mv.row, r.time(), true) {
				continue
			}
			if rows = append(rows, mv.row); !r.clockedRate(mv.row) {
				continue
			}
			p.Rates[mv.row] = rate(mv.row, t.entered)
			for spent := 0; !t.staged && spent <= min(r.cohorts[state].oldest, month-monthOf(t.from.T)-1); spent++ {
				p.Recent[mv.row] = append(p.Recent[mv.row], rate(mv.row, month-spent))
			}
		}
	}
	return rows
}

// addEntries gives each period that ends a month the value of entering each clocked state then.
func (t *tracer) addEntries(periods []trace.Period) {
	closing := map[int]*trace.Period{}
	for i := range periods {
		if p := &periods[i]; p.Closing.Decrements != nil {
			closing[monthOf(float64(p.Year)+p.To)], p.Entries = p, make([]*trace.Entering, len(t.model.states))
		}
	}
	trials := []premiums{t.premiums}
	if t.solving {
		trials = trialPremiums[:]
	}
	for _, prem := range trials {
		t.eachEntry(prem, func(month, state int, mean, variance, exponential float64) {
			if p := closing[month]; p != nil && numeric.Finite(mean) {
				if p.Entries[state] == nil {
					p.Entries[state] = &trace.Entering{Variance: variance, Exponential: exponential}
				}
				e := p.Entries[state]
				if e.Expected = append(e.Expected, mean); len(e.Expected) == len(trialPremiums) {
					perUnitOfPremium(e.Expected)
				}
			}
		})
	}
}

// eachEntry runs the recursion, and visits the loss of a policy that has just entered a clocked state.
func (t *tracer) eachEntry(prem premiums, visit func(month, state int, mean, variance, exponential float64)) {
	m, p := t.model, &t.w.pass
	measures := []loss.Measure{loss.Covariances(1)}
	if t.aversion > 0 {
		measures = append(measures, loss.Exponential(t.aversion))
	}
	p.begin(m, t.w.wholeLoss(t.contract, m.productModel, prem), demands{aversion: t.aversion, from: t.at(t.from.T)}, measures...)
	afterExits := func(s *recursion.Step) {
		for state := range m.states {
			if discount := m.discount.factor(s.T); m.states[state].clocked {
				moments, exponential := p.losses[0].Of(m.cohorts[state].first), p.losses[len(measures)-1].Of(m.cohorts[state].first)
				visit(monthOf(s.T), state, moments[0]/discount, moments[1]/(discount*discount), exponential[0]/discount)
			}
		}
	}
	for year := range m.yearsBack(t.from) {
		steps := p.build(year, t.from, m.end(), true)
		for i := range slices.Backward(steps) {
			if steps[i].Stage == calendar.Closing {
				afterExits(&steps[i])
			}
			p.backStep(&steps[i])
		}
	}
}
