package golden_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"xlval/golden"
	"xlval/reader"
)

func TestDiffIgnoresOrderAndForm(t *testing.T) {
	a := small()
	a["Cash flows"] = append(a["Cash flows"], []any{"Term", "Claim", "benefit", "death", 5})
	b := sheets{
		"Basis": {{"Setting", "Best estimate"}, {"By cause", "YES"}, {"Method", "net premium"}, {"Detail", "B"}, {"interest", "0%"}},
		"Policies": {{"Extract of 31 December"}, {}, {nil, "Sum_Assured", "Term", "Issue age", "Product", "POLICY", "Notes"},
			{nil, "4000.00", 1, 42, "Term", "C", "new"}, {nil, 1000, 1, 40, "term", "A"}, {nil, 2000, 1, 41, "Term", "B"}},
		"Decrements": {{"Table", "Cause", "Product", "Notes"}, {"Deaths", "death", "Term", "from the study"}},
		"Cash flows": {a["Cash flows"][0], a["Cash flows"][2], a["Cash flows"][1]},
		"Rates":      {{"Age", "Deaths"}, {40, 10}, {41, 20}, {42, 30}},
		"Tables":     {{"Table", "Holds"}, {"Deaths", "per 1000"}},
	}
	first, second := a.save(t), b.save(t)
	for _, c := range []*golden.Comparison{diff(t, first, second, golden.Options{}), diff(t, value(t, first), value(t, second), golden.Options{})} {
		if !c.Same() {
			t.Error(text(t, c))
		}
	}
}

func TestDiffOfAssumptions(t *testing.T) {
	a, b := small(), small()
	a["Basis"] = [][]any{{"Setting", "Base", "Low", "Old"}, {"Interest", 0.03}, {"Scale death", nil, 0.9, 2}}
	b["Basis"] = [][]any{{"Setting", "Base", "New", "Low"}, {"Scale death", nil, 3, 0.8}, {"Interest", "4%"}}
	a["Tables"] = [][]any{{"Table", "Source"}, {"Law", "Gompertz(0.0001, 1.1)"}, {"Dropped", "Constant(0.1)"}}
	b["Tables"] = [][]any{{"Table", "Source"}, {"Law", "Gompertz(0.0002, 1.1)"}}
	b["Rates"] = [][]any{{"Age", "Deaths"}, {39, 0.005}, {40, 0.01}, {41, 0.025}, {42, 0.03}}
	b["Decrements"] = [][]any{{"Product", "Cause", "Table", "Multiplier"}, {"Term", "lapse", 0.05}, {"Term", "death", "Deaths", 1.1}}
	c := diff(t, a.save(t), b.save(t), golden.Options{Absolute: 1})
	wantLines(t, c,
		"Basis!B3 (Base): Interest was 0.03, now 0.04",
		"Basis!D2 (Low): Scale death was 0.9, now 0.8",
		"Basis (New): added", "Basis (Old): gone",
		"Decrements row 2 (Term, lapse): added, with Table 0.05",
		"Decrements!D3 (Term, death): Multiplier was blank, now 1.1",
		"Rates!B2 (Deaths): age 39 was blank, now 0.005",
		"Rates!B4 (Deaths): age 41 was 0.02, now 0.025",
		`Tables (Law): form was "Makeham(0, 0.0001, 1.1)", now "Makeham(0, 0.0002, 1.1)"`,
		"Tables (Dropped): gone")
	if c.Same() || c.Assumptions.Count != 9 || c.Policies.Count != 0 || c.Results != nil {
		t.Errorf("want 9 changed assumptions and no more:\n%s", text(t, c))
	}
}

// changedBook has A's sum assured up by 500, B gone, C's up by 1000, and N new.
func changedBook() sheets {
	book := small()
	book["Basis"][2][1] = "C"
	book["Policies"] = [][]any{book["Policies"][0], {"N", "Term", 42, 1, 9000}, {"C", "Term", 42, 1, 5000}, {"A", "Term", 40, 1, 1500}}
	return book
}

