package compute

// Subject is the kind of input that a [Fault] is about.
type Subject int

// The subjects.
const (
	InPolicy Subject = iota
	InBasis
	InDecrement
	InCashFlow
)

// Fault says what is wrong with an input and what to do about it. As an error
// it rejects a policy or a product; as a warning it does not.
type Fault struct {
	In Subject
	// Index is the place of the decrement or cash flow in its product, or of
	// the life in its policy.
	Index int
	// Field is the input's name as users know it, such as "Issue age", "While"
	// or "Pricing interest". It is blank where no one input is to blame.
	Field string
	// Code is the same for faults that differ only in their figures.
	Code    string
	Message string
}

func (f *Fault) Error() string { return f.Message }
