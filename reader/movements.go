package reader

import (
	"slices"
	"time"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
)

// movement is a row of the Movements sheet.
type movement struct {
	Policy string `csv:"Policy"`
	Cause  string `csv:"Cause"`
}

// endings are the causes of a movement that no decrement has.
var endings = []string{"maturity", "expiry"}

func (b *Book) readMovements() ([]compute.Exit, error) {
	forms, err := b.forms(movementsRole)
	if err != nil {
		return nil, err
	}
	b.moves.areKept = len(forms) > 0
	var exits []compute.Exit
	for _, f := range forms {
		records, err := decode[movement](f, b.log)
		if err != nil {
			return nil, err
		}
		codes, order := b.rules.on(f.input).codes("Cause"), f.order(b.model.notation)
		for i, record := range records {
			if value, found := codes[codeKey(record.Cause)]; found {
				record.Cause = value.String()
			}
			if exit, ok := b.exit(f, f.rows[i], record, order); ok {
				exits = append(exits, exit)
			}
		}
	}
	return exits, nil
}

// order settles the order of day and month in the column Date.
func (f *form) order(settings notation) parse.Order {
	var evidence parse.Evidence
	for _, r := range f.rows {
		if cell, _ := f.cell(r, "Date"); cell.Kind == sheet.Text {
			evidence.SeeDate(settings.withCentury(cell).Text)
		}
	}
	return evidence.Order(settings.order)
}

func (b *Book) exit(f *form, r int, record movement, order parse.Order) (exit compute.Exit, ok bool) {
	id, at := f.cell(r, policyColumn)
	switch {
	case record.Cause == "" && isTotalsLabel(id):
		b.log.note(at, "a row of totals is skipped")
		return exit, false
	case record.Policy == "":
		b.log.fatal(at, "Policy is blank; give the id of the policy that moved, or clear the row")
		return exit, false
	}
	_, at = f.cell(r, "Cause")
	exit = compute.Exit{ID: record.Policy, Cause: b.exitCause(record.Cause, at), Date: b.exitDate(f, r, order)}
	if b.inputs.Date.IsZero() || !exit.Date.After(b.inputs.Date) {
		b.moves.record(exit, at)
	}
	return exit, true
}

func (b *Book) exitCause(name string, at place) string {
	earlier := b.previous.model
	for _, m := range []*model{earlier, b.model} {
		if spelling, known := m.cause(name); known {
			return spelling
		}
	}
	if name != "" && earlier.causesKnown && named(name, endings) == "" {
		problem := at.warning(report.UnknownExitCause, quote(name)+" is not a cause of any product, so no exits by it are expected"+
			hint(name, slices.Concat(earlier.causes, endings), "map it to one in a Columns sheet"))
		problem.Key = name
		b.log.problems.Add(problem)
	}
	return name
}

func (b *Book) exitDate(f *form, r int, order parse.Order) time.Time {
	cell, at := f.cell(r, "Date")
	if blank(cell) || cell.Err() != nil {
		return time.Time{}
	}
	date, err := value{cell: cell}.date(notation{order: order, firstYear: b.model.notation.firstYear})
	if err != nil {
		b.log.repeated(report.Fatal, at, err.Error(), "%s", complaint("Date", cell, err))
	}
	return date
}
