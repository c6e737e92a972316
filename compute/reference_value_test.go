package compute_test

import (
	"math"
	"slices"

	"xlval/compute"
)

// lossLaw describes the distribution of a loss.
type lossLaw struct {
	probability float64 // of all outcomes together, as a check on the quadrature
	mean        money
	central     [9]float64
	exponential float64
}

// cumulantReserve is Panjer's sum of K(h) b^(h-1) / h! up to the n-th cumulant.
func (l *lossLaw) cumulantReserve(b float64, n int) float64 {
	var cumulants [9]float64
	sum, factor := l.mean.loss(), 1.0
	for h := 2; h <= n; h++ {
		cumulants[h] = l.central[h]
		for k := 2; k <= h-2; k++ {
			cumulants[h] -= binomials[h-1][k-1] * cumulants[k] * l.central[h-k]
		}
		factor *= b / float64(h)
		sum += cumulants[h] * factor
	}
	return sum
}

// A method finds the law of a model's loss, for the risk aversion b.
type method func(m *model, b float64) lossLaw

func byOutcomes(m *model, b float64) lossLaw {
	coarsest := 0
	if len(m.policy.Lives) > 1 { // there are too many pairs of exits to keep them all
		m.negligible = 1e-22
	}
	if b*slices.Max(m.policy.Amounts) > 20 { // exp(bL) is steep, and makes rare outcomes count
		coarsest, m.negligible = 4-len(m.policy.Lives), 0
	}
	return weigh(m.outcomes(coarsest), b)
}

func byThiele(m *model, b float64) lossLaw { return m.solve(slices.Max(m.policy.Amounts), b) }

// expected is the reference's valuation of a policy.
type expected struct {
	lossLaw
	premium float64
	weight  float64 // Gerber's w
	largest float64 // the policy's largest amount
}

// reference values a policy by the net or the gross premium method.
func reference(policy *compute.Policy, basis *compute.Basis, find method) expected {
	m := newModel(policy, basis)
	if basis.Method == compute.GrossPremium && policy.Premium != nil {
		m.premium = *policy.Premium
	} else {
		m.premium = equivalencePremium(policy, basis, find)
	}
	weight := 1.0
	if past := basis.Interest; basis.RiskFromIssue {
		shift := basis.InterestShift
		if stepsOf(past) != 0 {
			past, shift = basis.PricingInterest, 0
		}
		weight = math.Exp(-accumulation(past, shift, max(m.now, 0)))
	}
	loss := find(m, max(basis.RiskAversion, 1e-300)*weight)
	return expected{loss, m.premium, weight, max(m.largest, m.premium, 1)}
}

// atIssue is the model on which a premium is solved: no stress enters it.
func atIssue(policy *compute.Policy, basis *compute.Basis, premium float64) *model {
	pricing := compute.Basis{Method: basis.Method, Interest: basis.Interest}
	if basis.PricingInterest != nil {
		pricing.Interest = basis.PricingInterest
	}
	m := newModel(policy, &pricing)
	m.now, m.state, m.premium = 0, m.stateNamed(""), premium
	return m
}

// equivalencePremium uses that the expected loss is linear in the premium.
func equivalencePremium(policy *compute.Policy, basis *compute.Basis, find method) float64 {
	const neutral = 1e-300
	trial := slices.Max(policy.Amounts)
	without := find(atIssue(policy, basis, 0), neutral).mean.loss()
	with := find(atIssue(policy, basis, trial), neutral).mean.loss()
	return trial * without / (without - with)
}
