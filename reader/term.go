package reader

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"
	"time"

	"xlval/compute"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
	"xlval/reader/internal/phrase"
)

// The other ways to give a term, and the word for none.
const (
	termMonthsColumn = "Term months"
	maturityColumn   = "Maturity date"
	forLife          = "life"
)

// otherTerms is a list's other ways to give a term. They count only in a list with no
// Term: beside one, they may be columns of the user's that were never meant to.
type otherTerms struct {
	months, maturity *column
	count            bool
}

func (o *otherTerms) any() bool { return o.months != nil || o.maturity != nil }

// findOtherTerms gives a list that has only those a column Term, so that {Term} can be named.
func (l *list) findOtherTerms() {
	o := &l.otherTerms
	o.months, o.maturity = l.column(termMonthsColumn), l.column(maturityColumn)
	if o.count = o.any() && l.column(termColumn) == nil; !o.count {
		return
	}
	l.add(&column{name: termColumn, index: -1, made: &madeColumn{value: func(row *sheet.Row) (sheet.Cell, error) {
		quiet := line{list: l, row: row}
		term, from := quiet.otherTerm()
		switch {
		case quiet.rejected:
			return sheet.Cell{}, errReported
		case term == 0 && from != nil:
			return sheet.TextCell(forLife), nil
		case term == 0:
			return sheet.Cell{}, nil
		}
		return numberCell(term), nil
	}}})
}

// settleTerm needs to know which columns the assumptions name. One that names the other
// columns, in no formula, and not Term may have been written when they gave no term.
func (l *list) settleTerm(m *model) {
	o := &l.otherTerms
	if !o.count {
		return
	}
	isOwn := func(c *column) bool { return m.namesColumn(c) && !m.calculatesWith(c) }
	if (isOwn(o.months) || isOwn(o.maturity)) && !m.namesColumn(l.term) {
		l.columns = slices.DeleteFunc(l.columns, func(c *column) bool { return c == l.term })
		delete(l.byKey, columnKey(termColumn))
		l.term, o.count = nil, false
		return
	}
	l.term.made.sources = slices.DeleteFunc([]*column{o.months, o.maturity, l.issued}, func(c *column) bool { return c == nil })
	l.term.useSources()
}

// calculatesWith reports whether a formula of the assumptions, or a time in months, names a column.
func (m *model) calculatesWith(c *column) bool {
	entries := slices.Clone(m.leaves)
	for _, row := range m.rows {
		for _, field := range fixedColumns {
			if e := row.entries[field]; e != nil {
				if _, unit := phrase.CutUnit(e.cell.Text); unit.IsMonths() {
					entries = append(entries, e)
				}
			}
		}
	}
	return slices.ContainsFunc(entries, func(e *entry) bool { return e.isOpen() && columnKey(m.columns[e.firstColumn()]) == columnKey(c.name) })
}

var (
	errNoTerm       = errors.New("is not above 0; give the term in years, or life")
	errNoTermMonths = errors.New("is not above 0; give the term in months, or life")
)

// term returns 0 for life, which is why a typed 0 must be refused.
func (r *listReader) term() float64 {
	l := r.list
	if l.otherTerms.count {
		term, from := r.otherTerm()
		if from != nil && from == l.otherTerms.maturity && term > 0 {
			r.shortTerms.see(&r.line)
		}
		return term
	}
	term, given := r.numberOr(l.term, forLife)
	if given && term <= 0 {
		r.refuse(l.term, errNoTerm)
	}
	if l.otherTerms.any() {
		const slack = 0.01
		quiet := line{list: l, row: r.row}
		if other, from := quiet.otherTerm(); from != nil && !quiet.rejected && math.Abs(other-term) > slack {
			r.overruledTerms.add(&r.line)
		}
	}
	return term
}

// otherTerm returns the term by Maturity date or else by Term months, and the column that gave it, if any.
func (l *line) otherTerm() (term float64, from *column) {
	o := &l.list.otherTerms
	months, hasMonths := l.numberOr(o.months, forLife)
	if hasMonths && months <= 0 {
		l.refuse(o.months, errNoTermMonths)
	}
	if !blank(o.months.cell(l.row)) {
		term, from = months/monthsInYear, o.months
	}
	if blank(o.maturity.cell(l.row)) {
		return term, from
	}
	exact := l.yearsToMaturity()
	if from != nil && (math.Abs(term-exact) > 1.0/monthsInYear+1e-9 || term*exact == 0 && term != exact) {
		l.reject(o.months, "%s is %s, but %s gives %.4g months; correct one, or map it to Notes in a Columns sheet",
			o.months.name, o.months.cell(l.row), o.maturity.name, exact*monthsInYear)
	}
	return exact, o.maturity
}

// yearsToMaturity returns 0 for life, and NaN for a row that it rejects.
func (l *line) yearsToMaturity() float64 {
	c := l.list.otherTerms.maturity
	if strings.EqualFold(c.cell(l.row).Text, forLife) {
		return 0
	}
	matures, _ := l.date(c)
	issued := l.quietDate(l.list.issued)
	switch {
	case blank(l.list.issued.cell(l.row)):
		l.reject(c, "%s gives a term only with an Issue date; give that, or the term in years or months", c.name)
	case matures.IsZero() || issued.IsZero():
		l.rejected = true // and reported at the date's own cell
	case !matures.After(issued):
		l.reject(c, "%s %s does not come after the Issue date %s; correct one of them", c.name, matures.Format(time.DateOnly), issued.Format(time.DateOnly))
	default:
		return compute.YearsBetween(issued, matures)
	}
	return math.NaN()
}

// quietDate reads a date that is checked elsewhere. A wrong or blank one is zero.
func (l *line) quietDate(c *column) time.Time {
	date, _ := (&line{list: l.list, row: l.row}).date(c)
	return date
}

// shortTerms counts the maturity dates that fall a day before a policy month ends.
// Where most do, the list gives the last day of cover, and each term is a day short.
type shortTerms struct {
	tally
	dates int
}

func (s *shortTerms) see(l *line) {
	s.dates++
	months := monthsInYear * compute.YearsBetween(l.quietDate(l.list.issued), l.quietDate(l.list.otherTerms.maturity).AddDate(0, 0, 1))
	if math.Abs(months-math.Round(months)) < 1e-6 {
		s.add(l)
	}
}

func (r *listReader) reportTerms() {
	l, o := r.list, &r.list.otherTerms
	if 2*r.shortTerms.count > r.shortTerms.dates {
		r.shortTerms.report(report.Warning, report.RoundedTime, l, o.maturity, "Maturity date is the day before an anniversary or the end of a policy month, "+
			"so the term is a day short, and a last payment in arrears is lost; if it is the last day of cover, give it the Formula {Maturity date} + 1 in a Columns sheet")
	}
	if c := cmp.Or(o.maturity, o.months); l.term != nil {
		r.overruledTerms.report(report.Warning, report.ColumnOverruled, l, l.term, "Term counts, and a blank is for life, though Term months or Maturity date "+
			"gives another term; correct it, or map the column that is not meant to Notes in a Columns sheet")
	} else if c != nil {
		r.overruledTerms.report(report.Warning, report.ColumnOverruled, l, c, "every policy is for life, since the assumptions use Term months or Maturity date as "+
			"a column of your own, and never {Term}; write {Term} there if it is the term, or else rename the column")
	}
}
