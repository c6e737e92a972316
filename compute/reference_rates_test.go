package compute_test

// The reference_*_test.go files value a policy a second time, from the
// definitions and with none of the engine's code. This one has the rates.

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"xlval/compute"
)

// point is the part s of a policy year. It holds 1-s too, which keeps its
// precision next to the end of the year, where a density may be singular.
type point struct{ s, rest float64 }

func pointAt(s float64) point { return point{s, 1 - s} }

// jump is a share of the lives that a cause takes at one instant.
type jump struct {
	s, drop float64
	opens   bool
}

// course is how one cause takes its rate over one year. At any point, what it
// has still to take is left plus the jumps to come.
type course struct {
	rate, stay    float64 // q and 1-q
	left, density func(point) float64
	jumps         []jump
	// pooled says that the rate is a part of all the lives, not of those that the other causes leave.
	pooled bool
	until  float64 // the part of the year after which the cause stops
}

func nothing(point) float64 { return 0 }

// entry reads a table for a life that entered at entryAge, in the policy year
// that starts at year, and ahead years after the valuation date.
func entry(table *compute.Table, entryAge, year int, ahead float64) float64 {
	counted := func(n int) float64 {
		return table.Values[min(max(n-table.First, 0), len(table.Values)-1)]
	}
	switch table.Axis {
	case compute.Constant:
		return table.Values[0]
	case compute.ByPolicyYear:
		return counted(year + 1)
	case compute.ByProjectionYear:
		return counted(int(math.Floor(ahead)) + 1)
	case compute.ByProjectionMonth:
		return counted(int(math.Floor(12*ahead)) + 1)
	default:
		if len(table.Select) > 0 && year < len(table.Select[0]) {
			return table.Select[entryAge-table.FirstSelect][year]
		}
		return counted(entryAge + year)
	}
}

// lawHazard is the integral of a law's force from age to the point x of that
// year, and the force there.
func lawHazard(law *compute.Law, age int, x point) (integral, force float64) {
	if law.Omega != 0 {
		remaining := float64(law.Omega-age-1) + x.rest
		return math.Log(float64(law.Omega-age) / remaining), 1 / remaining
	}
	if law.B == 0 {
		return law.A * x.s, law.A
	}
	gompertz := law.B * math.Pow(law.C, float64(age))
	return law.A*x.s + gompertz*math.Expm1(x.s*math.Log(law.C))/math.Log(law.C),
		law.A + gompertz*math.Pow(law.C, x.s)
}

// yearRate returns q and 1-q after the multiplier.
func yearRate(d *compute.Decrement, multiplier float64, entryAge, year int, ahead float64) (rate, stay float64) {
	ofForce := func(force float64) (float64, float64) { return -math.Expm1(-force), math.Exp(-force) }
	switch law, age := d.Table.Law, entryAge+year; {
	case law != nil && (age >= 130 || law.Omega != 0 && age >= law.Omega-1):
		return 1, 0
	case law != nil:
		integral, _ := lawHazard(law, age, pointAt(1))
		if d.Timing.Spread == compute.OwnForce {
			return ofForce(multiplier * integral)
		}
		rate, _ = ofForce(integral)
	case d.Table.Force:
		return ofForce(multiplier * entry(d.Table, entryAge, year, ahead))
	default:
		rate = entry(d.Table, entryAge, year, ahead)
	}
	if rate < 1 {
		rate = min(1, multiplier*rate)
	}
	return rate, 1 - rate
}

// spread fills in how the course's rate falls under a timing.
func (c *course) spread(timing compute.Timing) {
	q, a, b := c.rate, timing.A, timing.B
	c.left, c.density = nothing, nothing
	switch timing.Spread {
	case compute.Uniform:
		c.left = func(x point) float64 { return q * x.rest }
		c.density = func(point) float64 { return q }
	case compute.Beta:
		logNorm := mathext.Lbeta(a, b)
		c.left = func(x point) float64 {
			if x.s < 0.5 {
				return q * (1 - mathext.RegIncBeta(a, b, x.s))
			}
			return q * mathext.RegIncBeta(b, a, x.rest)
		}
		c.density = func(x point) float64 {
			return q * math.Exp(logPower(x.s, a-1)+logPower(x.rest, b-1)-logNorm)
		}
	case compute.Quadratic:
		c.left = func(x point) float64 { return q * x.rest * (a*(1+x.s) + (1-a)*x.rest) }
		c.density = func(x point) float64 { return 2 * q * (a*x.s + (1-a)*x.rest) }
	case compute.Exponential:
		c.left = func(x point) float64 { return q * math.Exp(-a*x.s) * math.Expm1(-a*x.rest) / math.Expm1(-a) }
		c.density = func(x point) float64 { return -q * a * math.Exp(-a*x.s) / math.Expm1(-a) }
	case compute.Mass:
		c.left = func(x point) float64 { return q * (1 - a) * x.rest }
		c.density = func(point) float64 { return q * (1 - a) }
		c.jumps = []jump{{s: b, drop: q * a, opens: b == 0}}
	case compute.Balducci:
		if c.stay == 0 {
			c.jumps = []jump{{drop: q, opens: true}}
			return
		}
		c.left = func(x point) float64 { return c.stay * q * x.rest / (c.stay + q*x.s) }
		c.density = func(x point) float64 { return c.stay / (c.stay + q*x.s) * q / (c.stay + q*x.s) }
	case compute.MonthStart, compute.MonthEnd:
		c.monthly(timing.Spread == compute.MonthStart)
	default:
		c.constantForce(1, c.stay)
	}
}

func logPower(x, power float64) float64 {
	if power == 0 {
		return 0
	}
	return power * math.Log(x)
}

func (c *course) monthly(opens bool) {
	for month := range 12 {
		drop := math.Pow(c.stay, float64(month)/12) - math.Pow(c.stay, float64(month+1)/12)
		if !opens {
			month++
		}
		c.jumps = append(c.jumps, jump{s: float64(month) / 12, drop: drop, opens: opens})
	}
}

// constantForce gives the course its share of a force that leaves stay.
func (c *course) constantForce(share, stay float64) {
	if stay == 0 {
		c.left, c.density, c.jumps = nothing, nothing, []jump{{drop: share, opens: true}}
		return
	}
	force := -math.Log(stay)
	c.left = func(x point) float64 { return -share * math.Exp(-force*x.s) * math.Expm1(-force*x.rest) }
	c.density = func(x point) float64 { return share * force * math.Exp(-force*x.s) }
}

// ownForce makes the course follow a multiple of a law's force.
func (c *course) ownForce(law *compute.Law, multiplier float64, age int) {
	c.left = func(x point) float64 {
		integral, _ := lawHazard(law, age, x)
		return math.Exp(-multiplier*integral) - c.stay
	}
	c.density = func(x point) float64 {
		integral, force := lawHazard(law, age, x)
		return multiplier * force * math.Exp(-multiplier*integral)
	}
}
