package compute_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"xlval/compute"
)

// dice draws policies and bases over all that the model can express.
type dice struct {
	*rand.Rand
	// smooth keeps forces bounded, as Runge and Kutta's method needs.
	smooth bool
	// plain leaves out tables by projection time, stresses and all else that
	// makes the valuation differ from a step of the policy's schedule.
	plain bool
}

func newDice(seed int) *dice { return &dice{Rand: rand.New(rand.NewPCG(uint64(seed), 1976))} }

func oneOf[T any](d *dice, choices ...T) T { return choices[d.IntN(len(choices))] }

func (d *dice) oneIn(n int) bool { return d.IntN(n) == 0 }

// between draws a number with three decimals, so that a failure is easy to read.
func (d *dice) between(low, high float64) float64 {
	return math.Round(1000*(low+(high-low)*d.Float64())) / 1000
}

func (d *dice) values(n int, low, high float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = d.between(low, high)
	}
	return values
}

// time draws a whole year, an instalment date or any other time up to limit.
func (d *dice) time(limit float64) float64 {
	perYear := oneOf(d, 1.0, 1, 2, 4, 12, 1000)
	return math.Floor(d.Float64()*limit*perYear) / perYear
}

// distribution draws a timing that has an H apart from the rate.
func (d *dice) distribution() compute.Timing {
	mass := compute.Timing{Spread: compute.Mass, A: oneOf(d, 1, d.between(0, 1)), B: oneOf(d, 0, 0.5, 1, 0.25, d.between(0, 1))}
	quadratic := compute.Timing{Spread: compute.Quadratic, A: oneOf(d, 0, 1, d.between(0, 1))}
	if d.smooth {
		return oneOf(d, compute.Timing{}, mass, mass, quadratic,
			compute.Timing{Spread: compute.Beta, A: 2, B: 3}, compute.Timing{Spread: compute.Exponential, A: d.between(0.1, 4)})
	}
	shape := func() float64 { return oneOf(d, 0.06, 0.5, 1, 2, 40, 200, d.between(0.1, 1), d.between(1, 6)) }
	return oneOf(d, compute.Timing{}, mass, mass, quadratic,
		compute.Timing{Spread: compute.Beta, A: shape(), B: shape()},
		compute.Timing{Spread: compute.Exponential, A: oneOf(d, 1e-9, 200, -200, d.between(0.1, 9), d.between(-9, -0.1))})
}

func (d *dice) timing() compute.Timing {
	if d.oneIn(2) {
		return d.distribution()
	}
	return compute.Timing{Spread: oneOf(d, compute.Uniform, compute.ConstantForce, compute.Balducci, compute.MonthStart, compute.MonthEnd)}
}

// Lives enter at 60 or 61, and may be rated a year up or down.
const firstAge = 59

// rates draws a table of rates up to high.
func (d *dice) rates(high float64) *compute.Table {
	table := &compute.Table{Axis: compute.ByAge, First: firstAge, Values: d.values(12, 0, high)}
	switch d.IntN(9) {
	case 0:
		return compute.Flat(d.between(0, high))
	case 1:
		table.Axis, table.First, table.Values = compute.ByPolicyYear, 1, table.Values[:2]
	case 2:
		table.FirstSelect = firstAge
		for range 4 {
			table.Select = append(table.Select, d.values(2, 0, high))
		}
	case 3:
		table.Force = true
	case 4:
		return &compute.Table{Axis: compute.ByAge, Law: &compute.Law{A: high / 4, B: high / 900, C: 1.1}}
	case 5:
		if !d.plain {
			table.Axis, table.First = oneOf(d, compute.ByProjectionYear, compute.ByProjectionMonth), 1
		}
	}
	return table
}

// lastRates draws a table that ends with a rate of 1, perhaps after one close to it.
func (d *dice) lastRates() *compute.Table {
	if d.oneIn(4) {
		return &compute.Table{Axis: compute.ByAge, Law: &compute.Law{Omega: 65}}
	}
	return &compute.Table{Axis: compute.ByAge, First: firstAge,
		Values: append(d.values(4, 0, 0.6), oneOf(d, 0.5, 0.9, 0.999, 1-1e-9), 1)}
}

