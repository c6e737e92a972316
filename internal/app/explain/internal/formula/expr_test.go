package formula

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/xuri/excelize/v2"

	"xlval/internal/base/look"
)

func TestFormulasHaveOnlyTheBracketsThatTheyNeed(t *testing.T) {
	table, form := &Sheet{Name: "Periods", Title: "a table"}, &Sheet{Name: "Policy"}
	rows, left, right := []*Row{table.Row(), table.Row()}, Column{Rank: 1}, Column{Rank: 7}
	b, a := rows[0].Constant(right, 3, look.Plain), rows[0].Constant(left, 2, look.Plain)
	rows[1].Constant(left, 5, look.Plain)
	input := form.Row().Constant(left, 10, look.Input)
	table.LayOut()
	form.LayOut()
	for _, test := range []struct {
		e     *Expr
		text  string
		value float64
	}{
		{Sub(a, Sub(b, One)), "A5-(B5-1)", 0},
		{Add(Neg(a), nil, Mul(One, b, input)), "-A5+B5*Policy!$A$1", 28},
		{Neg(Square(a)), "-(A5^2)", -4},
		{Neg(Mul(Square(a), b)), "-(A5^2*B5)", -12},
		{Square(Neg(a)), "(-A5)^2", 4},
		{Div(b, Mul(a, b)), "B5/(A5*B5)", 0.5},
		{Pow(a, Num(-1)), "A5^(-1)", 0.5},
		{SumProduct(Range{rows, left}, Range{rows, right}), "SUMPRODUCT(A5:A6,B5:B6)", 6},
		{Max(nil, Range{rows, left}.Greatest()), "MAX(A5:A6)", 5},
		{Range{rows[:1], left}.Sum(), "A5", 2},
	} {
		if text := test.e.Formula(table); text != test.text || test.e.Value() != test.value {
			t.Errorf("got %s = %v, want %s = %v", text, test.e.Value(), test.text, test.value)
		}
	}
	if Mul(a, nil) != nil || (Range{rows[1:], right}).Sum() != nil {
		t.Error("a product with nothing, or the sum of empty cells, is something")
	}
}

func randomExpr(random *rand.Rand, depth int) *Expr {
	if depth == 0 {
		return Num(float64(random.IntN(9)-3) + 0.5)
	}
	a, b := randomExpr(random, depth-1), randomExpr(random, random.IntN(depth))
	return []*Expr{Add(a, b), Sub(a, b), Mul(a, b), Div(a, Add(Square(b), One)), Neg(a), Square(a)}[random.IntN(6)]
}

func TestAFormulaComesToItsValue(t *testing.T) {
	file, random := excelize.NewFile(), rand.New(rand.NewPCG(1, 2))
	defer file.Close()
	for range 500 {
		e := randomExpr(random, 4)
		if err := file.SetCellFormula("Sheet1", "A1", e.Formula(nil)); err != nil {
			t.Fatal(err)
		}
		text, err := file.CalcCellValue("Sheet1", "A1", excelize.Options{RawCellValue: true})
		if got, _ := strconv.ParseFloat(text, 64); err != nil || !(math.Abs(got-e.Value()) <= 1e-12*(1+math.Abs(got))) {
			t.Errorf("%s: excelize gives %s (%v), and the value is %v", e.Formula(nil), text, err, e.Value())
		}
	}
}
