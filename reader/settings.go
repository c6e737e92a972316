package reader

import (
	"cmp"
	"slices"
	"strings"

	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
)

// The settings that are named in more than one place.
const (
	valuationDate    = "Valuation date"
	interest         = "Interest"
	interestShift    = "Interest shift"
	pricingInterest  = "Pricing interest"
	premiumBasis     = "Premium basis"
	method           = "Method"
	zillmerAllowance = "Zillmer allowance"
	interim          = "Interim"
	floor            = "Floor"
	ageBasis         = "Age basis"
	scaleExpenses    = "Scale expenses"
	inflationShift   = "Inflation shift"
	capitalRisk      = "Capital risk"
	gains            = "Gains"
	resultsSheet     = "Results sheet"
	riskAversion     = "Risk aversion"
	capital          = "Capital"
	ruinProbability  = "Ruin probability"
	varianceLoading  = "Variance loading"
	cumulants        = "Cumulants"
	byCause          = "By cause"
	detail           = "Detail"
	groupBy          = "Group by"
	carry            = "Carry"
	projection       = "Projection"
	groupProjection  = "Projection by group"
	factorsOf        = "Factors"
	factorsTiming    = "Factors timing"
	factorsInterest  = "Factors interest"
	policySheets     = "Policy sheets"
	dateOrder        = "Date order"
	decimalMark      = "Decimal mark"
	acceptWarnings   = "Accept warnings"
	shortYears       = "Two-digit years from"
)

// setting describes a row of Basis.
type setting struct {
	name string
	// fallback is the default as Run shows it.
	fallback string
	// wholeRun says that only the main basis's value counts.
	wholeRun bool
}

var settings = []setting{
	{valuationDate, "none", false}, {interest, "", false}, {interestShift, "0", false}, {pricingInterest, "as Interest", false},
	{method, "net premium", false}, {premiumBasis, "", false}, {zillmerAllowance, "none", false},
	{interim, "exact", false}, {floor, "none", false}, {"Instalments", "exact", false},
	{ageBasis, "last birthday", false}, {"Due on valuation date", "unpaid", false}, {"Future issues", "reject", false},
	{scaleExpenses, "1", false}, {inflationShift, "0", false},
	{capitalRisk, "none", false}, {gains, "offset", false}, {resultsSheet, "yes", false},
	{riskAversion, "none", false}, {capital, "none", false}, {ruinProbability, "none", false},
	{"Risk measured from", "valuation date", false}, {varianceLoading, "none", false}, {cumulants, "none", false},
	{byCause, "no", true}, {detail, "none", true}, {groupBy, productColumn, true}, {carry, "as Group by", true},
	{projection, "no", true}, {groupProjection, "no", true},
	{factorsOf, "none", true}, {factorsTiming, "uniform", true}, {factorsInterest, "as Interest", true},
	{policySheets, "those named Policies…", true}, {dateOrder, "by column", true}, {decimalMark, "by column", true},
	{acceptWarnings, "none", true}, {shortYears, "none", true},
}

var settingNames = each.Map(settings, func(s setting) string { return s.name })

// settingName returns the name that a label stands for, or "".
func settingName(label string) string {
	if name := named(label, settingNames); name != "" {
		return name
	}
	for _, prefix := range causePrefixes {
		if cause, found := strings.CutPrefix(parse.Fold(label), strings.ToLower(prefix)); found {
			return prefix + cause
		}
	}
	return ""
}

// overridden is the place of what the command line sets.
var overridden = place{sheet: "--set"}

// typed is a setting's cell, before anything is known of policies or tables.
type typed struct {
	cell sheet.Cell
	at   place
}

// basisColumn is one named column of Basis. Blank cells are left out.
type basisColumn struct {
	name  string
	at    place
	cells map[string]typed
}

// basisSheet is the Basis sheet with the command line's overrides.
type basisSheet struct {
	form  *form
	bases []*basisColumn
	// isMissing says that no basis could be read, which has been reported.
	isMissing bool
}

// readBasisSheet always gives at least one basis. The form is nil if there is no sheet.
func readBasisSheet(f *form, overrides []string, log *log) *basisSheet {
	s := &basisSheet{form: f}
	if f != nil {
		s.readColumns(log)
	}
	if s.isMissing = len(s.bases) == 0; s.isMissing {
		s.bases = []*basisColumn{{name: "Base", at: place{sheet: string(basisRole)}, cells: map[string]typed{}}}
	}
	for _, override := range overrides {
		s.override(override, log)
	}
	return s
}

