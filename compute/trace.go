package compute

import (
	"math"
	"slices"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/recursion"
	"xlval/internal/base/trace"
)

// Trace tells when things happen in a policy's valuation, for the command that
// writes it as formulas; its result's type is not for use outside this module.
// More than two lives, and named states that are not timed month end, are traced
// with the engine's own figures, and so is any policy if staged is set.
func (v *Valuer) Trace(policy *Policy, basis *Basis, staged bool) (*trace.Policy, error) {
	var traced *trace.Policy
	err := v.borrow(func(w *worker) (fault *Fault) {
		traced, fault = w.trace(policy, basis, staged)
		return fault
	})
	return traced, err
}

func (w *worker) trace(policy *Policy, basis *Basis, staged bool) (*trace.Policy, *Fault) {
	v, fault := w.open(policy, basis, 0)
	if fault != nil {
		return nil, fault
	}
	priced, fault := v.priced()
	if fault != nil {
		return nil, fault
	}
	staged = staged || v.unit.chain.lives > 2 || policy.Product.On(basis).movesWithinMonths() || policy.Product.On(priced.basis).movesWithinMonths()
	t := &trace.Policy{Duration: v.now, Staged: staged}
	valuing := tracer{w: w, contract: &v.contract, from: v.valuation(), staged: staged, premiums: v.premiums}
	if valuing.aversion = basis.RiskAversion / v.discount; basis.RiskFromIssue && basis.RiskAversion > 0 {
		valuing.aversion = basis.RiskAversion / v.unit.discount.factor(0)
	}
	ceded, named := (*valued)(nil), v.unit.others
	if v.unit.reinsured {
		side, fault := w.cededSide(v)
		if fault != nil {
			return nil, fault
		}
		ceded, named = &side, side.unit.others
	}
	if t.Runs, fault = valuing.runs(v, ceded, func(side *valued) standing { return side.standing }); fault != nil {
		return nil, fault
	}
	if v.unit.statement != nil {
		named = slices.Concat(named, v.unit.statement.others)
	}
	t.Valuation.Other = valuing.otherFigures(named)
	if t.Leaving, fault = valuing.traceLeaving(v, ceded); fault != nil {
		return nil, fault
	}
	use := forPricing | priced.basis.expected()
	pricing := tracer{w: w, contract: &priced, from: calendar.Anniversary(0), staged: staged}
	switch t.Premium = v.premiums.source; t.Premium {
	case trace.Equivalence, trace.PreliminaryTerm:
		pricing.solving = true
		t.Pricing, fault = pricing.run(use)
	case trace.Searched:
		pricing.premiums = v.premiums
		t.Pricing, fault = pricing.run(use)
	default:
	}
	return t, fault
}

func (p *Product) movesWithinMonths() bool { return hasStates(p.Decrements) && !p.movesMonthly() }

// tracer follows one contract from a point.
type tracer struct {
	w *worker
	*contract
	from calendar.Point
	standing
	staged   bool
	aversion float64
	// premiums are 0 in a run that is for solving them.
	premiums premiums
	solving  bool

	model *policyModel
	rows  tracedFlows
	// monthly is the run's Monthly.
	monthly bool
}

// runs follows a policy on the office's side and, unless that is nil, on its treaties'.
func (t tracer) runs(gross, ceded *valued, in func(side *valued) standing) (runs trace.Runs, fault *Fault) {
	follow := func(side *valued) (exact, approximate *trace.Run, fault *Fault) {
		own := t
		own.standing = in(side)
		if exact, fault = own.run(side.side); fault == nil && t.basis.Woolhouse {
			own.aversion = 0
			approximate, fault = own.run(side.side | byWoolhouse)
		}
		return exact, approximate, fault
	}
	if runs.Valuation, runs.Woolhouse, fault = follow(gross); fault == nil && ceded != nil {
		runs.Treaties, runs.TreatiesWoolhouse, fault = follow(ceded)
	}
	return runs, fault
}

