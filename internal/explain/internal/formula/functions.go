package formula

import (
	"math"
	"strings"

	"gonum.org/v1/gonum/mathext"
)

func function(name string, value float64, args ...*Expr) *Expr {
	return &Expr{kind: call, name: name, value: value, args: args}
}

func unary(name string, f func(float64) float64) func(*Expr) *Expr {
	return func(x *Expr) *Expr { return function(name, f(x.Value()), OrZero(x)) }
}

// The worksheet functions of one number.
var (
	Abs     = unary("ABS", math.Abs)
	Atanh   = unary("ATANH", math.Atanh)
	Exp     = unary("EXP", math.Exp)
	Ln      = unary("LN", math.Log)
	Sinh    = unary("SINH", math.Sinh)
	Sqrt    = unary("SQRT", math.Sqrt)
	GammaLn = unary("GAMMALN", func(x float64) float64 { value, _ := math.Lgamma(x); return value })
)

// BetaDist is the distribution function of the beta law.
func BetaDist(x, a, b *Expr) *Expr {
	return function("BETADIST", mathext.RegIncBeta(a.value, b.value, min(1, max(0, x.Value()))), OrZero(x), a, b)
}

// Min returns the lesser of two.
func Min(a, b *Expr) *Expr { return function("MIN", min(a.Value(), b.Value()), OrZero(a), OrZero(b)) }

// Max returns the greatest of those that are not nothing.
func Max(args ...*Expr) *Expr {
	switch args = present(args); {
	case len(args) == 0:
		return nil
	case len(args) == 1 && args[0].first == args[0].last:
		return args[0]
	}
	e := function("MAX", math.Inf(-1), args...)
	for _, arg := range args {
		e.value = max(e.value, arg.value)
	}
	return e
}

// Within gives one text if x is at most the limit, and another if not.
func Within(x *Expr, limit float64, yes, no string) *Expr {
	quoted := func(text string) *Expr {
		return &Expr{kind: verbatim, name: `"` + strings.ReplaceAll(text, `"`, `""`) + `"`}
	}
	e := function("IF", 0, &Expr{kind: comparison, name: "<=", args: []*Expr{x, Num(limit)}}, quoted(yes), quoted(no))
	if e.text = no; x.value <= limit {
		e.text = yes
	}
	return e
}

// Range is one column's cells in rows that follow one another.
type Range struct {
	Rows   []*Row
	Column Column
}

func (r Range) empty() bool {
	for _, row := range r.Rows {
		if row.Get(r.Column) != nil {
			return false
		}
	}
	return true
}

func (r Range) reference(value float64) *Expr {
	return &Expr{kind: reference, value: value, first: place{r.Rows[0], r.Column}, last: place{r.Rows[len(r.Rows)-1], r.Column}}
}

// Sum adds up the range.
func (r Range) Sum() *Expr { return SumProduct(r) }

// Greatest is the range as an argument of [Max].
func (r Range) Greatest() *Expr {
	if r.empty() {
		return nil
	}
	greatest := math.Inf(-1)
	for _, row := range r.Rows {
		if cell := row.Get(r.Column); cell != nil {
			greatest = max(greatest, cell.value)
		}
	}
	return r.reference(greatest)
}

// SumProduct multiplies ranges of one length row by row, and adds up.
func SumProduct(ranges ...Range) *Expr {
	var args, cells []*Expr
	for _, r := range ranges {
		if r.empty() {
			return nil
		}
		args, cells = append(args, r.reference(0)), append(cells, r.Rows[0].Get(r.Column))
	}
	if len(ranges[0].Rows) == 1 {
		return Mul(cells...)
	}
	total := 0.0
	for i := range ranges[0].Rows {
		term := 1.0
		for _, r := range ranges {
			term *= r.Rows[i].Get(r.Column).Value()
		}
		total += term
	}
	if len(ranges) == 1 {
		return function("SUM", total, args...)
	}
	return function("SUMPRODUCT", total, args...)
}
