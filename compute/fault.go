package compute

import "fmt"

// Subject is the kind of input that a [Fault] is about.
type Subject int

// The subjects.
const (
	InPolicy Subject = iota
	InBasis
	InDecrement
	InCashFlow
	InFormula
)

// Fault says what is wrong with an input and what to do about it. As an error
// it rejects a policy or a product; as a warning it does not.
type Fault struct { //nolint:errname // a warning is a Fault too
	In Subject
	// Index is the place of the decrement, cash flow or formula in its product, or of
	// the life in its policy.
	Index int
	// Ref is that row's own, which tells it even if it is of another basis or product.
	Ref int
	// Field is the input's name as users know it, such as "Issue age", "While"
	// or "Pricing interest". It is blank where no one input is to blame.
	Field string
	// Code is the same for faults that differ only in their figures. A warning's
	// starts with a name that does not change, such as "negative-premium", and a colon.
	Code    string
	Message string
}

func (f *Fault) Error() string { return f.Message }

// place is the input that a fault will be about.
type place struct {
	in    Subject
	index int
	field string
}

func inPolicy(field string) place             { return place{InPolicy, 0, field} }
func inBasis(field string) place              { return place{InBasis, 0, field} }
func inDecrement(row int, field string) place { return place{InDecrement, row, field} }
func inCashFlow(row int, field string) place  { return place{InCashFlow, row, field} }

func inFormula(row int, field string) place { return place{InFormula, row, field} }

// mark gives a fault about one of the product's rows that row's Ref, and returns it.
func (p *Product) mark(f *Fault) *Fault {
	switch {
	case f == nil || f.Ref != 0 || f.Index < 0:
	case f.In == InDecrement && f.Index < len(p.Decrements):
		f.Ref = p.Decrements[f.Index].Ref
	case f.In == InCashFlow && f.Index < len(p.CashFlows):
		f.Ref = p.CashFlows[f.Index].Ref
	case f.In == InFormula && f.Index < len(p.Formulas):
		f.Ref = p.Formulas[f.Index].Ref
	}
	return f
}

func (p *Product) markAll(all []*Fault) []*Fault {
	for i, f := range all {
		all[i] = p.mark(f)
	}
	return all
}

// faultf makes a fault whose Code is the format of its message.
func (p place) faultf(format string, args ...any) *Fault {
	return &Fault{In: p.in, Index: p.index, Field: p.field, Code: format, Message: fmt.Sprintf(format, args...)}
}

// warningf makes a fault that does not reject, under a name that users can rely on.
func (p place) warningf(name, format string, args ...any) *Fault {
	warning := p.faultf(format, args...)
	warning.Code = name + ": " + format
	return warning
}

// ZeroValue names the warning that an input has Go's zero value, which is taken at
// its word, where a program is more likely to have left the field out.
const ZeroValue = "zero-value"
