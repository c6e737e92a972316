package explain

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"xlval/compute"
)

func apply(op compute.Op, args ...*compute.Formula) *compute.Formula {
	return &compute.Formula{Op: op, Args: args}
}

func number(x float64) *compute.Formula { return &compute.Formula{Number: x} }

func word(op compute.Op, name string) *compute.Formula { return &compute.Formula{Op: op, Name: name} }

func times(x float64, f *compute.Formula) *compute.Formula {
	return apply(compute.OpMultiply, number(x), f)
}

var sumAssured = &compute.Formula{Op: compute.OpAmount, Name: "Sum assured"}

// leaf is a word of about the size of 1 that any formula may use, or one of some others.
func (d dice) leaf(others []*compute.Formula) *compute.Formula {
	if len(others) > 0 && d.IntN(2) == 0 {
		return oneOf(d, others...)
	}
	card := d.table(compute.ByAge, 0, 12, 0.5, 1.5)
	card.Interpolation = oneOf(d, compute.Linear, compute.LogLinear)
	rates := d.table(compute.ByAge, 55, 20, 0.1, 0.9)
	rates.Force, rates.Improvement = d.IntN(3) == 0, oneOf(d, nil, &compute.Improvement{BaseYear: 2020, FirstAge: 55, Rates: slices.Repeat([][]float64{{0.02}}, 20)})
	return oneOf(d, number(0.3), number(-2), apply(compute.OpYear), times(0.1, apply(compute.OpMonth)), times(0.02, apply(compute.OpAge)),
		times(0.02, apply(compute.OpIssueAge)), apply(compute.OpMin, number(3), apply(compute.OpTerm)), times(1.0/largeAmount, sumAssured),
		&compute.Formula{Op: compute.OpTable, Table: rates},
		&compute.Formula{Op: compute.OpTable, Table: d.table(oneOf(d, compute.ByPolicyYear, compute.ByPolicyMonth, compute.ByProjectionYear, compute.ByProjectionMonth), 1, 15, 0.5, 1.5)},
		&compute.Formula{Op: compute.OpTable, Table: card, Args: []*compute.Formula{oneOf(d, times(0.7, apply(compute.OpYear)), times(0.00007, sumAssured), apply(compute.OpYear))}},
		&compute.Formula{Op: compute.OpTable, Table: d.table(compute.ByPolicyYear, 1, 3, 0.5, 1.5), Args: []*compute.Formula{apply(compute.OpInt, times(0.00009, sumAssured))}})
}

func (d dice) formula(depth int, others ...*compute.Formula) *compute.Formula {
	if depth == 0 {
		return d.leaf(others)
	}
	next := func() *compute.Formula { return d.formula(d.IntN(depth), others...) }
	test := func() *compute.Formula { return apply(compute.OpEqual+compute.Op(d.IntN(6)), next(), next()) }
	positive := func() *compute.Formula { return apply(compute.OpAdd, number(0.5), apply(compute.OpAbs, next())) }
	switch d.IntN(12) {
	case 0:
		return apply(compute.OpIf, oneOf(d, test(), apply(oneOf(d, compute.OpAnd, compute.OpOr), test(), test()), apply(compute.OpNot, test())), next(), next())
	case 1:
		return apply(oneOf(d, compute.OpMin, compute.OpMax), next(), next(), test())
	case 2:
		return apply(compute.OpDivide, next(), positive())
	case 3:
		return apply(compute.OpNegate, apply(compute.OpPower, positive(), number(0.5)))
	case 4:
		return oneOf(d, apply(compute.OpInt, next()), apply(compute.OpRound, times(0.917, next()), number(1)), apply(compute.OpMod, next(), number(0.73)))
	case 5:
		return oneOf(d, apply(compute.OpLn, positive()), apply(compute.OpExp, apply(compute.OpNegate, positive())))
	case 6:
		// The table has no entry for the branch that is not taken.
		short := &compute.Formula{Op: compute.OpTable, Table: d.table(compute.ByAge, 62, 20, 0.5, 1.5)}
		return apply(compute.OpIf, apply(compute.OpLess, apply(compute.OpAge), number(64)), next(), short)
	}
	return apply(oneOf(d, compute.OpAdd, compute.OpSubtract, compute.OpMultiply), next(), next())
}

