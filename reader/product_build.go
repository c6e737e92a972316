package reader

import (
	"slices"

	"xlval/compute"
	"xlval/internal/base/each"
	"xlval/internal/base/report"
)

// outlineProducts builds and checks all of the products that does not depend on a
// policy. They are checked when all are built, since their formulas may name each other.
func (m *model) outlineProducts() {
	for _, p := range m.products {
		b := &builder{model: m}
		b.fillProduct(p, func(v *productForm) *compute.Product { return v.outline })
		p.broken = m.logFindings(b.findings) || b.broken || m.partial
	}
	for _, p := range m.products {
		var findings []finding
		for _, v := range p.variants {
			for _, fault := range v.certainFaults(m) {
				if !m.partial || fault.In == compute.InDecrement {
					findings = append(findings, v.locate(m, fault))
				}
			}
			findings = append(findings, v.doubts(v.outline)...)
		}
		p.broken = m.logFindings(findings) || p.broken
	}
	if slices.ContainsFunc(m.bases, func(f *basisForm) bool { return f.outline != nil && hasExactAges(f.outline) }) {
		m.logFindings(m.ifExact)
	}
	m.checkOnBases()
}

// checkOnBases finds what is wrong only with a product and a basis together, such as a circle.
// What a basis cannot do with only some of the products is left to their policies, as they may have none.
func (m *model) checkOnBases() {
	if m.log.problems.Has(report.Fatal) {
		return
	}
	for _, f := range m.bases {
		failing := map[finding]int{}
		for _, p := range m.products {
			if !p.uses.hasFormulas && !m.basisUses.hasFormulas {
				continue
			}
			own := p.on(f).outline.Check()
			for _, fault := range p.outline.CheckOn(f.outline) {
				switch {
				case fault.In == compute.InBasis:
					failing[f.locate(fault)]++
				case !slices.ContainsFunc(own, func(known *compute.Fault) bool { return *known == *fault }):
					p.broken = m.logFindings([]finding{p.on(f).locate(m, fault)})
				}
			}
		}
		for found, products := range failing {
			if products >= len(m.products) {
				m.basisBroken = m.logFindings([]finding{found})
			}
		}
	}
}

// build returns the product as it is for the builder's policy, or nil.
func (p *productForm) build(b *builder) *compute.Product {
	product := b.product(p)
	if b.broken {
		return nil
	}
	on := func(v *productForm) *compute.Product { return product.On(v.bases[0].outline) }
	for _, v := range p.variants {
		for _, fault := range on(v).Check() {
			b.findings, b.broken = append(b.findings, v.locate(b.model, fault)), true
		}
	}
	if b.broken {
		return nil
	}
	for _, v := range p.variants {
		b.model.logFindings(v.doubts(on(v)))
		v.keepIfNew(on(v))
	}
	return product
}

// product returns a product for the builder's policy. It may still be being built, if it leads back to itself.
func (b *builder) product(p *productForm) *compute.Product {
	b.broken = b.broken || b.row != nil && p.broken
	if b.row == nil || p.uses.isEmpty() {
		return p.outline
	}
	product := b.products[p]
	if product != nil {
		return product
	}
	if product = (&compute.Product{Name: p.name}); p.isNamed {
		if b.products == nil {
			b.products = map[*productForm]*compute.Product{}
		}
		b.products[p] = product
	}
	b.fillProduct(p, func(v *productForm) *compute.Product {
		if v == p {
			return product
		}
		return &compute.Product{Name: p.name}
	})
	return product
}

// fillProduct builds each of a product's variants, in the place that a function gives it.
func (b *builder) fillProduct(p *productForm, placeOf func(*productForm) *compute.Product) {
	defer func(outer scope) { b.scope = outer }(b.scope)
	main := placeOf(p)
	if len(p.variants) > 1 {
		main.OnBasis = map[string]*compute.Product{}
	}
	for _, v := range p.variants {
		product := placeOf(v)
		b.scope = scope{product: v, lives: lives(v.outline)}
		isWhole := b.row == nil || p.uses.hasFormulas
		product.Decrements = rebuild(v.outline.Decrements, v.decrements, isWhole, b, b.decrement)
		product.CashFlows = b.cashFlows(v, isWhole)
		product.Formulas = b.namedFormulas()
		for _, f := range v.bases {
			if v != p {
				main.OnBasis[f.name] = product
			}
		}
	}
}

// rebuild builds the rows that depend on the policy, or all, and takes the rest from the outline.
func rebuild[T any](outline []T, rows []*productRow, all bool, b *builder, build func(*productRow) T) []T {
	built := make([]T, len(rows))
	copy(built, outline)
	for i, row := range rows {
		if row.column < 0 && !all {
			continue
		}
		before := len(b.findings)
		built[i] = build(row)
		for f := before; f < len(b.findings); f++ {
			if b.findings[f].column < 0 {
				b.findings[f].column = row.column
			}
		}
	}
	return built
}

// lives counts the lives of a product.
func lives(product *compute.Product) int {
	return max(1, each.Largest(product.Decrements, func(d compute.Decrement) int { return d.Life }))
}

func livesOnAnyBasis(product *compute.Product) int {
	count := lives(product)
	for _, variant := range product.OnBasis {
		count = max(count, lives(variant))
	}
	return count
}

func usesPremium(product *compute.Product) bool {
	return slices.ContainsFunc(product.CashFlows, func(flow compute.CashFlow) bool { return flow.Amount.Premium })
}
