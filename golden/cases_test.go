package golden_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gocarina/gocsv"

	"xlval/golden"
	"xlval/golden/internal/cases"
	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
)

// Each case is valued from its input, and held to values that xlval did not compute.
func TestCasesAgreeWithTheirExpectedValues(t *testing.T) {
	for _, name := range must(cases.Names("cases"))(t) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			input := write(t, name+".xlsx", must(cases.Input("cases", name))(t))
			checkExpected(t, value(t, input), filepath.Join("cases", name+cases.ExpectedSuffix))
		})
	}
}

// A golden workbook that was rebuilt by a faulty version would verify, but not agree.
func TestGoldenWorkbooksVerifyAndAgree(t *testing.T) {
	var want []string
	for _, name := range must(cases.Golden("cases"))(t) {
		path := name + ".valued.xlsx"
		want = append(want, path)
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if v := verify(t, path); !v.OK() || v.Cells == 0 {
				t.Error(text(t, v))
			}
			checkExpected(t, path, filepath.Join("cases", name+cases.ExpectedSuffix))
			input := write(t, name+".xlsx", must(cases.Input("cases", name))(t))
			if c := diff(t, input, path, golden.Options{}); !c.Same() {
				t.Errorf("the input has changed since the golden workbook was made; run go generate ./golden\n%s", text(t, c))
			}
		})
	}
	for name := range release1 {
		want = append(want, filepath.Join("release1", name))
	}
	slices.Sort(want)
	if got := must(golden.Workbooks([]string{"."}))(t); !slices.Equal(got, want) {
		t.Errorf("the folder's valued workbooks are %q, want one for each case: %q", got, want)
	}
}

// The 10,000 policies and their reserves are those of lifelib's BasicTerm_ME.
func TestBasicTerm(t *testing.T) {
	corpus := os.Getenv("XLVAL_CORPUS")
	if corpus == "" {
		t.Skip("XLVAL_CORPUS is not set")
	}
	valued := value(t, write(t, "basic-term.xlsx", must(os.ReadFile(filepath.Join(corpus, "cases", "basic-term.xlsx")))(t)))
	checkExpected(t, valued, filepath.Join(corpus, "cases", "basic-term"+cases.ExpectedSuffix))
	wantVerified(t, valued)
	if total := diff(t, valued, valued, golden.Options{}).Results[0].TotalReserve.Now.Number; !(math.Abs(total+215_146_132.07) <= 0.005) {
		t.Errorf("the total reserve is %.3f, want -215,146,132.07", total)
	}
}

type figure struct{ Sheet, Policy, Key, Column string }

type expected struct{ Sheet, Policy, Key, Column, Value, Tolerance string }

func checkExpected(t *testing.T, valued, expectedPath string) {
	t.Helper()
	var wanted []expected
	if err := gocsv.UnmarshalBytes(must(os.ReadFile(expectedPath))(t), &wanted); err != nil || len(wanted) == 0 {
		t.Fatalf("%s gives %d values: %v", expectedPath, len(wanted), err)
	}
	found := figuresOf(t, valued)
	for _, want := range wanted {
		at := figure{want.Sheet, want.Policy, want.Key, want.Column}
		got := found[at]
		number, isNumber := parse.Literal(want.Value)
		tolerance, _ := parse.Literal(want.Tolerance)
		if isNumber && !(got.Kind == sheet.Number && math.Abs(got.Number-number) <= tolerance) || !isNumber && got.Text != want.Value {
			t.Errorf("%v: got %q, want %s within %s", at, got, want.Value, want.Tolerance)
		}
	}
}

func figuresOf(t *testing.T, path string) map[figure]sheet.Cell {
	t.Helper()
	file := must(sheet.Open(path, sheet.Options{}))(t)
	defer file.Close()
	found := map[figure]sheet.Cell{}
	for _, info := range file.Sheets() {
		name := info.Name
		keyed := name == "Schedule" || name == "By cause"
		if !keyed && name != "Capital" && !strings.HasPrefix(name, "Results") {
			continue
		}
		grid := must(file.ReadAll(name))(t)
		for _, cells := range grid.Rows[1:] {
			if len(cells) == 0 {
				continue
			}
			at := figure{Sheet: name, Policy: cells[0].String()}
			if keyed {
				at.Key = cells[1].String()
			} else if name == "Capital" {
				at.Policy, at.Key = "", at.Policy
			}
			for col, cell := range cells {
				at.Column = grid.At(0, col).Text
				found[at] = cell
			}
		}
	}
	return found
}
