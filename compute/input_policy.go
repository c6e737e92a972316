package compute

import "time"

// Policy is one contract.
type Policy struct {
	ID      string
	Product *Product
	// Lives has an entry for each life of the product, the first life first.
	Lives []Life
	// Issued is the issue date. Where it is zero, Duration gives the years
	// from issue to the valuation date.
	Issued   time.Time
	Duration float64
	// Term is in years; 0 is for life.
	Term float64
	// Premium is the contract's yearly premium, if it has one.
	Premium *float64
	// Amounts are what [Amount.PolicyAmounts] points at. An entry that the
	// product does not use may be NaN.
	Amounts []float64
	// State is the state at the valuation date, or the lives then alive, as in
	// "1 2". Blank is the state at issue.
	State string
	// MonthsInState is the whole months from entry into State to the valuation date, and
	// StateSince the date of entry. A product that counts the time in that state needs
	// one of them, but for the state at issue, where none is since issue.
	MonthsInState *int
	StateSince    time.Time
}

// Life is a person's age at issue or, where Born is not zero, the birth
// date that it follows from.
type Life struct {
	IssueAge int
	Born     time.Time
	// Fraction, from 0 to below 1, is the rest of an exact IssueAge. If it is not 0,
	// a basis of whole ages rounds the age as it would one from dates.
	Fraction float64
}
