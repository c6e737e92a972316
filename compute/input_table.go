package compute

// Axis is what a [Table] is looked up by.
type Axis int

// The axes. Years and months count from 1; the projection starts at the
// valuation date. Past its last entry, a table by anything but age keeps its
// last value.
const (
	Constant Axis = iota // Values[0] at all times
	ByAge                // attained age
	ByPolicyYear
	ByProjectionYear
	ByProjectionMonth
	ByPolicyMonth
	ByFormula // the value of Formula; only for a [Decrement]
	// ByStateMonth and ByStateYear count from the entry into a state. Like all that
	// does, they are for named states whose causes are timed [MonthEnd].
	ByStateMonth
	ByStateYear
)

// Table holds rates of decrement, rates of interest or factors of an amount.
// NaN marks a missing entry, which rejects the policies that need it.
type Table struct {
	Name string
	Axis Axis
	// Values[i] is the entry at First+i on the axis. In a select table these
	// are the ultimate rates.
	First  int
	Values []float64
	// Select[i][k] is the rate in policy year k+1 of a life that entered at age
	// FirstSelect+i. All rows have one length, the select period.
	FirstSelect int
	Select      [][]float64
	// Force says that the entries are forces, constant through the year.
	Force bool
	// Law, if set, stands in for Values in a table ByAge.
	Law         *Law
	Improvement *Improvement
	// Interpolation gives a [Formula] the entries between whole keys.
	Interpolation Interpolation
	Formula       *Formula
}

// Interpolation says how a [Table] is read between two entries.
type Interpolation int

// The interpolations.
const (
	NoInterpolation Interpolation = iota
	Linear
	LogLinear
)

// Flat returns a table that holds one value at all times.
func Flat(value float64) *Table { return &Table{Values: []float64{value}} }

// Law is Makeham's force A + B·C^age, which covers Gompertz's (A = 0) and a
// constant one (B = 0); or, where Omega is not 0, De Moivre's 1/(Omega - age).
// A law's rate at age 130 is 1.
type Law struct {
	A, B, C float64
	Omega   int
}

// Improvement makes a table generational: its rate is multiplied by 1 less the
// yearly improvement, for each calendar year after BaseYear up to the one in
// which the policy year starts.
type Improvement struct {
	Name     string
	BaseYear int
	// Rates[i][j] is the improvement at age FirstAge+i in the year FirstYear+j.
	// The last column carries on. A scale by age alone has one column, and
	// FirstYear 0. NaN, or an age outside the rows, is a missing entry.
	FirstAge, FirstYear int
	Rates               [][]float64
}
