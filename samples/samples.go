// Package samples holds the workbooks that "xlval new --sample" writes. Each
// NAME.xlsx is built from NAME.txt.
package samples

import (
	"embed"
	"fmt"
	"slices"

	"xlval/internal/base/each"
	"xlval/internal/base/parse"
)

//go:generate go run xlval/internal/tools/recipe/build

//go:embed *.xlsx *.csv
var files embed.FS

// Sample is a sample's name, and a line on what it shows.
type Sample struct{ Name, About string }

// All lists the samples.
func All() []Sample {
	return []Sample{
		{"office", "1,000 policies of five products, with stresses, risk and a projection"},
		{"november", "the same office at one month's end"},
		{"december", "and at the next, to value with --previous"},
		{"migration", "the office again, with an old system's figures to reconcile"},
		{"products", "a library of 24 products, from mortgage cover to a final-salary pension"},
		{"capital", "life underwriting stresses and correlations that add up to a capital figure"},
		{"several-lives", "joint, last-survivor, reversionary and contingent benefits"},
		{"states", "income protection with recoveries, from forces and from probabilities"},
		{"retentions", "reinsurance under two treaties, with three retentions compared"},
		{"gerber", "Gerber's exponential reserves for six term policies"},
		{"berger", "Berger's endowment, with three premiums and their release of risk"},
		{"credibility", "Gerber's example 4: a premium that follows the claims so far"},
		{"hickman", "Hickman's three splits of premium and reserve by cause"},
		{"willmot", "Willmot's factors, and deaths that are not uniform over the year"},
		{"study-notes", "worked examples of several decrements"},
	}
}

// Bytes returns the .xlsx file of the sample with that name, whatever its case.
func Bytes(name string) ([]byte, error) {
	names := each.Map(All(), func(sample Sample) string { return sample.Name })
	if !slices.Contains(names, parse.Fold(name)) {
		return nil, fmt.Errorf("there is no sample '%s'%s", name, parse.DidYouMean(name, names))
	}
	return files.ReadFile(parse.Fold(name) + ".xlsx")
}

// Theirs returns the other system's figures that go with a sample, as CSV, or nil if it has none.
func Theirs(name string) []byte {
	content, _ := files.ReadFile(parse.Fold(name) + ".csv")
	return content
}
