package formula

import (
	"math"
	"slices"
	"strings"

	"xlval/internal/base/each"

	"gonum.org/v1/gonum/mathext"
)

func function(name string, value float64, args ...*Expr) *Expr {
	return &Expr{kind: call, value: value, args: args, detail: &detail{name: name}}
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

// Min returns the least.
func Min(args ...*Expr) *Expr {
	return strict(function("MIN", 0, args...), slices.Min(each.Map(args, (*Expr).Value)))
}

// Max returns the greatest of those that are not nothing.
func Max(args ...*Expr) *Expr {
	args = slices.DeleteFunc(slices.Clone(args), func(e *Expr) bool { return e == nil })
	switch {
	case len(args) == 0:
		return nil
	case len(args) == 1 && (args[0].kind != reference || args[0].first == args[0].last):
		return args[0]
	}
	return function("MAX", slices.Max(each.Map(args, (*Expr).Value)), args...)
}

// Within gives one text if x is at most the limit, and another if not.
func Within(x *Expr, limit float64, yes, no string) *Expr {
	quoted := func(text string) *Expr {
		return &Expr{kind: verbatim, detail: &detail{name: `"` + strings.ReplaceAll(text, `"`, `""`) + `"`}}
	}
	e := function("IF", 0, &Expr{kind: comparison, detail: &detail{name: "<="}, args: []*Expr{x, Num(limit)}}, quoted(yes), quoted(no))
	if e.text = no; x.value <= limit {
		e.text = yes
	}
	return e
}

// Range is one column's cells in rows that follow one another. In a folded column it has one row.
type Range struct {
	Rows   []*Row
	Column Column
}

func (r Range) slot() *slot { return r.Rows[0].sheet.slots[r.Column.key()] }

// cells returns a reference to each cell, or nil if all are empty.
func (r Range) cells() []*Expr {
	cells, empty := make([]*Expr, len(r.Rows)), true
	for i, row := range r.Rows {
		cells[i] = row.Get(r.Column)
		empty = empty && cells[i] == nil
	}
	if empty {
		return nil
	}
	return cells
}

func (r Range) reference(value float64) *Expr {
	return &Expr{kind: reference, value: value, detail: &detail{column: r.slot(), first: r.Rows[0], last: r.Rows[len(r.Rows)-1]}}
}

// Sum adds up the range.
func (r Range) Sum() *Expr { return SumProduct(r) }

// Greatest is the range as an argument of [Max].
func (r Range) Greatest() *Expr {
	cells := r.cells()
	if len(cells) <= 1 {
		return Max(cells...)
	}
	return r.reference(Max(cells...).value)
}

// SumProduct multiplies ranges of one length row by row, and adds up.
func SumProduct(ranges ...Range) *Expr {
	columns := make([][]*Expr, len(ranges))
	for i, r := range ranges {
		if columns[i] = r.cells(); columns[i] == nil {
			return nil
		}
	}
	if len(columns[0]) == 1 {
		return Mul(slices.Concat(columns...)...)
	}
	total := 0.0
	for row := range columns[0] {
		term := 1.0
		for _, cells := range columns {
			term *= cells[row].Value()
		}
		total += term
	}
	args := each.Map(ranges, func(r Range) *Expr { return r.reference(0) })
	if len(ranges) == 1 {
		return function("SUM", total, args...)
	}
	return function("SUMPRODUCT", total, args...)
}
