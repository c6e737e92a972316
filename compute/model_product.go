package compute

import (
	"slices"

	"xlval/compute/internal/condition"
	"xlval/compute/internal/recursion"
)

// variant is a form of a product that a method or a measure calls for.
type variant struct {
	expenses bool
	// firstYear keeps the first year's premiums apart from the later ones.
	firstYear bool
	// yearly has premiums paid yearly in advance, whatever the product says.
	yearly bool
	// allowance is the basis whose Zillmer allowance is an expense at issue.
	allowance *Basis
}

// productModel is a product checked and indexed for valuing: what all of its policies share.
// It keeps only the states from which something can still be paid, and takes a
// move to any other as the end of the policy.
type productModel struct {
	product *Product
	chain   *chain
	// fault, if set, rejects every policy.
	fault *Fault
	// warnings go with every policy.
	warnings []*Fault
	flows    []flow
	// slot takes a state of the chain to one of the states here, or to Out.
	slot   []int
	states []payingState

	// transitions says that some move leads to a state, and cyclic that one leads back.
	transitions, cyclic bool
	// What the product's rows use.
	reserve, premium, guarantee, generational bool
	projectedRates, projectedAmounts          bool
	monthlyRates                              bool
	// frequencies are the numbers of times a year that things happen, the highest first.
	frequencies []int
	// wholeLife is the product that CRVM compares this one with, or nil.
	wholeLife   *Product
	unitColumns unitColumns
}

type payingState struct {
	name   string
	alive  uint
	moves  []move
	curves []int
}

// flow is a cash flow as the model pays it.
type flow struct {
	CashFlow
	// at is where the flow came from.
	at     place
	paysIn condition.States
	// sign is -1 for a premium, so that every amount is a loss.
	sign      float64
	projected bool
}

func (f *flow) continuous() bool { return f.PerYear == Continuously }

// annuity says that the flow is paid as instalments on survival.
func (f *flow) annuity() bool { return f.On == OnSurvival }

// modified says that the flow takes the first-year premium in the first year.
func (f *flow) modified() bool {
	return f.Kind == Premium && f.Amount.Premium && f.On != OnCertain && f.On != OnMaturity
}

func newProductModel(product *Product, v variant) *productModel {
	c, found := product.chain()
	p := &productModel{product: product, chain: c}
	if len(found) > 0 {
		p.fault = found[0]
		return p
	}
	for i, cashFlow := range product.CashFlows {
		if cashFlow.Kind != Expense || v.expenses {
			p.addFlow(cashFlow, inCashFlow(i, "Amount"), v)
		}
	}
	if v.allowance != nil {
		allowance := CashFlow{Item: "Zillmer allowance", Kind: Expense, On: OnIssue, Amount: v.allowance.ZillmerAllowance}
		p.addFlow(allowance, inBasis("Zillmer allowance"), v)
	}
	for _, row := range c.rows {
		p.projectedRates = p.projectedRates || row.Table.byProjection()
		p.generational = p.generational || row.Table.Improvement != nil
		p.monthlyRates = p.monthlyRates || row.Timing.Spread == MonthStart || row.Timing.Spread == MonthEnd
	}
	p.frequencies = []int{12}
	for _, f := range p.flows {
		if f.PerYear > 1 && !slices.Contains(p.frequencies, f.PerYear) {
			p.frequencies = append(p.frequencies, f.PerYear)
		}
	}
	slices.SortFunc(p.frequencies, func(a, b int) int { return b - a })
	p.keepPayingStates()
	p.warnings = slices.Clip(zeroValues(product.Decrements, p.flows))
	p.unitColumns = newUnitColumns(p.flows, v.firstYear)
	if v.firstYear {
		p.wholeLife = nineteenPayLife(product, c)
	}
	return p
}

func (p *productModel) addFlow(cashFlow CashFlow, at place, v variant) {
	f := flow{CashFlow: cashFlow, at: at, sign: 1}
	if f.Kind == Premium {
		f.sign = -1
	}
	if f.PerYear == 0 {
		f.PerYear = 1
	}
	if v.yearly && f.Kind == Premium && f.annuity() {
		f.PerYear, f.Arrears = 1, false
	}
	f.paysIn, _ = p.chain.paysIn(&cashFlow) // the product's check has read it
	f.projected = slices.ContainsFunc(f.Amount.Tables, (*Table).byProjection)
	p.reserve = p.reserve || f.Amount.Reserve
	p.premium = p.premium || f.Amount.Premium
	p.guarantee = p.guarantee || f.On == OnCertain
	p.projectedAmounts = p.projectedAmounts || f.projected
	p.flows = append(p.flows, f)
}

func (p *productModel) keepPayingStates() {
	c := p.chain
	reach := make([]condition.States, len(c.states))
	pays := make(condition.States, len(c.states))
	for state := range c.states {
		reach[state] = c.reach(state)
		pays[state] = slices.ContainsFunc(p.flows, func(f flow) bool { return f.paysIn[state] && c.canPay(state, &f.CashFlow) })
	}
	var kept []int
	for state := range c.states {
		slot := recursion.Out
		for other := range c.states {
			if state == 0 || reach[state][other] && pays[other] {
				slot = len(kept)
				kept = append(kept, state)
				break
			}
		}
		p.slot = append(p.slot, slot)
	}
	for _, state := range kept {
		p.states = append(p.states, p.newState(state, reach))
	}
	for i := range p.flows {
		paysIn := make(condition.States, len(kept))
		for slot, state := range kept {
			paysIn[slot] = p.flows[i].paysIn[state]
		}
		p.flows[i].paysIn = paysIn
	}
}

func (p *productModel) newState(state int, reach []condition.States) payingState {
	c := p.chain
	s := payingState{name: c.states[state]}
	if !c.named {
		s.alive = c.alive[state]
	}
	for _, m := range c.moves[state] {
		if m.to != recursion.Out {
			m.recurs, m.to = reach[m.to][state], p.slot[m.to]
		}
		for i := range p.flows {
			if f := &p.flows[i]; f.paysIn[state] && c.triggers(m.row, &f.CashFlow) {
				m.claims = append(m.claims, i)
			}
		}
		p.transitions = p.transitions || m.to != recursion.Out
		p.cyclic = p.cyclic || m.to != recursion.Out && m.to <= p.slot[state]
		s.moves = append(s.moves, m)
		if curve := c.curveOf[m.row]; !slices.Contains(s.curves, curve) {
			s.curves = append(s.curves, curve)
		}
	}
	return s
}

// single says that the product is on one life, which is either in force or not.
func (p *productModel) single() bool {
	return !p.chain.named && p.chain.lives == 1 && len(p.states) == 1
}
