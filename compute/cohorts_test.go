package compute_test

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"xlval/compute"
)

var (
	monthEnd                         = compute.Timing{Spread: compute.MonthEnd}
	stateMonth, stateYear, enteredAt = do(compute.OpStateMonth), do(compute.OpStateYear), do(compute.OpEntered)
	careStates                       = []string{"well", "ill", "frail"}
)

func inState(months float64) compute.Moment {
	return compute.Moment{Kind: compute.InState, Value: months / 12}
}

func moving(cause, from, to string, table *compute.Table) compute.Decrement {
	return compute.Decrement{Cause: cause, From: from, To: to, Table: table, Timing: monthEnd}
}

func (d *dice) stateTable(high float64) *compute.Table {
	return &compute.Table{Axis: oneOf(d, compute.ByStateMonth, compute.ByStateYear), First: 1, Values: d.values(oneOf(d, 2, 5), 0, high)}
}

// clockFactor draws a formula from 0 to 1 that reads the time in a state.
func (d *dice) clockFactor() formula {
	early := do(compute.OpLessOrEqual, stateMonth, num(float64(1+d.IntN(6))))
	return oneOf(d, &compute.Formula{Op: compute.OpTable, Table: d.stateTable(1)}, do(compute.OpIf, early, over(stateMonth, num(7)), num(0.3)),
		do(compute.OpPower, num(0.7), stateYear), over(enteredAt, num(3)), over(num(1), plus(stateMonth, policyYear)),
		do(compute.OpIf, early, over(do(compute.OpAge), num(70)), over(policyMonth, num(40))), over(do(compute.OpMin, stateMonth, num(4)), num(4)))
}

// onClocks draws a policy whose rates and payments count the time in three states.
func (d *dice) onClocks() *compute.Policy {
	policy := d.contract(false)
	policy.Term = 0.5 + d.time(1.5)
	policy.Duration, policy.Lives = d.time(policy.Term), []compute.Life{{IssueAge: 60, Fraction: oneOf(d, 0, 0.75, d.between(0, 0.99))}}
	for i, move := range [][2]string{{"well", "ill"}, {"ill", "frail"}, {"frail", ""}, {"well", ""}, {"ill", "well"}, {"ill", ""}, {"frail", "ill"}, {"ill", "ill"}} {
		c := moving(move[0]+" to "+move[1]+".", move[0], move[1], d.rates(0.9))
		switch d.IntN(6) {
		case 0:
			c.Table = d.stateTable(1)
		case 1:
			c.Table = &compute.Table{Axis: compute.ByFormula, Formula: mul(num(0.9), d.clockFactor())}
		case 2:
			c.MultiplierFormula = d.clockFactor()
		case 3:
			c.Until = oneOf(d, compute.Moment{Kind: compute.Maturity}, years(d.time(2)))
		}
		if i < 3 || !d.oneIn(4) {
			policy.Product.Decrements = append(policy.Product.Decrements, c)
		}
	}
	d.addFlows(policy, "", "ill", "ill", "ill or frail", "frail")
	for i := 1; i < len(policy.Product.CashFlows); i++ {
		f := &policy.Product.CashFlows[i]
		if f.On == compute.OnCertain || f.On == compute.OnIssue {
			continue
		}
		if f.On == compute.OnSurvival && f.PerYear != compute.Continuously && d.oneIn(5) {
			f.Amount = compute.Amount{Factor: 0.05, Reserve: true}
		}
		if d.oneIn(2) {
			f.Amount.Formula = d.clockFactor()
		}
		if d.oneIn(2) && f.GrowthFrom != compute.FromStart {
			f.Start = inState(float64(d.IntN(4)))
		}
		if d.oneIn(2) && f.On != compute.OnMaturity {
			f.End = inState(float64(3 + d.IntN(10)))
		}
	}
	policy.State, policy.MonthsInState = oneOf(d, careStates...), new(d.IntN(1+int(12*policy.Duration+sameTime)))
	return policy
}

