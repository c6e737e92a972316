package numeric

import (
	"math"
	"testing"
)

// The expected values are the closed form of ∫ e^(xs) ds.
func TestEachRuleHoldsUpToItsReach(t *testing.T) {
	for _, rule := range rules {
		x, sum := rule.Reach, 0.0
		for n, node := range rule.Nodes {
			sum += rule.Weights[n] * math.Exp(x*node)
		}
		if want := math.Expm1(x) / x; !(math.Abs(sum/want-1) <= 4e-11) {
			t.Errorf("%d nodes: got %v, want %v", len(rule.Nodes), sum, want)
		}
		if RuleFor(x) != rule {
			t.Errorf("a roughness of %v does not take %d nodes", x, len(rule.Nodes))
		}
	}
	if RuleFor(2*Finest.Reach) != nil {
		t.Error("a rule is offered beyond the finest one's reach")
	}
}

func TestAfterIntegratesAPolynomialFromEachNode(t *testing.T) {
	for _, rule := range rules {
		degree := len(rule.Nodes) - 1
		for n, from := range rule.Nodes {
			sum := 0.0
			for m, node := range rule.Nodes {
				sum += rule.After[n][m] * rule.Weights[m] * Power(node, degree)
			}
			if want := (1 - math.Pow(from, float64(degree+1))) / float64(degree+1); !(math.Abs(sum-want) <= 1e-14) {
				t.Errorf("s^%d from %v: got %v, want %v", degree, from, sum, want)
			}
		}
	}
}

func TestFirstRootIsTheLowerOfTwo(t *testing.T) {
	for _, start := range []float64{0.5, 2.9, 3.1} {
		if root, found := FirstRoot(func(x float64) float64 { return (x - 3) * (x - 7) }, start); !found || !(math.Abs(root-3) <= 1e-13) {
			t.Errorf("from %v: got %v, %v; want 3", start, root, found)
		}
	}
	if root, found := FirstRoot(func(x float64) float64 { return x*x + 1 }, -2); found {
		t.Errorf("x² + 1 has the root %v", root)
	}
}

func TestSumKeepsSmallTermsBesideLargeOnes(t *testing.T) {
	var sum Sum
	for _, x := range []float64{1, 1e100, 1, -1e100} {
		sum.Add(x)
	}
	if sum.Value() != 2 {
		t.Errorf("got %v, want 2", sum.Value())
	}
}