// withFormulas puts formulas into a random subject.
func (d dice) withFormulas(s subject) subject {
	product, premium := s.policy.Product, times(1.0/largeAmount, word(compute.OpPremium, ""))
	other := &compute.Basis{Name: "other", Date: s.basis.Date, Interest: compute.Flat(0.02), Method: compute.GrossPremium, FutureIssues: true}
	product.OnBasis = map[string]*compute.Product{other.Name: {
		Decrements: []compute.Decrement{{Cause: "death", Table: d.mortality(0.2)}},
		CashFlows: []compute.CashFlow{
			{Causes: []string{"death"}, Amount: compute.Amount{Factor: 1, PolicyAmounts: []int{0}}},
			{Kind: compute.Premium, On: compute.OnSurvival, PerYear: 2, Amount: compute.Amount{Factor: 1, Premium: true}},
		},
	}}
	product.Formulas = []compute.NamedFormula{
		{Name: "Step", Formula: d.formula(2), Show: 1},
		{Name: "Fund", PerYear: oneOf(d, 1, 12), Opening: oneOf(d, nil, times(1e-5, sumAssured)), OpensAtValuation: d.IntN(6) == 0, Show: 2,
			Formula: apply(compute.OpAdd, times(0.9, word(compute.OpPrevious, "Fund")), times(0.1, d.formula(1, premium, apply(compute.OpTime))))},
	}
	product.CashFlows = append(product.CashFlows, compute.CashFlow{Item: "pension", On: compute.OnSurvival, PerYear: oneOf(d, 1, 4, compute.Continuously), Growth: 0.03,
		Start: oneOf(d, compute.Moment{}, compute.Moment{Kind: compute.AfterYears, Value: 0.6}), Amount: compute.Amount{Factor: 0.1, PolicyAmounts: []int{0}}})
	words := []*compute.Formula{
		apply(compute.OpTime), word(compute.OpNamed, "Step"), word(compute.OpNamed, "Fund"), word(compute.OpPrevious, "Fund"), premium,
		times(1.0/largeAmount, word(compute.OpPaid, oneOf(d, "premium", "pension"))),
		times(1.0/largeAmount, oneOf(d, word(compute.OpPremium, other.Name), word(compute.OpReserve, other.Name),
			&compute.Formula{Op: compute.OpReserve, Name: other.Name, Args: []*compute.Formula{apply(oneOf(d, compute.OpTime, compute.OpYear))}})),
	}
	for i := range product.CashFlows[:len(product.CashFlows)-2] {
		if f := &product.CashFlows[i]; d.IntN(3) > 0 {
			f.Amount.Formula = d.formula(2, words...)
			if f.On != compute.OnCertain && d.IntN(4) == 0 {
				f.Amount = compute.Amount{Factor: 1, Formula: apply(compute.OpAdd, times(1000, f.Amount.Formula), times(0.2, word(compute.OpReserve, "")))}
			}
		}
	}
	if d.IntN(3) == 0 {
		product.CashFlows[len(product.CashFlows)-2].Amount = compute.Amount{Factor: 1, Formula: apply(compute.OpAdd, number(50), times(0.9, word(compute.OpPremium, "")))}
	}
	if row := &product.Decrements[len(product.Decrements)-1]; !row.Dependent {
		rate := apply(compute.OpMin, number(0.4), times(0.1, apply(compute.OpAbs, d.formula(2, word(compute.OpNamed, "Step")))))
		if row.Cause == "lapse" && d.IntN(2) == 0 {
			row.Table, row.AgeShift = &compute.Table{Axis: compute.ByFormula, Formula: rate}, oneOf(d, 0, 2)
		} else if d.IntN(2) == 0 {
			row.MultiplierFormula = apply(compute.OpAdd, number(0.7), rate)
		}
	}
	for _, basis := range []*compute.Basis{s.basis, s.basis.PremiumBasis} {
		if basis != nil {
			basis.Others, basis.RiskAversion, basis.FloorFormula = []*compute.Basis{other}, min(basis.RiskAversion, 1e-5), times(1000, d.formula(1, words...))
			if basis.Method == compute.Zillmer {
				basis.ZillmerAllowance.Formula = d.formula(1, premium)
			}
		}
	}
	return s
}

