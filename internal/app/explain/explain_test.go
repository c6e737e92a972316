package explain

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"xlval/compute"
	"xlval/internal/app/job"
	"xlval/internal/base/safefile"
	"xlval/reader"
)

// smallBook writes a book of two-year term policies, whose figures can be worked by hand.
func smallBook(t *testing.T, password string) string {
	t.Helper()
	file := excelize.NewFile()
	defer file.Close()
	for name, rows := range map[string][][]any{
		"Basis":      {{"Setting", "Base", "No interest"}, {"Interest", 0.25, 0}},
		"Rates":      {{"Age", "q"}, {40, 0.1}, {41, 0.2}, {42, 0.5}},
		"Decrements": {{"Product", "Cause", "Table", "Multiplier"}, {"Term", "death", "q", "{Rating}"}},
		"Cash flows": {{"Product", "Item", "Kind", "On", "Amount"}, {"Term", "=Claim", "benefit", "death", "{Sum assured}"}},
		"Policies": {
			{"Policy", "Product", "Issue age", "Term", "Duration", "Sum assured", "Rating"},
			{"007", "Term", 40, 2, 0, 1000}, {"=1+1", "Term", 40, 2, 1, 1000}, {"over", "Term", 40, 2, 3, 1000},
			{"young", "Term", 20, 2, 0, 1000}, {"garbled", "Term", "forty", 2, 0, 1000}, {"rated", "Term", 40, "life", 0, 1000, 2},
		},
	} {
		must(file.NewSheet(name))
		for i, row := range rows {
			if err := file.SetSheetRow(name, fmt.Sprint("A", i+1), &row); err != nil {
				t.Fatal(err)
			}
		}
	}
	path := filepath.Join(t.TempDir(), "small.xlsx")
	if err := safefile.Save(file, path, password); err != nil {
		t.Fatal(err)
	}
	return path
}

func requestFor(input string, ids ...string) Request {
	return Request{Request: job.Request{Paths: []string{input}}, Policies: ids, Path: filepath.Join(filepath.Dir(input), "explained.xlsx")}
}

func TestReservesWorkedByHand(t *testing.T) {
	input := smallBook(t, "")
	for basis, want := range map[string]float64{"": 100*0.8 + 0.9*200*0.64, "no_interest": 100 + 0.9*200} {
		request := requestFor(input, "007")
		request.Basis = basis
		if got := must(Run(t.Context(), request)).Policies[0]; !got.OK || !(math.Abs(got.Formula-want) < 1e-9) {
			t.Errorf("basis %q: got %+v, want %v", basis, got, want)
		}
	}
}

func TestPoliciesWithoutAReserveSayWhy(t *testing.T) {
	request := requestFor(smallBook(t, ""), "over", "young", "garbled")
	outcome := must(Run(t.Context(), request))
	for i, want := range []string{"has expired", "was rejected: ", "was rejected: Policies!C6"} {
		if got := outcome.Policies[i]; got.OK || got.Sheet != "" || !strings.Contains(got.Message, want) {
			t.Errorf("got %+v, want no sheet and %q", got, want)
		}
	}
	if _, err := os.Stat(request.Path); !errors.Is(err, os.ErrNotExist) || outcome.Written != nil {
		t.Errorf("a workbook with no policy was written: %v", err)
	}
	request.Policies = []string{"over", "=1+1", "=1+1"}
	outcome = must(Run(t.Context(), request))
	contents := stored(request.Path)["Contents"]
	if len(outcome.Policies) != 2 || contents["E5"] != "no figures" || contents["A6"] != "=1+1" || contents["E6"] != "OK" {
		t.Errorf("got %+v and the contents %v", outcome.Policies, contents)
	}
}

func TestUnknownNames(t *testing.T) {
	request := requestFor(smallBook(t, ""), "7", "nobody")
	if _, err := Run(t.Context(), request); err == nil || !strings.Contains(err.Error(), `did you mean "007"`) || !strings.Contains(err.Error(), `no policy "nobody"`) {
		t.Errorf("got %v", err)
	}
	request.Policies, request.Basis = []string{"007"}, "Stress"
	if _, err := Run(t.Context(), request); err == nil || !strings.Contains(err.Error(), "the book has Base, No interest") {
		t.Errorf("got %v", err)
	}
}

