package golden_test

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"xlval/golden"
	"xlval/internal/base/seal"
	"xlval/internal/base/sheet"
	"xlval/reader"
)

// counts are those of inputs edited, results edited and different answers.
func counts(v *golden.Verification) [3]int {
	return [3]int{v.InputsEdited.Count, v.ResultsEdited.Count, v.Different.Count}
}

type change = func(*excelize.File) error

func removeRow(name string, row int) change {
	return func(f *excelize.File) error { return f.RemoveRow(name, row) }
}

func insertRow(name string, row int, values ...any) change {
	return func(f *excelize.File) error {
		return errors.Join(f.InsertRows(name, row, 1), f.SetSheetRow(name, sheet.Ref(row-1, 0), &values))
	}
}

func deleteSheet(name string) change {
	return func(f *excelize.File) error { return f.DeleteSheet(name) }
}

func dropMarks(f *excelize.File) (err error) {
	for _, name := range f.GetDefinedName() {
		if seal.IsMark(name.Name) {
			err = errors.Join(err, f.DeleteDefinedName(&name))
		}
	}
	return err
}

func TestVerifyNamesEachEdit(t *testing.T) {
	valued := value(t, small().save(t))
	for _, test := range []struct {
		name   string
		change change
		counts [3]int
		lines  []string
	}{
		{"a policy", cells{"Policies!E3": 2500}.set, [3]int{1, 0, 0}, []string{
			"Inputs edited since the run", "Policies!E3 (policy B): Sum assured now 2500", "Results!J3 (policy B): Reserve stored 40, they give 50"}},
		{"two cells of a policy", cells{"Policies!C2": 42, "Policies!E2": nil}.set, [3]int{1, 0, 0}, []string{
			"Policies!C2 (policy A): Issue age now 42", "Policies!E2 (policy A): Sum assured now blank", `they give "rejected"`}},
		{"a setting", cells{"Basis!B2": 0.25}.set, [3]int{1, 0, 0}, []string{"Basis!B2 (Interest): Base now 0.25", "Reserve stored 10, they give 8"}},
		{"a rate", cells{"Rates!B4": 0.04}.set, [3]int{1, 0, 0}, []string{"Rates!B4 (Age 42): Deaths now 0.04", "(policy C): Reserve stored 120, they give 160"}},
		{"a rate that no policy needs", cells{"Rates!A5": 43, "Rates!B5": 0.5}.set, [3]int{1, 0, 0}, []string{"Rates row 5 (Age 43): added"}},
		{"a product", cells{"Cash flows!E2": "2 * {Sum assured}"}.set, [3]int{1, 0, 0}, []string{`Cash flows!E2 (Term, Claim): Amount now "2 * {Sum assured}"`}},
		{"a policy taken out", removeRow("Policies", 2), [3]int{1, 0, 0}, []string{"Policies row 2 (policy A): gone"}},
		{"a policy put in", insertRow("Policies", 3, "N", "Term", 40, 1, 7), [3]int{1, 0, 0}, []string{"Policies row 3 (policy N): added"}},
		{"a blank row put in", insertRow("Policies", 3), [3]int{1, 0, 0}, []string{"Policies row 4 (policy B): moved"}},
		{"an input sheet put in", func(f *excelize.File) error {
			_, err := f.NewSheet("Rates more")
			return errors.Join(err, cells{"Rates more!A1": "Age", "Rates more!B1": "Spare", "Rates more!A2": 1, "Rates more!B2": 0.1}.set(f))
		}, [3]int{1, 0, 0}, []string{"the sheet Rates more: added"}},
		{"an input broken", cells{"Decrements!C2": "Nothing"}.set, [3]int{1, 0, 0}, []string{`Decrements!C2 (Term, death): Table now "Nothing"`, "can no longer be valued"}},
		{"an input sheet taken out", deleteSheet("Rates"), [3]int{1, 0, 0}, []string{"the sheet Rates: gone"}},

		{"a reserve, by a cent", cells{"Results!J4": 120.01}.set, [3]int{0, 1, 0}, []string{
			"Results edited since the run", "Results!J4 (policy C): Reserve should be 120, now 120.01"}},
		{"a reserve made text", cells{"Results!J4": "120"}.set, [3]int{0, 1, 0}, []string{`Reserve should be 120, now "120"`}},
		{"a result's id", cells{"Results!A2": "Z"}.set, [3]int{0, 1, 0}, []string{`Results!A2 (policy Z): Policy now "Z"`}},
		{"a result's header", cells{"Results!J1": "Liability"}.set, [3]int{0, 1, 0}, []string{`Results!J1: should be "Reserve", now "Liability"`}},
		{"a result taken out", removeRow("Results", 3), [3]int{0, 1, 0}, []string{"Results row 3 (policy B): gone"}},
		{"a title put in", insertRow("Results", 1, "Signed off"), [3]int{0, 1, 0}, []string{"Results row 1: added"}},
		{"the total", cells{"Summary!B9": 1}.set, [3]int{0, 1, 0}, []string{"Summary!B9 (Valuation, Total reserve): should be 170, now 1"}},
		{"the total cleared", cells{"Summary!B9": nil}.set, [3]int{0, 1, 0}, []string{"should be 170, now blank"}},
		{"a heading", cells{"Summary!A4": "Ours"}.set, [3]int{0, 1, 0}, []string{"Summary!A4"}},
		{"a schedule", cells{"Schedule!D3": 0.5}.set, [3]int{0, 1, 0}, []string{"Schedule!D3 (policy B, Year 1): In force should be 0.98, now 0.5"}},
		{"a split", cells{"By cause!D2": 3}.set, [3]int{0, 1, 0}, []string{"By cause!D2 (policy A, death): Independent reserve"}},
		{"the time of the run", cells{"Run!B4": "yesterday"}.set, [3]int{0, 1, 0}, []string{`Run!B4 (Time): now "yesterday"`}},
		{"a result sheet taken out", deleteSheet("Results"), [3]int{0, 1, 0}, []string{"the sheet Results: gone"}},

		{"an input, and its results to match", cells{"Policies!E2": 2000, "Results!J2": 20}.set, [3]int{1, 1, 0}, []string{
			"Policies!E2 (policy A)", "Results!J2 (policy A): Reserve now 20"}},
	} {
		t.Run(test.name, func(t *testing.T) {
			t.Parallel()
			v := verify(t, edit(t, valued, test.change))
			if v.OK() || counts(v) != test.counts {
				t.Errorf("got %v, want %v:\n%s", counts(v), test.counts, text(t, v))
			}
			wantLines(t, v, append(test.lines, "NOT verified")...)
		})
	}
}

