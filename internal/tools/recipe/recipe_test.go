package recipe

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/xuri/excelize/v2"
)

func write(t *testing.T, path string, content []byte) {
	t.Helper()
	if err := os.WriteFile(path, content, 0o666); err != nil {
		t.Fatal(err)
	}
}

func stale(t *testing.T) map[string][]byte {
	t.Helper()
	books, err := Stale(".")
	if err != nil {
		t.Fatal(err)
	}
	return books
}

func TestAWorkbookIsStaleOnceItsRecipeChanges(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "a.txt", []byte("-- Basis --\nSetting | Base\nInterest | 4%\n"))
	write(t, "a.xlsx", stale(t)["a.xlsx"])
	if books := stale(t); len(books) != 0 {
		t.Error("a fresh workbook is stale")
	}
	write(t, "a.txt", []byte("-- Basis --\nSetting | Base\nInterest | 5%\n"))
	if books := stale(t); len(books) != 1 {
		t.Error("the change went unseen")
	}
}

func TestCellsAreTypedAndSheetsInherited(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "a.txt", []byte("-- Policies --\nPolicy | Rate | Date | Sex\n007 | 3.5% | 2000-01-01 | F\n-- Other --\nold\n"))
	write(t, "b.txt", []byte("from a.txt\n-- Other --\nnew\n"))
	file, err := excelize.OpenReader(bytes.NewReader(stale(t)["b.xlsx"]), excelize.Options{RawCellValue: true})
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string][][]string{
		"Policies": {{"Policy", "Rate", "Date", "Sex"}, {"007", "0.035", "36526", "F"}},
		"Other":    {{"new"}},
	} {
		if got, err := file.GetRows(name, excelize.Options{RawCellValue: true}); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %q, %v; want %q", name, got, err, want)
		}
	}
}

func TestAMistakeInARecipeIsAnError(t *testing.T) {
	for _, text := range []string{"-- Policies --\n@nobody\n", "from absent.txt\n", "-- Rates --\nAge\n1 | 2\n", "no sheets\n"} {
		dir := t.TempDir()
		write(t, filepath.Join(dir, "a.txt"), []byte(text))
		if _, err := Stale(dir); err == nil {
			t.Errorf("%q was built", text)
		}
	}
}
