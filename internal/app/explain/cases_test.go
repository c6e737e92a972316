package explain

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"xlval/internal/app/job"
	"xlval/internal/base/report"
)

var oneBasis = report.Inputs{Bases: []report.Basis{{Name: "random"}}}

func casePath(name string) string {
	if name == "basic-term" {
		return filepath.Join(os.Getenv("XLVAL_CORPUS"), "cases", name+".xlsx")
	}
	return filepath.Join("..", "..", "..", "golden", "cases", name+".xlsx")
}

// examples has a policy of each case that is short enough for excelize's calculator.
var examples = map[string]string{
	"basic-term": "2", "berger": "P002", "berger-solved": "P001", "edges": "fractional-start", "gerber": "P002", "hickman": "P003",
	"office": "P002", "preliminary-term": "P013", "risk": "P001", "service-table": "P009", "several-lives": "P004", "sickness": "P004",
	"spot-curve": "P005", "standard-plans": "P009", "states": "P003", "study-notes": "P002", "timings": "P003",
	"loan-cover": "P002", "mortgage": "P003", "three-bases": "P003", "with-profits": "P004", "exact-ages": "P008",
}

func caseNames() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(examples)), func(name string) bool { return name == "basic-term" && os.Getenv("XLVAL_CORPUS") == "" })
}

// explainTo runs a request on a book, and fails unless every policy is OK.
func explainTo(t *testing.T, path, input string, request Request) {
	t.Helper()
	request.Request, request.Path = job.Request{Paths: []string{input}}, path
	outcome, err := Run(t.Context(), request)
	if err != nil {
		t.Fatal(err)
	}
	for _, policy := range outcome.Policies {
		if !policy.OK {
			t.Errorf("%s, policy %s: %s", input, policy.ID, policy.Message)
		}
	}
}

// expectedFigures returns a policy's results as they were computed apart from xlval.
func expectedFigures(name, id string) map[string]string { return expectedOn("", name, id) }

// expectedOn is expectedFigures on a basis, which is blank for the main one.
func expectedOn(basis, name, id string) map[string]string {
	file := must(os.Open(strings.TrimSuffix(casePath(name), "xlsx") + "expected.csv"))
	defer file.Close()
	figures := map[string]string{}
	for _, record := range must(csv.NewReader(file).ReadAll()) {
		if record[0] == strings.TrimSpace("Results "+basis) && record[1] == id {
			figures[record[3]] = record[4]
		}
	}
	return figures
}

// expectedReserve allows for the cases that give only the benefits of a policy without premiums, or the total of a row.
func expectedReserve(name, id string) string {
	figures := expectedFigures(name, id)
	if name == "basic-term" {
		const count = 56
		return fmt.Sprint(must(strconv.ParseFloat(figures["Total reserve"], 64)) / count)
	}
	return cmp.Or(figures["Reserve"], figures["PV benefits"])
}

func TestExcelizeRecomputesRandomProducts(t *testing.T) {
	t.Parallel()
	path := writeRandom(t, t.TempDir(), "random", 40, randomSubjects)
	var refs []string
	for ref, verdict := range stored(path)["Contents"] {
		if verdict == "OK" || verdict == failed {
			refs = append(refs, ref)
		}
	}
	slices.Sort(refs)
	if got := byExcelize(t, dropCachedValues(t, path, t.TempDir()), "Contents", refs...); len(got) < 10 || slices.Contains(got, failed) {
		t.Errorf("the cells %v recompute to %v", refs, got)
	}
}

func TestExcelizeRecomputesEveryCase(t *testing.T) {
	t.Parallel()
	for _, name := range caseNames() {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "explained.xlsx")
			explainTo(t, path, casePath(name), Request{Policies: []string{examples[name]}})
			cached := stored(path)
			refs := []string{cached.beside(t, "Policy", "Reserve", "B"), cached.beside(t, "Policy", "Std dev", "B"), cached.beside(t, "Policy", "All of the above", "E")}
			values := byExcelize(t, dropCachedValues(t, path, t.TempDir()), "Policy", refs...)
			for i, ref := range refs {
				if !same(values[i], cached["Policy"][ref], 1e-6, 0) {
					t.Errorf("%s recomputes to %s, and its cached value is %s", ref, values[i], cached["Policy"][ref])
				}
			}
			if want := expectedReserve(name, examples[name]); values[2] != "OK" || !same(values[0], want, halfACent, 0) {
				t.Errorf("got %v, want a reserve of %s and OK", values, want)
			}
		})
	}
}

