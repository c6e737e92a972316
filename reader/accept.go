package reader

import (
	"strings"

	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/reader/internal/phrase"
)

// asAcceptances reads codes with commas or on lines of their own. Each may be
// narrowed, as in "premium-out-of-line: Funeral".
func asAcceptances(v value) ([]report.Acceptance, error) {
	items := phrase.List(strings.ReplaceAll(v.cell.String(), "\n", ","))
	if isOnly(items, "none") {
		return nil, nil
	}
	var codes []string
	for _, code := range report.Codes() {
		codes = append(codes, string(code))
	}
	var acceptances []report.Acceptance
	for _, item := range items {
		typed, only, _ := strings.Cut(item, ":")
		typed = strings.Trim(parse.Trim(typed), "[]")
		code := named(typed, codes)
		if code == "" {
			return nil, sentence("there is no warning with the code " + quote(typed) + hint(typed, codes, "copy it from the column Code of Checks"))
		}
		acceptances = append(acceptances, report.Acceptance{Code: report.Code(code), Only: only})
	}
	return acceptances, nil
}
