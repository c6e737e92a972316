// Package whatif holds what the reader and the command reconcile tell each other:
// what a book says that could be otherwise, changes to it as a user would type
// them, and another system's figures.
package whatif

// Changes are what is typed over a book.
type Changes struct {
	// Set is as --set takes it.
	Set   []string
	Cells []Cell
	// Columns are new rows of the Columns sheet.
	Columns []Made
}

// Cell is a new entry in the [Row] with that Ref, whose sheet may lack the column.
type Cell struct {
	Ref          int
	Column, Text string
}

// Made is a policy column that a formula makes.
type Made struct{ Column, Formula string }

// Choices are the assumptions of one basis that another system may not share.
type Choices struct {
	// Keywords are the settings that take one of a few words, and Numbers those that
	// have a number by default.
	Keywords []Keyword
	Numbers  []string
	// Comma says that settings are typed with decimal commas.
	Comma bool
	// Decrements and CashFlows are the rows that count on the basis, or in its premiums.
	Decrements, CashFlows []Row
	// ClaimTimes, Frequencies and Timings are the words for Paid on a cause, for any
	// other Paid, and for Timing. The first of each is the default.
	ClaimTimes, Frequencies, Timings []string
	// Durations names the policy columns that give the time since issue, where no date does.
	Durations []string
}

// Keyword is a setting, and the words that it may take.
type Keyword struct {
	Setting string
	Words   []string
}

// Row is a row of Decrements or Cash flows.
type Row struct {
	Ref     int
	Product string
	// Named says that another product's formula takes this one's reserve.
	Named bool
	// Label is its Cause or its Item.
	Label string
	// Kind is a cash flow's. Claim says that it is paid on a cause, and Regular that
	// it is paid on survival or for certain.
	Kind           string
	Claim, Regular bool
	// ByAge says that a decrement's rates may depend on the age.
	ByAge bool
	// Sheet and Number are its place, the number from 1. Texts and Cells are by column
	// name, and Cells, such as "F7", lacks the columns that the sheet does.
	Sheet        string
	Number       int
	Texts, Cells map[string]string
}

// Trait is a policy column that has few different values.
type Trait struct {
	Column string
	Values []string
	// Of has, for each policy asked for, the index of its value.
	Of []uint8
}

// Source names another system's file, and its two headers.
type Source struct {
	// Path may end in !Sheet.
	Path, ID, Column string
	// Sheet is the one to prefer, if several have the headers.
	Sheet string
}

// Figures are another system's.
type Figures struct {
	Path, SHA256 string
	// Sheets were read, and Unread have the two headers too.
	Sheets, Unread []string
	Lines          []Line
}

// Line is a row of another system's file.
type Line struct {
	ID string
	// Figure is NaN if it cannot be read, and Problem then says why.
	Figure  float64
	Problem string
	// Decimals are those that the figure shows, and Padded says that the last is a 0.
	Decimals int8
	Padded   bool
	// Aside says why the row seems to be no policy's, such as "a row of totals".
	Aside string
	// Sheet is an index of Figures.Sheets, and Row counts from 1.
	Sheet, Row int32
}

// HeadersError says that a [Source] lacks a column that was asked for, and which it has.
type HeadersError struct {
	Message string
	Headers []string
}

func (e *HeadersError) Error() string { return e.Message }
