package numeric

import (
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
)

// MaxNodes is the number of nodes in the finest rule.
const MaxNodes = 8

// Rule is a Gauss-Legendre rule on [0, 1].
type Rule struct {
	Nodes, Weights []float64
	// After[n][m] is the share of node m's weight that lies after node n: the
	// integral from node n to 1 of the polynomial through values f at the nodes
	// is the sum of After[n][m]·Weights[m]·f[m]. It gives values at the nodes
	// themselves, which makes the rule a collocation method of order 2n.
	After [][]float64
	// Reach is the largest x for which the rule integrates e^(xs) to within 4e-11.
	Reach float64
	// term is Reach to the power of twice the nodes.
	term float64
}

// rules go from the cheapest to the finest.
var rules = []*Rule{newRule(2, 0.02), newRule(3, 0.2), newRule(4, 0.7), newRule(6, 2.6), newRule(8, 5)}

// Finest is the rule with the most nodes.
var Finest = rules[len(rules)-1]

func newRule(n int, reach float64) *Rule {
	r := &Rule{Nodes: make([]float64, n), Weights: make([]float64, n), Reach: reach, term: Power(reach, 2*n)}
	quad.Legendre{}.FixedLocations(r.Nodes, r.Weights, 0, 1)
	if r.Nodes[0] > r.Nodes[1] {
		slices.Reverse(r.Nodes)
		slices.Reverse(r.Weights)
	}
	for _, from := range r.Nodes {
		shares := make([]float64, n)
		for m := range shares {
			lagrange := func(s float64) float64 { return r.lagrange(m, s) }
			shares[m] = quad.Fixed(lagrange, from, 1, n, quad.Legendre{}, 0) / r.Weights[m]
		}
		r.After = append(r.After, shares)
	}
	return r
}

// lagrange is the polynomial that is 1 at node m and 0 at the others.
func (r *Rule) lagrange(m int, s float64) float64 {
	value := 1.0
	for i, node := range r.Nodes {
		if i != m {
			value *= (s - node) / (r.Nodes[m] - node)
		}
	}
	return value
}

// RuleFor returns the cheapest rule that reaches an integrand of this
// roughness, or nil if its interval must be split.
func RuleFor(roughness float64) *Rule {
	for _, r := range rules {
		if !(roughness > r.Reach) {
			return r
		}
	}
	return nil
}

// SweepsFor returns how often values at the nodes must be put back into their
// own equation, when they feed back with this strength, to settle to rounding.
func (r *Rule) SweepsFor(feedback float64) int {
	const most = 80
	sweeps := 1
	for left := 1.0; left > 1e-17 && sweeps < most; sweeps++ {
		left *= feedback / float64(min(sweeps, len(r.Nodes)+1))
	}
	return sweeps
}
