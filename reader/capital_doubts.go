package reader

import (
	"slices"

	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
)

// checkCapital warns of a charge that measures something other than its stress, and of a risk that has lost its stress.
func (b *Book) checkCapital() {
	m, risks := b.model, b.inputs.Risks
	if m.basisBroken {
		return
	}
	var riskless []*basisForm
	for i, f := range m.bases {
		if risk := b.inputs.Bases[i].Risk; risk != "" {
			m.doubtOwnMethod(f)
			m.doubtOwnScales(f)
			b.doubtRiskName(f, risk)
		} else if f.main != nil && f.entries[method] == nil && f.entries[capitalRisk] == nil {
			riskless = append(riskless, f)
		}
	}
	// A standard matrix often has risks to spare, so it takes a stress to spare as well.
	if len(risks.Unstressed) > 0 && len(riskless) > 0 {
		f := riskless[0]
		m.log.warnAbout(f.name, report.ChargeIncomplete, f.at, "the stress %s has no Capital risk, and no basis names %s of Correlations, so there is no charge for that; "+
			"give the stress its risk, or write none there", quote(f.name), inWords(each.Map(risks.Unstressed, quote), "or"))
	}
}

// doubtOwnMethod is silent where the basis has the main one's method, premium and rows all the same.
func (m *model) doubtOwnMethod(f *basisForm) {
	e := f.entries[method]
	if e == nil {
		return
	}
	isLost := func(row *productRow) bool { return row.isFor(f.main) && !row.isFor(f) }
	if f.outline.Method == f.main.outline.Method && f.pricer == f.main.pricer && !slices.ContainsFunc(m.rows, isLost) &&
		!slices.ContainsFunc(m.formulas, func(row *formulaRow) bool { return isLost(row.productRow) }) {
		return
	}
	m.log.warnAbout(f.name, report.BasisUnlikeName, e.at, "the basis %s has a Capital risk, but with a Method in its own column it is no stress of %s: "+
		"it takes neither that one's premium nor the rows marked for it, and the charge includes the difference; clear this cell", quote(f.name), quote(f.main.name))
}

// doubtOwnScales warns of a scale that may be meant to come on top of the main basis's.
func (m *model) doubtOwnScales(f *basisForm) {
	for _, name := range append(f.ofCauses(scalePrefix), scaleExpenses) {
		own, main := f.entries[name], f.main.entries[name]
		if own == nil || main == nil || parse.Fold(own.cell.String()) == parse.Fold(main.cell.String()) {
			continue
		}
		if scale, err := (value{cell: main.cell, mark: main.mark}).number(); err != nil || scale != 1 {
			m.log.warnAbout(f.name, report.ScaleAsChange, own.at, "%s takes the place of the main basis's %s, and does not multiply it; "+
				"give the product of the two here, or move the main one into the product's Multiplier or Amount", name, quote(main.cell.String()))
		}
	}
}

// doubtRiskName warns of a second spelling of a risk. A Correlations sheet would have to list both.
func (b *Book) doubtRiskName(f *basisForm, risk string) {
	risks := b.inputs.Risks
	earlier := risks.Names[:slices.Index(risks.Names, risk)]
	if i := slices.IndexFunc(earlier, func(other string) bool { return spellsAlike(risk, other) }); i >= 0 && risks.Sheet == "" {
		b.log.warnAbout(f.name, report.BasisUnlikeName, f.entry(capitalRisk).at, "%s counts as another risk than %s, so both are charged; "+
			"if they are one, spell both alike", quote(risk), quote(earlier[i]))
	}
}
