package formula

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"xlval/compute"
	"xlval/internal/base/parse"
)

// show writes a tree in prefix form.
func show(n *Node) string {
	head := n.Text
	switch n.Kind {
	case Number:
		head = fmt.Sprint(n.Number)
	case Text:
		head = `"` + head + `"`
	case Column:
		head = "{" + head + "}"
	case Name:
		head = "[" + head + "]"
	case Percent:
		head = "%"
	case Operation, Reference:
		head = map[compute.Op]string{compute.OpPower: "^", compute.OpNegate: "neg"}[n.Op]
		for _, operators := range []map[string]compute.Op{comparisons, sums, products} {
			for sign, op := range operators {
				if op == n.Op {
					head = sign
				}
			}
		}
		if i := slices.IndexFunc(functions, func(f function) bool { return f.op == n.Op }); i >= 0 {
			head = functions[i].name
		}
	}
	if n.Args == nil {
		return head
	}
	for _, arg := range n.Args {
		head += " " + show(arg)
	}
	return "(" + head + ")"
}

func isName(text string) bool {
	return slices.Contains([]string{"EUR 1", "RP-2014 {Sex}", "Rates (M)", "A", "A-B"}, text)
}

var readable = []struct{ text, want string }{
	{"1 + 2 * 3 - 4 / 5", "(- (+ 1 (* 2 3)) (/ 4 5))"},
	{"max(0, {Price} / 2 - paid(Set-up (1)))", "(MAX 0 (- (/ {Price} 2) (paid [Set-up (1)])))"},
	{"1.06^(year - 0.5) - 2^-t", "(- (^ 1.06 (- [year] 0.5)) (^ 2 (neg [t])))"},
	{"IF(age<=65,2017 CSO {Sex},[a+b])", "(IF (<= [age] 65) [2017 CSO {Sex}] [a+b])"},
	{"IF(year=1,100,50)", "(IF (= [year] 1) 100 50)"},
	{`IF({A, B} <> "x""y;", 1)`, `(IF (<> {A, B} "x"y;") 1 0)`},
	{"Tariff rate {Sex}({Issue age})", "([Tariff rate {Sex}] {Issue age})"},
	{"3.5% + {Rate}% + 1e-3", "(+ (+ 0.035 (% {Rate})) 0.001)"},
	{"MAX(0,5; 1.000,5)", "(MAX 0.5 1000.5)"},
	{"MAX(0,5*t)", "(MAX 0 (* 5 [t]))"},
	{"EXP(0,5) + (1,5) + $1,000,000", "(+ (+ (EXP 0.5) 1.5) 1e+06)"},
	{"EUR 1 + EUR 2", "(+ [EUR 1] 2)"},
	{"RP-2014 {Sex} / Rates (M) + A-B", "(- (+ (/ [RP-2014 {Sex}] [Rates (M)]) [A]) [B])"},
	{"reserve(Best estimate, t + 1, Paid-up) × 2", "(* (reserve [Best estimate] (+ [t] 1) [Paid-up]) 2)"},
	{"max * [max](3)", "(* [max] ([max] 3))"},
}

func TestParse(t *testing.T) {
	for _, test := range readable {
		if tree, err := Parse(test.text, parse.LikelyPoint, isName); err != nil || show(tree) != test.want {
			t.Errorf("%s: got %v, want %s", test.text, err, test.want)
		}
	}
}

var refused = []struct {
	text string
	mark parse.Mark
	want string
}{
	{"2 * -x^2", 0, "'-x^2' at character 5, which Excel and textbooks"},
	{"+-x^2", 0, "add brackets"},
	{"x^y^z", 0, "'x^y^z' at character 1"},
	{"1 < 2 < 3", 0, "AND("},
	{"MAX(1, 2", 0, "'(' at character 4, which is never closed"},
	{"1 + 2)", 0, "closes no bracket"},
	{"1 +", 0, "ends too soon"},
	{"2 * * 3", 0, "'*' at character 5"},
	{"2 (3)", 0, "put an operator"},
	{"MAXX(1, 2)", 0, "did you mean 'MAX'"},
	{"ROUND(1)", 0, "ROUND(x, digits)"},
	{"paid()", 0, "needs a name"},
	{"{Sum + 1", 0, "braces"},
	{`"a`, 0, "never closed"},
	{"=MAX(1, 2)", 0, "leave it out"},
	{"MIN(x, 2,500)", parse.Point, "could part two arguments"},
	{"MIN(x,2,500)", parse.Point, "could part two arguments"},
	{"MAX(1,000)", parse.Point, "could part two arguments"},
	{"IF(x, 1,5)", parse.LikelyPoint, "could part two arguments"},
	{"MAX(x*0,5,y)", parse.Point, "could part two arguments"},
	{"MIN(x,1,5*y)", parse.LikelyPoint, "could part two arguments"},
	{"MIN(x; 40.000)", parse.Point, "thousands separator"},
	{"POWER(x, 2)", 0, "write x^y"},
	{"year % 5", 0, "MOD("},
	{"(a < 1) OR (b < 2)", 0, "OR(a, b)"},
	{"MAX(x,0,5)", parse.Comma, "could part two arguments"},
	{"MAX(0; x - 1.000)", parse.LikelyPoint, "thousands separator"},
	{strings.Repeat("1+", MaxLength), 0, "a formula may have 2000"},
	{strings.Repeat("(", MaxDepth+1) + "1" + strings.Repeat(")", MaxDepth+1), 0, "40 levels"},
}

func TestRefusals(t *testing.T) {
	for _, test := range refused {
		if _, err := Parse(test.text, test.mark, nil); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%.50s: got %v, want %s", test.text, err, test.want)
		}
	}
}

// FuzzParse checks that every node and every error points at its own text.
func FuzzParse(f *testing.F) {
	for _, test := range readable {
		f.Add(test.text, uint8(parse.LikelyPoint))
	}
	for _, test := range refused {
		f.Add(test.text, uint8(test.mark))
	}
	f.Fuzz(func(t *testing.T, text string, mark uint8) {
		standsAt := func(at int, found string) {
			if runes := []rune(text); at < 1 || at > len(runes)+1 || !strings.Contains(string(runes[at-1:]), found) {
				t.Errorf("%q does not stand at %d", found, at)
			}
		}
		tree, err := Parse(text, parse.Mark(mark%4), isName)
		if located := new(Error); errors.As(err, &located) && !strings.Contains(text, `""`) {
			standsAt(located.At, located.Found)
		}
		if err != nil {
			return
		}
		for n := range tree.All() {
			standsAt(n.At, n.Source)
		}
		if _, err := Parse(" "+text, parse.Mark(mark%4), isName); err != nil && len(text) < MaxLength {
			t.Errorf("a leading space gives %v", err)
		}
	})
}
