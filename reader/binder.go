package reader

import (
	"fmt"
	"slices"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
)

// binder gives each policy of one list its product and bases under one model.
// Policies whose shaping cells agree get the same pointers, which is how the
// engine knows what work they share.
type binder struct {
	model *model
	// columns are the list's, by the model's numbering.
	columns []*column
	forms   memo[*productForm]
	// products has a memo for all products together, so that one bound holds.
	products memo[*boundProduct]
	// unrated has, by the same key without the ratings, a product that differs from the others in its multipliers alone.
	unrated memo[*boundProduct]
	bases   memo[*boundBases]
	times   map[*uses]*memo[probe]
	// prober answers the probes of each policy in turn.
	prober builder
}

// boundProduct is a product for some policies' cells. It is nil if they are wrong.
type boundProduct struct {
	product     *compute.Product
	findings    []finding
	lives       int
	usesPremium bool
	// hasStates says that it has named states, and countsTime that it counts the time in one.
	hasStates, countsTime bool
	// namesOthers says that its formulas name a product.
	namesOthers bool
}

// boundBases is like boundProduct.
type boundBases struct {
	bases    []*compute.Basis
	findings []finding
	// takesPremium says that some basis uses the policy's own premium.
	takesPremium bool
	// countsTime says that some Floor reads the time in a state.
	countsTime bool
}

func newBinder(m *model, l *list) *binder {
	b := &binder{model: m, columns: make([]*column, len(m.columns)), times: map[*uses]*memo[probe]{}}
	for i, name := range m.columns {
		b.columns[i] = b.ages(l, name, l.use(name))
	}
	b.prober = builder{model: m, columns: b.columns}
	return b
}

// form returns the product that a cell names, or nil.
func (b *binder) form(cell sheet.Cell) *productForm {
	return b.forms.of(cell, func() *productForm { return b.model.productsByKey[parse.Fold(cell.String())] })
}

// product also fills in the amounts that the product uses.
func (b *binder) product(form *productForm, row *sheet.Row, amounts []float64) *boundProduct {
	b.products.start()
	b.products.add(sheet.Cell{Kind: sheet.Number, Number: float64(form.number)})
	addUses(&b.products, b, &form.uses, row, amounts)
	unrated := len(b.products.key)
	for _, column := range form.uses.ratings {
		b.products.add(b.columns[column].cell(row))
	}
	return b.products.get(func() *boundProduct {
		ratings, plain := b.ratingsOf(form, row)
		if !plain {
			return b.build(form, row)
		}
		b.unrated.key = append(b.unrated.key[:0], b.products.key[:unrated]...)
		first := b.unrated.get(func() *boundProduct { return b.build(form, row) })
		if first.product == nil || len(first.findings) > 0 || first.namesOthers {
			return b.build(form, row)
		}
		return first.rated(ratings)
	})
}

func (b *binder) build(form *productForm, row *sheet.Row) *boundProduct {
	build := &builder{model: b.model, columns: b.columns, row: row}
	bound := &boundProduct{product: form.build(build), findings: distinct(build.findings), lives: lives(form.outline), namesOthers: len(build.products) > 0}
	if bound.product != nil {
		bound.lives, bound.usesPremium = livesOnAnyBasis(bound.product), form.uses.hasPremium || usesPremium(bound.product)
		bound.hasStates, bound.countsTime = statesOf(bound.product) != nil, countsTime(bound.product)
		for _, named := range build.products {
			bound.lives = max(bound.lives, livesOnAnyBasis(named))
		}
	}
	return bound
}

// ratingsOf returns a policy's, by decrement. It reports false unless the product has some, is the same on all
// bases, and each is a blank or a number that raises no doubt.
func (b *binder) ratingsOf(form *productForm, row *sheet.Row) (ratings map[int]*float64, plain bool) {
	ratings = map[int]*float64{}
	for i, d := range form.decrements {
		e := d.entries[multiplierColumn]
		if !e.isRating() {
			continue
		}
		build := builder{model: b.model, columns: b.columns, row: row}
		rating, named := build.multiplier(e)
		if build.broken || len(build.findings) > 0 || named != nil || rating != nil && *rating < 0 || d.entries["Rates"].isOpen() || form.outline.Decrements[i].Dependent {
			return nil, false
		}
		ratings[i] = rating
	}
	return ratings, len(ratings) > 0 && len(form.variants) == 1
}

// rated returns the product with other multipliers. It shares its other rows, which spares the engine most of its work too.
func (p *boundProduct) rated(ratings map[int]*float64) *boundProduct {
	bound := *p
	bound.product = new(*p.product)
	bound.product.Decrements = slices.Clone(p.product.Decrements)
	for i, rating := range ratings {
		bound.product.Decrements[i].Multiplier = rating
	}
	return &bound
}

// basesOf also fills in the amounts that the bases use.
func (b *binder) basesOf(row *sheet.Row, amounts []float64) *boundBases {
	b.bases.start()
	addUses(&b.bases, b, &b.model.basisUses, row, amounts)
	return b.bases.get(func() *boundBases {
		build := &builder{model: b.model, columns: b.columns, row: row}
		bound := &boundBases{bases: build.bases(func(f *basisForm) bool { return f.open }), findings: distinct(build.findings)}
		bound.takesPremium = slices.ContainsFunc(bound.bases, func(basis *compute.Basis) bool {
			return basis.Method == compute.GrossPremium && basis.PremiumBasis == nil
		})
		bound.countsTime = slices.ContainsFunc(bound.bases, func(basis *compute.Basis) bool { return onTimeInState.inFormula(basis.FloorFormula, nil) })
		if build.broken || b.model.basisBroken {
			bound.bases = nil
		}
		return bound
	})
}

// distinct drops the findings that several rows or bases have about one cell of
// the policy, and adds to the rest the place of the assumption that they are about.
func distinct(findings []finding) []finding {
	var kept []finding
	for _, found := range findings {
		if !slices.ContainsFunc(kept, func(k finding) bool { return k.column == found.column && k.kind == found.kind }) {
			found.message = fmt.Sprintf("%s (used in %s)", found.message, found.at)
			kept = append(kept, found)
		}
	}
	return kept
}
