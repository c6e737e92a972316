package writer

import (
	"strconv"
	"strings"
	"unicode"

	"xlval/writer/internal/xlsx"
)

// The usual names of the result sheets.
const (
	summarySheet         = "Summary"
	resultsSheet         = "Results"
	groupsSheet          = "By group"
	capitalSheet         = "Capital"
	scheduleSheet        = "Schedule"
	causesSheet          = "By cause"
	covarianceSheet      = "Covariance"
	projectionSheet      = "Projection"
	groupProjectionSheet = "Projection by group"
	movementSheet        = "Movement"
	factorsSheet         = "Factors"
	checksSheet          = "Checks"
	asReadSheet          = "As read"
	runSheet             = "Run"
)

// retiredKind is the kind of a sheet that is kept, empty, for the user's formulas.
const retiredKind = "Retired"

// tabOrder is the order in which the sheets are added to a workbook. Any other follows.
var tabOrder = []string{summarySheet, capitalSheet, resultsSheet, groupsSheet, scheduleSheet, causesSheet, covarianceSheet,
	projectionSheet, groupProjectionSheet, movementSheet, factorsSheet, checksSheet, asReadSheet, runSheet}

const longestName = 31

// names is a set of sheet names, which ignore case.
type names map[string]bool

func namesOf(list []string) names {
	set := names{}
	for _, name := range list {
		set.add(name)
	}
	return set
}

func (n names) add(name string)      { n[strings.ToLower(name)] = true }
func (n names) has(name string) bool { return n[strings.ToLower(name)] }

// claim adds a name to the set, with a number after it if it is there already.
func (n names) claim(wanted string) string {
	name := legalName(wanted, "")
	for i := 2; n.has(name); i++ {
		name = legalName(wanted, " ("+strconv.Itoa(i)+")")
	}
	n.add(name)
	return name
}

// legalName makes a name, with its suffix, fit for both a sheet and a file on Windows.
func legalName(name, suffix string) string {
	name = strings.Map(func(r rune) rune {
		if strings.ContainsRune(`[]:*?/\<>|"`, r) || !unicode.IsGraphic(r) {
			return '_'
		}
		return r
	}, name)
	return strings.Trim(xlsx.Shorten(name, longestName-len(suffix)), "' ") + suffix
}
