package compute_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"xlval/compute"
)

// contract is a sound policy and basis, for a test to spoil.
type contract struct {
	*compute.Policy
	*compute.Basis
	causes []compute.Decrement
	flows  []compute.CashFlow
}

func contractOf(policy *compute.Policy, basis *compute.Basis) contract {
	return contract{policy, basis, policy.Product.Decrements, policy.Product.CashFlows}
}

func onOneLife() contract {
	causes := append(death(byAge(60, 0.1, 0.2, 0.3, 0.4), compute.Timing{}), compute.Decrement{Cause: "lapse", Table: compute.Flat(0.1)})
	return contractOf(aged(issue(product(causes, claim(1, "death"), maturity(), premiums(12)), 3, 1000, 60), 1.5), at(0.04))
}

func onTwoLives() contract {
	life := death(byAge(60, 0.1, 0.2, 0.3, 0.4), compute.Timing{})[0]
	return contractOf(aged(issue(product(couple(life, life), annuity(1), premiums(1)), 3, 1000, 60, 61), 1), at(0.04))
}

func onTwoStates() contract {
	return contractOf(aged(issue(incomeProtection(0.3, 1.5, 0.02, 0.2), 3, 1000, 60), 1), at(0.04))
}

type mistake struct {
	what  string
	base  func() contract
	field string // blank if no one input is to blame
	make  func(c contract)
}

// productMistakes reject every policy of the product.
var productMistakes = []mistake{
	{"no table", onOneLife, "Table", func(c contract) { c.causes[0].Table = nil }},
	{"a negative multiplier", onOneLife, "Multiplier", func(c contract) { c.causes[0].Multiplier = new(-1.0) }},
	{"beta(0, 1)", onOneLife, "Timing", func(c contract) { c.causes[0].Timing = compute.Timing{Spread: compute.Beta, B: 1} }},
	{"quadratic(2)", onOneLife, "Timing", func(c contract) { c.causes[0].Timing = compute.Timing{Spread: compute.Quadratic, A: 2} }},
	{"mass(2, 0)", onOneLife, "Timing", func(c contract) { c.causes[0].Timing = compute.Timing{Spread: compute.Mass, A: 2} }},
	{"mass(1, 2)", onOneLife, "Timing", func(c contract) { c.causes[0].Timing = compute.Timing{Spread: compute.Mass, A: 1, B: 2} }},
	{"exact without a law", onOneLife, "Timing", func(c contract) { c.causes[0].Timing = ownForce }},
	{"dependent with independent", onOneLife, "Rates", func(c contract) { c.causes[1].Dependent = true }},
	{"dependent Balducci", onOneLife, "Timing", func(c contract) {
		c.causes[0].Dependent, c.causes[1].Dependent, c.causes[0].Timing.Spread = true, true, compute.Balducci
	}},
	{"a dependent constant force for one cause only", onOneLife, "Timing", func(c contract) {
		c.causes[0].Dependent, c.causes[1].Dependent, c.causes[0].Timing = true, true, constantForce
	}},
	{"an unknown cause", onOneLife, "On", func(c contract) { c.flows[0].Causes = []string{"deth"} }},
	{"a claim on no cause", onOneLife, "On", func(c contract) { c.flows[0].Causes = nil }},
	{"an unknown allocation", onOneLife, "Allocate to", func(c contract) { c.flows[1].AllocateTo = "deth" }},
	{"too many instalments", onOneLife, "Paid", func(c contract) { c.flows[2].PerYear = 366 }},
	{"premium times reserve", onOneLife, "Amount", func(c contract) { c.flows[2].Amount.Reserve = true }},
	{"a seventh life", onTwoLives, "Life", func(c contract) { c.causes[1].Life = 7 }},
	{"an unknown life", onTwoLives, "While", func(c contract) { c.flows[0].While = "3" }},
	{"an unfinished condition", onTwoLives, "While", func(c contract) { c.flows[0].While = "1 and (2 or" }},
	{"a condition that never holds", onTwoLives, "While", func(c contract) { c.flows[0].While = "1 and not 1" }},
	{"endless nesting", onTwoLives, "While", func(c contract) { c.flows[0].While = strings.Repeat("(", 1e6) + "1" + strings.Repeat(")", 1e6) }},
	{"an unknown state", onTwoStates, "While", func(c contract) { c.flows[0].While = "sik" }},
	{"two states at once", onTwoStates, "While", func(c contract) { c.flows[0].While = "sick and healthy" }},
	{"a claim from the wrong state", onTwoStates, "While", func(c contract) { c.flows[1].Causes, c.flows[1].While = []string{"recovery"}, "healthy" }},
	{"uniform moves", onTwoStates, "Timing", func(c contract) { c.causes[0].Timing = compute.Timing{} }},
	{"201 states", onTwoStates, "", func(c contract) {
		for n := range 199 {
			c.Product.Decrements = append(c.Product.Decrements, compute.Decrement{Cause: fmt.Sprint("move", n), Table: force(0.1), Timing: constantForce, From: "sick", To: fmt.Sprint("state", n)})
		}
	}},
}