func TestDiffRanksPoliciesByEffect(t *testing.T) {
	c := diff(t, value(t, small().save(t)), value(t, changedBook().save(t)), golden.Options{})
	want := []struct {
		policy string
		kind   golden.Kind
		effect float64
	}{{"N", golden.Added, 9000 * 0.03}, {"B", golden.Gone, -2000 * 0.02}, {"C", golden.Changed, 1000 * 0.03}, {"A", golden.Changed, 500 * 0.01}}
	for _, list := range []golden.List{c.Policies, c.Results[0].List} {
		if list.Count != len(want) {
			t.Fatal(text(t, c))
		}
		for i, d := range list.Items {
			if d.Policy != want[i].policy || d.Kind != want[i].kind || !(math.Abs(*d.Effect-want[i].effect) < 1e-9) {
				t.Errorf("%s, place %d: got %s %s by %v, want %v", d.Sheet, i, d.Policy, d.Kind, *d.Effect, want[i])
			}
		}
	}
	wantLines(t, c, "Policies (1 added, 1 gone, 2 changed)", "Policies!E3 (policy C): Sum assured was 4000, now 5000; effect +30.00",
		"Results (total reserve was 170.00, now 435.00, +265.00)", "Schedule row 2 (policy C, Year 0): added",
		"Summary!B9 (Valuation, Total reserve): was 170, now 435")
	const item = `{"kind":"changed","sheet":"Policies","row":3,"policy":"C","effect":30,"cells":[{"cell":"E3","name":"Sum assured","was":4000,"now":5000}]}`
	if got := string(must(json.Marshal(c))(t)); !strings.Contains(got, item) {
		t.Errorf("got %s\nwant it to hold %s", got, item)
	}
	var short strings.Builder
	if check(t, c.WriteText(&short, 1)); !strings.Contains(short.String(), "and 3 more") || strings.Contains(short.String(), "policy A") {
		t.Errorf("one row to a list gives:\n%s", &short)
	}
}

func TestDiffTolerances(t *testing.T) {
	b := small()
	b["Policies"][3][4] = 4000.1 // 25 parts in a million, and 0.003 of reserve
	first, second := value(t, small().save(t)), value(t, b.save(t))
	for _, test := range []struct {
		options           golden.Options
		policies, results int
	}{
		{golden.Options{}, 1, 1},
		{golden.Options{Relative: 2e-5}, 1, 1},
		{golden.Options{Relative: 3e-5}, 0, 0},
		{golden.Options{Absolute: 0.002}, 1, 1},
		{golden.Options{Absolute: 0.5}, 1, 0},
	} {
		if c := diff(t, first, second, test.options); c.Policies.Count != test.policies || c.Results[0].Count != test.results {
			t.Errorf("absolute %v, relative %v:\n%s", test.options.Absolute, test.options.Relative, text(t, c))
		}
	}
	for _, bad := range []golden.Options{{Absolute: -1}, {Relative: math.NaN()}, {Absolute: math.Inf(1)}, {Relative: 5}} {
		if _, err := golden.Diff(t.Context(), first, second, bad); err == nil {
			t.Errorf("absolute %v, relative %v was accepted", bad.Absolute, bad.Relative)
		}
	}
}

