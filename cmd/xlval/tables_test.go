package main

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// Each total in this file is a plain sum of discounted payments, worked out apart from xlval.

func published(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/published")); err != nil {
		t.Fatal(err)
	}
	return dir
}

// withTables saves a copy of a book whose Tables sheet has some rows, their cells parted by tabs.
func withTables(t *testing.T, dir, book string, rows ...string) string {
	t.Helper()
	file, err := excelize.OpenFile(filepath.Join(dir, book))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if _, err := file.NewSheet("Tables"); err != nil {
		t.Fatal(err)
	}
	for i, row := range slices.Insert(rows, 0, "Table\tSource\tHolds\tRows\tImprovement\tBase year") {
		if err := file.SetSheetRow("Tables", "A"+strconv.Itoa(i+1), new(strings.Split(row+"\t\t\t\t", "\t"))); err != nil {
			t.Fatal(err)
		}
	}
	if err := file.SaveAs(filepath.Join(dir, "pasted.xlsx")); err != nil {
		t.Fatal(err)
	}
	return "pasted.xlsx"
}

var firstReserve = regexp.MustCompile(`"reserve": ([^,\s]+)`)

// wantReserve checks a book's total, and returns all that was said of it.
func wantReserve(t *testing.T, dir string, want float64, args ...string) string {
	t.Helper()
	out := runIn(t, dir, statusDone, append([]string{"--json"}, args...)...)
	var got float64
	if match := firstReserve.FindSubmatch(out); match == nil || json.Unmarshal(match[1], &got) != nil || !(math.Abs(got-want) <= 0.005) {
		t.Errorf("the reserve is %v, want %v:\n%s", got, want, out)
	}
	return string(out)
}

func TestPrintedRowValuesRightlyWhenPasted(t *testing.T) {
	const plain, onCurve = 14424.35, 13895.71
	for _, test := range []struct {
		file, book string
		row        int
		want       float64
	}{
		{"title-with-interest", "annuity", 0, plain}, {"title-with-share", "annuity", 0, plain}, {"per-duizend", "annuity", 0, 15811.38},
		{"one-year-survival", "annuity", 0, plain}, {"sopravvivenza", "annuity", 0, plain}, {"survivors-from-25", "annuity", 0, plain},
		{"generations", "annuity", 0, plain}, {"anciennete", "annuity", 0, 7736.32}, {"years-of-membership", "annuity", 0, 7736.32},
		{"row-numbers-eletkor", "annuity", 0, plain}, {"row-numbers-wiek", "annuity", 0, plain}, {"ages-intervals", "annuity", 0, plain},
		{"ages-brackets", "annuity", 0, plain}, {"ages-swedish", "annuity", 0, plain}, {"ages-e-oltre", "annuity", 0, plain},
		{"ages-japanese", "annuity", 0, plain}, {"by-calendar-year", "annuity", 0, 14743.16}, {"by-birth-cohort", "annuity", 0, 14743.16},
		{"select-long", "two-annuities", 0, 28964.87}, {"curve-half-years", "annuity-on-curve", 0, onCurve},
		{"curve-tenors", "annuity-on-curve", 0, onCurve}, {"curve-from-0", "annuity-on-curve", 0, onCurve},
		{"curves-under-parameters", "annuity-on-curve", 1, onCurve},
	} {
		t.Run(test.file, func(t *testing.T) {
			t.Parallel()
			dir := published(t)
			_, rows, _ := strings.Cut(string(runIn(t, dir, statusDone, "tables", test.file+".csv")), "Table\tSource\tHolds\tRows\n")
			_, row, _ := strings.Cut(strings.Split(rows, "\n")[test.row], "\t")
			said := wantReserve(t, dir, test.want, withTables(t, dir, test.book+".xlsx", "Pasted\t"+row), "-o", "valued.xlsx")
			if strings.Contains(said, `"table-unit"`) || strings.Contains(said, `"table-layout"`) {
				t.Errorf("the row %q draws a warning:\n%s", row, said)
			}
			runIn(t, dir, statusDone, "verify", "valued.xlsx")
		})
	}
}

func TestPublishedLayoutsInBooks(t *testing.T) {
	const trend = "Trend F(x), q = q0 * exp(-F(x) * t)"
	for _, test := range []struct {
		name, book string
		files      []string
		rows       []string
		want       float64
		warning    string
	}{
		{name: "types", book: "points", files: []string{"typed.rpt"}, want: 14424.35},
		{name: "thousands", book: "thousands", files: []string{"thousands.csv"}, want: 2163653.15},
		{name: "class last", book: "sex-after-rates", want: 4591.40},
		{name: "long select", book: "select-by-row", want: 4630.36},
		{name: "tariff", book: "rate-by-issue-age", want: -100.64},
		{name: "months", book: "by-policy-month", rows: []string{"Cover\tby-policy-month.csv"}, want: 1246.10},
		{name: "one generation", book: "annuity", rows: []string{"Pasted\tgenerations.csv#1967\tsurvivors"}, want: 14424.35},
		{name: "forwards", book: "monthly-forwards", rows: []string{"Monthly forward rate\t\tmonthly forward"}, want: 8461.11},
		{name: "forwards unsaid", book: "monthly-forwards", want: 9446.71, warning: "'monthly forward'"},
		{name: "trend", book: "exponential-trend", rows: []string{"T\t\t\t\t" + trend + "\t2000", trend + "\t\tforce"}, want: 18152.31},
		{name: "trend unsaid", book: "exponential-trend", want: 18190.21, warning: "speaks of exp(-F t)"},
		{name: "survival unsaid", book: "annuity", rows: []string{"Pasted\tsopravvivenza.csv\trates"}, want: 1006.77, warning: "to 'survival'"},
		{name: "service unsaid", book: "annuity", rows: []string{"Pasted\tanciennete.csv"}, want: 13497.62, warning: "may be durations"},
		{name: "one issue age", book: "two-annuities", rows: []string{"Pasted\tselect-long.csv#Rate 56"}, want: 29547.58, warning: "only a piece"},
	} {
		t.Run(test.name, func(t *testing.T) {
			t.Parallel()
			dir, book := published(t), test.book+".xlsx"
			if test.rows != nil {
				book = withTables(t, dir, book, test.rows...)
			}
			if said := wantReserve(t, dir, test.want, append([]string{book}, test.files...)...); !strings.Contains(said, test.warning) {
				t.Errorf("nothing says %q:\n%s", test.warning, said)
			}
		})
	}
}

func TestTablesAsReadAreWrittenWithCharts(t *testing.T) {
	dir := published(t)
	runIn(t, dir, statusDone, "tables", "one-year-survival.csv", "-o", "read.xlsx")
	file, err := excelize.OpenFile(filepath.Join(dir, "read.xlsx"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, _ := file.GetRows("T_1")
	if last := rows[len(rows)-1]; !slices.Equal(last, []string{"105", "0.41281", "0.58719"}) {
		t.Errorf("the last row is %q", last)
	}
	parts, err := zip.OpenReader(filepath.Join(dir, "read.xlsx"))
	if err != nil {
		t.Fatal(err)
	}
	defer parts.Close()
	if chart, _ := fs.ReadFile(parts, "xl/charts/chart1.xml"); !bytes.Contains(chart, []byte(`logBase val="10"`)) {
		t.Errorf("the chart has no log scale:\n%s", chart)
	}
}
