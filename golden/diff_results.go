package golden

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"xlval/golden/internal/match"
	"xlval/internal/seal"
	"xlval/internal/sheet"
)

const totalReserve = "Total reserve"

// compareResults leaves out Checks and Run, which tell of cells and files and so
// would differ for the same policies in another order.
func (d *differ) compareResults(ctx context.Context) error {
	if d.a.seal == nil || d.b.seal == nil {
		if d.a.seal != nil || d.b.seal != nil {
			d.Notes = append(d.Notes, "only one of the workbooks is valued, so only inputs are compared")
		}
		return nil
	}
	var sheets []seal.Sheet
	for _, of := range slices.Concat(d.b.results(), d.a.results()) {
		if of.Role != checksRole && of.Role != runRole && !hasTitle(sheets, of.Title) {
			sheets = append(sheets, of)
		}
	}
	others := slices.DeleteFunc(slices.Clone(sheets), func(s seal.Sheet) bool { return s.Role == resultsRole })
	for _, of := range append(slices.DeleteFunc(sheets, func(s seal.Sheet) bool { return s.Role != resultsRole }), others...) {
		compared := SheetComparison{Sheet: of.Title}
		switch inA, inB := d.a.seal.Tabs(of.Title) != nil, d.b.seal.Tabs(of.Title) != nil; {
		case inA && inB:
			if err := d.compareSheet(ctx, of, &compared); err != nil {
				return err
			}
		case inA:
			compared.add(Difference{Kind: Gone, Sheet: of.Name})
		case inB:
			compared.add(Difference{Kind: Added, Sheet: of.Name})
		default:
			d.Notes = append(d.Notes, fmt.Sprintf("the sheet %s is in neither workbook any more", of.Title))
		}
		d.Results = append(d.Results, compared)
	}
	return nil
}

func (d *differ) compareSheet(ctx context.Context, of seal.Sheet, into *SheetComparison) error {
	cells, err := d.b.resultComparer(ctx, of, d.options)
	if err != nil {
		return err
	}
	if _, isTable := resultKeys[of.Role]; !isTable {
		// A page's texts only repeat settings, as they were typed.
		sameFigure := cells.same
		cells.same = func(a, b sheet.Cell, size float64) bool {
			return a.Kind != sheet.Number && b.Kind != sheet.Number || sameFigure(a, b, size)
		}
	}
	found, policies := ranking{most: mostKept / 10}, map[string]*Difference{}
	if of.Title == resultsRole {
		found.most = mostKept
		for i := range d.Policies.Items {
			policies[d.Policies.Items[i].Policy] = &d.Policies.Items[i]
		}
	}
	var before, after reserveSum
	isData := func(row *match.Row) bool { return !row.Heading }
	err = match.Join(ctx, match.Where(d.a.rows(of), isData), match.Where(d.b.rows(of), isData), func(a, b *match.Row) {
		effect := after.add(b) - before.add(a)
		difference, differs := cells.compare(a, b)
		if of.Role == resultsRole && !math.IsInf(effect, 0) {
			difference.size = math.Abs(effect)
			if policy := policies[cmp.Or(a, b).At(cmp.Or(a, b).Policy).String()]; policy != nil {
				policy.Effect, policy.size = new(effect), difference.size
			}
			if differs {
				difference.Effect = new(effect)
			}
		} else {
			difference.size = largestChange(difference.Cells)
		}
		if differs {
			found.add(difference)
		}
	})
	if into.List = found.sort(); of.Role == resultsRole {
		into.TotalReserve = &Change{Was: new(before.value()), Now: after.value()}
	}
	if of.Title == resultsRole {
		d.Policies = (&ranking{d.Policies, mostKept}).sort()
	}
	return err
}

func largestChange(changes []Change) (size float64) {
	for _, change := range changes {
		if delta, ok := change.delta(); ok {
			size = max(size, math.Abs(delta))
		}
	}
	return size
}

// reserveSum adds up the column Total reserve.
type reserveSum struct {
	sum    float64
	layout *match.Layout
	col    int
}

// add returns the row's total reserve, which is 0 for a rejected policy or no row.
func (s *reserveSum) add(row *match.Row) float64 {
	if row == nil {
		return 0
	}
	if row.Layout != s.layout {
		s.layout, s.col = row.Layout, row.Column(totalReserve)
	}
	cell := row.At(s.col)
	if cell.Kind != sheet.Number {
		return 0
	}
	s.sum += cell.Number
	return cell.Number
}

func (s *reserveSum) value() Value {
	if math.IsInf(s.sum, 0) {
		return Value{Text: "too large"}
	}
	return Value{Number: s.sum, IsNumber: true}
}
