package templates_test

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/xuri/excelize/v2"

	"xlval"
	"xlval/internal/tools/recipe"
	"xlval/templates"
)

func TestUpToDate(t *testing.T) {
	stale, err := recipe.Stale(".")
	if err != nil || len(stale) > 0 {
		t.Errorf("template.xlsx is stale; run go generate ./templates (%v)", err)
	}
}

func open(t *testing.T) *excelize.File {
	t.Helper()
	file, err := excelize.OpenReader(bytes.NewReader(templates.Bytes()))
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func check(t *testing.T, file *excelize.File) (xlval.Outcome, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "template.xlsx")
	if err := file.SaveAs(path); err != nil {
		t.Fatal(err)
	}
	return xlval.Check(t.Context(), xlval.Request{Paths: []string{path}})
}

func TestValuesAsItIs(t *testing.T) {
	outcome, err := check(t, open(t))
	if err != nil {
		t.Fatal(err, outcome.Problems)
	}
	for _, problem := range outcome.Problems {
		t.Error(problem)
	}
	if totals := outcome.Totals; len(totals.Groups) != 14 || totals.Bases[0].Valued != 14 {
		t.Errorf("%d policies of %d products were valued, want one of each of 14", totals.Bases[0].Valued, len(totals.Groups))
	}
}

func TestStressesMoveReservesTheRightWay(t *testing.T) {
	outcome, err := check(t, open(t))
	if err != nil {
		t.Fatal(err)
	}
	change := map[[2]string]float64{}
	for _, group := range outcome.Totals.Groups {
		for i, basis := range outcome.Bases {
			change[[2]string{group.Group, basis}] = group.Bases[i].Reserve - group.Bases[0].Reserve
		}
		if change[[2]string{group.Group, "Expenses +10%"}] <= 0 || change[[2]string{group.Group, "Mortality +10%"}] == 0 {
			t.Errorf("the stresses of expenses and mortality do not both reach %s", group.Group)
		}
	}
	for key, sign := range map[[2]string]float64{
		{"Immediate annuity", "Interest +1%"}: -1, {"Immediate annuity", "Interest -1%"}: +1,
		{"Term", "Mortality +10%"}: +1, {"Pension with spouse", "Mortality -10%"}: +1,
		{"Term", "Lapses +50%"}: -1, {"Term", "Lapses -50%"}: +1,
	} {
		if change[key]*sign <= 0 {
			t.Errorf("%v changes the reserve by %v", key, change[key])
		}
	}
}

func TestEveryColumnHasANote(t *testing.T) {
	file := open(t)
	for _, name := range []string{"Policies", "Decrements", "Cash flows", "Tables"} {
		columns, _ := file.GetCols(name)
		want := 0
		for _, column := range columns {
			if column[0] != "Notes" {
				want++
			}
		}
		if notes, err := file.GetComments(name); err != nil || want == 0 || len(notes) != want {
			t.Errorf("%s has %d notes for %d columns (%v)", name, len(notes), want, err)
		}
	}
}

func BenchmarkValue(b *testing.B) {
	path := filepath.Join(b.TempDir(), "template.xlsx")
	if err := os.WriteFile(path, templates.Bytes(), 0o666); err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		if _, err := xlval.Value(b.Context(), xlval.Request{Paths: []string{path}}, xlval.Output{}); err != nil {
			b.Fatal(err)
		}
	}
}