// afterMonths returns a formula as it is for those who have spent so many months in a state.
// In arrears, which comes after the moves, the month that closes is one of those.
func afterMonths(f formula, spent int, arrears bool) formula {
	if f == nil {
		return nil
	}
	month, entered := spent+1, over(minus(policyMonth, num(float64(spent+1))), num(12))
	if arrears {
		month, entered = max(spent, 1), over(minus(policyMonth, num(float64(spent))), num(12))
	}
	year := (month + 11) / 12
	switch {
	case f.Op == compute.OpStateMonth:
		return num(float64(month))
	case f.Op == compute.OpStateYear:
		return num(float64(year))
	case f.Op == compute.OpEntered:
		return do(compute.OpMax, num(0), entered)
	case f.Op == compute.OpTable && f.Table.Axis == compute.ByStateMonth:
		return num(f.Table.Values[min(month, len(f.Table.Values))-1])
	case f.Op == compute.OpTable && f.Table.Axis == compute.ByStateYear:
		return num(f.Table.Values[min(year, len(f.Table.Values))-1])
	}
	plain := *f
	plain.Args = nil
	for _, arg := range f.Args {
		plain.Args = append(plain.Args, afterMonths(arg, spent, arrears))
	}
	return &plain
}

func ratesAfter(table *compute.Table, spent int) *compute.Table {
	switch table.Axis {
	case compute.ByStateMonth, compute.ByStateYear:
		return compute.Flat(afterMonths(&compute.Formula{Op: compute.OpTable, Table: table}, spent, false).Number)
	case compute.ByFormula:
		return &compute.Table{Axis: compute.ByFormula, Formula: afterMonths(table.Formula, spent, false)}
	default:
		return table
	}
}

// spelledOut returns the same policy with a plain state for each month in each of its own.
func spelledOut(policy *compute.Policy) *compute.Policy {
	plain, months, m := *policy, int(12*policy.Term)+1, newModel(policy, at(0))
	name := func(state string, spent int) string {
		if state == "" {
			return ""
		}
		return fmt.Sprint(state, spent)
	}
	plain.Product, plain.State, plain.MonthsInState = &compute.Product{}, name(policy.State, *policy.MonthsInState), nil
	p := plain.Product
	for spent := range months + 1 {
		for _, c := range policy.Product.Decrements {
			c.Table = ratesAfter(c.Table, spent)
			c.From, c.To, c.MultiplierFormula = name(c.From, spent), name(c.To, 0), afterMonths(c.MultiplierFormula, spent, false)
			p.Decrements = append(p.Decrements, c)
		}
		for _, state := range careStates {
			p.Decrements = append(p.Decrements, moving("staying", name(state, spent), name(state, min(spent+1, months)), compute.Flat(1)))
		}
		for i, f := range policy.Product.CashFlows {
			var states []string
			for state, holds := range m.holds[i] {
				leaves := func(c compute.Decrement) bool { return c.From == m.states[state] && slices.Contains(f.Causes, c.Cause) }
				if holds && (f.On != compute.OnCause || slices.ContainsFunc(policy.Product.Decrements, leaves)) {
					states = append(states, name(m.states[state], spent))
				}
			}
			_, atMonthEnd := math.Modf(12 * m.end(&f))
			arrears := f.On == compute.OnSurvival && f.Arrears || f.On == compute.OnMaturity && min(atMonthEnd, 1-atMonthEnd) < 1e-9
			inTime := float64(spent) + 0.5 // the middle of the month that the payment belongs to
			if arrears && f.On != compute.OnMaturity {
				inTime--
			}
			if f.Start.Kind == compute.InState && inTime < 12*f.Start.Value || f.End.Kind == compute.InState && inTime > 12*f.End.Value || f.On == compute.OnIssue && spent > 0 {
				continue
			}
			for _, end := range []*compute.Moment{&f.Start, &f.End} {
				if end.Kind == compute.InState {
					*end = compute.Moment{}
				}
			}
			f.While, f.Amount.Formula = strings.Join(states, " or "), afterMonths(f.Amount.Formula, spent, arrears)
			p.CashFlows = append(p.CashFlows, f)
		}
	}
	return &plain
}