// causes draws the causes of one life. If mortal, the first takes it in a few years.
func (d *dice) causes(life, n int, mortal bool) []compute.Decrement {
	dependent := d.oneIn(3) && (!mortal || n == 1)
	constant := dependent && d.oneIn(3)
	causes := make([]compute.Decrement, n)
	for j := range causes {
		c := &causes[j]
		*c = compute.Decrement{Cause: fmt.Sprintf("cause %d.%d", life, j+1), Life: life, Dependent: dependent,
			Table: d.rates(oneOf(d, 0.02, 0.19)), Timing: d.timing(), AgeShift: oneOf(d, 0, 0, 0, 1, -1)}
		if d.oneIn(3) {
			c.Multiplier = new(d.between(0, 1.5))
		}
		if j == 0 && mortal {
			c.Table = d.lastRates()
		} else if d.oneIn(4) {
			c.Until = oneOf(d, compute.Moment{Kind: compute.Maturity}, compute.Moment{Kind: compute.AtAge, Value: 62},
				compute.Moment{Kind: compute.AfterYears, Value: 0.5 + d.time(3)})
		}
		switch {
		case constant:
			c.Timing = compute.Timing{Spread: compute.ConstantForce}
		case dependent:
			c.Timing = d.distribution()
		case c.Table.Law != nil && d.oneIn(2):
			c.Timing = compute.Timing{Spread: compute.OwnForce}
			if c.Table.Law.Omega != 0 && c.Multiplier != nil {
				*c.Multiplier += 0.2
			}
		}
	}
	if dependent && !d.smooth && n > 1 && d.oneIn(3) {
		d.exhaust(causes)
	}
	return causes
}

// exhaust makes dependent rates sum to 1 in the third policy year.
func (d *dice) exhaust(causes []compute.Decrement) {
	left := 1.0
	for j := range causes {
		share := left
		if j < len(causes)-1 {
			share *= d.between(0, 1)
		}
		left -= share
		causes[j].Table = &compute.Table{Axis: compute.ByPolicyYear, First: 1, Values: append(d.values(2, 0, 0.3), share)}
		causes[j].Multiplier, causes[j].Until = nil, compute.Moment{}
	}
}

func (d *dice) amount() compute.Amount {
	amount := compute.Amount{Factor: d.between(0.05, 1), PolicyAmounts: []int{d.IntN(2)}}
	switch d.IntN(12) {
	case 0:
		amount.YearPower = 1
	case 1:
		amount.TimePower = 1 + d.IntN(2)
	case 2:
		amount.Tables = []*compute.Table{{Axis: compute.ByAge, First: firstAge, Values: d.values(12, 0, 1)}}
	case 3:
		amount.Tables = []*compute.Table{{Axis: compute.ByPolicyYear, First: 1, Values: d.values(3, 0, 1)}}
	case 4:
		amount = compute.Amount{Factor: d.between(0, 0.05), Premium: true, YearPower: d.IntN(2)}
	case 5:
		if !d.plain {
			axis := oneOf(d, compute.ByProjectionYear, compute.ByProjectionMonth)
			amount.Tables = []*compute.Table{{Axis: axis, First: 1, Values: d.values(14, 0, 1)}}
		}
	}
	return amount
}

func (d *dice) perYear() int {
	return oneOf(d, 0, 1, 2, 3, 4, 12, compute.Continuously, compute.Continuously)
}

// flow draws a benefit or an expense that is paid under one of the conditions.
func (d *dice) flow(policy *compute.Policy, conditions []string) compute.CashFlow {
	flow := compute.CashFlow{Kind: oneOf(d, compute.Benefit, compute.Benefit, compute.Expense), Amount: d.amount(),
		On: oneOf(d, compute.OnCause, compute.OnCause, compute.OnCause, compute.OnSurvival, compute.OnSurvival,
			compute.OnCertain, compute.OnIssue, compute.OnMaturity)}
	if flow.On == compute.OnIssue {
		return flow
	}
	if d.oneIn(3) {
		flow.Growth, flow.GrowthFrom = d.between(-0.1, 0.1), oneOf(d, compute.FromIssue, compute.FromStart, compute.FromValuation)
	}
	if d.oneIn(3) && flow.On != compute.OnMaturity {
		flow.Start = oneOf(d, compute.Moment{Kind: compute.AfterYears, Value: d.time(2)}, compute.Moment{Kind: compute.AtAge, Value: 61})
	}
	if d.oneIn(3) || policy.Term == 0 && (flow.On == compute.OnCertain || flow.On == compute.OnMaturity) {
		flow.End = oneOf(d, compute.Moment{Kind: compute.AfterYears, Value: 2 + d.time(5)}, compute.Moment{Kind: compute.AtAge, Value: 63})
	}
	if flow.On != compute.OnMaturity {
		flow.PerYear = d.perYear()
	}
	if flow.On != compute.OnCertain {
		flow.While = oneOf(d, conditions...)
	}
	switch flow.On {
	case compute.OnCause:
		for range 2 {
			flow.Causes = append(flow.Causes, oneOf(d, policy.Product.Decrements...).Cause)
		}
		flow.Causes = slices.Compact(flow.Causes)
	case compute.OnSurvival, compute.OnCertain:
		flow.Arrears = flow.PerYear != compute.Continuously && d.oneIn(2)
	default:
	}
	return flow
}

