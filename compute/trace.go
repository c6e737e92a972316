package compute

import (
	"math"
	"slices"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/recursion"
	"xlval/compute/internal/survival"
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
	staged = staged || v.unit.chain.named || v.unit.chain.lives > 2
	t := &trace.Policy{Duration: v.now, Staged: staged}
	valuing := tracer{w: w, contract: &v.contract, from: v.valuation(), state: v.state, staged: staged, premiums: v.premiums}
	if valuing.aversion = basis.RiskAversion / v.discount; basis.RiskFromIssue && basis.RiskAversion > 0 {
		valuing.aversion = basis.RiskAversion / v.unit.discount.factor(0)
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
	use := forPricing | priced.basis.expected()
	if t.Premium = v.premiums.source; t.Premium == trace.Equivalence || t.Premium == trace.PreliminaryTerm {
		pricing := tracer{w: w, contract: &priced, from: calendar.Anniversary(0), staged: staged, pricing: true}
		t.Pricing, fault = pricing.run(use)
	}
	return t, fault
}

// tracer follows one contract from a point.
type tracer struct {
	w *worker
	*contract
	from     calendar.Point
	state    int
	staged   bool
	aversion float64
	// premiums are 0 in pricing.
	premiums premiums
	pricing  bool

	model *policyModel
}

func (t *tracer) run(use purpose) (*trace.Run, *Fault) {
	unit, fault := t.w.unitValues(t.contract, use, t.from)
	if fault != nil {
		return nil, fault
	}
	m := &unit.policyModel
	t.model = m
	run := &trace.Run{
		Ages: slices.Clone(m.ages[:m.chain.lives]), From: t.from.T, Start: t.state, Horizon: m.horizon,
		Curves: m.chain.curves, Scales: m.scales, Named: m.chain.named,
	}
	for _, state := range m.states {
		traced := trace.State{Name: state.name, Curves: state.curves}
		for _, mv := range state.moves {
			traced.Moves = append(traced.Moves, trace.Move{Decrement: mv.row, To: mv.to, Claims: mv.claims})
		}
		run.States = append(run.States, traced)
	}
	for i := range m.flows {
		run.Flows = append(run.Flows, t.flow(i))
	}
	switch {
	case t.state == recursion.Out || !t.from.Before(m.end()):
	case t.staged:
		run.Stages = t.stages()
	default:
		run.Periods = t.periods()
	}
	return run, nil
}

func (t *tracer) wholeLoss() *lossColumns {
	return t.w.wholeLoss(t.contract, t.model.productModel, t.premiums)
}

func (t *tracer) flow(i int) trace.Flow {
	m := t.model
	f, w := &m.flows[i], m.windows[i]
	traced := trace.Flow{
		Row: f.at.index, Start: w.start, End: w.end, PaysIn: f.paysIn,
		Own: f.Kind == Benefit && t.policy.Premium != nil, Modified: f.modified(), Begun: m.begun(i, t.from),
	}
	if f.at.in == InBasis {
		traced.Row = trace.Allowance
	}
	if f.GrowthFrom == FromStart {
		traced.GrowsAfter = calendar.Floor(w.start)
	} else if f.GrowthFrom == FromValuation {
		traced.GrowsAfter = max(0, calendar.Floor(t.now))
	}
	last := m.horizon
	if f.On == OnCertain {
		last = max(last, w.end)
		m.instalments(i, t.from, calendar.Endless, func(at, share, _ float64) {
			traced.Certain = append(traced.Certain, m.traceDue(i, at, share, f.Arrears))
		})
	}
	for _, table := range f.Amount.Tables {
		var byYear, byMonth []trace.Entry
		for year := 0; !table.byProjection() && year <= calendar.Floor(last); year++ {
			byYear = append(byYear, table.entryAt(when{entryAge: m.ages[0], year: year}))
		}
		for month := 0; table.byProjection() && month <= m.month(last, false); month++ {
			byMonth = append(byMonth, table.entryAt(when{month: month}))
		}
		traced.ByYear, traced.ByMonth = append(traced.ByYear, byYear), append(traced.ByMonth, byMonth)
	}
	return traced
}

func (m *policyModel) traceDue(flow int, at, share float64, closes bool) trace.Due {
	return trace.Due{Flow: flow, Year: calendar.PolicyYear(at, closes), Month: m.month(at, closes), Share: share, At: at, Paid: at}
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

// traceRates describes the rates that have been loaded for the part of a year from s.
func (y *layout) traceRates(s float64) (rates []trace.Rate, gone []bool) {
	rates = make([]trace.Rate, len(y.rates))
	at := rateMoment(y.year, s)
	for i := range y.curves {
		p := &y.curves[i]
		left := p.Left(y.rates, survival.At(s))
		for _, row := range p.Rows {
			d, r := &y.chain.rows[row], &y.rates[row]
			w := y.when(d.Table, y.ages[y.chain.lifeOf[row]]+d.AgeShift, &at)
			traced := trace.Rate{
				Entry: d.Table.entryAt(w), Improvement: 1, CalendarYear: y.issueYear + y.year,
				Stop: y.until[row] - float64(y.year), Missing: p.Trouble != survival.Sound || p.Gone,
				Added: r.Added, Shared: len(p.Rows) > 1 && p.Slack == 0,
				Spread: int(r.Timing.Spread), A: r.Timing.A, B: r.Timing.B, Fallen: r.Mass == 0,
			}
			traced.Whole = r.Added || traced.Value == 1 && !d.Table.Force && r.Law == nil || math.IsInf(traced.Value, 1)
			if d.Table.Improvement != nil && !traced.Whole {
				traced.Improvement = d.Table.Improvement.factor(w.age(), traced.CalendarYear)
			}
			if traced.Stop <= calendar.SameInstant {
				traced = trace.Rate{}
			}
			rates[row] = traced
		}
		spread := y.rates[p.Rows[0]].Timing.Spread
		gone = append(gone, p.Gone || p.Trouble == survival.Sound && left < 1e10*survival.Trial && spread <= survival.Mass)
	}
	return rates, gone
}
