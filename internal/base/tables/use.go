package tables

import (
	"fmt"
	"math"
	"slices"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/tables/source"
)

// Use is what a table is wanted for.
type Use int

// The uses.
const (
	AsDecrement Use = iota
	AsInterest
	AsFactor
	ByKey // as Name(key) in a formula
)

// Use is [Set.Lookup] for a table that will be valued with. It reports, once
// and at the table's own cells, what stands against that use, and the table is
// nil if any of that is fatal. A name and a use always give the same pointer.
func (s *Set) Use(name string, use Use) (table *compute.Table, declared bool) {
	it, declared := s.byName[parse.Fold(name)]
	if !declared || it.table == nil {
		return nil, declared
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	table, checked := it.verdicts[use]
	if !checked {
		c := it.check(use)
		for _, problem := range c.problems {
			s.problems.Add(problem)
		}
		if it.verdicts == nil {
			it.verdicts = map[Use]*compute.Table{}
		}
		if !c.failed {
			table = c.made
		}
		it.verdicts[use] = table
	}
	return table, true
}

// check gathers what stands against one use of a table.
type check struct {
	*item
	problems []report.Problem
	failed   bool
	// made is the table as that use needs it.
	made *compute.Table
}

func (it *item) check(use Use) *check {
	c := &check{item: it, made: it.table}
	if reason := it.refusal(use); reason != "" {
		c.atField(fatal, fieldSource, reason)
		return c
	}
	if it.scale != nil {
		c.improvement()
	}
	if it.raw == nil {
		return c
	}
	if c.entries(it.raw); c.failed {
		return c
	}
	if c.shape(use); it.interpolation == logLinear {
		c.logarithms()
	}
	if c.doubtRows(use); it.years != nil {
		c.yearsOfGrid()
	}
	switch {
	case use == AsInterest:
		c.interest()
	case use == AsDecrement || it.holds.kind == ofSurvivors || it.holds.kind == ofSurvival:
		c.decrement()
	case use == AsFactor:
		c.doubtFactor()
	}
	if use == AsFactor && it.isKeyed() {
		c.made = it.asTariff()
	}
	return c
}

// fatal stands in place of a warning's code, for what stops a table from being used.
const fatal report.Code = ""

func (c *check) atField(code report.Code, f field, message string) {
	c.record(c.place.warning(code, f, message))
}

// atCell reports a problem at a cell of a source, or at Source if it has no cells.
func (c *check) atCell(code report.Code, t *source.Table, cell, message string) {
	if cell == "" {
		c.atField(code, fieldSource, message)
		return
	}
	c.record(report.Problem{Severity: report.Warning, Code: code, File: t.File, Sheet: t.Sheet, Cell: cell, Message: message})
}

func (c *check) record(p report.Problem) {
	p.About, p.Message = c.name, fmt.Sprintf("table '%s': %s", c.name, p.Message)
	if p.Code == fatal {
		p.Severity, c.failed = report.Fatal, true
	}
	c.problems = append(c.problems, p)
}

// refusal says why a table of this kind cannot serve, whatever its entries.
func (it *item) refusal(use Use) string {
	t := it.raw
	switch {
	case t != nil && it.gridRefusal(use) != "":
		return it.gridRefusal(use)
	case it.holds.kind.isInterest() && use != AsInterest:
		return fmt.Sprintf("it holds %s, which serve only as Interest; clear Holds to take its entries as typed", meanings[it.holds.kind])
	case it.axisRefusal(use) != "":
		return it.axisRefusal(use)
	case t == nil:
		return ""
	case it.inSteps() && (it.holds.kind == ofSurvivors || t.Content == source.Survivors):
		return "it holds survivors in steps of several years, which give no yearly rates; give each age, or set Interpolate in the Tables sheet"
	case t.Scaling != "" && it.holds == holds{}:
		return fmt.Sprintf("its file has the scaling factor %s; look at its values, and say under Holds what they are", t.Scaling)
	case use == AsDecrement:
		return it.decrementRefusal()
	}
	return ""
}

// gridRefusal says why columns that are not policy years cannot serve.
func (it *item) gridRefusal(use Use) string {
	switch t := it.raw; {
	case t.Across == source.OneColumn:
	case t.Across == source.CalendarYears && t.Content == source.Improvement:
		return "it is an improvement scale by age and calendar year, not rates; name it under Improvement"
	case t.Across == source.CalendarYears && it.years == nil:
		return fmt.Sprintf("it is by age and calendar year, or year of birth; set Rows to '%s' or '%s', name it under Improvement if it is a scale, "+
			"or pick one year by adding #%s to its Source", byCalendarYear, byBirthYear, t.Heads[len(t.Heads)-1])
	case it.years != nil && use != AsDecrement:
		return "a grid by year serves only by itself, as the Table of a decrement; name it there, and put any factor under Multiplier"
	case t.Content == source.Improvement:
		return "it is an improvement scale whose columns are not calendar years; copy it to a sheet, and head them so"
	case t.Across != source.PolicyYears && it.years == nil:
		return fmt.Sprintf("it holds claim terminations by age and by %s since the claim began, not yearly rates by age or policy year; "+
			"use yearly rates worked out from it, which may be by State month", t.Across)
	}
	return ""
}

// axisRefusal says why a use cannot look a table up.
func (it *item) axisRefusal(use Use) string {
	switch t := it.raw; {
	case use == ByKey && t != nil && t.Across == source.PolicyYears:
		return "it is a select grid, by age and policy year, so one key does not pick an entry; name it without a key, or give one column"
	case use == ByKey && t != nil && t.Axis == source.Maturity:
		return "its terms have fractions or several units, so a key could be years or months; write them as whole numbers under the header Key"
	case use != ByKey && it.isKeyed() && (use != AsFactor || it.rows != source.IssueAge):
		return it.keyRefusal()
	case use == AsInterest && it.table.Axis == compute.ByPolicyMonth:
		return "interest cannot be by Policy month; give yearly effective rates by Policy year, or spot rates by Projection month"
	case use == AsInterest && (it.table.Axis == compute.ByAge || it.rows.IsState() || it.holds.kind == ofSurvivors || it.holds.kind == ofSurvival):
		return "interest must be yearly effective rates by Policy year, Projection year or Projection month"
	}
	return ""
}

// isKeyed reports whether only a formula's key can pick an entry.
func (it *item) isKeyed() bool { return it.rows.IsKey() && it.raw.Across == source.OneColumn }

func (it *item) keyRefusal() string {
	if it.rows == source.IssueAge {
		return fmt.Sprintf("one column by issue age does not say what later years have; read it as %s({Issue age}), or head it Age "+
			"and clear Rows if it is by attained age, or give a column for each policy year", it.name)
	}
	return fmt.Sprintf("its rows are by %s, so a formula must say which; read it as in %s({Term})", it.rows, it.name)
}

// inSteps reports whether the keys are bands, or skip with nothing to fill them.
func (it *item) inSteps() bool {
	isBand := func(key source.Key) bool { return key.To > key.From }
	return it.raw.InSteps() && (it.interpolation == "" || slices.ContainsFunc(it.raw.Keys, isBand))
}

func (it *item) decrementRefusal() string {
	switch t := it.raw; {
	case t.Content == source.Improvement:
		return "it is an improvement scale, not rates of decrement; name it under Improvement"
	case t.Content != "" && t.Content != source.Survivors:
		return fmt.Sprintf("it holds %s, not yearly rates of decrement; use yearly rates worked out from it", t.Content)
	case !it.inRates && t.Across != source.PolicyYears && it.table.Axis == compute.ByAge && it.inSteps():
		return "its ages are in steps or bands, so each rate may be for several years or for a central age; " +
			"give a yearly rate for each age or band in a Rates sheet, or set Interpolate if they are yearly rates at single ages"
	}
	return ""
}

// shape checks how the rates lie on their axis.
func (c *check) shape(use Use) {
	t, count := c.raw, 0
	c.layout.each(func(_, _ int, r rate) {
		if !math.IsNaN(r.value) {
			count++
		}
	})
	zero := c.layout.values.at(0)
	// A spot rate for term 0 discounts nothing. A forward rate there may be the first period's.
	isForward := c.holds.kind == ofForward || c.holds.kind == ofMonthlyForward
	fromNow := use == AsInterest && c.layout.axis != compute.ByPolicyYear && (!isForward || zero.value == 0)
	switch {
	case count == 0 || fromNow && count == 1 && zero.from != nil:
		c.atField(fatal, fieldSource, "it has no values; fill them in")
	case c.layout.axis != compute.ByAge && zero.from != nil && !zero.spread && !fromNow:
		c.atCell(fatal, t, t.Cell(zero.row, 0), countsFromOne(c.rows))
	case c.rows.IsAge() && t.Keys[len(t.Keys)-1].To > source.MaxAge:
		c.atCell(fatal, t, t.Cell(len(t.Keys)-1, 0), fmt.Sprintf("this row is for age %s, and no age may pass %d; mend it",
			t.Keys[len(t.Keys)-1], source.MaxAge))
	case c.rows == source.AttainedAge && len(t.Heads) > 1 && provesIssueAges(t):
		c.atField(report.TableLayout, fieldRows, "its rows are read as attained ages, but its rates look like those of issue ages; "+
			"set Rows to 'issue age' if they are")
	case t.Across == source.PolicyYears && len(c.layout.values) == 0:
		c.atField(report.TableGaps, fieldSource, fmt.Sprintf("it has no ultimate rates, so nothing after policy year %d; "+
			"add an Ultimate column, or 'then' and their source to Source", len(c.layout.selects)))
	case t.Axis.MayNameTable() && c.rows != t.Axis:
		c.atField(report.TableLayout, fieldRows, fmt.Sprintf("its rows are headed as %ss, but are read by %s; clear Rows if the header is right", t.Axis, c.rows))
	case c.layout.shifted:
		c.atField(report.TableLayout, fieldSource, fmt.Sprintf("its ultimate rates have the rows of its select grid and carry on from its last "+
			"column, so row x is taken as age x+%d; check one against the published table", len(c.layout.selects)))
	}
}

// countsFromOne is the message for a row 0.
func countsFromOne(rows source.Axis) string {
	if rows.IsState() {
		return fmt.Sprintf("this row is for %s 0, but the first after entry into a state is 1; add 1 to each row's number", rows)
	}
	if rows == source.ProjectionYear || rows == source.ProjectionMonth {
		return fmt.Sprintf("this row is for %s 0, but they count from 1, which starts at the valuation; add 1 to each row's number", rows)
	}
	return "this row is for year or month 0, but they count from 1; number the rows from 1, or, if they are years and 0 is the first policy year, head them Duration"
}

// outside reports the first rate that fails a test, with the count of those that do.
func (c *check) outside(code report.Code, fails func(float64) bool, want string) bool {
	var first rate
	// An entry counts once, however many keys its band covers.
	failing := map[rate]bool{}
	c.each(func(r rate) {
		if fails(r.value) && r.towards == nil {
			if failing[rate{from: r.from, row: r.row, column: r.column}] = true; first.from == nil {
				first = r
			}
		}
	})
	count := len(failing)
	if count > 0 {
		c.atCell(code, first.from, first.from.Cell(first.row, first.column), fmt.Sprintf("%v at %s%s %s",
			first.entry().Value, first.from.Describe(first.row, first.column), others(count), want))
	}
	return count > 0
}

func others(count int) string {
	if count == 1 {
		return ""
	}
	return fmt.Sprintf(" (and %d more)", count-1)
}

func (c *check) decrement() {
	improper := func(value float64) bool { return value < 0 || value > 1 }
	likely, plain := c.judge(), holds{kind: ofRates}
	switch given := c.holds.orRates(); {
	case given.kind == ofForce:
		c.outside(fatal, func(value float64) bool { return value < 0 }, "is a negative force; mend it")
	case given.kind == ofSurvivors:
		c.outside(fatal, improper, "is followed by more survivors, or by fewer than none; mend them, or change Holds")
	case given != plain:
		c.outside(fatal, improper, fmt.Sprintf("is not a rate from 0 to 1 when read as '%s'; mend it, or change Holds", c.holds))
	case c.mayBeForces():
		c.outside(fatal, improper, "is not a rate from 0 to 1; if the entries are forces, as those of recovery often are, set Holds in the Tables sheet "+
			"to 'force', and to 'percent' only if all are percentages")
	case likely.holds != plain:
		c.outside(fatal, improper, fmt.Sprintf("is not a rate from 0 to 1; the table looks as if Holds in the Tables sheet should be '%s'", likely.holds))
	default:
		c.outside(fatal, improper, "is not a rate from 0 to 1; mend it, or set Holds in the Tables sheet to 'per 1000', 'percent', 'survivors' or 'force'")
	}
	if !c.failed {
		c.doubtDecrement(likely)
	}
}

// mayBeForces reports whether a table by the time in a state names no unit, and is no larger than forces of recovery can be.
func (c *check) mayBeForces() bool {
	const weekly = 52
	e := weigh(c.raw, false)
	return c.rows.IsState() && c.heading().unit == "" && e.lowest >= 0 && e.highest <= weekly
}

func (c *check) interest() {
	const remedy = "write 3% or 0.03, or set Holds in the Tables sheet to 'percent'"
	if c.holds.kind == ofDiscount {
		c.outside(fatal, func(value float64) bool { return value <= 0 || value > 2 }, "is not a discount factor; mend it, or change Holds")
	} else {
		c.outside(fatal, func(value float64) bool { return value <= -1 }, "is interest of -100% or less; "+remedy)
		if !c.outside(fatal, func(value float64) bool { return value >= 1 }, "is interest of 100% or more; "+remedy) {
			highest := 0.2
			if c.holds.kind == ofMonthlyForward {
				highest = math.Pow(1+highest, 1.0/12) - 1
			}
			c.outside(report.InterestHigh, func(value float64) bool { return value > highest }, "is interest above 20%; if that is not meant, "+remedy)
		}
	}
	if c.failed {
		return
	}
	var err error
	if c.made, err = c.asInterest(); err != nil {
		c.atField(fatal, fieldSource, err.Error())
		return
	}
	c.doubtInterest()
}
