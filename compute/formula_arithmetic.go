package compute

import (
	"math"

	"xlval/compute/internal/numeric"
)

// arithmetic does what Excel does with one number or two, with NaN for its errors,
// for the operations that [scope.value] does not take at once.
// Like Excel, it takes numbers that differ only in their last digits as equal.
func arithmetic(op Op, a, b float64) float64 {
	if math.IsNaN(a) || math.IsNaN(b) {
		return math.NaN()
	}
	switch op {
	case OpDivide:
		return finiteOrNaN(a / b)
	case OpPower:
		return finiteOrNaN(raise(a, b))
	case OpNegate:
		return -a
	case OpMin:
		return min(a, b)
	case OpNot:
		return truth(a == 0)
	case OpAbs:
		return math.Abs(a)
	case OpInt:
		return wholePart(a)
	case OpRound:
		step := math.Pow(10, math.Trunc(b))
		return finiteOrNaN(math.Copysign(wholePart(math.Abs(a)*step+0.5), a)/step) + 0
	case OpMod:
		if whole := wholePart(a / b); !equal(a, b*whole) {
			return finiteOrNaN(a - b*whole)
		}
		return 0
	case OpExp:
		return finiteOrNaN(math.Exp(a))
	case OpLn:
		return finiteOrNaN(math.Log(a))
	default:
		return truth(compare(op, a, b))
	}
}

func compare(op Op, a, b float64) bool {
	switch {
	case equal(a, b):
		return op == OpEqual || op == OpLessOrEqual || op == OpGreaterOrEqual
	case a < b:
		return op == OpUnequal || op == OpLess || op == OpLessOrEqual
	}
	return op == OpUnequal || op == OpGreater || op == OpGreaterOrEqual
}

func equal(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-13*min(math.Abs(a), math.Abs(b)) }

// wholePart rounds down, but not a number that all but reaches the next.
func wholePart(x float64) float64 { return math.Floor(x + min(1e-12+4e-15*math.Abs(x), 1e-3)) }

func raise(base, exponent float64) float64 {
	const mostSquarings = 4096
	switch whole := int(exponent); {
	case base == 0 && exponent == 0:
		return math.NaN()
	case exponent >= 0 && exponent <= mostSquarings && float64(whole) == exponent:
		return numeric.Power(base, whole)
	}
	return math.Pow(base, exponent)
}

// averageRounding returns what INT or ROUND gives on average over many steps.
func averageRounding(op Op, x float64) float64 {
	if op == OpInt {
		return x - 0.5
	}
	return x
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func finiteOrNaN(x float64) float64 {
	if math.IsInf(x, 0) {
		return math.NaN()
	}
	return x
}
