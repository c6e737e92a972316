package reader

import (
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/reader/internal/formula"
	"xlval/reader/internal/hints"
)

// doubtFormula warns of the parts of a lawful formula that can hardly be meant.
func (m *model) doubtFormula(e *entry, tree *formula.Node) {
	is := func(n *formula.Node, words ...string) bool {
		return n.Kind == formula.Name && n.Args == nil && named(n.Text, words) != "" && m.isWord(n.Text) && !m.hasTable(n.Text)
	}
	for n := range tree.All() {
		var doubt string
		switch {
		case n.IsComparison() && is(n.Args[0], "year", "month", "state year", "state month") && n.Args[1].Kind == formula.Number &&
			(n.Op == compute.OpEqual && n.Args[1].Number < 1 || n.Op == compute.OpLess && n.Args[1].Number <= 1):
			doubt = "is never true, since year and month count from 1; the first is 1, and t counts from 0"
		case n.Kind == formula.Reference && len(n.Args) > 1 && is(n.Args[1], "month", "age"):
			doubt = "takes its time as years since issue; write month / 12 for months, and t for now"
		case testsWholeAge(n):
			m.ifExact = append(m.ifExact, finding{severity: report.Warning, code: report.FormulaDoubtful, at: e.at, message: complaint(e.field, e.cell,
				n.Errorf("is seldom a match, since exact ages have fractions; put INT round it, as in INT({Issue age}) = 64"))})
			continue
		default:
			continue
		}
		m.log.warn(report.FormulaDoubtful, e.at, "%s", complaint(e.field, e.cell, n.Errorf("%s", doubt)))
	}
}

// testsWholeAge reports whether a formula asks if an issue age is, or is not, a whole number.
func testsWholeAge(n *formula.Node) bool {
	return isEquality(n) &&
		slices.ContainsFunc(n.Args, func(side *formula.Node) bool { return side.Kind == formula.Column && lifeOfAge(side.Text) >= 0 }) &&
		slices.ContainsFunc(n.Args, func(side *formula.Node) bool {
			return side.Kind == formula.Number && side.Number == math.Floor(side.Number)
		})
}

// doubtOpening warns of an account that takes what looks like today's balance for the one at issue.
func (m *model) doubtOpening(row *formulaRow) {
	e, at := row.entries[openingColumn], row.entries["Opening at"]
	for _, column := range placeholder.FindAllString(e.cell.Text, -1) {
		if blank(at.cell) && hints.Balance.In(column) && !hints.AtIssue.In(column) {
			m.log.warnAbout(row.name, report.FormulaDoubtful, at.at, "Opening at is blank, so %s is rolled from issue, though %s looks like today's value; "+
				"write valuation there if it is, and issue if not", quote(row.name), column)
			return
		}
	}
}

// doubtMarks warns of a row for one basis that misses the name of the row which it was to replace.
func (m *model) doubtMarks(rows []*productRow) {
	unmarked := map[string][]string{} // by treaty
	for _, row := range rows {
		if row.bases == nil {
			unmarked[row.treaty()] = append(unmarked[row.treaty()], row.label())
		}
	}
	for _, row := range rows {
		if row.bases == nil {
			continue
		}
		name := parse.Fold(row.label())
		meant := parse.Suggest(name, unmarked[row.treaty()])
		isMisspelt := meant != "" && parse.Fold(meant) != name && utf8.RuneCountInString(name) > 3 &&
			len(strings.Fields(meant)) == len(strings.Fields(name)) && !strings.ContainsFunc(name+meant, unicode.IsDigit)
		if isMisspelt {
			m.log.warnAbout(row.label(), report.FormulaDoubtful, row.entries[basisColumnName].at, "on this basis %s counts beside %s, and not in its place; "+
				"give both one name if it is to replace it, and a less similar one if not", quote(row.label()), quote(meant))
		}
	}
}

// otherSpelling returns the column of a test for a text, if the policy's cell says the
// same in a way that the formula does not test for: Y for "Yes", or Male for "M".
func (b *builder) otherSpelling(x *expression, n *formula.Node) *entry {
	column, text := x.leaves[n.Args[0]], n.Args[1]
	if n.Args[0].Kind == formula.Text {
		column, text = x.leaves[n.Args[1]], n.Args[0]
	}
	if b.row == nil || text.Kind != formula.Text || !isEquality(n) || !column.isOpen() {
		return nil
	}
	held := b.columns[column.firstColumn()].cell(b.row).String()
	if strings.EqualFold(held, text.Text) || !isInitial(held, text.Text) && !isInitial(text.Text, held) && !hints.SameAnswer(held, text.Text) {
		return nil
	}
	for other := range x.tree.All() {
		if other.Kind == formula.Text && strings.EqualFold(other.Text, held) {
			return nil
		}
	}
	return column
}

func isInitial(letter, word string) bool {
	return len(letter) == 1 && len(word) > 3 && strings.EqualFold(letter, word[:1]) && !strings.ContainsFunc(word, unicode.IsDigit)
}
