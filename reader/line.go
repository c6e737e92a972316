package reader

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
)

// line is the row of a list that is being read.
type line struct {
	list     *list
	row      *sheet.Row
	id       string
	rejected bool
	// reasons are the errors that rejected it.
	reasons []string
	// kinds counts the kinds of problem met for each subject. If it is nil, nothing is reported.
	kinds map[string]map[string]bool
}

// mostKinds bounds the problems of one column, where every row may name another unknown product.
const mostKinds = 20

// record reports a problem in a column, or in the row as a whole if that is nil.
// Problems of one kind are joined, whatever value each found.
func (l *line) record(severity report.Severity, c *column, kind, message string) {
	l.add(severity, "", c, kind, message)
}

// warn is record for a warning.
func (l *line) warn(code report.Code, c *column, kind, message string) {
	l.add(report.Warning, code, c, kind, message)
}

func (l *line) add(severity report.Severity, code report.Code, c *column, kind, message string) {
	l.rejected = l.rejected || severity <= report.Error
	if l.kinds == nil {
		return
	}
	if c != nil && c.made != nil {
		if c, kind, message = c.made.explain(c, l.row, kind, message); message == "" {
			return
		}
	}
	at, subject := l.list.rowAt(l.row.Index), ""
	if c != nil {
		at, subject = c.at(l.row.Index), c.name
	}
	if severity <= report.Error {
		l.reasons = append(l.reasons, at.String()+": "+message)
	}
	seen := l.kinds[subject]
	switch {
	case seen == nil:
		l.kinds[subject] = map[string]bool{kind: true}
	case len(seen) < mostKinds:
		seen[kind] = true
	case !seen[kind]:
		kind, message = "others", message+"; this stands for the column's further problems too"
	}
	problem := at.problem(severity, message)
	problem.Code, problem.Policy, problem.Key = code, l.id, subject+": "+kind
	problem.About = subject
	l.list.log.problems.Add(problem)
}

func (l *line) reject(c *column, format string, args ...any) {
	l.record(report.Error, c, format, fmt.Sprintf(format, args...))
}

// refuse rejects the policy for the value in one of its cells.
func (l *line) refuse(c *column, err error) {
	l.record(report.Error, c, err.Error(), complaint(c.name, c.cell(l.row), err))
}

func (l *line) recordAll(findings []finding, columns []*column) {
	for _, found := range findings {
		var c *column
		if found.column >= 0 {
			c = columns[found.column]
		}
		l.add(found.severity, found.code, c, found.kind, found.message)
	}
}

// number reads a cell that may be blank. A wrong one is given, and NaN.
func (l *line) number(c *column) (number float64, given bool) { return l.numberOr(c, "") }

// numberOr is number for a column in which a word means the same as a blank.
func (l *line) numberOr(c *column, word string) (number float64, given bool) {
	if c == nil {
		return 0, false
	}
	cell := c.cell(l.row)
	if blank(cell) || cell.Kind == sheet.Text && strings.EqualFold(cell.Text, word) {
		return 0, false
	}
	number, err := c.number(cell)
	if err == nil {
		return number, true
	}
	if word != "" && errors.Is(err, parse.ErrNotNumber) {
		err = errors.New("is neither a number nor the word " + word + "; correct it, or map it in a Columns sheet")
	}
	l.refuse(c, err)
	return math.NaN(), true
}

// date reads a cell that may be blank. A wrong one is given, and zero.
func (l *line) date(c *column) (date time.Time, given bool) {
	cell := c.cell(l.row)
	if blank(cell) {
		return time.Time{}, false
	}
	date, err := c.date(cell)
	if err != nil {
		l.refuse(c, err)
		return time.Time{}, true
	}
	if l.kinds != nil {
		c.forms.see(cell, date, l.row.Index)
	}
	return date, true
}

var (
	errNegativeCount   = errors.New("is negative; give the number of policies that the row stands for")
	errNegativePremium = errors.New("is negative; give the yearly premium, or solve")
)

func (l *line) count() float64 {
	count, given := l.number(l.list.count)
	switch {
	case !given:
		return 1
	case count < 0:
		l.refuse(l.list.count, errNegativeCount)
		return math.NaN()
	}
	return count
}

func (l *line) premium() (premium float64, given bool) {
	premium, given = l.numberOr(l.list.premium, "solve")
	if premium < 0 {
		l.refuse(l.list.premium, errNegativePremium)
	}
	return premium, given
}

// text reads a cell that few different values fill.
func (l *line) text(c *column) string {
	cell := c.cell(l.row)
	if err := cell.Err(); err != nil {
		l.refuse(c, err)
	}
	return c.text(cell)
}

const (
	monthsInYear = 12
	daysInYear   = 365.25
)

// clock reads the time since issue, which a row may give in more than one way.
// The most exact counts, provided that the others are it rounded up or down.
func (l *line) clock(policy *compute.Policy, valuation time.Time) {
	list := l.list
	issued, hasDate := l.date(list.issued)
	months, hasMonths := l.number(list.months)
	years, hasYears := l.number(list.duration)
	exact, from := years, list.duration
	switch {
	case hasDate:
		policy.Issued, exact, from = issued, math.NaN(), list.issued
		if (hasMonths || hasYears) && !issued.IsZero() && !valuation.IsZero() {
			exact = yearsBetween(issued, valuation)
		}
	case hasMonths:
		exact, from = months/monthsInYear, list.months
		policy.Duration = exact
	case hasYears:
		policy.Duration = years
	default:
		if c := cmp.Or(list.issued, list.months, list.duration); c != nil {
			l.reject(c, "%s is blank; say when the policy was issued", c.name)
		}
	}
	const conflict, slack = "%s is %v, but %s gives %.4g; correct one, or map it to Notes in a Columns sheet", 0.01
	if hasYears && math.Abs(years-exact) > 1+slack {
		l.reject(list.duration, conflict, list.duration.name, years, from.name, exact)
	}
	if hasMonths && math.Abs(months/monthsInYear-exact) > 1.0/monthsInYear+slack {
		l.reject(list.months, conflict, list.months.name, months, from.name, exact*monthsInYear)
	}
}
