package survival

import "math"

// lawEnd is the age at which a law's rate is 1.
const lawEnd = 130

// Law is Makeham's force A + B·C^age or, where Omega is not 0, De Moivre's 1/(Omega - age).
type Law struct {
	A, B, C float64
	Omega   int
}

// YearForce returns the integral of the force over the year from an age.
func (l *Law) YearForce(age int) float64 {
	switch {
	case age < 0:
		return math.NaN()
	case age >= lawEnd || l.Omega != 0 && age >= l.Omega-1:
		return math.Inf(1)
	case l.Omega != 0:
		return -math.Log1p(-1 / float64(l.Omega-age))
	case l.B == 0:
		return l.A
	}
	return l.A + l.B*math.Pow(l.C, float64(age))*growthIntegral(math.Log(l.C), 1)
}

// growthIntegral returns the integral of e^(rate·s) from 0 to length.
func growthIntegral(rate, length float64) float64 {
	if rate == 0 {
		return length
	}
	return math.Expm1(rate*length) / rate
}

// ForceAt returns the force of a cause that is given by one.
func (r *Rate) ForceAt(s float64) float64 {
	switch {
	case r.Law == nil:
		return r.Force
	case r.Law.Omega != 0:
		return r.Force / (float64(r.Law.Omega) - r.Age - s)
	}
	return r.Force * (r.Law.A + r.Law.B*math.Exp(r.constant*(r.Age+s)))
}

// forceOver returns the integral of that force from s, over a length of time.
func (r *Rate) forceOver(s, length float64) float64 {
	switch {
	case r.Law == nil:
		return r.Force * length
	case r.Law.Omega != 0:
		return -r.Force * math.Log1p(-length/(float64(r.Law.Omega)-r.Age-s))
	}
	return r.Force * (r.Law.A*length + r.Law.B*math.Exp(r.constant*(r.Age+s))*growthIntegral(r.constant, length))
}
