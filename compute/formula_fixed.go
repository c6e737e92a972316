package compute

// Fixed returns the value of a formula that does not change in a policy's life: one
// of numbers, amounts, the term, the ages at issue and tables by key. Only the
// parts of the policy that it reads are needed, and the basis only for ages from
// dates. The error is a *[Fault].
func (f *Formula) Fixed(*Policy, *Basis) (float64, error) {
	return 0, inPolicy("").faultf("formulas cannot be valued")
}

// CheckOn is [Product.Check] for the product as it is on a basis, with the faults
// that the two have only together, such as a circle of premiums and reserves.
func (p *Product) CheckOn(basis *Basis) []*Fault { return p.On(basis).Check() }
