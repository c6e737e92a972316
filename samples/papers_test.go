package samples_test

import (
	"math"
	"testing"

	"xlval"
)

// These tests hold each sample to the figures that its guide quotes.

func TestGerber(t *testing.T) {
	_, rows := value(t, "gerber", xlval.Request{})
	// His exponential reserves carry rounding errors of up to 0.81.
	for id, printed := range map[string]struct{ net, exponential float64 }{"Table 1": {288.84, 337.56}, "Table 6": {2888.44, 16481.49}} {
		near(t, id+", net", rows[id].Results[0].PVBenefits, printed.net, 0.005)
		near(t, id+", exponential", rows[id].Results[0].Premium, printed.exponential, 0.815)
	}
}

func TestBerger(t *testing.T) {
	_, rows := value(t, "berger", xlval.Request{})
	for id, printed := range map[string]float64{"Net": 33500.89, "Exponential": 31971.32, "Loaded": 30324.07} {
		near(t, id, rows[id].Schedule.Rows[0].InitialExponentialReserve, printed, 0.01)
	}
	_, rows = value(t, "berger", xlval.Request{Set: []string{"Method=exponential premium"}})
	near(t, "solved", rows["Net"].Results[0].Premium, 31971.32, 0.005)
}

func TestStudyNotes(t *testing.T) {
	_, rows := value(t, "study-notes", xlval.Request{})
	near(t, "example 1", rows["Example 1"].Results[0].Reserve, 0.04245, 1e-9)
	near(t, "example 2", rows["Example 2"].Results[0].Reserve, 460, 1e-6)
	// Under constant forces, n years' cover is worth μ(1 - e^(-nf))/f, f being all
	// the forces and that of interest. Those left at age 130 die then.
	f := 0.02 + math.Log(1.05)
	want := 1000*(0.02*-math.Expm1(-90*f)/f+math.Exp(-90*f)) + 9000*0.002*-math.Expm1(-20*f)/f
	near(t, "example 3", rows["Example 3"].Results[0].Reserve, want, 1e-5)
}

func TestHickman(t *testing.T) {
	_, rows := value(t, "hickman", xlval.Request{})
	var variance float64
	for _, cause := range rows["H2"].Splits.Causes {
		variance += cause.Dependent.Variance
	}
	near(t, "dependent variances", math.Sqrt(variance), rows["H2"].Results[0].StdDev, 1e-4)
}

func TestWillmot(t *testing.T) {
	outcome, rows := value(t, "willmot", xlval.Request{})
	var phi float64 // his (24), with H(s) = s² for beta(2, 1)
	for j := 1.0; j <= 12; j++ {
		phi += math.Pow(1.05, 1-j/12) * (j*j - (j-1)*(j-1)) / 144
	}
	reserve := func(id string) float64 { return rows[id].Results[0].Reserve }
	near(t, "insurance", reserve("A beta"), phi*reserve("A yearly"), 1e-4)
	if len(outcome.Factors) != 1 {
		t.Fatalf("there are %d sets of factors, want 1", len(outcome.Factors))
	}
	monthly := outcome.Factors[0].Causes[0].Frequencies[3]
	near(t, "phi(12)", monthly.Phi, phi, 1e-12)
	near(t, "annuity", reserve("Annuity beta"), monthly.Alpha*reserve("Annuity yearly")-10000*monthly.Beta, 1e-4)
}

// history is one course of claims, with its probability and the present value of its loss.
type history struct{ probability, loss float64 }

// histories lists every course of the credibility sample from a year on, after so
// many claims, by Gerber's formula (6).
func histories(year, claims int, firstPremium float64) []history {
	const term, c, claim = 4, 2, 1000.0
	if year == term {
		return []history{{1, 0}}
	}
	premium := (claim*float64(claims) + c*firstPremium) / float64(year+c)
	var all []history
	for more, probability := range []float64{0.7, 0.2, 0.1} {
		for _, later := range histories(year+1, claims+more, firstPremium) {
			all = append(all, history{probability * later.probability, (claim*float64(more)+later.loss)/1.04 - premium})
		}
	}
	return all
}

func expectation(all []history, of func(loss float64) float64) (sum float64) {
	for _, h := range all {
		sum += h.probability * of(h.loss)
	}
	return sum
}

func TestCredibilityAgainstEveryHistory(t *testing.T) {
	const aversion, tolerance = 0.0005, 1e-6
	itself := func(loss float64) float64 { return loss }
	free, unit := expectation(histories(0, 0, 0), itself), expectation(histories(0, 0, 1), itself)
	premium := free / (free - unit)
	_, rows := value(t, "credibility", xlval.Request{})
	for id, at := range map[string]struct{ year, claims int }{"At issue": {0, 0}, "No claims": {2, 0}, "One claim": {2, 1}, "Four claims": {2, 4}} {
		all, got := histories(at.year, at.claims, premium), rows[id].Results[0]
		mean := expectation(all, itself)
		variance := expectation(all, func(loss float64) float64 { return (loss - mean) * (loss - mean) })
		moment := expectation(all, func(loss float64) float64 { return math.Exp(aversion * loss) })
		near(t, id+", premium", got.Premium, premium, tolerance)
		near(t, id+", reserve", got.Reserve, mean, tolerance)
		near(t, id+", standard deviation", got.StdDev, math.Sqrt(variance), tolerance)
		near(t, id+", exponential reserve", got.ExponentialReserve, math.Log(moment)/aversion, tolerance)
	}
}
