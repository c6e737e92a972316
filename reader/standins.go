package reader

import (
	"math"
	"slices"
	"strings"
	"time"

	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
	"xlval/reader/internal/hints"
)

// reportStandIns warns where a list lacks a column, and an unused one holds what it would.
func (u *unusedColumns) reportStandIns() {
	for _, c := range u.columns {
		if c.used {
			continue
		}
		numbers, dates := c.readings(u.sample)
		if hints.Code.In(c.name) {
			numbers = nil
		}
		if holds := c.asStart(numbers, dates); holds != "" {
			c.reportAs(issueDateColumn, holds)
		}
		if holds := c.asTerm(numbers, dates, u.sample); holds != "" {
			c.reportAs(termColumn, holds)
		}
		if hints.Count.In(c.name) && !hints.Other.In(c.name) && numbers.some(func(r reading) bool { return r.number > 1 }) {
			c.reportAs(countColumn, "numbers of policies")
		}
	}
}

// reportAs does nothing if the list has the column that is meant, or its header has had a warning.
func (c *unusedColumn) reportAs(meant, holds string) {
	l := c.list
	option := optionals[slices.IndexFunc(optionals, func(o optional) bool { return o.names[0] == meant })]
	if !l.hasAny(option.names) && !slices.Contains(l.queried, meant) {
		l.log.warn(report.ColumnMissing, c.at(l.header), "%s is not used, but seems to hold %s, and with no column %s, %s; %s",
			c.label(), holds, strings.Join(option.names, " or "), option.without, headerRemedy)
	}
}

// reading is a cell of an unused column, with the facts of its policy. For a date,
// the number is the years from it to the valuation date.
type reading struct {
	facts
	number float64
}

type readings []reading

// readings reads the sample as numbers, or as dates. Either is nil unless most of the cells are such.
func (c *unusedColumn) readings(sample []facts) (numbers, dates readings) {
	filled := 0
	for i, cell := range c.sample {
		policy := sample[i]
		if policy.today.IsZero() {
			policy.today = time.Now()
		}
		if date, isDate := roughDate(cell); isDate {
			dates = append(dates, reading{policy, yearsBetween(date, policy.today)})
		}
		if number, err := cell.Float(parse.LikelyPoint); err == nil && number != 0 {
			numbers = append(numbers, reading{policy, number})
		}
		if strings.ContainsAny(cell.String(), "123456789") {
			filled++
		}
	}
	if 10*len(numbers) < 8*filled {
		numbers = nil
	}
	if 10*len(dates) < 8*filled {
		dates = nil
	}
	return numbers, dates
}

// roughDate reads a date whatever its order or century. A bare serial is not taken: it may be an amount.
func roughDate(cell sheet.Cell) (time.Time, bool) {
	const firstYear, firstAsDigits = 1950, 19000101
	if number, err := cell.Float(parse.Point); blank(cell) || err == nil && number < firstAsDigits {
		return time.Time{}, false
	}
	cell.Text = parse.WithCentury(cell.Text, firstYear)
	date, err := cell.Date(parse.DayFirst)
	if err != nil {
		date, err = cell.Date(parse.MonthFirst)
	}
	return date, err == nil && date.Year() > 1900 && date.Year() < 2200
}

func isDate(cell sheet.Cell) bool {
	_, is := roughDate(cell)
	return is
}

// share is the part of the readings that pass a test, and 0 if there are none.
func (rs readings) share(test func(reading) bool) float64 {
	passed := 0
	for _, r := range rs {
		if test(r) {
			passed++
		}
	}
	return float64(passed) / float64(max(1, len(rs)))
}

func (rs readings) some(test func(reading) bool) bool { return slices.ContainsFunc(rs, test) }
func (rs readings) all(test func(reading) bool) bool  { return rs.share(test) == 1 }
func (rs readings) most(test func(reading) bool) bool { return rs.share(test) >= 0.85 }

func (rs readings) vary() bool {
	return rs.some(func(r reading) bool { return r.number != rs[0].number })
}

// fewestToJudge is the number of policies below which a pattern may well be chance.
const fewestToJudge = 8