func TestVerifyPassesWhatChangesNoFigure(t *testing.T) {
	valued := value(t, small().save(t))
	for name, harmless := range map[string]change{
		"saved again": func(*excelize.File) error { return nil },
		"a note":      cells{"Policies!F2": "checked", "Policies!F3": "also"}.set,
		"restyled": func(f *excelize.File) error {
			style, err := f.NewStyle(&excelize.Style{NumFmt: 10, Font: &excelize.Font{Bold: true}})
			return errors.Join(err, f.SetCellStyle("Results", "A1", "Z9", style), f.SetCellStyle("Rates", "B2", "B9", style))
		},
		"a sheet of the auditor's": func(f *excelize.File) error {
			_, err := f.NewSheet("Workings")
			return errors.Join(err, f.SetCellFormula("Workings", "A1", "SUM(Results!J:J)"))
		},
		"results renamed": func(f *excelize.File) error { return f.SetSheetName("Results", "Final") },
		"names dropped":   dropMarks,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			wantVerified(t, edit(t, valued, harmless))
		})
	}
}

// asIfByAnotherVersion changes a valued workbook and seals it afresh, as a version
// with other answers would have left it.
func asIfByAnotherVersion(t *testing.T, valued string, answers change) string {
	t.Helper()
	changed := edit(t, valued, answers)
	file := must(sheet.Open(changed, sheet.Options{}))(t)
	defer file.Close()
	old := must(seal.Read(file))(t)
	var inputs []seal.Input
	for _, input := range old.Inputs {
		inputs = append(inputs, seal.Input{File: file, Name: input.Name})
	}
	sealer := seal.New(old.Run, file, inputs)
	for _, written := range old.Written {
		if written.Gone {
			continue
		}
		tab := sealer.Tab(written.Role, written.Title, written.Name)
		for _, row := range must(file.ReadAll(written.Name))(t).Rows {
			for col, cell := range row {
				if cell.Kind == sheet.Number {
					tab.Number(col, cell.Number)
				} else {
					tab.Text(col, cell.Text)
				}
			}
			tab.EndRow()
		}
	}
	rows, _, err := sealer.Finish(t.Context(), seal.SheetName)
	check(t, err)
	return edit(t, changed, func(f *excelize.File) error {
		err := dropMarks(f)
		for range must(f.GetRows(seal.SheetName))(t) {
			err = errors.Join(err, f.RemoveRow(seal.SheetName, 1))
		}
		for i, row := range rows {
			err = errors.Join(err, f.SetSheetRow(seal.SheetName, sheet.Ref(i, 0), &row))
		}
		return err
	})
}

