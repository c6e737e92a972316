// Package formula builds sheets of formulas. An [Expr] is a formula and its value
// at once, so a cell's cached value cannot come from anywhere but its formula.
package formula

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"xlval/internal/base/each"
)

// Expr is a formula with its value. The nil *Expr is nothing: it is worth 0, drops
// out of a sum, makes a product nothing, and leaves a cell empty.
type Expr struct {
	value float64
	kind  kind
	args  []*Expr
	// detail is nil in arithmetic, which is most of a sheet.
	*detail
}

type detail struct {
	// name is a function's, or the whole of a formula that is written as it stands.
	name string
	// text is the value of a formula that gives words.
	text string
	// A reference is to a column's cells from the first row to the last.
	column      *slot
	first, last *Row
}

func (e *Expr) words() string {
	if e.detail == nil {
		return ""
	}
	return e.text
}

// kind is what an expression does last. The kinds go from loose to tight.
type kind uint8

const (
	comparison kind = iota
	sum
	negation
	product
	quotient
	power
	number
	call
	reference
	verbatim
)

// Value returns what the formula comes to.
func (e *Expr) Value() float64 {
	if e == nil {
		return 0
	}
	return e.value
}

// Num is a number written into a formula.
func Num(x float64) *Expr { return &Expr{kind: number, value: x} }

// Int is [Num] for a whole number.
func Int(n int) *Expr { return Num(float64(n)) }

// One drops out of a product.
var One = Num(1)

func (e *Expr) is(x float64) bool { return e != nil && e.kind == number && e.value == x }

// OrZero writes nothing as 0.
func OrZero(e *Expr) *Expr {
	if e == nil {
		return Num(0)
	}
	return e
}

// Add returns the sum of its terms.
func Add(terms ...*Expr) *Expr {
	if !slices.ContainsFunc(terms, func(term *Expr) bool { return term != nil }) {
		return nil
	}
	e := &Expr{kind: sum, args: make([]*Expr, 0, len(terms))}
	for _, term := range terms {
		switch {
		case term == nil || term.is(0):
		case term.kind == sum:
			e.args = append(e.args, term.args...)
		default:
			e.args = append(e.args, term)
		}
	}
	for _, term := range e.args {
		e.value += term.value
	}
	return e.simplest(nil)
}

// simplest returns a sum or a product, or else its only argument, or none if it has no argument.
func (e *Expr) simplest(none *Expr) *Expr {
	switch len(e.args) {
	case 0:
		return none
	case 1:
		return e.args[0]
	}
	return e
}

// AddEach returns the sum of a term for each item.
func AddEach[T any](items []T, term func(T) *Expr) *Expr { return Add(each.Map(items, term)...) }

// Neg returns minus e.
func Neg(e *Expr) *Expr {
	switch {
	case e == nil || e.is(0):
		return nil
	case e.kind == negation:
		return e.args[0]
	}
	return &Expr{kind: negation, value: -e.value, args: []*Expr{e}}
}

// Sub returns a less b.
func Sub(a, b *Expr) *Expr { return Add(a, Neg(b)) }

// Mul returns the product of its factors.
func Mul(factors ...*Expr) *Expr {
	if slices.Contains(factors, nil) {
		return nil
	}
	e := &Expr{kind: product, value: 1, args: make([]*Expr, 0, len(factors))}
	for _, factor := range factors {
		if !factor.is(1) {
			e.args, e.value = append(e.args, factor), e.value*factor.value
		}
	}
	return e.simplest(One)
}

// Div returns a over b.
func Div(a, b *Expr) *Expr {
	if a == nil || b.is(1) {
		return a
	}
	return &Expr{kind: quotient, value: a.value / b.Value(), args: []*Expr{a, OrZero(b)}}
}

// Pow returns a base to a power.
func Pow(base, exponent *Expr) *Expr {
	switch {
	case exponent == nil || exponent.is(0):
		return One
	case base == nil || exponent.is(1) || base.is(1):
		return base
	}
	return &Expr{kind: power, value: math.Pow(base.value, exponent.value), args: []*Expr{base, exponent}}
}

// Square returns e to the power 2.
func Square(e *Expr) *Expr { return Pow(e, Num(2)) }

// Complement returns 1 less e.
func Complement(e *Expr) *Expr { return Sub(One, e) }

// Formula returns the text of the formula as a cell on a sheet would hold it.
// Every sheet that it refers to must have been laid out.
func (e *Expr) Formula(on *Sheet) string {
	var text strings.Builder
	e.write(&text, on, comparison)
	return text.String()
}

// write brackets an expression that is looser than its place allows.
func (e *Expr) write(text *strings.Builder, on *Sheet, loosest kind) {
	if e.kind < loosest || e.kind == number && e.value < 0 && loosest > sum {
		text.WriteByte('(')
		defer text.WriteByte(')')
	}
	joined := func(sign string, first, others kind) {
		e.args[0].write(text, on, first)
		for _, arg := range e.args[1:] {
			text.WriteString(sign)
			arg.write(text, on, others)
		}
	}
	switch e.kind {
	case comparison:
		joined(e.name, sum, sum)
	case sum:
		e.writeSum(text, on)
	case negation:
		// A leading minus binds more tightly than a power does in a spreadsheet.
		text.WriteByte('-')
		if e.args[0].leadsWithPower() {
			e.args[0].write(text, on, number)
		} else {
			e.args[0].write(text, on, product)
		}
	case product:
		joined("*", product, product)
	case quotient:
		joined("/", product, power)
	case power:
		joined("^", number, number)
	case number:
		text.WriteString(strconv.FormatFloat(e.value, 'G', -1, 64))
	case call:
		text.WriteString(e.name + "(")
		joined(",", comparison, comparison)
		text.WriteByte(')')
	case reference:
		text.WriteString(e.address(on))
	case verbatim:
		text.WriteString(e.name)
	}
}

func (e *Expr) leadsWithPower() bool {
	return e.kind == power || (e.kind == product || e.kind == quotient) && e.args[0].leadsWithPower()
}

func (e *Expr) writeSum(text *strings.Builder, on *Sheet) {
	e.args[0].write(text, on, negation)
	for _, term := range e.args[1:] {
		if term.kind == negation {
			text.WriteByte('-')
			term = term.args[0]
		} else {
			text.WriteByte('+')
		}
		term.write(text, on, product)
	}
}

// Detached returns a reference that no longer holds its sheet in memory. That
// sheet must have been laid out.
func (e *Expr) Detached() *Expr {
	return &Expr{kind: verbatim, value: e.value, detail: &detail{text: e.words(), name: e.Formula(nil)}}
}
