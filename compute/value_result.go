package compute

// Status says whether a policy was valued.
type Status int

// The statuses. An expired policy's figures are 0, and a rejected or excluded one's NaN.
const (
	Rejected Status = iota
	Valued
	Expired
	Excluded
)

func (s Status) String() string {
	return [...]string{Rejected: "rejected", Valued: "valued", Expired: "expired", Excluded: "excluded"}[s]
}

// Result is the value of one policy on one basis, at the valuation date.
type Result struct {
	Status Status
	// Fault says why a policy was rejected.
	Fault    *Fault
	Warnings []*Fault

	// IssueAge is the first life's, and AgeFraction the rest of it under [ExactAge].
	IssueAge    int
	AgeFraction float64
	Duration    float64
	// Premium is the method's yearly premium: under FPT and CRVM, the renewal one.
	Premium, FirstYearPremium          float64
	PVBenefits, PVExpenses, PVPremiums float64
	// Reserve and StdDev are the mean and standard deviation of the loss.
	Reserve, StdDev float64
	// Booked is the reserve after the basis's Interim and floor; without them it
	// is Reserve.
	Booked, DeferredPremium, UnearnedPremium float64

	ExponentialReserve, VarianceReserve, CumulantReserve float64
	// ThirdMoment is the loss's third central moment, given whenever the basis
	// asks for one of the three reserves above.
	ThirdMoment float64

	// Shown holds the values of the formulas that have a [NamedFormula.Show]. A place
	// that the product does not fill is NaN, or past the end.
	Shown []float64

	// Reinsured is nil unless the policy is valued and has a treaty.
	Reinsured *Retention
}

// Retention is what treaties make of a loss.
type Retention struct {
	// Ceded is the expected present value of what is received less what is paid.
	Ceded float64
	// These are of the loss less that present value, outcome by outcome.
	Reserve, StdDev, ExponentialReserve float64
	Treaties                            []Cession
}

// Cession holds the expected present values under one treaty. Benefits and Expenses are received, and Premiums paid.
type Cession struct {
	Treaty                       string
	Benefits, Expenses, Premiums float64
}

// Ceded returns what is received less what is paid.
func (c Cession) Ceded() float64 { return c.Benefits + c.Expenses - c.Premiums }

// Retention returns Reinsured or, without a treaty, the policy's own figures with nothing ceded.
func (r *Result) Retention() Retention {
	if r.Reinsured != nil {
		return *r.Reinsured
	}
	return Retention{Ceded: 0 * r.Reserve, Reserve: r.Reserve, StdDev: r.StdDev, ExponentialReserve: r.ExponentialReserve}
}

// Schedule follows one policy from issue to its end, with risk measured from issue. If its
// payments need a formula that opens at the valuation, it starts at the next anniversary.
type Schedule struct {
	Causes []string
	// Rows holds a row for each anniversary and, where the product has several
	// states, each state that the policy can be in or has just left.
	Rows []ScheduleRow
}

// ScheduleRow is one anniversary, in one state.
type ScheduleRow struct {
	Year, Age float64
	// State is blank for a product with one state.
	State string
	// InForce is the probability, seen from issue, of being in State.
	InForce float64
	// Exits, by cause, YearVariance and the releases belong to the year that
	// ends here and, but for Exits, to the policies that began it in State.
	Exits                           []float64
	Reserve, InitialReserve, StdDev float64
	YearVariance                    float64
	// RiskPremium and SavingsPremium belong to the year that starts here.
	RiskPremium, SavingsPremium                   float64
	RetrospectiveReserve                          float64
	ExponentialReserve, InitialExponentialReserve float64
	ReleasePerSurvivor, PVRelease, LevelRelease   float64
	// Shown is as in a [Result].
	Shown []float64
}

// Splits are Hickman's three splits of the net premium and reserve by cause.
type Splits struct {
	Causes []CauseSplit
	// Covariance[i][j] is that of the independent parts of causes i and j.
	Covariance [][]float64
	// Warnings say why a figure is undefined, or what the splits add up to.
	Warnings []*Fault
}

// CauseSplit is one cause's part in each split.
type CauseSplit struct {
	Cause                         string
	Independent, Dependent, Loewy Part
}

// Part is a share of the premium, the reserve and the variance.
type Part struct{ Premium, Reserve, Variance float64 }
