package compute

import (
	"slices"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/recursion"
)

// series is a figure for each period, and 0 after the last that was added to.
type series []float64

func (s *series) add(period int, x float64) {
	if period >= len(*s) {
		*s = append(*s, make(series, period+1-len(*s))...)
	}
	(*s)[period] += x
}

func (s *series) merge(other series) {
	for period, x := range other {
		s.add(period, x)
	}
}

func (s series) at(period int) float64 {
	if period < len(s) {
		return s[period]
	}
	return 0
}

// projectionSum is a projection in the making.
type projectionSum struct {
	causes           []string
	items            []Item
	exits, amounts   []series // by cause and by item
	inForce, reserve float64
	// left counts the exits that end a policy.
	entered, matured, left, pv, reserves series
}

func (p *projectionSum) cause(name string) int {
	i := enlist(&p.causes, name)
	if i == len(p.exits) {
		p.exits = append(p.exits, nil)
	}
	return i
}

func (p *projectionSum) item(name string, kind Kind) int {
	i := slices.IndexFunc(p.items, func(item Item) bool { return item.Kind == kind && item.Name == name })
	if i < 0 {
		i, p.items, p.amounts = len(p.items), append(p.items, Item{Name: name, Kind: kind}), append(p.amounts, nil)
	}
	return i
}

func (p *projectionSum) merge(other *projectionSum) {
	for i, name := range other.causes {
		at := p.cause(name)
		p.exits[at].merge(other.exits[i])
	}
	for i, item := range other.items {
		at := p.item(item.Name, item.Kind)
		p.items[at].PV += item.PV
		p.amounts[at].merge(other.amounts[i])
	}
	p.inForce, p.reserve = p.inForce+other.inForce, p.reserve+other.reserve
	p.entered.merge(other.entered)
	p.matured.merge(other.matured)
	p.left.merge(other.left)
	p.pv.merge(other.pv)
	p.reserves.merge(other.reserves)
}

func (p *projectionSum) projection(perYear int) *Projection {
	order := make([]int, len(p.items))
	for i := range order {
		order[i] = i
	}
	// Premiums come first, as in a revenue account.
	slices.SortStableFunc(order, func(a, b int) int { return int((p.items[a].Kind+1)%3 - (p.items[b].Kind+1)%3) })
	result := &Projection{PerYear: perYear, Causes: p.causes, InForce: p.inForce, Reserve: p.reserve}
	for _, i := range order {
		result.Items = append(result.Items, p.items[i])
	}
	result.Periods = make([]Period, max(len(p.pv), len(p.left), len(p.matured), len(p.entered)))
	// Counting back from the end, when nobody is left, keeps small numbers exact.
	inForce := 0.0
	for n := len(result.Periods) - 1; n >= 0; n-- {
		period := Period{Entered: p.entered.at(n), Matured: p.matured.at(n), PV: p.pv.at(n), InForce: inForce, Reserve: p.reserves.at(n)}
		for _, exits := range p.exits {
			period.Exits = append(period.Exits, exits.at(n))
		}
		for _, i := range order {
			period.Amounts = append(period.Amounts, p.amounts[i].at(n))
		}
		result.Periods[n], inForce = period, max(0, inForce+p.left.at(n)+period.Matured-period.Entered)
	}
	return result
}

// projector observes one row on its way forward, and adds it to a projection.
type projector struct {
	*policyModel
	sum           *projectionSum
	columns       *lossColumns
	now, perYear  float64
	count, today  float64 // today is the discount factor at the valuation date
	items, causes []int   // the sum's, for the model's flows and causes
	pv            series
}

// project adds a valued row to a projection. It follows the policy forward, so
// its present value is a check on the reserve, which was found going back.
func (w *worker) project(v *valued, count, reserve float64, perYear int, sum *projectionSum) *Fault {
	at := v.valuation()
	unit, fault := w.unitValues(&v.contract, v.basis.expected(), at)
	if fault != nil {
		return fault
	}
	p := &projector{policyModel: &unit.policyModel, sum: sum, now: v.now, perYear: float64(perYear), count: count, today: v.discount}
	p.columns = w.byFlow(v, p.policyModel)
	for _, cause := range p.chain.causes {
		p.causes = append(p.causes, sum.cause(cause))
	}
	for i := range p.flows {
		p.items = append(p.items, sum.item(p.flows[i].Item, p.flows[i].Kind))
	}
	sum.reserve += count * reserve
	if v.now < 0 {
		sum.entered.add(p.period(0, false), count)
	} else if v.state != recursion.Out {
		sum.inForce += count
	}
	for i := range p.flows {
		if p.begun(i, at) {
			p.spread(i, at, 1)
		}
	}
	w.follow(p.policyModel, p.columns, demands{perYear: perYear, origin: v.now}, v.state, at, calendar.Endless, p)
	sum.matured.add(p.period(p.horizon, true), count*w.forward.InForce())
	later := 0.0
	for n := len(p.pv) - 1; n >= 0; n-- {
		sum.reserves.add(n, later/p.discount.factor(v.now+float64(n+1)/p.perYear))
		sum.pv.add(n, p.pv[n]/p.today)
		later += p.pv[n]
	}
	return nil
}

func (p *projector) period(t float64, closes bool) int {
	return calendar.Period(t-p.now, p.perYear, closes)
}

func (p *projector) Exited(s *recursion.Step, _ int, e *recursion.Exit, chance float64) {
	period := p.period(s.Period())
	p.sum.exits[p.causes[p.chain.causeOf[e.Row]]].add(period, p.count*chance)
	if e.To == recursion.Out {
		p.sum.left.add(period, p.count*chance)
	}
}

func (p *projector) Paid(s *recursion.Step, t float64, amounts []float64, chance float64) {
	p.payments(s, t, amounts, chance, func(pay payment) {
		switch f := &p.flows[pay.flow]; {
		case f.On == OnCertain:
			p.spread(pay.flow, s.Point(), chance)
		case s.Rule != nil && f.continuous():
			p.book(pay, p.period(s.Period()))
		default:
			p.book(pay, p.period(pay.t, pay.closes))
		}
	})
}

// spread books the payments of a certain annuity that has begun with some chance.
func (p *projector) spread(flow int, from calendar.Point, chance float64) {
	closes := p.flows[flow].Arrears
	p.certainPayments(flow, p.columns, from, func(t, amount float64) {
		p.book(payment{flow: flow, t: t, pv: chance * amount * p.discount.factor(t)}, p.period(t, closes))
	})
}

func (p *projector) book(pay payment, period int) {
	pv, item := p.count*pay.pv, p.items[pay.flow]
	p.pv.add(period, pv)
	pv *= p.flows[pay.flow].sign
	p.sum.items[item].PV += pv / p.today
	p.sum.amounts[item].add(period, pv/p.discount.factor(pay.t))
}
