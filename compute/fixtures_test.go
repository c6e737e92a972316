package compute_test

import (
	"math"
	"testing"

	"xlval/compute"
)

// near fails unless got is within tolerance of want. NaN fails too.
func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %.15g, want %.15g (off by %.3g, allowed %.3g)", what, got, want, got-want, tolerance)
	}
}

func valued(t *testing.T, policy *compute.Policy, basis *compute.Basis) compute.Result {
	t.Helper()
	result, err := new(compute.Valuer).Value(policy, basis)
	if err != nil {
		t.Fatalf("rejected: %v", err)
	}
	return result
}

func scheduled(t *testing.T, policy *compute.Policy, basis *compute.Basis) []compute.ScheduleRow {
	t.Helper()
	schedule, err := new(compute.Valuer).Schedule(policy, basis)
	if err != nil {
		t.Fatalf("no schedule: %v", err)
	}
	return schedule.Rows
}

func splitByCause(t *testing.T, policy *compute.Policy, basis *compute.Basis) *compute.Splits {
	t.Helper()
	splits, err := new(compute.Valuer).ByCause(policy, basis)
	if err != nil {
		t.Fatalf("no splits: %v", err)
	}
	return splits
}

var (
	constantForce = compute.Timing{Spread: compute.ConstantForce}
	ownForce      = compute.Timing{Spread: compute.OwnForce}
	atYearEnd     = compute.Timing{Spread: compute.Mass, A: 1, B: 1}

	// standard is the ultimate law of Dickson, Hardy and Waters.
	standard = &compute.Table{Name: "standard", Axis: compute.ByAge, Law: &compute.Law{A: 0.00022, B: 0.0000027, C: 1.124}}

	sumAssured = compute.Amount{Factor: 1, PolicyAmounts: []int{0}}
	thePremium = compute.Amount{Factor: 1, Premium: true}
)

func byAge(first int, rates ...float64) *compute.Table {
	return &compute.Table{Name: "rates", Axis: compute.ByAge, First: first, Values: rates}
}

func force(mu float64) *compute.Table { return &compute.Table{Values: []float64{mu}, Force: true} }

func years(n float64) compute.Moment { return compute.Moment{Kind: compute.AfterYears, Value: n} }

func death(table *compute.Table, timing compute.Timing) []compute.Decrement {
	return []compute.Decrement{{Cause: "death", Table: table, Timing: timing}}
}

func claim(perYear int, causes ...string) compute.CashFlow {
	return compute.CashFlow{Item: "claims", Causes: causes, Amount: sumAssured, PerYear: perYear}
}

func annuity(perYear int) compute.CashFlow {
	return compute.CashFlow{Item: "annuity", On: compute.OnSurvival, Amount: sumAssured, PerYear: perYear}
}

func maturity() compute.CashFlow {
	return compute.CashFlow{Item: "maturity", On: compute.OnMaturity, Amount: sumAssured}
}

func premiums(perYear int) compute.CashFlow {
	return compute.CashFlow{Item: "premiums", Kind: compute.Premium, On: compute.OnSurvival, Amount: thePremium, PerYear: perYear}
}

func while(condition string, flow compute.CashFlow) compute.CashFlow {
	flow.While = condition
	return flow
}

func until(end float64, flow compute.CashFlow) compute.CashFlow {
	flow.End = years(end)
	return flow
}

func product(causes []compute.Decrement, flows ...compute.CashFlow) *compute.Product {
	return &compute.Product{Name: "product", Decrements: causes, CashFlows: flows}
}

// issue returns a new policy on lives of the given ages.
func issue(product *compute.Product, term, sum float64, ages ...int) *compute.Policy {
	policy := &compute.Policy{ID: "policy", Product: product, Term: term, Amounts: []float64{sum}}
	for _, age := range ages {
		policy.Lives = append(policy.Lives, compute.Life{IssueAge: age})
	}
	return policy
}

// aged returns the same policy some years after issue.
func aged(policy *compute.Policy, duration float64) *compute.Policy {
	older := *policy
	older.Duration = duration
	return &older
}

func at(interest float64) *compute.Basis { return &compute.Basis{Interest: compute.Flat(interest)} }
