package golden

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"xlval/golden/internal/match"
	"xlval/internal/base/seal"
	"xlval/internal/base/sheet"
)

const totalReserve = "Total reserve"

// compareResults leaves out Checks, As read and Run, which tell of cells and files and so
// would differ for the same policies in another order.
func (d *differ) compareResults(ctx context.Context) error {
	if d.a.seal == nil || d.b.seal == nil {
		if d.a.seal != nil || d.b.seal != nil {
			d.Notes = append(d.Notes, "only one of the workbooks is valued, so only inputs are compared")
		}
		return nil
	}
	for _, of := range resultSheets(slices.Concat(d.b.seal.Written, d.a.seal.Written)) {
		if of.Role == checksRole || of.Role == asReadRole || of.Role == runRole {
			continue
		}
		compared := SheetComparison{Sheet: of.Title}
		switch inA, inB := d.a.seal.Tabs(of.Title) != nil, d.b.seal.Tabs(of.Title) != nil; {
		case inA && inB:
			if err := d.compareSheet(ctx, of, &compared); err != nil {
				return err
			}
		case d.sameInputs() && (!hasTitle(d.a.seal.Written, of.Title) || !hasTitle(d.b.seal.Written, of.Title)) && (inA || inB):
			continue // a later release has added it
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

// sameInputs says that nothing but the release can have given one workbook a sheet or a line that the other lacks.
func (d *differ) sameInputs() bool {
	return d.Assumptions.Count+d.Policies.Count == 0 && (d.a.seal.Previous == "") == (d.b.seal.Previous == "")
}

// hasItsLayout reports whether a page, or a table's header, is as it was written.
func (v valued) hasItsLayout(ctx context.Context, of seal.Sheet) bool {
	first := slices.IndexFunc(v.seal.Written, func(s seal.Sheet) bool { return s.Title == of.Title })
	edits, err := v.seal.Edits(ctx, v.seal.Written[first])
	return err == nil && (len(edits) == 0 || !isPage(of.Role) && edits[0].Row > 0)
}

func (d *differ) compareSheet(ctx context.Context, of seal.Sheet, into *SheetComparison) error {
	cells, err := d.b.resultComparer(ctx, of, d.options)
	if err != nil {
		return err
	}
	asWritten := sync.OnceValue(func() bool { return d.a.hasItsLayout(ctx, of) && d.b.hasItsLayout(ctx, of) })
	if cells.columns.ByPlace = d.sameInputs() && isPage(of.Role); d.sameInputs() || d.a.seal.Version != d.b.seal.Version {
		cells.isAddition = func(a, b *match.Row, pair match.ColumnPair) bool {
			return (a.Lacks(pair.A) || b.Lacks(pair.B)) && asWritten()
		}
	}
	// policies are those whose data differ, and which are to be told their effect.
	found, policies := ranking{most: mostKept / 10}, map[string]*Difference{}
	if of.Title == resultsRole {
		found.most = mostKept
		for i := range d.Policies.Items {
			policies[d.Policies.Items[i].Policy] = &d.Policies.Items[i]
		}
	}
	var before, after reserveSum
	var cededBefore, cededAfter float64
	isData := func(row *match.Row) bool { return !row.Heading }
	err = match.Join(ctx, match.Where(d.a.rows(of), isData), match.Where(d.b.rows(of), isData), func(a, b *match.Row) {
		difference, differs := cells.compare(a, b)
		if of.Role == resultsRole {
			effect := after.add(b) - before.add(a)
			difference.setEffect(effect)
			cededBefore, cededAfter = cededBefore+before.ceded(a), cededAfter+after.ceded(b)
			if policy := policies[cmp.Or(a, b).ID()]; policy != nil {
				policy.setEffect(effect)
			}
		} else {
			difference.size = largestChange(difference.Cells)
		}
		isNewLine := (a == nil || b == nil) && isPage(of.Role) && d.sameInputs() && asWritten()
		if differs && !isNewLine && !isWording(of, difference, cmp.Or(a, b)) {
			found.add(difference)
		}
	})
	if into.List = found.sort(); of.Role == resultsRole {
		into.TotalReserve = &Change{Was: new(sumValue(before.sum)), Now: sumValue(after.sum)}
	}
	if cededBefore != 0 || cededAfter != 0 {
		into.CededReserve = &Change{Was: new(sumValue(cededBefore)), Now: sumValue(cededAfter)}
	}
	if of.Title == resultsRole {
		d.Policies = (&ranking{d.Policies, mostKept}).sort()
	}
	return err
}

func (d *Difference) setEffect(effect float64) {
	if !math.IsInf(effect, 0) {
		d.Effect, d.size = &effect, math.Abs(effect)
	}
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
	// These are the columns of Total reserve, Count and Ceded reserve.
	col, countCol, cededCol int
}

// add returns the row's total reserve, which is 0 for a rejected policy or no row.
func (s *reserveSum) add(row *match.Row) float64 {
	if row == nil {
		return 0
	}
	if row.Layout != s.layout {
		s.layout, s.col = row.Layout, row.Column(totalReserve)
		s.countCol, s.cededCol = row.Column("Count"), -1
		if row.Column("Retained std dev") >= 0 { // else it is a column of the user's
			s.cededCol = row.Column("Ceded reserve")
		}
	}
	cell := row.At(s.col)
	if cell.Kind != sheet.Number {
		return 0
	}
	s.sum += cell.Number
	return cell.Number
}

// ceded returns the total ceded reserve of the row that was last added.
func (s *reserveSum) ceded(row *match.Row) float64 {
	if row == nil {
		return 0
	}
	return row.At(s.countCol).Number * row.At(s.cededCol).Number
}

func sumValue(sum float64) Value {
	if !(math.Abs(sum) <= math.MaxFloat64) {
		return Value{Text: "too large"}
	}
	return Value{Number: sum, IsNumber: true}
}