var policyMistakes = []mistake{
	{"an age below the table", onOneLife, "", func(c contract) { c.Lives[0].IssueAge = 59 }},
	{"cover past the table", onOneLife, "", func(c contract) { c.Term = 5 }},
	{"a missing rate", onOneLife, "", func(c contract) { c.causes[0].Table.Values[2] = math.NaN() }},
	{"a rate above 1", onOneLife, "", func(c contract) { c.causes[0].Table.Values[2] = 2.5 }},
	{"a negative rate", onOneLife, "", func(c contract) { c.causes[0].Table.Values[2] = -0.1 }},
	{"dependent rates above 1", onOneLife, "", func(c contract) {
		c.causes[0].Dependent, c.causes[1].Dependent, c.causes[1].Table = true, true, compute.Flat(0.75)
	}},
	{"in force after a rate of 1", onOneLife, "", func(c contract) { c.causes[0].Table.Values[0] = 1 }},
	{"a maturity for life", onOneLife, "Term", func(c contract) { c.Term, c.causes[0].Table.Values[3] = 0, 1 }},
	{"a negative term", onOneLife, "Term", func(c contract) { c.Term = -1 }},
	{"a blank amount", onOneLife, "", func(c contract) { c.Amounts[0] = math.NaN() }},
	{"no amounts", onOneLife, "", func(c contract) { c.Amounts = nil }},
	{"no life", onOneLife, "", func(c contract) { c.Lives = nil }},
	{"no product", onOneLife, "", func(c contract) { c.Product = nil }},
	{"a future issue", onOneLife, "", func(c contract) { c.Duration = -0.5 }},
	{"dates without a valuation date", onOneLife, "Valuation date", func(c contract) { c.Issued = day("2020-01-01") }},
	{"a birth after issue", onOneLife, "Birth date", func(c contract) {
		c.Issued, c.Date, c.Lives[0].Born = day("2020-01-01"), day("2021-01-01"), day("2020-01-02")
	}},
	{"no interest", onOneLife, "Interest", func(c contract) { c.Interest = nil }},
	{"interest of 100%", onOneLife, "Interest", func(c contract) { c.Interest = compute.Flat(1) }},
	{"interest of -100%", onOneLife, "Interest", func(c contract) { c.Interest = compute.Flat(-1) }},
	{"a curve without pricing interest", onOneLife, "Pricing interest", func(c contract) { c.Interest.Axis, c.Interest.First = compute.ByProjectionYear, 1 }},
	{"cumulants without risk aversion", onOneLife, "", func(c contract) { c.Cumulants = 3 }},
	{"nine cumulants", onOneLife, "Cumulants", func(c contract) { c.Cumulants, c.RiskAversion = 9, 1e-4 }},
	{"an exponential premium without risk aversion", onOneLife, "", func(c contract) { c.Method = compute.ExponentialPremium }},
	{"a premium that is all paid back", onOneLife, "", func(c contract) {
		refund := premiums(12)
		refund.Kind = compute.Benefit
		c.Product.CashFlows = append(c.flows, refund)
	}},
	{"a risk that no premium can bear", onOneLife, "", func(c contract) {
		c.Method, c.RiskAversion, c.flows[2].Arrears = compute.ExponentialPremium, 0.1, true
	}},
	{"no second age", onTwoLives, "", func(c contract) { c.Lives = c.Lives[:1] }},
	{"a third life alive", onTwoLives, "State", func(c contract) { c.State = "3" }},
	{"an unknown state", onTwoStates, "State", func(c contract) { c.State = "sik" }},
	{"moves above 1", onTwoStates, "", func(c contract) {
		for j := range c.causes {
			c.causes[j].Table, c.causes[j].Timing, c.causes[j].Dependent = compute.Flat(0.6), atYearEnd, true
		}
	}},
}

