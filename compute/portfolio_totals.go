package compute

import "time"

// Totals sum a portfolio. Amounts are weighted by each row's Count.
type Totals struct {
	Rows int
	// Control is taken over the rows valued on the main basis.
	Control Control
	// Shown sums [Result.Shown] over the same rows.
	Shown []float64
	// Bases has an entry for each basis, the main one first.
	Bases []Total
	// Reinsurance has one too, or none if no policy has a treaty, and Changes has one.
	Reinsurance []Reinsurance
	Changes     []Change
	// Groups are in order of their names.
	Groups []GroupTotal
	// Risk is the main basis's, and nil unless that asks for a measure of risk.
	Risk *Risk
	// Causes is empty unless the portfolio was split by cause.
	Causes     []CauseSplit
	Projection *Projection
	Movement   *Movement
}

// Control holds control totals: policies, their yearly premium, and each of
// [Policy.Amounts].
type Control struct {
	Count, Premium float64
	Amounts        []float64
}

// Total sums the results on one basis. Reserve is the booked reserve, and
// Negative the part of it that comes from policies with a negative one.
type Total struct {
	Valued, Expired, Rejected, Excluded int
	Count, Premium                      float64
	PVBenefits, PVExpenses, PVPremiums  float64
	Reserve, Negative                   float64
}

// Reinsurance sums the valued policies on one basis, as independent, before and after their
// treaties. Gross has nothing ceded, and its Reserve is before any Interim and floor.
type Reinsurance struct{ Gross, Retained Retention }

// Change compares the retained reserves on a basis with those on the main one, policy by policy.
type Change struct {
	// Net sums the differences, and Rises those above 0.
	Net, Rises float64
	// Unmatched counts the rows that are left out, being valued on only one of the two.
	Unmatched int
}

// GroupTotal is a group's part of the [Totals].
type GroupTotal struct {
	Group       string
	Bases       []Total
	Reinsurance []Reinsurance
	Changes     []Change
	// Projection, if asked for, has the causes and items of the whole portfolio's.
	Projection *Projection
}

// Risk describes the loss of a portfolio of independent policies.
type Risk struct {
	Mean, StdDev, Skewness float64
	Points                 []Percentile
	// ExpectedEvents is the number of equal claims that would give a Poisson
	// total this skewness: a measure of the book's size.
	ExpectedEvents float64
	// NormalDoubtful and CorrectedDoubtful say that the book is too small for
	// the normal law, and for the correction for skewness.
	NormalDoubtful, CorrectedDoubtful bool
	// Margin is the exponential reserve less Mean.
	ExponentialReserve, VarianceReserve, CumulantReserve, Margin float64
	// RuinBound is exp(-a·Capital), the bound on the probability of ruin when
	// Capital is held on top of the exponential reserve. RuinBoundAtMean is the
	// bound when it is held on top of Mean, so that Margin is booked as a loss.
	RiskAversion, Capital, RuinBound, RuinBoundAtMean float64
	// FromIssue says that risk was measured from each policy's issue, so that the
	// margins do not add up over policies issued at different dates.
	FromIssue bool
	// Largest holds the ten rows with the largest Margin for one policy.
	Largest []Margin
}

// Percentile is a point of the portfolio's loss, by the normal law and by the
// normal power approximation, which corrects for skewness.
type Percentile struct{ Level, Normal, Corrected float64 }

// Margin is the exponential reserve of one policy less its expected loss.
type Margin struct {
	ID, Product                                string
	Count, Reserve, ExponentialReserve, Margin float64
}

// Projection is the expected course of a portfolio on its main basis.
type Projection struct {
	PerYear int
	Causes  []string
	Items   []Item
	// InForce and Reserve are the figures at the valuation date. Reserve is the
	// sum of the results' Count·Reserve, which the items' present values must meet.
	InForce, Reserve float64
	Periods          []Period
	// Ceded is the same for the treaties' rows, or nil if there are none. Its reserves and present
	// values are of what is received less what is paid. It counts only the policies that have a treaty, and may have more or fewer periods.
	Ceded *Projection
}

// Item is the cash flows of one name and kind. Its amounts are positive for
// money that goes the way its Kind says.
type Item struct {
	Name string
	Kind Kind
	PV   float64
	// Treaty is blank for the office's own.
	Treaty string
}

// Period is one year or month of a [Projection].
type Period struct {
	// Exits and Amounts go with the projection's Causes and Items.
	Exits, Amounts []float64
	// Entered counts future issues, and Matured the policies that reach their end.
	Entered, Matured float64
	// PV is the present value of the period's loss at the valuation date.
	PV float64
	// InForce and Reserve are those at the period's end. Reserve is the value then
	// of all later payments, so it includes claims not yet paid.
	InForce, Reserve float64
}

// Movement explains the change in the booked reserve since an earlier valuation.
type Movement struct {
	Total  Steps
	Groups []GroupMovement
	// Ceded explains the ceded reserve in the same steps, or is nil if no policy has
	// or had a treaty. It has only Total, Groups and Largest.
	Ceded *Movement
	// Largest holds the ten rows whose reserve moved most.
	Largest []Mover
	// The roll-forward of the control totals:
	// Opening + New - Matured - all Exits + Changed = Closing.
	Opening, New, Matured, Changed, Closing Control
	Exits                                   []CauseExits
	Unraised                                Unraised
	// Queries are the policies whose data and exits disagree.
	Queries []Query
}

// Unraised is the part of two [Steps] that comes from no change: amounts that grow
// [FromValuation] have passed an anniversary, and are still given as they were.
type Unraised struct{ Data, OtherAssumptions float64 }

// Steps lead from the opening reserve to the closing one. Each is signed by its
// effect on the reserve, and Unexplained is Closing less all the others.
type Steps struct {
	// Opening is the reserve as it was reported, and Restated what valuing the
	// earlier inputs again adds to it.
	Opening, Restated                      float64
	Premiums, Interest, Benefits, Expenses float64
	// Exits is the effect of actual exits and changes of state against expected ones.
	Exits, Data, NewBusiness float64
	// InterestChange and OtherAssumptions are the change of assumptions.
	InterestChange, OtherAssumptions float64
	// Booking is the change in what the interim method and the floor add.
	Booking float64
	// Rejected is the reserve of policies that drop out because they are rejected
	// now, or come in because they were rejected before.
	Rejected             float64
	Closing, Unexplained float64
}

// GroupMovement is one group's [Steps].
type GroupMovement struct {
	Group string
	Steps
}

// Mover is one row's [Steps].
type Mover struct {
	ID, Product string
	Steps
}

// CauseExits compares actual exits by one cause with the number expected.
// Cause is blank for exits whose cause was not given.
type CauseExits struct {
	Cause    string
	Expected float64
	Actual   Control
	// Moved counts the policies that changed state by this cause, and stay listed.
	Moved float64
	// Released is the reserve that the actual exits would have held at the close, and
	// for those that moved, that in the old state less that in the new.
	Released float64
}

// Query is a doubt about one policy in a [Movement].
type Query struct{ ID, Code, Message string }

// Exit is a policy's recorded exit or change of state.
type Exit struct {
	ID, Cause string
	Date      time.Time
}
