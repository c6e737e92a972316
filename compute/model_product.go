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
	// basis is the name by which formulas may call the basis in hand.
	basis string
	// whole takes no weights out of the amounts.
	whole bool
	// exact says that ages may have fractions.
	exact bool
	// treaties adds their rows.
	treaties bool
	// inflation is the Inflation shift, and adding a basis whose Add may raise a rate of 0.
	inflation float64
	adding    *Basis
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
	// program holds the flows' shapes, and the decrements' formulas, which are rates.
	program      program
	rateFormulas []rateFormula
	// figures are those that any flow reads, and tangled those that it is not linear in.
	figures, tangled reads
	// others are the premiums and reserves of other bases and products that they name.
	others []*node
	// paysIn is by cash flow and state of the chain.
	paysIn []condition.States
	// slot takes a state of the chain to one of the states here, or to Out.
	slot   []int
	states []payingState

	// transitions says that some move leads to a state, and cyclic that one leads back.
	transitions, cyclic bool
	// reinsured says that the product has a treaty. A model forTreaties holds their rows too, and their names.
	reinsured, forTreaties bool
	treaties               []string
	inflation              float64
	// clocked says that some state is.
	clocked bool
	// What the product's rows use.
	reserve, guarantee, generational, formulas, hasExpenses bool
	projectedRates, projectedAmounts                        bool
	// monthlyRates says that something happens to the rates each policy month, and changingRates that they change within a year.
	monthlyRates, changingRates bool
	// frequencies are the numbers of times a year that things happen, the highest first.
	frequencies []int
	// wholeLife is the product that CRVM compares this one with, or nil.
	wholeLife   *Product
	unitColumns unitColumns
	// route is nil unless a walk can value the product.
	route *route
}

type payingState struct {
	name    string
	inChain int
	alive   uint
	moves   []move
	curves  []int
	// clocked says that its rates or payments read the time spent in it, and leadsTo has the states that can be entered later.
	clocked bool
	leadsTo condition.States
}

// flow is one term of a cash flow, as the model pays it.
type flow struct {
	CashFlow
	term
	// at is where the flow came from.
	at     place
	paysIn condition.States
	// sign is -1 for a premium, so that every amount is a loss.
	sign float64
	// timed is the product of the parts that change within a year, or nil.
	timed *node
	// byCohort holds, apart from the others, the parts that read the time in a state. steady says
	// that, as far as that time goes, the flow is the same at every month end.
	byCohort *node
	steady   bool
	// course says that it reads the course of the gross reserve, and rowClocked that some term of its row reads the time in a state.
	course, rowClocked bool
}

func (f *flow) continuous() bool { return f.PerYear == Continuously }

// annuity says that the flow is paid as instalments on survival.
func (f *flow) annuity() bool { return f.On == OnSurvival }

// modified says that the flow takes the first-year premium in the first year.
func (f *flow) modified() bool {
	return f.Kind == Premium && f.premium != nil && f.On != OnCertain && f.On != OnMaturity
}

func newProductModel(product *Product, v variant) *productModel {
	c, found := product.chain()
	p := &productModel{product: product, chain: c, forTreaties: v.treaties, inflation: v.inflation}
	if len(found) > 0 {
		p.fault = found[0]
		return p
	}
	x := newCompiler(product, v.basis)
	x.whole, x.exact, p.formulas, p.frequencies = v.whole, v.exact, product.hasFormulas(), []int{12}
	for i := range product.CashFlows {
		row, at := &product.CashFlows[i], inCashFlow(i, "Amount")
		paysIn, _ := c.paysIn(row) // the product's check has read it
		p.paysIn, p.reinsured = append(p.paysIn, paysIn), p.reinsured || row.ceded()
		if row.ceded() && v.treaties {
			enlist(&p.treaties, row.Treaty)
		}
		if v.yearly && row.Kind == Premium && row.On == OnSurvival {
			row = new(*row)
			row.PerYear, row.Arrears = 1, false
		}
		switch {
		case product.neverPays(row, v.adding):
		case row.ceded() && v.treaties:
			p.addTreatyFlows(x, row, at, paysIn)
		case !row.ceded() && (row.Kind != Expense || v.expenses):
			p.addFlows(x, row, at, paysIn, standpoint{benefit: row.Kind == Benefit})
		}
	}
	if v.allowance != nil {
		allowance := &CashFlow{Item: "Zillmer allowance", Kind: Expense, On: OnIssue, Amount: v.allowance.ZillmerAllowance}
		paysIn, _ := c.paysIn(allowance) // it has no While
		p.addFlows(x, allowance, inBasis("Zillmer allowance"), paysIn, standpoint{})
	}
	if p.addRates(x); len(x.faults) == 0 {
		p.keepPayingStates()
		p.checkCohorts(x)
	}
	if len(x.faults) > 0 {
		p.fault = product.mark(x.faults[0])
		return p
	}
	p.others = x.others
	slices.SortFunc(p.frequencies, func(a, b int) int { return b - a })
	p.route = p.findRoute()
	p.warnings = slices.Clip(product.markAll(append(p.warnings, zeroValues(product.Decrements, p.flows)...)))
	p.unitColumns = newUnitColumns(p.flows, p.treaties, v.firstYear)
	if v.firstYear {
		p.wholeLife = nineteenPayLife(product, c)
	}
	return p
}

