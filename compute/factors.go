package compute

import "errors"

// FactorRequest asks for the [Factors] of one life's causes.
type FactorRequest struct {
	Title      string
	Decrements []Decrement
	// Interest is a flat effective yearly rate.
	Interest float64
	// IssueAge starts the life table, and fixes the row of a select table and the
	// years of a table by policy year. If negative, the table starts at the first
	// age that all causes cover, on ultimate rates.
	IssueAge int
	// CalendarYear is that of the first row, for tables with improvement.
	CalendarYear int
}

// Factors are Willmot's factors and the life table of a [FactorRequest].
type Factors struct {
	Title    string
	Interest float64
	// Dependent says that the life table takes the given rates as dependent.
	Dependent bool
	Causes    []CauseFactors
	Ages      []AgeFactors
}

// CauseFactors holds one cause's factors for 1, 2, 4 and 12 instalments, and
// for continuous payment. Where its timing has no H apart from the rate, as
// under a constant force, they vary with age and are those at AtAge.
type CauseFactors struct {
	Cause, Timing string
	VariesWithAge bool
	AtAge         int
	Frequencies   []FrequencyFactors
}

// FrequencyFactors are Willmot's factors for PerYear instalments, or Continuously.
type FrequencyFactors struct {
	PerYear               int
	Phi, Alpha, Beta, Psi float64
}

// AgeFactors is one row of a life table, with all causes acting.
type AgeFactors struct {
	Age int
	// Survivors (l) start at 100,000. Exits is d, Rate q, Lived L and CentralRate m.
	// Force is that at the middle of the year.
	Survivors, Exits, Rate, Lived, CentralRate, Force float64
	CurtateExpectation, CompleteExpectation           float64
	// Insurance (A) and Increasing (IA) are paid at the year's end, and Annuity in advance.
	Insurance, Annuity, Increasing float64
	// Rates has an entry for each cause.
	Rates []CauseRates
}

// CauseRates converts one cause's rate each way. A conversion that the timings
// or the rates do not allow is NaN.
type CauseRates struct {
	// Given is the table's rate, after the multiplier.
	Given float64
	// Dependent is the probability of leaving by this cause if the given rates
	// are independent, and Independent is what it would take alone if they are
	// dependent.
	Dependent, Independent float64
}

// Compute returns the factors. The error is a *[Fault].
func (r FactorRequest) Compute() (*Factors, error) {
	return nil, errors.ErrUnsupported
}
