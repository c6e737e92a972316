package compute

// CanWalk says whether a walk gives a policy's mean and variance, so that a test of the walk is one.
func CanWalk(policy *Policy, basis *Basis) bool {
	w := newWorker(&cache{})
	if m := w.basisModel(policy.Product, basis, 0); m.fault != nil || m.route == nil {
		return false
	}
	v, fault := w.open(policy, basis, 0)
	return fault == nil && v.state >= 0 &&
		w.walk.backTo(&v.unit.policyModel, w.wholeLoss(&v.contract, v.unit.productModel, v.premiums), demands{}, v.state, v.valuation())
}
