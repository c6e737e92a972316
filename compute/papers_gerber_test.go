package compute_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"strconv"
	"testing"

	"xlval/compute"
)

// gerberRates are those that the net reserves in Gerber's tables imply.
var gerberRates = byAge(30, 0.00117, 0.00118, 0.00118, 0.0012, 0.00125, 0.00132, 0.00142, 0.00154, 0.00168, 0.00185,
	0.00207, 0.00231, 0.00257, 0.00286, 0.00319, 0.00354, 0.00391, 0.00431, 0.00477, 0.00531)

func gerberPolicy(face float64) *compute.Policy {
	single := compute.CashFlow{Item: "premium", Kind: compute.Premium, On: compute.OnIssue, Amount: thePremium}
	return issue(product(death(gerberRates, compute.Timing{}), claim(1, "death"), single), 20, face, 30)
}

func gerberBasis(method compute.Method) *compute.Basis {
	return &compute.Basis{Interest: compute.Flat(0.04), Method: method, RiskAversion: 0.00005, RiskFromIssue: true}
}

func printedTables(t *testing.T) (rows [][6]float64) {
	t.Helper()
	file, err := os.Open("testdata/gerber-tables.csv")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	reader := csv.NewReader(file)
	reader.Comment = '#'
	records, err := reader.ReadAll()
	if err != nil || len(records) != 6*21 {
		t.Fatalf("read %d rows: %v", len(records), err)
	}
	rows = make([][6]float64, len(records))
	for i, record := range records {
		for j, field := range record {
			if rows[i][j], err = strconv.ParseFloat(field, 64); err != nil {
				t.Fatal(err)
			}
		}
	}
	return rows
}

// Gerber's own arithmetic, in single precision, left his exponential reserves
// up to 0.81 low and his releases up to 0.09 off.
func TestGerbersTablesAsPrinted(t *testing.T) {
	for _, printed := range printedTables(t) {
		row := scheduled(t, gerberPolicy(printed[0]), gerberBasis(compute.ExponentialPremium))[int(printed[1])-30]
		where := fmt.Sprintf("face %v, age %v: ", printed[0], printed[1])
		near(t, where+"net reserve", row.InitialReserve, printed[2], 0.01)
		near(t, where+"exponential reserve", row.InitialExponentialReserve, printed[3]+0.405, 0.41)
		near(t, where+"release per survivor", row.ReleasePerSurvivor, printed[4], 0.095)
		near(t, where+"PV release", row.PVRelease, printed[5], 0.095)
	}
}

func TestGerbersRecursion(t *testing.T) {
	const a, v, face = 0.00005, 1 / 1.04, 100_000
	rows := scheduled(t, gerberPolicy(face), gerberBasis(compute.ExponentialPremium))
	net, exponential := 0.0, 0.0
	for k := 19; k >= 0; k-- {
		q, b, later := gerberRates.Values[k], a*math.Pow(v, float64(k)), exponential
		net = v * (face*q + net*(1-q))                                             // (41)
		exponential = math.Log(math.Exp(b*v*face)*q+math.Exp(b*v*later)*(1-q)) / b // (42)
		release := exponential/v - face*q - later*(1-q)                            // (43)
		near(t, "net reserve", rows[k].InitialReserve, net, 1e-9*face)
		near(t, "exponential reserve", rows[k].InitialExponentialReserve, exponential, 1e-9*face)
		near(t, "release per survivor", rows[k+1].ReleasePerSurvivor, release/(1-q), 1e-9*face)
	}
	total := 0.0
	for _, row := range rows {
		total += row.PVRelease
	}
	near(t, "all releases", total, exponential-net, 1e-9*face)
}

func bergerPolicy() *compute.Policy {
	return issue(product(death(byAge(0, 0.005, 0.01, 0.02), compute.Timing{}), claim(1, "death"), maturity(), premiums(1)), 3, 100_000, 0)
}

func TestBergersFirstTableAsPrinted(t *testing.T) {
	net := scheduled(t, bergerPolicy(), gerberBasis(compute.NetPremium))
	loaded := scheduled(t, bergerPolicy(), gerberBasis(compute.ExponentialPremium))
	for k, printed := range [][5]float64{
		{31_027.86, 31_971.32, 0, 0, 943.46},
		{62_956.47, 62_577.12, 2308.95, 2209.04, 902.64},
		{96_153.85, 96_153.85, 544.95, 496.31, 859.25},
	} {
		near(t, "net reserve", net[k].InitialReserve, printed[0], 0.01)
		near(t, "exponential reserve", loaded[k].InitialExponentialReserve, printed[1], 0.01)
		near(t, "release per survivor", loaded[k].ReleasePerSurvivor, printed[2], 0.01)
		near(t, "PV release", loaded[k].PVRelease, printed[3], 0.01)
		near(t, "level release", loaded[k].LevelRelease, printed[4], 0.01)
	}
}

