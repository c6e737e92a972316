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

// projectRow adds a valued row to a projection, and its treaties to the ceded one.
func (w *worker) projectRow(v *valued, count float64, result *Result, perYear int, sum *projectionSum) *Fault {
	fault := w.project(v, count, result.Reserve, perYear, sum)
	if fault != nil || result.Reinsured == nil {
		return fault
	}
	ceded, fault := w.cededSide(v)
	if fault != nil {
		return fault
	}
	return w.project(&ceded, count, result.Reinsured.Ceded, perYear, sum.cededSum())
}

// project follows a policy forward, so its present value is a check on the reserve, which was found going back.
func (w *worker) project(v *valued, count, reserve float64, perYear int, sum *projectionSum) *Fault {
	at := v.valuation()
	unit, fault := w.unitValues(&v.contract, v.side|v.basis.expected(), at)
	if fault != nil {
		return fault
	}
	p := &projector{policyModel: &unit.policyModel, sum: sum, now: v.now, perYear: float64(perYear), count: count, today: v.discount}
	p.columns = w.byFlow(v, p.policyModel)
	for _, cause := range p.chain.causes {
		p.causes = append(p.causes, sum.cause(cause))
	}
	p.items = make([]int, len(p.flows))
	for i := range p.flows {
		if p.reports(i) {
			p.items[i] = sum.item(p.flows[i].item())
		}
	}
	sum.reserve += count * reserve
	if v.now < 0 {
		sum.entered.add(p.period(0, false), count)
	} else if v.state != recursion.Out {
		sum.inForce += count
	}
	for i := range p.flows {
		if p.begun(i, at) && p.reports(i) {
			p.spread(i, at, 1)
		}
	}
	for o := range v.outcomes() {
		if p.count = count * o.chance; o.cause >= 0 {
			p.leave(o)
		}
		w.follow(p.policyModel, p.columns, demands{perYear: perYear, periodsFrom: v.now}, o.standing, at, calendar.Endless, p)
		sum.matured.add(p.period(p.horizon, true), p.count*w.forward.InForce())
	}
	later := 0.0
	for n := len(p.pv) - 1; n >= 0; n-- {
		sum.reserves.add(n, later/p.discount.factor(v.now+float64(n+1)/p.perYear))
		sum.pv.add(n, p.pv[n]/p.today)
		later += p.pv[n]
	}
	return nil
}

func (f *CashFlow) item() Item { return Item{Name: f.Item, Kind: f.Kind, Treaty: f.Treaty} }

// leave books an exit at the valuation, in the first period.
func (p *projector) leave(o outcome) {
	p.exit(0, o.cause, o.state, 1)
	for _, claim := range o.claims {
		if row := &p.product.CashFlows[claim.row]; row.ceded() == p.forTreaties {
			item := p.sum.item(row.item())
			p.pv.add(0, p.count*claim.amount*p.today)
			p.sum.items[item].PV += p.count * claim.amount
			p.sum.amounts[item].add(0, p.count*claim.amount)
		}
	}
}

func (p *projector) period(t float64, closes bool) int {
	return calendar.Period(t-p.now, p.perYear, closes)
}

func (p *projector) Exited(s *recursion.Step, _ int, e *recursion.Exit, chance float64) {
	p.exit(p.period(s.Period()), e.Row, e.To, chance)
}

func (p *projector) exit(period, row, to int, chance float64) {
	p.sum.exits[p.causes[p.chain.causeOf[row]]].add(period, p.count*chance)
	if to == recursion.Out {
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
