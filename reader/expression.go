package reader

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
	"xlval/reader/internal/formula"
	"xlval/reader/internal/phrase"
)

// expression is a cell's formula, parsed once and bound for each shape of policy.
type expression struct {
	tree *formula.Node
	// leaves has an entry for each column, name and text of the tree.
	leaves map[*formula.Node]*entry
	// unit is what a time's number counts.
	unit phrase.Unit
}

// newField makes the entry for a cell, in the way that its column or setting is read.
func (m *model) newField(field string, cell sheet.Cell, at place, mark parse.Mark) *entry {
	e := m.newEntry(field, cell, at, mark)
	var interpret func(*entry)
	switch field {
	case amountColumn, zillmerAllowance:
		interpret = m.splitAmount
	case tableColumn, multiplierColumn:
		interpret = m.parseRate
	case floor:
		interpret = m.parseFloor
	case startColumn, endColumn, untilColumn, growthColumn:
		interpret = m.parseFixed
	case formulaColumn, openingColumn:
		interpret = m.parseNamed
	default:
		return e
	}
	switch {
	case cell.Text == "#NAME?" || cell.Kind == sheet.Uncached:
		m.refuse(e, tookForItsOwn(cell))
	case !e.broken || e.isOpen():
		interpret(e)
	}
	return e
}

func tookForItsOwn(cell sheet.Cell) error {
	const remedy = "if the formula is meant for xlval, type it without the =, and with an apostrophe before it if it starts with - or +"
	if cell.Kind == sheet.Uncached {
		return errors.New(sheet.ErrUncached.Error() + "; or, " + remedy)
	}
	return errors.New("is an error, since Excel took the cell for a formula of its own; " + remedy)
}

// refuse reports an entry that is wrong whatever the policy.
func (m *model) refuse(e *entry, err error) {
	m.log.problems.Add(e.at.problem(report.Fatal, complaint(e.field, e.cell, err)))
	e.broken = true
}

// parseRate leaves a number or a name as it is, and parses anything else.
func (m *model) parseRate(e *entry) {
	if !m.isPlain(e) {
		m.parseUnless(e, e)
	}
}

func (m *model) parseFloor(e *entry) {
	// Where causes come from the policies, anything may be one.
	if _, isCause := m.cause(e.cell.Text); !isCause && (m.causesKnown || m.isSound(e)) {
		m.parseRate(e)
	}
	if e.isColumn() { // a number in it must not shape the basis
		e.factors = []*entry{m.newLeaf(e, e.cell.Text)}
	}
}

// parseNamed parses whatever a row of Formulas holds.
func (m *model) parseNamed(e *entry) {
	switch {
	case e.cell.Kind != sheet.Text || e.broken:
	case m.isPlain(e) && !e.isOpen() && m.isNumber(e):
	case m.hasTable(e.cell.Text) && formula.HasSign(e.cell.Text):
		m.parse(e, "["+e.cell.Text+"]")
	default:
		m.parse(e, e.cell.Text)
	}
}

// isPlain reports whether an entry is one number or one name, whatever the policy.
func (m *model) isPlain(e *entry) bool {
	return e.cell.Kind != sheet.Text || e.broken || !formula.HasSign(e.cell.Text) || m.isNumber(e) || m.hasTable(e.cell.Text)
}

// isNumber reports whether an entry is a number if its columns are, as {Rate}% is.
func (m *model) isNumber(e *entry) bool {
	_, err := phrase.Number(placeholder.ReplaceAllString(e.cell.Text, "1"), e.mark)
	takesBrackets := e.field == growthColumn || e.field == multiplierColumn || e.field == tableColumn // as accountants write a minus
	return !errors.Is(err, parse.ErrNotNumber) && (takesBrackets || !strings.ContainsAny(e.cell.Text, "()"))
}

// parseUnless parses an entry, unless the parts of it that hold signs are all tables by
// {Column}. If it can be read both ways, as {A}-{B} can, each policy's cells decide.
func (m *model) parseUnless(e *entry, signed ...*entry) {
	isTable := func(part *entry) bool {
		return part.isOpen() && len(fitting(part.cell.Text, ".*", m.tables.Names())) > 0
	}
	if slices.ContainsFunc(signed, func(part *entry) bool { return !isTable(part) }) {
		e.factors = nil
		m.parse(e, e.cell.Text)
	} else if tree, err := formula.Parse(e.cell.Text, e.mark, m.isName); err == nil && m.knowsAll(tree) {
		other := *e
		other.factors = nil
		m.adopt(&other, tree)
		e.asFormula, e.asTables = &other, signed
	}
}

