package reader

import (
	"maps"
	"slices"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/reader/internal/formula"
)

// link settles which rows count on which basis, and follows the names in formulas
// to find all that each product, and the bases, take from a policy.
func (m *model) link() {
	for _, row := range m.formulas {
		m.readMarks(row.productRow, &log{}) // the problems wait until the sheet is known to be one of Formulas
	}
	for _, p := range m.products {
		m.splitByBasis(p)
	}
	for _, p := range m.products {
		for _, v := range p.variants {
			m.findRoots(v)
		}
	}
	for _, p := range m.products {
		m.newWalk(&p.uses).product(p)
	}
	w := m.newWalk(&m.basisUses)
	for _, f := range m.bases {
		for _, name := range slices.Sorted(maps.Keys(f.entries)) {
			w.entry(nil, f.entries[name], w.uses, name == zillmerAllowance)
		}
	}
	// Only the money has names and control totals, so it comes first in Policy.Amounts.
	m.figures = slices.DeleteFunc(m.figures, func(column int) bool { return slices.Contains(m.slots, column) })
	for _, leaf := range m.leaves {
		leaf.slot = slices.Index(slices.Concat(m.slots, m.figures), leaf.firstColumn())
	}
}

// findRoots lists the named formulas that a product needs whatever its rows say: those shown, and those of its bases.
func (m *model) findRoots(p *productForm) {
	var wanted []string
	for _, f := range p.bases {
		for _, e := range slices.Concat(f.chain(floor), f.chain(zillmerAllowance)) {
			for _, name := range e.names() {
				if _, isCause := m.cause(name); !isCause || e.formula != nil || e.field != floor {
					wanted = append(wanted, fitting(name, ".*", m.formulaNames())...)
				}
			}
		}
	}
	for _, row := range m.formulas {
		isWanted := slices.ContainsFunc(wanted, func(name string) bool { return parse.Fold(name) == parse.Fold(row.name) })
		if p.hasFormula(row) && (row.show > 0 || isWanted) {
			p.roots = append(p.roots, row)
		}
	}
}

// names lists the texts in an entry that may name a formula.
func (e *entry) names() (names []string) {
	if e.formula == nil && e.factors == nil && !e.isColumn() {
		names = append(names, e.cell.Text)
	}
	for _, part := range append(slices.Clone(e.factors), e.asFormula) {
		if part != nil {
			names = append(names, part.names()...)
		}
	}
	if e.formula != nil {
		for n := range e.formula.tree.All() {
			if n.Kind == formula.Name {
				names = append(names, n.Text)
			}
		}
	}
	return names
}

// walk gathers the uses of some entries, and of all that they name.
type walk struct {
	*model
	uses *uses
	seen map[visit]bool
}

// visit is an entry as one product reads it, with the uses that it adds to.
type visit struct {
	product *productForm
	entry   *entry
	uses    *uses
	// isMoney says that the value is an amount of money, or a term or factor of one.
	isMoney bool
}

func (m *model) newWalk(u *uses) *walk { return &walk{m, u, map[visit]bool{}} }

func (w *walk) product(p *productForm) {
	for _, v := range p.variants {
		for _, row := range slices.Concat(v.decrements, v.cashFlows) {
			for _, field := range layouts[row.form.role].columns {
				w.entry(v, row.entries[field], w.uses, field == amountColumn)
			}
			if factors := v.cessionFactors(row); len(factors) > 0 {
				w.uses.addProbe(func(b *builder) probe { return b.strayFactor(row, factors) })
			}
		}
		for _, row := range v.roots {
			w.named(visit{v, nil, w.uses, true}, row.name)
		}
	}
}

func (w *walk) entry(p *productForm, e *entry, u *uses, isMoney bool) {
	at := visit{p, e, u, isMoney}
	if w.seen[at] {
		return
	}
	w.seen[at] = true
	switch {
	case e.formula != nil && slices.Contains(fixedColumns, e.field):
		if u.fixed == nil {
			u.fixed = &uses{}
		}
		at.uses = u.fixed
	case e.asFormula != nil:
		u.addProbe(func(b *builder) probe { return b.probeTables(e) }, e)
		w.entry(p, e.asFormula, u, false)
	case e.formula == nil && e.factors == nil:
		w.plain(at, e)
	}
	for _, factor := range e.factors {
		if factor.isColumn() {
			w.amount(at, factor)
		} else if !slices.Contains(e.asTables, factor) {
			w.plain(at, factor)
		}
	}
	if e.formula != nil {
		w.uses.hasFormulas = true
		w.node(at, e.formula.tree)
	}
	if at.uses != u {
		u.times = append(u.times, at)
	}
}

