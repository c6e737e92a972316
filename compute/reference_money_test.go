package compute_test

import (
	"math"

	"xlval/compute"
)

// money is a present value now, by [compute.Kind].
type money [3]float64

func (v money) loss() float64 { return v[compute.Benefit] + v[compute.Expense] - v[compute.Premium] }

func (v money) plus(w money, times float64) money {
	return money{v[0] + times*w[0], v[1] + times*w[1], v[2] + times*w[2]}
}

// dues holds a present value for each flow. That of a flow with the factor
// reserve is for a reserve of 1.
type dues []float64

// discount is the value now of 1 at the time t.
func (m *model) discount(t float64) float64 {
	interest, shift := m.basis.Interest, m.basis.InterestShift
	steps := float64(stepsOf(interest))
	if steps == 0 {
		return math.Exp(accumulation(interest, shift, m.now) - accumulation(interest, shift, t))
	}
	logAt := func(n, at float64) float64 {
		spot := interest.Values[min(max(int(n)-1, 0), len(interest.Values)-1)]
		return -at / steps * math.Log1p(spot+shift)
	}
	at := (t - m.now) * steps
	n := math.Floor(at)
	return math.Exp((n+1-at)*logAt(n, n) + (at-n)*logAt(n+1, n+1))
}

// accumulation is the logarithm of what 1 at issue has grown to at t.
func accumulation(interest *compute.Table, shift, t float64) float64 {
	sum, year := 0.0, 0
	for ; float64(year+1) < t && year+1 < len(interest.Values); year++ {
		sum += math.Log1p(interest.Values[year] + shift)
	}
	return sum + (t-float64(year))*math.Log1p(interest.Values[year]+shift)
}

// amount is a flow's amount at t, in the period that holds the time within.
func (m *model) amount(flow *compute.CashFlow, t, within float64) float64 {
	a, year := &flow.Amount, int(within)
	value := a.Factor * math.Pow(float64(year+1), float64(a.YearPower)) * math.Pow(t, float64(a.TimePower))
	for _, index := range a.PolicyAmounts {
		value *= m.policy.Amounts[index]
	}
	for _, table := range a.Tables {
		value *= entry(table, m.policy.Lives[0].IssueAge, year, within-m.policy.Duration)
	}
	if a.Formula != nil {
		value *= reading{model: m, t: t, within: within, on: flow.On}.read(a.Formula)
	}
	switch {
	case a.Premium && flow.Kind == compute.Benefit && m.policy.Premium != nil:
		value *= *m.policy.Premium
	case a.Premium:
		value *= m.premium
	}
	if flow.Kind == compute.Expense {
		value *= m.expenseScale()
	}
	base := [...]float64{compute.FromStart: m.start(flow), compute.FromValuation: max(m.policy.Duration, 0)}
	value *= math.Pow(1+flow.Growth, float64(year-int(base[flow.GrowthFrom])))
	m.largest = max(m.largest, math.Abs(value))
	return value
}

func (m *model) expenseScale() float64 {
	switch {
	case m.basis.Method == compute.NetPremium:
		return 0
	case m.basis.ScaleExpenses != nil:
		return *m.basis.ScaleExpenses
	}
	return 1
}

func (m *model) covers(flow *compute.CashFlow, t float64) bool {
	return t > m.start(flow) && t < m.end(flow)
}

// settled says that payments in advance at t were made before the valuation.
func (m *model) settled(t float64) bool { return m.basis.DuePaid && math.Abs(t-m.now) < sameTime }

// instalment is the value of an annuity's payment at t, in advance or in arrears.
func (m *model) instalment(flow *compute.CashFlow, t float64, arrears bool) float64 {
	perYear, within := float64(max(flow.PerYear, 1)), t+nudge
	if arrears {
		within = t - nudge
	}
	if flow.PerYear == compute.Continuously || flow.Arrears != arrears || !m.covers(flow, within) ||
		math.Abs(t-math.Round(t*perYear)/perYear) > sameTime || !arrears && m.settled(t) {
		return 0
	}
	return m.amount(flow, t, within) / perYear * m.discount(t)
}

