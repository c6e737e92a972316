package numeric

// Integrand is e^(xs) on [0, 1], for a Roughness x, times some straight lines 1 + slope·s. A line
// counts for far less than its slope, as the error of n nodes lies in the term of degree 2n.
type Integrand struct {
	Roughness float64
	// These are the terms of the product of the lines.
	first, second, third, fourth float64
	lines                        int
}

// Times multiplies by one more line.
func (f *Integrand) Times(slope float64) {
	if f.lines++; f.lines > 4 {
		f.Roughness += slope
		return
	}
	f.first, f.second, f.third, f.fourth = f.first+slope, f.second+slope*f.first, f.third+slope*f.second, f.fourth+slope*f.third
}

// term returns that of degree 2n for a rule, times (2n)!.
func (f *Integrand) term(r *Rule) float64 {
	x, d := f.Roughness, float64(2*len(r.Nodes))
	sum := x*(x*(x*(x+d*f.first)+d*(d-1)*f.second)+d*(d-1)*(d-2)*f.third) + d*(d-1)*(d-2)*(d-3)*f.fourth
	for range len(r.Nodes) - 2 {
		sum *= x * x
	}
	return sum
}

// Rule is [RuleFor].
func (f *Integrand) Rule() *Rule {
	for _, r := range rules {
		if f.term(r) <= r.term {
			return r
		}
	}
	return nil
}

// Bears says that a rule's error is within ten times that at its Reach.
func (f *Integrand) Bears(r *Rule) bool { return f.term(r) <= 10*r.term }
