package compute

import (
	"math"
	"testing"
)

// A book in which every policy has a rating of its own must not keep them all.
func TestCacheStartsAfreshWhenItsBudgetIsSpent(t *testing.T) {
	var valuer Valuer
	basis, table := &Basis{Interest: Flat(0)}, Flat(0.01)
	const policies = 2 * cacheBudget / productSize
	for i := range policies {
		rating := 1 + float64(i)/policies
		product := &Product{
			Decrements: []Decrement{{Cause: "death", Table: table, Multiplier: &rating}},
			CashFlows:  []CashFlow{{Causes: []string{"death"}, Amount: Amount{Factor: 100}}},
		}
		result, err := valuer.Value(&Policy{Product: product, Lives: []Life{{IssueAge: 40}}, Term: 1}, basis)
		if err != nil || !(math.Abs(result.Reserve-rating) <= 1e-12) {
			t.Fatalf("rating %v: got a reserve of %v and error %v; want the rating", rating, result.Reserve, err)
		}
	}
	if kept := len(valuer.cache.products); kept > policies/2 {
		t.Errorf("%d of %d products are kept", kept, policies)
	}
}
