package reader

import (
	"errors"
	"regexp"
	"slices"

	"xlval/compute"
	"xlval/internal/base/each"
	"xlval/internal/base/parse"
)

// isCeded reports whether a row is a treaty's.
func (r *productRow) isCeded() bool {
	e := r.entries[treatyColumn]
	return e != nil && !blank(e.cell)
}

// treaty is a row's Treaty as it is compared, and "" for the office's own.
func (r *productRow) treaty() string {
	if !r.isCeded() {
		return ""
	}
	return parse.Fold(r.entries[treatyColumn].cell.String())
}

// ownFirst puts the treaties' rows last, so that the office's own have the same
// places in every policy's product, whichever treaties that policy is under.
func ownFirst(rows []*productRow) []*productRow {
	return append(slices.DeleteFunc(slices.Clone(rows), (*productRow).isCeded), each.Where(rows, (*productRow).isCeded)...)
}

func isOwn(flow *compute.CashFlow, kind compute.Kind) bool {
	return flow.Kind == kind && flow.Treaty == ""
}

// errorAsText is what a failed look-up leaves in a text file, in any language: #N/A, #NV, #REF!.
var errorAsText = regexp.MustCompile(`^#[\p{Lu}¡¿][\p{Lu}/.0]+[!?]?$`)

// treaty builds a row's Treaty. The stand-in is the cell as typed, so that the row is a treaty's in the outline too.
func (b *builder) treaty(e *entry) string {
	if blank(e.cell) {
		return ""
	}
	return need(b, e, e.cell.String(), "the treaty's name", func(v value) (string, error) {
		name, m := v.text(), b.model
		if errorAsText.MatchString(name) {
			return "", errors.New("is a spreadsheet's error; name the treaty, or leave the cell blank where there is none")
		}
		key := parse.Fold(name)
		if m.treaties[key] == "" {
			b.doubtNewTreaty(e, v)
			m.treaties[key] = name
		}
		return m.treaties[key], nil
	})
}

// isOutside reports whether the builder's policy is not under a row's treaty, since its cells leave Treaty blank.
func (b *builder) isOutside(row *productRow) bool {
	e := row.entries[treatyColumn]
	return b.row != nil && e.isOpen() && !slices.ContainsFunc(e.parts, func(p part) bool {
		return p.column >= 0 && (b.columns[p.column] == nil || !blank(b.columns[p.column].cell(b.row)))
	})
}

// cashFlows builds a product's rows. One that the policy is outside is left out unread, so its other cells may be blank too.
func (b *builder) cashFlows(p *productForm, all bool) []compute.CashFlow {
	flows := rebuild(p.outline.CashFlows, p.cashFlows, all, b, func(row *productRow) compute.CashFlow {
		if b.isOutside(row) {
			b.doubtOutside(p, row)
			return compute.CashFlow{}
		}
		return b.cashFlow(row)
	})
	return slices.DeleteFunc(flows, func(flow compute.CashFlow) bool { return flow.Ref == 0 })
}
