package reader

import "xlval/internal/base/parse"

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

func (m *model) listTreaty(row *productRow) {
	if e := row.entries[treatyColumn]; row.isCeded() && !e.isOpen() && parse.Index(m.treaties, e.cell.String()) < 0 {
		m.treaties = append(m.treaties, e.cell.String())
	}
}

// treaty builds a row's Treaty. The stand-in is the cell as typed, so that the row is a treaty's in the outline too.
func (b *builder) treaty(e *entry) string {
	if blank(e.cell) {
		return ""
	}
	return need(b, e, e.cell.String(), "the treaty's name", func(v value) (string, error) {
		if i := parse.Index(b.model.treaties, v.text()); i >= 0 {
			return b.model.treaties[i], nil
		}
		return v.text(), nil
	})
}
