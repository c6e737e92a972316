package compute_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"xlval/compute"
)

func TestATwentyPaymentLifeIsFPTHoweverItIsPaid(t *testing.T) {
	for _, perYear := range []int{1, 2, 4, 12, compute.Continuously} {
		for age := 25; age < 60; age += 3 {
			policy := aged(issue(product(death(standard, compute.Timing{}), claim(1, "death"), until(20, premiums(perYear))), 0, 1000, age), 1)
			near(t, "reserve after a year", valued(t, policy, by(compute.CRVM)).Reserve, 0, 1e-9)
		}
	}
}

func TestWithdrawalsStayOutOfTheCapHoweverTheyAreGiven(t *testing.T) {
	crvm := func(withdrawals *compute.Table) float64 {
		cashValue := claim(1, "Storno")
		cashValue.Amount.Factor = 0.1
		causes := append(death(standard, compute.Timing{}), compute.Decrement{Cause: "Storno", Table: withdrawals})
		return valued(t, issue(product(causes, claim(1, "death"), cashValue, maturity(), premiums(1)), 10, 1000, 40), by(compute.CRVM)).Premium
	}
	level := slices.Repeat([]float64{0.05}, 60)
	for name, table := range map[string]*compute.Table{
		"closed with a 1":    byAge(0, slices.Concat(level, level, []float64{1})...),
		"all retire at 60":   byAge(0, append(level, 1)...),
		"rising in old age":  byAge(0, slices.Concat(level, []float64{0.06, 0.07}, slices.Repeat([]float64{0.08}, 50))...),
		"falling in old age": byAge(0, slices.Concat(level, slices.Repeat([]float64{0.01}, 50))...),
	} {
		near(t, name, crvm(table), crvm(compute.Flat(0.05)), 1e-9)
	}
}

// With no interest and no exits, a reserve is just the sums still due, which interpolation must then meet.
func TestInterimReservesAllowForEverySum(t *testing.T) {
	inArrears, guaranteed, onIssue := annuity(1), annuity(1), annuity(1)
	inArrears.Arrears, onIssue.Kind, guaranteed.On, onIssue.On = true, compute.Expense, compute.OnCertain, compute.OnIssue
	for _, flow := range []compute.CashFlow{annuity(1), inArrears, guaranteed, onIssue, until(2.5, maturity()), until(2, maturity())} {
		for _, duration := range []float64{0, 0.3, 2, 2.25, 2.5, 2.9, 4.6} {
			for _, basis := range []compute.Basis{{Interim: compute.Mean}, {Interim: compute.MidTerminal, DuePaid: true}} {
				basis.Interest, basis.Method = compute.Flat(0), compute.GrossPremium
				result := valued(t, aged(issue(product(nil, flow), 5, 1000, 40), duration), &basis)
				near(t, "booked", result.Booked, result.Reserve, 1e-9)
			}
		}
	}
}

// A quarter into the year, three quarters of a yearly fee are taken to be still to come.
func TestRunningExpensesAreSpreadOverTheYearAndNamedIfLarge(t *testing.T) {
	for fee, warnings := range map[float64]int{0.001: 0, 0.5: 1} {
		running := annuity(1)
		running.Kind, running.Amount.Factor = compute.Expense, fee
		policy := aged(issue(product(nil, maturity(), running), 1, 1000, 40), 0.25)
		result := valued(t, policy, &compute.Basis{Interest: compute.Flat(0), Method: compute.GrossPremium, Interim: compute.Mean})
		if near(t, "booked", result.Booked, 1000+750*fee, 1e-9); len(result.Warnings) != warnings {
			t.Errorf("a fee of %v has the warnings %v", 1000*fee, result.Warnings)
		}
	}
}

// At a rate of 1, all of 1,000 is paid at the year's end, after the pension of 1,000 at its start.
func TestTheInterimReserveOfAYearThatNobodyOutlives(t *testing.T) {
	policy := aged(issue(product(death(byAge(40, 0.5, 1), compute.Timing{}), claim(1, "death"), annuity(1)), 0, 1000, 40), 1.25)
	basis := at(0.25)
	basis.Interim = compute.MidTerminal
	near(t, "booked", valued(t, policy, basis).Booked, 0.75*800+0.25*1000, 1e-9)
}

func TestAMoveAndItsReverseAreBothCounted(t *testing.T) {
	causes := []compute.Decrement{
		{Cause: "sickness", Table: force(0.1), Timing: constantForce, From: "well", To: "sick"},
		{Cause: "recovery", Table: force(0.5), Timing: constantForce, From: "sick", To: "well"},
	}
	m := newMonth(*at(0.03), "2025-09-30", "2025-12-31", issuedOn("2020-03-01", 0, issue(product(causes, while("sick", annuity(12))), 20, 1000, 40)))
	m.exits = []compute.Exit{{ID: "P0", Cause: "recovery", Date: day("2025-12-01")}, {ID: "P0", Cause: "sickness", Date: day("2025-10-15")}}
	got := m.movement(t)
	if len(got.Queries) > 0 || got.Exits[0].Moved != 1 || got.Exits[1].Moved != 1 {
		t.Errorf("got the queries %v and the exits %+v", got.Queries, got.Exits)
	}
	m.exits, m.after[0].Policy.State, m.after[0].Former.Policy.State = nil, "sick", "sick"
	if sickness := m.movement(t).Exits[0]; sickness.Moved != 1 || !(sickness.Released < 0) {
		t.Errorf("with no record of the only move that leads there, got %+v", sickness)
	}
}

func TestAPolicyThatThePreviousAssumptionsCannotValueIsNamed(t *testing.T) {
	m := quietMonth()
	m.after[0].Former = nil
	_, rows := valueBook(t, compute.Portfolio{Previous: &compute.Previous{Rows: onBasis(m.before, m.opening)}}, onBasis(m.after, m.closing))
	for i, row := range rows {
		if named := slices.ContainsFunc(row.Results[0].Warnings, func(f *compute.Fault) bool { return strings.HasPrefix(f.Code, "movement-unsplit") }); named != (i == 0) {
			t.Errorf("row %d has the warnings %v", i, row.Results[0].Warnings)
		}
	}
}

// This law's rate is within 1e-12 of 1 at one age, and 1 only at the next. The expected value is the plain sum.
func TestARateJustShortOfOneIsValued(t *testing.T) {
	law := compute.Law{A: 0.0001, B: 0.000035, C: 1.116}
	want, alive := 0.0, 1.0
	for age := 65.0; age < 130; age++ {
		want += alive
		alive *= math.Exp(-law.A - law.B*math.Pow(law.C, age)*(law.C-1)/math.Log(law.C))
	}
	policy := issue(product(death(&compute.Table{Axis: compute.ByAge, Law: &law}, compute.Timing{}), annuity(1)), 0, 1, 65)
	near(t, "annuity", valued(t, policy, at(0)).Reserve, want, 1e-12)
}
