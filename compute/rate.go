package compute

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

const (
	// roundingInRates is how far from 1 a sum of dependent rates may be, and be 1.
	roundingInRates = 1e-12
	// maxForce is the largest yearly force out of a named state.
	maxForce = 1e4
)

// trouble is what keeps a cause from having a rate in some year.
type trouble uint8

const (
	sound trouble = iota
	noRate
	noImprovement
	outOfRange
	sumAboveOne
	tooStiff
)

// rate is how one cause acts in one policy year.
type rate struct {
	// q is the year's rate, and unstressed the same before the basis's scale.
	q, unstressed float64
	timing        Timing
	// force is the constant force, or under OwnForce what the law's is multiplied by.
	force float64
	law   *Law
	age   float64
	// stop is the part of the year after which the cause no longer acts.
	stop float64
	// closing says that the rate is the 1 added to the end of a table.
	closing bool

	// Filled in for the year's steps: q is split into a smooth part and a mass
	// at timing.B, which is pending until it has been taken.
	smooth, mass float64
	// constant is a number that the timing's formulas share.
	constant float64
}

// certain says that a q of 1 is a true 1, and not a huge force rounded.
func (r *rate) certain() bool { return r.q < 1 || r.force == 0 }

var atOnce = Timing{Spread: Mass, A: 1}

// rate looks up a decrement's rate in a policy year and projection month.
func (m *model) rate(r *rate, row, year, month int) trouble {
	d := &m.chain.rows[row]
	*r = rate{timing: d.Timing, stop: m.until[row] - float64(year)}
	if r.stop <= sameInstant {
		r.timing = Timing{}
		return sound
	}
	w := when{m.ages[m.chain.lifeOf[row]] + d.AgeShift, year, month}
	table, ownForce := d.Table, d.Table.Law != nil && d.Timing.Spread == OwnForce
	var value float64
	if ownForce {
		value = table.Law.yearForce(w.age())
	} else if value = table.at(w); math.IsNaN(value) && table.closedAt(w) {
		r.closing = true
	}
	isForce := ownForce || table.Force
	switch {
	case r.closing || value == 1 && !isForce || math.IsInf(value, 1):
		r.takeAll(table.Law, w.age(), m.multipliers[row]*m.scales[row])
		return sound
	case math.IsNaN(value):
		return noRate
	case value < 0 || value > 1 && !isForce:
		return outOfRange
	}
	factor := m.multipliers[row]
	if table.Improvement != nil {
		if factor *= table.Improvement.factor(w.age(), m.issueYear+year); !(factor >= 0) {
			return noImprovement
		}
	}
	r.unstressed, r.q = min(1, value*factor), min(1, value*factor*m.scales[row])
	if !isForce {
		return sound
	}
	r.unstressed, r.q = -math.Expm1(-value*factor), -math.Expm1(-value*factor*m.scales[row])
	switch {
	case ownForce:
		r.law, r.age, r.force = table.Law, float64(w.age()), factor*m.scales[row]
	case d.Timing.Spread == OwnForce || d.Timing.Spread == ConstantForce:
		r.timing.Spread, r.force = ConstantForce, value*factor*m.scales[row]
	}
	return sound
}

// takeAll sets a rate of 1. In De Moivre's last year a force m/(1-s) takes
// everyone by the end; any other force takes them at once.
func (r *rate) takeAll(law *Law, age int, factor float64) {
	r.q, r.unstressed = 1, 1
	if r.timing.Spread != OwnForce {
		return
	}
	r.timing = Timing{Spread: ConstantForce}
	if law != nil && age == law.Omega-1 && age < lawEnd {
		r.timing = Timing{Spread: Beta, A: 1, B: min(max(factor, minBeta), maxShape)}
	}
}

// spread splits the rate into its smooth part and its mass.
func (r *rate) spread() {
	t := &r.timing
	r.smooth = r.q
	switch t.Spread {
	case Mass:
		r.smooth, r.mass = r.q*(1-t.A), r.q*t.A
	case MonthStart, MonthEnd:
		r.smooth, r.constant = 0, -math.Expm1(math.Log1p(-r.q)/12)
	case Beta:
		r.constant = mathext.Lbeta(t.A, t.B)
	case Exponential:
		if r.constant = math.Expm1(t.A); t.A == 0 {
			t.Spread = Uniform
		}
	case OwnForce:
		if r.law.Omega == 0 && r.law.B != 0 {
			r.constant = math.Log(r.law.C)
		}
	default:
	}
}

// spot is a place in a policy year: the part gone, and the part left. Each is
// exact near its own 0, where a density may be singular.
type spot struct{ gone, left float64 }

