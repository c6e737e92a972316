package reader

import (
	"slices"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
)

// productForm is a product's rows, from which each policy's product is built.
type productForm struct {
	name                  string
	number                int
	decrements, cashFlows []*productRow
	uses                  uses
	// outline is the product with stand-ins for whatever depends on the policy.
	outline *compute.Product
	// broken says that the product has a fatal problem.
	broken bool
	// held says that some policy names the product, and first is the first that could be read.
	held   bool
	first  *compute.Row
	census census
}

// productRow is a row of Decrements or Cash flows, with an entry for every column of its layout.
type productRow struct {
	form    *form
	index   int
	entries map[string]*entry
	// column is the first policy column that the row uses, or -1.
	column int
}

// isUnsure reports whether the outline has only a stand-in for any of the fields.
func (r *productRow) isUnsure(fields ...string) bool {
	return slices.ContainsFunc(fields, func(field string) bool {
		e := r.entries[field]
		return e != nil && (e.isOpen() || e.broken)
	})
}

// readProducts adds the rows of a Decrements or Cash flows sheet to their products.
func (m *model) readProducts(f *form) {
	mark := f.mark(m.notation.mark, func(_, c int) bool {
		return named(f.grid.At(f.header, c).String(), []string{"Table", "Multiplier", "Until", "Amount", "Start", "End", "Growth"}) == ""
	})
	for _, r := range f.rows {
		row := m.readProductRow(f, r, mark)
		product := m.productOf(row.entries[productColumn])
		if product == nil {
			continue
		}
		rows := &product.decrements
		if f.role == cashFlowsRole {
			rows = &product.cashFlows
		}
		if len(*rows) > 0 && (*rows)[0].form != f {
			m.log.fatal(row.entries[productColumn].at, "the product %s has its %s in %s already; keep them on one sheet",
				quote(product.name), f.role, (*rows)[0].form.whole())
			continue
		}
		*rows = append(*rows, row)
		for _, field := range layouts[f.role].columns {
			product.uses.add(row.entries[field])
		}
	}
}

func (m *model) readProductRow(f *form, r int, mark parse.Mark) *productRow {
	row := &productRow{form: f, index: r, entries: map[string]*entry{}, column: -1}
	for _, field := range layouts[f.role].columns {
		cell, at := f.cell(r, field)
		newEntry := m.newEntry
		if field == "Amount" {
			newEntry = m.newAmount
		}
		e := newEntry(field, cell, at, mark)
		row.entries[field] = e
		if row.column < 0 {
			row.column = e.firstColumn()
		}
	}
	return row
}

func (m *model) productOf(e *entry) *productForm {
	switch {
	case e.cell.Err() != nil:
		m.log.fatal(e.at, "%s", complaint(productColumn, e.cell, e.cell.Err()))
	case blank(e.cell):
		m.log.fatal(e.at, "Product is blank; name the product on each of its rows")
	case e.isOpen():
		m.log.fatal(e.at, "a product's name cannot come from a policy; write it out")
	default:
		key := parse.Fold(e.cell.String())
		if m.productsByKey[key] == nil {
			m.productsByKey[key] = &productForm{name: e.cell.String(), number: len(m.products)}
			m.products = append(m.products, m.productsByKey[key])
		}
		return m.productsByKey[key]
	}
	return nil
}

func (m *model) productNames() []string {
	names := make([]string, len(m.products))
	for i, product := range m.products {
		names[i] = product.name
	}
	return names
}

// listCauses gathers the causes that are written out.
func (m *model) listCauses() {
	m.causesKnown = !m.partial
	for _, product := range m.products {
		for _, row := range product.decrements {
			cell := row.entries["Cause"].cell
			if row.isUnsure("Cause") {
				m.causesKnown = false
			} else if _, known := m.cause(cell.String()); !known && !blank(cell) {
				m.causes = append(m.causes, cell.String())
			}
		}
	}
}

// outline builds and checks all of a product that does not depend on a policy.
func (m *model) outline(p *productForm) {
	b := &builder{model: m}
	p.outline = &compute.Product{Name: p.name}
	for _, row := range p.decrements {
		p.outline.Decrements = append(p.outline.Decrements, b.decrement(row))
	}
	for _, row := range p.cashFlows {
		p.outline.CashFlows = append(p.outline.CashFlows, b.cashFlow(row))
	}
	for _, fault := range p.certainFaults() {
		if !m.partial || fault.In == compute.InDecrement {
			b.findings = append(b.findings, p.locate(fault, p.outline))
		}
	}
	b.findings = append(b.findings, p.doubts(p.outline)...)
	p.broken = m.logFindings(b.findings) || b.broken || m.partial
}

// logFindings reports findings that no policy had a part in, and whether any is fatal.
func (m *model) logFindings(findings []finding) (fatal bool) {
	for _, found := range findings {
		if found.severity == report.Error {
			found.severity, fatal = report.Fatal, true
		}
		problem := found.at.problem(found.severity, found.message)
		problem.Code = found.code
		m.log.problems.Add(problem)
	}
	return fatal
}

// build returns the product as it is for the builder's policy, or nil.
func (p *productForm) build(b *builder) *compute.Product {
	product := p.outline
	if !p.uses.isEmpty() {
		product = &compute.Product{
			Name:       p.name,
			Decrements: rebuild(p.outline.Decrements, p.decrements, b, b.decrement),
			CashFlows:  rebuild(p.outline.CashFlows, p.cashFlows, b, b.cashFlow),
		}
	}
	if b.broken || p.broken {
		return nil
	}
	faults := product.Check()
	for _, fault := range faults {
		b.findings = append(b.findings, p.locate(fault, product))
	}
	if len(faults) > 0 {
		return nil
	}
	b.model.logFindings(p.doubts(product))
	p.keepIfNew(product)
	return product
}

// rebuild builds again the rows that depend on the policy.
func rebuild[T any](outline []T, rows []*productRow, b *builder, build func(*productRow) T) []T {
	built := slices.Clone(outline)
	for i, row := range rows {
		if row.column < 0 {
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
	count := 1
	for _, decrement := range product.Decrements {
		count = max(count, decrement.Life)
	}
	return count
}

func usesPremium(product *compute.Product) bool {
	return slices.ContainsFunc(product.CashFlows, func(flow compute.CashFlow) bool { return flow.Amount.Premium })
}

// at is the place of the product's first row.
func (p *productForm) at() place {
	return slices.Concat(p.decrements, p.cashFlows)[0].entries[productColumn].at
}
