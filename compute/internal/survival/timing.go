package survival

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Spread is a way in which a yearly rate falls within its year.
type Spread int

// The spreads, in the order of package compute's, which says what each means.
const (
	Uniform Spread = iota
	Beta
	Quadratic
	Exponential
	Mass
	ConstantForce
	Balducci
	MonthStart
	MonthEnd
	OwnForce
)

// Past these bounds on its parameters, a timing's density leaves the range of a float64.
const (
	MinBeta  = 0.05
	MaxShape = 200
)

// Timing is a [Spread] with its parameters.
type Timing struct {
	Spread Spread
	A, B   float64
}

// AtOnce has everyone who leaves do so at the start of the year.
var AtOnce = Timing{Spread: Mass, A: 1}

// Opens says that the exits which fall on an instant open a period, and do not close one.
func (t Timing) Opens() bool { return t.Spread == MonthStart || t.Spread == Mass && t.B == 0 }

// MonthlyShare returns what a yearly rate takes each month of those still there: 1 - (1-q)^(1/12).
func MonthlyShare(q float64) float64 { return -math.Expm1(math.Log1p(-q) / 12) }

// spread splits the rate into its smooth part and its mass.
func (r *Rate) spread() {
	t := &r.Timing
	r.Smooth = r.Q
	switch t.Spread {
	case Mass:
		r.Smooth, r.Mass = r.Q*(1-t.A), r.Q*t.A
	case MonthStart, MonthEnd:
		r.Smooth, r.constant = 0, MonthlyShare(r.Q)
	case Beta:
		r.constant = mathext.Lbeta(t.A, t.B)
	case Exponential:
		if r.constant = math.Expm1(t.A); t.A == 0 {
			t.Spread = Uniform
		}
	case OwnForce:
		if r.Law.Omega == 0 && r.Law.B != 0 {
			r.constant = math.Log(r.Law.C)
		}
	default:
	}
}

// remaining returns the part of the smooth rate that is still to fall after a
// time: q(1-H).
func (r *Rate) remaining(x Time) float64 {
	s, rest, t := x.Gone, x.Left, &r.Timing
	switch t.Spread {
	case Beta:
		if s > t.A/(t.A+t.B) { // past the mean, 1 - H would cancel
			return r.Smooth * mathext.RegIncBeta(t.B, t.A, rest)
		}
		return r.Smooth * (1 - mathext.RegIncBeta(t.A, t.B, s))
	case Quadratic:
		return r.Smooth * rest * (t.A*(1+s) + (1-t.A)*rest)
	case Exponential:
		return r.Smooth * math.Expm1(t.A*rest) / r.constant
	case Balducci:
		return r.Q * (1 - r.Q) * rest / (1 - r.Q + s*r.Q)
	case OwnForce:
		return math.Exp(-r.forceOver(0, s)) * -math.Expm1(-r.forceOver(s, rest))
	default:
		return r.Smooth * rest
	}
}

// Density returns the pace at which the smooth rate falls: qH'.
func (r *Rate) Density(x Time) float64 {
	s, rest, t := x.Gone, x.Left, &r.Timing
	switch t.Spread {
	case Beta:
		return r.Smooth * math.Exp((t.A-1)*math.Log(s)+(t.B-1)*math.Log(rest)-r.constant)
	case Quadratic:
		return 2 * r.Smooth * (t.A*s + (1-t.A)*rest)
	case Exponential:
		return r.Smooth * t.A * math.Exp(t.A*rest) / r.constant
	case Balducci:
		return r.Q * (1 - r.Q) / ((1 - r.Q + s*r.Q) * (1 - r.Q + s*r.Q))
	case OwnForce:
		return math.Exp(-r.forceOver(0, s)) * r.ForceAt(s)
	default:
		return r.Smooth
	}
}

// poleWeight turns the nearness of a pole, as the interval's length over its
// distance, into a roughness at which each rule is still good to 1e-13.
const poleWeight = 6

// shapeRoughness says how far the density is from constant between two times.
// A singularity at the very end of the interval is left to singularAt.
func (r *Rate) shapeRoughness(a, z Time) float64 {
	h, t := a.To(z), &r.Timing
	switch t.Spread {
	case Beta:
		roughness := 1.5 * (t.A + t.B) * h
		if fractional(t.A) && a.Gone > 0 {
			roughness += poleWeight * h / a.Gone
		}
		if fractional(t.B) && z.Left > 0 {
			roughness += poleWeight * h / z.Left
		}
		return roughness
	case Quadratic:
		return 2 * h
	case Exponential:
		return math.Abs(t.A) * h
	case Balducci:
		return poleWeight * h * r.Q / (1 - r.Q + a.Gone*r.Q)
	case OwnForce:
		if r.Law.Omega != 0 {
			return poleWeight * h / (float64(r.Law.Omega) - r.Age - z.Gone)
		}
		return 2 * math.Abs(r.constant) * h
	default:
		return 0
	}
}

// SingularAt returns the powers with which H leaves 0 and reaches 1, where they
// are not whole numbers, and otherwise +Inf.
func (r *Rate) SingularAt() (start, end float64) {
	start, end = math.Inf(1), math.Inf(1)
	if r.Timing.Spread == Beta && fractional(r.Timing.A) {
		start = r.Timing.A
	}
	if r.Timing.Spread == Beta && fractional(r.Timing.B) {
		end = r.Timing.B
	}
	return start, end
}

func fractional(x float64) bool { return x != math.Floor(x) }
