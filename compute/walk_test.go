package compute_test

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"testing"

	"xlval/compute"
)

// byPassAlone returns a policy that has the same loss, and that no walk can value: it has a continuous payment of 0.
func byPassAlone(policy *compute.Policy) *compute.Policy {
	first := policy.Product.CashFlows[0]
	return withRows(policy, compute.CashFlow{Item: first.Item, Kind: first.Kind, Treaty: first.Treaty, On: compute.OnSurvival, PerYear: compute.Continuously, End: years(0.001)})
}

// walkable draws a policy that a walk takes, with any of dates, exact ages, formulas, a treaty, a spot curve and stresses.
func (d *dice) walkable(t *testing.T) (*compute.Policy, *compute.Basis) {
	t.Helper()
	for {
		policy, basis := oneOf(d, d.lives(1), d.lives(1), d.lives(2), d.lives(3), d.lifelong)()
		if len(policy.Lives) > 1 && !d.oneIn(4) {
			policy.Product.CashFlows = slices.DeleteFunc(policy.Product.CashFlows, func(f compute.CashFlow) bool { return f.On == compute.OnCause })
		}
		if d.oneIn(4) {
			d.withFormulas(policy, basis)
		}
		if flows := policy.Product.CashFlows; d.oneIn(3) {
			policy = withRows(policy, under("Re", 0.4, flows[d.IntN(len(flows)):]...)...)
		}
		d.vary(policy, basis)
		if compute.CanWalk(policy, basis) {
			t.Cleanup(func() {
				if text, _ := json.Marshal([]any{policy, basis}); t.Failed() {
					t.Logf("%s", text)
				}
			})
			return policy, basis
		}
	}
}

func (d *dice) vary(policy *compute.Policy, basis *compute.Basis) {
	cause := oneOf(d, policy.Product.Decrements...).Cause
	if basis.Cumulants = min(basis.Cumulants, 3); d.oneIn(3) {
		d.anyMethod(basis)
	}
	if d.oneIn(2) {
		basis.Date = day("2026-11-30")
		policy.Issued, policy.Duration = basis.Date.AddDate(0, 0, -int(365*policy.Duration)), 0
	}
	if d.oneIn(2) {
		axis := oneOf(d, compute.ByProjectionYear, compute.ByProjectionYear, compute.ByProjectionMonth)
		basis.PricingInterest, basis.Interest = d.interest(), &compute.Table{Axis: axis, First: 1, Values: d.values(oneOf(d, 3, 30), -0.01, 0.06)}
	}
	for life := 0; life < len(policy.Lives) && d.oneIn(3); life++ {
		policy.Lives[life].Fraction, basis.AgeBasis = d.between(0.001, 0.999), compute.ExactAge
	}
	switch d.IntN(8) {
	case 0:
		basis.ScaleBy = map[string]*compute.Table{cause: d.ahead(0.5, 1.5)}
	case 1:
		basis.Add = map[string]*compute.Table{cause: d.ahead(0, 0.05)}
	case 2:
		basis.Mass = map[string]float64{cause: 0.3}
	case 3:
		basis.RiskAversion = oneOf(d, 1e-4, 1e-3)
	}
}

// scaleOf returns about the largest amount of a policy with some result.
func scaleOf(policy *compute.Policy, r *compute.Result) float64 {
	return max(policy.Amounts[0], math.Abs(r.PVBenefits), math.Abs(r.PVPremiums), r.StdDev)
}

func TestAWalkGivesTheFiguresOfAPass(t *testing.T) {
	forSeeds(t, 150, func(t *testing.T, d *dice) {
		policy, basis := d.walkable(t)
		got, err := new(compute.Valuer).Value(policy, basis)
		want, wantErr := new(compute.Valuer).Value(byPassAlone(policy), basis)
		if (err == nil) != (wantErr == nil) || compute.CanWalk(byPassAlone(policy), basis) {
			t.Fatalf("the walk has the error %v and the pass %v, or both are walks", err, wantErr)
		}
		if err != nil {
			return
		}
		unit := scaleOf(policy, &want)
		sameFigures(t, got, want, 1e-9*unit)
		near(t, "premium", got.Premium, want.Premium, 1e-9*max(unit, want.Premium))
		near(t, "booked reserve", got.Booked, want.Booked, 1e-9*unit)
		near(t, "third moment", got.ThirdMoment, want.ThirdMoment, 1e-9*unit*unit*unit)
		kept, wantKept := got.Retention(), want.Retention()
		near(t, "ceded reserve", kept.Ceded, wantKept.Ceded, 1e-9*unit)
		near(t, "retained deviation", kept.StdDev, wantKept.StdDev, 1e-9*unit)
		near(t, "retained exponential reserve", kept.ExponentialReserve, wantKept.ExponentialReserve, 1e-9*unit)
	})
}

