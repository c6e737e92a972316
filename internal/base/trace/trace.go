// Package trace holds the engine's account of when things happen in one
// policy's valuation: ages, periods, rates, payments due and quadrature nodes.
// Times are in years since issue, and policy years count from 0.
package trace

// Policy is the trace of a policy on one basis.
type Policy struct {
	Duration float64
	// Runs are for a policy that stays as it is, and Leaving has the exits by the basis's Mass, in their order.
	Runs
	Leaving []Leaving
	// Pricing runs from issue, and is nil unless the premium is solved by Equivalence
	// or PreliminaryTerm, or Searched for.
	Pricing *Run
	Premium Source
	// Staged says that the runs rest on the engine's figures: that they have Stages
	// or, where the time in a state counts, Periods with Entries.
	Staged bool
	// Booking is traced apart.
	Booking
}

// Runs value a policy in one state, from the valuation date.
type Runs struct {
	// Woolhouse, if the basis asks for it, is Valuation again for the expected value alone.
	Valuation, Woolhouse *Run
	// These are the same with the treaties' flows beside the office's, or nil without
	// a treaty. Their measures of risk are those of the retained loss.
	Treaties, TreatiesWoolhouse *Run
}

// Leaving is an exit at the valuation by a decrement, with the runs in the state that it leads to.
type Leaving struct {
	Decrement int
	Exit
	Runs
}

// Source says where a premium comes from.
type Source int

// The sources of a premium.
const (
	Unused          Source = iota // no cash flow takes it
	Contract                      // the policy's own
	Equivalence                   // the expected loss at issue is 0
	PreliminaryTerm               // the same, and it is 0 again at t = 1
	Capped                        // CRVM's, where it is not PreliminaryTerm's
	Exponential                   // the exponential reserve at issue is 0
	Searched                      // any of those where the loss is not linear in the premium
)

// Run is one pass of the recursion. It has Periods or Stages, unless nothing
// uncertain is left to pay.
type Run struct {
	// Ages are those of the lives at issue, in whole years. Birthdays is nil
	// unless one of them has a fraction, and Ageing is by decrement.
	Ages      []int
	Birthdays []Birthday
	Ageing    []Ageing
	// Duration is the time of the valuation, and IssueYear the calendar year of issue.
	Duration  float64
	IssueYear int
	// From is the time at which the run starts, in the state Start, which may be [Out].
	// Entered is the policy month at whose end the policy entered that state, if that counts.
	From           float64
	Start, Entered int
	// Horizon is the time after which nothing uncertain is paid.
	Horizon float64
	States  []State
	// Named says that the states are the product's own, not sets of lives.
	// Monthly says that they are left only at month ends, and that the run has Periods.
	Named, Monthly bool
	// Curves are the sets of decrements that share one survival function, and
	// Scales the basis's stress on each decrement.
	Curves [][]int
	Scales []float64
	Flows  []Flow
	// Windows has an entry for each of the product's cash flows, whether or not it counts.
	Windows []Window
	// Other returns a figure that a formula names, or NaN. Only the policy's own Valuation and the runs for pricing have it.
	Other func(Reference) float64

	Periods []Period
	Stages  []Stage
}

// Birthday is a life's last before issue: Fraction of a year before it, in the calendar Year.
type Birthday struct {
	Fraction float64
	Year     int
}

// Ageing says when the age that a rate reads goes up.
type Ageing int

// The kinds of ageing. An amount's is the first.
const (
	AtBirthdays Ageing = iota
	AtAnniversaries
	AfterBirthdays // with the first policy month that opens on or after the birthday
)

// Out is the state of a policy that has ended.
const Out = -1

// State is one from which something can still be paid. With lives, its Name
// lists those alive.
type State struct {
	Name   string
	Curves []int
	Moves  []Move
	// Clocked says that its rates or payments read the time spent in it, which makes
	// no difference after Oldest whole months.
	Clocked bool
	Oldest  int
}

// Move is a decrement taken from one state, with the flows that it pays.
type Move struct {
	Decrement, To int
	Claims        []int
}

// Flow is a cash flow that the method counts. One whose amount is a + b × reserve
// is two flows with one Row, of which the second is OfReserve.
type Flow struct {
	// Row is the flow's place in its product, or [Allowance].
	Row       int
	OfReserve bool
	// OnCourse is for a treaty's row that is not linear in the gross reserve. It has a
	// flow for each state that pays it, which a [Reference] knows as State.
	OnCourse bool
	State    int
	Window
	PaysIn []bool
	// Modified says that its premium is the first-year premium in the first year.
	Modified bool
	// Certain lists a certain annuity's payments from the run's start on, and
	// Begun says that it started before then.
	Certain []Due
	Begun   bool
}

// Window is when a cash flow is paid.
type Window struct {
	Start, End float64
	// GrowsAfter is the anniversary at which the amount is as given.
	GrowsAfter int
}

