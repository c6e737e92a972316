package explain

import (
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"xlval/compute"
)

func (d dice) monthsInState() compute.Moment {
	return compute.Moment{Kind: compute.InState, Value: oneOf(d, 0, 1, 3, 4.5, 7, 12) / 12}
}

// clockWords read the time in a state, and are about the size of 1.
func (d dice) clockWords() []*compute.Formula {
	return []*compute.Formula{
		times(0.1, apply(compute.OpStateMonth)), apply(compute.OpStateYear), apply(compute.OpEntered),
		apply(compute.OpIf, apply(compute.OpLessOrEqual, apply(compute.OpStateMonth), number(3)), number(1.5), number(0.4)),
		{Op: compute.OpTable, Table: d.table(oneOf(d, compute.ByStateMonth, compute.ByStateYear), 1, 4, 0.3, 0.9)},
	}
}

// moves are between three named states. With clocked, some read the time in theirs.
func (d dice) moves(clocked bool) []compute.Decrement {
	rows := []compute.Decrement{
		{Cause: "death", From: "well", Table: d.mortality(0.2)},
		{Cause: "sickness", From: "well", To: "sick", Table: d.table(compute.ByAge, 60, 7, 0, 0.5)},
		{Cause: "lapse", From: "well", Table: oneOf(d, compute.Flat(0.08), compute.Flat(0), d.table(compute.ByProjectionYear, 1, 3, 0, 0.2)),
			Until: oneOf(d, compute.Moment{}, compute.Moment{Kind: compute.Maturity}, compute.Moment{Kind: compute.AfterYears, Value: 1.6})},
		{Cause: "death when sick", From: "sick", Table: d.mortality(0.4), Multiplier: oneOf(d, nil, new(1.5))},
		{Cause: "recovery", From: "sick", To: "well", Table: compute.Flat(0.5)},
		{Cause: "decline", From: "sick", To: "care", Table: d.table(compute.ByPolicyMonth, 1, 20, 0, 0.4)},
		{Cause: "death in care", From: "care", Table: d.mortality(0.6)},
	}
	for i := range rows {
		row := &rows[i]
		if row.Timing.Spread = compute.MonthEnd; !clocked || d.IntN(4) > 0 {
			continue
		}
		rate := apply(compute.OpMin, number(0.8), times(0.3, apply(compute.OpAbs, d.formula(1, d.clockWords()...))))
		switch {
		case row.To == "":
			row.MultiplierFormula = apply(compute.OpAdd, number(0.7), rate)
		case d.IntN(2) == 0:
			row.Table = &compute.Table{Axis: compute.ByFormula, Formula: rate}
		default:
			row.Table = d.table(oneOf(d, compute.ByStateMonth, compute.ByStateYear), 1, 5, 0, 0.9)
			row.Table.Values[4] = oneOf(d, 0.1, 0.1, 1)
		}
	}
	return rows
}

func (d dice) stateFlow(clocked bool) compute.CashFlow {
	f := d.flow(1, []string{oneOf(d, "death", "sickness", "lapse"), oneOf(d, "recovery", "decline", "death in care")})
	if f.On == compute.OnSurvival {
		f.PerYear = oneOf(d, f.PerYear, 12, 12)
	}
	if f.On != compute.OnCause && f.On != compute.OnIssue {
		f.While = oneOf(d, "", "sick", "care", "sick or care", "well or sick")
	}
	if !clocked || f.On == compute.OnCertain {
		return f
	}
	if f.On != compute.OnIssue {
		f.Start, f.End = oneOf(d, f.Start, d.monthsInState()), oneOf(d, f.End, f.End, d.monthsInState())
	}
	switch d.IntN(5) {
	case 0:
		f.Amount.Formula = d.formula(1, append(d.clockWords(), apply(compute.OpTime))...)
	case 1:
		f.Amount.Tables = append(f.Amount.Tables, d.table(oneOf(d, compute.ByStateMonth, compute.ByStateYear), 1, 6, 0.5, 1.5))
	case 2:
		f.Growth, f.GrowthFrom = 0.1, compute.FromStart
	}
	return f
}