// addFlows adds a flow for each term of a row's amount.
func (p *productModel) addFlows(x *compiler, row *CashFlow, at place, paysIn condition.States, view standpoint) {
	f := flow{CashFlow: *row, at: at, paysIn: paysIn, sign: 1, course: view.course}
	if f.Kind == Premium {
		f.sign = -1
	}
	if f.PerYear == 0 {
		f.PerYear = 1
	}
	amount := x.amount(row, at, view, !row.ceded())
	if amount.reads&ownReserve != 0 && f.On == OnCertain {
		x.refuse(at, certainReserve)
	}
	if f.rowClocked = amount.uses&usesClock != 0 || row.endsInState(); f.rowClocked && f.On == OnCertain {
		x.refuse(at, certainClock)
	}
	for _, perYear := range append(slices.Clip(amount.every), f.PerYear) {
		if perYear > 1 && !slices.Contains(p.frequencies, perYear) {
			p.frequencies = append(p.frequencies, perYear)
		}
	}
	p.figures, p.projectedAmounts = p.figures|amount.reads, p.projectedAmounts || amount.uses&usesProjection != 0
	p.reserve, p.guarantee = p.figures&ownReserve != 0, p.guarantee || f.On == OnCertain
	p.hasExpenses = p.hasExpenses || f.Kind == Expense
	x.bySummand = p.inflation != 0 && f.Kind == Expense && !f.ceded()
	for _, f.term = range x.expand(amount) {
		if x.bySummand {
			f.term = f.inflated(p.inflation)
		}
		p.tangled |= orOne(times(f.weight, f.factors())).reads
		f.byCohort = nil
		for pace, part := range f.parts {
			if f.parts[pace] = p.program.adopt(part); part != nil && part.uses&usesClock != 0 {
				f.byCohort, f.parts[pace] = times(f.byCohort, f.parts[pace]), nil
			}
		}
		f.steady = f.On != OnMaturity && (f.On == OnCause || !f.continuous()) && f.byCohort.byClockAlone()
		f.timed = times(f.parts[stepwise], f.parts[smooth])
		p.flows = append(p.flows, f)
	}
}

// checkCohorts refuses the payments that would need a quadrature, or a reserve's course, for each cohort.
func (p *productModel) checkCohorts(x *compiler) {
	for i := range p.flows {
		f := &p.flows[i]
		if state := slices.Index(f.paysIn, true); f.course && state >= 0 && p.states[state].clocked {
			x.refuse(f.at, "in a state whose time counts, the reserve may only be multiplied and added to; take it out of the function, or write reserve(Basis, year)")
		}
		if p.clocked && f.annuity() && f.continuous() && (f.reserve != nil || orOne(f.byCohort).pace == smooth) {
			x.refuse(f.at, "where the time in a state counts, a continuous payment cannot use the reserve, nor mix t with that time inside a function; have it Paid monthly")
		}
	}
}

func (p *productModel) addRates(x *compiler) {
	p.rateFormulas = x.rates(&p.program)
	for i, row := range p.chain.rows {
		formulas := p.rateFormulas[i].traits
		p.projectedRates = p.projectedRates || row.Table.byProjection() || formulas.uses&usesProjection != 0
		p.generational = p.generational || row.Table.Improvement != nil || formulas.uses&usesImprovement != 0
		byPolicyMonth := row.Table.Axis == ByPolicyMonth || len(formulas.every) > 0
		p.monthlyRates = p.monthlyRates || byPolicyMonth || row.Timing.Spread == MonthStart || row.Timing.Spread == MonthEnd
		p.changingRates = p.changingRates || byPolicyMonth || p.projectedRates || p.rateFormulas[i].ageing == afterBirthdays
		if table := p.rateFormulas[i].selectTable; table != nil {
			p.warnings = append(p.warnings, inDecrement(i, "Table").warningf("select-policy-years",
				"table %q is select, so with exact ages %q still takes the age last birthday at issue, and runs over policy years", table.Name, row.Cause))
		}
	}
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
	if c.named {
		p.markClocks(reach)
	}
}

func (p *productModel) newState(state int, reach []condition.States) payingState {
	c := p.chain
	s := payingState{name: c.states[state], inChain: state}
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
