package compute

import (
	"math"
	"slices"

	"xlval/internal/base/trace"
)

// Trace tells when things happen in a policy's valuation, for the command that
// writes it as formulas; its result's type is not for use outside this module.
// Named states and more than two lives are traced in stages, with the engine's
// figures for each, and so is any policy if staged is set.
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
	staged = staged || v.cell.chain.named || v.cell.chain.lives > 2
	t := &trace.Policy{Duration: v.now, Staged: staged}
	valuing := tracer{w: w, contract: &v.contract, from: v.valuation(), state: v.state, staged: staged, premiums: &v.premiums}
	if valuing.aversion = basis.RiskAversion / v.discount; basis.RiskFromIssue && basis.RiskAversion > 0 {
		valuing.aversion = basis.RiskAversion / v.cell.discount.factor(0)
	}
	if t.Valuation, fault = valuing.run(0); fault != nil {
		return nil, fault
	}
	if valuing.aversion = 0; basis.Woolhouse {
		if t.Woolhouse, fault = valuing.run(byWoolhouse); fault != nil {
			return nil, fault
		}
	}
	priced, fault := v.priced()
	if fault != nil {
		return nil, fault
	}
	r := forPricing | priced.basis.expected()
	if t.Premium = w.premiumSource(&priced, r, v.premiums); t.Premium == trace.Equivalence || t.Premium == trace.PreliminaryTerm {
		pricing := tracer{w: w, contract: &priced, from: anniversary(0), staged: staged}
		t.Pricing, fault = pricing.run(r)
	}
	return t, fault
}

// premiumSource says which way solvePremiums went.
func (w *worker) premiumSource(c *contract, r reading, solved premiums) trace.Source {
	method := c.basis.Method
	switch {
	case method == GrossPremium && c.policy.Premium != nil:
		return trace.Contract
	case !c.needsPremium(w.setting(c.policy.Product, c.basis, 0).plan):
		return trace.Unused
	case method == ExponentialPremium:
		return trace.Exponential
	case method != FPT && method != CRVM:
		return trace.Equivalence
	}
	atIssue, _ := w.balance(c, r, 0)
	afterYear, _ := w.balance(c, r, 1)
	if atIssue.income == 0 || atIssue.first == 0 || afterYear.income == 0 {
		return trace.Equivalence
	}
	if renewal, _ := afterYear.equivalence(); renewal != solved.later {
		return trace.Capped
	}
	return trace.PreliminaryTerm
}

// tracer follows one contract from a point.
type tracer struct {
	w *worker
	*contract
	from     point
	state    int
	staged   bool
	aversion float64
	// premiums is nil in pricing.
	premiums *premiums

	model *model
	// units lays out the same model with every amount 1, so that what is due is a share.
	units builder
}

func (t *tracer) run(r reading) (*trace.Run, *Fault) {
	cell, fault := t.w.cell(t.contract, r, t.from)
	if fault != nil {
		return nil, fault
	}
	m := &cell.model
	t.model = m
	t.startUnits()
	run := &trace.Run{
		Ages: slices.Clone(m.ages[:m.chain.lives]), From: t.from.t, Start: t.state, Horizon: m.horizon,
		Pools: m.chain.pools, Scales: m.scales, Named: m.chain.named,
	}
	for _, state := range m.states {
		traced := trace.State{Name: state.name, Pools: state.pools}
		for _, mv := range state.moves {
			traced.Moves = append(traced.Moves, trace.Move{Decrement: mv.row, To: mv.to, Claims: mv.claims})
		}
		run.States = append(run.States, traced)
	}
	for i := range m.flows {
		run.Flows = append(run.Flows, t.flow(i))
	}
	switch {
	case t.state == out || !t.from.before(m.end()):
	case t.staged:
		run.Stages = t.stages()
	default:
		run.Periods = t.periods()
	}
	return run, nil
}

func (t *tracer) startUnits() {
	m, st, p := *t.model, *t.model.setting, *t.model.plan
	p.flows, st.plan, st.expenseScale, m.setting = slices.Clone(p.flows), &p, 1, &st
	ones := make([]posting, len(p.flows))
	for i := range p.flows {
		f := &p.flows[i]
		f.Amount, f.Growth, f.sign, f.projected = Amount{Factor: 1, Reserve: f.Amount.Reserve}, 0, 1, false
		ones[i].weight = 1
	}
	t.units.start(&m, &ledger{width: 1, later: ones, first: ones}, demands{})
}

