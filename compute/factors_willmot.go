package compute

import (
	"fmt"
	"math"
	"slices"
)

// willmot returns a cause's factors, as if it acted alone.
func (c *cohort) willmot(row int, ages []AgeFactors) (CauseFactors, *Fault) {
	cause := c.Decrements[row]
	factors := CauseFactors{Cause: cause.Cause, Timing: cause.Timing.label(), AtAge: c.IssueAge}
	alone, year := Decrement{Cause: cause.Cause, Table: Flat(0.5), Timing: cause.Timing}, 0
	if cause.Timing.followsRate() {
		alone, factors.VariesWithAge = cause, cause.Table.Axis != Constant
		alone.Until = Moment{}
		year = max(0, slices.IndexFunc(ages, func(age AgeFactors) bool { return age.Rates[row].Given > 0 && age.Rates[row].Given < 1 }))
		factors.AtAge += year
	}
	for _, perYear := range []int{1, 2, 4, 12, Continuously} {
		frequency, fault := c.frequencyFactors(year, []Decrement{alone}, perYear)
		if fault != nil {
			return factors, fault
		}
		factors.Frequencies = append(factors.Frequencies, frequency)
	}
	return factors, nil
}

// frequencyFactors values what each factor stands for. Unlike the quotients by
// d(m) that define them, this holds at zero interest, and loses nothing near it.
//
//   - phi is a claim of 1, with interest to the end of the year of exit;
//   - beta is the same for the instalments that the exit cancels in that year;
//   - psi is d/d(m), a year's instalments if nobody leaves;
//   - alpha is psi + d·beta.
func (c *cohort) frequencyFactors(year int, alone []Decrement, perYear int) (FrequencyFactors, *Fault) {
	var values [4]float64
	for i, flow := range [...]CashFlow{
		onExit(alone, 1),
		onExit(alone, perYear),
		{On: OnSurvival, PerYear: perYear, While: "not 1"},
		{On: OnCertain, PerYear: perYear},
	} {
		var fault *Fault
		if values[i], fault = c.value(year, alone, flow, c.Interest); fault != nil {
			return FrequencyFactors{}, fault
		}
	}
	atYearEnd, claim, cancelled, certain := values[0], values[1], values[2], values[3]
	if atYearEnd == 0 { // with no exits, there is no H
		atYearEnd = math.NaN()
	}
	beta, d := cancelled/atYearEnd, c.Interest/(1+c.Interest)
	return FrequencyFactors{PerYear: perYear, Phi: claim / atYearEnd, Alpha: certain + d*beta, Beta: beta, Psi: certain}, nil
}

// followsRate says that the timing's H depends on the size of the rate.
func (t Timing) followsRate() bool {
	return slices.Contains([]Spread{ConstantForce, Balducci, MonthStart, MonthEnd, OwnForce}, t.Spread)
}

// label returns the timing as a workbook spells it.
func (t Timing) label() string {
	switch t.Spread {
	case Beta:
		return fmt.Sprintf("beta(%v, %v)", t.A, t.B)
	case Quadratic:
		return fmt.Sprintf("quadratic(%v)", t.A)
	case Exponential:
		return fmt.Sprintf("exponential(%v)", t.A)
	case Mass:
		if name := map[float64]string{0: "start", 0.5: "middle", 1: "end"}[t.B]; t.A == 1 && name != "" {
			return name
		}
		return fmt.Sprintf("mass(%v, %v)", t.A, t.B)
	default:
		return map[Spread]string{
			Uniform: "uniform", ConstantForce: "constant force", Balducci: "Balducci", MonthStart: "month start", MonthEnd: "month end", OwnForce: "exact",
		}[t.Spread]
	}
}