func (s *basisSheet) readColumns(log *log) {
	f := s.form
	for _, c := range f.others {
		name := f.grid.At(f.header, c).String()
		if s.basis(name) != nil {
			log.fatal(f.at(f.header, c), "two bases are called %s; rename one", quote(name))
		}
		s.bases = append(s.bases, &basisColumn{name, f.at(f.header, c), map[string]typed{}})
	}
	if len(s.bases) == 0 {
		log.fatal(f.at(f.header, f.columns["Setting"]+1), "there is no basis; head the column of values with a name, such as Base")
		return
	}
	seen := map[string]place{}
	for _, r := range f.rows {
		name := s.settingOn(r, seen, log)
		for i, c := range f.others {
			if cell := f.grid.At(r, c); name != "" && !blank(cell) {
				s.bases[i].cells[name] = typed{cell, f.at(r, c)}
			}
		}
	}
}

// settingOn returns the setting that a row gives values for, or "".
func (s *basisSheet) settingOn(r int, seen map[string]place, log *log) string {
	label, at := s.form.cell(r, "Setting")
	name := settingName(label.String())
	first, repeated := seen[name]
	hasValue := slices.ContainsFunc(s.form.others, func(c int) bool { return !blank(s.form.grid.At(r, c)) })
	switch {
	case name == "" && !hasValue:
		log.note(at, "%s is not a setting, and has no value, so it is ignored%s", quote(label.String()), parse.DidYouMean(label.String(), settingNames))
	case blank(label):
		log.fatal(at, "the row has a value but no setting; name the setting, or clear the row")
	case name == "":
		log.fatal(at, "%s", unknownSetting(label.String()))
	case !hasValue:
	case repeated:
		log.fatal(at, "%s is set twice, here and in %s; remove one", name, first.cell)
	default:
		seen[name] = at
		return name
	}
	return ""
}

func unknownSetting(label string) string {
	return "there is no setting " + quote(label) + hint(label, settingNames, "remove it, or move it to a Notes column")
}

func (s *basisSheet) basis(name string) *basisColumn {
	if i := parse.Index(s.names(), name); i >= 0 {
		return s.bases[i]
	}
	return nil
}

func (s *basisSheet) names() []string {
	return each.Map(s.bases, func(b *basisColumn) string { return b.name })
}

// rivals are the two ways to give the risk aversion. One that is given nearer to
// a basis hides the other.
var rivals = map[string]string{riskAversion: ruinProbability, ruinProbability: riskAversion}

// override applies "Setting=value" or "Basis:Setting=value".
func (s *basisSheet) override(text string, log *log) {
	label, value, found := strings.Cut(text, "=")
	target := s.bases[0]
	if colon := strings.LastIndex(label, ":"); colon >= 0 {
		if target = s.basis(label[:colon]); target == nil {
			log.fatal(overridden, "there is no basis %s%s", quote(label[:colon]), hint(label[:colon], s.names(), "name a column of Basis"))
			return
		}
		label = label[colon+1:]
	}
	name, cell := settingName(label), sheet.TextCell(value)
	switch {
	case !found:
		log.fatal(overridden, `%s has no value; write it as --set "Interest=3%%"`, quote(text))
	case name == "":
		log.fatal(overridden, "%s", unknownSetting(parse.Trim(label)))
	case blank(cell):
		delete(target.cells, name)
	default:
		target.cells[name] = typed{cell, overridden}
		if rival := rivals[name]; target.cells[rival].at != overridden {
			delete(target.cells, rival)
		}
	}
}

// mark settles the decimal mark of the settings themselves.
func (s *basisSheet) mark(setting parse.Mark) parse.Mark {
	if s.form == nil {
		return cmp.Or(setting, parse.LikelyPoint)
	}
	return s.form.mark(setting, func(r, _ int) bool {
		label, _ := s.form.cell(r, "Setting")
		return slices.Contains([]string{detail, groupBy, carry, factorsOf, policySheets, acceptWarnings}, settingName(label.String()))
	})
}

// checkWholeRun warns of settings of the whole run that a later basis gives otherwise.
func (s *basisSheet) checkWholeRun(log *log) {
	for _, later := range s.bases[1:] {
		for _, setting := range settings {
			own, given := later.cells[setting.name]
			if given && setting.wholeRun && parse.Fold(own.cell.String()) != parse.Fold(s.bases[0].cells[setting.name].cell.String()) {
				log.warn(report.SettingIgnored, own.at, "%s is for the whole run, so this value is ignored; give it in the first basis, %s",
					setting.name, quote(s.bases[0].name))
			}
		}
	}
}
