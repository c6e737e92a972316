package compute

import (
	"math"
	"slices"
	"time"
)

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
// under a constant force, they are those at AtAge, the first age with a rate
// between 0 and 1.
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
	// Force is that at the middle of the year, and NaN if lives leave at that instant.
	Survivors, Exits, Rate, Lived, CentralRate, Force float64
	// The expectations and the three values below are for life, and NaN if the
	// rates stop short of 1.
	CurtateExpectation, CompleteExpectation float64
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
	life, fault := r.cohort()
	if fault != nil {
		return nil, fault
	}
	factors := &Factors{Title: r.Title, Interest: r.Interest, Dependent: life.Decrements[0].Dependent}
	if factors.Ages, fault = life.table(); fault != nil {
		return nil, fault
	}
	for row := range life.Decrements {
		cause, fault := life.willmot(row, factors.Ages)
		if fault != nil {
			return nil, fault
		}
		factors.Causes = append(factors.Causes, cause)
	}
	return factors, nil
}

// cohort is a request made ready. Its figures come from valuing small policies
// that each cover one year of its life.
type cohort struct {
	FactorRequest
	worker *worker
}

func (r FactorRequest) cohort() (*cohort, *Fault) {
	c := &cohort{r, newWorker(new(cache))}
	c.Decrements = slices.Clone(r.Decrements)
	if len(c.Decrements) == 0 {
		return nil, inBasis("Factors").faultf("factors need a table; name one")
	}
	life := 0
	for row := range c.Decrements {
		cause := &c.Decrements[row]
		if cause.Life != AllLives && life == 0 {
			life = max(cause.Life, 1)
		}
		if cause.From != "" || cause.To != "" || cause.Life != AllLives && max(cause.Life, 1) != life {
			return nil, inBasis("Factors").faultf("factors are for one life, and these causes have several lives or states; name a table instead")
		}
		if cause.Life = 0; cause.Until.Kind == Maturity {
			cause.Until = Moment{}
		}
		if r.IssueAge < 0 && cause.Table != nil {
			cause.Table = ultimate(cause.Table)
			c.IssueAge = max(c.IssueAge, firstAge(cause.Table)-cause.AgeShift)
		}
	}
	c.IssueAge = max(c.IssueAge, 0)
	return c, nil
}

// cover returns a policy that is valued as a year of the cohort's life starts,
// and ends with it. The policy's one cash flow has the amount 1.
func (c *cohort) cover(year int, causes []Decrement, flow CashFlow, interest float64) (*Policy, *Basis) {
	flow.Item, flow.Amount = "Factors", Amount{Factor: 1}
	basis := &Basis{Interest: Flat(interest)}
	if c.CalendarYear != 0 {
		basis.Date = time.Date(c.CalendarYear+year, time.July, 1, 0, 0, 0, 0, time.UTC)
	}
	return &Policy{
		Product: &Product{Decrements: causes, CashFlows: []CashFlow{flow}},
		Lives:   []Life{{IssueAge: c.IssueAge}}, Duration: float64(year), Term: float64(year + 1),
	}, basis
}

// value returns the expected present value of such a policy.
func (c *cohort) value(year int, causes []Decrement, flow CashFlow, interest float64) (float64, *Fault) {
	var result Result
	policy, basis := c.cover(year, causes, flow, interest)
	c.worker.result(new(valued), policy, basis, &result)
	return result.PVBenefits, result.Fault
}

// onExit is a payment for leaving by any of the causes.
func onExit(causes []Decrement, perYear int) CashFlow {
	flow := CashFlow{PerYear: perYear}
	for _, cause := range causes {
		flow.Causes = append(flow.Causes, cause.Cause)
	}
	return flow
}

// ultimate returns a table without its select rates.
func ultimate(table *Table) *Table {
	bare := *table
	bare.Select = nil
	return &bare
}

func firstAge(table *Table) int {
	if table.Axis != ByAge || table.Law != nil {
		return 0
	}
	return table.First + max(0, slices.IndexFunc(table.Values, func(q float64) bool { return !math.IsNaN(q) }))
}
