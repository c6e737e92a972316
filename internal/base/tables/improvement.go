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

// scale is a table of yearly improvement.
type scale struct {
	// raw is nil for one rate at all ages, which is written at place.
	raw *source.Table
	// years has a line by age for each calendar year from firstYear, or one line.
	years     []line
	firstYear int
	// endsAt is the source's last age, whose rates older ages take.
	endsAt int
	// isForce says that an entry F means a yearly factor exp(-F), and mayBeForce that only the heading does.
	isForce, mayBeForce bool
}

// improve gives a table the improvement that its declaration asks for, and
// reports whether all is well.
func (s *Set) improve(it *item, d declaration) bool {
	name, baseText := d.texts[fieldImprovement], d.texts[fieldBaseYear]
	fail := func(f field, format string, args ...any) bool {
		s.problems.Add(d.problem(report.Fatal, f, fmt.Sprintf("table '%s': ", it.name)+fmt.Sprintf(format, args...)))
		return false
	}
	base, _ := parse.Literal(baseText)
	switch {
	case name == "" && baseText != "":
		s.problems.Add(d.warning(report.ImprovementDoubtful, fieldBaseYear, fmt.Sprintf("table '%s' has a Base year but no Improvement, so its rates "+
			"are not improved; name a scale, or clear the year", it.name)))
		return true
	case name == "":
		return true
	case base < 1800 || base > 2200 || base != math.Floor(base):
		return fail(fieldBaseYear, "Base year is '%s'; with an Improvement it must be the year that the table's rates are for, such as 2012", baseText)
	case it.years != nil:
		return fail(fieldImprovement, "a grid by year has its improvement in it; clear this cell, or pick one year with # in Source")
	case it.table.Axis != compute.ByAge || it.isKeyed():
		return fail(fieldImprovement, "only a table by age can have an Improvement; clear it")
	}
	sc, reason := s.findScale(d, it)
	switch {
	case reason != "":
		return fail(fieldImprovement, "'%s' %s", name, reason)
	case sc == nil:
		return false
	case sc.firstYear > int(base)+1:
		return fail(fieldBaseYear, "the scale '%s' starts in %d, but improvement is needed from %d; extend it, or use a later table",
			name, sc.firstYear, int(base)+1)
	}
	it.scale, it.table.Improvement = sc, sc.improvement(name, int(base))
	return true
}

// findScale takes Improvement as a table's name, a number or a source. It
// returns neither a scale nor a reason if the problem is reported already.
func (s *Set) findScale(d declaration, base *item) (*scale, string) {
	name := d.texts[fieldImprovement]
	it := s.byName[parse.Fold(name)]
	flat, err := parse.Number(name, parse.LikelyPoint)
	switch {
	case it == nil && err == nil && math.Abs(flat) > plausibleImprovement:
		return nil, "is too large for a yearly improvement; write 1.5% or 0.015"
	case it == nil && err == nil:
		return &scale{years: []line{slices.Repeat(line{{value: flat}}, source.MaxAge+1)}, endsAt: source.MaxAge}, ""
	case it == nil:
		it = &item{raw: s.fetch(d, fieldImprovement, name)}
	case it == base || it.law != "":
		return nil, "is not an improvement scale; name a table of yearly improvement by age"
	case it.table == nil:
		return nil, ""
	}
	switch t := it.raw; {
	case t == nil:
		return nil, ""
	case t.Content != "" && t.Content != source.Improvement, it.holds.kind != "" && it.holds.kind != ofRates && it.holds.kind != ofForce, it.years != nil && it.years.byBirth:
		return nil, "does not hold yearly improvement; name a scale"
	case t.Scaling != "" && it.holds == holds{}:
		return nil, fmt.Sprintf("has the scaling factor %s; give it a row of Tables, and say under Holds what its values are", t.Scaling)
	case t.Across != source.OneColumn && t.Across != source.CalendarYears, !t.Axis.IsAge() && (it.table == nil || it.table.Axis != compute.ByAge):
		return nil, "is not by age, or by age and calendar year; name a scale that is"
	}
	return newScale(it), ""
}

