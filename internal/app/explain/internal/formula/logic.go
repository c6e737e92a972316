package formula

import (
	"math"
	"strconv"
)

// NA is the error #N/A, which spreads to every formula that works it out.
var NA = &Expr{kind: verbatim, value: math.NaN(), detail: &detail{name: "NA()"}}

// Failed says that the formula gives an error.
func (e *Expr) Failed() bool { return math.IsNaN(e.Value()) || math.IsInf(e.Value(), 0) }

// shown is a number to the 15 digits by which a spreadsheet compares and rounds.
func shown(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'E', 14, 64), 64)
	return x
}

// strict gives an expression a value, or an error if an argument has one.
func strict(e *Expr, value float64) *Expr {
	e.value = value
	for i, arg := range e.args {
		if e.args[i] = OrZero(arg); arg.Failed() {
			e.value = math.NaN()
		}
	}
	return e
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// Compare tests two numbers by one of =, <>, <, <=, > and >=. Like [And], [Or] and
// [Not], it gives TRUE or FALSE, which only a test may take.
func Compare(a *Expr, sign string, b *Expr) *Expr {
	x, y := a.Value(), b.Value()
	equal := math.Abs(x-y) <= 0x1p-48*min(math.Abs(x), math.Abs(y))
	holds := sign == "=" || sign == "<=" || sign == ">="
	if !equal {
		holds = sign == "<>" || x < y && sign[0] == '<' || x > y && sign[0] == '>'
	}
	return strict(&Expr{kind: comparison, args: []*Expr{a, b}, detail: &detail{name: sign}}, truth(holds))
}

// If gives the value of one branch, whatever that of the other.
func If(test, yes, no *Expr) *Expr {
	value := yes.Value()
	if test.Failed() {
		value = math.NaN()
	} else if test.Value() == 0 {
		value = no.Value()
	}
	return function("IF", value, OrZero(test), OrZero(yes), OrZero(no))
}

func held(tests []*Expr) (count int) {
	for _, test := range tests {
		if test.Value() != 0 {
			count++
		}
	}
	return count
}

// And holds if all of the tests do.
func And(tests ...*Expr) *Expr {
	return strict(function("AND", 0, tests...), truth(held(tests) == len(tests)))
}

// Or holds if any of the tests does.
func Or(tests ...*Expr) *Expr { return strict(function("OR", 0, tests...), truth(held(tests) > 0)) }

// Not holds if the test does not.
func Not(test *Expr) *Expr { return strict(function("NOT", 0, test), truth(test.Value() == 0)) }

// Floor is INT, which rounds down.
func Floor(x *Expr) *Expr { return strict(function("INT", 0, x), math.Floor(shown(x.Value()))) }

// Round rounds to some decimal places, and a half away from 0.
func Round(x, places *Expr) *Expr {
	step := math.Pow(10, math.Trunc(places.Value()))
	return strict(function("ROUND", 0, x, places), math.Round(shown(x.Value()*step))/step)
}

// Mod is the remainder of a over b, with the sign of b.
func Mod(a, b *Expr) *Expr {
	return strict(function("MOD", 0, a, b), a.Value()-b.Value()*math.Floor(shown(a.Value()/b.Value())))
}

// Lookup gives the value beside a key, or #N/A if the key is not listed.
func Lookup(key *Expr, keys, values Range) *Expr {
	listed := keys.cells()
	if listed == nil {
		return NA
	}
	value := math.NaN()
	for i, cell := range listed {
		if cell.Value() == key.Value() {
			value = values.Rows[i].Get(values.Column).Value()
		}
	}
	return function("INDEX", value, values.reference(0), function("MATCH", 0, OrZero(key), keys.reference(0), Num(0)))
}
