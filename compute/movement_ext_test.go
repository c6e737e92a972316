package compute_test

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"xlval/compute"
)

// month is a book at two closes. As made, only time passes between them.
type month struct {
	before, after   []compute.Row
	opening, former *compute.Basis
	closing         *compute.Basis
	exits           []compute.Exit
	workers         int
}

func newMonth(basis compute.Basis, from, to string, policies ...*compute.Policy) *month {
	on := func(date string) *compute.Basis {
		dated := basis
		dated.Date = day(date)
		return &dated
	}
	m := &month{opening: on(from), former: on(to), closing: on(to)}
	for i, policy := range policies {
		row := compute.Row{Policy: *policy, Count: float64(1 + i%3), Group: fmt.Sprint("group ", i%2)}
		row.Policy.ID = fmt.Sprint("P", i)
		m.before = append(m.before, row)
		row.Former = &compute.Former{Policy: row.Policy, Basis: m.former}
		m.after = append(m.after, row)
	}
	return m
}

func onBasis(rows []compute.Row, basis *compute.Basis) []compute.Row {
	rows = slices.Clone(rows)
	for i := range rows {
		rows[i].Bases = []*compute.Basis{basis}
	}
	return rows
}

// movement closes both months, and checks what must hold of any movement.
func (m *month) movement(t *testing.T) *compute.Movement {
	t.Helper()
	previous := &compute.Previous{Rows: onBasis(m.before, m.opening), AmountIndex: []int{0, 1}[:len(m.before[0].Policy.Amounts)], Exits: m.exits}
	opening, done := valueBook(t, compute.Portfolio{}, previous.Rows)
	for _, row := range done {
		previous.Reported = append(previous.Reported, row.Count*row.Results[0].Booked)
	}
	closing, _ := valueBook(t, compute.Portfolio{Previous: previous, Workers: m.workers}, onBasis(m.after, m.closing))
	got := closing.Movement
	tolerance := 1e-8 * max(math.Abs(opening.Bases[0].Reserve), math.Abs(closing.Bases[0].Reserve), 1)
	near(t, "opening", got.Total.Opening, opening.Bases[0].Reserve, tolerance)
	near(t, "closing", got.Total.Closing, closing.Bases[0].Reserve, tolerance)
	near(t, "unexplained", got.Total.Unexplained, 0, tolerance)
	sum := got.Total.Opening
	for name, amount := range lines(got.Total) {
		sum += amount
		for _, group := range got.Groups {
			amount -= lines(group.Steps)[name]
		}
		near(t, name+" less its groups", amount, 0, tolerance)
	}
	near(t, "the sum of the lines", sum, got.Total.Closing, tolerance)
	count := got.Opening.Count + got.New.Count - got.Matured.Count + got.Changed.Count
	for _, exits := range got.Exits {
		count -= exits.Actual.Count
	}
	near(t, "the count rolled forward", count, closing.Control.Count, 1e-9)
	return got
}

func lines(s compute.Steps) map[string]float64 {
	return map[string]float64{"restated": s.Restated, "premiums": s.Premiums, "interest": s.Interest, "benefits": s.Benefits,
		"expenses": s.Expenses, "exits": s.Exits, "data": s.Data, "new business": s.NewBusiness, "interest change": s.InterestChange,
		"other assumptions": s.OtherAssumptions, "booking": s.Booking, "rejected": s.Rejected}
}

func issuedOn(date string, premium float64, policy *compute.Policy) *compute.Policy {
	policy.Issued, policy.Premium = day(date), &premium
	return policy
}

func quietMonth() *month {
	return newMonth(*by(compute.GrossPremium), "2026-10-31", "2026-11-30",
		issuedOn("2020-03-17", 90, endowment(12)), issuedOn("2019-11-10", 85, endowment(1)),
		issuedOn("2025-01-31", 300, endowment(4)), issuedOn("2016-11-20", 80, endowment(2)),
		issuedOn("2010-06-01", 0.3, issue(incomeProtection(0.3, 1.5, 0.02, 0.2), 25, 1, 40)))
}

func TestWhenOneThingChangesOnlyItsLineMoves(t *testing.T) {
	quiet := quietMonth().movement(t).Total
	for _, test := range []struct {
		what, line string
		change     func(m *month)
	}{
		{"a death", "exits", func(m *month) {
			m.after, m.exits = m.after[1:], []compute.Exit{{ID: "P0", Cause: "death", Date: day("2026-11-12")}}
		}},
		{"a policy vanishes", "exits", func(m *month) { m.after = m.after[1:] }},
		{"a row's count falls", "exits", func(m *month) { m.after[2].Count-- }},
		{"a life falls sick", "exits", func(m *month) { m.after[4].Policy.State, m.after[4].Former.Policy.State = "sick", "sick" }},
		{"a sum assured is corrected", "data", func(m *month) {
			m.after[1].Policy.Amounts, m.after[1].Former.Policy.Amounts = []float64{1200}, []float64{1200}
		}},
		{"an age is corrected", "data", func(m *month) {
			lives := []compute.Life{{IssueAge: 50}}
			m.after[1].Policy.Lives, m.after[1].Former.Policy.Lives = lives, lives
		}},
		{"a policy is sold", "new business", func(m *month) {
			policy := *issuedOn("2026-11-05", 95, endowment(12))
			m.after = append(m.after, compute.Row{Policy: policy, Count: 2, Former: &compute.Former{Policy: policy, Basis: m.former}})
		}},
		{"interest falls", "interest change", func(m *month) { m.closing.Interest = compute.Flat(0.03) }},
		{"interest is shifted", "interest change", func(m *month) { m.closing.InterestShift = 0.01 }},
		{"mortality is scaled", "other assumptions", func(m *month) { m.closing.Scale = map[string]float64{"death": 1.3} }},
		{"expenses are scaled", "other assumptions", func(m *month) { m.closing.ScaleExpenses = new(1.1) }},
		{"a table is replaced", "other assumptions", func(m *month) {
			m.after[0].Policy.Product = product(death(standard, ownForce), m.after[0].Policy.Product.CashFlows...)
		}},
		{"a floor comes in", "booking", func(m *month) { m.closing.FloorZero = true }},
	} {
		t.Run(test.what, func(t *testing.T) {
			m := quietMonth()
			test.change(m)
			got := m.movement(t).Total
			want := lines(quiet)
			if want[test.line] += got.Closing - quiet.Closing; math.Abs(got.Closing-quiet.Closing) < 0.1 {
				t.Error("the change left the reserve as it was")
			}
			for _, name := range slices.Sorted(maps.Keys(want)) {
				near(t, name, lines(got)[name], want[name], 1e-8*math.Abs(quiet.Closing))
			}
		})
	}
}

