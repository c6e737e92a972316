package reconcile

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// A sample has at least so many policies that differ, and so many that agree, if there are any.
const (
	differingDrawn = 36
	agreeingDrawn  = 12
	eachProduct    = 4
)

// draw adds to a sample policies that differ under some figures, and the first time, some
// that agree: a cause must not spoil those. It returns nil if there is no new one that differs.
func (q *inquiry) draw(sample []*policy, f figures) []*policy {
	var differing, agreeing []*policy
	for i, p := range q.policies {
		switch {
		case slices.Contains(sample, p):
		case !p.agrees(f.shown(i)):
			differing = append(differing, p)
		case sample == nil && (p.ours != 0 || p.size > 0):
			agreeing = append(agreeing, p)
		}
	}
	if differing == nil {
		return nil
	}
	if len(q.policies) <= differingDrawn+agreeingDrawn {
		return q.policies
	}
	wanted := differingDrawn
	if sample != nil {
		wanted /= 2
	}
	drawn := spread(differing, wanted, eachProduct)
	// Those that agree tell most in the products that differ.
	isNear := func(p *policy) bool {
		return slices.ContainsFunc(drawn, func(other *policy) bool { return other.product == p.product })
	}
	far := spread(slices.DeleteFunc(slices.Clone(agreeing), isNear), 0, 2)
	near := spread(slices.DeleteFunc(agreeing, func(p *policy) bool { return !isNear(p) }), agreeingDrawn, 2)
	sample = slices.Concat(sample, drawn, near, far)
	slices.SortFunc(sample, func(a, b *policy) int { return cmp.Compare(a.ref, b.ref) })
	return sample
}

// spread takes policies from each product in turn, until it has so many in all and so many
// of each. Within a product they come at random, but that every third is the one of several
// whose figure has the most digits, since their rounding hides least there.
func spread(policies []*policy, inAll, ofEach int) (drawn []*policy) {
	const several = 16
	random := rand.New(rand.NewPCG(1, uint64(len(policies))))
	random.Shuffle(len(policies), func(i, j int) { policies[i], policies[j] = policies[j], policies[i] })
	var products []string
	byProduct := map[string][]*policy{}
	for _, p := range policies {
		if byProduct[p.product] == nil {
			products = append(products, p.product)
		}
		byProduct[p.product] = append(byProduct[p.product], p)
	}
	for turn := 0; len(drawn) < len(policies) && (len(drawn) < inAll || turn < ofEach); turn++ {
		for _, product := range products {
			left := byProduct[product]
			if len(left) == 0 {
				continue
			}
			if turn%3 == 1 {
				slices.SortStableFunc(left[:min(several, len(left))], func(a, b *policy) int {
					return cmp.Compare(math.Abs(b.theirs)/b.grain, math.Abs(a.theirs)/a.grain)
				})
			}
			drawn, byProduct[product] = append(drawn, left[0]), left[1:]
			if turn%3 == 1 {
				slices.Reverse(byProduct[product])
			}
		}
	}
	return drawn
}