// monthlySubjects is randomSubjects for named states that are left at month ends.
func monthlySubjects(n, mostNodes int) map[int]subject {
	return valuedSubjects(n, mostNodes, func(seed uint64) subject { return dice{rand.New(rand.NewPCG(23, seed))}.monthlySubject() })
}

func (d dice) monthlySubject() subject {
	s, clocked := d.subject(), d.IntN(4) > 0
	policy, product := s.policy, s.policy.Product
	product.Decrements, product.CashFlows = d.moves(clocked), product.CashFlows[len(product.CashFlows)-1:] // the premium
	product.CashFlows[0].PerYear = oneOf(d, 1, 12, 12, 12, product.CashFlows[0].PerYear)
	for range 2 + d.IntN(3) {
		product.CashFlows = slices.Insert(product.CashFlows, 0, d.stateFlow(clocked))
	}
	policy.Lives, policy.Term, policy.State = []compute.Life{{IssueAge: 62}}, oneOf(d, 1.5, 2, 2.3, 0), ""
	if policy.Duration > 0 {
		policy.State, policy.MonthsInState = oneOf(d, "", "sick", "sick", "care"), new(d.IntN(int(12*policy.Duration)+1))
	}
	s.basis.Interim, s.basis.FloorCause = oneOf(d, compute.Exact, compute.Mean, compute.MidTerminal), oneOf(d, "", "", "lapse", "recovery")
	switch d.IntN(5) {
	case 0:
		s = d.withFormulas(s)
	case 1:
		s.basis.FloorFormula = times(20_000, d.formula(1, d.clockWords()...))
		product.Formulas = []compute.NamedFormula{{Name: "Shown", Formula: d.formula(1, d.clockWords()...), Show: 1}}
	}
	if d.IntN(4) == 0 {
		s = d.withExactAges(s)
	}
	return s
}

func TestMonthEndStatesAgreeWithTheEngineOnRandomProducts(t *testing.T) {
	t.Parallel()
	allAgree(t, monthlySubjects, 60, 600, 1000)
}

// The figures are those that were computed apart from xlval. The sheet shows which form a policy takes.
func TestLibreOfficeRecomputesAgesAndClaims(t *testing.T) {
	needLibreOffice(t)
	t.Parallel()
	examples := []struct {
		name, policy, sheet string
		pasted              bool
	}{
		{"exact-ages", "P005", "Periods", false}, {"exact-ages", "P009", "PricingNodes", false}, {"income-protection", "P007", "PricingCohorts", false},
		{"long-term-care", "P007", "InState", false}, {"long-term-care", "P002", "PricingEntries", true}, {"paid-up-option", "P006", "InState", false},
		{"paid-up-option", "P003", "Cohorts", false},
	}
	dir, bare := t.TempDir(), t.TempDir()
	var paths []string
	for _, e := range examples {
		path := filepath.Join(dir, e.name+e.policy+".xlsx")
		explainTo(t, path, casePath(e.name), Request{Policies: []string{e.policy}})
		paths = append(paths, dropCachedValues(t, path, bare))
	}
	recomputed := byLibreOffice(t, paths)
	for i, e := range examples {
		got, want := stored(filepath.Join(recomputed, filepath.Base(paths[i]))), expectedFigures(e.name, e.policy)
		for _, figure := range []string{"Reserve", "Std dev"} {
			if value := got["Policy"][got.beside(t, "Policy", figure, "B")]; !same(value, want[figure], halfACent/10, 0) {
				t.Errorf("%v: %s is %s, want %s", e, figure, value, want[figure])
			}
		}
		if got["Pricing"] != nil && !same(got["Policy"][got.beside(t, "Policy", "Premium", "B")], want["Premium"], halfACent/10, 0) {
			t.Errorf("%v: the premium is not %s", e, want["Premium"])
		}
		if live := slices.Contains(slices.Collect(maps.Values(got["Policy"])), "Blue: an input"); got[e.sheet] == nil || live == e.pasted {
			t.Errorf("%v: live is %v, and the sheets are %v", e, live, slices.Sorted(maps.Keys(got)))
		}
	}
}
