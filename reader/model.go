package reader

import (
	"errors"
	"slices"
	"strings"

	"xlval/compute"
	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/tables"
)

// model is a book's assumptions, with their {Column}s still open.
type model struct {
	log      *log
	tables   *tables.Set
	lists    []*list
	notation notation

	// columns are the policy columns that the assumptions name. Policy.Amounts has
	// slots, which are money, and then figures, which are the other numbers in formulas.
	columns        []string
	slots, figures []int
	// leaves are the columns and names in formulas.
	leaves []*entry

	// rows are those of Decrements, Cash flows and Formulas, in the order of their Ref, from 1.
	rows          []*productRow
	formulas      []*formulaRow
	formulasByKey map[string][]*formulaRow
	// shown names the formulas that have result columns.
	shown []string
	// namesBases says that some formula names a basis.
	namesBases bool

	products      []*productForm
	productsByKey map[string]*productForm
	// partial says that a sheet of the products could not be read, so that what they lack is no news.
	partial bool
	// causes spells each cause one way throughout the book.
	causes      []string
	causesKnown bool
	// treaties spells each treaty one way throughout the book, by its folded name.
	treaties map[string]string
	// decrementTables are those that a decrement has used so far.
	decrementTables map[*compute.Table]bool

	bases       []*basisForm
	basisUses   uses
	basisBroken bool

	// ifExact are the warnings that hold only if a basis has exact ages.
	ifExact []finding
}

func (m *model) hasColumn(name string) bool {
	return slices.ContainsFunc(m.lists, func(l *list) bool { return l.column(name) != nil || l.birthsFor(name) != nil })
}

// namesColumn reports whether the assumptions name a column.
func (m *model) namesColumn(c *column) bool {
	return c != nil && slices.ContainsFunc(m.columns, func(name string) bool { return columnKey(name) == columnKey(c.name) })
}

// useColumn numbers a policy column, and reports one that no list has.
func (m *model) useColumn(name string, at place) int {
	var headers []string
	for _, l := range m.lists {
		l.use(name)
		headers = append(headers, each.Map(l.columns, func(c *column) string { return c.name })...)
	}
	if len(m.lists) > 0 && !m.hasColumn(name) {
		m.log.fatal(at, "the policies have no column %s%s", quote(name), hint(name, headers, "add it to them, or change this cell"))
	}
	if i := slices.IndexFunc(m.columns, func(known string) bool { return columnKey(known) == columnKey(name) }); i >= 0 {
		return i
	}
	m.columns = append(m.columns, name)
	return len(m.columns) - 1
}

func (m *model) useSlot(column int) int {
	if !slices.Contains(m.slots, column) {
		m.slots = append(m.slots, column)
	}
	return slices.Index(m.slots, column)
}

func (m *model) amountCount() int { return len(m.slots) + len(m.figures) }

func (m *model) amountNames() []string {
	return each.Map(m.slots, func(column int) string { return m.columns[column] })
}

// errReported stands for a fault that has been reported at its own cell.
var errReported = errors.New("reported elsewhere")

func (m *model) hasTable(name string) bool {
	_, declared := m.tables.Lookup(name)
	return declared
}

// namesTable reports whether a text is a table's name and no plain number, since
// a name such as EUR 1 can also be read as money.
func (m *model) namesTable(text string) bool {
	_, isPlain := parse.Literal(text)
	return text != "" && !isPlain && m.hasTable(text)
}

// noTableError is the error for a name that no table has.
type noTableError struct{ sentence }

func (e noTableError) Unwrap() error { return e.sentence }

// withChoices rewords that error where a policy's code is a part of the name. The nearest name is then
// no guide, since Table W is as near to Table M as to Table F.
func (m *model) withChoices(e *entry, name string, err error) error {
	if !errors.As(err, new(noTableError)) || len(e.parts) < 2 {
		return err
	}
	const mostNamed = 6
	var choices []string
	for _, known := range m.knownNames() {
		lacks := func(p part) bool { return p.column < 0 && !strings.Contains(parse.Fold(known), parse.Fold(p.text)) }
		if !slices.ContainsFunc(e.parts, lacks) {
			choices = append(choices, quote(known))
		}
	}
	if len(choices) == 0 || len(choices) > mostNamed {
		return err
	}
	return sentence("there is no table " + quote(name) + ", only " + inWords(choices, "and") + "; correct the code, translate it in a Columns sheet, or add the table")
}

func (m *model) table(name string, use tables.Use) (*compute.Table, error) {
	table, declared := m.tables.Use(name, use)
	switch {
	case !declared:
		return nil, noTableError{sentence("there is no table " + quote(name) + hint(name, m.knownNames(), "give a number, or add the table to a Rates sheet or to Tables"))}
	case table == nil:
		return nil, errReported
	case use == tables.AsDecrement:
		m.decrementTables[table] = true
	}
	return table, nil
}

// rates reads a plain number or a table's name. A number that no rate can be,
// such as 2017, may be a name.
func (m *model) rates(v value, use tables.Use) (*compute.Table, error) {
	number, err := v.number()
	if errors.Is(err, parse.ErrNotNumber) || m.namesTable(v.cell.Text) || err == nil && number > 1 && m.hasTable(v.cell.String()) {
		return m.table(v.cell.String(), use)
	}
	return compute.Flat(number), err
}

// cause returns the book's spelling of a cause, or the name itself if it has none.
func (m *model) cause(name string) (spelling string, known bool) {
	if i := parse.Index(m.causes, name); i >= 0 {
		return m.causes[i], true
	}
	return name, false
}

// knownCause is cause for a name that must be one.
func (m *model) knownCause(name string, otherWords ...string) (string, error) {
	spelling, known := m.cause(name)
	if !known && m.causesKnown {
		return "", errors.New("is not a cause of any product" + hint(name, slices.Concat(m.causes, otherWords), "name one from Decrements"))
	}
	return spelling, nil
}