// These have the formulas that the examples lack. None may fall back on xlval's yearly figures.
func TestFormulaCasesAreLive(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ name, basis, policy, sheet string }{
		{"paid-up", "Best estimate", "P003", "Moments"}, {"three-bases", "Balance sheet", "P003", "Pricing"}, {"three-bases", "Best estimate", "P003", "Moments"},
		{"premiums-back", "", "P002", "Paid"}, {"renewable-term", "", "P003", "Monthly"}, {"universal-life", "", "P003", "Monthly"},
	} {
		path := filepath.Join(t.TempDir(), "explained.xlsx")
		explainTo(t, path, casePath(c.name), Request{Policies: []string{c.policy}, Basis: c.basis})
		file := must(excelize.OpenFile(path))
		if sheets := file.GetSheetList(); !slices.Contains(sheets, c.sheet) || slices.Contains(sheets, "Moves") {
			t.Errorf("%v has the sheets %v", c, sheets)
		}
		must(0, file.Close())
	}
}

// Every cell must come back to its cached value, not only the results.
func TestLibreOfficeRecomputesEveryCase(t *testing.T) {
	needLibreOffice(t)
	dir, bare := t.TempDir(), t.TempDir()
	var paths []string
	for _, name := range caseNames() {
		path, request := filepath.Join(dir, name+".xlsx"), Request{Policies: []string{examples[name]}}
		if thorough {
			request.Sample = 6
		}
		explainTo(t, path, casePath(name), request)
		paths = append(paths, dropCachedValues(t, path, bare))
	}
	paths = append(paths, dropCachedValues(t, writeRandom(t, dir, "random", 1000, randomSubjects), bare),
		// excelize's calculator misreads some brackets and calls within a call, so it is not given these.
		dropCachedValues(t, writeRandom(t, dir, "booked", 60, bookedSubjects), bare),
		dropCachedValues(t, writeRandom(t, dir, "stressed", 60, func(n, mostNodes int) map[int]subject { return stressedSubjects(n/2, mostNodes) }), bare),
		dropCachedValues(t, writeRandom(t, dir, "exact", 300, exactSubjects), bare),
		dropCachedValues(t, writeRandom(t, dir, "monthly", 100, func(n, mostNodes int) map[int]subject { return monthlySubjects(n/2, mostNodes) }), bare),
		dropCachedValues(t, writeRandom(t, dir, "formulas", 60, func(n, mostNodes int) map[int]subject { return formulaSubjects(n/2, mostNodes) }), bare))
	recomputed := byLibreOffice(t, paths)
	for _, path := range paths {
		name, wrong := filepath.Base(path), 0
		got := stored(filepath.Join(recomputed, name))
		for tab, values := range stored(filepath.Join(dir, name)) {
			for ref, want := range values {
				if !same(strings.TrimSpace(got[tab][ref]), strings.TrimSpace(want), halfACent/10, 1e-7) && wrong < 5 {
					wrong++
					t.Errorf("%s, %s!%s: recomputed as %q, cached as %q", name, tab, ref, got[tab][ref], want)
				}
			}
		}
	}
}

