package reader_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"xlval/internal/base/report"
	"xlval/reader"
)

func corpus(t *testing.T, parts ...string) string {
	t.Helper()
	root := os.Getenv("XLVAL_CORPUS")
	if root == "" {
		t.Skip("XLVAL_CORPUS is not set")
	}
	return filepath.Join(append([]string{root}, parts...)...)
}

func TestCorpusBooksAreReadWithoutErrors(t *testing.T) {
	paths, err := filepath.Glob(corpus(t, "cases", "*.xlsx"))
	must(t, err)
	equal(t, "books found", len(paths) > 0, true)
	for _, path := range paths {
		book, err := reader.Open(t.Context(), []string{path}, reader.Options{})
		must(t, err)
		for _, err := range book.Batches(t.Context()) {
			must(t, err)
		}
		if problems := book.Problems(); problems.Has(report.Fatal) || problems.Has(report.Error) {
			t.Errorf("%s: %v", filepath.Base(path), problems.All())
		}
		must(t, book.Close())
	}
}

func TestLifelibPoliciesAreValuedWhereTheyLie(t *testing.T) {
	book := sheets{
		"Basis":      "Setting|Base\nInterest|0.03\nMethod|gross premium\nPolicy sheets|PolicyData",
		"Columns":    "Column|Header\nTerm|PolicyTerm\nCount|PolicyCount",
		"Decrements": "Product|Cause|Table\nTERM|death|0.01\nWL|death|0.01\nENDW|death|0.01",
		"Cash flows": "Product|Kind|On|Amount\nTERM|benefit|death|{Sum assured}\nWL|benefit|death|{Sum assured}\nENDW|benefit|maturity|{Sum assured}",
	}
	o := loadFiles(t, append(book.write(t), corpus(t, "data", "lifelib_input.xlsx")), reader.Options{}).expect(t)
	last := o.rows[len(o.rows)-1]
	equal(t, "valued", o.totals.Bases[0].Valued, 300)
	equal(t, "policy 300", fmt.Sprintln(id(last), last.Policy.Lives[0].IssueAge, amount(last)), "300 79 1e+06\n")
}

func TestProtolincPoliciesAreValuedWhereTheyLie(t *testing.T) {
	book := plainBook.with(sheets{
		"Policies": "",
		"Basis":    "Setting|Base\nInterest|{RESERVING_RATE}\nValuation date|{DATE_PORTFOLIO}\nFuture issues|value",
		"Columns": "Column|Header|Code|Value\nPolicy|ID\nBirth date|DATE_OF_BIRTH\nIssue date|DATE_START_OF_COVER\nSum assured|SUM_INSURED\n" +
			"Term|PRODUCT_PARAMETERS\nProduct||TERM2|Term\nNotes|CURRENT_STATUS",
	})
	o := loadFiles(t, append(book.write(t), corpus(t, "data", "protolinc_portfolio.xlsx")), reader.Options{}).expect(t)
	equal(t, "valued", o.totals.Bases[0].Valued, 2)
	equal(t, "born", o.rows[0].Policy.Lives[0].Born.Format(time.DateOnly), "1976-04-23")
	equal(t, "interest", fmt.Sprint(o.rows[0].Bases[0].Interest.Values, o.rows[1].Bases[0].Interest.Values), "[0.04] [0.03]")
}
