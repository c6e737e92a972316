package tables

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
)

func list(t *testing.T, path string) (l *Listing, text, csv string) {
	t.Helper()
	l, err := Find(path, sheet.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var textOut, csvOut bytes.Buffer
	if err := l.WriteText(&textOut); err != nil {
		t.Fatal(err)
	}
	if err := l.WriteCSV(&csvOut); err != nil {
		t.Fatal(err)
	}
	return l, textOut.String(), csvOut.String()
}

// checkPasted loads the rows that a listing prints, as they are, and compares each
// table with the one listed, also after it has been carried.
func checkPasted(t *testing.T, path string) *Listing {
	t.Helper()
	l, text, _ := list(t, path)
	_, rows, _ := strings.Cut(text, "Holds is a guess.\n\n")
	rows = strings.ReplaceAll(rows, "\t", "|")
	b := load(Input{Dir: filepath.Dir(path)}, "Tables", rows)
	if rows != "" && b.problems.Has(report.Fatal) {
		t.Fatalf("%s: the pasted rows do not load:\n%s", path, b.text())
	}
	for _, f := range l.finds {
		use, _, usable := f.verdict()
		got, declared := b.Lookup(f.name)
		if declared != usable || usable && dump(got) != dump(f.table) {
			t.Errorf("%s: %s is listed for use %q, and loads as %s", path, f.name, use, dump(got))
		}
		if decrement, _ := b.Use(f.name, AsDecrement); use == "as a decrement" && decrement == nil {
			t.Errorf("%s: %s is listed as a decrement, but:\n%s", path, f.name, b.text())
		}
	}
	checkCarried(t, b, rows)
	return l
}

func TestPastedRowsLoadWhatWasListed(t *testing.T) {
	dir := outsideFiles(t)
	entries, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		checkPasted(t, filepath.Join(dir, entry.Name()))
	}
}

func TestListing(t *testing.T) {
	dir := folder(t, "life.csv", "Our table\nAge,=cmd*,lx\n0,0.25,1000\n1,0.5,750\n2+,1,375\n")
	_, text, csv := list(t, filepath.Join(dir, "life.csv"))
	const wantText = `life.csv holds 2 tables.

cmd
  Title   Our table / =cmd*
  Cells   B3:B5
  Axes    age 0 to 2+
  Holds   rates, from 0.25 to 1
  Use     as a decrement

lx
  Title   Our table / lx
  Cells   C3:C5
  Axes    age 0 to 2+
  Holds   survivors, from 375 to 1000
  Use     as a decrement

Rows to paste into the Tables sheet, with the file beside the workbook. Holds is a guess.

` + "Table\tSource\tHolds\tRows\ncmd\tlife.csv#=cmd*\trates\t\nlx\tlife.csv#lx\tsurvivors\t\n"
	const wantCSV = "Table,Age,Policy year,Calendar year,Rate\ncmd,0,,,0.25\ncmd,1,,,0.5\ncmd,2,,,1\nlx,0,,,0.25\nlx,1,,,0.5\nlx,2,,,1\n"
	if text != wantText || csv != wantCSV {
		t.Errorf("got\n%s\n%s", text, csv)
	}
}

func TestListingSaysWhatItCannotSettle(t *testing.T) {
	dir := outsideFiles(t)
	for file, wants := range map[string][]string{
		"either.xml": {"Rows 'issue age' is a guess", "Made up,41,2,,0.00095\n", "Made up,42,,,0.00121\n"},
		"claims.xml": {"refused: it holds claim terminations", "\"Made up, week 2\",41,,,0.4\n"},
		"scale.xml":  {"as an improvement scale", "Made up,40,,2021,0.02\n"},
		"two.xml":    {"By amount", "Made up 2,,2,,0.07\n"},
	} {
		_, text, csv := list(t, filepath.Join(dir, file))
		for _, want := range wants {
			if !strings.Contains(text+csv, want) {
				t.Errorf("%s: no %q in\n%s%s", file, want, text, csv)
			}
		}
	}
}

func TestFindFails(t *testing.T) {
	dir := folder(t, "policies.csv", "Policy,Issue age,Term\nA,40,10\nB,40,10\nC,40,20\n")
	for file, want := range map[string]string{"policies.csv": "no table was found", "gone.csv": "there is no file", "": "is not a file"} {
		if _, err := Find(filepath.Join(dir, file), sheet.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", file, err, want)
		}
	}
}
