package reader

import (
	"errors"
	"math"
	"slices"
	"strings"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
	"xlval/internal/base/tables"
	"xlval/reader/internal/formula"
	"xlval/reader/internal/phrase"
)

// binding turns one entry's tree into the engine's, for the builder's policy.
type binding struct {
	*builder
	entry *entry
	// fixing is set where the formula must not change with time, and is worked out at once.
	fixing *fixing
}

// unknown stands in for a part of a formula that only a policy can settle, or that is wrong.
var unknown = &compute.Formula{Op: compute.OpAmount}

func number(x float64) *compute.Formula { return &compute.Formula{Number: x} }

// lacking is a value that rejects a policy only if the engine comes to need it.
func lacking(why string) *compute.Formula { return &compute.Formula{Number: math.NaN(), Name: why} }

func operation(op compute.Op, args ...*compute.Formula) *compute.Formula {
	return &compute.Formula{Op: op, Args: args}
}

// formula binds an entry that has one.
func (b *builder) formula(e *entry) *compute.Formula {
	return binding{builder: b, entry: e}.bind(e.formula.tree)
}

func (b binding) bind(n *formula.Node) *compute.Formula {
	switch {
	case n.Kind == formula.Number:
		return number(n.Number)
	case n.Kind == formula.Column:
		return b.column(n)
	case n.Kind == formula.Name:
		return b.leaf(n, func(v value) (*compute.Formula, error) { return b.name(n, v) })
	case n.Kind == formula.Percent:
		return b.percent(n.Args[0])
	case n.Kind == formula.Reference:
		return b.reference(n)
	case isTest(n):
		return b.settle(n)
	}
	bound := operation(n.Op, b.bind(n.Args[0]))
	// What the branch not taken names is then no part of the policy's product.
	if test := bound.Args[0]; n.Op == compute.OpIf && b.row != nil && test.Op == compute.OpNumber && !math.IsNaN(test.Number) {
		if test.Number != 0 {
			return b.bind(n.Args[1])
		}
		return b.bind(n.Args[2])
	}
	for _, arg := range n.Args[1:] {
		bound.Args = append(bound.Args, b.bind(arg))
	}
	return bound
}

// failAt reports a mistake at a place in the entry's text.
func (b binding) failAt(n *formula.Node, err error) *compute.Formula {
	if !b.entry.broken {
		b.fail(b.entry, b.entry.cell, n.Errorf("%w", err))
	}
	b.broken = true
	return b.standIn()
}

func (b binding) standIn() *compute.Formula {
	if b.fixing != nil {
		b.fixing.unsettled = true
	}
	return unknown
}

// leaf converts a column's cell or a name. What a policy's cells get wrong is left to the engine, which may not need it.
func (b binding) leaf(n *formula.Node, convert func(value) (*compute.Formula, error)) *compute.Formula {
	e := b.entry.formula.leaves[n]
	if !e.isOpen() {
		bound, err := convert(value{cell: e.cell, mark: e.mark})
		if err != nil {
			return b.failAt(n, err)
		}
		return bound
	}
	trial := &builder{model: b.model, columns: b.columns, row: b.row}
	if bound := need(trial, e, nil, "a number", convert); bound != nil {
		return bound
	}
	if len(trial.findings) > 0 {
		return lacking(trial.findings[0].message)
	}
	b.broken = b.broken || trial.broken
	return b.standIn()
}

