package compute

import (
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
)

// rule is a Gauss-Legendre rule on [0, 1].
type rule struct {
	nodes, weights []float64
	// after[n][m] is the share of node m's weight that lies after node n: the
	// integral from node n to 1 of the polynomial through values f at the nodes
	// is the sum of after[n][m]·weights[m]·f[m]. It gives values at the nodes
	// themselves, which makes the rule a collocation method of order 2n.
	after [][]float64
	// reach is the largest x for which the rule integrates e^(xs) to within 4e-11.
	reach float64
}

// rules go from the cheapest to the finest.
var rules = []*rule{newRule(2, 0.02), newRule(3, 0.2), newRule(4, 0.7), newRule(6, 2.6), newRule(8, 5)}

var finestRule = rules[len(rules)-1]

func newRule(n int, reach float64) *rule {
	r := &rule{nodes: make([]float64, n), weights: make([]float64, n), reach: reach}
	quad.Legendre{}.FixedLocations(r.nodes, r.weights, 0, 1)
	if r.nodes[0] > r.nodes[1] {
		slices.Reverse(r.nodes)
		slices.Reverse(r.weights)
	}
	for _, from := range r.nodes {
		shares := make([]float64, n)
		for m := range shares {
			lagrange := func(s float64) float64 { return r.lagrange(m, s) }
			shares[m] = quad.Fixed(lagrange, from, 1, n, quad.Legendre{}, 0) / r.weights[m]
		}
		r.after = append(r.after, shares)
	}
	return r
}

// lagrange is the polynomial that is 1 at node m and 0 at the others.
func (r *rule) lagrange(m int, s float64) float64 {
	value := 1.0
	for i, node := range r.nodes {
		if i != m {
			value *= (s - node) / (r.nodes[m] - node)
		}
	}
	return value
}

// ruleFor returns the cheapest rule that reaches an integrand of this
// roughness, or nil if its interval must be split.
func ruleFor(roughness float64) *rule {
	for _, r := range rules {
		if !(roughness > r.reach) {
			return r
		}
	}
	return nil
}

// sweepsFor returns how often values at the nodes must be put back into their
// own equation, when they feed back with this strength, to settle to rounding.
func (r *rule) sweepsFor(feedback float64) int {
	const most = 80
	sweeps := 1
	for left := 1.0; left > 1e-17 && sweeps < most; sweeps++ {
		left *= feedback / float64(min(sweeps, len(r.nodes)+1))
	}
	return sweeps
}
