package report

import (
	"math"
	"strings"
)

// Money gives an amount to the cent, and never "-0.00".
func Money(amount float64) string {
	if math.Abs(amount) < 0.005 {
		amount = 0
	}
	return Sprintf("%.2f", amount)
}

// Signed is [Money] with a sign, even if that is a plus.
func Signed(amount float64) string {
	text := Money(amount)
	if strings.HasPrefix(text, "-") {
		return text
	}
	return "+" + text
}