func (t *tracer) flow(i int) trace.Flow {
	m := t.model
	f, w := &m.flows[i], m.windows[i]
	traced := trace.Flow{
		Row: f.at.index, Start: w.start, End: w.end, GrowsAfter: w.growsAfter, PaysIn: f.paysIn,
		Own: t.takesContractPremium(f), Modified: f.modified(), Begun: m.begun(i, t.from),
	}
	if f.at.in == InBasis {
		traced.Row = trace.Allowance
	}
	if f.GrowthFrom == FromValuation {
		traced.GrowsAfter = max(0, floor(t.now))
	}
	last := m.horizon
	if f.On == OnCertain {
		last = max(last, w.end)
		t.units.instalments(i, t.from, endless, func(at, share float64) {
			traced.Certain = append(traced.Certain, t.due(i, at, share, f.Arrears))
		})
	}
	for _, table := range f.Amount.Tables {
		var byYear, byMonth []trace.Entry
		for year := 0; !table.byProjection() && year <= floor(last); year++ {
			byYear = append(byYear, table.entryAt(when{entryAge: m.ages[0], year: year}))
		}
		for month := 0; table.byProjection() && month <= m.month(last, false); month++ {
			byMonth = append(byMonth, table.entryAt(when{month: month}))
		}
		traced.ByYear, traced.ByMonth = append(traced.ByYear, byYear), append(traced.ByMonth, byMonth)
	}
	return traced
}

func (t *tracer) due(flow int, at, share float64, closes bool) trace.Due {
	return trace.Due{Flow: flow, Year: period(at, closes), Month: t.model.month(at, closes), Share: share, At: at, Paid: at}
}

// entryAt is at, with the entry's place.
func (t *Table) entryAt(w when) trace.Entry {
	e := trace.Entry{Value: t.at(w)}
	last := t.First + len(t.Values) - 1
	switch t.Axis {
	case Constant:
	case ByAge:
		if e.Key = w.age(); len(t.Select) > 0 && w.year < len(t.Select[0]) {
			e.Select = w.year + 1
		}
	case ByPolicyYear:
		e.Key = min(w.year+1, last)
	case ByProjectionYear:
		e.Key = min(w.month/12+1, last)
	case ByProjectionMonth:
		e.Key = min(w.month+1, last)
	}
	return e
}

// rates describes the rates that the builder has loaded for the part of a year from s.
func (t *tracer) rates(s float64) (rates []trace.Rate, gone []bool) {
	b, m := &t.units, t.model
	rates = make([]trace.Rate, len(b.rates))
	month := m.month(float64(b.year)+s, false)
	for i := range b.pools {
		p := &b.pools[i]
		left := p.left(b.rates, spotAt(s))
		for _, row := range p.rows {
			d, r := &m.chain.rows[row], &b.rates[row]
			w := when{m.ages[m.chain.lifeOf[row]] + d.AgeShift, b.year, month}
			traced := trace.Rate{
				Entry: d.Table.entryAt(w), Improvement: 1, CalendarYear: m.issueYear + b.year,
				Stop: m.until[row] - float64(b.year), Missing: p.trouble != sound || p.gone,
				Added: r.closing, Shared: len(p.rows) > 1 && p.slack == 0,
				Spread: int(r.timing.Spread), A: r.timing.A, B: r.timing.B, Fallen: r.mass == 0,
			}
			traced.Whole = r.closing || traced.Value == 1 && !d.Table.Force && r.law == nil || math.IsInf(traced.Value, 1)
			if d.Table.Improvement != nil && !traced.Whole {
				traced.Improvement = d.Table.Improvement.factor(w.age(), traced.CalendarYear)
			}
			if traced.Stop <= sameInstant {
				traced = trace.Rate{}
			}
			rates[row] = traced
		}
		spread := b.rates[p.rows[0]].timing.Spread
		gone = append(gone, p.gone || p.trouble == sound && left < 1e10*trialRate && spread <= Mass)
	}
	return rates, gone
}
