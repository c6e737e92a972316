package compute_test

import (
	"math"
	"slices"

	"xlval/compute"
)

// reading is one working out of a formula by the reference, straight from its tree.
type reading struct {
	*model
	// t is the time, within a time in the period that it belongs to, and on what the payment is made on.
	t, within float64
	on        compute.Trigger
	// turns records which way each choice went.
	turns *[]float64
}

func (r reading) turn(way float64) float64 {
	if r.turns != nil {
		*r.turns = append(*r.turns, way)
	}
	return way
}

func (r reading) holds(test bool) bool {
	if test {
		return r.turn(1) == 1
	}
	return r.turn(0) == 1
}

func (r reading) either(test bool, a, b float64) float64 {
	if r.holds(test) {
		return a
	}
	return b
}

func (r reading) read(f *compute.Formula) float64 {
	if f.Op == compute.OpIf {
		if r.read(f.Args[0]) != 0 {
			return r.read(f.Args[1])
		}
		return r.read(f.Args[2])
	}
	var a, b float64
	if len(f.Args) > 0 {
		a = r.read(f.Args[0])
	}
	if len(f.Args) > 1 {
		b = r.read(f.Args[1])
	}
	switch f.Op {
	case compute.OpAdd:
		return a + b
	case compute.OpSubtract:
		return a - b
	case compute.OpMultiply:
		return a * b
	case compute.OpDivide:
		return a / b
	case compute.OpPower:
		return math.Pow(a, b)
	case compute.OpLess:
		return r.either(a < b, 1, 0)
	case compute.OpMin:
		return r.either(a < b, a, b)
	case compute.OpMax:
		return r.either(a < b, b, a)
	case compute.OpAbs:
		return r.either(a < 0, -a, a)
	case compute.OpInt:
		return r.turn(math.Floor(a))
	case compute.OpRound:
		return r.turn(math.Round(a*math.Pow(10, b))) / math.Pow(10, b)
	case compute.OpMod:
		return a - b*r.turn(math.Floor(a/b))
	case compute.OpExp:
		return math.Exp(a)
	case compute.OpLn:
		return math.Log(a)
	case compute.OpTable:
		if len(f.Args) > 0 { // by policy year from 1, with linear interpolation
			low := r.turn(math.Floor(a))
			return (low+1-a)*f.Table.Values[int(low)-1] + (a-low)*f.Table.Values[int(low)]
		}
	default:
	}
	return r.word(f)
}

func (r reading) word(f *compute.Formula) float64 {
	switch f.Op {
	case compute.OpAmount:
		return r.policy.Amounts[f.Index]
	case compute.OpYear:
		return math.Floor(r.within) + 1
	case compute.OpMonth:
		return math.Floor(12*r.within) + 1
	case compute.OpTime:
		return r.t
	case compute.OpAge:
		return float64(r.policy.Lives[0].IssueAge) + math.Floor(r.within)
	case compute.OpTable:
		return entry(f.Table, r.policy.Lives[0].IssueAge, int(r.within), r.within-r.policy.Duration)
	case compute.OpPremium:
		return r.premium
	case compute.OpNamed, compute.OpPrevious:
		formulas := r.policy.Product.Formulas
		named := &formulas[slices.IndexFunc(formulas, func(n compute.NamedFormula) bool { return n.Name == f.Name })]
		if named.PerYear == 0 {
			return r.read(named.Formula)
		}
		period := int(r.within * float64(named.PerYear))
		if f.Op == compute.OpPrevious {
			period--
		}
		return r.rolledTo(named, period)
	case compute.OpPaid:
		return r.paidSoFar(&r.flows[slices.IndexFunc(r.flows, func(flow compute.CashFlow) bool { return flow.Item == f.Name })])
	default:
		return f.Number
	}
}

type rolledKey struct {
	name   string
	period int
}

func (m *model) rolledTo(named *compute.NamedFormula, period int) float64 {
	value, known := m.rolled[rolledKey{named.Name, period}]
	if !known {
		end, formula := float64(period+1)/float64(named.PerYear), named.Formula
		if period < 0 {
			formula = named.Opening
		}
		value = reading{model: m, t: end, within: end - nudge, on: compute.OnSurvival}.read(formula)
		m.rolled[rolledKey{named.Name, period}] = value
	}
	return value
}

// paidSoFar adds up a flow's instalments one by one. A continuous one must be level.
func (r reading) paidSoFar(flow *compute.CashFlow) (sum float64) {
	if flow.PerYear == compute.Continuously {
		return r.amount(flow, 0, nudge) * max(0, min(r.t, r.end(flow))-r.start(flow))
	}
	perYear := float64(max(flow.PerYear, 1))
	for j := 0.0; j/perYear < r.t+sameTime; j++ {
		due, within := j/perYear, j/perYear+nudge
		if flow.Arrears {
			within = due - nudge
		}
		// Of what falls on this very instant, arrears come before all but closing exits and other arrears.
		now := due > r.t-sameTime && math.Abs(r.t-r.within) < 2*nudge || due > r.within
		later := r.within > r.t || r.on == compute.OnMaturity
		if r.covers(flow, within) && (!now || later && (flow.Arrears || r.on == compute.OnCause) && due < r.t+sameTime) {
			sum += r.amount(flow, due, within) / perYear
		}
	}
	return sum
}

// kinks returns the parts of a year at which some formula's choices change. It
// finds them by looking at thousands of times, and halving between two that differ.
func (m *model) kinks(year int) []float64 {
	const looks = 1200
	if found, known := m.kinksIn[year]; known {
		return found
	}
	turnsAt := func(t, within float64) (turns []float64) {
		for i := range m.flows {
			if flow := &m.flows[i]; flow.Amount.Formula != nil && (flow.On == compute.OnCause || flow.PerYear == compute.Continuously) {
				reading{m, t, within, flow.On, &turns}.read(flow.Amount.Formula)
			}
		}
		return turns
	}
	var found []float64
	var halve func(a, z float64)
	halve = func(a, z float64) {
		switch middle := (a + z) / 2; {
		case slices.Equal(turnsAt(a, a), turnsAt(z, z)):
		case z-a < 1e-13:
			found = append(found, middle-float64(year))
		default:
			halve(a, middle)
			halve(middle, z)
		}
	}
	for i := 0.0; i < looks; i++ {
		halve(float64(year)+max(i/looks, 3*sameTime), float64(year)+min((i+1)/looks, 1-3*sameTime))
	}
	m.kinksIn[year] = found
	return found
}