func TestTheTimeInAStateAgainstPlainStates(t *testing.T) {
	forSeeds(t, 30, func(t *testing.T, d *dice) {
		policy := d.onClocks()
		// A guarantee that has begun is owed once, and not for each plain state.
		policy.Product.CashFlows = slices.DeleteFunc(policy.Product.CashFlows, func(f compute.CashFlow) bool { return f.On == compute.OnCertain })
		// A plain state in which nothing more is paid would end the policy.
		policy.Product.CashFlows = append(policy.Product.CashFlows, while("well or ill or frail", annuity(1)))
		basis := onExactAges(d.basis(policy))
		if policy.Duration < 0 {
			policy.State = "well"
		}
		book := func(policy *compute.Policy) (*compute.Projection, compute.Row) {
			totals, rows := valueBook(t, compute.Portfolio{ProjectionPerYear: 12}, []compute.Row{{Policy: *policy, Count: 1, Bases: []*compute.Basis{basis}, Detail: true}})
			return totals.Projection, rows[0]
		}
		projection, row := book(policy)
		plainProjection, plainRow := book(spelledOut(policy))
		got, want, tolerance := row.Results[0], plainRow.Results[0], 1e-9*policy.Amounts[0]
		if got.Status != want.Status {
			t.Fatalf("got %v (%v), and with plain states %v (%v)", got.Status, got.Fault, want.Status, want.Fault)
		}
		if got.Status != compute.Valued {
			return
		}
		near(t, "premium", got.Premium, want.Premium, tolerance)
		near(t, "PV benefits", got.PVBenefits, want.PVBenefits, tolerance)
		near(t, "reserve", got.Reserve, want.Reserve, tolerance)
		near(t, "standard deviation", got.StdDev, want.StdDev, tolerance)
		near(t, "exponential reserve", got.ExponentialReserve, want.ExponentialReserve, tolerance)
		near(t, "third moment", got.ThirdMoment, want.ThirdMoment, tolerance*policy.Amounts[0]*policy.Amounts[0])
		for i, period := range plainProjection.Periods[:min(len(projection.Periods), len(plainProjection.Periods))] {
			near(t, "the month's present value", projection.Periods[i].PV, period.PV, tolerance)
			near(t, "the month's closing reserve", projection.Periods[i].Reserve, period.Reserve, tolerance)
			near(t, "in force", projection.Periods[i].InForce, period.InForce, 1e-12)
		}
		for _, own := range row.Schedule.Rows {
			var sum compute.ScheduleRow
			for _, part := range plainRow.Schedule.Rows {
				if part.Year == own.Year && strings.HasPrefix(part.State, own.State) {
					sum.YearVariance += part.YearVariance
					if part.InForce > 0 {
						sum.InForce, sum.Reserve = sum.InForce+part.InForce, sum.Reserve+part.InForce*part.Reserve
						sum.StdDev += part.InForce * (part.StdDev*part.StdDev + (part.Reserve-own.Reserve)*(part.Reserve-own.Reserve))
					}
				}
			}
			near(t, "the schedule's in force", own.InForce, sum.InForce, 1e-12)
			near(t, "the schedule's reserve", own.InForce*own.Reserve, sum.Reserve, tolerance)
			near(t, "the schedule's variance", own.InForce*own.StdDev*own.StdDev, sum.StdDev, tolerance*policy.Amounts[0])
			if own.Year > 0 {
				near(t, "the year's variance", own.YearVariance, sum.YearVariance, tolerance*policy.Amounts[0])
			}
		}
	})
}

// sickPay pays 1,200 a year in arrears from the fourth month of a claim to the ninth.
func sickPay(more ...compute.CashFlow) *compute.Product {
	income := while("sick", annuity(12))
	income.Arrears, income.Start, income.End = true, inState(3), inState(9)
	recovery := &compute.Table{Name: "recovery", Axis: compute.ByStateMonth, First: 1, Values: []float64{0.9, 0.8, 0.7, 0.5}}
	return product([]compute.Decrement{moving("sickness", "healthy", "sick", compute.Flat(0.1)), moving("recovery", "sick", "healthy", recovery)}, append(more, income)...)
}

func claimant(p *compute.Product, months int) *compute.Policy {
	policy := aged(issue(p, 10, 1200, 40), 5)
	policy.State, policy.MonthsInState = "sick", &months
	return policy
}

