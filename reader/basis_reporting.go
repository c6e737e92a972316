package reader

import (
	"errors"
	"slices"

	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/reader/internal/phrase"
)

// reportingSettings say what is made of a basis's figures, and change none of them.
var reportingSettings = []string{capitalRisk, gains, resultsSheet}

// sheetChoice says which bases that have the setting get a Results sheet.
type sheetChoice int

const (
	everySheet sheetChoice = iota
	noSheet
	mainSheetOnly
)

var (
	sheetChoices = phrase.InOrder[sheetChoice]("yes|true|1", "no|false|0|none", "main only|main basis only")
	gainsIgnored = phrase.Either("offset", "ignored")
)

// readReporting reads those settings for each basis. A risk is spelt as it first was.
func (m *model) readReporting(bases []report.Basis) {
	var risks []string
	for i, f := range m.bases {
		choice := wholeBasis(m, f.entry(resultsSheet), asKeyword(sheetChoices))
		bases[i].NoResults = choice == noSheet || choice == mainSheetOnly && f.main != nil
		bases[i].GainsIgnored = wholeBasis(m, f.entry(gains), asKeyword(gainsIgnored))
		if risk := wholeBasis(m, f.entry(capitalRisk), orNone(f.asRisk, new(bool))); risk != "" {
			risks = append(risks, risk)
			bases[i].Risk = risks[parse.Index(risks, risk)]
		}
	}
	for i, f := range m.bases {
		e := f.entries[gains]
		if e != nil && bases[i].Risk == "" && (f.main != nil || risks == nil) && !f.entry(capitalRisk).broken {
			m.log.warn(report.SettingIgnored, e.at, "Gains is not used, since it shapes only the charge of a stress that has a Capital risk; name one, or clear this")
		}
	}
}

func (f *basisForm) asRisk(v value) (string, error) {
	risk := parse.Trim(v.cell.String())
	switch {
	case f.main == nil:
		return "", errors.New("is on the main basis, which the stresses are measured against; give it in the column of the stress")
	case parse.Fold(risk) == parse.Fold(report.Diversified):
		return "", errors.New("is what the Capital sheet calls all risks together; give this one another name")
	case slices.Contains([]string{"yes", "no", "true", "false"}, parse.Fold(risk)):
		return "", errors.New("names no risk; write the risk's name, such as Mortality, or clear the cell")
	}
	return risk, nil
}

// wholeBasis reads a setting that is the same for all of a basis's policies.
func wholeBasis[T any](m *model, e *entry, convert func(value) (T, error)) (result T) {
	b := &builder{model: m}
	if e.isOpen() && !e.broken {
		b.fail(e, e.cell, errors.New("is for the whole basis, so it cannot come from a policy's column; write it out"))
	}
	result = read(b, e, result, convert)
	m.logFindings(b.findings)
	return result
}
