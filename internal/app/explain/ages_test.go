package explain

import (
	"math/rand/v2"
	"testing"

	"xlval/compute"
)

// withExactAges gives the lives birthdays, some of which fall on a month end or a point mass.
func (d dice) withExactAges(s subject) subject {
	for i := range s.policy.Lives {
		s.policy.Lives[i].Fraction = oneOf(d, d.Float64(), d.Float64(), 0.5, 0.25, 0.7, 0)
	}
	if s.basis.AgeBasis = compute.ExactAge; s.basis.PremiumBasis != nil {
		s.basis.PremiumBasis.AgeBasis = oneOf(d, compute.ExactAge, compute.ExactAge, compute.NearestBirthday)
	}
	return s
}

// exactSubjects is randomSubjects with exact ages.
func exactSubjects(n, mostNodes int) map[int]subject {
	return valuedSubjects(n, mostNodes, func(seed uint64) subject {
		d := dice{rand.New(rand.NewPCG(19, seed))}
		s := d.subject()
		if d.IntN(3) == 0 {
			s = d.withFormulas(s)
		}
		s.basis.Interim, s.basis.FloorCause = oneOf(d, compute.Exact, compute.Exact, compute.Mean), oneOf(d, "", "", "death")
		return d.withExactAges(s)
	})
}

func TestExactAgesAgreeWithTheEngineOnRandomProducts(t *testing.T) {
	t.Parallel()
	allAgree(t, exactSubjects, 80, 1000, 3000)
}
