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
		l := t.atRisk(prem)
		measures := []loss.Measure{loss.Means(l.width), l.ofSum(loss.Covariances(1))}
		if t.aversion > 0 {
			measures = append(measures, l.ofSum(loss.Exponential(t.aversion)))
		}
		t.eachEntry(closing, l, measures, func(e **trace.Entering, cohort int, discount float64) {
			losses := t.w.pass.losses
			moments := l.summed(losses[1].Of(cohort))
			if !numeric.Finite(moments[0]) {
				return
			}
			if *e == nil {
				*e = &trace.Entering{Variance: moments[1] / (discount * discount), Exponential: l.summed(losses[len(measures)-1].Of(cohort))[0] / discount}
			}
			if (*e).Expected = append((*e).Expected, moments[0]/discount); len((*e).Expected) == len(trialPremiums) {
				perUnitOfPremium((*e).Expected)
			}
		})
	}
	if !t.model.forTreaties {
		return
	}
	l := t.byFlow()
	t.eachEntry(closing, l, []loss.Measure{loss.Means(l.width)}, func(e **trace.Entering, cohort int, discount float64) {
		if *e != nil {
			(*e).Expected = nil
			for _, mean := range t.w.pass.losses[0].Of(cohort) {
				(*e).Expected = append((*e).Expected, mean/discount)
			}
		}
	})
}

// eachEntry runs the recursion, and visits the cohort that has just entered each clocked
// state, with its place in the period that closes that month.
func (t *tracer) eachEntry(closing map[int]*trace.Period, l *lossColumns, measures []loss.Measure, visit func(e **trace.Entering, cohort int, discount float64)) {
	m, p := t.model, &t.w.pass
	p.begin(m, l, demands{aversion: t.aversion, from: t.at(t.from.T)}, measures...)
	afterExits := func(s *recursion.Step) {
		for state := range m.states {
			if period := closing[monthOf(s.T)]; period != nil && m.states[state].clocked {
				visit(&period.Entries[state], m.cohorts[state].first, m.discount.factor(s.T))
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
