package writer

import (
	"bytes"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"xlval/internal/base/seal"
	input "xlval/internal/base/sheet"
	"xlval/internal/base/tables"
)

// edited returns a workbook as a user saves it after a change.
func edited(t testing.TB, content []byte, change func(*excelize.File)) []byte {
	file := openBook(t, content)
	change(file)
	return must(file.WriteToBuffer()).Bytes()
}

func visibleSheets(file *excelize.File) []string {
	return slices.DeleteFunc(file.GetSheetList(), func(name string) bool { return !must(file.GetSheetVisible(name)) })
}

func wantSheets(t testing.TB, content []byte, want ...string) {
	t.Helper()
	if got := visibleSheets(openBook(t, content)); !slices.Equal(got, want) {
		t.Errorf("the sheets are %q, want %q", got, want)
	}
}

func TestUsersSheetWithTheSameNameIsKept(t *testing.T) {
	content := usersWorkbook(t, func(file *excelize.File) {
		must(file.NewSheet("RESULTS"))
		must(0, file.SetCellValue("RESULTS", "A1", "my own"))
	})
	for range 2 {
		content = plainValuation().workbook(t, content)
		wantSheets(t, content, "Policies", "Mine", "RESULTS", "Summary", "Results (xlval)", "Checks", "As read", "Run")
		file := openBook(t, content)
		wantRows(t, must(file.GetRows("RESULTS")), "my own")
		wantRows(t, must(file.GetRows("Results (xlval)")), resultsHeader+"|Reason")
		wantRows(t, must(file.GetRows("Checks")),
			"note|Results (xlval)|A1||the workbook has a sheet of your own called 'Results', which is left as it is; xlval's is called 'Results (xlval)'")
	}
}

func TestTenRunsLeaveNothingBehind(t *testing.T) {
	content := fullValuation().workbook(t, plainValuation().workbook(t, usersWorkbook(t)))
	first := unzip(t, content)
	for run := range 8 {
		v := fullValuation()
		if run%2 == 0 {
			v = plainValuation()
		}
		content = v.workbook(t, content)
	}
	last := unzip(t, content)
	if got, want := slices.Sorted(maps.Keys(last)), slices.Sorted(maps.Keys(first)); !slices.Equal(got, want) {
		t.Errorf("the parts are %q, want %q", got, want)
	}
	if !bytes.Equal(last["xl/styles.xml"], first["xl/styles.xml"]) {
		t.Error("the styles have grown")
	}
}

// withUsersReferences adds a sheet after the results, with names and formulas that point at them.
func withUsersReferences(t testing.TB, content []byte) []byte {
	return edited(t, content, func(file *excelize.File) {
		must(file.NewSheet("Report"))
		must(0, file.SetCellFormula("Report", "A1", "SUM(Results!L:L)"))
		must(0, file.SetCellFormula("Report", "A2", "'By cause'!C2"))
		must(0, file.SetDefinedName(&excelize.DefinedName{Name: "Local", RefersTo: "Report!$A$1", Scope: "Report"}))
		must(0, file.SetDefinedName(&excelize.DefinedName{Name: "Ids", RefersTo: "Results!$A:$A", Scope: "Results"}))
		must(0, file.SetDefinedName(&excelize.DefinedName{Name: "Closing", RefersTo: "Movement!$B$19"}))
		must(0, file.SetSheetProps("Results", &excelize.SheetPropsOptions{CodeName: new("Sheet9")}))
		file.SetActiveSheet(must(file.GetSheetIndex("Report")))
	})
}

func TestReferencesToResultsSurvive(t *testing.T) {
	v := plainValuation()
	v.rows = v.rows[:1]
	content := v.workbook(t, withUsersReferences(t, fullValuation().workbook(t, usersWorkbook(t))))
	wantSheets(t, content, "Policies", "Mine", "Summary", "Results", "By cause", "Movement", "Checks", "As read", "Run", "Report")
	file := openBook(t, content)
	if got := must(file.CalcCellValue("Report", "A1")); got != "560" || !*must(file.GetCalcProps()).FullCalcOnLoad {
		t.Errorf("the user's sum is %s, or is not recalculated on opening", got)
	}
	if must(input.OpenBytes("book.xlsx", content, input.Options{})).Calculation.Pending {
		t.Error("the next run would take a formula's 0 for one that was never calculated")
	}
	for _, want := range []excelize.DefinedName{{Name: "Local", RefersTo: "Report!$A$1", Scope: "Report"}, {Name: "Ids", RefersTo: "Results!$A:$A", Scope: "Results"}} {
		if !slices.Contains(file.GetDefinedName(), want) {
			t.Errorf("%v is not among %v", want, file.GetDefinedName())
		}
	}
	if got := must(file.GetSheetProps("Results")).CodeName; got == nil || *got != "Sheet9" {
		t.Error("Results has lost the name by which macros know it")
	}
	checks := dump(must(file.GetRows("Checks")))
	for _, name := range []string{"By cause", "Movement"} {
		if rows := must(file.GetRows(name)); len(rows) != 1 || !strings.Contains(checks, "warning|"+name+"|A1||your formulas") {
			t.Errorf("%s still holds figures, or Checks does not warn of it:\n%s%s", name, dump(rows), checks)
		}
	}
	wantRows(t, must(openBook(t, fullValuation().workbook(t, content)).GetRows("Movement")), "Closing reserve|75000000")
}

