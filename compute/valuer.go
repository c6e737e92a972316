package compute

import "errors"

// Valuer values policies, and keeps a bounded store of the work that they
// share. The zero Valuer is ready to use, from any number of goroutines.
type Valuer struct{}

// Value returns a policy's figures on a basis. The error, a *[Fault], is that
// of a rejected policy.
func (v *Valuer) Value(policy *Policy, basis *Basis) (Result, error) {
	return Result{}, errors.ErrUnsupported
}

// Schedule follows a policy from issue to its end.
func (v *Valuer) Schedule(policy *Policy, basis *Basis) (*Schedule, error) {
	return nil, errors.ErrUnsupported
}

// ByCause splits the net premium and reserve of a policy on one life.
func (v *Valuer) ByCause(policy *Policy, basis *Basis) (*Splits, error) {
	return nil, errors.ErrUnsupported
}

// Check returns every fault that would reject all of a product's policies.
func (p *Product) Check() []*Fault { return nil }

// Check returns every fault that would reject all policies on a basis.
func (b *Basis) Check() []*Fault { return nil }