func TestVerifyTellsAnotherAnswerFromAnEdit(t *testing.T) {
	other := asIfByAnotherVersion(t, value(t, small().save(t)), cells{"Results!J3": 40.004, "Schedule!D3": 0.97, "Summary!B9": 171}.set)
	v := verify(t, other)
	if counts(v) != [3]int{0, 0, 3} {
		t.Errorf("got %v:\n%s", counts(v), text(t, v))
	}
	wantLines(t, v, "A different answer from this version (valued by 1.0, checked by 1.1)",
		"Results!J3 (policy B): Reserve stored 40.004, this version gives 40", "Schedule!D3 (policy B, Year 1)", "Summary!B9")

	v = verify(t, edit(t, other, cells{"Results!G3": 1}.set))
	if counts(v) != [3]int{0, 1, 3} {
		t.Errorf("with an edit in the same row, got %v:\n%s", counts(v), text(t, v))
	}
	v = must(golden.Verify(t.Context(), other, golden.Options{Absolute: 0.005}))(t)
	if counts(v) != [3]int{0, 0, 2} {
		t.Errorf("within half a cent, got %v:\n%s", counts(v), text(t, v))
	}
}

func TestAnotherWordingIsShownButPasses(t *testing.T) {
	v := verify(t, asIfByAnotherVersion(t, value(t, small().save(t)), cells{"Summary!B7": "Net premium method", "Checks!A9": "note", "Checks!E9": "an old remark"}.set))
	if wantLines(t, v, `Summary!B7 (Valuation, Method): stored "Net premium method"`, "Checks row 9 (note): gone"); !v.OK() {
		t.Error(text(t, v))
	}
	if v := verify(t, asIfByAnotherVersion(t, value(t, small().save(t)), cells{"Results!C2": "expired"}.set)); v.Different.Count != 1 {
		t.Errorf("another status gives:\n%s", text(t, v))
	}
}

func TestVerifyNeedsOnlyTheValuedWorkbook(t *testing.T) {
	book := small()
	book["Policies"], book["Rates"] = nil, nil
	book["Tables"] = [][]any{{"Table", "Source"}, {"Deaths", "deaths.csv"}}
	main := book.save(t)
	check(t, os.WriteFile(filepath.Join(filepath.Dir(main), "deaths.csv"), []byte("Age,qx\n40,0.01\n41,0.02\n42,0.03\n"), 0o666))
	// The third row has a field too many, and the last has no line break.
	policies := write(t, "extract.csv", []byte("Policy;Product;Issue age;Term;Sum assured\n007;Term;40;1;1000,5\n\nB;Term;41;1;2;000\n=C;Term;42;1;4000"))
	valued := valueWith(t, reader.Options{Set: []string{"Interest=25%"}}, main, policies)
	check(t, os.RemoveAll(filepath.Dir(main)), os.Remove(policies))

	if v := wantVerified(t, valued); v.Policies != 3 {
		t.Errorf("%d policies were valued, want 3", v.Policies)
	}
	v := verify(t, edit(t, valued, cells{"Carried 1 Policies!E2": "2000"}.set))
	wantLines(t, v, `Carried 1 Policies!E2 (policy 007): Sum assured now "2000"`, "(policy 007): Reserve stored 8.004, they give 16")
	v = verify(t, edit(t, valued, deleteSheet("Carried 1 Policies")))
	wantLines(t, v, "NOT verified", "the sheet Carried 1 Policies: gone")

	grid := must(excelize.OpenFile(valued))(t)
	defer grid.Close()
	rows := must(grid.GetRows("Carried rates"))(t)
	row := slices.IndexFunc(rows, func(cells []string) bool { return slices.Contains(cells, "0.03") })
	at := "Carried rates!" + sheet.Ref(row, slices.Index(rows[row], "0.03"))
	v = verify(t, edit(t, valued, cells{at: 0.06}.set))
	wantLines(t, v, "Inputs edited since the run", at, "Reserve stored 96, they give 192")
}

