package reader

import (
	"cmp"
	"context"
	"math"
	"slices"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
	"xlval/internal/base/whatif"
	"xlval/reader/internal/phrase"
)

// Choices lists what the book says on a basis that [Book.Vary] could change.
func (b *Book) Choices(basis int) whatif.Choices {
	m, f := b.model, b.model.bases[basis]
	c := whatif.Choices{
		Keywords: []whatif.Keyword{
			{Setting: ageBasis, Words: ageBases.Names()}, {Setting: method, Words: methods.Names()}, {Setting: interim, Words: interims.Names()},
			{Setting: floor, Words: append([]string{"none", "zero"}, m.causes...)}, {Setting: "Instalments", Words: woolhouse.Names()},
			{Setting: "Due on valuation date", Words: duePaid.Names()}, {Setting: "Risk measured from", Words: fromIssue.Names()},
		},
		Comma: f.entry(interest).mark == parse.Comma,
	}
	c.ClaimTimes, c.Frequencies, c.Timings = phrase.Conventions()
	for _, s := range settings {
		if _, isNumber := parse.Literal(s.fallback); isNumber && !s.wholeRun {
			c.Numbers = append(c.Numbers, s.name)
		}
	}
	for _, cause := range m.causes {
		c.Numbers = append(c.Numbers, scalePrefix+cause)
	}
	for _, p := range m.products {
		for _, v := range []*productForm{p.on(f), p.on(f.pricer)} {
			for i, row := range v.decrements {
				axis := v.outline.Decrements[i].Table.Axis
				c.Decrements = row.addTo(c.Decrements, p, whatif.Row{ByAge: axis == compute.ByAge || axis == compute.ByFormula})
			}
			for i, row := range v.cashFlows {
				flow := &v.outline.CashFlows[i]
				c.CashFlows = row.addTo(c.CashFlows, p, whatif.Row{
					Kind: phrase.Kinds.Names()[flow.Kind], Claim: flow.On == compute.OnCause, Regular: flow.On == compute.OnSurvival || flow.On == compute.OnCertain})
			}
		}
	}
	for _, l := range m.lists {
		if since := cmp.Or(l.months, l.duration); l.issued == nil && since != nil && !slices.Contains(c.Durations, since.name) {
			c.Durations = append(c.Durations, since.name)
		}
	}
	return c
}

// addTo finishes a row's description, and adds it to a list that lacks it.
func (r *productRow) addTo(rows []whatif.Row, p *productForm, row whatif.Row) []whatif.Row {
	if slices.ContainsFunc(rows, func(known whatif.Row) bool { return known.Ref == r.ref }) {
		return rows
	}
	row.Ref, row.Product, row.Named, row.Label = r.ref, p.name, p.isNamed, r.label()
	row.Sheet, row.Number, row.Texts, row.Cells = r.form.whole().String(), r.index+1, map[string]string{}, map[string]string{}
	for name := range r.form.columns {
		row.Texts[name], row.Cells[name] = r.entries[name].cell.String(), r.entries[name].at.cell
	}
	return append(rows, row)
}

// Traits returns the columns, other than Product, in which the rows with some Refs
// have from 2 to 255 different values. The Refs are in rising order. It reads the
// lists again, so call it after [Book.Batches] has ended.
func (b *Book) Traits(ctx context.Context, refs []int64) ([]whatif.Trait, error) {
	type trait struct {
		whatif.Trait
		index  map[string]uint8
		byCell memo[uint8]
	}
	var traits []*trait
	columns := map[*list][]*column{}
	for _, l := range b.model.lists {
		for _, c := range l.columns {
			if c != l.id && c != l.product && !slices.ContainsFunc(traits, func(t *trait) bool { return columnKey(t.Column) == columnKey(c.name) }) {
				traits = append(traits, &trait{Trait: whatif.Trait{Column: c.name, Of: make([]uint8, len(refs))}, index: map[string]uint8{}})
			}
		}
	}
	for _, l := range b.model.lists {
		for _, t := range traits {
			columns[l] = append(columns[l], l.column(t.Column))
		}
	}
	err := b.revisit(ctx, refs, func(i int, l *list, row *sheet.Row) {
		for n, t := range traits {
			if len(t.Values) > math.MaxUint8 {
				continue
			}
			cell := columns[l][n].cell(row)
			t.Of[i] = t.byCell.of(cell, func() uint8 {
				key := codeKey(cell.String())
				if _, known := t.index[key]; !known {
					t.index[key], t.Values = uint8(len(t.Values)), append(t.Values, cmp.Or(kept(cell).String(), blankCode))
				}
				return t.index[key]
			})
		}
	})
	var few []whatif.Trait
	for _, t := range traits {
		if len(t.Values) > 1 && len(t.Values) <= math.MaxUint8 {
			few = append(few, t.Trait)
		}
	}
	return few, err
}
