package explain

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"testing"
	"time"

	"xlval/compute"
)

// thorough asks for the long form of each test.
var thorough = os.Getenv("XLVAL_FULL") != ""

type noSources struct{}

func (noSources) Origin(string, int, int) string            { return "" }
func (noSources) ImprovementOrigin(string, int, int) string { return "" }

// dice make products that use every part of the format.
type dice struct{ *rand.Rand }

func oneOf[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

func (d dice) table(axis compute.Axis, first, entries int, low, high float64) *compute.Table {
	table := &compute.Table{Name: "table", Axis: axis, First: first}
	for range entries {
		table.Values = append(table.Values, low+(high-low)*d.Float64())
	}
	return table
}

// mortality ends with a rate of 1 at age 64.
func (d dice) mortality(high float64) *compute.Table {
	table := d.table(compute.ByAge, 60, 5, 0, high)
	table.Values[4] = 1
	if d.IntN(6) == 0 {
		table.Values[d.IntN(3)] = 0
	}
	return table
}

func (d dice) timing(dependent bool) compute.Timing {
	timings := []compute.Timing{
		{}, {}, {}, {Spread: compute.Beta, A: 2, B: 3}, {Spread: compute.Beta, A: oneOf(d, 0.5, 1, 1.5), B: oneOf(d, 0.4, 2)},
		{Spread: compute.Quadratic, A: 0.8}, {Spread: compute.Exponential, A: oneOf(d, -1.5, 2)},
		{Spread: compute.Mass, A: oneOf(d, 1, 0.4), B: oneOf(d, 0, 0.3, 0.5, 1)}, {Spread: compute.Mass, A: 1, B: oneOf(d, 0.0, 1)},
	}
	if !dependent {
		timings = append(timings, compute.Timing{Spread: oneOf(d, compute.ConstantForce, compute.Balducci)},
			compute.Timing{Spread: oneOf(d, compute.ConstantForce, compute.MonthStart, compute.MonthEnd)})
	}
	return oneOf(d, timings...)
}

func (d dice) decrements(lives int) []compute.Decrement {
	dependent := lives == 1 && d.IntN(3) == 0
	var rows []compute.Decrement
	for life := 1; life <= lives; life++ {
		row := compute.Decrement{Cause: "death", Life: life, Table: d.mortality(0.3), Timing: d.timing(dependent), Dependent: dependent}
		switch d.IntN(8) {
		case 0:
			row.Table = &compute.Table{Name: "law", Axis: compute.ByAge, Law: oneOf(d, &compute.Law{A: 0.01, B: 0.0003, C: 1.1}, &compute.Law{Omega: 65}, &compute.Law{A: 0.2})}
			row.Timing = oneOf(d, compute.Timing{Spread: compute.OwnForce}, row.Timing)
		case 1:
			row.Table, row.Timing = d.table(compute.ByAge, 60, 5, 0.1, 0.6), oneOf(d, compute.Timing{Spread: compute.ConstantForce}, row.Timing)
			row.Table.Force = true
		case 2:
			row.Multiplier = new(oneOf(d, 0.8, 5))
		case 3:
			row.Table.Improvement = &compute.Improvement{Name: "scale", BaseYear: 2020, FirstAge: 60, Rates: [][]float64{{0.01}, {0.02}, {0.03}, {0.01}, {0.02}}}
		case 4:
			row.Table.FirstSelect, row.Table.Select = 60, [][]float64{{0.01, 0.03}, {0.02, 0.05}}
		}
		rows = append(rows, row)
	}
	if d.IntN(3) > 0 {
		lapse := compute.Decrement{Cause: "lapse", Timing: d.timing(dependent), Dependent: dependent, Table: oneOf(d,
			compute.Flat(0.08), d.table(compute.ByPolicyYear, 1, 2, 0, 0.2), d.table(compute.ByProjectionYear, 1, 3, 0, 0.2))}
		lapse.Until = oneOf(d, compute.Moment{}, compute.Moment{Kind: compute.Maturity}, compute.Moment{Kind: compute.AfterYears, Value: 1.6})
		if dependent {
			lapse.Table = d.table(compute.ByAge, 60, 5, 0, 0.2)
			lapse.Table.Values[4] = 0
			if rows[0].Table.Values != nil && rows[0].Table.Values[4] == 1 {
				rows[0].Table.Values[4], lapse.Table.Values[4] = 0.75, 0.25
			}
			if d.IntN(3) == 0 {
				rows[0].Timing, lapse.Timing = compute.Timing{Spread: compute.ConstantForce}, compute.Timing{Spread: compute.ConstantForce}
			}
		}
		if lives > 1 {
			lapse.Life = compute.AllLives
		}
		rows = append(rows, lapse)
	}
	return rows
}

func (d dice) flow(lives int, causes []string) compute.CashFlow {
	f := compute.CashFlow{
		Item: "item", Kind: oneOf(d, compute.Benefit, compute.Benefit, compute.Expense), PerYear: oneOf(d, 1, 1, 2, 4, compute.Continuously),
		On:     oneOf(d, compute.OnCause, compute.OnCause, compute.OnCause, compute.OnSurvival, compute.OnSurvival, compute.OnCertain, compute.OnIssue, compute.OnMaturity),
		Amount: compute.Amount{Factor: 0.2 + d.Float64(), PolicyAmounts: []int{0}},
	}
	switch f.On {
	case compute.OnCause:
		f.Causes = oneOf(d, causes, causes[:1], causes[len(causes)-1:])
	case compute.OnSurvival, compute.OnCertain:
		f.Arrears = f.PerYear > 0 && d.IntN(2) == 0
	default:
		f.PerYear = 0
	}
	if f.On != compute.OnIssue {
		f.Start = oneOf(d, compute.Moment{}, compute.Moment{}, compute.Moment{Kind: compute.AfterYears, Value: oneOf(d, 0.5, 1, 1.3)})
		f.End = oneOf(d, compute.Moment{}, compute.Moment{Kind: compute.AtAge, Value: 63.5})
	}
	if f.On == compute.OnCertain || f.On == compute.OnMaturity {
		f.End = compute.Moment{Kind: compute.AfterYears, Value: oneOf(d, 2, 2.5, 7)}
	}
	if lives > 1 && f.On != compute.OnIssue {
		f.While = oneOf(d, "", "1", "1 or 2", "not 1 and 2", "not (1 and 2) and (1 or 2)")
	} else if f.On == compute.OnSurvival && f.End.Kind != compute.Default && len(causes) == 1 {
		f.While = oneOf(d, "", "not 1")
	}
	switch d.IntN(12) {
	case 0:
		f.Amount.YearPower = 1
	case 1:
		f.Amount.TimePower = 1
	case 2:
		f.Amount.Tables = []*compute.Table{d.table(oneOf(d, compute.ByPolicyYear, compute.ByProjectionYear, compute.ByProjectionMonth), 1, 20, 0.5, 1.5)}
	case 3:
		f.Amount = compute.Amount{Factor: 0.1, Premium: true}
	case 4, 5:
		f.Amount = compute.Amount{Factor: oneOf(d, 0.05, 0.4), Reserve: f.On != compute.OnCertain}
	case 8:
		f.Amount.Tables = []*compute.Table{d.table(compute.ByAge, 60, 10, 0.5, 1.5)}
	case 6, 7:
		f.Growth, f.GrowthFrom = 0.04, oneOf(d, compute.FromIssue, compute.FromStart, compute.FromValuation)
	}
	return f
}

func (d dice) basis() *compute.Basis {
	b := &compute.Basis{
		Name: "random", Date: time.Date(2026, 6, 30, 0, 0, 0, 0, time.UTC), DuePaid: d.IntN(4) == 0, FutureIssues: true, Woolhouse: d.IntN(3) == 0, RiskFromIssue: d.IntN(2) == 0,
		Method:       oneOf(d, compute.NetPremium, compute.GrossPremium, compute.GrossPremium, compute.FPT, compute.Zillmer, compute.CRVM, compute.ExponentialPremium),
		RiskAversion: oneOf(d, 0, 1e-12, 1e-5, 1e-4, 3e-4), VarianceLoading: oneOf(d, nil, new(1e-6)),
		Interest: oneOf(d, compute.Flat(0.05), compute.Flat(0), compute.Flat(-0.01), d.table(compute.ByPolicyYear, 1, 3, 0, 0.08),
			d.table(compute.ByProjectionYear, 1, 4, 0.02, 0.05), d.table(compute.ByProjectionMonth, 1, 15, 0.03, 0.035)),
	}
	if b.Interest.Axis >= compute.ByProjectionYear || d.IntN(4) == 0 {
		b.PricingInterest = oneOf(d, compute.Flat(0.03), d.table(compute.ByPolicyYear, 1, 3, 0, 0.08))
	}
	if b.Method == compute.Zillmer {
		b.ZillmerAllowance = compute.Amount{Factor: 0.03, PolicyAmounts: []int{0}}
	}
	if d.IntN(3) > 0 {
		return b
	}
	stress := *b
	stress.PremiumBasis, stress.InterestShift, stress.Scale, stress.ScaleExpenses = b, 0.01, map[string]float64{"death": 1.2}, new(1.1)
	return &stress
}

func (d dice) subject() subject {
	lives := oneOf(d, 1, 1, 2)
	product := &compute.Product{Name: "random", Decrements: d.decrements(lives)}
	causes := []string{"death", "lapse"}[:1+len(product.Decrements)-lives]
	for range 1 + d.IntN(4) {
		product.CashFlows = append(product.CashFlows, d.flow(lives, causes))
	}
	product.CashFlows = append(product.CashFlows, compute.CashFlow{
		Item: "premium", Kind: compute.Premium, On: compute.OnSurvival, PerYear: oneOf(d, 1, 1, 4, compute.Continuously), Amount: compute.Amount{Factor: 1, Premium: true}})
	policy := &compute.Policy{
		ID: "1", Product: product, Lives: []compute.Life{{IssueAge: 60}, {IssueAge: 61}}[:lives], Amounts: []float64{largeAmount},
		Duration: oneOf(d, 0, 0.5, 1, 1.37, 2, -0.4), Term: oneOf(d, 2, 2.5, 3, 4, 0), Premium: oneOf(d, nil, new(9000.0)),
	}
	for _, row := range product.Decrements {
		if policy.Term == 0 && row.Table.Law != nil && row.Table.Law.Omega == 0 {
			policy.Term = 5 // the law would run to age 130
		}
	}
	if lives > 1 && policy.Duration > 0 {
		policy.State = oneOf(d, "", "", "1", "2")
	}
	return subject{policy: policy, basis: d.basis(), amountNames: []string{"Sum assured"}, sources: noSources{}}
}

const largeAmount = 50_000

// randomSubjects returns so many policies that the engine can value, and that need no more nodes than some.
func randomSubjects(n, mostNodes int) map[int]subject {
	return valuedSubjects(n, mostNodes, func(seed uint64) subject { return dice{rand.New(rand.NewPCG(7, seed))}.subject() })
}

func valuedSubjects(n, mostNodes int, draw func(seed uint64) subject) map[int]subject {
	var valuer compute.Valuer
	subjects := map[int]subject{}
	for seed := 0; len(subjects) < n; seed++ {
		s := draw(uint64(seed))
		var err error
		if s.result, err = valuer.Value(s.policy, s.basis); err == nil && s.result.Status == compute.Valued &&
			nodesIn(must(valuer.Trace(s.policy, s.basis, false))) <= mostNodes {
			subjects[seed] = s
		}
	}
	return subjects
}

// The formulas and the engine share the times at which things happen, and no
// arithmetic. They must agree to a tenth of the half cent that a sheet allows.
func TestFormulasAgreeWithTheEngineOnRandomProducts(t *testing.T) {
	count := 100
	if thorough {
		count = 1000
	}
	for seed, s := range randomSubjects(count, mostNodes) {
		agreesWithTheEngine(t, seed, s)
	}
}

func agreesWithTheEngine(t *testing.T, seed int, s subject) {
	t.Helper()
	var valuer compute.Valuer
	for _, staged := range []bool{false, true} {
		if staged && seed%4 > 0 {
			continue
		}
		traced, err := s.trace(&valuer, staged)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if p := layOut(s, traced, "", newRules(), ""); !p.finite() || !(p.largest.Value() <= halfACent/10) {
			t.Errorf("seed %d, staged %v: finite %v, differences %v\n%s", seed, staged, p.finite(), differences(p), describe(s))
		}
	}
}

func differences(p *paper) (values []string) {
	for _, difference := range p.differences {
		values = append(values, fmt.Sprintf("%.2g", math.Abs(difference.Value())))
	}
	return values
}

func describe(s subject) string {
	text := fmt.Sprintf("duration %v, term %v, state %q, method %v, Woolhouse %v, aversion %v, reserve %.0f, deviation %.3g", s.policy.Duration, s.policy.Term, s.policy.State,
		s.basis.Method, s.basis.Woolhouse, s.basis.RiskAversion, s.result.Reserve, s.result.StdDev)
	for _, d := range s.policy.Product.Decrements {
		text += fmt.Sprintf("\n  %s: %v, dependent %v, until %v, rates %.2f, law %v, multiplied %v", d.Cause, d.Timing, d.Dependent, d.Until, d.Table.Values, d.Table.Law, d.Multiplier != nil)
	}
	for _, f := range s.policy.Product.CashFlows {
		text += fmt.Sprintf("\n  on %v %v, %v a year, %v to %v, %q, %.2v", f.On, f.Causes, f.PerYear, f.Start, f.End, f.While, f.Amount)
	}
	return text
}