// formulaSubjects is randomSubjects for products with formulas.
func formulaSubjects(n, mostNodes int) map[int]subject {
	return valuedSubjects(n, mostNodes, func(seed uint64) subject {
		d := dice{rand.New(rand.NewPCG(13, seed))}
		return d.withFormulas(d.subject())
	})
}

func TestRandomFormulasAgreeWithTheEngine(t *testing.T) {
	t.Parallel()
	allAgree(t, formulaSubjects, 30, 500, 3000)
}

// allAgree draws a few subjects, or many if the tests are thorough.
func allAgree(t *testing.T, draw func(n, mostNodes int) map[int]subject, few, many, mostNodes int) {
	t.Helper()
	count := few
	if thorough {
		count = many
	}
	subjects := draw(count, mostNodes)
	for _, seed := range slices.Sorted(maps.Keys(subjects)) {
		agreesWithTheEngine(t, seed, subjects[seed])
	}
}

// Excel takes 8,192 characters in a formula, 64 functions within one another, and 255 arguments.
func TestALongFormulaIsSplit(t *testing.T) {
	deep, wide := apply(compute.OpYear), apply(compute.OpMax)
	for i := range 300 {
		deep = apply(compute.OpAbs, deep)
		wide.Args = append(wide.Args, times(1/float64(i+3), apply(compute.OpAdd, sumAssured, apply(compute.OpYear))))
	}
	w, p := writeCover(t, apply(compute.OpMultiply, deep, wide), 2999)
	if want := 0.1*3000/3 + 0.09*2*3001/3; !same(fmt.Sprint(p.reserve.Value()), fmt.Sprint(want), 1e-9, 0) {
		t.Errorf("got %v, want %v", p.reserve.Value(), want)
	}
	for ref := range stored(w.request.Path)["Yearly"] {
		if text := must(w.file.GetCellFormula("Yearly", ref)); len(text) > 8192 || strings.Count(text, "ABS(") > 64 || strings.Count(text, ",") >= 255 {
			t.Errorf("%s is too long for Excel: %s", ref, text)
		}
	}
}

// writeCover explains two years' cover of a formula, with a rate of 0.1 and no interest.
func writeCover(t *testing.T, f *compute.Formula, amount float64) (*workbook, *paper) {
	t.Helper()
	product := &compute.Product{
		Decrements: []compute.Decrement{{Cause: "death", Table: compute.Flat(0.1)}},
		CashFlows:  []compute.CashFlow{{Causes: []string{"death"}, Amount: compute.Amount{Factor: 1, Formula: f}}},
	}
	s := subject{
		policy: &compute.Policy{Product: product, Lives: []compute.Life{{IssueAge: 40}}, Term: 2, Amounts: []float64{amount}},
		basis:  &compute.Basis{Interest: compute.Flat(0)}, sources: noSources{},
	}
	w := newWorkbook(Request{Path: filepath.Join(t.TempDir(), "cover.xlsx")}, oneBasis, 0, 1)
	s.result = must(w.valuer.Value(s.policy, s.basis))
	p := must(newPaper(&w.valuer, s, "", w.rules))
	must(0, errors.Join(w.add(t.Context(), &Policy{}, p), w.save(t.Context(), "")))
	return w, p
}

// changedKey writes the cover of a table's entry at a key that has since been changed,
// and returns it with the reserve and standard deviation worked out by hand.
func changedKey(t *testing.T, dir string) (path string, want []string) {
	t.Helper()
	card := &compute.Table{Name: "Card", Axis: compute.ByAge, First: 1, Values: []float64{100, 200, 400, 1000}, Interpolation: compute.Linear}
	w, _ := writeCover(t, &compute.Formula{Op: compute.OpTable, Table: card, Args: []*compute.Formula{sumAssured}}, 1)
	file := must(excelize.OpenFile(w.request.Path))
	defer file.Close()
	must(0, errors.Join(file.SetCellValue("Policy", stored(w.request.Path).beside(t, "Policy", sumAssured.Name, "B"), 3.25), file.Save()))
	return dropCachedValues(t, w.request.Path, dir), []string{fmt.Sprint(550 * 0.19), fmt.Sprint(550 * math.Sqrt(0.19*0.81))}
}
