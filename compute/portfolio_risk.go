package compute

import (
	"math"

	"xlval/compute/internal/numeric"

	"gonum.org/v1/gonum/stat/distuv"
)

// Rules of thumb for when a book is too small. At a skewness of 0.1 the normal
// law's 99.5% point is a tenth of a standard deviation short, and the normal
// power approximation is trusted up to a skewness of 1.
const (
	normalSkewness    = 0.1
	correctedSkewness = 1
	fewestPolicies    = 30
)

// riskSum adds up independent policies, whose cumulants add.
type riskSum struct {
	rows                                 int
	basis                                *Basis
	mixedAversion                        bool
	count, mean, variance, third         numeric.Sum
	exponential, varianceRule, cumulants numeric.Sum
	largest                              []Margin
}

func (s *riskSum) add(row *Row) {
	r, count := &row.Results[0], row.Count
	if s.rows++; s.basis == nil {
		s.basis = row.Bases[0]
	}
	s.mixedAversion = s.mixedAversion || row.Bases[0].RiskAversion != s.basis.RiskAversion
	s.count.Add(count)
	s.mean.Add(count * r.Reserve)
	s.variance.Add(count * r.StdDev * r.StdDev)
	s.third.Add(count * r.ThirdMoment)
	s.exponential.Add(count * r.ExponentialReserve)
	s.varianceRule.Add(count * r.VarianceReserve)
	s.cumulants.Add(count * r.CumulantReserve)
	if margin := r.ExponentialReserve - r.Reserve; margin > 0 && count > 0 {
		entry := Margin{row.Policy.ID, row.ProductName, count, r.Reserve, r.ExponentialReserve, margin}
		s.largest = rank(s.largest, entry, func(m Margin) float64 { return m.Margin })
	}
}

// risk returns nil unless all of the valued rows were measured.
func (s *riskSum) risk(valued int) *Risk {
	if s.rows == 0 || s.rows < valued {
		return nil
	}
	r := &Risk{
		Mean: s.mean.Value(), StdDev: math.Sqrt(s.variance.Value()),
		ExponentialReserve: s.exponential.Value(), VarianceReserve: s.varianceRule.Value(), CumulantReserve: s.cumulants.Value(),
		RiskAversion: s.basis.RiskAversion, Capital: s.basis.Capital, FromIssue: s.basis.RiskFromIssue, Largest: s.largest,
		ExpectedEvents: math.NaN(),
	}
	if r.StdDev > 0 && s.third.Value() != 0 {
		r.Skewness = s.third.Value() / numeric.Power(r.StdDev, 3)
		r.ExpectedEvents = 1 / (r.Skewness * r.Skewness)
	}
	for _, level := range [...]float64{0.75, 0.95, 0.995} {
		z := distuv.UnitNormal.Quantile(level)
		r.Points = append(r.Points, Percentile{level, r.Mean + z*r.StdDev, r.Mean + (z+r.Skewness*(z*z-1)/6)*r.StdDev})
	}
	few := s.count.Value() < fewestPolicies
	r.NormalDoubtful, r.CorrectedDoubtful = few || math.Abs(r.Skewness) > normalSkewness, few || math.Abs(r.Skewness) > correctedSkewness
	if r.RiskAversion == 0 || s.mixedAversion {
		r.RiskAversion = math.NaN()
	}
	if r.Capital == 0 {
		r.Capital = math.NaN()
	}
	r.Margin = r.ExponentialReserve - r.Mean
	r.RuinBound, r.RuinBoundAtMean = math.Exp(-r.RiskAversion*r.Capital), min(1, math.Exp(-r.RiskAversion*(r.Capital-r.Margin)))
	return r
}
