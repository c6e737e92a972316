package compute

import (
	"xlval/compute/internal/calendar"
	"xlval/compute/internal/recursion"
)

// projector observes one row on its way forward, and adds it to a projection.
type projector struct {
	*policyModel
	sum           *projectionSum
	columns       *lossColumns
	now, perYear  float64
	count, today  float64 // today is the discount factor at the valuation date
	items, causes []int   // the sum's, for the model's flows and causes
	pv            byPeriod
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
	w.follow(p.policyModel, p.columns, demands{perYear: perYear, periodsFrom: v.now}, v.standing, at, calendar.Endless, p)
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
