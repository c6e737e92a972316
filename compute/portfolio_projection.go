package compute

import (
	"math"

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
	at, unit := v.valuation(), v.unit
	if v.basis.Woolhouse {
		var fault *Fault
		if unit, fault = w.unitValues(&v.contract, v.side|byWoolhouse, at); fault != nil {
			return fault
		}
	}
	p := &projector{policyModel: &unit.policyModel, sum: sum, now: v.now, perYear: float64(perYear), count: count, today: v.discount, pv: w.projected[:0]}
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
		inForce := 0.0
		switch d := (demands{perYear: perYear, periodsFrom: v.now}); {
		case o.state == recursion.Out:
		case w.walk.forward(p.policyModel, p.columns, d, o.state, at):
			inForce = p.take(&w.walk)
		default:
			w.follow(p.policyModel, p.columns, d, o.standing, at, calendar.Endless, p)
			inForce = w.forward.InForce()
		}
		sum.matured.add(p.period(p.horizon, true), p.count*inForce)
	}
	sum.pv.addAll(1/p.today, p.pv)
	w.projected = p.pv
	later, growth := 0.0, w.growth.over(&p.discount, v.now, p.perYear, len(p.pv))
	for n := len(p.pv) - 1; n >= 0; n-- {
		p.pv[n], later = later*growth[n], later+p.pv[n]
	}
	sum.reserves.addAll(1/p.today, p.pv)
	return nil
}

// take adds the outlook of a walk, and returns the chance of reaching the horizon.
func (p *projector) take(w *walk) float64 {
	o, sum := &w.outlook, p.sum
	p.pv.addAll(p.count, trimmed(o.pv()))
	sum.left.addAll(p.count, trimmed(o.ending()))
	for row, cause := range p.chain.causeOf {
		sum.exits[p.causes[cause]].addAll(p.count, trimmed(w.exitsBy(row)))
	}
	for i := range p.flows {
		if scale := p.count * p.flows[i].sign; p.reports(i) {
			sum.items[p.items[i]].PV += scale * o.pvs[i] / p.today
			sum.amounts[p.items[i]].addAll(scale, trimmed(w.paidBy(i)))
		}
	}
	for _, l := range o.lumps {
		if p.flows[l.flow].On == OnCertain {
			p.spread(l.flow, calendar.Advance.At(l.t), l.chance)
		} else {
			p.book(l.payment, p.period(l.t, l.closes))
		}
	}
	return o.inForce
}

// trimmed leaves out the zeros at the end.
func trimmed(s byPeriod) byPeriod {
	for len(s) > 0 && s[len(s)-1] == 0 {
		s = s[:len(s)-1]
	}
	return s
}

// growthByPeriod keeps what 1 grows to from the valuation to the end of each period, which is mostly the same for the next policy.
type growthByPeriod struct {
	curve         *yieldCurve
	from, perYear float64
	factors       []float64
}

func (g *growthByPeriod) over(d *discount, now, perYear float64, periods int) []float64 {
	curve, from := d.spot, now-d.origin
	if curve == nil {
		if curve, from = d.byPolicyYear, now; len(curve.logs) == 1 {
			from = 0 // the rate is flat
		}
	}
	if curve != g.curve || from != g.from || perYear != g.perYear {
		*g = growthByPeriod{curve, from, perYear, g.factors[:0]}
	}
	for n := len(g.factors); n < periods; n++ {
		g.factors = append(g.factors, math.Exp(curve.log(from)-curve.log(from+float64(n+1)/perYear)))
	}
	return g.factors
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
