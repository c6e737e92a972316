// Package calendar places things in a policy's life, in years since issue.
//
// A duration from dates is
//
//	t = (whole policy months + the part of the current month gone) / 12
//
// Times within [SameInstant] are one instant. What falls on one instant happens
// in the order of its [Stage]s, and belongs to the period that it closes or opens:
//
//	closes: period k is (k/n, (k+1)/n]      opens: period k is [k/n, (k+1)/n)
package calendar

import "math"

// SameInstant is how close two times, in years, must be to count as one.
const SameInstant = 1e-9

// Snap moves a time onto a whole month that it all but falls on.
func Snap(t float64) float64 {
	if month := math.Round(12*t) / 12; math.Abs(t-month) <= SameInstant {
		return month + 0 // never -0
	}
	return t
}

// Floor rounds a time down, but takes one that all but falls on a whole number as that number.
func Floor(t float64) int { return int(math.Floor(t + SameInstant)) }

// Ceil rounds a time up, likewise.
func Ceil(t float64) int { return int(math.Ceil(t - SameInstant)) }

// Period returns the period, from 0, that a time closes or opens, where a year
// has perYear of them. Any time before 0 is in the first.
func Period(t, perYear float64, closes bool) int {
	periods := t * perYear
	if closes {
		return max(0, int(math.Ceil(periods-perYear*SameInstant))-1)
	}
	return max(0, int(periods+perYear*SameInstant))
}

// PolicyYear returns the year, from 0, that a time closes or opens.
func PolicyYear(t float64, closes bool) int { return Period(t, 1, closes) }

// Falls says whether s is one of perYear even instants in the year.
func Falls(s float64, perYear int) bool {
	n := float64(perYear)
	off := s*n - math.Floor(s*n+0.5)
	return off <= n*SameInstant && -off <= n*SameInstant
}