func TestAClaimWorkedFromTheFormulas(t *testing.T) {
	lumpSum := while("sick", maturity())
	lumpSum.Start, lumpSum.End = inState(4.5), inState(4.5)
	p := sickPay(lumpSum)
	p.Decrements[0].Table = compute.Flat(0)
	want, sick := 0.0, 1.0
	for month, rate := range []float64{0.7, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5} { // state months 3 to 9
		sick *= math.Pow(1-rate, 1.0/12)
		if month > 0 {
			want += 100 * sick * math.Pow(1.05, -float64(month+1)/12)
		}
		if month == 1 {
			want += 1200 * sick * math.Pow(1.05, -2.5/12)
		}
	}
	near(t, "reserve", valued(t, claimant(p, 2), at(0.05)).Reserve, want, 1e-10)
}

func TestASurrenderOfTheReserveChangesNoClaimsReserve(t *testing.T) {
	surrender := compute.CashFlow{Item: "commutation", Causes: []string{"commutation"}, Amount: compute.Amount{Factor: 1, Reserve: true}, PerYear: compute.Continuously}
	with, without := sickPay(surrender), sickPay()
	with.CashFlows[1].Arrears, without.CashFlows[0].Arrears = false, false
	with.Decrements = append(with.Decrements, moving("commutation", "sick", "", compute.Flat(0.4)))
	near(t, "reserve", valued(t, claimant(with, 1), at(0.05)).Reserve, valued(t, claimant(without, 1), at(0.05)).Reserve, 1e-10)
}

func TestADateOfEntryIsAPolicyMonthEnd(t *testing.T) {
	basis := at(0.05)
	basis.Date = day("2026-11-30")
	for since, months := range map[string]int{"2026-08-05": 3, "2026-08-06": 2, "2026-11-20": 0, "2021-01-05": 70} {
		byMonths := claimant(sickPay(), months)
		byMonths.Issued = day("2021-01-05")
		byDate := *byMonths
		byDate.MonthsInState, byDate.StateSince = nil, day(since)
		near(t, since, valued(t, &byDate, basis).Reserve, valued(t, byMonths, basis).Reserve, 0)
	}
}

func TestAClaimThatHasGrownOlderIsNoChangeOfData(t *testing.T) {
	byDate, byMonths := issuedOn("2021-01-05", 50, claimant(sickPay(), 0)), issuedOn("2021-01-05", 50, claimant(sickPay(), 2))
	byDate.MonthsInState, byDate.StateSince = nil, day("2026-10-20")
	closeWith := func(months int) compute.Steps {
		m := newMonth(*by(compute.GrossPremium), "2026-10-31", "2026-12-31", byDate, byMonths, issuedOn("2021-01-05", 50, issue(sickPay(), 10, 1200, 40)))
		m.after[1].Policy.MonthsInState, m.after[1].Former.Policy.MonthsInState = &months, &months
		return m.movement(t).Total
	}
	older, corrected := closeWith(4), closeWith(6)
	near(t, "data", older.Data, 0, 1e-10)
	near(t, "exits, after a correction", corrected.Exits, older.Exits, 1e-10)
	near(t, "the correction", corrected.Data, corrected.Closing-older.Closing, 1e-10)
}

func TestALaterEntryWithNoMoveIsAChangeOfData(t *testing.T) {
	closeWith := func(since string, exits ...compute.Exit) *compute.Movement {
		policy := issuedOn("2021-01-05", 50, claimant(sickPay(), 0))
		policy.MonthsInState, policy.StateSince = nil, day("2026-06-20")
		m := newMonth(*by(compute.GrossPremium), "2026-10-31", "2026-12-31", policy)
		m.after[0].Policy.StateSince, m.after[0].Former.Policy.StateSince, m.exits = day(since), day(since), exits
		return m.movement(t)
	}
	older, overwritten := closeWith("2026-06-20").Total, closeWith("2026-11-20")
	near(t, "exits", overwritten.Total.Exits, older.Exits, 1e-10)
	near(t, "data", overwritten.Total.Data, overwritten.Total.Closing-older.Closing, 1e-10)
	relapsed := closeWith("2026-11-20", compute.Exit{ID: "P0", Cause: "recovery", Date: day("2026-11-02")}, compute.Exit{ID: "P0", Cause: "sickness", Date: day("2026-11-20")})
	near(t, "data, after a relapse", relapsed.Total.Data, 0, 1e-10)
	if len(overwritten.Queries) != 1 || len(relapsed.Queries) != 0 {
		t.Errorf("queries: %v, and after a relapse %v", overwritten.Queries, relapsed.Queries)
	}
}