// asStart says what the column holds, if that tells when its policies were issued.
func (c *unusedColumn) asStart(numbers, dates readings) string {
	// A birth lies further back than the age at issue for every policy, an issue date for very few.
	isBirth := hints.Birth.In(c.name) || dates.most(func(r reading) bool { return r.number >= r.age-1 })
	isFull := 10*max(len(numbers), len(dates)) >= 7*len(c.sample)
	withinTerm := func(perYear float64) bool {
		return numbers.all(func(r reading) bool { return r.number > 0 && (r.term == 0 || r.number <= (r.term+1)*perYear) }) &&
			numbers.some(func(r reading) bool { return r.term > 0 && r.number > 0.6*r.term*perYear }) &&
			numbers.some(func(r reading) bool { return r.number < 0.25*r.term*perYear })
	}
	switch {
	case isBirth || !isFull || c.mayBeExit:
	case dates.most(func(r reading) bool { return r.number > -0.25 }) && dates.some(func(r reading) bool { return r.number > 1 }) &&
		(dates.vary() || len(dates) == 1) && !hints.Other.In(c.name):
		return "dates of issue"
	case hints.Other.In(c.name):
	case numbers.vary() && numbers.all(func(r reading) bool { ago := float64(r.today.Year()) - r.number; return ago >= 0 && ago < 60 }) &&
		!numbers.most(func(r reading) bool { return float64(r.today.Year())-r.number >= r.age-1 }):
		return "years of issue"
	case c.list.term != nil && hints.Elapsed.In(c.name) && numbers.all(func(r reading) bool { return r.number < 100*monthsInYear }),
		len(numbers) >= fewestToJudge && (withinTerm(1) || withinTerm(monthsInYear)):
		return "times since issue"
	}
	return ""
}

// asTerm says what the column holds, if that tells when its policies end.
func (c *unusedColumn) asTerm(numbers, dates readings, sample []facts) string {
	isNamed := hints.Term.In(c.name)
	isEndAge := isNamed && hints.Fill(c.name, hints.Term, hints.Flag, hints.Age)
	switch {
	case hints.Other.In(c.name) && !isEndAge:
	case dates.most(func(r reading) bool { return r.number < 0 }) && dates.share(func(r reading) bool { return r.number < -2 }) >= 0.5:
		return "dates of expiry"
	case numbers.vary() && numbers.most(func(r reading) bool { left := r.number - float64(r.today.Year()); return left >= 0 && left < 80 }):
		return "years of expiry"
	case numbers.most(func(r reading) bool {
		return math.Abs(r.number-r.elapsed) <= 1 || math.Abs(r.number-r.age-r.elapsed) <= 1.5
	}):
		// the policy year, or the age now
	case isNamed && numbers.all(func(r reading) bool { return r.number > 0 && r.number <= 100*monthsInYear }), numbers.areTerms(sample):
		return "terms"
	case numbers.all(func(r reading) bool { return math.Mod(r.number, monthsInYear) == 0 }) && numbers.per(monthsInYear).areTerms(sample):
		return "terms in months"
	}
	return ""
}

func (rs readings) per(unit float64) readings {
	scaled := slices.Clone(rs)
	for i := range scaled {
		scaled[i].number /= unit
	}
	return scaled
}

// areTerms reports whether numbers are years that their policies have not outlived,
// and show it by more than chance: they are round, or only some products have them,
// or the policies are old enough for other numbers to have failed.
func (rs readings) areTerms(sample []facts) bool {
	const longest, forLife = 50, 99
	products := map[string]bool{}
	for _, r := range rs {
		products[r.product] = true
	}
	ofThoseProducts := len(slices.DeleteFunc(slices.Clone(sample), func(policy facts) bool { return !products[policy.product] }))
	fits := func(r reading) bool {
		return r.number >= max(1, r.elapsed) && r.number <= longest || r.number == forLife || r.number == 999
	}
	switch {
	case !rs.most(fits) || rs.share(func(r reading) bool { return r.number >= 5 }) < 0.6:
		return false
	case rs.share(func(r reading) bool { return math.Mod(r.number, 5) == 0 || r.number > longest }) >= 0.7, len(rs) == ofThoseProducts && len(rs) < len(sample):
		return true
	}
	shortest := slices.MinFunc(rs, func(a, b reading) int { return int(a.number - b.number) }).number
	return len(rs) >= fewestToJudge && rs.all(fits) && rs.share(func(r reading) bool { return r.elapsed > shortest }) >= 0.2
}

// reportStates warns of a column that holds the products' states, in a list with no State.
func (c *unusedColumn) reportStates(m *model) bool {
	for _, product := range m.products {
		if product.outline == nil || !product.held || c.list.state != nil {
			continue
		}
		moves := product.outline.Decrements
		for _, move := range moves {
			isState := func(v valueCount) bool { return parse.Fold(v.cell.Text) == parse.Fold(move.To) }
			if move.To != "" && move.To != moves[0].From && slices.ContainsFunc(c.values, isState) {
				c.reportAs(stateColumn, "states such as "+quote(move.To))
				return true
			}
		}
	}
	return false
}