func (b binding) column(n *formula.Node) *compute.Formula {
	e := b.entry.formula.leaves[n]
	switch life := lifeOfAge(n.Text); {
	case isTerm(n.Text) && b.fixing != nil:
		return b.fixedTerm(n)
	case isTerm(n.Text):
		return &compute.Formula{Op: compute.OpTerm}
	case b.fixing == nil && (life == 0 || life > 0 && life < b.scope.lives):
		return &compute.Formula{Op: compute.OpIssueAge, Index: life}
	case b.fixing == nil && b.row == nil:
		return &compute.Formula{Op: compute.OpAmount, Index: e.slot, Name: n.Text}
	}
	return b.leaf(n, func(v value) (*compute.Formula, error) {
		x, err := v.number()
		switch word := parse.Fold(v.cell.Text); {
		case err == nil && b.fixing != nil:
			return number(x), nil
		case err == nil:
			return &compute.Formula{Op: compute.OpAmount, Index: e.slot, Name: n.Text}, nil
		case !errors.Is(err, parse.ErrNotNumber):
			return nil, err
		case b.model.hasTable(word):
			return b.table(word, nil)
		case word == "true" || word == "false":
			return new(words[word]), nil
		}
		return nil, b.model.notNumberOrTable(v.cell.Text)
	})
}

func (m *model) notNumberOrTable(text string) error {
	return errors.New("is not a number or a table" + hint(text, m.tables.Names(), "correct it"))
}

// name binds a word, a table or a named formula. A table keeps its name against a word that an amount did not always have.
func (b binding) name(n *formula.Node, v value) (*compute.Formula, error) {
	text, m := v.text(), b.model
	word, isWord := m.word(text)
	isWord = isWord && !n.Bracketed && n.Args == nil
	isFactor := isWord && named(text, phrase.FactorWords) != ""
	switch {
	case !isWord || !m.hasTable(text) || n.Source == "" || b.row != nil:
	case isFactor:
		b.warn(report.TableNamedAsKeyword, b.entry, v.cell, "is taken as the keyword, not as the table of that name; for the table, put it in square brackets")
	default:
		b.warn(report.TableNamedAsKeyword, b.entry, v.cell, "is taken as the table of that name, not as the keyword; rename the table, or put it in square brackets")
	}
	switch {
	case m.hasTable(text) && !isFactor:
		return b.table(text, n.Args)
	case isWord && b.fixing != nil && word.Op != compute.OpNumber:
		return nil, errChanges
	case isWord:
		return &word, nil
	case n.Args != nil && len(n.Parts) == 1 && n.Parts[0].IsColumn:
		return nil, errTakesNoKey
	case n.Args != nil:
		_, err := m.table(text, tables.AsFactor)
		return nil, err
	case m.formulasByKey[parse.Fold(text)] != nil:
		return b.named(compute.OpNamed, text)
	}
	if x, err := v.number(); err == nil {
		return number(x), nil
	}
	return nil, m.unknownName(text)
}

// byName binds a cell or a factor that is one name.
func (b *builder) byName(e *entry, v value) (*compute.Formula, error) {
	if v.column != nil && !b.model.hasTable(v.cell.Text) {
		return nil, b.model.notNumberOrTable(v.cell.Text)
	}
	return binding{builder: b, entry: e}.name(&formula.Node{}, v)
}

func (b binding) table(name string, key []*formula.Node) (*compute.Formula, error) {
	if b.fixing != nil && key == nil {
		return nil, errChanges
	}
	if key != nil {
		return b.model.byKey(name, b.bind(key[0]))
	}
	table, err := b.model.table(name, tables.AsFactor)
	if err != nil {
		return nil, err
	}
	return &compute.Formula{Op: compute.OpTable, Table: table}, nil
}

// byKey binds a table's entry at a key as its source writes it.
func (m *model) byKey(name string, key *compute.Formula) (*compute.Formula, error) {
	table, err := m.table(name, tables.ByKey)
	if err != nil {
		return nil, err
	}
	if offset := m.tables.KeyOffset(name); offset != 0 {
		key = operation(compute.OpAdd, key, number(float64(offset)))
	}
	return &compute.Formula{Op: compute.OpTable, Table: table, Args: []*compute.Formula{key}}, nil
}

