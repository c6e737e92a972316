package trace

// Booking is what the booked reserve takes besides the reserve.
type Booking struct {
	// Interim is nil if the exact reserve is booked, as it is before issue, at the
	// term, and in a state whose time counts.
	Interim *Interim
	// Exit is nil unless the floor is a cause by which the policy can leave today.
	Exit *Exit
}

// Exit is an exit at the valuation date. Rows are the product's cash flows that it
// would pay, and Closes says that it belongs to the period which ends then.
type Exit struct {
	Rows   []int
	Closes bool
}

// Interim is the policy year of the valuation, for the same policy with its
// premiums paid yearly in advance.
type Interim struct {
	// Start and End are the year's; the term may cut it short.
	Start, End float64
	// Opening and Closing are the engine's reserves then. Closing is NaN if nobody
	// outlives the year, and Interest is what 1 grows to in it.
	Opening, Closing, Interest float64
	// Yearly runs from Start. It is nil under a spot curve, which starts later.
	Yearly *Run

	// Repriced says that paying yearly can change the premium. First and Later
	// are then the engine's premiums, and Pricing is as in a [Policy].
	Repriced     bool
	Premium      Source
	First, Later float64
	Pricing      *Run

	// Paid and ToCome are the year's premiums and single sums, before the valuation
	// and after it, as the policy really pays them. Their flows are the valuation's.
	Paid, ToCome []Due
}
