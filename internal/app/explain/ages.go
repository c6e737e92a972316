package explain

import (
	"math"

	fx "xlval/internal/app/explain/internal/formula"
	"xlval/internal/base/look"
	"xlval/internal/base/trace"
)

// The columns that exact ages add. A period has each life's year of age, and a node its place in the period.
var (
	colAgeFrom = wide(column(9, "Year of age", ": part gone at start", look.Years), 9)
	colAgeTo   = wide(column(9, "Year of age", ": part gone at end", look.Years), 9)
	colSince   = of(column(4, "Time", "Years since period's start", probability), 1, "")
	colUntil   = of(column(4, "Time", "Years to period's end", look.Scientific), 2, "")
	colAgeGone = column(8, "Time", ": part of year gone", probability)
	colAgeLeft = column(8, "Time", ": part of year left", look.Scientific)
)

// issueAge is a life's exact age at issue, with its whole years and the rest, which is nil if there is none.
type issueAge struct{ exact, whole, fraction *fx.Expr }

func fractionOf(run *trace.Run, life int) float64 {
	if run.Birthdays == nil {
		return 0
	}
	return run.Birthdays[life].Fraction
}

func (p *paper) describeAges() {
	run := p.traced.Valuation
	for life, whole := range run.Ages {
		row := func(name, remark string) *fx.Row { return entry(p.front, sectionPolicy, p.ofLife(name, life), remark) }
		exact := row("Age at issue", "").Constant(formFigure(1), float64(whole)+fractionOf(run, life), fixedStyle)
		age := issueAge{exact: exact, whole: exact}
		if fractionOf(run, life) > 0 {
			age.whole = row("Age last birthday at issue", "").Set(formFigure(1), fx.Floor(exact))
			age.fraction = row("Year of age gone at issue", "Each birthday comes so long before an anniversary").
				SetAs(formFigure(1), fx.Sub(exact, age.whole), look.Plain.As(look.Rate))
		}
		p.ages = append(p.ages, age)
	}
}

// issueAge returns a life's cells, unless a run's basis has an Age basis of its own.
func (p *paper) issueAge(run *trace.Run, life int) issueAge {
	whole, fraction := run.Ages[life], fractionOf(run, life)
	if life < len(p.ages) && p.traced.Valuation.Ages[life] == whole && fractionOf(p.traced.Valuation, life) == fraction {
		return p.ages[life]
	}
	return issueAge{fx.Num(float64(whole) + fraction), fx.Int(whole), fx.Num(fraction)}
}

// yearsOlder returns how often a life's age has gone up by a moment.
func yearsOlder(run *trace.Run, life int, by trace.Ageing, at moment) int {
	switch {
	case run.Birthdays == nil || by == trace.AtAnniversaries:
		return at.year()
	case by == trace.AfterBirthdays:
		at.at = float64(at.month()) / 12
	}
	return at.period(1, -fractionOf(run, life))
}

// birthdaysBy counts all the times that an age has gone up by a moment, so that two
// moments of one policy year have the same count only if they have the same ages.
func (p *paper) birthdaysBy(at moment) (count int) {
	for _, in := range p.frames() {
		for life := range in.run.Birthdays {
			count += yearsOlder(in.run, life, trace.AtBirthdays, at)
		}
		for _, by := range in.run.Ageing {
			if by == trace.AfterBirthdays {
				count += yearsOlder(in.run, 0, by, at)
			}
		}
	}
	return count
}

var ageNames = [...]string{trace.AtBirthdays: "Age", trace.AtAnniversaries: "Age by policy year", trace.AfterBirthdays: "Age as month opens"}

// ageIn returns the age in a row of formulas, which it writes the first time.
func (p *paper) ageIn(row *fx.Row, run *trace.Run, life int, by trace.Ageing, at moment) *fx.Expr {
	if run.Birthdays == nil {
		by = trace.AtBirthdays
	}
	atIssue, c := p.issueAge(run, life), of(colAge, int(by)*len(run.Ages)+life, p.ofLife(ageNames[by], life))
	age := fx.Add(atIssue.whole, row.Get(colYear), fx.Neg(fx.Int(1+at.year()-yearsOlder(run, life, by, at))))
	switch {
	case life >= len(p.ages) || atIssue != p.ages[life]:
		return age
	case row.Get(c) != nil:
		return row.Get(c)
	}
	return row.Set(c, age)
}

// ofAge returns the column that a life has in one of two families that stand side by side.
func (p *paper) ofAge(family fx.Column, life, side int) fx.Column {
	return of(family, 1+2*life+side, p.ofLife("Age", life))
}

// addAges writes a line's ages last birthday and, in a period, how much of each year of age has gone.
func (p *pass) addAges(l *line) {
	l.ofAge = make([]span, len(p.run.Ages))
	for life := range p.run.Ages {
		age, birthday, toCome := p.issueAge(p.run, life), fx.Num(0), fx.One
		if l.period.PastBirthday != nil && l.period.PastBirthday[life] {
			birthday, toCome = toCome, birthday
		}
		l.row.Set(of(colAge, life, p.ofLife("Age", life)), fx.Add(age.whole, l.year, fx.Neg(toCome)))
		gone := func(c fx.Column, ofYear *fx.Expr) *fx.Expr {
			part := fx.OrZero(fx.Sub(fx.Add(ofYear, age.fraction), birthday))
			if whole := math.Round(part.Value()); math.Abs(part.Value()-whole) <= sameInstant {
				// A birthday is exact, since some timings are infinite there.
				return l.row.Constant(c, math.Abs(whole), look.Plain)
			}
			return l.row.Set(c, part)
		}
		if fractionOf(p.run, life) > 0 && l.from != nil {
			l.ofAge[life] = span{gone(p.ofAge(colAgeFrom, life, 0), l.from), gone(p.ofAge(colAgeTo, life, 1), l.to)}
		}
	}
}

// nearEnd says that 1 less the part of a year gone would lose digits that count.
func nearEnd(left float64, period *trace.Period) bool {
	return left < 1e-4 || left < 0.1 && len(period.Pieces) > 1
}

// place writes where a node is in the policy year, and in the year of age of each life that has its own.
func (p *pass) place(l *line, row *fx.Row, node trace.Node) (inYear spot, ofAge []spot) {
	if p.run.Birthdays == nil {
		if inYear.gone = row.Constant(colGone, node.Gone, look.Plain); nearEnd(node.Left, l.period) {
			inYear.left = row.Constant(colLeft, node.Left, look.Plain)
		}
		return inYear, nil
	}
	since := row.Constant(colSince, node.Since, look.Plain)
	within := func(year span, gone, left fx.Column) (x spot) {
		if x.gone = row.Set(gone, fx.Add(year.from, since)); nearEnd(1-year.to.Value()+node.Until, l.period) {
			if row.Get(colUntil) == nil {
				row.Constant(colUntil, node.Until, look.Plain)
			}
			x.left = row.Set(left, fx.Add(fx.Complement(year.to), row.Get(colUntil)))
		}
		return x
	}
	ofAge = make([]spot, len(l.ofAge))
	for life, year := range l.ofAge {
		if year.from != nil {
			ofAge[life] = within(year, p.ofAge(colAgeGone, life, 0), p.ofAge(colAgeLeft, life, 1))
		}
	}
	return within(l.span, colGone, colLeft), ofAge
}
