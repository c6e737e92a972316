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

// The words of Rows that say what the years across a grid are.
const (
	byCalendarYear source.Axis = "age by calendar year"
	byBirthYear    source.Axis = "age by year of birth"
)

// yearGrid is rates by age and by calendar year or year of birth.
type yearGrid struct {
	byBirth bool
	// columns has a line by age for each year from first.
	columns []line
	first   int
}

// saidYears returns what a grid's words say of its years, or "" if they say both things or neither.
func (it *item) saidYears() source.Axis {
	words := parse.Fold(it.raw.Title + " " + it.raw.RowsHeader + " " + it.raw.Sheet)
	switch birth, calendar := birthWords.MatchString(words), calendarWords.MatchString(words) || it.raw.FromCollection(); {
	case birth && !calendar:
		return byBirthYear
	case calendar && !birth:
		return byCalendarYear
	}
	return ""
}

// arrangeYears lays out a grid by year, if Rows says what its years are. Its layout has each age's first rate.
func (it *item) arrangeYears(rows source.Axis) {
	if rows != byCalendarYear && rows != byBirthYear {
		return
	}
	t := it.raw
	g := &yearGrid{byBirth: rows == byBirthYear, first: t.Heads[0].From}
	g.columns = make([]line, t.Heads[len(t.Heads)-1].To-g.first+1)
	for j, head := range t.Heads {
		ages := it.convert(layout{values: spine(t, j, 0)}).values
		for year := head.From; year <= head.To; year++ {
			g.columns[year-g.first] = ages
		}
		for age, r := range ages {
			if known := it.layout.values.at(age); !math.IsNaN(r.value) && (known.from == nil || !isScalable(known.value) && isScalable(r.value)) {
				it.layout.values.set(age, r)
			}
		}
	}
	it.rows, it.years = source.AttainedAge, g
}

// isScalable reports whether the engine can make any other rate from one. It leaves a rate of 1 as it is.
func isScalable(rate float64) bool { return rate > 0 && rate != 1 }

// at returns the rate at an age in a calendar year. The last calendar year carries on.
func (g *yearGrid) at(age, calendarYear int) rate {
	column := min(calendarYear-g.first, len(g.columns)-1)
	if g.byBirth {
		column = calendarYear - age - g.first
	}
	if column < 0 || column >= len(g.columns) {
		return missing
	}
	return g.columns[column].at(age)
}

// improvement returns the yearly changes that take each age's first rate through the
// grid. The engine rejects a policy where their product is negative, so that is what it
// is made in a year with no rate, and in one with 0, from which no change leads on.
func (g *yearGrid) improvement(name string, base line) *compute.Improvement {
	const earliest = 1850
	im := &compute.Improvement{Name: name, BaseYear: min(earliest, g.first-1)}
	im.FirstYear = im.BaseYear + 1
	lastYear := g.first + len(g.columns) + 1
	if g.byBirth {
		lastYear += len(base)
	}
	for age, first := range base {
		changes, reached := make([]float64, lastYear-im.BaseYear), 1.0
		for j := range changes {
			wanted := -math.Abs(reached)
			if r := g.at(age, im.FirstYear+j); r.value == first.value {
				wanted = 1
			} else if r.value > 0 {
				wanted = r.value / first.value
			}
			changes[j], reached = 1-wanted/reached, wanted
		}
		im.Rates = append(im.Rates, changes)
	}
	return im
}

// yearsOfGrid checks a grid by year.
func (c *check) yearsOfGrid() {
	read := map[bool]source.Axis{false: byCalendarYear, true: byBirthYear}[c.years.byBirth]
	if said := c.saidYears(); said != "" && said != read {
		c.atField(report.TableLayout, fieldRows, fmt.Sprintf("its heading suggests that Rows should be '%s', but it is read as '%s'; mend Rows if the heading is right", said, read))
	}
	for _, ages := range c.years.columns {
		for age, r := range ages {
			if r.value == 0 && c.layout.values.at(age).value > 0 {
				c.atCell(report.TableGaps, r.from, r.from.Cell(r.row, r.column), fmt.Sprintf("0 at %s counts as missing, as does any other 0 beside "+
					"rates for that age, so a policy that needs it is rejected; give a small rate", r.from.Describe(r.row, r.column)))
				return
			}
		}
	}
}

// each visits all of a table's rates.
func (it *item) each(visit func(rate)) {
	if it.years == nil {
		it.layout.each(func(_, _ int, r rate) { visit(r) })
		return
	}
	for _, r := range slices.Concat(it.years.columns...) {
		if r.from != nil {
			visit(r)
		}
	}
}

func (g *yearGrid) describe() string {
	const yearOfAge = "That is the policy year, unless ages are exact."
	last := g.first + len(g.columns) - 1
	if g.byBirth {
		return fmt.Sprintf("By age and year of birth, %d to %d. A life takes the column for the year in which its year of age starts, less that age. "+yearOfAge, g.first, last)
	}
	return fmt.Sprintf("By age and calendar year, %d to %d. A life takes the year in which its year of age starts, and the last carries on. "+yearOfAge, g.first, last)
}