// contract draws all of a policy but its lives and its product's rows.
func (d *dice) contract(forLife bool) *compute.Policy {
	policy := &compute.Policy{ID: "random", Product: &compute.Product{Name: "random"}, Amounts: []float64{100_000, d.between(1000, 90_000)}}
	if !forLife {
		policy.Term = 1 + d.time(4)
	}
	if !d.oneIn(4) {
		policy.Duration = d.time(max(policy.Term, 3))
	}
	if !forLife && (policy.Duration > policy.Term || d.oneIn(20)) {
		policy.Duration = policy.Term
	}
	if d.oneIn(2) {
		policy.Premium = new(d.between(1000, 60_000))
	}
	return policy
}

func (d *dice) addFlows(policy *compute.Policy, conditions ...string) {
	premium := compute.CashFlow{Kind: compute.Premium, On: compute.OnSurvival, PerYear: d.perYear(), Amount: compute.Amount{Factor: 1, Premium: true}}
	switch d.IntN(6) {
	case 0:
		premium.On, premium.PerYear = compute.OnIssue, 0
	case 1:
		premium.End = compute.Moment{Kind: compute.AfterYears, Value: 1 + d.time(2)}
	}
	flows := []compute.CashFlow{premium}
	for range 1 + d.IntN(4) {
		flows = append(flows, d.flow(policy, conditions))
	}
	for i := range flows {
		flows[i].Item = fmt.Sprint("item ", i)
	}
	policy.Product.CashFlows = flows
	m := newModel(policy, at(0))
	for i := range flows {
		if flows[i].On == compute.OnCause && !m.canClaim(i) {
			flows[i].While = ""
		}
	}
}

// canClaim says whether a claim's condition holds in any state that its causes act in.
func (m *model) canClaim(flow int) bool {
	for state, holds := range m.holds[flow] {
		for j, cause := range m.causes {
			if holds && m.exposed(m.risk[j], state) && slices.Contains(m.flows[flow].Causes, cause.Cause) {
				return true
			}
		}
	}
	return false
}

// onLives draws a policy on n lives.
func (d *dice) onLives(n int) *compute.Policy {
	policy := d.contract(!d.smooth && d.oneIn(3))
	product := policy.Product
	for life := 1; life <= n; life++ {
		policy.Lives = append(policy.Lives, compute.Life{IssueAge: 60 + d.IntN(2)})
		mortal := policy.Term == 0 || !d.smooth && d.oneIn(4)
		product.Decrements = append(product.Decrements, d.causes(life, 1+d.IntN(max(4-n, 1)), mortal)...)
	}
	conditions := []string{""}
	if n > 1 {
		conditions = append(conditions, "1", "2", "1 or 2", "not 1 and 2", "1 and not 2", "(1 or 2) and not (1 and 2)")
		if d.oneIn(3) {
			product.Decrements = append(product.Decrements, d.causes(compute.AllLives, 1, false)...)
		}
		if policy.Duration > 0 {
			policy.State = oneOf(d, "", "", "1", "2", "1 2")
		}
	}
	if policy.Term != 0 && d.oneIn(4) {
		conditions = append(conditions, "not 1")
	}
	if n > 2 {
		conditions = append(conditions, "1 and (2 or 3)", "not 1 and 3", "1 or 2 and not 3")
	}
	d.Shuffle(len(product.Decrements), func(i, j int) {
		product.Decrements[i], product.Decrements[j] = product.Decrements[j], product.Decrements[i]
	})
	d.addFlows(policy, conditions...)
	return policy
}

// onStates draws a policy that moves among three states, by forces or once a year.
func (d *dice) onStates() *compute.Policy {
	policy := d.contract(false)
	policy.Lives = []compute.Life{{IssueAge: 60}}
	yearly := d.oneIn(3)
	for i, move := range [][2]string{{"well", "ill"}, {"ill", "frail"}, {"frail", ""}, {"well", ""}, {"ill", "well"}, {"ill", ""}, {"frail", "well"}} {
		if i > 2 && d.oneIn(4) {
			continue
		}
		c := compute.Decrement{Cause: move[0] + " to " + move[1] + ".", From: move[0], To: move[1], Table: d.rates(0.25),
			Timing: compute.Timing{Spread: compute.ConstantForce}}
		switch {
		case yearly:
			c.Dependent, c.Timing = true, compute.Timing{Spread: compute.Mass, A: 1, B: 1}
		case c.Table.Law != nil:
			c.Timing.Spread = compute.OwnForce
		case c.Table.Force:
			c.Multiplier = new(oneOf(d, 1.0, 20, 300))
		}
		if d.oneIn(8) {
			c.Until = oneOf(d, compute.Moment{Kind: compute.Maturity}, compute.Moment{Kind: compute.AfterYears, Value: 0.5 + d.time(3)})
		}
		policy.Product.Decrements = append(policy.Product.Decrements, c)
	}
	if policy.Duration >= 2 {
		policy.State = oneOf(d, "", "well", "ill", "frail")
	}
	d.addFlows(policy, "", "ill", "ill or frail", "not frail")
	return policy
}

