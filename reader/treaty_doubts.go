package reader

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
	"xlval/reader/internal/hints"
)

func (b *builder) doubtNewTreaty(e *entry, v value) {
	if hints.SaysNone(v.text()) {
		b.warn(report.TreatyDoubtful, e, v.cell, "is taken as the name of a treaty, so the money is ceded; leave the cell blank where there is no treaty")
	} else if meant := b.model.likeTreaty(v.text()); meant != "" {
		b.warn(report.TreatyDoubtful, e, v.cell, "counts as another treaty than "+quote(meant)+"; if they are one, spell both alike")
	}
}

// likeTreaty returns a treaty of which a new name seems to be another spelling, or "".
func (m *model) likeTreaty(name string) string {
	const mostCompared = 200
	if len(m.treaties) > mostCompared {
		return ""
	}
	for _, known := range slices.Sorted(maps.Values(m.treaties)) {
		if spellsAlike(name, known) {
			return known
		}
	}
	return ""
}

// spellsAlike allows other spaces and signs, or one slip in a long word. Codes, such as Re A and Re B, are meant to be near.
func spellsAlike(a, b string) bool {
	const shortestWord = 5
	words := func(name string) []string {
		return strings.FieldsFunc(parse.Fold(name), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	}
	first, second := words(a), words(b)
	if parse.Distance(strings.Join(first, ""), strings.Join(second, "")) > 1 {
		return false
	}
	return strings.Join(first, "") == strings.Join(second, "") || slices.EqualFunc(first, second, func(x, y string) bool {
		return x == y || max(utf8.RuneCountInString(x), utf8.RuneCountInString(y)) >= shortestWord && !hasDigit(x+y) &&
			x[0] == y[0] && (len(x) != len(y) || x[len(x)-1] == y[len(y)-1])
	})
}

// cessionFactors lists the {Column}s, such as a share, that multiply a row which a policy may be outside, and that no other kind of row names.
func (p *productForm) cessionFactors(row *productRow) []*entry {
	if e := row.entries[treatyColumn]; e == nil || !e.isOpen() {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(row.entries[amountColumn].factors), func(factor *entry) bool {
		return !factor.isColumn() || slices.ContainsFunc(p.cashFlows, func(other *productRow) bool {
			return other.treaty() != row.treaty() && p.names(other.entries[amountColumn], factor.firstColumn())
		})
	})
}

// names reports whether an entry has a column, or may have it through a named formula.
func (p *productForm) names(e *entry, column int) bool {
	has := func(e *entry) bool {
		return slices.ContainsFunc(e.parts, func(p part) bool { return p.column == column })
	}
	return has(e) || slices.ContainsFunc(slices.Collect(maps.Values(p.formulas)), func(row *formulaRow) bool { return has(row.entries[formulaColumn]) })
}

// strayFactor returns the cell of a policy that is outside a row's treaty and yet gives every one of its cession factors, or a blank.
func (b *builder) strayFactor(row *productRow, factors []*entry) (stray sheet.Cell) {
	if !b.isOutside(row) {
		return stray
	}
	for _, factor := range factors {
		c := b.columns[factor.firstColumn()]
		if number, err := c.number(c.cell(b.row)); err != nil || number == 0 {
			return sheet.Cell{}
		}
		stray = sheet.TextCell(c.name)
	}
	return stray
}

func (b *builder) doubtOutside(p *productForm, row *productRow) {
	if stray := b.strayFactor(row, p.cessionFactors(row)); !blank(stray) {
		b.warn(report.TreatyDoubtful, row.entries[treatyColumn], sheet.Cell{},
			"is blank, so nothing is ceded, though the policy has a "+stray.Text+"; name the treaty, or clear "+stray.Text)
	}
}

// checkTreaties warns of a treaty under which money goes only one way or no claim is met, and of a product with no rows of its own.
func (m *model) checkTreaties(p *productForm) {
	if len(p.cashFlows) > 0 && p.cashFlows[0].isCeded() {
		m.log.warnAbout(p.name, report.TreatyDoubtful, p.cashFlows[0].entries[treatyColumn].at, "every row of %s names a Treaty, so the policies themselves "+
			"pay and collect nothing; leave Treaty blank in the office's own rows, and give the treaty further ones", p.describe())
		return
	}
	// A policy that collects no premium may have been reinsured for a single one, long ago.
	collects := slices.ContainsFunc(p.outline.CashFlows, func(f compute.CashFlow) bool { return isOwn(&f, compute.Premium) && f.On != compute.OnIssue })
	for i, row := range p.cashFlows {
		if !row.isCeded() {
			m.doubtOwn(p, i)
		}
		if !row.isCeded() || slices.IndexFunc(p.cashFlows, func(other *productRow) bool { return other.treaty() == row.treaty() }) < i {
			continue
		}
		e := row.entries[treatyColumn]
		switch pays, receives := p.directions(row.treaty()); {
		case !receives:
			m.log.warnAbout(p.name, report.TreatyOneWay, e.at, "%s only pays under the treaty %s, and recovers nothing; "+
				"add a row of Kind benefit with that Treaty, or correct a Kind", p.describe(), quote(e.cell.String()))
		case !pays && (collects || p.cedes(row.treaty(), compute.Expense)):
			m.log.warnAbout(p.name, report.TreatyOneWay, e.at, "%s only receives under the treaty %s, and pays nothing for it; "+
				"add a row of Kind premium with that Treaty: Kind is the reinsurer's, so what the office pays is a premium", p.describe(), quote(e.cell.String()))
		case !pays:
			m.log.note(e.at, "%s pays nothing under the treaty %s, which is taken as paid for already; "+
				"if payments are still due, as under a swap, add a row of Kind premium with that Treaty", p.describe(), quote(e.cell.String()))
		case !p.cedes(row.treaty(), compute.Benefit):
			m.log.warnAbout(p.name, report.TreatyOneWay, e.at, "%s recovers no benefit under the treaty %s; "+
				"add a row of Kind benefit with that Treaty, or fill in Treaty where it was left blank", p.describe(), quote(e.cell.String()))
		}
	}
}

// cedes reports whether a treaty may have a row of a kind.
func (p *productForm) cedes(treaty string, kind compute.Kind) bool {
	for i, row := range p.cashFlows {
		if row.treaty() == treaty && (p.outline.CashFlows[i].Kind == kind || row.isUnsure("Kind")) {
			return true
		}
	}
	return false
}

// doubtOwn warns of a row of the office's that stands next to a treaty's, and seems to be one that the treaty lacks.
func (m *model) doubtOwn(p *productForm, i int) {
	row := p.cashFlows[i]
	twin := slices.IndexFunc(p.cashFlows[:i], func(other *productRow) bool {
		return !blank(row.entries["Item"].cell) && row.readsAs(other, "Item", "Kind", "On", "While", "Start", "End")
	})
	for _, next := range p.cashFlows {
		if !next.isCeded() || next.form != row.form || max(next.index-row.index, row.index-next.index) > 1 {
			continue
		}
		has := func(is func(*productRow) bool) bool {
			return slices.ContainsFunc(p.cashFlows, func(other *productRow) bool { return other.treaty() == next.treaty() && is(other) })
		}
		var why string
		switch {
		case has(func(other *productRow) bool { return row.readsAs(other, "Kind", "On") }):
			continue
		case twin >= 0:
			why = fmt.Sprintf("row %d has the same Item", p.cashFlows[twin].index+1)
		case p.outline.CashFlows[i].Kind == compute.Expense && has(row.isPartOf):
			why = "its Amount is a part of what is ceded"
		default:
			continue
		}
		m.log.warnAbout(p.name, report.TreatyDoubtful, row.entries["Item"].at, "row %d has no Treaty, so %s counts as the office's own, though %s; "+
			"if it belongs to the treaty %s, name that under Treaty", row.index+1, quote(row.label()), why, quote(next.entries[treatyColumn].cell.String()))
		return
	}
}

// readsAs reports whether two rows have the same text in some columns.
func (r *productRow) readsAs(other *productRow, fields ...string) bool {
	return !slices.ContainsFunc(fields, func(field string) bool {
		return parse.Fold(r.entries[field].cell.String()) != parse.Fold(other.entries[field].cell.String())
	})
}

// isPartOf reports whether a row's Amount multiplies a share that is another's, as 15% * 40% * premium does 40% * premium.
func (r *productRow) isPartOf(other *productRow) bool {
	amount := func(row *productRow) string {
		return strings.ReplaceAll(parse.Fold(row.entries[amountColumn].cell.String()), " ", "")
	}
	share := amount(other)
	return strings.Contains(share, "*") && (strings.Contains(amount(r), "*"+share) || strings.HasPrefix(amount(r), share+"*"))
}

// directions says which ways money may go under a treaty.
func (p *productForm) directions(treaty string) (pays, receives bool) {
	for i, row := range p.cashFlows {
		if flow := p.outline.CashFlows[i]; row.treaty() == treaty {
			isPaid := (flow.Kind == compute.Premium) != (flow.Amount.Factor < 0)
			pays, receives = pays || isPaid || row.isUnsure("Kind"), receives || !isPaid || row.isUnsure("Kind")
		}
	}
	return pays, receives
}

// doubtBeside warns of a row for a basis that replaces none, though a treaty has a row of its Item that it would replace but for Treaty.
func (m *model) doubtBeside(f *basisForm, all, chosen []*productRow) {
	for _, row := range chosen {
		isBelow := func(other *productRow) bool {
			return 0 < other.rank(f) && other.rank(f) < row.rank(f) && parse.Fold(other.label()) == parse.Fold(row.label())
		}
		if !row.isFor(f) || slices.ContainsFunc(all, func(other *productRow) bool { return isBelow(other) && other.treaty() == row.treaty() }) {
			continue
		}
		if i := slices.IndexFunc(chosen, func(other *productRow) bool { return isBelow(other) && other.isCeded() }); i >= 0 {
			m.log.warnAbout(row.label(), report.TreatyDoubtful, row.entries[basisColumnName].at, "on this basis %s counts beside that of the treaty %s in row %d, "+
				"and not in its place; give both one Treaty if it is to replace it, and another Item if not",
				quote(row.label()), quote(chosen[i].entries[treatyColumn].cell.String()), chosen[i].index+1)
		}
	}
}
