package reader

import (
	"slices"

	"xlval/internal/base/report"
)

// formulasAsRead says of each row of Formulas what it is, and which products take it.
func (m *model) formulasAsRead() report.Section {
	section := report.Section{Title: string(formulasRole)}
	for _, row := range m.formulas {
		if !row.form.read {
			continue
		}
		said := report.Statement{Subject: row.name, Taken: report.Ignored, Text: "Nothing uses it.", Place: row.entries[nameColumn].at.String()}
		if row.isUsed() {
			said.Taken, said.Text = "formula", row.inWords()+" Used by "+inWords(row.users, "and")+"."
		}
		if row.isUsed() && row.bases != nil {
			said.Text += onlyOn(slices.DeleteFunc(slices.Clone(m.bases), func(f *basisForm) bool {
				return !slices.ContainsFunc(m.products, func(p *productForm) bool { return p.on(f).hasFormula(row) })
			}))
		}
		section.Statements = append(section.Statements, said)
	}
	return section
}

func (r *formulaRow) inWords() string {
	text := "It is " + r.entries[formulaColumn].typed() + ", worked out whenever it is needed."
	if r.perYear > 0 {
		period, opening := "year", "0"
		if r.perYear == monthsInYear {
			period = "month"
		}
		if e := r.entries[openingColumn]; !blank(e.cell) {
			opening = e.typed()
		}
		first := "issue"
		if r.opensAtValuation {
			first = "the start of the policy " + period + " of the valuation"
		}
		text = "It opens as " + opening + " at " + first + ", and at the end of each policy " + period + " becomes " + r.entries[formulaColumn].typed() + "."
	}
	if r.show > 0 {
		text += " The results show it."
	}
	return text
}

// onlyOn is the sentence for a row that does not count on all bases.
func onlyOn(bases []*basisForm) string {
	names := make([]string, len(bases))
	for i, f := range bases {
		names[i] = f.name
	}
	return " It counts only on " + inWords(names, "and") + "."
}
