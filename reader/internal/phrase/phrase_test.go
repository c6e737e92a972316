package phrase

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"xlval/compute"
	"xlval/internal/base/parse"
)

// check compares what each text is read as. A wanted value that starts with "!"
// is a part of the error.
func check[T any](t *testing.T, read func(string) (T, error), cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		value, err := read(text)
		if part, fails := strings.CutPrefix(want, "!"); fails {
			if err == nil || !strings.Contains(err.Error(), part) {
				t.Errorf("%q: got %v, %v; want an error with %q", text, value, err, part)
			}
		} else if got := fmt.Sprint(value); err != nil || got != want {
			t.Errorf("%q: got %s, %v; want %s", text, got, err, want)
		}
	}
}

func TestTemplate(t *testing.T) {
	check(t, Template, map[string]string{
		"CSO { Sex }{Smoker}": "[{CSO  false} {Sex true} {Smoker true}]", "plain": "[{plain false}]",
		"{Sex": "!braces", "Sex}": "!braces", "{}": "!braces", "{a{b}}": "!braces", "{_}": "!braces",
	})
}

func TestTiming(t *testing.T) {
	timing := func(spread compute.Spread, a, b float64) string {
		return fmt.Sprint(compute.Timing{Spread: spread, A: a, B: b})
	}
	check(t, func(text string) (compute.Timing, error) { return Timing(text, parse.LikelyPoint) }, map[string]string{
		"Uniform": timing(compute.Uniform, 0, 0), "constant_force": timing(compute.ConstantForce, 0, 0),
		"start": timing(compute.Mass, 1, 0), "middle": timing(compute.Mass, 1, 0.5), "END": timing(compute.Mass, 1, 1),
		"month end": timing(compute.MonthEnd, 0, 0), "exact": timing(compute.OwnForce, 0, 0),
		"beta(2,3)": timing(compute.Beta, 2, 3), "Beta (0,5; 1.125)": timing(compute.Beta, 0.5, 1.125),
		"quadratic(0,7)": timing(compute.Quadratic, 0.7, 0), "exponential(-2)": timing(compute.Exponential, -2, 0),
		"mass(40%, 1/4)": timing(compute.Mass, 0.4, 0.25),
		"beta":           "!beta(2, 3)", "beta(0,5, 2)": "!beta(2, 3)", "beta(2, 3": "!beta(2, 3)", "beta(2, x)": "!'x'",
		"mass(1, 1/0)": "!not a number", "end(1)": "!no parameters", "baldoucci": "!'Balducci'",
	})
}

func TestMoments(t *testing.T) {
	check(t, func(text string) (compute.Moment, error) { return Until(text, parse.Point) }, map[string]string{
		"10": "{1 10}", "2.5 years": "{1 2.5}", "Age 60": "{2 60}", "maturity": "{3 0}", "0": "{1 0}",
		"-1": "!negative", "age": "!not a time", "maturty": "!'maturity'", "2030-01-01": "!not a time",
	})
	check(t, func(text string) (compute.Moment, error) { return End(text, parse.Point) }, map[string]string{"life": "{0 0}", "age 65": "{2 65}"})
}

func TestPaid(t *testing.T) {
	check(t, func(text string) (Payment, error) { return Paid(text, compute.OnCause) }, map[string]string{
		"half-year end": "{2 false}", "Immediately": "{-1 false}", "monthly": "!regular payments", "12": "!regular payments",
	})
	check(t, func(text string) (Payment, error) { return Paid(text, compute.OnSurvival) }, map[string]string{
		"half yearly": "{2 false}", "monthly in advance": "{12 false}", "in arrears": "{1 true}", "52 in arrears": "{52 true}", "continuously": "{-1 false}",
		"0": "!from 1 to 365", "2.5": "!whole", "month end": "!on a cause", "continuously in arrears": "!both", "montly": "!'monthly'",
	})
}

func product(text string) (compute.Amount, error) {
	amount := compute.Amount{Factor: 1}
	for _, factor := range Factors(text) {
		if err := Multiply(&amount, factor, parse.LikelyPoint); err != nil {
			return amount, err
		}
	}
	return amount, nil
}

func TestAmount(t *testing.T) {
	check(t, product, map[string]string{
		"50% * 3*Premium":  fmt.Sprint(compute.Amount{Factor: 1.5, Premium: true}),
		"year * t * T * 2": fmt.Sprint(compute.Amount{Factor: 2, YearPower: 1, TimePower: 2}),
		"premium*reserve":  "!not a number", "2 *": "!no factor", "(5)": "!not a number", "1,250": "!thousands", "1e200*1e200": "!too large",
	})
	if got := fmt.Sprintf("%q", Factors("{a*b} * 2")); got != `["{a*b}" "2"]` {
		t.Errorf("a * in a name: got %s", got)
	}
}

func TestPlainNumbersReadBackUnderAnyMark(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		number := float64(random.IntN(400_000)-200_000) / math.Pow10(random.IntN(6))
		for _, mark := range []parse.Mark{parse.EitherMark, parse.Point, parse.Comma} {
			if got, err := Number(Plain(number), mark); got != number || err != nil {
				t.Fatalf("%v as %q: got %v, %v", number, Plain(number), got, err)
			}
		}
	}
}

func FuzzPhrases(f *testing.F) {
	for _, seed := range []string{"3.5% * {Sum assured}", "CSO {Sex}", "beta(0,5; 2)", "mass(1/3, 1)", "age 65", "12 in arrears", "{a*b}*t", "}{"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var numbers []float64
		if amount, err := product(text); err == nil {
			numbers = append(numbers, amount.Factor)
		}
		if timing, err := Timing(text, parse.Comma); err == nil {
			numbers = append(numbers, timing.A, timing.B)
		}
		if moment, err := Until(text, parse.Point); err == nil {
			numbers = append(numbers, math.Sqrt(moment.Value))
		}
		for _, number := range numbers {
			if math.IsNaN(number) || math.IsInf(number, 0) {
				t.Errorf("%q gives %v", text, numbers)
			}
		}
		if paid, err := Paid(text, compute.OnSurvival); err == nil && (paid.PerYear == 0 || paid.PerYear > mostInstalments) {
			t.Errorf("%q gives %v", text, paid)
		}
		parts, err := Template(text)
		columns := 0
		for _, part := range parts {
			if part.IsColumn {
				columns++
			}
			if part.Text == "" || strings.ContainsAny(part.Text, "{}") {
				t.Errorf("%q has the part %q", text, part.Text)
			}
		}
		if err == nil && columns != strings.Count(text, "{") {
			t.Errorf("%q has %d columns", text, columns)
		}
	})
}