// plain takes in a number, a keyword or a name.
func (w *walk) plain(at visit, e *entry) {
	if e.isRating() {
		at.uses.ratings = append(at.uses.ratings, e.firstColumn())
		return
	}
	at.uses.addShaping(e)
	if slices.Contains([]string{amountColumn, tableColumn, multiplierColumn, formulaColumn, openingColumn}, e.field) && !e.isColumn() {
		w.named(at, e.cell.Text)
	}
}

func (w *walk) named(at visit, name string) {
	if at.product == nil || len(w.formulas) == 0 {
		return
	}
	for _, name := range fitting(name, ".*", w.formulaNames()) {
		if row := at.product.formulas[parse.Fold(name)]; row != nil {
			w.use(row, at.product)
			w.uses.hasFormulas = true
			w.entry(at.product, row.entries[formulaColumn], at.uses, at.isMoney)
			w.entry(at.product, row.entries[openingColumn], at.uses, at.isMoney)
		}
	}
}

// amount takes in a column whose number goes to Policy.Amounts.
func (w *walk) amount(at visit, e *entry) {
	column := e.firstColumn()
	if at.uses != w.uses { // a fixed formula is worked out from the cell
		at.uses.addShaping(e)
		return
	}
	if at.isMoney && mayBeMoney(w.columns[column]) {
		w.useSlot(column)
	} else if !slices.Contains(w.figures, column) {
		w.figures = append(w.figures, column)
	}
	if !slices.ContainsFunc(at.uses.amounts, func(known *entry) bool { return known.firstColumn() == column }) {
		at.uses.amounts = append(at.uses.amounts, e)
	}
}

func (w *walk) node(at visit, n *formula.Node) {
	x, args := at.entry.formula, n.Args
	switch leaf := x.leaves[n]; {
	case n.Kind == formula.Column && (at.uses != w.uses || !isTerm(n.Text) && lifeOfAge(n.Text) != 0):
		w.amount(at, leaf)
	case n.Kind == formula.Name:
		at.uses.addShaping(leaf)
		w.named(at, n.Text)
		w.uses.hasPremium = w.uses.hasPremium || parse.Fold(n.Text) == "premium"
	case n.Kind == formula.Reference:
		w.reference(at, n)
		args = timeOf(n)
	case isTest(n):
		at.uses.addProbe(func(b *builder) probe {
			if column := b.otherSpelling(x, n); column != nil {
				return b.columns[column.firstColumn()].cell(b.row)
			}
			return verdict(b.test(x, n))
		}, x.leaves[args[0]], x.leaves[args[1]])
		return
	case n.Kind == formula.Percent && args[0].Kind == formula.Column:
		at.uses.addProbe(func(b *builder) probe { return verdict(b.isPercentage(x.leaves[args[0]]), nil) })
	}
	for i, arg := range args {
		w.node(visit{at.product, at.entry, at.uses, at.isMoney && keepsMoney(n, i)}, arg)
	}
}

// keepsMoney reports whether an argument of a node may be money if the node is.
func keepsMoney(n *formula.Node, arg int) bool {
	if n.Kind != formula.Operation {
		return false
	}
	switch n.Op {
	case compute.OpAdd, compute.OpSubtract, compute.OpMin, compute.OpMax:
		return !slices.ContainsFunc(n.Args, func(term *formula.Node) bool { return term.Kind == formula.Number && term.Number == 1 })
	case compute.OpMultiply, compute.OpNegate, compute.OpAbs:
		return true
	case compute.OpDivide, compute.OpRound:
		return arg == 0
	case compute.OpIf:
		return arg > 0
	default:
		return false
	}
}

func (w *walk) reference(at visit, n *formula.Node) {
	leaves := at.entry.formula.leaves
	at.uses.addShaping(leaves[n.Args[0]])
	if n.Op == compute.OpPrevious {
		w.named(at, n.Args[0].Text)
	}
	w.uses.hasPremium = w.uses.hasPremium || n.Op == compute.OpPremium
	w.namesBases = w.namesBases || n.Op == compute.OpPremium || n.Op == compute.OpReserve
	for _, product := range n.Args[min(2, len(n.Args)):] {
		at.uses.addShaping(leaves[product])
		for _, name := range fitting(product.Text, ".*", w.productNames()) {
			p := w.productsByKey[parse.Fold(name)]
			p.isNamed = true
			w.product(p)
		}
	}
}
