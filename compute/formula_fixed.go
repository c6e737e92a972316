package compute

import (
	"math"

	"xlval/compute/internal/calendar"
)

// Fixed returns the value of a formula that does not change in a policy's life: one
// of numbers, amounts, the term, the ages at issue and tables by key. Only the
// parts of the policy that it reads are needed, and the basis only for ages from
// dates. The error is a *[Fault].
func (f *Formula) Fixed(policy *Policy, basis *Basis) (float64, error) {
	at := inPolicy("")
	x := newCompiler(&Product{}, "")
	n := x.formula(f, at, standpoint{})
	if n.pace != never || n.uses&usesMoney != 0 {
		x.refuse(at, "the formula must have one value for the whole policy, so it cannot use time, premium or reserve; use the policy's columns, and tables by key")
	}
	if len(x.faults) > 0 {
		return 0, x.faults[0]
	}
	c := contract{policy: policy, basis: basis, term: math.Inf(1)}
	if policy == nil {
		c.policy = &Policy{}
	}
	if basis == nil {
		c.basis = &Basis{}
	}
	if c.policy.Term != 0 {
		c.term = calendar.Snap(c.policy.Term)
	}
	if fault := c.setAges(); fault != nil {
		return 0, fault
	}
	s := scope{owner: &c}
	if culprit, then := s.culprit(n, &moment{}); culprit != nil {
		reason, args := s.reason(culprit, then)
		return 0, at.faultf("the formula has no value: "+reason, args...)
	}
	return s.value(n, &moment{}), nil
}
