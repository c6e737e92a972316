package reader

import (
	"slices"
	"strings"

	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
	"xlval/reader/internal/phrase"
)

// optional is columns that a list may lack, and what then holds.
type optional struct {
	names []string
	// aliases are what other systems call them, as a header's key or its end.
	aliases []string
	without string
}

var optionals = []optional{
	{
		[]string{issueDateColumn, durationColumn, monthsColumn},
		[]string{"duration", "durationyears", "durationinmonths", "durationm", "durationifm", "durationmth", "issuedate", "dateofissue",
			"startdate", "startofcover", "entrydate", "commencementdate", "inceptiondate", "effectivedate", "issueyear", "policyyear"},
		"every policy is valued at issue",
	},
	{[]string{termColumn}, []string{"policyterm", "polterm", "termyears", "termy", "termmonths", "maturitydate", "expirydate"}, "every policy is for life"},
	{[]string{countColumn}, []string{"policycount", "polcount", "numberofpolicies", "noofpolicies", "polsif"}, "each row is one policy"},
	{[]string{premiumColumn}, []string{"premium", "prem"}, "premiums are solved"},
	{[]string{stateColumn}, []string{"currentstate", "currentstatus"}, "every policy is in its first state"},
}

// checkHeader reports the columns that are missing, doubled or nearly named. It
// needs to know first which columns the assumptions use.
func (l *list) checkHeader(all []*list) {
	for _, c := range l.columns {
		switch {
		case c.twin == 0:
		case c.used:
			l.log.fatal(l.at(l.header, c.twin), "the column %s stands twice, here and in column %s; remove or rename one",
				c.name, sheet.ColumnName(c.index))
		default:
			l.log.note(l.at(l.header, c.twin), "the column %s stands twice, but is not used", c.name)
		}
	}
	l.require(policyColumn)
	l.require(productColumn)
	l.require(issueAgeColumn, birthDateColumn)
	if l.ages[0] == nil && l.births[0] != nil && l.issued == nil {
		l.log.fatal(l.births[0].at(l.header), "Birth date gives the age at issue only with an Issue date; add that column, or Issue age")
	}
	for _, option := range optionals {
		if !l.hasAny(option.names) {
			l.checkAbsence(option, all)
		}
	}
}

func (l *list) hasAny(names []string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return l.column(name) != nil })
}

func (l *list) require(names ...string) {
	if l.hasAny(names) {
		return
	}
	at, remedy := l.rowAt(l.header), "add it, or say in a Columns sheet which header it has"
	if i := slices.IndexFunc(l.columns, func(c *column) bool { return !c.used && parse.Suggest(c.name, names) != "" }); i >= 0 {
		at, remedy = l.columns[i].at(l.header), "if "+quote(l.columns[i].name)+" is meant, rename it or map it in a Columns sheet"
	}
	l.log.fatal(at, "the header has no column %s; %s", strings.Join(names, " or "), remedy)
}

const headerRemedy = "rename it or map it in a Columns sheet, to Notes if it is to be ignored"

// checkAbsence makes sure that a column is absent by intent.
func (l *list) checkAbsence(option optional, all []*list) {
	for _, c := range l.columns {
		key := phrase.Key(c.name)
		if i := slices.IndexFunc(option.names, func(name string) bool { return isSlip(key, phrase.Key(name)) }); i >= 0 && !c.used {
			l.log.fatal(c.at(l.header), "the column %s is not used; did you mean '%s'? Without that, %s: %s",
				quote(c.name), option.names[i], option.without, headerRemedy)
			l.queried = append(l.queried, option.names[0])
			return
		}
	}
	for _, c := range l.columns {
		key := phrase.Key(c.name)
		if !c.used && slices.ContainsFunc(option.aliases, func(alias string) bool { return strings.HasSuffix(key, alias) }) {
			l.log.warn(report.ColumnMissing, c.at(l.header), "the column %s is not used, and with no column %s, %s; %s",
				quote(c.name), strings.Join(option.names, " or "), option.without, headerRemedy)
			l.queried = append(l.queried, option.names[0])
			return
		}
	}
	if i := slices.IndexFunc(all, func(other *list) bool { return other.hasAny(option.names) }); i >= 0 {
		l.log.warn(report.ColumnMissing, l.rowAt(l.header), "unlike %s, this list has no column %s, so %s",
			all[i].whole(), strings.Join(option.names, " or "), option.without)
	}
}

// isSlip reports whether a header is a mistyped name. A short name has real
// words for neighbours (County, Team), so only its own letters and a plural's
// count as slips.
func isSlip(header, name string) bool {
	const longName = 7
	if len(name) >= longName {
		return parse.Distance(header, name) <= 2 && !slices.Contains([]string{"valuation", "donation", "issuestate"}, header)
	}
	return parse.Distance(header, name) <= 1 && strings.Trim(header, name+"s") == ""
}
