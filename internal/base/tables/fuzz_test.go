package tables

import (
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"xlval/compute"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
)

// checkSound holds whatever the input: a table is refused with a fatal problem, or
// is one that the engine can take.
func checkSound(t *testing.T, b book) {
	t.Helper()
	for _, name := range b.Names() {
		for _, use := range []Use{AsFactor, AsInterest, AsDecrement} {
			table, _ := b.Use(name, use)
			switch {
			case table == nil && !b.problems.Has(report.Fatal):
				t.Fatalf("%s is refused without a problem", name)
			case table != nil:
				checkRates(t, table, use)
			}
		}
		b.Origin(name, 41, 2)
		b.ImprovementOrigin(name, 41, 2020)
	}
}

func checkRates(t *testing.T, table *compute.Table, use Use) {
	t.Helper()
	for _, row := range table.Select {
		if len(row) != len(table.Select[0]) {
			t.Fatalf("%s has select rows of several lengths", table.Name)
		}
	}
	for _, value := range slices.Concat(table.Values, slices.Concat(table.Select...)) {
		if math.IsInf(value, 0) || use == AsDecrement && (value < 0 || value > 1 && !table.Force) {
			t.Fatalf("%s has the rate %v", table.Name, value)
		}
	}
}

func FuzzSheets(f *testing.F) {
	f.Add("S|survivors", "Issue age|0|1|Ultimate\n40|100|90|80\n41|95|85|0")
	f.Add("S#M|per 1000||S#G|2012", "Title\n|A\nAge|M|G\n≤ 20|1|1%\n21|#N/A|0\n22+|3|0")
	f.Add("S!A2:A3, B2:C3 then S!A2:A3, D2:D3||attained age", "x|1|2|U\n1|0.1|0.2|0.3\n2-4|0.1|0.2|0.3")
	f.Add("S!A2:A3,B2:C3 then S!A2:A3, D2:D3||Age", "0|0|2\n0-2||2")
	f.Add("S|forward percent", "Term|f\nON|1\n1M|2\n2M|3\n3M|3")
	f.Add("S|survivors|year of birth", "x|1960|1961\n0 år|0|9\n1 år|9|5\n2 år|4|0")
	f.Add("S", "Issue age|Duration|q\n1|0|.1\n1|1|.1\n2|0|.1\n2|1|.1\n2|Ult|.2")
	f.Add("Makeham(0.1; 0,2; 1)|||S|2019", "Age|2020|2022+\n40|0.01|0.02")
	f.Add("'S'!B1:C1, B2:C2||duration", "t|0|1\nq|0.1|'0,2")
	f.Fuzz(func(t *testing.T, row, cells string) {
		checkSound(t, load(Input{AsRun: true}, "Tables", declared(row), "S", cells))
		checkSound(t, load(Input{AsRun: true}, "Rates", cells))
	})
}

func FuzzFiles(f *testing.F) {
	for _, text := range []string{
		lifeTables, export, "Age;q\n1;0,5\n",
		xtbml("CSO", xtbmlTable("Select Age", "Age/Duration|1|2\n40|0.1|0.2"), xtbmlTable("", "Age\n42|0.3")),
		xtbml("Life Table", xtbmlTable("", "Month/Age|40|41\n1|5|4")),
	} {
		f.Add([]byte(text))
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, data []byte) {
		path := filepath.Join(dir, "t.txt")
		if err := os.WriteFile(path, data, 0o600); err != nil {
			t.Fatal(err)
		}
		if l, err := Find(path, sheet.Options{}); err == nil && (l.WriteText(io.Discard) != nil || l.WriteCSV(io.Discard) != nil) {
			t.Fatal("the listing cannot be written")
		}
		checkSound(t, load(Input{Dir: dir}, "Tables", declared("t.txt||issue age")+"\nU|t.txt#1|survivors\nV|Constant(1)|||t.txt|2020"))
	})
}

func FuzzCarried(f *testing.F) {
	f.Add("Source|t.csv\nSHA-256|00\nFile|t.csv\nRows|issue age\nColumns|policy year\nKey|Place in file|1|2\nPlace in file||2|3\n40|2|0.1|'5%\n" +
		"Ultimate rates|beside the grid\nRows|age\nKey|Place in file|Value\n40||0.3")
	f.Add("Source|t.csv\nSHA-256|00\nRows|age\nColumns|calendar year\nLayout|keys across\nKey|Place in file|2020|2021+\n≤ 20||0.1|#N/A")
	f.Fuzz(func(t *testing.T, cells string) {
		checkSound(t, load(Input{AsRun: true, Carried: gridOf(CarriedSheet, cells)}, "Tables", declared("t.csv")+"\nU|Constant(1)|||t.csv|2020"))
	})
}
