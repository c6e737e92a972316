package plausible

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"xlval/compute"
	"xlval/internal/base/report"
)

var (
	columns   = []string{"Unused", "Sum assured"}
	assurance = &compute.Product{Name: "Term", CashFlows: []compute.CashFlow{{Amount: compute.Amount{PolicyAmounts: []int{1}}}}}
)

func row(ref, age int, amount, premium float64) compute.Row {
	return compute.Row{
		Ref: int64(ref),
		Policy: compute.Policy{
			ID: fmt.Sprint("P", ref), Product: assurance, Lives: []compute.Life{{IssueAge: age}},
			Amounts: []float64{math.NaN(), amount}, Premium: &premium,
		},
		Results: []compute.Result{{Status: compute.Valued, IssueAge: age}},
	}
}

// book draws bell-shaped ages, lognormal amounts, and premium rates that rise with age.
func book(seed uint64, size int, spread float64) []compute.Row {
	random := rand.New(rand.NewPCG(seed, 1))
	rows := make([]compute.Row, size)
	for i := range rows {
		age := min(max(int(42+11*random.NormFloat64()), 18), 75)
		amount := 150_000 * math.Exp(spread*random.NormFloat64())
		rows[i] = row(i, age, amount, 30+amount*0.0004*math.Pow(1.08, float64(age-20)))
	}
	return rows
}

func doubts(batches ...[]compute.Row) []string {
	checker := NewChecker(columns)
	for _, batch := range batches {
		checker.Observe(batch)
	}
	var found []string
	for _, row := range checker.Doubts() {
		warning := row.Results[0].Warnings[0]
		found = append(found, fmt.Sprintf("%s %s: %s", row.Policy.ID, warning.Field, warning.Message))
	}
	return found
}

func TestOrdinaryBooksRaiseNoAlarm(t *testing.T) {
	for _, size := range []int{5, 30, 60, 300, 5000} {
		for seed := range uint64(40) {
			for _, spread := range []float64{0, 0.5, 1.2} {
				if found := doubts(book(seed, size, spread)); found != nil {
					t.Errorf("%d rows, seed %d, spread %v: %q", size, seed, spread, found)
				}
			}
		}
	}
}

func TestSlipsAreFound(t *testing.T) {
	for _, test := range []struct {
		name            string
		age             int
		amount, premium float64
		want            string
	}{
		{"amount in cents", 40, 25_000_000, 400, "Sum assured: Sum assured is 25,000,000, far above the rest of Term"},
		{"amount in thousands", 40, 250, 400, "Sum assured: Sum assured is 250, far below"},
		{"no amount", 40, 0, 400, "Sum assured: Sum assured is 0, unlike nearly all"},
		{"amount for premium", 40, 250_000, 250_000, "Premium: the premium is 250,000, far above"},
		{"premium of another policy", 40, 40_000, 9000, "Premium: the premium per 1,000 of Sum assured is 225, far above"},
		{"negative premium", 40, 250_000, -400, "Premium: the premium is -400, unlike"},
		{"issue date for birth date", 0, 250_000, 400, "Issue age: the issue age is 0, far below"},
		{"wrong century", 104, 250_000, 400, "Issue age: the issue age is 104, far above"},
	} {
		rows := book(1, 1000, 0.5)
		rows[500] = row(500, test.age, test.amount, test.premium)
		if found := doubts(rows); len(found) != 1 || !strings.HasPrefix(found[0], "P500 "+test.want) {
			t.Errorf("%s: got %q, want %q", test.name, found, test.want)
		}
	}
}

func TestSecondLifeFromDates(t *testing.T) {
	rows := book(1, 200, 0.5)
	for i := range rows {
		policy := &rows[i].Policy
		policy.Issued = time.Date(2020, 6, 1, 0, 0, 0, 0, time.UTC)
		policy.Lives = append(policy.Lives, compute.Life{Born: time.Date(1960+i%20, 1, 1, 0, 0, 0, 0, time.UTC)})
	}
	rows[7].Policy.Lives[1].Born = time.Date(1900, 1, 1, 0, 0, 0, 0, time.UTC)
	if found := doubts(rows); len(found) != 1 || !strings.HasPrefix(found[0], "P7 Birth date: the issue age of life 2 is 120") {
		t.Errorf("got %q", found)
	}
}

func TestManySlipsAreCountedWhateverTheBatches(t *testing.T) {
	rows := book(1, 1000, 0.5)
	for i := range 25 {
		rows[i*40] = row(i*40, 40, 3e7, 0)
	}
	found := doubts(rows)
	if len(found) != named || !strings.Contains(found[0], "25 rows are like this") {
		t.Errorf("got %q", found)
	}
	if batched := doubts(slices.Collect(slices.Chunk(rows, 7))...); !reflect.DeepEqual(batched, found) {
		t.Errorf("in small batches: got %q, want %q", batched, found)
	}
}

func TestWhatIsCommonOrNotValuedIsLeftAlone(t *testing.T) {
	rows := book(1, 1000, 0.5)
	for i := range 150 {
		rows[i] = row(i, 40, 0, 0)
		rows[200+i] = row(200+i, 0, 150_000, 0)
	}
	rows[900] = row(900, 40, 1e12, 400)
	rows[900].Results[0].Status = compute.Rejected
	if found := doubts(rows, []compute.Row{{}}); found != nil {
		t.Errorf("got %q", found)
	}
}

func TestShifts(t *testing.T) {
	movement := &compute.Movement{
		Opening: compute.Control{Count: 1000, Premium: 500_000, Amounts: []float64{0, 2e8}},
		Closing: compute.Control{Count: 950, Premium: 425_000, Amounts: []float64{7, 2e10}},
	}
	november := time.Date(2026, 11, 30, 0, 0, 0, 0, time.UTC)
	inputs := report.Inputs{AmountNames: columns, Date: november, PreviousDate: november.AddDate(0, -1, 0)}
	want := []string{
		"the total premium has moved by -15.0% since the previous valuation, from 500,000 to 425,000;",
		"the total of Sum assured has moved by +9900.0% since the previous valuation, from 200,000,000 to 20,000,000,000;",
	}
	starts := func(p report.Problem, start string) bool {
		return p.Severity == report.Warning && strings.HasPrefix(p.Message, start)
	}
	if got := Shifts(movement, inputs); !slices.EqualFunc(got, want, starts) {
		t.Errorf("after a month: got %v", got)
	}
	inputs.Repriced = true
	if got := Shifts(movement, inputs); !slices.EqualFunc(got, want[1:], starts) {
		t.Errorf("with premiums solved anew: got %v", got)
	}
	inputs.PreviousDate, inputs.Repriced = november.AddDate(-1, 0, 0), false
	if got := Shifts(movement, inputs); !slices.EqualFunc(got, want[1:], starts) {
		t.Errorf("after a year: got %v", got)
	}
	if got := Shifts(nil, inputs); got != nil {
		t.Errorf("without a movement: got %v", got)
	}
}

func BenchmarkObserve(b *testing.B) {
	rows, checker := book(1, 1000, 1), NewChecker(columns)
	b.ReportAllocs()
	for b.Loop() {
		checker.Observe(rows)
	}
}