func newScale(it *item) *scale {
	t := it.raw
	sc := &scale{raw: t, isForce: it.holds.kind == ofForce, mayBeForce: it.holds == holds{} && it.says(exponentialWords)}
	heads := t.Heads
	if t.Across == source.OneColumn {
		heads = []source.Key{{}}
	}
	sc.firstYear = heads[0].From
	sc.years = make([]line, heads[len(heads)-1].To-sc.firstYear+1)
	for j, head := range heads {
		ages := it.interpolation.fill(it.holds.convert(layout{values: spine(t, j, 0)}).values)
		if sc.isForce {
			for age, r := range ages {
				ages[age].value = -math.Expm1(-r.value)
			}
		}
		for year := head.From; year <= head.To; year++ {
			sc.years[year-sc.firstYear] = ages
		}
		sc.endsAt = max(sc.endsAt, len(ages)-1)
	}
	return sc
}

func (sc *scale) at(age, calendarYear int) rate {
	year := min(calendarYear-sc.firstYear, len(sc.years)-1)
	if year < 0 {
		return missing
	}
	return sc.years[year].at(min(age, sc.endsAt))
}

func (sc *scale) improvement(name string, baseYear int) *compute.Improvement {
	im := &compute.Improvement{Name: name, BaseYear: baseYear, FirstYear: sc.firstYear}
	for age := range source.MaxAge + 1 {
		row := make([]float64, len(sc.years))
		for j := range row {
			row[j] = sc.at(age, sc.firstYear+j).value
		}
		im.Rates = append(im.Rates, row)
	}
	return im
}

// plausibleImprovement is the most, either way, that passes without remark.
const plausibleImprovement = 0.2

// improvement checks a table's scale, in the years that are applied.
func (c *check) improvement() {
	sc, im := c.scale, c.table.Improvement
	if sc.raw == nil {
		return
	}
	if c.entries(sc.raw); c.failed {
		return
	}
	largest, total, carried := rate{}, 0.0, false
	for _, ages := range sc.years[min(max(im.BaseYear+1-sc.firstYear, 0), len(sc.years)-1):] {
		for _, r := range ages {
			if math.IsNaN(r.value) {
				continue
			}
			if total += r.value; largest.from == nil || math.Abs(r.value) > math.Abs(largest.value) {
				largest = r
			}
		}
		carried = carried || math.Abs(ages.at(sc.endsAt).value) > 0
	}
	switch size := math.Abs(largest.value); {
	case largest.from == nil:
		c.atField(fatal, fieldImprovement, fmt.Sprintf("the scale '%s' has no values; fill them in", im.Name))
	case size > plausibleImprovement:
		code := report.TableUnit
		if size >= 1 {
			code = fatal
		}
		c.atCell(code, sc.raw, sc.raw.Cell(largest.row, largest.column), fmt.Sprintf("the scale '%s' has %v at %s, which is a change of %.4g%% "+
			"in a year; mend it, or set its Holds to 'percent'", im.Name, largest.entry().Value, sc.raw.Describe(largest.row, largest.column), 100*size))
	case sc.mayBeForce:
		c.atField(report.ImprovementDoubtful, fieldImprovement, fmt.Sprintf("the heading of the scale '%s' speaks of exp(-F t), but it is applied as (1 - F)^t; "+
			"give it a row of Tables, with Holds 'force' or 'rates'", im.Name))
	case total < 0:
		c.atField(report.ImprovementDoubtful, fieldImprovement, fmt.Sprintf("the scale '%s' is negative on the whole, so rates rise with time; "+
			"if it writes improvement with a minus, change its signs", im.Name))
	case carried && sc.endsAt < min(len(c.layout.values)-2, lastAge):
		c.atField(report.ImprovementDoubtful, fieldImprovement, fmt.Sprintf("the scale '%s' stops at age %d, and older ages take that age's improvement; "+
			"extend it if they should not", im.Name, sc.endsAt))
	}
}