func TestAWalkGivesTheProjectionOfAPass(t *testing.T) {
	forSeeds(t, 80, func(t *testing.T, d *dice) {
		policy, basis := d.walkable(t)
		portfolio := compute.Portfolio{Workers: 1, ProjectionPerYear: oneOf(d, 1, 12)}
		got, _ := valueBook(t, portfolio, []compute.Row{{Policy: *policy, Count: 2, Bases: []*compute.Basis{basis}}})
		want, rows := valueBook(t, portfolio, []compute.Row{{Policy: *byPassAlone(policy), Count: 2, Bases: []*compute.Basis{basis}}})
		unit := scaleOf(policy, &rows[0].Results[0])
		sameProjection(t, got.Projection, want.Projection, unit)
		if want.Projection.Ceded != nil {
			sameProjection(t, got.Projection.Ceded, want.Projection.Ceded, unit)
		}
	})
}

func sameProjection(t *testing.T, got, want *compute.Projection, unit float64) {
	t.Helper()
	if len(got.Periods) != len(want.Periods) || len(got.Items) != len(want.Items) {
		t.Fatalf("got %d periods and %d items, want %d and %d", len(got.Periods), len(got.Items), len(want.Periods), len(want.Items))
	}
	for i, item := range want.Items {
		near(t, "PV of "+item.Name, got.Items[i].PV, item.PV, 1e-9*unit)
	}
	for n, period := range want.Periods {
		own, in := got.Periods[n], fmt.Sprint(" in period ", n)
		near(t, "PV"+in, own.PV, period.PV, 1e-9*unit)
		near(t, "reserve"+in, own.Reserve, period.Reserve, 1e-9*max(unit, math.Abs(period.Reserve)))
		near(t, "in force"+in, own.InForce, period.InForce, 1e-9)
		near(t, "matured"+in, own.Matured, period.Matured, 1e-9)
		for i, exits := range period.Exits {
			near(t, "exits"+in, own.Exits[i], exits, 1e-9)
		}
		for i, amount := range period.Amounts {
			near(t, want.Items[i].Name+in, own.Amounts[i], amount, 1e-9*max(unit, math.Abs(amount)))
		}
	}
}

// A worker keeps frames, tables and discounts from one walk to the next, and a stress that is not felt takes the main
// basis's figures. So each result must be, to the last bit, that of a worker which has valued nothing else.
func TestNoFigureDependsOnTheWalksBefore(t *testing.T) {
	forSeeds(t, 15, func(t *testing.T, d *dice) {
		var rows []compute.Row
		for range 3 {
			policy, basis := d.walkable(t)
			bases := []*compute.Basis{basis}
			for range 4 {
				bases = append(bases, d.stressOf(basis, oneOf(d, policy.Product.Decrements...).Cause))
			}
			for range 4 {
				rows = append(rows, compute.Row{Policy: *d.sibling(policy), Count: 1, Bases: bases})
			}
		}
		_, valuedRows := valueBook(t, compute.Portfolio{Bases: 5, Workers: 1, MeansOnly: 1 << 4, ProjectionPerYear: oneOf(d, 0, 12)}, rows)
		for _, row := range valuedRows {
			for i, got := range row.Results {
				own := row.Policy
				own.Product = withRows(&own).Product // which shares no rows with the others
				want, _ := new(compute.Valuer).Value(&own, row.Bases[i])
				if i == 4 && want.Status == compute.Valued {
					near(t, "reserve from the means alone", got.Reserve, want.Reserve, 1e-10*scaleOf(&own, &want))
					continue
				}
				if got, want := fmt.Sprint(got.Reserve, got.StdDev, got.ExponentialReserve), fmt.Sprint(want.Reserve, want.StdDev, want.ExponentialReserve); got != want {
					t.Errorf("basis %d has the reserve, deviation and exponential reserve %s, and alone %s", i, got, want)
				}
			}
		}
	})
}

// stressOf returns a basis that differs in one thing, which a policy may not feel.
func (d *dice) stressOf(main *compute.Basis, cause string) *compute.Basis {
	basis := *main
	basis.RiskAversion, basis.VarianceLoading, basis.Cumulants = 0, nil, 0
	switch d.IntN(9) {
	case 0:
		basis.InterestShift += 0.01
	case 1:
		basis.Scale = map[string]float64{oneOf(d, cause, "no such cause"): 0.9}
	case 2:
		basis.ScaleExpenses = new(1.1)
	case 3:
		basis.DuePaid = !basis.DuePaid
	case 4:
		basis.AgeBasis = compute.NearestBirthday
	case 5:
		basis.PricingInterest = compute.Flat(0.07)
	case 6, 7:
		basis.Add = map[string]*compute.Table{cause: {Axis: compute.ByProjectionYear, First: 1, Values: []float64{d.between(0, 0.05), 0}}}
	}
	return &basis
}

// sibling returns a policy that differs in its rating, its term or its time in force.
func (d *dice) sibling(policy *compute.Policy) *compute.Policy {
	other := *policy
	switch d.IntN(4) {
	case 0:
		other.Product = new(*policy.Product)
		other.Product.Decrements = slices.Clone(policy.Product.Decrements)
		other.Product.Decrements[d.IntN(len(other.Product.Decrements))].Multiplier = new(d.between(0.5, 1))
	case 1:
		other.Term = math.Ceil(other.Term)
	case 2:
		if other.Duration /= 2; !other.Issued.IsZero() {
			other.Issued = other.Issued.AddDate(0, 0, -oneOf(d, 9, 365))
		}
	}
	return &other
}