func TestFaultsOfTheTimeInAState(t *testing.T) {
	for _, test := range []struct {
		field, says string
		change      func(p *compute.Policy)
	}{
		{"Months in state", "how long", func(p *compute.Policy) { p.MonthsInState = nil }},
		{"Months in state", "has run for 60", func(p *compute.Policy) { p.MonthsInState = new(61) }},
		{"State since", "Issue date", func(p *compute.Policy) { p.StateSince = day("2026-01-01") }},
		{"State since", "before the policy", func(p *compute.Policy) { p.Issued, p.StateSince = day("2021-01-05"), day("2021-01-04") }},
		{"State since", "after the valuation", func(p *compute.Policy) { p.Issued, p.StateSince = day("2021-01-05"), day("2026-12-01") }},
		{"State since", "makes 3 months", func(p *compute.Policy) { p.Issued, p.StateSince = day("2021-01-05"), day("2026-08-01") }},
		{"Timing", "all causes or of none", func(p *compute.Policy) { p.Product.Decrements[0].Timing = constantForce }},
		{"Start", "all timed month end", func(p *compute.Policy) {
			p.Product.Decrements[0].Timing, p.Product.Decrements[1].Timing = constantForce, constantForce
		}},
		{"Until", "Start and End only", func(p *compute.Policy) { p.Product.Decrements[1].Until = inState(6) }},
		{"Start", "certain", func(p *compute.Policy) { p.Product.CashFlows[0].On = compute.OnCertain }},
		{"Table", "state month 4", func(p *compute.Policy) {
			p.Product.Decrements[1].Table.Values = []float64{0.9, 0.8, 0.7, math.NaN(), 0.5}
		}},
		{"Amount", "divides by 0", func(p *compute.Policy) {
			p.Product.CashFlows[0].Amount.Formula = over(num(1), minus(stateMonth, num(5)))
		}},
		{"Amount", "paid()", func(p *compute.Policy) {
			p.Product.CashFlows = append(p.Product.CashFlows, byFormula(naming(compute.OpPaid, "annuity"), claim(1, "recovery")))
		}},
		{"Formula", "rolled", func(p *compute.Policy) {
			p.Product.Formulas = []compute.NamedFormula{{Name: "Sum", PerYear: 12, Formula: stateMonth, Show: 1}}
		}},
	} {
		policy, basis := claimant(sickPay(), 2), at(0.05)
		basis.Date = day("2026-11-30")
		test.change(policy)
		_, err := new(compute.Valuer).Value(policy, basis)
		if fault, _ := errors.AsType[*compute.Fault](err); cmp.Or(fault, &compute.Fault{}).Field != test.field || !strings.Contains(fault.Message, test.says) {
			t.Errorf("got %#v, want a fault of %s that says %q", err, test.field, test.says)
		}
	}
}

func TestAMonthThatOpensOnABirthdayHasTheNewAge(t *testing.T) {
	p := sickPay(while("healthy", maturity()))
	p.Decrements[0].Table, p.Decrements[1].Table, p.CashFlows[1].Amount.Factor = byAge(40, 0.1, 0.5), compute.Flat(0), 1e-300
	policy := issue(p, 1, 1, 40)
	policy.Lives[0].Fraction = 0.75
	near(t, "survival", valued(t, policy, onExactAges(at(0))).Reserve, math.Pow(0.9, 0.25)*math.Pow(0.5, 0.75), 1e-12)
}

func TestWoolhouseLeavesARowThatReadsTheClockExact(t *testing.T) {
	p, woolhouse := sickPay(), at(0.05)
	p.CashFlows[0], woolhouse.Woolhouse = byFormula(plus(amountOf(0), mul(num(100), stateMonth)), while("sick", annuity(12))), true
	near(t, "reserve", valued(t, claimant(p, 2), woolhouse).Reserve, valued(t, claimant(p, 2), at(0.05)).Reserve, 1e-9)
}
