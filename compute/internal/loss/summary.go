package loss

import (
	"math"

	"xlval/compute/internal/numeric"
)

// Summary is the usual measures of one loss L in a few numbers, for a recursion that has
// no time to list its outcomes. It gives the same as [Moments] of order 3 and [Exponential].
type Summary struct {
	Mean, Variance, Third float64
	// growth is E[exp(aL)] - 1, which is linear in the chances, and loses nothing to a tiny a.
	growth float64
	// size is what the variance would be if nothing had been taken from it, and faint says
	// that E[exp(aL)] has been so near 0 that growth has lost its digits.
	size  float64
	faint bool
}

// Sound says that the variance is finite, and has kept its digits.
func (s *Summary) Sound() bool { return numeric.Finite(s.Variance) && s.Variance >= 1e-4*s.size }

// Margin returns the exponential reserve less the mean, which is 0 for no aversion. It is not finite if that is out of reach.
func (s *Summary) Margin(aversion float64) float64 {
	switch {
	case s.faint:
		return math.NaN()
	case aversion == 0:
		return 0
	}
	return math.Log1p(s.growth)/aversion - s.Mean
}

// Pay adds a sure payment.
func (s *Summary) Pay(amount, aversion float64) {
	if s.Mean += amount; aversion != 0 {
		s.grow(aversion * amount)
	}
}

func (s *Summary) grow(exponent float64) {
	if exponent < -1 { // the factor is not to be had from its difference from 1
		s.growth = math.Exp(exponent)*(1+s.growth) - 1
	} else {
		s.growth += expm1(exponent) * (1 + s.growth)
	}
	s.faint = s.faint || s.growth < faintest-1
}

const faintest = 1e-4

func expm1(x float64) float64 {
	if math.Abs(x) <= numeric.NearZero {
		return numeric.SmallExpm1(x)
	}
	return math.Expm1(x)
}

// Mix makes the loss another one with some chance, as far as its mean and variance go.
func (s *Summary) Mix(chance float64, other *Summary) {
	atRisk := other.Mean - s.Mean
	s.Mean += chance * atRisk
	s.Variance += chance * (other.Variance - s.Variance + (1-chance)*atRisk*atRisk)
}

// MixRisk does the same for the other measures. It comes before [Summary.Mix].
func (s *Summary) MixRisk(chance float64, other *Summary) {
	atRisk := other.Mean - s.Mean
	s.Third += chance * (other.Third - s.Third + (1-chance)*atRisk*(3*(other.Variance-s.Variance)+(1-2*chance)*atRisk*atRisk))
	s.growth = (1-chance)*s.growth + chance*other.growth
	s.faint = s.faint || other.faint
}

// Exits sums the outcomes of a step that end the policy.
type Exits struct {
	staying, aversion            float64
	first, second, third, growth float64
}

// Reset begins a step. A sum at risk is an exit's loss less the mean loss of a policy that stays.
// The aversion is 0 if the exponential reserve is not wanted.
func (e *Exits) Reset(staying, aversion float64) {
	e.staying, e.aversion, e.first, e.second, e.third, e.growth = staying, aversion, 0, 0, 0, 0
}

// Outcomes are some exits, at times with so much Left of the step. Their sums at risk lie close together:
//
//	chance = Table · Line(Left)      sum at risk = Other + Amount · Claims
type Outcomes struct {
	numeric.Line
	Table, Left, Other, Claims []float64
	Amount                     float64
}

// Expected returns the sum of the Claims times their chances.
func (o *Outcomes) Expected() (sum float64) {
	line, left, claims := o.Line, o.Left[:len(o.Table)], o.Claims[:len(o.Table)]
	for i, entry := range o.Table {
		sum += entry * line.At(left[i]) * claims[i]
	}
	return sum
}

// Add adds some outcomes, and returns what [Outcomes.Expected] does.
func (e *Exits) Add(o *Outcomes) (expected float64) {
	line, amount, left, other, claims := o.Line, o.Amount, o.Left[:len(o.Table)], o.Other[:len(o.Table)], o.Claims[:len(o.Table)]
	var first, second, third float64
	for i, entry := range o.Table {
		chance, atRisk := entry*line.At(left[i]), other[i]+amount*claims[i]
		expected += chance * claims[i]
		chance *= atRisk
		first += chance
		chance *= atRisk
		second += chance
		third += chance * atRisk
	}
	e.first, e.second, e.third = e.first+first, e.second+second, e.third+third
	if e.aversion != 0 {
		e.addGrowth(o)
	}
	return expected
}

// addGrowth takes each exponential from that of an outcome in the middle, which mostly leaves small exponents:
//
//	e^(c+y) - 1 = (e^c - 1) + e^c (e^y - 1)
func (e *Exits) addGrowth(o *Outcomes) {
	line, amount, left, other, claims := o.Line, o.Amount, o.Left[:len(o.Table)], o.Other[:len(o.Table)], o.Claims[:len(o.Table)]
	last := len(left) - 1
	middle, aversion := (other[0]+other[last]+amount*(claims[0]+claims[last]))/2, e.aversion
	var all, beyond, widest float64
	for i, entry := range o.Table {
		chance, y := entry*line.At(left[i]), aversion*(other[i]+amount*claims[i]-middle)
		if all, beyond = all+chance, beyond+chance*numeric.SmallExpm1(y); y*y > widest {
			widest = y * y
		}
	}
	centre := aversion * (e.staying + middle)
	if widest <= numeric.NearZero*numeric.NearZero && centre > -1 {
		growth := expm1(centre)
		e.growth += all*growth + (1+growth)*beyond
		return
	}
	for i, entry := range o.Table {
		e.growth += entry * line.At(left[i]) * math.Expm1(aversion*(e.staying+other[i]+amount*claims[i]))
	}
}

// Back takes the loss from the end of a step to its start, with the chance of staying and the exits. With
// m(n) the moments of the sum at risk, in which one who stays counts with the later central moments:
//
//	V = staying + m(1)      S = m(2) - m(1)²      M(3) = m(3) - 3 m(1) m(2) + 2 m(1)³
func (s *Summary) Back(stay float64, e *Exits) {
	s.Pay(e.staying-s.Mean, e.aversion)
	first, second, third := e.first, stay*s.Variance+e.second, stay*s.Third+e.third
	s.Mean, s.Variance, s.Third = e.staying+first, second-first*first, third+first*(2*first*first-3*second)
	s.growth, s.size = stay*s.growth+e.growth, stay*s.size+e.second
	s.faint = s.faint || s.growth < faintest-1
}
