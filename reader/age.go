package reader

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"xlval/compute"
	"xlval/internal/base/sheet"
)

func isTerm(column string) bool { return columnKey(column) == columnKey(termColumn) }

// lifeOfAge returns the index of the life whose Issue age a column is, or -1.
func lifeOfAge(column string) int {
	for life := range mostLives {
		if columnKey(column) == columnKey(ofLife(issueAgeColumn, life)) {
			return life
		}
	}
	return -1
}

// birthsFor returns the birth dates that can stand in for a column of ages at issue, or nil.
func (l *list) birthsFor(column string) *column {
	if life := lifeOfAge(column); life >= 0 {
		return l.births[life]
	}
	return nil
}

// agesDiffer is the cell of an age that is not the same on all bases.
var (
	agesDiffer    = sheet.Cell{Kind: sheet.Error, Text: "by the dates"}
	errAgesDiffer = errors.New("differs with Age basis, and here one age must serve all bases; give them one Age basis, or take the age from a column of another name")
)

// mayBeExact reports whether some basis may have exact ages.
func (m *model) mayBeExact() bool {
	return slices.ContainsFunc(m.bases, func(f *basisForm) bool { return hasExactAges(f.outline) || f.entry(ageBasis).isOpen() })
}

// ages returns a column of ages at issue as the bases take them, from those given or else from
// the dates. Where the list has nothing to add to the column given, it is that one, which may be nil.
func (b *binder) ages(l *list, name string, given *column) *column {
	births := l.birthsFor(name)
	isStandard := lifeOfAge(name) >= 0 && given != nil && given == l.column(name) // and not what a Formula replaces
	mayBeExact := isStandard && b.model.mayBeExact()
	if births == nil && !mayBeExact {
		return given
	}
	return &column{list: l, name: name, index: -1, shownAt: cmp.Or(given, births), derive: func(row *sheet.Row) sheet.Cell {
		cell := given.cell(row)
		if !blank(cell) && (!mayBeExact || !b.hasExactAges(row)) {
			return cell
		}
		quiet := line{list: l, row: row}
		if born, issued := quiet.quietDate(births), quiet.quietDate(l.issued); !born.IsZero() && !issued.IsZero() {
			return b.onAllBases(row, func(basis compute.AgeBasis) float64 { return ageFromDates(basis, born, issued) })
		}
		age, isGiven := quiet.number(given)
		if !isGiven || quiet.rejected {
			return cell
		}
		return b.onAllBases(row, func(basis compute.AgeBasis) float64 {
			if basis == compute.ExactAge {
				return age
			}
			return math.Trunc(age) // or rounded up, which differs as well
		})
	}}
}

// onAllBases returns the cell of an age, or agesDiffer.
func (b *binder) onAllBases(row *sheet.Row, ageBy func(compute.AgeBasis) float64) sheet.Cell {
	age := ageBy(b.ageBasis(b.model.bases[0], row))
	if slices.ContainsFunc(b.model.bases[1:], func(f *basisForm) bool { return ageBy(b.ageBasis(f, row)) != age }) {
		return agesDiffer
	}
	return numberCell(age)
}

func (b *binder) hasExactAges(row *sheet.Row) bool {
	return slices.ContainsFunc(b.model.bases, func(f *basisForm) bool { return b.ageBasis(f, row) == compute.ExactAge })
}

func (b *binder) ageBasis(f *basisForm, row *sheet.Row) compute.AgeBasis {
	isOpen := func(f *basisForm) bool { return f != nil && f.entries[ageBasis] != nil && f.entries[ageBasis].isOpen() }
	if !isOpen(f) && !isOpen(f.main) {
		return f.outline.AgeBasis
	}
	trial := &builder{model: b.model, columns: slices.Clone(b.columns), row: row}
	for i, c := range trial.columns {
		if c != nil && c.derive != nil { // the age cannot settle its own basis
			trial.columns[i] = nil
		}
	}
	return read(trial, trial.pick(f, ageBasis), 0, asKeyword(ageBases))
}
