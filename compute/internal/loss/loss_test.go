package loss

import (
	"math"
	"math/rand/v2"
	"testing"
)

// tree is a loss in two steps: first[j] is paid with the chance p[j], and then later[j][k] with the chance q[j][k].
type tree struct {
	p, first [3]float64
	q, later [3][3]float64
}

func drawTree(dice *rand.Rand) (tr tree) {
	draw := func() (chances, amounts [3]float64) {
		a, b := dice.Float64()/2, dice.Float64()/2
		return [3]float64{a, b, 1 - a - b}, [3]float64{dice.NormFloat64(), dice.NormFloat64(), dice.NormFloat64()}
	}
	tr.p, tr.first = draw()
	for j := range tr.q {
		tr.q[j], tr.later[j] = draw()
	}
	return tr
}

// expect lists all nine outcomes, which is the second method.
func (tr tree) expect(f func(loss float64) float64) (sum float64) {
	for j, p := range tr.p {
		for k, q := range tr.q[j] {
			sum += p * q * f(tr.first[j]+tr.later[j][k])
		}
	}
	return sum
}

func (tr tree) mix(measure Measure) []float64 {
	var outer, inner Mixture
	outer.Reset(3, 1)
	for j, p := range tr.p {
		later := make([]float64, measure.Size())
		inner.Reset(3, 1)
		inner.AddEnds(tr.q[j][:], 1, tr.later[j][:])
		measure.Mix(later, &inner)
		outer.Add(p, 1, nil, tr.first[j:], later)
	}
	value := make([]float64, measure.Size())
	measure.Mix(value, &outer)
	return value
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-12*max(1, math.Abs(want))) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func TestMixingStepByStepAgreesWithListingEveryOutcome(t *testing.T) {
	dice := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		tr := drawTree(dice)
		mean := tr.expect(func(l float64) float64 { return l })
		central := func(n int) float64 { return tr.expect(func(l float64) float64 { return math.Pow(l-mean, float64(n)) }) }
		near(t, "mean", tr.mix(Means(1))[0], mean)
		near(t, "variance", tr.mix(Covariances(1))[1], central(2))
		moments := tr.mix(Moments(MaxMoment))
		for n := 2; n <= MaxMoment; n++ {
			near(t, "central moment", moments[n-1], central(n))
		}
		near(t, "four cumulants", CumulantSum(moments, 4, 1), mean+central(2)/2+central(3)/6+(central(4)-3*central(2)*central(2))/24)
		for _, a := range []float64{0.1, 30} {
			near(t, "exponential reserve", tr.mix(Exponential(a))[0], math.Log(tr.expect(func(l float64) float64 { return math.Exp(a * l) }))/a)
		}
	}
}

// A fair coin pays (1, 0) or (0, 2), so the variances are 1/4 and 1, and the covariance -1/2.
func TestColumnsAreWeighedThroughTheirCovariances(t *testing.T) {
	var m Mixture
	measure := Covariances(2)
	value := make([]float64, measure.Size())
	m.Reset(2, 2)
	m.AddEnds([]float64{0.5, 0.5}, 2, []float64{1, 0, 0, 2})
	measure.Mix(value, &m)
	near(t, "covariance", measure.At(value, 0, 1), -0.5)
	variance, size := measure.Variance(value, []float64{2, 1})
	near(t, "variance of a sure sum", variance, 0)
	near(t, "size of its terms", size, 4)
}