func TestDiffSeesOverridesAndWhatWasCarried(t *testing.T) {
	run := func(rate, sumAssured string, set ...string) string {
		book := small()
		book["Policies"], book["Rates"], book["Basis"] = nil, nil, book["Basis"][:2]
		book["Tables"] = [][]any{{"Table", "Source"}, {"Deaths", "deaths.csv"}}
		main := book.save(t)
		check(t, os.WriteFile(filepath.Join(filepath.Dir(main), "deaths.csv"), []byte("Age,qx\n40,"+rate+"\n41,0.02\n42,0.03\n"), 0o666))
		return valueWith(t, reader.Options{Set: set}, main, write(t, "list.csv", []byte("Policy,Product,Issue age,Term,Sum assured\nA,Term,40,1,"+sumAssured+"\n")))
	}
	wantLines(t, diff(t, run("0.01", "1000"), run("0.015", "2000", "Interest=25%"), golden.Options{}),
		"--set (Base): Interest was 0, now 0.25", "(Deaths): age 40 was 0.01, now 0.015", "(policy A): Sum assured was 1000, now 2000; effect +14.00")
}

func TestDiffReadsDatesInAnyForm(t *testing.T) {
	dated := func(a, b any) string {
		book := small()
		book["Basis"] = append(book["Basis"], []any{"Valuation date", "2024-12-31"})
		book["Policies"] = [][]any{{"Policy", "Product", "Issue age", "Term", "Sum assured", "Issue date"}, {"A", "Term", 40, 1, 1, a}, {"B", "Term", 40, 1, 1, b}}
		return book.save(t)
	}
	day := time.Date(2024, 3, 15, 0, 0, 0, 0, time.UTC)
	c := diff(t, dated(day, day), dated("15 March 2024", day.AddDate(0, 0, 1)), golden.Options{Relative: 0.01})
	if wantLines(t, c, `(policy B): Issue date was "2024-03-15", now "2024-03-16"`); c.Policies.Count != 1 {
		t.Error(text(t, c))
	}
}

func TestDiffOfAValuedWorkbookAndItsInput(t *testing.T) {
	input := small().save(t)
	wantLines(t, diff(t, input, value(t, input), golden.Options{}), "have the same inputs.", "only one of the workbooks is valued")
	stranger := sheets{"Results": {{"anything"}}}.save(t)
	if _, err := golden.Diff(t.Context(), input, stranger, golden.Options{}); err == nil || !strings.Contains(err.Error(), "nothing to compare") {
		t.Errorf("a workbook that is not xlval's gives %v", err)
	}
}

func TestDiffAsAWorkbook(t *testing.T) {
	book := changedBook()
	book["Policies"][1][0] = "=1+1"
	a, b := value(t, small().save(t)), value(t, book.save(t))
	c, path := diff(t, a, b, golden.Options{}), filepath.Join(t.TempDir(), "diff.xlsx")
	check(t, c.Save(path))
	file := must(excelize.OpenFile(path))(t)
	defer file.Close()
	if got, want := file.GetSheetList(), []string{"Overview", "Assumptions", "Policies", "Results", "Other results"}; !slices.Equal(got, want) {
		t.Errorf("got the sheets %q, want %q", got, want)
	}
	rows := must(file.GetRows("Policies"))(t)
	if want := []string{"Policies", "C", "", "changed", "Sum assured", "E3", "4000", "5000", "1000", "30.00"}; !slices.Equal(rows[3], want) {
		t.Errorf("got %q, want %q", rows[3], want)
	}
	if formula := must(file.GetCellFormula("Policies", "B2"))(t); formula != "" || rows[1][1] != "=1+1" {
		t.Errorf("an id became %q, with the formula %q", rows[1][1], formula)
	}
	for _, name := range file.GetSheetList() {
		part, _ := file.Pkg.Load(fmt.Sprintf("xl/worksheets/sheet%d.xml", must(file.GetSheetIndex(name))(t)+1))
		if content, _ := part.([]byte); bytes.Index(content, []byte(`<col min="1"`)) != bytes.Index(content, []byte("<col ")) || len(content) == 0 {
			t.Errorf("%s does not list its columns from the first", name)
		}
	}
	if c.Save(a) == nil || c.Save(b) == nil || c.Save(path+".csv") == nil {
		t.Error("Save wrote over a workbook that it compares, or to a name that is not a workbook's")
	}
}