func TestUsersTableOverResultsFollowsThem(t *testing.T) {
	content := edited(t, plainValuation().workbook(t, usersWorkbook(t)), func(file *excelize.File) {
		must(0, file.AddTable("Results", &excelize.Table{Name: "Reserves", Range: "A1:L3"}))
		must(0, file.AddComment("Results", excelize.Comment{Cell: "A2", Text: "checked"}))
	})
	content = fullValuation().workbook(t, content)
	file, parts := openBook(t, content), unzip(t, content)
	if got := must(file.GetTables("Results")); len(got) != 1 || got[0].Name != "Reserves" || got[0].Range != "A1:T4" {
		t.Errorf("the tables are %+v", got)
	}
	var columns []string
	for _, column := range parse(t, parts["xl/tables/table1.xml"]).all("tableColumn") {
		columns = append(columns, column.attr("name"))
	}
	if !slices.Equal(columns, must(file.GetRows("Results"))[0]) || parse(t, parts[sheetParts(t, parts)["Results"]]).all("autoFilter") != nil {
		t.Errorf("the table's columns %q are not the sheet's, or the sheet has a second filter", columns)
	}
	wantRows(t, must(file.GetRows("Checks")), "note|Results|A1||'Results' was replaced, and the comments on it were not kept; put them on a sheet of your own")
}

func TestRenamedResultSheetIsKept(t *testing.T) {
	content := edited(t, plainValuation().workbook(t, usersWorkbook(t)), func(file *excelize.File) {
		must(0, file.SetSheetName("Results", "Results January"))
	})
	for run := range 2 {
		content = withIDs("new").workbook(t, content)
		wantSheets(t, content, "Policies", "Mine", "Summary", "Results", "Results January", "Checks", "As read", "Run")
		file := openBook(t, content)
		if old, noted := must(file.GetCellValue("Results January", "A2")), len(must(file.GetRows("Checks"))) > 1; old != "00123" || noted != (run == 0) {
			t.Errorf("after run %d the sheet starts with %q, and Checks has a note: %v", run+1, old, noted)
		}
	}
}

func TestInputsFromOtherFilesAreCarried(t *testing.T) {
	other := must(input.OpenBytes("more.xlsx", usersWorkbook(t, func(file *excelize.File) {
		must(0, file.SetCellValue("Policies", "A4", "=00123"))
		must(0, file.SetCellValue("Policies", "C4", time.Date(2020, 2, 29, 0, 0, 0, 0, time.UTC)))
	}), input.Options{}))
	defer other.Close()
	v := plainValuation()
	v.outside = []seal.Input{{File: other, Name: "Policies", Role: seal.Policies}}
	v.rates = []tables.CarriedRow{{Cells: []input.Cell{input.TextCell("Age")}, Heading: true}, {}, {Cells: []input.Cell{{}, {Kind: input.Number, Number: 0.00123}}}}
	content := v.workbook(t, usersWorkbook(t))
	wantSheets(t, content, "Policies", "Mine", "Summary", "Results", "Checks", "As read", "Run", "Carried rates", "Carried 1 Policies")
	file := must(excelize.OpenReader(bytes.NewReader(content)))
	defer file.Close()
	for name, want := range map[string]string{"Carried rates": "Age\n\n|0.00123\n", "Carried 1 Policies": "Policy|Premium\n1|250\n\n=00123||2020-02-29\n"} {
		if got := dump(must(file.GetRows(name))); got != want {
			t.Errorf("%s holds %q, want %q", name, got, want)
		}
	}
	wantSheets(t, plainValuation().workbook(t, content), "Policies", "Mine", "Summary", "Results", "Checks", "As read", "Run")
}

func TestCalculationChainIsDroppedWithTheSheets(t *testing.T) {
	content := rewritten(t, usersWorkbook(t), "xl/_rels/workbook.xml.rels", func(text string) string {
		return strings.Replace(text, "</Relationships>",
			`<Relationship Id="chain" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/calcChain" Target="calcChain.xml"/></Relationships>`, 1)
	})
	content = rewritten(t, content, "[Content_Types].xml", func(text string) string {
		return strings.Replace(text, "</Types>",
			`<Override PartName="/xl/calcChain.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.calcChain+xml"/></Types>`, 1)
	})
	content = rewritten(t, content, "xl/calcChain.xml", func(string) string { return `<calcChain><c r="A1" i="2"/></calcChain>` })
	for run, want := range []bool{true, false} {
		if content = plainValuation().workbook(t, content); (unzip(t, content)["xl/calcChain.xml"] != nil) != want {
			t.Errorf("after run %d, the chain is there: %v", run+1, !want)
		}
	}
}

func savedByLibreOffice(t *testing.T, content []byte) []byte {
	if _, err := exec.LookPath("soffice"); err != nil || testing.Short() {
		t.Skip("needs LibreOffice")
	}
	dir := t.TempDir()
	must(0, os.WriteFile(filepath.Join(dir, "book.xlsx"), content, 0o600))
	command := exec.CommandContext(t.Context(), "soffice", "-env:UserInstallation=file:///"+strings.TrimPrefix(filepath.ToSlash(dir), "/")+"/profile",
		"--headless", "--convert-to", "xlsx", "--outdir", filepath.Join(dir, "saved"), filepath.Join(dir, "book.xlsx"))
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	return must(os.ReadFile(filepath.Join(dir, "saved", "book.xlsx")))
}

func TestAfterASaveByLibreOffice(t *testing.T) {
	saved := savedByLibreOffice(t, withUsersReferences(t, fullValuation().workbook(t, usersWorkbook(t))))
	wantRows(t, must(openBook(t, saved).GetRows("Report")), "500", "1")
	content := plainValuation().workbook(t, saved)
	wantSheets(t, content, "Policies", "Mine", "Summary", "Results", "By cause", "Movement", "Checks", "As read", "Run", "Report")
}
