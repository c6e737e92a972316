// Package capital adds stresses up to a capital figure.
//
// With d the change that a stress makes to a row's retained reserve, times its count, the
// stress's charge is Σ max(d, 0) where gains are ignored, and max(Σ d, 0) where they offset.
// A risk's charge c is the largest among its stresses, and the diversified charge is
//
//	√( Σi Σj correlation(i, j) c(i) c(j) )
package capital

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"xlval/internal/base/report"
)

// Stress is a basis that names a risk, with Σ d as Net and Σ max(d, 0) as Rises.
type Stress struct {
	report.Basis
	// Index is its place among the bases.
	Index      int
	Net, Rises float64
}

// Charge is never below 0.
func (s Stress) Charge() float64 { return max(s.Part(s.Net, s.Rises), 0) }

// Part is what some of the rows add to the charge, given their two sums.
func (s Stress) Part(net, rises float64) float64 {
	switch {
	case s.GainsIgnored:
		return rises
	case s.Net <= 0:
		return 0
	}
	return net
}

// Charges are those of a run.
type Charges struct {
	// Stresses are in the order of their risks. Largest has the one that counts for each risk, the first of equals.
	Stresses, Largest []Stress
	// Sum adds up the risks' charges. Diversified is NaN if the sum under its root is negative.
	Sum, Diversified float64
}

// Of works out the charges from each basis's two sums. It returns nil if no basis names a risk.
func Of(inputs report.Inputs, sums func(basis int) (net, rises float64)) *Charges {
	if len(inputs.Risks.Names) == 0 {
		return nil
	}
	c := &Charges{Largest: make([]Stress, len(inputs.Risks.Names))}
	charges := make([]float64, len(c.Largest))
	for r, risk := range inputs.Risks.Names {
		for i, basis := range inputs.Bases {
			if basis.Risk != risk {
				continue
			}
			s := Stress{Basis: basis, Index: i}
			s.Net, s.Rises = sums(i)
			c.Stresses = append(c.Stresses, s)
			if c.Largest[r].Risk == "" || s.Charge() > charges[r] || math.IsNaN(s.Charge()) {
				c.Largest[r], charges[r] = s, s.Charge()
			}
		}
		c.Sum += charges[r]
	}
	c.Diversified = diversify(charges, inputs.Risks.Correlations)
	return c
}

// rounding is how far below 0 a sum of 0 may come out, for each 1 of its terms' sizes.
const rounding = 1e-12

func diversify(charges []float64, correlations [][]float64) float64 {
	var sum, size float64
	for i, row := range correlations {
		for j, correlation := range row {
			term := correlation * charges[i] * charges[j]
			sum, size = sum+term, size+math.Abs(term)
		}
	}
	if sum < -rounding*size {
		return math.NaN()
	}
	return math.Sqrt(max(sum, 0))
}

// IsPossible reports whether a symmetric matrix is positive semi-definite, as the
// correlations of any real risks are, and gives its least eigenvalue.
func IsPossible(correlations [][]float64) (least float64, possible bool) {
	matrix := mat.NewSymDense(len(correlations), nil)
	for i, row := range correlations {
		for j, correlation := range row {
			matrix.SetSym(i, j, correlation)
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(matrix, false) {
		return math.NaN(), false
	}
	least = eigen.Values(nil)[0]
	return least, least >= -rounding*float64(len(correlations))
}
