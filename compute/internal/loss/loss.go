// Package loss measures a random loss L that is a [Mixture] of outcomes.
//
// Outcome j has the chance p[j], pays b[j], and leaves a later loss L[j], which
// is 0 if the policy ends. All are present values at one date. A [Measure] of L
// follows from the same measure of each L[j]:
//
//	Means        V = Σ p[j] (b[j] + V[j])
//	Covariances  S = Σ p[j] (S[j] + (b[j] + V[j] - V)²)             Hattendorff
//	Moments      M(n) = Σ p[j] Σ C(n,k) M[j](k) (b[j] + V[j] - V)^(n-k)
//	Exponential  R = ln(Σ p[j] exp(a (b[j] + R[j]))) / a            Gerber
//
// A loss may be kept in several columns, such as benefits and premiums, which
// are measured side by side. A new measure of risk is one more Measure.
package loss

import "xlval/compute/internal/numeric"

// Measure is what the recursion knows of a loss: a location for each column,
// which a sure payment adds to, and then its spread, which that leaves alone.
type Measure interface {
	// Size is how many numbers the measure takes.
	Size() int
	// Mix sets dst to the measure of a mixture whose weights sum to 1.
	Mix(dst []float64, m *Mixture)
}

// Mixture is a loss as a list of outcomes. Each has a weight, a location for
// each column, and, where the policy goes on, the spread of the loss from there.
type Mixture struct {
	Weights []float64
	// locations holds one column after another, each stride long.
	locations []float64
	stride    int
	spreads   []spread
	room      []float64
}

type spread struct {
	outcome int
	values  []float64
}

func (m *Mixture) column(column int) []float64 { return m.locations[column*m.stride:][:len(m.Weights)] }

// Last returns a column's locations for so many outcomes at the end.
func (m *Mixture) Last(column, outcomes int) []float64 {
	return m.column(column)[len(m.Weights)-outcomes:]
}

// Reset empties the mixture, with room for so many outcomes.
func (m *Mixture) Reset(outcomes, columns int) {
	m.Weights, m.spreads, m.stride = numeric.Resize(m.Weights, outcomes)[:0], m.spreads[:0], outcomes
	m.locations = numeric.Resize(m.locations, outcomes*columns)
}

// Add adds an outcome whose location is the sum of up to three parts, any of
// which may be nil. The last is the value of the state that follows.
func (m *Mixture) Add(weight float64, columns int, accrued, paid, later []float64) {
	outcome := len(m.Weights)
	m.Weights = append(m.Weights, weight)
	for column := range columns {
		location := 0.0
		if accrued != nil {
			location = accrued[column]
		}
		if paid != nil {
			location += paid[column]
		}
		if later != nil {
			location += later[column]
		}
		m.locations[column*m.stride+outcome] = location
	}
	if len(later) > columns {
		m.spreads = append(m.spreads, spread{outcome, later[columns:]})
	}
}

// AddEndsByColumn is [Mixture.AddEnds] for payments that come one column after another, a stride apart.
func (m *Mixture) AddEndsByColumn(weights []float64, columns int, paid []float64, stride int) {
	m.Weights = append(m.Weights, weights...)
	for column := range columns {
		copy(m.Last(column, len(weights)), paid[column*stride:])
	}
}

// AddEnds adds outcomes that end the policy, with their payments one after another.
func (m *Mixture) AddEnds(weights []float64, columns int, paid []float64) {
	first := len(m.Weights)
	m.Weights = append(m.Weights, weights...)
	for column := range columns {
		locations := m.column(column)[first:]
		for i := range locations {
			locations[i] = paid[i*columns+column]
		}
	}
}
