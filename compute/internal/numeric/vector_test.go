package numeric

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestDecayIsTheExponentialOfAllTheForces(t *testing.T) {
	dice := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		size, forces, got := math.Exp(1-8*dice.Float64()), make([]float64, 1+dice.IntN(5)), make([]float64, 3)
		var spent []float64
		logs := make([]float64, len(got))
		for i := range forces {
			forces[i] = size * (2*dice.Float64() - 1)
			for j := range logs {
				spent = append(spent, dice.Float64()/float64(len(forces)))
				logs[j] -= forces[i] * spent[len(spent)-1]
			}
		}
		Decay(got, forces, spent, size)
		for j, log := range logs {
			if want := math.Exp(log); !(math.Abs(got[j]-want) <= 1e-13*want) {
				t.Fatalf("forces %v leave %v, want %v", forces, got[j], want)
			}
		}
	}
}

// The finest rule over 64 parts is the second method.
func TestTheRuleOfAnIntegrandWithLinesHoldsToItsError(t *testing.T) {
	dice := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		f, slopes := Integrand{Roughness: math.Exp(1 - 8*dice.Float64())}, make([]float64, dice.IntN(7))
		x := f.Roughness
		for i := range slopes {
			slopes[i] = math.Exp(-7 * dice.Float64())
			f.Times(slopes[i])
		}
		over := func(rule *Rule, parts float64) (sum float64) {
			for part := 0.0; part < parts; part++ {
				for n, node := range rule.Nodes {
					s := (part + node) / parts
					value := math.Exp(x * s)
					for _, slope := range slopes {
						value *= 1 + slope*s
					}
					sum += rule.Weights[n] * value / parts
				}
			}
			return sum
		}
		if rule := f.Rule(); rule != nil && !(math.Abs(over(rule, 1)/over(Finest, 64)-1) <= 1e-10) {
			t.Fatalf("%d nodes miss %v of e^(%vs) with the slopes %v", len(rule.Nodes), over(rule, 1)/over(Finest, 64)-1, x, slopes)
		}
	}
}
