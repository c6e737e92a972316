package compute

// Formula is arithmetic on a policy and a moment in its life, as a tree. It may
// stand in an [Amount], in a [Decrement]'s rate or multiplier, and in a [Basis]'s
// floor. As in Excel, a comparison is 1 or 0, and any other number than 0 is true.
// A formula with no finite value rejects the policies that need it then.
type Formula struct {
	Op   Op
	Args []*Formula
	// The Op says which of these it reads.
	Number  float64
	Index   int
	Name    string
	Table   *Table
	Product *Product
}

// Op is what a [Formula] does.
type Op int

// The operations, with the fields that they read.
const (
	OpNumber   Op = iota // Number; NaN stands for a value that is lacking, and Name may say why
	OpAmount             // Policy.Amounts[Index], which messages call Name
	OpTerm               // the policy's term, +Inf for life
	OpIssueAge           // that of the life at Index, with its fraction if it is exact

	OpYear  // the policy year, from 1, of the period that the payment belongs to
	OpMonth // the same in months since issue
	OpTime  // exact years since issue
	OpAge   // the issue age + year - 1, or under ExactAge the age last birthday, of the first life or of a decrement's own

	OpStateMonth // the month in the state, from 1; on a cause, in the state that is left
	OpStateYear  // the same in years
	OpEntered    // the years since issue at which that state was entered

	OpTable    // Table's entry then, or at the key Args[0]
	OpNamed    // the product's NamedFormula called Name
	OpPrevious // that rolled formula's value one of its own periods before
	OpPaid     // what the cash flows whose Item is Name have paid since issue
	OpPremium  // the yearly premium, on the basis called Name if there is one
	// OpReserve is the reserve at the event, on the basis called Name if there is one.
	// With Args[0] it is that at a duration, and with Product that of the policy as this one.
	OpReserve

	OpAdd // Args[0] + Args[1], and likewise the next ten
	OpSubtract
	OpMultiply
	OpDivide
	OpPower
	OpEqual
	OpUnequal
	OpLess
	OpLessOrEqual
	OpGreater
	OpGreaterOrEqual

	OpNegate // -Args[0]
	OpMin    // Excel's function of that name, and likewise the rest
	OpMax
	OpIf
	OpAnd
	OpOr
	OpNot
	OpAbs
	OpInt
	OpRound
	OpMod
	OpExp
	OpLn
)

// NamedFormula is a formula that the others of a [Product] can use by name.
type NamedFormula struct {
	Name    string
	Formula *Formula
	// PerYear, if 1 or 12, makes it a rolled formula: it has one value for each
	// period, worked out as for a payment in arrears at the period's end.
	PerYear int
	// Opening, or 0 if nil, is the previous value in the first period. That is the one that
	// opens at issue or, with OpensAtValuation, the one that the valuation opens or falls in.
	Opening          *Formula
	OpensAtValuation bool
	// Show, if above 0, is its place in [Result.Shown], counted from 1.
	Show int
	// Ref is the caller's own mark, which a [Fault] about it repeats.
	Ref int
}