// Reference names the policy's premium or reserve on a basis, and perhaps as another product.
type Reference struct {
	Basis, Product string
	Premium        bool
	// A reserve is that at the duration Time or, with Event, that which the factor
	// reserve would be at the Step of that instant.
	Time  float64
	Event bool
	Step  Step
	// Within says that Time falls between two instants.
	Within bool
	// State is that of a [Flow] that is OnCourse, and else 0.
	State int
}

// Step is a place in the order of things at one instant.
type Step int

// The steps, in their order.
const (
	ClosingExit Step = iota
	InArrears
	InAdvance
	OpeningExit
)

// Allowance is the Row of the Zillmer allowance.
const Allowance = -1

// Entry is a table's entry. Key is its place on the table's axis, and Select its
// policy year, from 1, in the select period of a select table.
type Entry struct {
	Key, Select int
	Value       float64
}

// Due is a flow falling due: Share of its amount, taken at the time At in a
// policy year, and paid at Paid. Claims and continuous
// payments inside a period have its end for At, and no Paid if they are paid at once.
type Due struct {
	Flow, Year      int
	Share, At, Paid float64
	// Closes says that it belongs to the period which At closes, and Within that it
	// falls between two instants.
	Closes, Within bool
}

// Period is a time in one policy year within which nothing jumps. Its parts
// come in the order of the fields. Where a move can lead to another state or
// pay the reserve, an exit at an instant has a period of its own, of no length,
// unless the run is Monthly.
type Period struct {
	Year int
	// From and To are parts of the year.
	From, To float64
	// PastBirthday says of each of the run's Birthdays whether this policy year's has come.
	PastBirthday []bool
	// Rates has an entry for each decrement, and Gone says of each curve that
	// nobody is left in it at the start.
	Rates []Rate
	Gone  []bool

	Advance []Due
	Opening Instant
	Pieces  []Piece
	// Inside are the claims and the continuous payments that count between From and To.
	Inside  []Due
	Closing Instant
	Arrears []Due

	// A period that closes a month has one of these for those who have entered a clocked
	// state since the run's start. Recent has each decrement that reads the time
	// in the state, by the whole months spent there, and Entries is by state.
	Recent  [][]Rate
	Entries []*Entering
}

// Entering is the engine's value of a policy that has just entered a state, before
// the payments in arrears. Expected is the whole loss, or as in an [Outlook] with treaties or where a premium is solved.
type Entering struct {
	Expected              []float64
	Variance, Exponential float64
}

// Instant lists the decrements that strike at one moment, in order, and the
// claims that count then.
type Instant struct {
	Decrements []int
	Claims     []Due
}

// Rate is a decrement's rate in a period.
type Rate struct {
	Entry
	// At is the time for which it was looked up, in a state Entered at the end of that policy month.
	At      float64
	Entered int
	// Improvement is what is left of the entry by CalendarYear.
	Improvement  float64
	CalendarYear int
	// ScaleBy and Add are the entries of the basis's tables for the cause, where it has them.
	ScaleBy, Add Entry
	// Shift turns a part of the policy year into one of the cause's own year, which
	// may run from birthday to birthday.
	Shift float64
	// Stop is the part of its own year after which the cause no longer acts. If it
	// is not above 0, or the rate is Missing, nothing else is set.
	Stop    float64
	Missing bool
	// Whole says that the rate is 1 whatever it is multiplied by, Added that the
	// table ended before it, and Shared that its curve's rates are brought to a sum of 1.
	Whole, Added, Shared bool
	// Spread, A and B are the timing in force: a compute.Timing's fields.
	Spread int
	A, B   float64
	// Fallen says that the rate's point mass came before the period.
	Fallen bool
}

// Piece is a part of a period that one Gauss-Legendre rule integrates.
type Piece struct {
	Nodes []Node
	// After[n][m] is the share of node m's weight that lies after node n.
	After [][]float64
}

// Node is a place in a policy year, with its weight in years. Gone and Left sum
// to 1, and each is exact near its own 0. So are Since and Until, the years from
// the period's start and to its end, where that is a birthday or an anniversary.
type Node struct{ Gone, Left, Since, Until, Weight float64 }

// Stage is a policy year, or a part of one, as the engine's own figures. Its
// amounts are present values at its start.
type Stage struct {
	Year     int
	From, To float64
	// PastBirthday is as in a [Period].
	PastBirthday []bool
	// Rates has the decrements' rates at From, and again after each birthday or change of a stress.
	Rates [][]Rate
	// States has an entry for each state, which is empty if the policy cannot be in it.
	States []Outlook
}

// Outlook is what a stage holds for a policy that starts it in one state.
type Outlook struct {
	// Expected is the loss by flow or, where a premium is solved from it: without
	// premiums, for a first-year premium of 1, and for a later premium of 1.
	Expected  []float64
	Transfers []Transfer
}

// Transfer is the chance of ending a stage in a state, and the stage's loss if so.
type Transfer struct {
	To                                  int
	Chance, Mean, Variance, Exponential float64
}
