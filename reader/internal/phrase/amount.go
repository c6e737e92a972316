package phrase

import (
	"errors"
	"math"
	"strings"

	"xlval/compute"
	"xlval/internal/base/parse"
)

// ErrOtherFactor says that a factor is neither a number nor a keyword that an amount has a field for.
var ErrOtherFactor = errors.New("is not a number, or one of premium, reserve, year and t")

// FactorWords are the keywords of an amount.
var FactorWords = []string{"premium", "reserve", "year", "t"}

// Multiply multiplies an amount by a factor that is a number or a keyword.
func Multiply(amount *compute.Amount, factor string, mark parse.Mark) error {
	switch word := parse.Fold(factor); word {
	case "":
		return errors.New("has a * with no factor beside it; write factors as in 2 * {Sum assured}")
	case "premium", "reserve":
		if amount.Premium || amount.Reserve {
			return ErrOtherFactor
		}
		amount.Premium, amount.Reserve = word == "premium", word == "reserve"
	case "year":
		amount.YearPower++
	case "t":
		amount.TimePower++
	default:
		return multiplyByNumber(amount, factor, mark)
	}
	return nil
}

func multiplyByNumber(amount *compute.Amount, factor string, mark parse.Mark) error {
	// Accountants' brackets mean a negative number, but in a formula they do not.
	if strings.ContainsAny(factor, "()") {
		return ErrOtherFactor
	}
	number, err := Number(factor, mark)
	switch {
	case errors.Is(err, parse.ErrNotNumber):
		return ErrOtherFactor
	case err != nil:
		return err
	case math.IsInf(amount.Factor*number, 0):
		return errors.New("makes the amount too large")
	}
	amount.Factor *= number
	return nil
}
