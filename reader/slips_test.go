package reader_test

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"xlval/reader"
)

// The totals were worked out apart from xlval.
func TestSlipsGiveTheRightTotalOnceMended(t *testing.T) {
	const sound, mortgages = 561_470.94, 18_624.30
	for _, test := range []struct {
		book, further, columns, set string
		want                        float64
	}{
		{book: "sound.xlsx", want: sound},
		{book: "term-header.xlsx", columns: "Term,Durata contratto,,", want: sound},
		{book: "date-header.xlsx", columns: "Issue date,Ingangsdatum,,", want: sound},
		{book: "statuses.xlsx", columns: "Count,CNTR_STS,,\nCount,,Active,1\nCount,,Surrendered,0\nCount,,Deceased,0\nCount,,Not taken up,0", want: 404_818.81},
		{book: "other-sheet.xlsx", set: "Policy sheets=Policies, Portefeuille rentes", want: sound},
		{book: "merged-terms.xlsx", want: sound},
		{book: "second-header.xlsx", want: sound},
		{book: "short-years.xlsx", set: "Two-digit years from=1930", want: sound},
		{book: "true-0.xlsx", want: sound},
		{book: "greek.xlsx", further: "greek-1253.csv", want: mortgages},
		{book: "greek.xlsx", further: "greek-export.xls", want: mortgages},
	} {
		paths, options := []string{filepath.Join("testdata", "slips", test.book)}, reader.Options{}
		if test.further != "" {
			paths = append(paths, filepath.Join("testdata", "slips", test.further))
		}
		if test.columns != "" {
			paths = append(paths, filepath.Join(t.TempDir(), "Columns.csv"))
			must(t, os.WriteFile(paths[1], []byte("Column,Header,Code,Value\n"+test.columns+"\n"), 0o600))
		}
		if test.set != "" {
			options.Set = []string{test.set}
		}
		o := loadFiles(t, paths, options)
		if got := o.totals.Bases[0].Reserve; !(math.Abs(got-test.want) <= 0.005) {
			t.Errorf("%v: got %.2f, want %.2f", paths, got, test.want)
		}
		for _, problem := range o.Problems().All() {
			equal(t, problem.String(), severities[problem.Severity], "note")
		}
	}
}
