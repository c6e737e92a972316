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
	bases    memo[*boundBases]
	times    map[*uses]*memo[probe]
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
	return b.products.get(func() *boundProduct {
		build := &builder{model: b.model, columns: b.columns, row: row}
		bound := &boundProduct{product: form.build(build), findings: distinct(build.findings), lives: lives(form.outline)}
		if bound.product != nil {
			bound.lives, bound.usesPremium = livesOnAnyBasis(bound.product), form.uses.hasPremium || usesPremium(bound.product)
			bound.hasStates, bound.countsTime = statesOf(bound.product) != nil, countsTime(bound.product)
			for _, named := range build.products {
				bound.lives = max(bound.lives, livesOnAnyBasis(named))
			}
		}
		return bound
	})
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