// writeRandom writes a workbook of random products, which have the formulas that no case has.
func writeRandom(t *testing.T, dir, name string, mostNodes int, draw func(n, mostNodes int) map[int]subject) string {
	t.Helper()
	count := 12
	if thorough {
		count = 60
	}
	w := newWorkbook(Request{Path: filepath.Join(dir, name+".xlsx")}, oneBasis, 0, count)
	subjects := draw(count, mostNodes)
	for i, seed := range slices.Sorted(maps.Keys(subjects)) {
		if err := w.add(t.Context(), &Policy{ID: strconv.Itoa(seed)}, must(newPaper(&w.valuer, subjects[seed], w.suffix(i), w.rules))); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.save(t.Context(), ""); err != nil {
		t.Fatal(err)
	}
	return w.request.Path
}

// change is one input, changed on the sheet and in the book.
type change struct {
	name string
	// The input is on a sheet, in a column of the first row with a label. The
	// column source cites the book's cell.
	sheet, label, column, source string
	factor                       float64
}

var changes = []change{
	{"standard-plans", "Policy", "Interest", "B", "G", 0.6},
	{"standard-plans", "Policy", "Sum assured", "B", "G", 2.5},
	{"several-lives", "Policy", "Interest", "B", "G", 1.5},
	{"office", "Rates", "death", "F", "D", 20},
	{"office", "Rates", "lapse", "F", "D", 3},
	{"preliminary-term", "Policy", "Sum assured", "B", "G", 0.5},
	{"spot-curve", "Interest", "Interest", "E", "D", 2},
	{"loan-cover", "Policy", "Loan", "B", "G", 40},
	{"with-profits", "Rates", "formulas", "F", "D", 3},
	{"exact-ages", "Policy", "Interest", "B", "G", 2},
}

// A claim has too many rows for excelize's calculator. Its rate is that of the first state month, which only later claims see.
const claimant = "P007"

var changedRecovery = change{"income-protection", "Rates", "recovery", "F", "D", 0.5}

// apply writes the explanation with the input changed, and returns it with xlval's
// reserve and standard deviation for the book with the same change.
func (c change) apply(t *testing.T, dir string) (path string, want []string) {
	t.Helper()
	scratch, request := t.TempDir(), Request{Policies: []string{cmp.Or(examples[c.name], claimant)}}
	path = filepath.Join(scratch, strings.ReplaceAll(c.name+"-"+c.label, " ", "-")+".xlsx")
	explainTo(t, path, casePath(c.name), request)
	before := stored(path)
	input := before.beside(t, c.sheet, c.label, c.column)
	value := c.factor * must(strconv.ParseFloat(before[c.sheet][input], 64))
	set := func(from, to, name, ref string) {
		file := must(excelize.OpenFile(from))
		defer file.Close()
		if err := file.SetCellValue(strings.Trim(name, " '"), ref, value); err != nil || file.SaveAs(to) != nil {
			t.Fatalf("cannot change %s!%s of %s: %v", name, ref, from, err)
		}
	}
	set(path, path, c.sheet, input)
	name, ref, _ := strings.Cut(before[c.sheet][c.source+input[1:]], "!")
	if cell, perThousand := strings.CutSuffix(ref, " (per 1000)"); perThousand {
		ref, value = cell, 1000*value
	}
	changedBook, again := filepath.Join(scratch, "book.xlsx"), filepath.Join(scratch, "again.xlsx")
	set(casePath(c.name), changedBook, name, ref)
	explainTo(t, again, changedBook, request)
	after := stored(again)
	for _, figure := range changedFigures {
		want = append(want, after["Policy"][after.beside(t, "Policy", figure, "C")])
	}
	if old := before["Policy"][before.beside(t, "Policy", "Reserve", "C")]; same(old, want[0], 10*halfACent, 0) {
		t.Fatalf("%v leaves the reserve at %s, so it tests nothing", c, old)
	}
	return dropCachedValues(t, path, dir), want
}

var changedFigures = []string{"Reserve", "Std dev"}

func TestChangedInputByExcelize(t *testing.T) {
	t.Parallel()
	for _, c := range changes {
		path, want := c.apply(t, t.TempDir())
		values := byExcelize(t, path, "Policy", "B5", "B6", "E5")
		if !same(values[0], want[0], halfACent, 0) || !same(values[1], want[1], halfACent, 0) || values[2] != failed {
			t.Errorf("%v: the sheet gives %v, and xlval %v", c, values, want)
		}
	}
}

func TestChangedInputByLibreOffice(t *testing.T) {
	needLibreOffice(t)
	dir, changes := t.TempDir(), append(slices.Clip(changes), changedRecovery)
	paths, wants := make([]string, len(changes)+1), make([][]string, len(changes)+1)
	paths[len(changes)], wants[len(changes)] = changedKey(t, dir)
	for i, c := range changes {
		paths[i], wants[i] = c.apply(t, dir)
	}
	recomputed := byLibreOffice(t, paths)
	for i, path := range paths {
		got := stored(filepath.Join(recomputed, filepath.Base(path)))
		if !same(got["Policy"]["B5"], wants[i][0], halfACent, 0) || !same(got["Policy"]["B6"], wants[i][1], halfACent, 0) || got["Contents"]["E5"] != failed {
			t.Errorf("%s: the sheet gives %s, %s and %s, want %v", filepath.Base(path), got["Policy"]["B5"], got["Policy"]["B6"], got["Contents"]["E5"], wants[i])
		}
	}
}
