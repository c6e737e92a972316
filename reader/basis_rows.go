package reader

import (
	"cmp"
	"maps"
	"slices"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/reader/internal/phrase"
)

func (m *model) basisNames() []string {
	names := make([]string, len(m.bases))
	for i, f := range m.bases {
		names[i] = f.name
	}
	return names
}

// readMarks reads a row's Basis.
func (m *model) readMarks(row *productRow, log *log) {
	e, names := row.entries[basisColumnName], m.basisNames()
	if blank(e.cell) {
		return
	}
	listed := phrase.List(e.cell.String())
	if _, err := label(e.cell.String(), "", names, ""); err == nil || listed == nil {
		listed = []string{e.cell.String()}
	}
	row.bases = []*basisForm{}
	for _, typed := range listed {
		if name, err := label(typed, "a basis", names, "name a column of the Basis sheet, or clear the cell for all"); err != nil {
			log.fatal(e.at, "Basis %s %v", quote(typed), err)
		} else {
			row.bases = append(row.bases, m.bases[slices.Index(names, name)])
		}
	}
}

func (r *productRow) isFor(f *basisForm) bool { return slices.Contains(r.bases, f) }

// label is a row's Cause, Item or Name.
func (r *productRow) label() string {
	switch r.form.role {
	case decrementsRole:
		return r.entries["Cause"].cell.String()
	case formulasRole:
		return r.entries[nameColumn].cell.String()
	default:
		kind, _ := phrase.Kinds.Lookup(r.entries["Kind"].cell.String())
		return cmp.Or(r.entries["Item"].cell.String(), phrase.Kinds.Names()[kind])
	}
}

// rank says how near a row is to a basis: 3 if it names it, 2 if it names the
// main one that this is a stress of, 1 if it names none, and 0 if it does not count there.
func (r *productRow) rank(f *basisForm) int {
	switch {
	case r.isFor(f):
		return 3
	case r.bases == nil:
		return 1
	case f.main != nil && f.entries[method] == nil && r.isFor(f.main):
		return 2
	}
	return 0
}

// rowsOn returns the rows that count on a basis. One that takes another's place takes it in the order too.
func rowsOn(f *basisForm, rows []*productRow) (chosen []*productRow) {
	for _, row := range rows {
		if row.rank(f) == 0 {
			continue
		}
		rivals := slices.DeleteFunc(slices.Clone(rows), func(other *productRow) bool { return !row.isRival(other, rows) })
		best := slices.MaxFunc(rivals, func(a, b *productRow) int { return a.rank(f) - b.rank(f) }).rank(f)
		for _, rival := range rivals {
			if rival.rank(f) == best && (rival == row || row.rank(f) < best) && !slices.Contains(chosen, rival) {
				chosen = append(chosen, rival)
			}
		}
	}
	return chosen
}

// isRival reports whether one of two rows may take the other's place. Where a cause has rows
// for several lives or moves, each is replaced on its own.
func (r *productRow) isRival(other *productRow, all []*productRow) bool {
	sameLabel := func(row *productRow) bool {
		return parse.Fold(row.label()) == parse.Fold(r.label()) && row.treaty() == r.treaty()
	}
	if !sameLabel(other) || r.form.role != decrementsRole || r.move() == other.move() {
		return sameLabel(other)
	}
	return !slices.ContainsFunc(all, func(row *productRow) bool {
		return sameLabel(row) && slices.ContainsFunc([]*productRow{r, other}, func(one *productRow) bool {
			return slices.Equal(row.bases, one.bases) && row.move() != one.move()
		})
	})
}

func (r *productRow) move() [3]string {
	text := func(field string) string { return parse.Fold(r.entries[field].cell.String()) }
	return [3]string{cmp.Or(text("Life"), "1"), text("From"), text("To")}
}

// formulasOn returns a product's named formulas on a basis. Its own rows win over those for all products.
func (m *model) formulasOn(f *basisForm, product string) map[string]*formulaRow {
	chosen := map[string]*formulaRow{}
	for _, owner := range []string{parse.Fold(product), ""} {
		for _, row := range m.formulas {
			key := parse.Fold(row.name)
			if best := chosen[key]; row.product == owner && row.rank(f) > 0 && (best == nil || best.product == owner && row.rank(f) > best.rank(f)) {
				chosen[key] = row
			}
		}
	}
	return chosen
}

// splitByBasis leaves a product the main basis's rows, and gives it a variant for each other set of rows.
func (m *model) splitByBasis(p *productForm) {
	decrements, cashFlows := p.decrements, ownFirst(p.cashFlows)
	p.rows, p.variants = slices.Concat(decrements, p.cashFlows), []*productForm{p}
	for _, row := range p.rows {
		m.readMarks(row, m.log)
	}
	m.checkUnnamed(cashFlows)
	m.doubtMarks(decrements)
	m.doubtMarks(cashFlows)
	isMarked := slices.ContainsFunc(p.rows, func(row *productRow) bool { return row.bases != nil })
	for _, f := range m.bases {
		v := &productForm{name: p.name, rows: p.rows, main: p, decrements: decrements, cashFlows: cashFlows, formulas: m.formulasOn(f, p.name)}
		if isMarked {
			v.decrements, v.cashFlows = rowsOn(f, decrements), rowsOn(f, cashFlows)
			m.doubtBeside(f, cashFlows, v.cashFlows)
		}
		if f.main == nil {
			p.decrements, p.cashFlows, p.formulas = v.decrements, v.cashFlows, v.formulas
		}
		if i := slices.IndexFunc(p.variants, v.hasRowsOf); i >= 0 {
			v = p.variants[i]
		} else {
			p.variants = append(p.variants, v)
		}
		v.outline = &compute.Product{Name: p.name}
		v.bases = append(v.bases, f)
	}
}

func (p *productForm) hasRowsOf(other *productForm) bool {
	return slices.Equal(p.decrements, other.decrements) && slices.Equal(p.cashFlows, other.cashFlows) && maps.Equal(p.formulas, other.formulas)
}

// checkUnnamed refuses to guess whether a row with no Item takes the place of another with none.
func (m *model) checkUnnamed(rows []*productRow) {
	for _, row := range rows {
		e := row.entries["Item"]
		if row.bases != nil && blank(e.cell) && slices.ContainsFunc(rows, func(other *productRow) bool { return other.bases == nil && row.isRival(other, rows) }) {
			m.log.fatal(row.entries[basisColumnName].at, "the row has a Basis and no Item, so it is not clear whether it takes the place of another %s; "+
				"give both one Item if it does, and this one its own if not", row.label())
		}
	}
}

// on returns the product as it is on a basis.
func (p *productForm) on(f *basisForm) *productForm {
	return p.variants[slices.IndexFunc(p.variants, func(v *productForm) bool { return slices.Contains(v.bases, f) })]
}

// describe names a product in a sentence, with its basis where that matters.
func (p *productForm) describe() string {
	if p.main == nil && len(p.variants) == 1 {
		return "the product " + quote(p.name)
	}
	return "the product " + quote(p.name) + " on the basis " + quote(p.bases[0].name)
}