// payReserve adds a claim that is a part of the reserve, and perhaps a charge on it.
func (d *dice) payReserve(policy *compute.Policy) {
	if d.oneIn(3) {
		charge := compute.CashFlow{Item: "charge", Kind: compute.Expense, On: compute.OnSurvival, PerYear: d.perYear(),
			Amount: compute.Amount{Factor: d.between(0, 0.1), Reserve: true}}
		charge.Arrears = charge.PerYear != compute.Continuously && d.oneIn(2)
		policy.Product.CashFlows = append(policy.Product.CashFlows, charge)
	}
	policy.Product.CashFlows = append(policy.Product.CashFlows, compute.CashFlow{Item: "surrender",
		Causes: []string{oneOf(d, policy.Product.Decrements...).Cause}, PerYear: d.perYear(),
		Amount: compute.Amount{Factor: oneOf(d, 1, d.between(0, 1.2)), Reserve: true, TimePower: oneOf(d, 0, 0, 0, 1)}})
}

// lifelong draws a policy on a realistic law, which errors have decades to pile up in.
func (d *dice) lifelong() (*compute.Policy, *compute.Basis) {
	d.plain = true
	age := 20 + d.IntN(70)
	causes := append(death(standard, oneOf(d, ownForce, d.timing())), compute.Decrement{Cause: "lapse", Table: compute.Flat(d.between(0, 0.1)), Timing: d.timing()})
	surrender, pension := claim(d.perYear(), "lapse"), annuity(d.perYear())
	surrender.Amount.Factor, surrender.Amount.TimePower = 0.01, 1
	pension.Start, pension.Growth, pension.GrowthFrom = years(d.time(30)), 0.02, compute.FromStart
	policy := issue(product(causes, claim(d.perYear(), "death"), surrender, pension, until(20, premiums(d.perYear()))), oneOf(d, 0.0, 40), 100_000, age)
	policy.Duration = d.time(30)
	return policy, d.basis(policy)
}

// anyMethod gives a basis one of the methods and ways of booking that the
// reference does not know.
func (d *dice) anyMethod(basis *compute.Basis) {
	basis.Method = oneOf(d, basis.Method, basis.Method, compute.FPT, compute.CRVM, compute.Zillmer)
	if basis.Method == compute.Zillmer {
		basis.ZillmerAllowance = compute.Amount{Factor: 0.03, PolicyAmounts: []int{0}}
	}
	basis.Interim, basis.FloorZero, basis.Woolhouse = oneOf(d, compute.Exact, compute.Exact, compute.Mean, compute.MidTerminal), d.oneIn(3), d.oneIn(5)
}

func (d *dice) interest() *compute.Table {
	if d.oneIn(4) {
		return &compute.Table{Axis: compute.ByPolicyYear, First: 1, Values: d.values(3, -0.02, 0.15)}
	}
	return compute.Flat(oneOf(d, 0, -0.02, 1e-10, 0.6, d.between(0, 0.1), d.between(0, 0.1)))
}

// basis draws a basis for a policy, and may move its issue into the future.
func (d *dice) basis(policy *compute.Policy) *compute.Basis {
	basis := &compute.Basis{Interest: d.interest(), Method: oneOf(d, compute.NetPremium, compute.GrossPremium),
		RiskAversion: oneOf(d, 1e-15, 1e-9, 1e-6, 1e-5), RiskFromIssue: d.oneIn(3), Cumulants: 1 + d.IntN(8), VarianceLoading: new(1e-6)}
	if d.plain {
		return basis
	}
	basis.DuePaid = d.oneIn(4)
	if d.oneIn(4) {
		basis.PricingInterest = d.interest()
		if d.oneIn(2) {
			axis := oneOf(d, compute.ByProjectionYear, compute.ByProjectionMonth)
			basis.Interest = &compute.Table{Axis: axis, First: 1, Values: d.values(oneOf(d, 3, 30), -0.01, 0.06)}
		}
	}
	if d.oneIn(4) {
		basis.InterestShift, basis.ScaleExpenses = d.between(-0.02, 0.02), new(d.between(0, 2))
		basis.Scale = map[string]float64{oneOf(d, policy.Product.Decrements...).Cause: d.between(0.5, 1.1)}
	}
	if policy.Duration == 0 && d.oneIn(3) {
		basis.FutureIssues, basis.RiskFromIssue, policy.Duration = true, false, -d.time(2)
	}
	return basis
}
