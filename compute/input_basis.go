package compute

import (
	"time"

	"xlval/compute/internal/calendar"
)

// Method says where the premium comes from and whether expenses count.
type Method int

// The methods.
const (
	NetPremium         Method = iota // no expenses; the expected loss at issue is 0
	GrossPremium                     // the policy's premium, solved if it has none
	ExponentialPremium               // the exponential reserve at issue is 0
	FPT                              // full preliminary term
	Zillmer                          // net premium with an allowance at issue
	CRVM                             // FPT, capped by a 19-payment whole life policy
)

// Interim says how the booked reserve is taken between anniversaries.
type Interim int

// The interim reserves.
const (
	Exact Interim = iota
	Mean
	MidTerminal
)

// AgeBasis turns a birth date into an age at issue.
type AgeBasis int

// The age bases.
const (
	LastBirthday AgeBasis = iota
	NearestBirthday
	NextBirthday
	// ExactAge keeps the fraction. A cause whose rate reads the age then has its year
	// from birthday to birthday, and an amount takes the age last birthday.
	ExactAge
)

// Basis holds the assumptions that are not the product's, and says which
// measures are wanted. Only Interest is required.
type Basis struct {
	Name string
	// Date is the valuation date, needed for policies that carry dates.
	Date     time.Time
	AgeBasis AgeBasis

	// Interest holds effective yearly rates: one, one for each policy year, or
	// spot rates by projection year or month.
	Interest *Table
	// PricingInterest is the interest at which premiums are solved; nil is
	// Interest. Under a spot curve it also serves before the valuation date.
	PricingInterest *Table

	Method Method
	// PremiumBasis is the basis whose premium this one uses; nil is itself.
	PremiumBasis     *Basis
	ZillmerAllowance Amount
	// Others are the bases that a [Formula] may name. This one need not be among them.
	Others []*Basis

	Interim Interim
	// FloorZero keeps the booked reserve at 0 or more, and FloorCause at what
	// that cause would pay today or more.
	FloorZero  bool
	FloorCause string
	// FloorFormula keeps it at the value of that formula today, or more.
	FloorFormula *Formula

	// Woolhouse takes the expected value of instalments by two terms of his formula.
	Woolhouse bool
	// DuePaid treats payments in advance and maturities due on the valuation
	// date as paid.
	DuePaid bool
	// FutureIssues values a policy not yet issued, where it would be rejected.
	FutureIssues bool

	// The stresses, none of which enters a solved premium. InterestShift is added
	// to every rate of Interest, Scale multiplies the rates of the causes that it
	// names, and ScaleExpenses (nil is 1) all expenses.
	InterestShift float64
	Scale         map[string]float64
	ScaleExpenses *float64
	// ScaleBy multiplies rates too, and Add is then added to them, within 0 and 1. Their
	// tables are constant, or by projection year or month. The 1 that ends a table stays 1.
	ScaleBy, Add map[string]*Table
	// Mass is the share of the policies that leave by a cause at the valuation, with what FloorCause would take it to pay.
	Mass map[string]float64
	// InflationShift raises each expense that is not a share of the premium, at each anniversary after the valuation.
	InflationShift float64

	// RiskAversion is Gerber's a; above 0, it asks for the exponential reserve.
	RiskAversion  float64
	RiskFromIssue bool
	// VarianceLoading, if set, asks for the variance reserve.
	VarianceLoading *float64
	// Cumulants, from 1 to 8, asks for Panjer's reserve; it needs RiskAversion.
	Cumulants int
	// Capital, if above 0, is what the portfolio's ruin bound is taken for.
	Capital float64
}

// Age returns a person's whole age on a date, or -1 before the birth. Of an exact
// age that is the whole part, and [YearsBetween] gives all of it.
func (basis AgeBasis) Age(born, on time.Time) int {
	months, _ := calendar.MonthsBetween(born, on)
	if months < 0 {
		return -1
	}
	switch basis {
	case NearestBirthday:
		months += 6
	case NextBirthday:
		months += 12
	case LastBirthday, ExactAge:
	}
	return months / 12
}
