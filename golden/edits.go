package golden

import (
	"context"
	"fmt"
	"slices"

	"xlval/golden/internal/match"
	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/seal"
	"xlval/internal/base/sheet"
)

var kindOfChange = [...]Kind{seal.Changed: Changed, seal.Added: Added, seal.Removed: Gone, seal.Moved: Moved}

// editsOf gives each edit of a sheet its policy, its columns' names and what its
// cells hold now. It also returns how many more there are than are worth describing.
func (v *verifier) editsOf(ctx context.Context, of seal.Sheet, rows match.Source) (_ []Difference, more int, err error) {
	if of.Gone {
		return []Difference{{Kind: Gone, Sheet: of.Name}}, 0, nil
	}
	all, err := v.stored.seal.Edits(ctx, of)
	if err != nil || len(all) == 0 {
		return nil, 0, err
	}
	edits := all[:min(len(all), mostKept)]
	described := make([]Difference, len(edits))
	for i, edit := range edits {
		described[i] = Difference{Kind: kindOfChange[edit.Change], Sheet: of.Name, Row: edit.Row + 1}
	}
	next := 0
	return described, len(all) - len(edits), match.Each(ctx, rows, func(row *match.Row) {
		for ; next < len(edits) && edits[next].Row <= row.Index; next++ {
			if edits[next].Change == seal.Removed {
				continue
			}
			d := &described[next]
			d.Policy, d.Item = row.ID(), row.Item()
			for _, col := range edits[next].Columns {
				change := Change{Cell: sheet.Ref(row.Index, col), Now: valueOf(row.At(col))}
				if !row.Heading {
					change.Name = row.Name(col)
				}
				d.Cells = append(d.Cells, change)
			}
		}
	})
}

// checkInputs covers the user's own input sheets and the carried ones.
func (v *verifier) checkInputs(ctx context.Context) error {
	for _, of := range slices.Concat(v.stored.seal.Inputs, each.Where(v.stored.seal.Written, isCarried)) {
		input := v.inputOf(of)
		edits, more, err := v.editsOf(ctx, of, inputTable(input, v.stored.file, of.Name).Rows)
		if err != nil {
			return err
		}
		v.InputsEdited.Count += more
		v.addInputEdits(edits, input.Role)
	}
	for _, input := range v.inputs {
		isIt := func(of seal.Sheet) bool { return of.Name == input.Name }
		if input.File == "" && !slices.ContainsFunc(v.stored.seal.Inputs, isIt) {
			v.InputsEdited.add(Difference{Kind: Added, Sheet: input.Name})
		}
	}
	return nil
}

// inputOf returns how the reader takes a sheet, as far as that is known.
func (v *verifier) inputOf(of seal.Sheet) seal.Input {
	for _, input := range v.inputs {
		own := input.File == ""
		if own && input.Name == of.Name || !own && input.File == of.File && input.Name == of.Original {
			return seal.Input{Role: input.Role, Header: input.HeaderRow, Key: input.IDColumn}
		}
	}
	return seal.Input{Role: seal.Tables, Key: -1}
}

func (v *verifier) addInputEdits(edits []Difference, role string) {
	notes := 0
	for _, edit := range edits {
		located := len(edit.Cells)
		edit.Cells = slices.DeleteFunc(edit.Cells, func(c Change) bool { return isNotes(c.Name) })
		if notes += located - len(edit.Cells); located > 0 && len(edit.Cells) == 0 {
			continue
		}
		if role == seal.Policies && edit.Kind == Gone && edit.Row > 0 && len(v.InputsEdited.Items) < mostKept {
			v.lostPolicies = append(v.lostPolicies, len(v.InputsEdited.Items))
		}
		v.InputsEdited.add(edit)
	}
	if notes > 0 {
		v.Notes = append(v.Notes, fmt.Sprintf("the Notes column of %s was edited in %s, which does not count", edits[0].Sheet, report.Counted(notes, "cell")))
	}
}

func isNotes(column string) bool { return parse.Fold(column) == "notes" }

// inputKeys are the columns that tell apart the rows of each kind of input sheet.
var inputKeys = map[string][]string{
	seal.Basis:        {"Setting"},
	seal.Decrements:   {"Product", "Cause", "Life", "From", "To", "Basis"},
	seal.CashFlows:    {"Product", "Item", "Treaty", "Basis"},
	seal.Formulas:     {"Product", "Name", "Basis"},
	seal.Columns:      {"Sheet", "Column", "Header", "Code"},
	seal.Correlations: {"Risk"},
	seal.Tables:       {"Table", "Issue age", "Age", "Policy year", "Policy month", "Projection year", "Projection month"},
}

// inputTable reads an input, or its copy, from a sheet of a file.
func inputTable(input seal.Input, file *sheet.File, name string) match.Table {
	return match.Table{File: file, Sheet: name, Header: input.Header, Policy: input.Key, Keys: inputKeys[input.Role]}
}
