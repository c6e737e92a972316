// Package survival says how lives leave within one policy year.
//
// A cause's [Rate] q falls through the year by its [Timing]: H(s) is the part
// that has gone by the part s of the year. A [Curve] is the survival under one
// independent cause, or under a set of dependent ones, and gives each its force:
//
//	S(s) = 1 - Σ q[j] H[j](s)      μ[j](s) = q[j] H[j]'(s) / S(s)
//
// or, where the causes are given by their forces,
//
//	S(s) = exp(-Σ ∫ μ[j])
//
// A state's survival is the product of its curves. A new timing is a [Spread],
// with its H, its density and its roughness in timing.go.
package survival

import "xlval/compute/internal/calendar"

const (
	// RoundingInRates is how far from 1 a sum of dependent rates may be, and be 1.
	RoundingInRates = 1e-12
	// MaxForce is the largest yearly force out of a named state.
	MaxForce = 1e4
)

// Trouble is what keeps a cause from having a rate in some year.
type Trouble uint8

// The troubles; the last that applies is the one told.
const (
	Sound Trouble = iota
	NoRate
	NoImprovement
	NoMultiplier
	OutOfRange
	SumAboveOne
	TooStiff
)

// Rate is how one cause acts in one policy year.
type Rate struct {
	// Q is the year's rate, and Unstressed the same before the basis's scale.
	Q, Unstressed float64
	Timing        Timing
	// Force is the constant force, or under OwnForce what the law's is multiplied by.
	Force float64
	Law   *Law
	Age   float64
	// Stop is the part of the year after which the cause no longer acts.
	Stop float64
	// Final says that the rate is a 1 that no factor changes, and Added that it is added to the end of a table.
	Final, Added bool
	// ByMonth says that the rate holds for one month only.
	ByMonth bool

	// Filled in for the year's steps: Q is split into a smooth part and a mass
	// at Timing.B, which is pending until it has been taken.
	Smooth, Mass float64
	// constant is a number that the timing's formulas share.
	constant float64
}

// Certain says that a Q of 1 is a true 1, and not a huge force rounded.
func (r *Rate) Certain() bool { return r.Q < 1 || r.Force == 0 }

// TakeAll sets a rate of 1. In De Moivre's last year a force m/(1-s) takes
// everyone by the end; any other force takes them at once.
func (r *Rate) TakeAll(law *Law, age int, factor float64) {
	r.Q, r.Unstressed, r.Final = 1, 1, true
	if r.Timing.Spread != OwnForce {
		return
	}
	r.Timing = Timing{Spread: ConstantForce}
	if law != nil && age == law.Omega-1 && age < lawEnd {
		r.Timing = Timing{Spread: Beta, A: 1, B: min(max(factor, MinBeta), MaxShape)}
	}
}

// JumpsAt says that the cause takes lives at the instant s.
func (r *Rate) JumpsAt(s float64) bool {
	if r.Timing.Spread == Mass {
		return r.Smooth < r.Q && r.Timing.B == s
	}
	return r.Smooth < r.Q && calendar.Falls(s, 12)
}