func TestVerifyAfterARunOnCSVFilesAlone(t *testing.T) {
	wantVerified(t, value(t,
		write(t, "policies.csv", []byte("Policy,Product,Issue age,Term,Sum assured\nA,Term,40,1,1000\nB,Other,40,1,5\n")),
		write(t, "a.csv", []byte("Setting,Base\nInterest,30%\n")),
		write(t, "b.csv", []byte("Product,Cause,Table\nTerm,death,Deaths\n")),
		write(t, "c.csv", []byte("Product,Item,Kind,On,Amount\nTerm,Claim,benefit,death,{Sum assured}\n")),
		write(t, "d.csv", []byte("Age,Deaths\n40,0.01\n"))))
}

func TestVerifyBesideTheUsersOwnResults(t *testing.T) {
	book := small()
	book["Results"] = [][]any{{"Policy", "Product", "Reserve"}, {"A", "Term", 5}}
	valued := value(t, value(t, book.save(t)))
	wantVerified(t, edit(t, valued, cells{"Results!C2": 6}.set))
	wantLines(t, verify(t, edit(t, valued, cells{"Results (xlval)!J2": 6}.set)), "Results (xlval)!J2 (policy A): Reserve should be 10, now 6")
}

func TestVerifyAnEncryptedWorkbook(t *testing.T) {
	file := must(excelize.OpenFile(small().save(t)))(t)
	locked, asked := filepath.Join(t.TempDir(), "locked.xlsx"), 0
	check(t, file.SaveAs(locked, excelize.Options{Password: "secret"}), file.Close())
	password := func() (string, error) { asked++; return "secret", nil }
	valued := valueWith(t, reader.Options{Password: password}, locked)
	if _, err := golden.Verify(t.Context(), valued, golden.Options{}); !errors.Is(err, sheet.ErrNeedsPassword) {
		t.Errorf("with no password, got %v", err)
	}
	asked = 0
	if v := must(golden.Verify(t.Context(), valued, golden.Options{Password: password}))(t); !v.OK() || asked != 1 {
		t.Errorf("asked %d times for the password, and got:\n%s", asked, text(t, v))
	}
	report := filepath.Join(t.TempDir(), "diff.xlsx")
	check(t, diff(t, valued, small().save(t), golden.Options{Password: password}).Save(report))
	if _, err := sheet.Open(report, sheet.Options{}); !errors.Is(err, sheet.ErrNeedsPassword) {
		t.Errorf("the differences of an encrypted workbook open with %v", err)
	}
}

func month(t *testing.T, date string, policies int, previous string) string {
	t.Helper()
	book := small()
	book["Basis"] = [][]any{{"Setting", "Base"}, {"Interest", 0.03}, {"Valuation date", date}, {"Projection", "monthly"}}
	book["Policies"] = [][]any{{"Policy", "Product", "Issue age", "Term", "Sum assured", "Issue date"},
		{"A", "Term", 40, 2, 1000, "2024-03-15"}, {"B", "Term", 41, 2, 2000, "2024-05-01"}}[:1+policies]
	return valueWith(t, reader.Options{Previous: previous}, book.save(t))
}

func TestVerifyMovement(t *testing.T) {
	november := filepath.Join(t.TempDir(), "november.valued.xlsx")
	check(t, os.Rename(month(t, "2024-11-30", 2, ""), november))
	december := month(t, "2024-12-31", 1, november)
	whole := wantVerified(t, december)
	if len(whole.Notes) > 0 {
		t.Errorf("with the previous valuation where it was, got the notes %q", whole.Notes)
	}

	elsewhere := filepath.Join(t.TempDir(), "archive.xlsx")
	check(t, os.Rename(november, elsewhere))
	alone := wantVerified(t, december)
	wantLines(t, alone, "Movement was checked for edits, but not computed again: it needs the previous valuation, november.valued.xlsx")
	if alone.Cells >= whole.Cells {
		t.Errorf("%d cells were compared without Movement, and %d with it", alone.Cells, whole.Cells)
	}
	wantLines(t, verify(t, edit(t, december, cells{"Movement!B5": 1}.set)), "Results edited", "Movement!B5 (Step, Opening reserve): now 1")

	if v := must(golden.Verify(t.Context(), december, golden.Options{Previous: elsewhere}))(t); v.Cells != whole.Cells || !v.OK() {
		t.Errorf("given the previous valuation, got:\n%s", text(t, v))
	}
	if _, err := golden.Verify(t.Context(), december, golden.Options{Previous: "absent.xlsx"}); err == nil || !strings.Contains(err.Error(), "does not exist") {
		t.Errorf("got %v for a previous valuation that is absent", err)
	}
	if _, err := golden.Verify(t.Context(), december, golden.Options{Previous: december}); err == nil || !strings.Contains(err.Error(), "is not that file") {
		t.Errorf("given another workbook, got %v", err)
	}
	check(t, os.Rename(elsewhere, filepath.Join(filepath.Dir(december), "november.valued.xlsx")))
	if v := verify(t, december); v.Cells != whole.Cells {
		t.Errorf("with the previous valuation beside it, got:\n%s", text(t, v))
	}
}

