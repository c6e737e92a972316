package reader

import (
	"slices"

	"xlval/compute"
	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
)

// productForm is a product's rows on the main basis, from which each policy's product is
// built, or those of one of its variants.
type productForm struct {
	name                  string
	number                int
	decrements, cashFlows []*productRow
	formulas              map[string]*formulaRow
	// roots are the formulas that it needs whatever its rows name.
	roots []*formulaRow
	// rows are those of all bases, and bases those that have these ones.
	rows  []*productRow
	bases []*basisForm
	// variants has a form for each set of rows, the product itself first. In the others, main is the product.
	variants []*productForm
	main     *productForm
	uses     uses
	// outline is the product with stand-ins for whatever depends on the policy.
	outline *compute.Product
	// broken says that the product has a fatal problem.
	broken bool
	// held says that some policy names the product, and first is the first that could be read.
	held   bool
	first  *compute.Row
	census census
	// isNamed says that a formula takes its reserve.
	isNamed bool
}

// productRow is a row of Decrements, Cash flows or Formulas, with an entry for every column of its layout.
type productRow struct {
	form       *form
	index, ref int
	entries    map[string]*entry
	// column is the first policy column that the row uses, or -1.
	column int
	// bases is nil unless the row is for some only.
	bases []*basisForm
}

// isUnsure reports whether the outline has only a stand-in for any of the fields.
func (r *productRow) isUnsure(fields ...string) bool {
	return slices.ContainsFunc(fields, func(field string) bool {
		e := r.entries[field]
		return e != nil && (e.isOpen() || e.broken || e.isIndirect)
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
	}
}

func (m *model) newRow(f *form, r int) *productRow {
	row := &productRow{form: f, index: r, ref: len(m.rows) + 1, entries: map[string]*entry{}, column: -1}
	m.rows = append(m.rows, row)
	return row
}

func (m *model) readProductRow(f *form, r int, mark parse.Mark) *productRow {
	row := m.newRow(f, r)
	for _, field := range layouts[f.role].columns {
		cell, at := f.cell(r, field)
		e := m.newField(field, cell, at, mark)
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
	return each.Map(m.products, func(p *productForm) string { return p.name })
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

// at is the place of the product's first row.
func (p *productForm) at() place {
	return p.rows[0].entries[productColumn].at
}