func TestAnEncryptedBookGivesAnEncryptedExplanation(t *testing.T) {
	request := requestFor(smallBook(t, "secret"), "007")
	request.Read = reader.Options{Password: func() (string, error) { return "secret", nil }}
	must(Run(t.Context(), request))
	if file, err := excelize.OpenFile(request.Path); err == nil {
		t.Errorf("it opens without a password, and has %v", file.GetSheetList())
	}
	file := must(excelize.OpenFile(request.Path, excelize.Options{Password: "secret"}))
	defer file.Close()
	if got := must(file.GetCellValue("Contents", "E5")); got != "OK" {
		t.Errorf("got %q", got)
	}
}

// With a lower rating the policy outlives the rows, which a doubled 0.5 had ended.
func TestTheSheetWarnsWhenItsRowsNoLongerFit(t *testing.T) {
	request := requestFor(smallBook(t, ""), "rated")
	must(Run(t.Context(), request))
	before := stored(request.Path)
	guard := before.beside(t, "Policy", "The rows still fit the rates", "E")
	file := must(excelize.OpenFile(request.Path))
	defer file.Close()
	if err := file.SetCellValue("Policy", before.beside(t, "Policy", "death", "C"), 1.5); err != nil {
		t.Fatal(err)
	}
	if after := must(file.CalcCellValue("Policy", guard)); before["Policy"][guard] != "OK" || after != "NO" {
		t.Errorf("the guard said %q, and then %q", before["Policy"][guard], after)
	}
}

func TestAWrongResultIsNotOK(t *testing.T) {
	var valuer compute.Valuer
	for seed, s := range randomSubjects(10, 200) {
		for _, figure := range []*float64{&s.result.Reserve, &s.result.StdDev} {
			*figure += 0.006
			if p := must(newPaper(&valuer, s, "", newRules())); p.largest.Value() <= halfACent {
				t.Errorf("seed %d: a difference of 0.006 passes", seed)
			}
			*figure -= 0.006
		}
	}
}

func TestFormulasAreShortAndPlain(t *testing.T) {
	plain := []string{"ABS", "EXP", "IF", "LN", "MAX", "MIN", "SQRT", "SUM", "SUMPRODUCT"}
	formulas, calls := regexp.MustCompile(`<f([^>]*)>([^<]*)</f>`), regexp.MustCompile(`([A-Z.]+)\(`)
	for _, name := range []string{"risk", "several-lives", "spot-curve"} {
		path := filepath.Join(t.TempDir(), "explained.xlsx")
		explainTo(t, path, casePath(name), Request{Policies: []string{examples[name]}})
		archive, count := must(zip.OpenReader(path)), 0
		for _, part := range archive.File {
			for _, match := range formulas.FindAllStringSubmatch(string(must(io.ReadAll(must(part.Open())))), -1) {
				if count++; match[1] != "" || len(match[2]) > 200 {
					t.Fatalf("%s: the formula %s is long, or an array formula", name, match[0])
				}
				for _, call := range calls.FindAllStringSubmatch(match[2], -1) {
					if !slices.Contains(plain, call[1]) {
						t.Fatalf("%s: %s", name, match[2])
					}
				}
			}
		}
		if archive.Close() != nil || count < 100 {
			t.Errorf("%s has %d formulas", name, count)
		}
	}
}

// sampleOf draws from 300 policies, whose reserves rise with their ids but for
// signs. Only the first is a rare product, and the last is rejected.
func sampleOf(size int, seed uint64, reversed bool) map[string]string {
	products := []*compute.Product{{Name: "even"}, {Name: "odd"}, {Name: "rare"}}
	rows := make([]compute.Row, 300)
	for i := range rows {
		rows[i] = compute.Row{Count: 1, Policy: compute.Policy{ID: fmt.Sprint(i), Product: products[i%2]},
			Results: []compute.Result{{Status: compute.Valued, Booked: float64(i * (1 - 2*(i%2)))}}}
	}
	rows[0].Policy.Product, rows[299].Results[0].Status = products[2], compute.Rejected
	if reversed {
		slices.Reverse(rows)
	}
	picker, chosen := newPicker(Request{Sample: size, Seed: seed}, 0), map[string]string{}
	for batch := range slices.Chunk(rows, 64) {
		must(0, picker.observe(batch))
	}
	for _, picked := range must(picker.finish()) {
		chosen[picked.row.Policy.ID] = picked.chosen
	}
	return chosen
}

