package compute

import "time"

// Row is one line of a policy list and, once valued, its results.
type Row struct {
	// A Policy with a nil Product stands for a line that could not be read,
	// which is counted as rejected, with no Fault.
	Policy Policy
	// Excluded says that the row is listed but not in force. Only its ID is read.
	Excluded bool
	// ProductName labels the row, even if it could not be read.
	ProductName string
	// Count is the number of identical, independent policies in the row. At 0
	// the row adds nothing to the totals, with a [ZeroValue] warning.
	Count float64
	// Bases are those to value the row on, the main one first.
	Bases []*Basis
	Group string
	// Detail asks for the row's Schedule.
	Detail bool
	// Ref is the caller's own mark, such as where the line came from.
	Ref int64
	// Reason says why the line could not be read, and Facts are more of its values.
	// Like Ref, both are passed on unread.
	Reason string
	Facts  []Fact
	// Former is the same line read under the assumptions of the previous
	// valuation, but at today's date. It is nil where those cannot value it.
	Former *Former

	// Results has an entry for each basis.
	Results  []Result
	Schedule *Schedule
	Splits   *Splits
}

// Fact is a text or, if that is blank, a date or, if that is zero, a number,
// which is NaN where there is none.
type Fact struct {
	Text   string
	Date   time.Time
	Number float64
}

// Former is a policy under the main basis of the previous valuation.
type Former struct {
	Policy Policy
	Basis  *Basis
}

// Previous is an earlier valuation, from which a [Movement] starts.
type Previous struct {
	// Rows were read under the earlier assumptions; only their main basis counts.
	Rows []Row
	// Reported[i] is the total reserve that was reported for Rows[i], or NaN.
	Reported []float64
	// ReportedCeded is the same for the ceded reserve, and may be nil.
	ReportedCeded []float64
	// AmountIndex[i] is where the earlier rows and Former policies keep today's
	// i-th amount, or -1.
	AmountIndex []int
	// Exits are those recorded since.
	Exits []Exit
}
