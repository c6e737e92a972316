package reconcile_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"xlval"
)

// changed returns a system's figures, each put through a function.
func changed(t *testing.T, s *system, change func(float64) float64) []figure {
	figures := s.figures(t)
	for i := range figures {
		figures[i].value = change(figures[i].value)
	}
	return figures
}

func TestRoundingIsTheCause(t *testing.T) {
	book := smallBook(90)
	for _, c := range []struct {
		set          []string
		round        func(float64) float64
		step         float64
		decimals     int
		cause, adopt string
	}{
		{nil, math.Round, 1000, 2, "rounded to a multiple of 1,000", "500"},
		{nil, math.Round, 1, 2, "rounded to a whole number", "0.5"},
		{nil, math.Trunc, 1, 0, "cut to a whole number", "1"},
		{nil, math.Trunc, 0.01, 2, "cut to 2 decimals", "0.01"},
		{nil, math.Ceil, 10, 2, "rounded up to a multiple of 10", "10"},
		{[]string{"Interest=2%"}, math.Round, 100, 2, "rounded to a multiple of 100; Interest=2%", "50"},
	} {
		s := newSystem(book)
		s.set = c.set
		r := reconcile(t, book, asCSV(changed(t, s, func(x float64) float64 { return c.step * c.round(x/c.step) }), c.decimals), xlval.Theirs{})
		if x := best(r); x.Cause != "their figures are ours "+c.cause || !x.Exact || x.Explains != r.Differ || !slices.Contains(x.Adopt, "Give --abs "+c.adopt) {
			t.Errorf("found %+v of %d, want %s", x, r.Differ, c.cause)
		}
	}
}

func TestZerosAreNoEvidence(t *testing.T) {
	book := smallBook(150)
	negative := 0
	// A floor would match the half of the negative figures that are 0, but the others deny it.
	r := reconcile(t, book, asCSV(changed(t, newSystem(book), func(x float64) float64 {
		if x >= 0 {
			return x
		}
		negative++
		return float64(negative%2) * (x - float64(negative))
	}), 2), xlval.Theirs{})
	if negative < 10 || strings.Contains(best(r).Cause, "Floor") {
		t.Errorf("found %+v for %d negative figures", best(r), negative)
	}
	r = reconcile(t, book, asCSV(changed(t, newSystem(book), func(float64) float64 { return 0 }), 0), xlval.Theirs{})
	if r.Explanations != nil || !strings.Contains(r.Summary, "Their figures are all 0") {
		t.Error(r.Summary)
	}
}

func TestEarlierDateValuesPoliciesIssuedSince(t *testing.T) {
	book := smallBook(36)
	s := newSystem(book)
	s.put("Policies", 1, "Issue date", "2026-11-15")
	book, s.set = must(s.book.WriteToBuffer()).Bytes(), []string{"Valuation date=2026-10-31", "Future issues=value"}
	r := reconcile(t, book, asCSV(s.figures(t), 2), xlval.Theirs{})
	if x := best(r); !slices.Equal(x.Set, s.set) || x.Explains != r.Differ {
		t.Error(r.Summary)
	}
}

func TestPolicyThatTheCauseRejectsIsNamed(t *testing.T) {
	// The table starts at 30, so the life of that age has no rate when ages are shifted down.
	text := "# Basis\nSetting|Base\nInterest|0.03\n# Decrements\nProduct|Cause|Table\nTerm|death|Q\n" +
		"# Cash flows\nProduct|Kind|On|Amount\nTerm|benefit|death|100000\n# Rates\nAge|Q\n"
	for age := 30; age < 80; age++ {
		text += fmt.Sprintf("%d|%v\n", age, 0.001+1e-5*float64(age*age%97+age*age))
	}
	text += "# Policies\nPolicy|Product|Issue age|Term\n"
	for age := 31; age < 60; age++ {
		text += fmt.Sprintf("P%d|Term|%d|5\n", age, age)
	}
	s := newSystem(workbook(text))
	s.put("Decrements", 0, "Age shift", "-1")
	r := reconcile(t, workbook(text+"P30|Term|30|5"), asCSV(append(s.figures(t), figure{"P30", 4000}), 2), xlval.Theirs{})
	left := r.Bridge[slices.IndexFunc(r.Bridge, func(step xlval.BridgeStep) bool { return step.Name == "Not explained" })]
	if strings.Contains(r.Summary, "NaN") || !strings.Contains(r.Summary, "not explained: P30.") || math.Abs(math.Abs(left.Amount)-best(r).Left) > 1e-6 {
		t.Error(r.Summary)
	}
}

func TestNumbersInCashFlows(t *testing.T) {
	book := smallBook(36)
	for want, change := range map[string]func(*system){
		"Amount times 120% for Surrender of Savings": func(s *system) { s.put("Cash flows", 4, "Amount", "84% * premium * year") },
		"Growth=3% for Upkeep of Term":               func(s *system) { s.put("Cash flows", 2, "Growth", "3%") },
	} {
		s := newSystem(book)
		change(s)
		figures := s.figures(t)
		if x := best(reconcile(t, book, asCSV(figures, 2), xlval.Theirs{})); x.Cause != want {
			t.Errorf("found %+v, want %s", x, want)
		} else if moves(follow(book, x.Adopt).figures(t), figures, 6) > 0 {
			t.Errorf("%q does not give their figures", x.Adopt)
		}
	}
}

func TestEachThingIsSaidOnce(t *testing.T) {
	book := smallBook(36)
	for _, floored := range []bool{false, true} {
		s := newSystem(book)
		s.counted, s.floored = true, floored
		r := reconcile(t, book, asCSV(s.figures(t), 2), xlval.Theirs{})
		against := slices.DeleteFunc(slices.Clone(best(r).Adopt), func(step string) bool { return !strings.Contains(step, "--against") })
		if !slices.Equal(against, []string{`Give --against "Total reserve"`}) || strings.Count(r.Summary, ": "+best(r).Cause+"\n") != 1 {
			t.Error(r.Summary)
		}
	}
}

func TestSignificantDigitsAreCalledSo(t *testing.T) {
	book := sure("A|1234.5678", "B|12.345678", "C|123456.78", "D|123.45678")
	r := reconcile(t, book, []byte("Policy,Reserve\nA,1234.57\nB,12.3457\nC,123457\nD,123.457\n"), xlval.Theirs{})
	if !r.Same || !strings.Contains(r.Summary, "the 6 significant digits") {
		t.Error(r.Summary)
	}
}