func spotAt(s float64) spot { return spot{s, 1 - s} }

// to returns the time from one spot to a later one.
func (a spot) to(z spot) float64 {
	if a.gone > 0.5 {
		return a.left - z.left
	}
	return z.gone - a.gone
}

func (a spot) plus(h float64) spot { return spot{a.gone + h, a.left - h} }

// remaining returns the part of the smooth rate that is still to fall after a
// spot: q(1-H).
func (r *rate) remaining(x spot) float64 {
	s, rest, t := x.gone, x.left, &r.timing
	switch t.Spread {
	case Beta:
		if s > t.A/(t.A+t.B) { // past the mean, 1 - H would cancel
			return r.smooth * mathext.RegIncBeta(t.B, t.A, rest)
		}
		return r.smooth * (1 - mathext.RegIncBeta(t.A, t.B, s))
	case Quadratic:
		return r.smooth * rest * (t.A*(1+s) + (1-t.A)*rest)
	case Exponential:
		return r.smooth * math.Expm1(t.A*rest) / r.constant
	case Balducci:
		return r.q * (1 - r.q) * rest / (1 - r.q + s*r.q)
	case OwnForce:
		return math.Exp(-r.forceOver(0, s)) * -math.Expm1(-r.forceOver(s, rest))
	default:
		return r.smooth * rest
	}
}

// density returns the pace at which the smooth rate falls: qH'.
func (r *rate) density(x spot) float64 {
	s, rest, t := x.gone, x.left, &r.timing
	switch t.Spread {
	case Beta:
		return r.smooth * math.Exp((t.A-1)*math.Log(s)+(t.B-1)*math.Log(rest)-r.constant)
	case Quadratic:
		return 2 * r.smooth * (t.A*s + (1-t.A)*rest)
	case Exponential:
		return r.smooth * t.A * math.Exp(t.A*rest) / r.constant
	case Balducci:
		return r.q * (1 - r.q) / ((1 - r.q + s*r.q) * (1 - r.q + s*r.q))
	case OwnForce:
		return math.Exp(-r.forceOver(0, s)) * r.forceAt(s)
	default:
		return r.smooth
	}
}

// forceAt returns the force of a cause that is given by one.
func (r *rate) forceAt(s float64) float64 {
	switch {
	case r.law == nil:
		return r.force
	case r.law.Omega != 0:
		return r.force / (float64(r.law.Omega) - r.age - s)
	}
	return r.force * (r.law.A + r.law.B*math.Exp(r.constant*(r.age+s)))
}

// forceOver returns the integral of that force from s, over a length of time.
func (r *rate) forceOver(s, length float64) float64 {
	switch {
	case r.law == nil:
		return r.force * length
	case r.law.Omega != 0:
		return -r.force * math.Log1p(-length/(float64(r.law.Omega)-r.age-s))
	}
	return r.force * (r.law.A*length + r.law.B*math.Exp(r.constant*(r.age+s))*growthIntegral(r.constant, length))
}

// poleWeight turns the nearness of a pole, as the interval's length over its
// distance, into a roughness at which each rule is still good to 1e-13.
const poleWeight = 6

// shapeRoughness says how far the density is from constant between two spots.
// A singularity at the very end of the interval is left to singularAt.
func (r *rate) shapeRoughness(a, z spot) float64 {
	h, t := a.to(z), &r.timing
	switch t.Spread {
	case Beta:
		roughness := 1.5 * (t.A + t.B) * h
		if fractional(t.A) && a.gone > 0 {
			roughness += poleWeight * h / a.gone
		}
		if fractional(t.B) && z.left > 0 {
			roughness += poleWeight * h / z.left
		}
		return roughness
	case Quadratic:
		return 2 * h
	case Exponential:
		return math.Abs(t.A) * h
	case Balducci:
		return poleWeight * h * r.q / (1 - r.q + a.gone*r.q)
	case OwnForce:
		if r.law.Omega != 0 {
			return poleWeight * h / (float64(r.law.Omega) - r.age - z.gone)
		}
		return 2 * math.Abs(r.constant) * h
	default:
		return 0
	}
}

// singularAt returns the powers with which H leaves 0 and reaches 1, where they
// are not whole numbers, and otherwise +Inf.
func (r *rate) singularAt() (start, end float64) {
	start, end = math.Inf(1), math.Inf(1)
	if r.timing.Spread == Beta && fractional(r.timing.A) {
		start = r.timing.A
	}
	if r.timing.Spread == Beta && fractional(r.timing.B) {
		end = r.timing.B
	}
	return start, end
}

func fractional(x float64) bool { return x != math.Floor(x) }
