package compute_test

import (
	"testing"

	"xlval/compute"
)

// benchmarkBook values 100,000 dated policies on one worker, from a cold start.
func benchmarkBook(b *testing.B, basis *compute.Basis, draw func(d *dice) *compute.Policy) {
	b.Helper()
	d, rows, bases := newDice(1), make([]compute.Row, 100_000), []*compute.Basis{basis}
	basis.Date = day("2026-11-30")
	for i := range rows {
		rows[i] = compute.Row{Policy: *draw(d), Count: 1, Bases: bases}
		rows[i].Policy.Issued = basis.Date.AddDate(0, 0, -d.IntN(3650))
	}
	b.ReportAllocs()
	for b.Loop() {
		totals, err := compute.Portfolio{Workers: 1}.Value(b.Context(), inBatches(rows, 2000), func([]compute.Row) error { return nil })
		if err != nil || totals.Bases[0].Valued != len(rows) {
			b.Fatalf("got %+v and the error %v", totals, err)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(rows)), "ns/policy")
}

func monthlyEndowments() func(d *dice) *compute.Policy {
	upkeep := annuity(12)
	upkeep.Kind, upkeep.Amount, upkeep.Growth = compute.Expense, compute.Amount{Factor: 60}, 0.02
	causes := append(death(standard, compute.Timing{}), compute.Decrement{Cause: "lapse", Table: compute.Flat(0.05), Timing: constantForce})
	plan := product(causes, claim(compute.Continuously, "death"), maturity(), upkeep, premiums(12))
	return func(d *dice) *compute.Policy {
		return issue(plan, oneOf(d, 10.0, 15, 20, 25, 30), d.between(1e4, 5e5), 20+d.IntN(45))
	}
}

func BenchmarkOneLifeMonthly(b *testing.B) {
	benchmarkBook(b, &compute.Basis{Interest: compute.Flat(0.04), Method: compute.GrossPremium}, monthlyEndowments())
}

func BenchmarkOneLifeMonthlyWithRiskAversion(b *testing.B) {
	benchmarkBook(b, &compute.Basis{Interest: compute.Flat(0.04), Method: compute.GrossPremium, RiskAversion: 1e-6}, monthlyEndowments())
}

func BenchmarkTwoLifeMonthlyPensions(b *testing.B) {
	life, spouse := death(standard, compute.Timing{})[0], while("not 1 and 2", annuity(12))
	spouse.Amount.Factor = 0.6
	plan := product(couple(life, life), while("1", annuity(12)), spouse)
	benchmarkBook(b, at(0.04), func(d *dice) *compute.Policy {
		age := 55 + d.IntN(20)
		return issue(plan, 0, d.between(2000, 60_000), age, age-10+d.IntN(16))
	})
}