// parse gives an entry the formula in a text, or reports why it cannot.
func (m *model) parse(e *entry, text string) {
	tree, err := formula.Parse(text, e.mark, m.isName)
	if err == nil && tree.Kind == formula.Number && strings.HasPrefix(text, "(") {
		err = errors.New("could be a negative number, as accountants write it; write it with a minus or without the brackets")
	}
	if err != nil {
		m.refuse(e, err)
		return
	}
	for _, err := range m.mistakes(tree) {
		m.refuse(e, err)
	}
	if !e.broken {
		m.doubtFormula(e, tree)
		m.adopt(e, tree)
	}
}

func (m *model) adopt(e *entry, tree *formula.Node) {
	e.formula = &expression{tree: tree, leaves: map[*formula.Node]*entry{}}
	for n := range tree.All() {
		switch n.Kind {
		case formula.Column:
			e.formula.leaves[n] = m.newLeaf(e, "{"+n.Text+"}")
		case formula.Name:
			e.formula.leaves[n] = m.newLeaf(e, n.Text)
		case formula.Text:
			e.formula.leaves[n] = &entry{field: e.field, at: e.at, cell: sheet.TextCell(n.Text)}
		default:
		}
	}
}

func (m *model) newLeaf(e *entry, text string) *entry {
	leaf := m.newEntry(e.field, sheet.TextCell(text), e.at, e.mark)
	m.leaves = append(m.leaves, leaf)
	return leaf
}

// words are the names that a formula knows without being told.
var (
	words = map[string]compute.Formula{
		"year": {Op: compute.OpYear}, "month": {Op: compute.OpMonth}, "t": {Op: compute.OpTime}, "age": {Op: compute.OpAge},
		"premium": {Op: compute.OpPremium}, "reserve": {Op: compute.OpReserve}, "true": {Number: 1}, "false": {},
	}
	// stateWords give way to a table or a formula of the same name.
	stateWords = map[string]compute.Formula{
		"state month": {Op: compute.OpStateMonth}, "state year": {Op: compute.OpStateYear}, "entered": {Op: compute.OpEntered},
	}
	wordNames = []string{"premium", "reserve", "year", "month", "t", "age"}
)

// word returns what a name means by itself, if anything.
func (m *model) word(name string) (word compute.Formula, found bool) {
	key := parse.Fold(name)
	if word, found = stateWords[key]; found {
		return word, !m.hasTable(name) && m.formulasByKey[key] == nil
	}
	word, found = words[key]
	return word, found
}

func (m *model) isWord(name string) bool {
	_, found := m.word(name)
	return found
}

// knownNames lists the tables and the formulas.
func (m *model) knownNames() []string { return slices.Concat(m.tables.Names(), m.formulaNames()) }

// isName reports whether a text is a name, or can be one if its {Column}s hold no signs.
func (m *model) isName(text string) bool {
	if strings.Contains(text, "{") {
		return len(fitting(text, `[^-+*/^%=<>(),;]*`, m.knownNames())) > 0
	}
	return m.isWord(text) || m.hasTable(text) || m.formulasByKey[parse.Fold(text)] != nil
}

func (m *model) knowsAll(tree *formula.Node) bool {
	for n := range tree.All() {
		if n.Kind == formula.Name && strings.Contains(n.Text, "{") && !m.isName(n.Text) {
			return false
		}
	}
	return m.mistakes(tree) == nil
}

var placeholder = regexp.MustCompile(`\{[^{}]*\}`)

// fitting returns the names that a text can come out as, if its {Column}s hold what a pattern allows.
func fitting(text, allowed string, names []string) []string {
	if !strings.Contains(text, "{") {
		return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return parse.Fold(name) != parse.Fold(text) })
	}
	const gap = "\ue000" // a character of private use, which Fold keeps
	pattern := regexp.QuoteMeta(parse.Fold(placeholder.ReplaceAllString(text, gap)))
	// A blank cell takes a space beside it along.
	pattern = strings.NewReplacer(" "+gap+" ", " (?:"+allowed+" )?", " "+gap+"$", "(?: "+allowed+")?$", "^"+gap+" ", "^(?:"+allowed+" )?", gap, allowed).
		Replace("^" + pattern + "$")
	fits, err := regexp.Compile(pattern)
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return err != nil || !fits.MatchString(parse.Fold(name)) })
}