func TestSample(t *testing.T) {
	sample := sampleOf(9, 1, false)
	for id, want := range map[string]string{
		"0": "largest of its product", "298": "largest of its product", "297": "largest of its product",
		"296": "large reserve", "295": "large reserve", "294": "large reserve", "299": "",
	} {
		if sample[id] != want {
			t.Errorf("policy %s is chosen as %q, want %q", id, sample[id], want)
		}
	}
	if again, other := sampleOf(9, 1, true), sampleOf(9, 2, false); len(sample) != 9 || fmt.Sprint(again) != fmt.Sprint(sample) || fmt.Sprint(other) == fmt.Sprint(sample) {
		t.Errorf("got %v;\nin reverse order, %v;\nwith another seed, %v", sample, again, other)
	}
	if few, all := sampleOf(1, 1, false), sampleOf(1000, 1, false); len(few) != 3 || len(all) != 299 {
		t.Errorf("a sample of 1 has %d policies, and one of 1,000 has %d", len(few), len(all))
	}
}

// With b = 2, the death in the first year outweighs all else: the reserve is
// 800 + ln(0.1)/2, although exp(1600) overflows.
func TestAHugeRiskAversion(t *testing.T) {
	request := requestFor(smallBook(t, ""), "007")
	request.Read.Set = []string{"Risk aversion=2"}
	outcome, sheets := must(Run(t.Context(), request)), stored(request.Path)
	got := sheets["Policy"][sheets.beside(t, "Policy", "Exponential reserve", "B")]
	if !outcome.Policies[0].OK || sheets["Moves"] != nil || !same(got, fmt.Sprint(800+math.Log(0.1)/2), 1e-9, 0) {
		t.Errorf("got %s and %+v", got, outcome.Policies[0])
	}
}

// A claim that cannot happen is so far above the other losses that their terms underflow.
func TestFormulasThatOverflowGiveWayToStages(t *testing.T) {
	product := &compute.Product{
		Decrements: []compute.Decrement{{Cause: "death", Table: compute.Flat(0)}},
		CashFlows:  []compute.CashFlow{{Item: "claim", Causes: []string{"death"}, Amount: compute.Amount{Factor: 1000}}},
	}
	s := subject{
		policy: &compute.Policy{Product: product, Lives: []compute.Life{{}}, Term: 1},
		basis:  &compute.Basis{Interest: compute.Flat(0), RiskAversion: 2}, sources: noSources{},
	}
	p := must(newPaper(new(compute.Valuer), s, "", newRules()))
	if !p.traced.Staged || p.largest.Value() != 0 || len(p.caveats) != 1 || !strings.Contains(p.caveats[0], "too extreme") {
		t.Errorf("staged %v, difference %v, caveats %q", p.traced.Staged, p.largest.Value(), p.caveats)
	}
}

// The engine skips a cause whose rate is 0, but the sheet must keep a place for it.
func TestARateOfZeroCanBeChanged(t *testing.T) {
	for _, test := range []struct {
		timing compute.Timing
		// worth is that of a claim of 1 paid at once, at 25% interest, per unit of the rate.
		worth float64
	}{
		{compute.Timing{}, 0.2 / math.Log(1.25)},
		{compute.Timing{Spread: compute.Mass, A: 1, B: 0.5}, math.Sqrt(0.8)},
		{compute.Timing{Spread: compute.Mass, A: 0.5}, 0.5 + 0.1/math.Log(1.25)},
	} {
		product := &compute.Product{
			Decrements: []compute.Decrement{{Cause: "death", Table: compute.Flat(0), Timing: test.timing}},
			CashFlows:  []compute.CashFlow{{Item: "claim", Causes: []string{"death"}, PerYear: compute.Continuously, Amount: compute.Amount{Factor: 1000}}},
		}
		s := subject{
			policy: &compute.Policy{Product: product, Lives: []compute.Life{{}}, Term: 1},
			basis:  &compute.Basis{Interest: compute.Flat(0.25)}, sources: noSources{},
		}
		w := newWorkbook(Request{Path: filepath.Join(t.TempDir(), "explained.xlsx")}, oneBasis, 0, 1)
		must(0, errors.Join(w.add(t.Context(), &Policy{}, must(newPaper(&w.valuer, s, "", w.rules))), w.save(t.Context(), "")))
		file := must(excelize.OpenFile(w.request.Path))
		must(0, file.SetCellValue("Policy", stored(w.request.Path).beside(t, "Policy", "death", "B"), 0.3))
		if got := must(file.CalcCellValue("Policy", "B5", excelize.Options{RawCellValue: true})); !same(got, fmt.Sprint(300*test.worth), 1e-7, 0) {
			t.Errorf("timing %v: got %s, want %v", test.timing, got, 300*test.worth)
		}
		must(0, file.Close())
	}
}
