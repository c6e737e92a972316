package tables

import (
	"fmt"
	"strings"

	"xlval/compute"
	"xlval/internal/base/report"
	"xlval/internal/base/tables/source"
)

// doubtRows warns where the rows may not be what they are read as.
func (c *check) doubtRows(use Use) {
	t := c.raw
	said := source.Suggests(t.RowsHeader)
	switch headers := c.headers(); {
	case t.Across == source.PolicyYears && len(headers) > 0 && source.Suggests(headers[0]) == source.Term && len(strings.Fields(headers[0])) <= 3 && t.Ultimate == nil && !c.inRates:
		c.atField(report.TableLayout, fieldSource, "its columns are headed as terms, but are read as policy years; for a tariff, "+
			"give each term's column its own row with two ranges, and name the table from the list, as in Tariff {Term}")
	case use == ByKey || t.Across != source.OneColumn:
	case said == source.PolicyMonth && !t.Axis.MayNameTable() && !c.isKeyed() &&
		c.table.Axis != compute.ByPolicyMonth && c.table.Axis != compute.ByProjectionMonth && c.table.Axis != compute.ByStateMonth:
		c.atField(report.TableLayout, fieldRows, fmt.Sprintf("its rows are headed %q, but are read by %s; set Rows to 'policy month', 'state month' or "+
			"'projection month' if they are months", t.RowsHeader, c.rows))
	case c.rowsGiven || !t.Assumed:
	case said == source.IssueAge:
		c.atField(report.TableLayout, fieldRows, fmt.Sprintf("its rows are headed %q, but are read as attained ages; set Rows to 'issue age' or 'attained age'", t.RowsHeader))
	case !mayBeAges(t):
		c.atField(report.TableLayout, fieldRows, "its rows are read as ages, though no header says so and its entries do not rise as mortality does, "+
			"so they may be durations; set Rows in the Tables sheet to 'attained age', 'duration' or 'policy year'")
	}
}

// mayBeAges reports whether rows that are only assumed to be ages have words or numbers to bear that out.
func mayBeAges(t *source.Table) bool {
	switch source.Suggests(t.RowsHeader) {
	case source.SomeAge, source.IssueAge:
		return true
	case source.Duration, source.Term, source.PolicyMonth:
		return false
	}
	return t.Keys[0].From > 1 || t.Proof != "" || weigh(t, true).isMortality()
}

// doubtDecrement warns where rates that lie between 0 and 1 may still be misread. Their
// level alone is left to the review of deaths, which knows the cause and the ages held.
func (c *check) doubtDecrement(likely judgement) {
	said := c.heading()
	c.doubtWords()
	switch given := c.holds.orRates(); {
	case c.raw.Proof == source.YearsLived && given.kind == ofSurvivors:
		c.atField(report.TableUnit, fieldSource, "its entries lie halfway between the survivors beside them, so they are years lived, L(x); name the column of l(x) in Source")
	case given.kind == ofSurvivors && otherFunctions.MatchString(c.raw.Title) && !isUsual(weigh(c.raw, true).levelAs(given)):
		c.atField(report.TableUnit, fieldSource, "its heading and its fall are not those of survivors, l(x); name that column in Source")
	case likely.kind != given.kind && (likely.kind == ofSurvival || given.kind == ofSurvival && likely.kind != ofRates || likely.kind == ofSurvivors):
		c.doubtHolds("its entries look like "+meanings[likely.kind], likely.holds)
	case given.kind == ofSurvival && weigh(c.raw, c.rows.IsAge()).levelAs(holds{}) > 0:
		c.doubtHolds("its entries rise as rates of death do", likely.holds)
	case c.raw.Proof != "" && likely.kind == ofRates && given.kind == ofRates && likely.unit != given.unit && !c.showsSigns():
		c.doubtHolds("the survivors beside it give other rates", likely.holds)
	case c.holds != holds{} || c.showsSigns():
	case said.kind == likely.kind && likely.kind != ofRates, said.unit != "" && likely.unit != "":
		c.atField(report.TableUnit, fieldHolds, fmt.Sprintf("its heading suggests that Holds should be '%s', but it is read as rates; "+
			"set Holds in the Tables sheet either way", likely.holds))
	case said.ownUnit && likely.doubt != "":
		c.atField(report.TableUnit, fieldHolds, likely.doubt+"; set Holds in the Tables sheet either way")
	}
}

// doubtFactor has less to go by, since a factor may be of any size.
func (c *check) doubtFactor() {
	if likely := c.judge(); c.holds == (holds{}) && likely.holds == (holds{kind: ofSurvival}) && c.rows.IsAge() {
		c.atField(report.TableUnit, fieldHolds, "its entries look like chances of surviving a year, and are taken as typed; "+
			"set Holds in the Tables sheet to 'survival' to take 1 less each, or to 'rates' to keep them")
	}
}

// doubtInterest warns of a heading that says the rates are not yearly effective spot rates.
func (c *check) doubtInterest() {
	said, likely := c.heading(), weigh(c.raw, false).judgeCurve(c.heading())
	c.doubtWords()
	switch given := c.holds.orRates(); {
	case c.holds == holds{} && likely.orRates().kind != ofRates && (likely.kind != ofForward || c.table.Axis != compute.ByPolicyYear):
		c.atField(report.TableUnit, fieldHolds, fmt.Sprintf("its heading or its entries suggest that Holds should be '%s', but it is read as yearly effective rates; "+
			"set Holds in the Tables sheet either way", likely.holds))
	case c.holds == holds{} && said.unit != "" && !c.showsSigns() && !c.inRates:
		c.atField(report.TableUnit, fieldHolds, fmt.Sprintf("its heading says '%s', but it is read as rates; set Holds in the Tables sheet either way", said.unit))
	case given.kind == ofRates && c.says(parWords) && said.kind != ofRates && c.table.Axis != compute.ByPolicyYear:
		c.atField(report.TableUnit, fieldSource, "its heading speaks of par yields or swap rates, but it is read as spot rates; name a zero-coupon curve in Source")
	}
}

// doubtWords warns of a heading whose period xlval does not convert.
func (c *check) doubtWords() {
	for _, header := range c.headers() {
		if words := otherWords.FindString(header); words != "" {
			c.atField(report.TableUnit, fieldSource, fmt.Sprintf("its heading says '%s', but its entries are read as yearly effective rates; "+
				"convert them in a column of their own", strings.TrimSpace(words)))
			return
		}
	}
}

func (c *check) doubtHolds(reason string, likely holds) {
	c.atField(report.TableUnit, fieldHolds, fmt.Sprintf("%s, but it is read as '%s'; set Holds in the Tables sheet to '%s' if that is right",
		reason, c.holds.orRates(), likely))
}

func (c *check) showsSigns() (signed bool) {
	c.each(func(r rate) { signed = signed || r.entry().Signed })
	return signed
}