// flowing is the discounted rate at which an annuity is paid at t, inside p.
func (m *model) flowing(flow *compute.CashFlow, p span, t float64) float64 {
	if flow.PerYear != compute.Continuously || !m.covers(flow, p.middle()) {
		return 0
	}
	return m.amount(flow, t, p.middle()) * m.discount(t)
}

// accrued is the value of a continuous annuity from the start of p up to t.
func (m *model) accrued(flow *compute.CashFlow, p span, t float64) float64 {
	if flow.PerYear != compute.Continuously {
		return 0
	}
	sum, width := 0.0, t-p.from()
	for _, n := range rules[0] {
		sum += width * n.weight * m.flowing(flow, p, p.from()+width*n.s)
	}
	return sum
}

// certain is the value of all of an annuity's payments from a time on.
func (m *model) certain(flow *compute.CashFlow, from float64) float64 {
	sum := 0.0
	for year := int(from); float64(year) < m.end(flow); year++ {
		for _, p := range m.spans(year, from, m.end(flow)) {
			sum += m.instalment(flow, p.from(), false) + m.accrued(flow, p, p.to()) + m.instalment(flow, p.to(), true)
		}
	}
	return sum
}

// vested is the value of the certain annuities that began before now.
func (m *model) vested() money {
	var sum money
	for i := range m.flows {
		if flow := &m.flows[i]; flow.On == compute.OnCertain && m.start(flow) < m.now-sameTime {
			sum[flow.Kind] += m.certain(flow, m.now)
		}
	}
	return sum
}

func (m *model) each(value func(*compute.CashFlow) float64) dues {
	values := make(dues, len(m.flows))
	for i := range m.flows {
		values[i] = value(&m.flows[i])
	}
	return values
}

// inAdvance is what falls due at t, after the valuation of that instant.
func (m *model) inAdvance(t float64) dues {
	is := func(u float64) bool { return math.Abs(t-u) < sameTime }
	return m.each(func(flow *compute.CashFlow) float64 {
		switch {
		case flow.On == compute.OnSurvival:
			return m.instalment(flow, t, false)
		case flow.On == compute.OnCertain && is(m.start(flow)):
			return m.certain(flow, t)
		case m.settled(t):
			return 0
		case flow.On == compute.OnIssue && is(0):
			return m.amount(flow, 0, nudge) * m.discount(0)
		case flow.On == compute.OnMaturity && is(m.end(flow)):
			return m.amount(flow, t, t-nudge) * m.discount(t)
		}
		return 0
	})
}

func (m *model) inArrears(t float64) dues {
	return m.each(func(flow *compute.CashFlow) float64 {
		if flow.On != compute.OnSurvival {
			return 0
		}
		return m.instalment(flow, t, true)
	})
}

// claim is the value of what a flow pays for an exit at t, in or at an end of p.
func (m *model) claim(flow *compute.CashFlow, p span, t float64) float64 {
	if !m.covers(flow, p.middle()) {
		return 0
	}
	paid := t
	if perYear := float64(max(flow.PerYear, 1)); flow.PerYear != compute.Continuously {
		paid = math.Ceil(p.middle()*perYear) / perYear
	}
	return m.amount(flow, t, p.middle()) * m.discount(paid)
}

// inside holds, at t, each claim's value and what annuity gives for each flow on survival.
func (m *model) inside(p span, t float64, annuity func(*compute.CashFlow, span, float64) float64) dues {
	return m.each(func(flow *compute.CashFlow) float64 {
		switch flow.On {
		case compute.OnCause:
			return m.claim(flow, p, t)
		case compute.OnSurvival:
			return annuity(flow, p, t)
		default:
			return 0
		}
	})
}

// staying, in place of a cause, selects the flows that need no exit.
const staying = -1

// paid sums the dues that a cause triggers in a state, given the reserve then.
func (m *model) paid(values dues, cause, state int, reserve float64) money {
	var sum money
	for _, i := range m.triggered[1+cause] {
		flow, value := &m.flows[i], values[i]
		if !m.holds[i][state] {
			continue
		}
		if flow.Amount.Reserve {
			value *= reserve
		}
		sum[flow.Kind] += value
	}
	return sum
}
