package compute

// Product is the ways in which a policy can change state, and the money that
// moves. Names of causes and states match whatever their case.
type Product struct {
	Name       string
	Decrements []Decrement
	CashFlows  []CashFlow
	// Formulas are those that the rows, or a basis's floor and allowance, use by name.
	Formulas []NamedFormula
	// OnBasis holds the product as it is on the bases of these names, where that differs.
	OnBasis map[string]*Product
}

// On returns the product as it is on a basis.
func (p *Product) On(basis *Basis) *Product {
	if own := p.OnBasis[basis.Name]; own != nil {
		return own
	}
	return p
}

// AllLives is the Life of a [Decrement] that ends the whole policy.
const AllLives = -1

// Decrement is one way to leave a state.
type Decrement struct {
	Cause      string
	Table      *Table
	Multiplier *float64 // nil is 1
	// MultiplierFormula, if set, multiplies the rate too.
	MultiplierFormula *Formula
	AgeShift          int
	Timing            Timing
	Until             Moment // the zero Moment lets the cause act throughout
	// Dependent says that the rate is the probability of leaving by this cause
	// while the others act too, and not what it would take alone.
	Dependent bool
	// Life is 1 to 6, or AllLives; 0 is the first life.
	Life int
	// From and To name states. The first From is the state at issue, and a blank
	// To ends the policy.
	From, To string
	// Ref is the caller's own mark, which a [Fault] about the row repeats.
	Ref int
}

// Spread is a way in which a yearly rate falls within its year.
type Spread int

// The spreads, with the meaning of a [Timing]'s A and B. H(s) is the part of the
// rate that has gone by the part s of the year.
const (
	Uniform       Spread = iota // H(s) = s
	Beta                        // H is the beta(A, B) distribution function
	Quadratic                   // H(s) = A s² + (1-A)(1-(1-s)²)
	Exponential                 // H(s) = (1-e^(-As)) / (1-e^(-A))
	Mass                        // the share A at the instant B, the rest uniform
	ConstantForce               // survival (1-q)^s
	Balducci                    // survival (1-q) / (1-(1-s)q)
	MonthStart                  // 1-(1-q)^(1/12) at the start of each month
	MonthEnd                    // the same at its end
	OwnForce                    // the force of the table's Law
)

// Timing is a [Spread] with its parameters. The zero Timing is uniform.
type Timing struct {
	Spread Spread
	A, B   float64
}

// MomentKind says how a [Moment] is given.
type MomentKind int

// The kinds of moment.
const (
	Default    MomentKind = iota
	AfterYears            // Value years since issue
	AtAge                 // when the life reaches age Value
	Maturity              // for Until: up to the term, but not at that instant
	InState               // for Start and End: Value years after each entry into a state
)

// Moment is a time in a policy's life.
type Moment struct {
	Kind  MomentKind
	Value float64
}

// Kind is the side of the account on which a [CashFlow] falls.
type Kind int

// The kinds of cash flow.
const (
	Benefit Kind = iota
	Expense
	Premium
)

// Trigger is what makes a [CashFlow] due.
type Trigger int

// The triggers.
const (
	OnCause    Trigger = iota // an exit by one of Causes
	OnSurvival                // being in force; the amount is per year
	OnCertain                 // the same, but paid to End once in force at Start
	OnIssue                   // in advance, at issue
	OnMaturity                // being in force at End
)

// Continuously is the PerYear of a claim that is paid at once, or of an annuity
// that is paid without a break.
const Continuously = -1

// GrowthBase is the time after which a [CashFlow] grows.
type GrowthBase int

// The bases of growth.
const (
	FromIssue GrowthBase = iota
	FromStart
	FromValuation // the amount is today's
)

// CashFlow is one item of money.
type CashFlow struct {
	Item   string
	Kind   Kind
	On     Trigger
	Causes []string
	Amount Amount
	// PerYear is the number of instalments in a year, up to 365; a claim is paid
	// at the end of the period of that length in which it falls. 0 is yearly.
	PerYear int
	Arrears bool
	// Start and End default to issue and the term, and never pass the term.
	Start, End Moment
	// Growth multiplies the amount by 1+Growth at each anniversary.
	Growth     float64
	GrowthFrom GrowthBase
	// While is a condition on the lives alive or on the state, such as
	// "not 1 and 2" or "healthy or sick".
	While string
	// AllocateTo is the cause that a payment on survival belongs to in the
	// split by cause; blank is the first.
	AllocateTo string
	// Treaty, if set, makes it money between the office and that reinsurer: a benefit or
	// an expense is received, and a premium paid. It then counts only in a [Retention].
	Treaty string
	// Ref is the caller's own mark, which a [Fault] about the row repeats.
	Ref int
}

// Amount is a product of factors.
type Amount struct {
	// Factor is 1 where the other factors are all there is. At 0 nothing is paid, with a [ZeroValue] warning.
	Factor float64
	// PolicyAmounts are indices into [Policy.Amounts].
	PolicyAmounts []int
	// Tables by age are read at the first life's attained age.
	Tables []*Table
	// Premium and Reserve multiply by the yearly premium and by the reserve at
	// the event. An amount has at most one of them.
	Premium, Reserve bool
	// YearPower and TimePower are the powers of the policy year, counted from 1,
	// and of the exact time since issue.
	YearPower, TimePower int
	// Formula, if set, is one more factor.
	Formula *Formula
}
