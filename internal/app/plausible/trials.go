package plausible

import (
	"slices"
	"time"

	"xlval/compute"
)

// trials values changed copies of policies. A copy that is rejected has NaN for
// its figures, so it fails every comparison and draws no warning.
type trials struct {
	valuer *compute.Valuer
	// The engine shares work by pointer, so each changed basis or product is made once.
	bases    map[basisAt]*compute.Basis
	probes   map[compute.Decrement]*compute.Product
	deathsOf map[*compute.Product][]int
}

type basisAt struct {
	basis    *compute.Basis
	interest *compute.Table
}

func newTrials() trials {
	return trials{&compute.Valuer{}, map[basisAt]*compute.Basis{}, map[compute.Decrement]*compute.Product{}, map[*compute.Product][]int{}}
}

func (t *trials) value(policy compute.Policy, basis *compute.Basis) compute.Result {
	result, _ := t.valuer.Value(&policy, basis) // the figures tell
	return result
}

// gross returns a basis as a plain gross premium one, at other interest unless that is nil.
func (t *trials) gross(basis *compute.Basis, interest *compute.Table) *compute.Basis {
	key := basisAt{basis, interest}
	if t.bases[key] == nil {
		plain := &compute.Basis{
			Name: basis.Name, Date: basis.Date, AgeBasis: basis.AgeBasis, Method: compute.GrossPremium, FutureIssues: true,
			Interest: basis.Interest, PricingInterest: basis.PricingInterest, Others: basis.Others,
		}
		if interest != nil {
			plain.Interest, plain.PricingInterest = interest, nil
		}
		t.bases[key] = plain
	}
	return t.bases[key]
}

// atIssue returns a row's policy as if it were issued today.
func atIssue(row *compute.Row) compute.Policy {
	policy := row.Policy
	policy.Lives = slices.Clone(policy.Lives)
	for life := range policy.Lives {
		policy.Lives[life] = compute.Life{IssueAge: int(issueAge(row, life))}
	}
	policy.Issued, policy.Duration, policy.State = time.Time{}, 0, ""
	policy.MonthsInState, policy.StateSince = nil, time.Time{}
	return policy
}

// newBusiness values a row's policy at issue, as a policy of that product with that premium.
func (t *trials) newBusiness(row *compute.Row, product *compute.Product, premium float64, interest *compute.Table) compute.Result {
	policy := atIssue(row)
	policy.Product, policy.Premium = product, &premium
	return t.value(policy, t.gross(row.Bases[0], interest))
}

// changed returns a copy of a product that may be changed.
func changed(product *compute.Product) *compute.Product {
	other := *product
	other.Decrements, other.CashFlows = slices.Clone(product.Decrements), slices.Clone(product.CashFlows)
	return &other
}

var noInterest = compute.Flat(0)

// rate returns the part that a decrement alone would take of the lives of an issue
// age, in the year after a duration. The row gives the rest of the policy.
func (t *trials) rate(row *compute.Row, d compute.Decrement, issueAge, duration int) float64 {
	d.From = ""
	return t.rateInState(row, d, issueAge, duration)
}

// rateInState is rate for lives that have been in the decrement's From since issue.
func (t *trials) rateInState(row *compute.Row, d compute.Decrement, issueAge, duration int) float64 {
	d.Until, d.Life, d.To = compute.Moment{}, 0, ""
	if t.probes[d] == nil {
		t.probes[d] = &compute.Product{
			Decrements: []compute.Decrement{d},
			Formulas:   unshown(row.Policy.Product),
			CashFlows:  []compute.CashFlow{{On: compute.OnCause, Causes: []string{d.Cause}, Amount: compute.Amount{Factor: 1}}},
		}
	}
	policy := compute.Policy{
		Product: t.probes[d], Lives: []compute.Life{{IssueAge: issueAge}}, Duration: float64(duration), Term: float64(duration + 1), Amounts: row.Policy.Amounts,
	}
	return t.value(policy, t.gross(row.Bases[0], noInterest)).PVBenefits
}