func (m mistake) rejects(t *testing.T) contract {
	t.Helper()
	c := m.base()
	sound := m.base()
	valued(t, sound.Policy, sound.Basis)
	m.make(c)
	result, err := new(compute.Valuer).Value(c.Policy, c.Basis)
	fault, ok := errors.AsType[*compute.Fault](err)
	switch {
	case !ok || result.Status != compute.Rejected || !math.IsNaN(result.Reserve):
		t.Errorf("got %v with a reserve of %v and the error %v", result.Status, result.Reserve, err)
	case fault.Code == "" || fault.Message == "" || m.field != "" && fault.Field != m.field:
		t.Errorf("got %#v, want a fault in %q", fault, m.field)
	default:
		t.Log(fault)
	}
	return c
}

func TestABadProductIsFoundByCheckAndByValue(t *testing.T) {
	for _, m := range productMistakes {
		t.Run(m.what, func(t *testing.T) {
			if len(m.rejects(t).Product.Check()) == 0 {
				t.Error("Check found nothing")
			}
		})
	}
}

func TestABadPolicyOrBasisIsRejected(t *testing.T) {
	for _, m := range policyMistakes {
		t.Run(m.what, func(t *testing.T) { m.rejects(t) })
	}
}

func TestAPolicyPastItsTermHasExpired(t *testing.T) {
	c := onOneLife()
	if got := valued(t, aged(c.Policy, 3.001), c.Basis); got.Status != compute.Expired || got.Reserve != 0 || got.StdDev != 0 || got.PVBenefits != 0 {
		t.Errorf("got %+v", got)
	}
	near(t, "reserve on the last day", valued(t, aged(c.Policy, 3+1e-10), c.Basis).Reserve, 1000, 1e-9)
}

// Whatever Check accepts must split the time in force with its negation.
func FuzzWhile(f *testing.F) {
	for _, seed := range []string{"1", "not 1 and 2", "NOT(1)OR 2", "(1 or 2) and not (1 and 2)", "not (not 1)", "1 2", "((", ")", "and", "01", "1 or\u00a02", "\xff"} {
		f.Add(seed)
	}
	value := func(t *testing.T, condition string) (float64, bool) {
		t.Helper()
		c := onTwoLives()
		c.flows[0].While, c.Duration = condition, 0
		if len(c.Product.Check()) > 0 {
			return 0, false
		}
		return valued(t, c.Policy, c.Basis).PVBenefits, true
	}
	f.Fuzz(func(t *testing.T, condition string) {
		if _, accepted := value(t, condition); !accepted {
			return
		}
		holds, accepted := value(t, "(1 or 2) and ("+condition+")")
		if fails, negated := value(t, "(1 or 2) and not ("+condition+")"); accepted && negated {
			always, _ := value(t, "1 or 2")
			near(t, condition, holds+fails, always, 1e-9*1000)
		}
	})
}