func (t *tracer) run(use purpose) (*trace.Run, *Fault) {
	unit, fault := t.w.unitValues(t.contract, use, t.from)
	if fault != nil {
		return nil, fault
	}
	m := &unit.policyModel
	t.model, t.rows, t.monthly = m, gatherTerms(m.flows), m.product.movesMonthly() && (m.clocked || !t.staged)
	run := &trace.Run{
		Ages: slices.Clone(m.ages[:m.chain.lives]), From: t.from.T, Start: t.state, Entered: t.entered, Horizon: m.horizon,
		Curves: m.chain.curves, Scales: m.scales, Named: m.chain.named, Monthly: t.monthly,
		Duration: t.now, IssueYear: t.issueYear(),
	}
	if t.addBirthdays(run); use&forPricing != 0 {
		run.Other = t.otherFigures(m.others)
	}
	for i, state := range m.states {
		traced := trace.State{Name: state.name, Curves: state.curves, Clocked: state.clocked}
		if state.clocked {
			traced.Oldest = m.cohorts[i].oldest
		}
		for _, mv := range state.moves {
			traced.Moves = append(traced.Moves, trace.Move{Decrement: mv.row, To: mv.to, Claims: t.rows.of(mv.claims)})
		}
		run.States = append(run.States, traced)
	}
	for i := range t.rows {
		run.Flows = append(run.Flows, t.flow(i))
	}
	for i := range m.product.CashFlows {
		run.Windows = append(run.Windows, t.window(&m.product.CashFlows[i]))
	}
	switch {
	case t.state == recursion.Out || !t.from.Before(m.end()):
	case t.staged && t.monthly:
		run.Periods = t.periods()
		t.addEntries(run.Periods)
	case t.staged:
		run.Stages = t.stages()
	default:
		run.Periods = t.periods()
	}
	return run, nil
}

func (t *tracer) addBirthdays(run *trace.Run) {
	m := t.model
	for life := 0; m.birthdays != nil && life < m.chain.lives; life++ {
		run.Birthdays = append(run.Birthdays, trace.Birthday{Fraction: m.birthdays.fraction[life], Year: m.birthdays.year[life]})
	}
	kinds := [...]trace.Ageing{atAnniversaries: trace.AtAnniversaries, atBirthdays: trace.AtBirthdays, afterBirthdays: trace.AfterBirthdays}
	for i := range m.rateFormulas {
		run.Ageing = append(run.Ageing, kinds[m.rateFormulas[i].ageing])
	}
}

// pastBirthday says of each life with an exact age whether its birthday has come by the part s of a policy year.
func (m *policyModel) pastBirthday(s float64) (past []bool) {
	for life := 0; m.birthdays != nil && life < m.chain.lives; life++ {
		past = append(past, m.fraction(life) > 0 && s+m.fraction(life) >= 1-calendar.SameInstant)
	}
	return past
}

// otherFigures gives the premiums and reserves that some nodes name. It
// has a worker of its own, since it is called once the tracer's has been handed back.
func (t *tracer) otherFigures(named []*node) func(trace.Reference) float64 {
	if len(named) == 0 {
		return func(trace.Reference) float64 { return math.NaN() }
	}
	c := *t.contract
	c.others = nil
	newWorker(t.w.cache).refer(&c)
	return func(r trace.Reference) float64 {
		i := slices.IndexFunc(named, func(n *node) bool {
			product := n.source.Product
			return n.source.Name == r.Basis && n.index == r.State && (product == nil && r.Product == "" || product != nil && product.Name == r.Product)
		})
		if i < 0 {
			return math.NaN()
		}
		switch o := c.other(named[i]); {
		case o.fault != nil:
			return math.NaN()
		case r.Premium:
			return o.premiums.later
		case r.Event:
			return o.reserveOn(&moment{Point: calendar.Stage(r.Step).At(r.Time), exact: r.Time, inside: r.Within})
		default:
			return o.reserveAt(r.Time, r.Within)
		}
	}
}
