package golden

import (
	"cmp"
	"context"
	"math"
	"slices"

	"xlval/golden/internal/match"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/seal"
	"xlval/internal/base/sheet"
)

// compareSettings goes by the settings in force, so a default that is written out
// is no change, and an override is one. The main bases are paired whatever their names.
func (d *differ) compareSettings() {
	a, b := d.a.book.Inputs().Bases, d.b.book.Inputs().Bases
	if len(a) == 0 || len(b) == 0 {
		return
	}
	main := d.changedSettings(a[0], b[0], a[0].Name, b[0].Name)
	d.addSettings(b[0].Name, main)
	for _, now := range b[1:] {
		at := basisNamed(a[1:], now.Name)
		if at < 0 {
			d.Assumptions.add(Difference{Kind: Added, Sheet: seal.Basis, Item: now.Name})
			continue
		}
		// What a later basis takes from the main one has been said.
		d.addSettings(now.Name, slices.DeleteFunc(d.changedSettings(a[1+at], now, a[0].Name, b[0].Name), func(c Change) bool {
			return slices.ContainsFunc(main, func(m Change) bool { return m.Name == c.Name && *m.Was == *c.Was && m.Now == c.Now })
		}))
	}
	for _, was := range a[1:] {
		if basisNamed(b[1:], was.Name) < 0 {
			d.Assumptions.add(Difference{Kind: Gone, Sheet: seal.Basis, Item: was.Name})
		}
	}
}

func basisNamed(bases []report.Basis, name string) int {
	return slices.IndexFunc(bases, func(b report.Basis) bool { return parse.Fold(b.Name) == parse.Fold(name) })
}

func (d *differ) addSettings(basis string, changes []Change) {
	for _, change := range changes {
		d.Assumptions.add(Difference{Kind: Changed, Sheet: seal.Basis, Item: basis, Cells: []Change{change}})
	}
}

func (d *differ) changedSettings(a, b report.Basis, mainOfA, mainOfB string) (changes []Change) {
	var seen []string
	for _, setting := range slices.Concat(b.Settings, a.Settings) {
		if slices.Contains(seen, parse.Fold(setting.Name)) {
			continue
		}
		seen = append(seen, parse.Fold(setting.Name))
		was, now := a.Setting(setting.Name), b.Setting(setting.Name)
		bothMain := setting.Name == "Premium basis" && was.Value == mainOfA && now.Value == mainOfB
		if !bothMain && !d.options.sameInput(sheet.TextCell(was.Value), sheet.TextCell(now.Value)) {
			changes = append(changes, Change{Cell: now.Source, Name: setting.Name,
				Was: new(Value{Text: was.Value}.asRead()), Now: Value{Text: now.Value}.asRead()})
		}
	}
	return changes
}

// compareCorrelations goes by the pairs of risks that both have, whichever triangle gives them.
func (d *differ) compareCorrelations() {
	a, b := d.a.book.Inputs().Risks, d.b.book.Inputs().Risks
	for i, row := range b.Correlations {
		for j, value := range row[:i] {
			k, l := parse.Index(a.Names, b.Names[i]), parse.Index(a.Names, b.Names[j])
			if k < 0 || l < 0 || math.IsNaN(value+a.Correlations[k][l]) {
				continue
			}
			was, now := sheet.Cell{Kind: sheet.Number, Number: a.Correlations[k][l]}, sheet.Cell{Kind: sheet.Number, Number: value}
			if !d.options.sameInput(was, now) {
				d.Assumptions.add(Difference{Kind: Changed, Sheet: seal.Correlations, Item: b.Names[i],
					Cells: []Change{{Name: b.Names[j], Was: new(valueOf(was)), Now: valueOf(now)}}})
			}
		}
	}
}

// compareRows compares small sheets whose keys may repeat, as those of the rows
// of a sum do. So it first sets aside the rows that have an equal on the other side.
func (d *differ) compareRows(ctx context.Context, role string, into *List) error {
	cells := d.inputComparer()
	a, b, err := match.Unequal(ctx, d.a.inputRows(role), d.b.inputRows(role), func(a, b *match.Row) bool {
		_, differs := compareInput(cells, a, b)
		return !differs
	})
	if err != nil {
		return err
	}
	return match.Join(ctx, a, b, func(a, b *match.Row) {
		difference, _ := compareInput(cells, a, b)
		if difference.Kind != Changed {
			difference.Cells = wholeRow(difference.Kind, cmp.Or(a, b))
		}
		into.add(difference)
	})
}

// wholeRow gives the cells of a row that was added or is gone, but for its key.
func wholeRow(kind Kind, row *match.Row) (changes []Change) {
	for col, cell := range row.Cells {
		name := row.Name(col)
		if cell.Kind == sheet.Blank || name == "" || isNotes(name) || col == row.Policy || slices.Contains(row.Keys, col) {
			continue
		}
		change := Change{Cell: sheet.Ref(row.Index, col), Name: name, Was: &Value{}, Now: valueOf(cell)}
		if kind == Gone {
			*change.Was, change.Now = change.Now, Value{}
		}
		changes = append(changes, change)
	}
	return changes
}