func TestVerifyCannotRun(t *testing.T) {
	input := small().save(t)
	valued := value(t, input)
	content := must(os.ReadFile(valued))(t)
	for want, path := range map[string]string{
		"never valued":           input,
		"was removed":            edit(t, valued, deleteSheet(seal.SheetName)),
		"damaged or cut short":   write(t, "cut.xlsx", content[:len(content)/2]),
		"check its name":         filepath.Join(t.TempDir(), "absent.xlsx"),
		"use a newer xlval":      edit(t, valued, cells{seal.SheetName + "!B1": "2"}.set),
		"has been changed (rows": edit(t, valued, removeRow(seal.SheetName, 16)),
	} {
		if _, err := golden.Verify(t.Context(), path, golden.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := golden.Verify(cancelled, valued, golden.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled, got %v", err)
	}
}

func TestVerifyLeavesNothingBehind(t *testing.T) {
	valued, scratch := value(t, small().save(t)), t.TempDir()
	before := must(os.ReadFile(valued))(t)
	t.Setenv("TMPDIR", scratch)
	t.Setenv("TMP", scratch)
	wantVerified(t, valued)
	if left := must(os.ReadDir(scratch))(t); len(left) > 0 || !slices.Equal(before, must(os.ReadFile(valued))(t)) {
		t.Errorf("the workbook changed, or files were left: %v", left)
	}
}

func TestVerificationAsJSON(t *testing.T) {
	v := verify(t, edit(t, value(t, small().save(t)), cells{"Results!J4": "none"}.set))
	const want = `"results_edited":{"count":1,"items":[{"kind":"changed","sheet":"Results","row":4,"policy":"C",` +
		`"cells":[{"cell":"J4","name":"Reserve","was":120,"now":"none"}]}]}`
	if got := string(must(json.Marshal(v))(t)); !strings.Contains(got, want) {
		t.Errorf("got %s\nwant it to hold %s", got, want)
	}
}

func TestWorkbooksInAFolder(t *testing.T) {
	input, dir := small().save(t), t.TempDir()
	plain, valued := must(os.ReadFile(input))(t), must(os.ReadFile(value(t, input)))(t)
	check(t, os.Mkdir(filepath.Join(dir, "2024"), 0o777))
	for name, content := range map[string][]byte{"input.xlsx": plain, "2024/in place.XLSX": valued, "a.valued.xlsx": valued,
		"~$a.valued.xlsx": {1}, "damaged.xlsx": valued[:100], "unsealed.valued.xlsx": plain, "list.csv": {'a'}} {
		check(t, os.WriteFile(filepath.Join(dir, name), content, 0o666))
	}
	want := []string{input}
	for _, name := range []string{"2024/in place.XLSX", "a.valued.xlsx", "damaged.xlsx", "unsealed.valued.xlsx"} {
		want = append(want, filepath.Join(dir, name))
	}
	if got := must(golden.Workbooks([]string{input, dir}))(t); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if _, err := golden.Workbooks([]string{filepath.Dir(input)}); err == nil {
		t.Error("a folder with no valued workbook passed")
	}
}

func TestVerifyNamesCellsFarDownALongList(t *testing.T) {
	t.Parallel()
	// Three edits of results lie too close together for the fingerprint alone to place them.
	v := verify(t, edit(t, value(t, long(5000).save(t)), cells{"Results!J4900": 1, "Results!K4900": 2, "Results!G4901": 3}.set))
	wantLines(t, v, "Results!J4900 (policy P4899): Reserve should be", "Results!K4900 (policy P4899): Std dev should be", "Results!G4901 (policy P4900)")
	if counts(v) != [3]int{0, 2, 0} {
		t.Error(text(t, v))
	}
}

func BenchmarkVerify(b *testing.B) {
	valued := value(b, long(20_000).save(b))
	b.ReportAllocs()
	for b.Loop() {
		verify(b, valued)
	}
}
