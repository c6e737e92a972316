package numeric

import (
	"math"
	"testing"
)

func TestQuickExponentialsMatchTheStandardOnes(t *testing.T) {
	for size := 4.0; size > 1e-200; size *= 0.83 {
		for _, x := range []float64{size, -size} {
			if got, want := Expm1(x), math.Expm1(x); !(math.Abs(got-want) <= 4e-15*math.Abs(want)) {
				t.Errorf("expm1(%v) = %v, want %v", x, got, want)
			}
			if got, want := Exp(x), math.Exp(x); !(math.Abs(got-want) <= 3e-16*want) {
				t.Errorf("exp(%v) = %v, want %v", x, got, want)
			}
		}
	}
}
