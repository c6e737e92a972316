package survival

import (
	"math"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/numeric"
)

// Curve is one survival function through a year: that of one independent
// cause, or of a set of dependent ones. A state's survival is the product of its curves'.
type Curve struct {
	Rows    []int
	Trouble Trouble
	// Gone says that nobody can be left.
	Gone bool
	// Forces says that survival is the exponential of the rows' forces. Otherwise
	// it is Slack, the chance of lasting the year, plus what each row has yet to take.
	Forces bool
	Slack  float64
	// Before and After are the parts of the curve's year that lie outside the time that
	// its caller has in hand, as when it runs from birthday to birthday.
	Before, After float64

	// For the span in hand: the rows that act smoothly, the survival that the
	// others account for, and the survival at the span's start.
	Acting         []int
	Fixed, atStart float64
	// For the piece in hand: survival from its start to each node, then to its end.
	Survival [numeric.MaxNodes + 1]float64
}

// Own returns a caller's time as a place in the curve's year, which is what its methods take.
func (c *Curve) Own(x Time) Time { return Time{c.Before + x.Gone, c.After + x.Left} }

// Load readies the curve for the part of its year that starts at s. Its
// Rows' rates have been looked up, with this trouble at worst. gone says that an
// earlier year took everyone, and reentry that the state can be entered again.
func (c *Curve) Load(rows []int, rates []Rate, s float64, trouble Trouble, gone, reentry bool) {
	*c = Curve{Rows: rows, Acting: c.Acting[:0], Trouble: trouble, Gone: gone}
	sum, unstressed := 0.0, 0.0
	for _, r := range rows {
		sum, unstressed = sum+rates[r].Q, unstressed+rates[r].Unstressed
	}
	// Dependent rates that sum to 1 still do so under a stress.
	if len(rows) > 1 && sum > 0 && (math.Abs(sum-1) <= RoundingInRates || math.Abs(unstressed-1) <= RoundingInRates) {
		for _, r := range rows {
			rates[r].Q /= sum
		}
		sum = 1
	}
	if sum > 1 {
		c.Trouble = max(c.Trouble, SumAboveOne)
	}
	c.Slack = 1 - sum
	for _, r := range rows {
		if c.Trouble == Sound {
			c.settleTiming(&rates[r], sum, s)
		}
		if reentry && c.Forces && !(max(rates[r].ForceAt(0), rates[r].ForceAt(1)) <= MaxForce) {
			c.Trouble = TooStiff
		}
	}
	for i := 0; (c.Trouble != Sound || c.Gone) && i < len(rows); i++ {
		rates[rows[i]] = Rate{}
	}
}

// Trial stands in for a rate of 0, so that its cause still has its instants and nodes.
const Trial = 1e-100

// KeepZeros puts [Trial] in place of each rate of 0 that has been loaded at s.
func (c *Curve) KeepZeros(rates []Rate, s float64) {
	for _, row := range c.Rows {
		if r := &rates[row]; r.Q == 0 && r.Stop > calendar.SameInstant {
			r.Q = Trial
			c.settleTiming(r, max(1-c.Slack, Trial), s)
		}
	}
}

// Strike returns the chance that a row takes a life that is still there at the
// instant x, which may end a month. A point mass strikes only once.
func (c *Curve) Strike(rates []Rate, row int, x Time, monthEnd bool) float64 {
	r := &rates[row]
	if r.Timing.Spread != Mass && monthEnd {
		return r.constant
	}
	if r.Mass == 0 || r.Timing.B > x.Gone+calendar.SameInstant {
		return 0
	}
	mass := r.Mass
	r.Mass = 0
	return mass / (mass + c.Left(rates, x))
}

func (c *Curve) settleTiming(r *Rate, sum, s float64) {
	pending := s <= calendar.SameInstant
	alone, spread := len(c.Rows) == 1, r.Timing.Spread
	switch {
	case alone && (r.Force > 0 && spread == ConstantForce || spread == OwnForce):
		c.Forces = true
	case sum == 1 && (spread == ConstantForce || spread == Balducci):
		// A month's own rate of 1 strikes when that month comes.
		r.Timing, pending = AtOnce, pending || r.ByMonth
	case spread == ConstantForce:
		c.Forces, r.Force = true, 0
		if r.Q > 0 {
			r.Force = -math.Log1p(-sum) * r.Q / sum
		}
	}
	r.spread()
	// A mass that closes a period at s, or fell before it, has been taken.
	if at := r.Timing.B; at > 0 && at <= s+calendar.SameInstant && at <= r.Stop+calendar.SameInstant || at == 0 && !pending {
		r.Mass = 0
	}
}

// Left returns the curve's survival from the start of the year to a time, where
// the masses still pending have not fallen.
func (c *Curve) Left(rates []Rate, x Time) float64 {
	survival := c.Slack
	for _, row := range c.Rows {
		r := &rates[row]
		if r.Stop < x.Gone {
			survival += r.Mass + r.remaining(At(max(r.Stop, 0)))
		} else {
			survival += r.Mass + r.remaining(x)
		}
	}
	return survival
}

// Begin readies the curve for a span that starts at a, inside which no cause stops.
func (c *Curve) Begin(rates []Rate, a Time) {
	c.Acting, c.Fixed = c.Acting[:0], c.Slack
	for _, row := range c.Rows {
		switch r := &rates[row]; {
		case r.Smooth > 0 && r.Stop > a.Gone+calendar.SameInstant:
			c.Acting, c.Fixed = append(c.Acting, row), c.Fixed+r.Mass
		case r.Smooth > 0 && !c.Forces:
			c.Fixed += r.Mass + r.remaining(At(r.Stop))
		default:
			c.Fixed += r.Mass
		}
	}
	if !c.Forces && len(c.Acting) > 0 {
		c.atStart = c.Within(rates, a)
	}
}

// Emptied says that nobody can be there in the span in hand, as its causes have taken all and act no more.
func (c *Curve) Emptied(rates []Rate) bool {
	return !c.Forces && c.Fixed == 0 && len(c.Acting) == 0 && rates[c.Rows[0]].Timing.Spread <= Mass
}

// Within is left, inside the span in hand.
func (c *Curve) Within(rates []Rate, x Time) float64 {
	survival := c.Fixed
	for _, row := range c.Acting {
		survival += rates[row].remaining(x)
	}
	return survival
}
