package reader

import (
	"errors"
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

// ages returns a column of ages at issue that falls back on the dates.
func (b *binder) ages(name string, given, births *column) *column {
	l := births.list
	return &column{list: l, name: name, index: -1, shownAt: firstOf(given, births), derive: func(row *sheet.Row) sheet.Cell {
		if cell := given.cell(row); !blank(cell) {
			return cell
		}
		quiet := line{list: l, row: row}
		born, _ := quiet.date(births)
		issued, _ := quiet.date(l.issued)
		if born.IsZero() || issued.IsZero() {
			return sheet.Cell{}
		}
		ageOn := func(f *basisForm) int { return b.ageBasis(f, row).Age(born, issued) }
		age := ageOn(b.model.bases[0])
		if slices.ContainsFunc(b.model.bases[1:], func(f *basisForm) bool { return ageOn(f) != age }) {
			return agesDiffer
		}
		return sheet.Cell{Kind: sheet.Number, Number: float64(age)}
	}}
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
