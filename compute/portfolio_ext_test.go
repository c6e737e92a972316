package compute_test

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"
	"testing"

	"xlval/compute"
)

func inBatches(rows []compute.Row, size int) iter.Seq2[[]compute.Row, error] {
	return func(yield func([]compute.Row, error) bool) {
		for batch := range slices.Chunk(rows, size) {
			if !yield(slices.Clone(batch), nil) {
				return
			}
		}
	}
}

// valueBook returns a portfolio's totals and its valued rows.
func valueBook(t *testing.T, portfolio compute.Portfolio, rows []compute.Row) (*compute.Totals, []compute.Row) {
	t.Helper()
	var done []compute.Row
	totals, err := portfolio.Value(t.Context(), inBatches(rows, 7), func(batch []compute.Row) error {
		for _, row := range batch {
			row.Results = slices.Clone(row.Results)
			done = append(done, row)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return totals, done
}

// book draws policies of every kind, several to a product, on the given bases.
func (d *dice) book(products int, bases ...*compute.Basis) []compute.Row {
	var rows []compute.Row
	for range products {
		policy := oneOf(d, func() *compute.Policy { return d.onLives(1) }, func() *compute.Policy { return d.onLives(1 + d.IntN(2)) }, d.onStates)()
		if d.smooth && d.oneIn(5) {
			d.payReserve(policy)
		}
		for range 3 {
			row := compute.Row{Policy: *policy, ProductName: "random", Count: oneOf(d, 1, 2.5, 40), Bases: bases, Group: oneOf(d, "north", "south")}
			row.Policy.ID = fmt.Sprint("policy ", len(rows))
			rows = append(rows, row)
			policy = aged(policy, d.time(4)-oneOf(d, 0.0, 0, 0, 1))
			policy.Amounts, policy.State = d.values(2, 1000, 100_000), ""
		}
	}
	return rows
}

func TestNothingDependsOnTheNumberOfWorkers(t *testing.T) {
	main := &compute.Basis{Interest: compute.Flat(0.04), Method: compute.GrossPremium, RiskAversion: 1e-5, Capital: 1e6}
	stressed := &compute.Basis{Interest: main.Interest, InterestShift: -0.01, Method: compute.GrossPremium, PremiumBasis: main}
	rows := newDice(1).book(15, main, stressed)
	run := func(workers int) string {
		totals, done := valueBook(t, compute.Portfolio{Bases: 2, Workers: workers, ByCause: true, ProjectionPerYear: 1}, rows)
		var text strings.Builder
		fmt.Fprintln(&text, totals.Rows, totals.Control, totals.Bases, totals.Groups, totals.Causes, *totals.Risk, *totals.Projection)
		for _, row := range done {
			fmt.Fprintln(&text, row.Policy.ID, figuresOf(row.Results[0]), figuresOf(row.Results[1]))
		}
		return text.String()
	}
	alone := run(1)
	for _, workers := range []int{2, 7} {
		if together := run(workers); together != alone {
			t.Errorf("%d workers gave\n%s\nand one gave\n%s", workers, together, alone)
		}
	}
}

func TestTotalsWeighTheResultsByCount(t *testing.T) {
	basis := &compute.Basis{Interest: compute.Flat(0.04), Method: compute.GrossPremium, RiskAversion: 1e-5, Capital: 2e5}
	rows := append(newDice(2).book(15, basis), compute.Row{Count: 1, Bases: []*compute.Basis{basis}})
	totals, done := valueBook(t, compute.Portfolio{}, rows)
	var want compute.Total
	var variance, third, margin, largest float64
	for i, row := range done {
		if row.Policy.ID != rows[i].Policy.ID {
			t.Fatalf("row %d is %s", i, row.Policy.ID)
		}
		switch r := row.Results[0]; r.Status {
		case compute.Rejected:
			want.Rejected++
		case compute.Expired:
			want.Expired++
		case compute.Valued:
			near(t, "reserve against a valuer's", r.Reserve, valued(t, &row.Policy, basis).Reserve, 0)
			want.Valued++
			want.Reserve += row.Count * r.Reserve
			want.Negative += row.Count * min(r.Reserve, 0)
			variance += row.Count * r.StdDev * r.StdDev
			third += row.Count * r.ThirdMoment
			margin += row.Count * (r.ExponentialReserve - r.Reserve)
			largest = max(largest, r.ExponentialReserve-r.Reserve)
		}
	}
	got, risk, tolerance := totals.Bases[0], totals.Risk, 1e-12*math.Abs(want.Reserve)
	if got.Valued != want.Valued || got.Expired != want.Expired || got.Rejected != want.Rejected || min(want.Valued, want.Expired, want.Rejected) == 0 {
		t.Errorf("counted %+v, want %+v with some of each status", got, want)
	}
	near(t, "reserve", got.Reserve, want.Reserve, tolerance)
	near(t, "negative reserves", got.Negative, want.Negative, tolerance)
	groups := 0.0
	for _, group := range totals.Groups {
		groups += group.Bases[0].Reserve
	}
	near(t, "groups", groups, want.Reserve, tolerance)
	deviation := math.Sqrt(variance)
	skewness := third / (variance * deviation)
	near(t, "standard deviation", risk.StdDev, deviation, tolerance)
	near(t, "skewness", risk.Skewness, skewness, 1e-12)
	near(t, "margin", risk.Margin, margin, tolerance)
	near(t, "largest margin", risk.Largest[0].Margin, largest, tolerance)
	near(t, "ruin bound at the mean", risk.RuinBoundAtMean, min(1, math.Exp(-1e-5*(2e5-margin))), 1e-12)
	for i, z := range []float64{0.674489750196082, 1.644853626951473, 2.575829303548901} { // 75%, 95% and 99.5%
		near(t, "normal point", risk.Points[i].Normal, want.Reserve+z*deviation, tolerance)
		near(t, "corrected point", risk.Points[i].Corrected, want.Reserve+(z+skewness*(z*z-1)/6)*deviation, tolerance)
	}
}

func TestAProjectionReconcilesWithTheResults(t *testing.T) {
	forSeeds(t, 30, func(t *testing.T, d *dice) {
		d.smooth = d.oneIn(2)
		basis := d.basis(d.onLives(1))
		basis.Scale, basis.FutureIssues, basis.RiskFromIssue, basis.RiskAversion, basis.Cumulants = nil, true, false, 0, 0
		d.anyMethod(basis)
		totals, done := valueBook(t, compute.Portfolio{ProjectionPerYear: oneOf(d, 1, 12)}, d.book(1, basis))
		var want, got money
		unit := 1.0
		for _, row := range done {
			if r := row.Results[0]; r.Status == compute.Valued {
				want = want.plus(money{r.PVBenefits, r.PVExpenses, r.PVPremiums}, row.Count)
				unit += row.Count * max(row.Policy.Amounts[0], r.PVBenefits, r.PVPremiums)
			}
		}
		projection := totals.Projection
		for _, item := range projection.Items {
			got[item.Kind] += item.PV
		}
		for kind := range got {
			near(t, fmt.Sprint("items of kind ", kind), got[kind], want[kind], 1e-9*unit)
		}
		later := want.loss()
		near(t, "opening reserve", projection.Reserve, later, 1e-9*unit)
		m := &model{basis: *basis}
		for k, period := range projection.Periods {
			if later -= period.PV; basis.Interest.Axis != compute.ByPolicyYear {
				near(t, fmt.Sprint("reserve after period ", k+1), period.Reserve*m.discount(float64(k+1)/float64(projection.PerYear)), later, 1e-9*unit)
			}
		}
		near(t, "what the periods leave", later, 0, 1e-9*unit)
	})
}

func TestAProjectionWorkedFromTheFormulas(t *testing.T) {
	const count, sum, premium, mu = 10, 1000, 120, 0.06
	policy := aged(issue(product(death(force(mu), constantForce), claim(compute.Continuously, "death"), maturity(), premiums(12)), 3, sum, 40), 1+1.0/24)
	policy.Premium = new(float64(premium))
	basis := &compute.Basis{Interest: compute.Flat(0.03), Method: compute.GrossPremium}
	totals, _ := valueBook(t, compute.Portfolio{ProjectionPerYear: 12}, []compute.Row{{Policy: *policy, Count: count, Bases: []*compute.Basis{basis}}})
	projection := totals.Projection
	if len(projection.Periods) != 24 {
		t.Fatalf("%d months, want 24", len(projection.Periods))
	}
	alive := func(months float64) float64 { return count * math.Exp(-mu*min(months, 23.5)/12) }
	for k, period := range projection.Periods {
		month := float64(k)
		deaths := alive(month) - alive(month+1)
		want := compute.Period{InForce: alive(month + 1)}
		amounts := map[string]float64{"claims": sum * deaths, "premiums": premium / 12 * alive(month+0.5)}
		if k == 23 {
			want = compute.Period{Matured: alive(23.5)}
			amounts["premiums"], amounts["maturity"] = 0, sum*alive(23.5)
		}
		near(t, "in force", period.InForce, want.InForce, 1e-9)
		near(t, "matured", period.Matured, want.Matured, 1e-9)
		near(t, "deaths", period.Exits[0], deaths, 1e-9)
		for i, item := range projection.Items {
			near(t, fmt.Sprint(item.Name, " in month ", k+1), period.Amounts[i], amounts[item.Name], 1e-9*sum)
		}
	}
}

// endless yields the same policy for ever.
func endless(yield func([]compute.Row, error) bool) {
	policy, bases := bergerPolicy(), []*compute.Basis{at(0.04)}
	for yield([]compute.Row{{Policy: *policy, Count: 1, Bases: bases}}, nil) {
		continue
	}
}

func TestTheFirstErrorStopsAPortfolio(t *testing.T) {
	failure := errors.New("the disk is full")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, cancelled := compute.Portfolio{}.Value(ctx, endless, func([]compute.Row) error { cancel(); return nil })
	_, unwritten := compute.Portfolio{}.Value(t.Context(), endless, func([]compute.Row) error { return failure })
	_, unread := compute.Portfolio{}.Value(t.Context(), func(yield func([]compute.Row, error) bool) { yield(nil, failure) }, func([]compute.Row) error { return nil })
	if !errors.Is(cancelled, context.Canceled) || !errors.Is(unwritten, failure) || !errors.Is(unread, failure) {
		t.Errorf("got %v when cancelled, %v from emit and %v from the batches", cancelled, unwritten, unread)
	}
}

func TestEachGroupsProjectionIsThatOfItsRowsAlone(t *testing.T) {
	rows := newDice(5).book(12, at(0.03))
	totals, _ := valueBook(t, compute.Portfolio{ProjectionPerYear: 1, ProjectionByGroup: true}, rows)
	for _, group := range totals.Groups {
		own := slices.DeleteFunc(slices.Clone(rows), func(row compute.Row) bool { return row.Group != group.Group })
		alone, _ := valueBook(t, compute.Portfolio{ProjectionPerYear: 1}, own)
		got, want := group.Projection, alone.Projection
		if len(totals.Groups) < 2 || len(got.Periods) != len(want.Periods) || !slices.Equal(got.Causes, totals.Projection.Causes) || len(got.Items) != len(totals.Projection.Items) {
			t.Fatalf("%s: got %d periods, the causes %v and the items %v", group.Group, len(got.Periods), got.Causes, got.Items)
		}
		for n, period := range want.Periods {
			near(t, "reserve", got.Periods[n].Reserve, period.Reserve, 1e-9*max(1, math.Abs(period.Reserve)))
			near(t, "in force", got.Periods[n].InForce, period.InForce, 1e-9)
		}
	}
}