// One release is printed a cent low, which brings its column to a total of 0.
func TestBergersSecondTableAsPrinted(t *testing.T) {
	for _, printed := range []struct {
		premium            float64
		reserves, releases [3]float64
	}{
		{31_027.86, [3]float64{33_500.89, 63_439.65, 96_153.85}, [3]float64{-2473.03, 2010.76 + 0.01, 462.27}},
		{31_971.32, [3]float64{31_971.32, 62_577.12, 96_153.85}, [3]float64{0, 2209.04, 496.31}},
		{33_000, [3]float64{30_324.07, 61_638.84, 96_153.85}, [3]float64{2675.93, 2443.64, 535.48}},
	} {
		policy, basis := bergerPolicy(), gerberBasis(compute.GrossPremium)
		policy.Premium = &printed.premium
		for k, row := range scheduled(t, policy, basis)[:3] {
			near(t, "exponential reserve", row.InitialExponentialReserve, printed.reserves[k], 0.01)
			near(t, "PV release", row.PVRelease, printed.releases[k], 0.01)
		}
	}
}

func TestCumulantReservesConvergeToTheExponentialOne(t *testing.T) {
	policy, gap := aged(gerberPolicy(10_000), 5), math.Inf(1)
	for n := 1; n <= 8; n++ {
		basis := gerberBasis(compute.NetPremium)
		basis.Cumulants, basis.VarianceLoading = n, new(basis.RiskAversion/2)
		result := valued(t, policy, basis)
		if next := math.Abs(result.ExponentialReserve - result.CumulantReserve); next < gap/4 {
			gap = next
		} else {
			t.Errorf("%d cumulants leave a gap of %g, after %g", n, next, gap)
		}
		if n == 2 {
			near(t, "two cumulants against the variance principle", result.CumulantReserve, result.VarianceReserve, 1e-9)
		}
	}
	near(t, "the gap after 8 cumulants", gap, 0, 1e-9*10_000)
}

// Two policies on independent lives are one policy on both.
func TestRiskReservesAddOverIndependentPolicies(t *testing.T) {
	forSeeds(t, 10, func(t *testing.T, d *dice) {
		basis := &compute.Basis{Interest: d.interest(), RiskAversion: oneOf(d, 1e-6, 1e-4, 0.02), Cumulants: 3, VarianceLoading: new(1e-5)}
		both := issue(product(nil), 6, 100_000, 60, 60)
		both.Duration = d.time(3)
		var sum compute.Result
		for life := 1; life <= 2; life++ {
			cause := compute.Decrement{Cause: fmt.Sprint("death ", life), Table: byAge(60, d.values(6, 0, 0.3)...), Timing: d.timing()}
			insurance, pension := claim(d.perYear(), cause.Cause), annuity(d.perYear())
			pension.Amount.Factor = 0.1
			alone := valued(t, aged(issue(product([]compute.Decrement{cause}, insurance, pension), 6, 100_000, 60), both.Duration), basis)
			sum.ExponentialReserve += alone.ExponentialReserve
			sum.VarianceReserve += alone.VarianceReserve
			sum.ThirdMoment += alone.ThirdMoment
			cause.Life = life
			both.Product.Decrements = append(both.Product.Decrements, cause)
			both.Product.CashFlows = append(both.Product.CashFlows, insurance, while(strconv.Itoa(life), pension))
		}
		got, tolerance := valued(t, both, basis), 1e-9*100_000
		near(t, "variance reserve", got.VarianceReserve, sum.VarianceReserve, tolerance)
		near(t, "third moment", got.ThirdMoment, sum.ThirdMoment, tolerance*1e10)
		if basis.RiskAversion*100_000 > 1000 {
			tolerance = 1e-6 * 100_000
		}
		near(t, "exponential reserve", got.ExponentialReserve, sum.ExponentialReserve, tolerance)
	})
}

func TestTheExponentialPremiumLeavesNoExponentialReserve(t *testing.T) {
	forSeeds(t, 20, func(t *testing.T, d *dice) {
		find, draw := byOutcomes, d.lives(1)
		if d.smooth = d.oneIn(4); d.smooth {
			find, draw = byThiele, oneOf(d, d.lives(2), d.states)
		}
		s := d.sample(t, find, func() (*compute.Policy, *compute.Basis) {
			policy, _ := d.fromIssue(draw)()
			policy.Product.CashFlows[0].PerYear = min(max(policy.Product.CashFlows[0].PerYear, 0), 4)
			return policy, &compute.Basis{Interest: d.interest(), Method: compute.GrossPremium, RiskAversion: oneOf(d, 1e-12, 1e-6, 2e-5)}
		})
		s.basis.Method = compute.ExponentialPremium
		m := atIssue(s.policy, s.basis, valued(t, s.policy, s.basis).Premium)
		near(t, "exponential reserve at issue", find(m, s.basis.RiskAversion).exponential, 0, 1e-9*max(m.largest, 1))
	})
}