// named binds a row of Formulas, and notes that the product needs it. A basis leaves that to each product.
func (b binding) named(op compute.Op, name string) (*compute.Formula, error) {
	name, err := label(name, "a row of Formulas", b.model.formulaNames(), "add it there")
	if err != nil || b.scope.product == nil {
		return &compute.Formula{Op: op, Name: name}, err
	}
	row := b.scope.product.formulas[parse.Fold(name)]
	switch {
	case row == nil:
		return nil, errors.New("has no row in Formulas for " + b.scope.product.describe() + "; add one, or clear its Product and Basis")
	case b.fixing != nil:
		return b.fixedNamed(row)
	case op == compute.OpPrevious && row.perYear == 0:
		return nil, errors.New("is not rolled, and so has no previous value; put year or month in its Every")
	}
	b.scope.reach(row)
	return &compute.Formula{Op: op, Name: row.name}, nil
}

var errPercentTwice = errors.New("is a percentage already; remove the % after its name")

func (b binding) percent(n *formula.Node) *compute.Formula {
	if n.Kind == formula.Column && b.row != nil && b.isPercentage(b.entry.formula.leaves[n]) {
		return lacking(n.Text + " " + errPercentTwice.Error())
	}
	return operation(compute.OpDivide, b.bind(n), number(100))
}

func (b *builder) isPercentage(column *entry) bool {
	cell := b.columns[column.firstColumn()].cell(b.row)
	return cell.Style == sheet.Percent || strings.HasSuffix(cell.Text, "%")
}

func (b binding) settle(n *formula.Node) *compute.Formula {
	if b.row == nil && slices.ContainsFunc(n.Args, func(side *formula.Node) bool { return side.Kind == formula.Column }) {
		return b.standIn()
	}
	if column := b.otherSpelling(b.entry.formula, n); column != nil {
		b.warn(report.FormulaDoubtful, column, b.columns[column.firstColumn()].cell(b.row), "is not the text that "+n.Source+" tests for, though it seems to mean the same; write the test as the list does")
	}
	switch met, err := b.test(b.entry.formula, n); {
	case err != nil:
		return lacking(err.Error())
	case met:
		return number(1)
	}
	return number(0)
}

// reference binds paid, previous, premium or reserve with its arguments.
func (b binding) reference(n *formula.Node) *compute.Formula {
	if b.fixing != nil {
		return b.failAt(n, errChanges)
	}
	m := b.model
	bound := b.leaf(n.Args[0], func(v value) (*compute.Formula, error) {
		var name string
		var err error
		switch n.Op {
		case compute.OpPrevious:
			return b.named(n.Op, v.text())
		case compute.OpPaid:
			name, err = m.item(b.scope.product, v.text())
		default:
			name, err = label(v.text(), "a basis", m.basisNames(), "name a column of Basis")
		}
		return &compute.Formula{Op: n.Op, Name: name}, err
	})
	if bound.Op != n.Op || len(n.Args) == 1 {
		return bound
	}
	if bound.Args = []*compute.Formula{b.bind(n.Args[1])}; len(n.Args) == 2 {
		return bound
	}
	return b.leaf(n.Args[2], func(v value) (*compute.Formula, error) {
		name, err := label(v.text(), "a product", m.productNames(), "add it to Decrements and Cash flows")
		if err == nil {
			bound.Product = b.product(m.productsByKey[parse.Fold(name)])
		}
		return bound, err
	})
}

// item finds an Item among a product's, or among all if it is nil.
func (m *model) item(p *productForm, name string) (string, error) {
	var items []string
	kind := "an Item in Cash flows"
	for _, row := range m.rows {
		if row.form.role != cashFlowsRole || p != nil && !slices.Contains(p.cashFlows, row) {
			continue
		}
		if row.isUnsure("Item") || blank(row.entries["Item"].cell) && row.isUnsure("Kind") {
			return name, nil
		}
		items = append(items, row.label())
	}
	if p != nil {
		kind = "an Item of " + p.describe()
	}
	return label(name, kind, items, "name one of its rows in Cash flows")
}
