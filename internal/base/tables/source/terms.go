package source

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
)

// curve is a column of terms that were turned into months, or into years if all are whole ones.
type curve struct {
	inYears        bool
	faults, doubts []Issue
}

// leftOut takes the place of a term that falls between two months.
var leftOut = sheet.TextCell("(between months)")

var (
	termPattern = regexp.MustCompile(`^(?:[a-z]+[ -])*?(\d{1,4}(?:[.,]\d+)?)[ -]?(\pL+)\.?$`)
	termUnits   = []struct {
		pattern *regexp.Regexp
		months  float64
	}{
		{regexp.MustCompile(`^(m|mo|mos|mths?|months?|monate?n?|mois|mes|mês|meses|mes[ei]|maand(en)?|mnd|mån(ad(er)?)?|mdr|kk|мес\pL*|[かヶケカ个個]月|개월)$`), 1},
		{regexp.MustCompile(`^(y|yrs?|years?|j|jahre?n?|jaar|a|ans?|años?|anos?|ann[oi]|år|v|лет|года?|年|년)$`), 12},
		{regexp.MustCompile(`^(w|wks?|weeks?|wochen?|sem\pL*)$`), 7 * day},
		{regexp.MustCompile(`^(d|days?|tage?|jours?|d[ií]as?)$`), day},
	}
)

// day is a day in months.
const day = 12 / 365.0

func isOvernight(cell sheet.Cell) bool {
	return slices.ContainsFunc([]string{"ON", "O/N", "overnight"}, func(word string) bool { return strings.EqualFold(cell.Text, word) })
}

// readTerm reads "6M", "10 years" or "0.5". The unit is in months, and 0 if the cell has none.
func readTerm(cell sheet.Cell) (count, unit float64, ok bool) {
	if cell.Style == sheet.Date || cell.Style == sheet.Percent || len(cell.Text) > 40 {
		return 0, 0, false
	}
	if cell.Kind == sheet.Number {
		return cell.Number, 0, true
	}
	if isOvernight(cell) {
		return 1, day, true
	}
	if count, ok = parse.Literal(strings.Replace(cell.Text, ",", ".", 1)); ok {
		return count, 0, true
	}
	if match := termPattern.FindStringSubmatch(parse.Fold(cell.Text)); match != nil {
		count, _ = parse.Literal(strings.Replace(match[1], ",", ".", 1))
		for _, u := range termUnits {
			if u.pattern.MatchString(match[2]) {
				return count, u.months, true
			}
		}
	}
	return 0, 0, false
}

// A term may be rounded, as 0.08 of a year and 91 days are.
func isWholeMonth(months float64) bool { return math.Abs(months-math.Round(months)) <= 0.05 }

// termsInMonths returns nil unless cells are the rising terms of a yield curve: in
// more than one unit, with fractions of years, or in years with gaps that ages do not have.
func termsInMonths(cells []sheet.Cell, header string) []float64 {
	switch axis, _ := AxisOf(header); {
	case axis.IsAge(), axis.IsState(), axis == PolicyYear, axis == PolicyMonth, axis == ProjectionMonth, axis == Duration && !slices.ContainsFunc(cells, isWords):
		return nil
	}
	var months []float64
	units := map[float64]bool{}
	for i, cell := range cells {
		count, unit, ok := readTerm(cell)
		term := count * cmp.Or(unit, 12)
		if !ok || term < 0 || term > maxKey || i > 0 && term <= months[i-1] {
			return nil
		}
		months, units[unit] = append(months, term), true
	}
	if len(units) == 1 && !areTerms(months, units, Suggests(header)) {
		return nil
	}
	return months
}

// areTerms tells terms that share one unit, or have none, from ages, policy months and other numbers.
func areTerms(months []float64, units map[float64]bool, said Axis) bool {
	steps, years := map[float64]bool{}, 0
	for i, term := range months {
		if i > 0 {
			steps[term-months[i-1]] = true
		}
		if math.Mod(term, 12) == 0 {
			years++
		}
	}
	switch {
	case units[0]:
		whole := !slices.ContainsFunc(months, func(term float64) bool { return !isWholeMonth(term) })
		return years < len(months) && said != PolicyMonth && (said == Term || years >= 2 && whole)
	case said == Term:
		return true
	case units[12] && years == len(months):
		return len(steps) >= 3 && months[0] == 12
	}
	return !units[1] || len(steps) > 1
}

// plainTerms rewrites the terms of a curve as plain numbers, and returns nil if cells are none.
func plainTerms(cells []sheet.Cell, header string, ref func(int) string) *curve {
	months := termsInMonths(cells, header)
	if months == nil {
		return nil
	}
	if !slices.ContainsFunc(cells, func(cell sheet.Cell) bool {
		count, unit, _ := readTerm(cell)
		return unit != 12 && unit != 0 || count != math.Floor(count)
	}) {
		for i, term := range months {
			cells[i] = sheet.Cell{Kind: sheet.Number, Number: term / 12}
		}
		return &curve{inYears: true}
	}
	given := map[float64]bool{0: true}
	for _, term := range months {
		if isWholeMonth(term) {
			given[math.Round(term)] = true
		}
	}
	c := &curve{}
	for i, term := range months {
		if isWholeMonth(term) && (term == 0 || term > 0.5) {
			cells[i] = sheet.Cell{Kind: sheet.Number, Number: math.Round(term)}
			continue
		}
		said := fmt.Sprintf("the term %q is not a whole number of months, at which a curve has its points", cells[i])
		if given[math.Floor(term)] && given[math.Ceil(term)] {
			c.doubts = append(c.doubts, Issue{ref(i), said + ", and is left out; the months on either side of it are given"})
		} else if c.faults == nil {
			c.faults = []Issue{{ref(i), said + "; remove its row, or give the rates at whole months"}}
		}
		cells[i] = leftOut
	}
	return c
}

// mark says of a table that its keys are these terms, if c is not nil.
func (c *curve) mark(t *Table) {
	switch {
	case c == nil:
	case c.inYears:
		t.LikelyAxis = ProjectionYear
	default:
		t.Axis, t.Assumed = Maturity, false
		t.Faults, t.Doubts = slices.Concat(t.Faults, c.faults), slices.Concat(t.Doubts, c.doubts)
	}
}