func TestAPolicyThatIsRejectedNowTakesItsOpeningReserveAway(t *testing.T) {
	m, lives := quietMonth(), []compute.Life{{IssueAge: 4}}
	m.after[0].Policy.Lives, m.after[0].Former.Policy.Lives = lives, lives
	without := quietMonth()
	without.before, without.after = without.before[1:], without.after[1:]
	want := lines(without.movement(t).Total)
	want["rejected"] = -valued(t, &m.before[0].Policy, m.opening).Reserve
	for name, amount := range lines(m.movement(t).Total) {
		near(t, name, amount, want[name], 1e-9*officeSum)
	}
}

func TestAYearsMovementWorkedFromTheFormulas(t *testing.T) {
	const premium, upkeep = 90.0, 7
	life := office.first(10)
	reserve := func(k int) float64 {
		return officeSum*life.from(k).endowment() + (upkeep-premium)*life.from(k).annuity()
	}
	got := newMonth(*by(compute.GrossPremium), "2025-12-31", "2026-12-31", issuedOn("2021-12-31", premium, endowment(1))).movement(t)
	q := life.rates[4]
	want := map[string]float64{"premiums": premium, "expenses": -upkeep, "interest": life.i * (reserve(4) + premium - upkeep),
		"benefits": -q * officeSum, "exits": q * reserve(5)}
	for name, amount := range lines(got.Total) {
		near(t, name, amount, want[name], 1e-9*officeSum)
	}
	near(t, "expected deaths", got.Exits[0].Expected, q, 1e-12)
}

func TestAMovementDoesNotDependOnTheNumberOfWorkers(t *testing.T) {
	run := func(workers int) string {
		m := quietMonth()
		m.after, m.closing.Interest, m.workers = m.after[1:], compute.Flat(0.03), workers
		return fmt.Sprintf("%+v", *m.movement(t))
	}
	if alone, together := run(1), run(5); alone != together {
		t.Errorf("one worker gave\n%s\nand five gave\n%s", alone, together)
	}
}

func TestExitsThatDisagreeWithTheDataAreQueried(t *testing.T) {
	m := quietMonth()
	m.after, m.exits = m.after[1:], []compute.Exit{{ID: "P2", Cause: "death", Date: day("2026-11-12")}}
	var queried []string
	for _, query := range m.movement(t).Queries {
		queried = append(queried, query.ID)
	}
	if slices.Sort(queried); !slices.Equal(queried, []string{"P0", "P2"}) {
		t.Errorf("queried %v, want the policy that vanished and the one that is still there", queried)
	}
}

// With no change but time, nothing is unexplained and no assumption has moved.
func TestTheMovementOfRandomBooks(t *testing.T) {
	forSeeds(t, 15, func(t *testing.T, d *dice) {
		d.smooth, d.plain = d.oneIn(2), d.oneIn(2)
		basis := d.basis(d.onLives(1))
		basis.Scale, basis.FutureIssues, basis.RiskAversion, basis.Cumulants = nil, d.oneIn(2), 0, 0
		d.anyMethod(basis)
		var policies []*compute.Policy
		for _, row := range d.book(1) {
			for i, flow := range row.Policy.Product.CashFlows {
				if d.plain && flow.GrowthFrom == compute.FromValuation { // then an amount that has not grown has changed
					row.Policy.Product.CashFlows[i].GrowthFrom = compute.FromIssue
				}
			}
			row.Policy.Duration, row.Policy.Issued = 0, day("2026-11-30").AddDate(0, 0, -oneOf(d, 0, 30, 365, d.IntN(1200)))
			policies = append(policies, &row.Policy)
		}
		got := newMonth(*basis, oneOf(d, "2026-10-31", "2025-11-30", "2026-06-17"), "2026-11-30", policies...).movement(t).Total
		if d.plain {
			near(t, "restated, data and assumptions",
				math.Abs(got.Restated)+math.Abs(got.Data)+math.Abs(got.InterestChange)+math.Abs(got.OtherAssumptions), 0, 1e-9*100_000)
		}
	})
}

func TestAnOpeningReserveIsRestatedByACentButNotByRounding(t *testing.T) {
	m := quietMonth()
	before := onBasis(m.before, m.opening)[:1]
	_, done := valueBook(t, compute.Portfolio{}, before)
	reported := done[0].Count * done[0].Results[0].Booked
	for slip, want := range map[float64]float64{1e-12 * reported: 0, 0.01: -0.01} {
		previous := &compute.Previous{Rows: before, Reported: []float64{reported + slip}, AmountIndex: []int{0}}
		closing, _ := valueBook(t, compute.Portfolio{Previous: previous}, onBasis(m.after, m.closing)[:1])
		near(t, "restated", closing.Movement.Total.Restated, want, 1e-6*math.Abs(want))
	}
}
