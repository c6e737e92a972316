package reader

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"xlval/compute"
	"xlval/reader/internal/phrase"
)

func hasExactAges(basis *compute.Basis) bool { return basis.AgeBasis == compute.ExactAge }

// life reads the age or birth date of the life at an index. The bases are nil if they are not known.
func (l *line) life(index int, issued time.Time, bases []*compute.Basis) compute.Life {
	ages, births := l.list.ages[index], l.list.births[index]
	age, hasAge := l.age(ages, bases)
	whole, fraction := math.Modf(age)
	life := compute.Life{IssueAge: int(whole), Fraction: fraction}
	if hasAge && issued.IsZero() {
		return life
	}
	born, hasBirth := l.date(births)
	switch {
	case !hasBirth && !hasAge:
		l.noAge(index)
	case born.IsZero():
		return life
	case issued.IsZero():
		if blank(l.list.issued.cell(l.row)) && !l.rejected {
			l.reject(births, "%s gives an age only with an Issue date; give that, or %s", births.name, ofLife(issueAgeColumn, index))
		}
	case born.After(issued):
		l.reject(births, "%s %s comes after the Issue date %s; correct one of them",
			births.name, born.Format(time.DateOnly), issued.Format(time.DateOnly))
	case hasAge && age >= 0 && bases != nil:
		l.checkAge(ages, age, born, issued, bases)
	}
	return compute.Life{IssueAge: life.IssueAge, Born: born}
}

// checkAge holds an age against the dates, which count. Under exact ages it may be theirs
// rounded up or down, to a whole year or to a tenth.
func (l *line) checkAge(c *column, age float64, born, issued time.Time, bases []*compute.Basis) {
	basis, slack := bases[0].AgeBasis, 1.0
	if age != math.Trunc(age) {
		basis, slack = compute.ExactAge, 0.1
	}
	byDates := ageFromDates(basis, born, issued)
	if age != byDates && (basis != compute.ExactAge || math.Abs(age-byDates) > slack) {
		l.reject(c, "%s is %.6g, but the dates give %.6g by %s; correct one, change Age basis, or map one column to Notes in a Columns sheet",
			c.name, age, byDates, ageBasisInWords(ageBases.Names()[basis]))
	}
}

func ageFromDates(basis compute.AgeBasis, born, issued time.Time) float64 {
	if basis == compute.ExactAge && !born.After(issued) {
		return compute.YearsBetween(born, issued)
	}
	return float64(basis.Age(born, issued))
}

// ageBasisInWords makes the setting's value fit after "by".
func ageBasisInWords(value string) string {
	if basis, _ := ageBases.Lookup(value); basis == compute.ExactAge {
		return "exact age"
	}
	return value
}

var errExactAge = errors.New("must be a number from 0 to " + phrase.Plain(oldestAge))

// age gives -1 for a wrong age.
func (l *line) age(c *column, bases []*compute.Basis) (age float64, given bool) {
	age, given = l.number(c)
	if math.IsNaN(age) {
		return -1, true
	}
	_, err := phrase.Whole(age, 0, oldestAge)
	if err == nil {
		return age, given
	}
	isExact := slices.ContainsFunc(bases, hasExactAges) || bases == nil && l.list.mayBeExact
	switch inRange := age >= 0 && age <= oldestAge; {
	case inRange && isExact:
		return age, true
	case inRange:
		err = fmt.Errorf("%w; round it, or set Age basis to exact", err)
	case isExact:
		err = errExactAge
	}
	l.refuse(c, err)
	return -1, true
}

func (l *line) noAge(index int) {
	switch c := cmp.Or(l.list.ages[index], l.list.births[index]); {
	case c != nil:
		l.reject(c, "%s is blank; life %d needs an age or a birth date", c.name, index+1)
	case index > 0:
		l.reject(l.list.product, "the product has a life %d, but the list has no column %s or %s; add one",
			index+1, ofLife(issueAgeColumn, index), ofLife(birthDateColumn, index))
	}
}
