package reader

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
)

// basisForm is a basis with its {Column}s still open.
type basisForm struct {
	name string
	at   place
	// main is the basis that blanks come from, and nil for that one itself.
	main    *basisForm
	entries map[string]*entry
	// blanks keeps an entry for each setting that is left out.
	blanks   map[string]*entry
	blanksMu sync.Mutex
	// pricer is the basis whose premium this one uses, which may be itself.
	pricer *basisForm
	open   bool
	// outline is the basis with stand-ins for whatever depends on the policy.
	outline *compute.Basis
}

// chain returns the entries that a setting may come from, the basis's own first.
func (f *basisForm) chain(name string) []*entry {
	var chain []*entry
	if own := f.entries[name]; own != nil {
		chain = append(chain, own)
	}
	if f.main != nil && f.entries[rivals[name]] == nil && name != capitalRisk {
		chain = append(chain, f.main.chain(name)...)
	}
	return chain
}

// entry returns the first of a setting's entries, or else a blank one.
func (f *basisForm) entry(name string) *entry {
	if chain := f.chain(name); len(chain) > 0 {
		return chain[0]
	}
	return &entry{field: name, at: f.at}
}

func (f *basisForm) gives(name string) bool { return len(f.chain(name)) > 0 }

// readBases makes the bases.
func (m *model) readBases(s *basisSheet) {
	mark := s.mark(m.notation.mark)
	for _, column := range s.bases {
		f := &basisForm{name: column.name, at: column.at, entries: map[string]*entry{}, blanks: map[string]*entry{}}
		if len(m.bases) > 0 {
			f.main = m.bases[0]
		}
		for _, name := range slices.Sorted(maps.Keys(column.cells)) {
			m.addSetting(f, name, column.cells[name], mark)
		}
		m.bases = append(m.bases, f)
	}
	if main := m.bases[0]; s.isMissing && !main.gives(interest) {
		main.entries[interest] = &entry{field: interest, at: main.at, broken: true}
	}
	m.linkPricers(s.names())
}

// outlineBases builds and checks all of the bases that does not depend on a policy.
func (m *model) outlineBases() {
	for _, f := range m.bases {
		f.open = f.open || m.namesBases && !m.basisUses.isEmpty()
	}
	b := &builder{model: m}
	for i, basis := range b.bases(func(*basisForm) bool { return true }) {
		m.bases[i].outline = basis
	}
	m.basisBroken = m.logFindings(b.findings) || b.broken
	m.checkAllowance()
}

func (m *model) addSetting(f *basisForm, name string, given typed, mark parse.Mark) {
	if i := slices.IndexFunc(settings, func(s setting) bool { return s.name == name }); i >= 0 && settings[i].wholeRun {
		return
	}
	e := m.newField(name, given.cell, given.at, mark)
	f.entries[name], f.open = e, f.open || e.isOpen()
}

// linkPricers settles whose premium each basis uses. A basis that depends on
// the policy passes that on to those that draw on it.
func (m *model) linkPricers(names []string) {
	direct := map[*basisForm]*basisForm{}
	for _, f := range m.bases {
		direct[f] = m.namedPricer(f, names)
	}
	for _, f := range m.bases {
		f.pricer = f
		for range m.bases {
			f.pricer = direct[f.pricer]
		}
		if direct[f.pricer] != f.pricer {
			m.log.fatal(f.entry(premiumBasis).at, "the bases take their premiums from each other in a circle; let one name itself")
			f.pricer = f
		}
	}
	for range m.bases {
		for _, f := range m.bases {
			f.open = f.open || f.pricer.open || m.bases[0].open
		}
	}
}

func (m *model) namedPricer(f *basisForm, names []string) *basisForm {
	e := f.entry(premiumBasis)
	switch {
	case f.entries[premiumBasis] == nil && f.entries[method] != nil:
		return f
	case blank(e.cell):
		return m.bases[0]
	}
	name := e.cell.String()
	if i := parse.Index(names, name); i >= 0 {
		return m.bases[i]
	}
	m.log.fatal(e.at, "there is no basis %s%s", quote(name), hint(name, names, "name a column of Basis"))
	return f
}

func (m *model) checkAllowance() {
	for _, f := range m.bases {
		used := slices.ContainsFunc(m.bases, func(user *basisForm) bool {
			return (user == f || user.main == f) && user.mayUse(compute.Zillmer)
		})
		if e := f.entries[zillmerAllowance]; e != nil && !used {
			m.log.warn(report.SettingIgnored, e.at, "Zillmer allowance is not used; set Method to Zillmer, or clear it")
		}
	}
}

// mayUse reports whether any policy can be valued by one of the methods.
func (f *basisForm) mayUse(methods ...compute.Method) bool {
	return f.entry(method).isOpen() || f.entry(method).broken || slices.Contains(methods, f.outline.Method)
}

// bases builds the bases that wanted picks, and takes the outlines of the rest.
func (b *builder) bases(wanted func(*basisForm) bool) []*compute.Basis {
	forms := b.model.bases
	built := make([]*compute.Basis, len(forms))
	for i, f := range forms {
		if built[i] = f.outline; wanted(f) {
			built[i] = b.basis(f)
		}
	}
	for i, f := range forms {
		if wanted(f) && f.pricer != f {
			built[i].PremiumBasis = built[slices.Index(forms, f.pricer)]
		}
		if wanted(f) && b.model.namesBases {
			built[i].Others = built
		}
	}
	for i, f := range forms {
		if wanted(f) && (b.row == nil || !b.broken && !b.model.basisBroken) {
			b.checkBasis(f, built[i])
		}
	}
	return built
}

func (b *builder) checkBasis(f *basisForm, basis *compute.Basis) {
	for _, fault := range basis.Check() {
		e := f.entry(settingName(fault.Field))
		if b.row != nil || !e.isOpen() && !e.broken {
			b.findings = append(b.findings, f.locate(fault))
			b.broken = true
		}
	}
}

func (f *basisForm) locate(fault *compute.Fault) finding {
	name := settingName(fault.Field)
	e := f.entry(name)
	message := fault.Message
	if name != "" && !strings.Contains(message, name) {
		message = name + ": " + message
	}
	return finding{report.Error, "", e.at, e.firstColumn(), message, fault.Code}
}

// describe gives the settings in force, and the result columns that they ask for.
func (f *basisForm) describe(main *basisColumn) report.Basis {
	anyInterim := f.entry(interim).isOpen()
	described := report.Basis{
		Name:        f.name,
		Booked:      f.gives(interim) || f.gives(floor),
		FirstYear:   f.mayUse(compute.FPT, compute.CRVM) || f.pricer.mayUse(compute.FPT, compute.CRVM),
		Deferred:    anyInterim || f.outline.Interim == compute.Mean,
		Unearned:    anyInterim || f.outline.Interim == compute.MidTerminal,
		Exponential: f.outline.RiskAversion > 0,
		Variance:    f.outline.VarianceLoading != nil,
		Cumulant:    f.outline.Cumulants > 0,
		ExactAges:   hasExactAges(f.outline),
	}
	for _, s := range settings {
		if s.name == scaleExpenses {
			for _, name := range f.ofCauses(causePrefixes...) {
				described.Settings = append(described.Settings, f.inForce(setting{name: name}, main))
			}
		}
		if f.main == nil || !s.wholeRun {
			described.Settings = append(described.Settings, f.inForce(s, main))
		}
	}
	return described
}

func (f *basisForm) inForce(s setting, main *basisColumn) report.Setting {
	e := f.entry(s.name)
	given := typed{e.cell, e.at}
	if s.wholeRun {
		given = main.cells[s.name]
	}
	shown := report.Setting{Name: s.name, Value: given.cell.String(), Source: given.at.String()}
	switch {
	case s.name == premiumBasis && f.entries[s.name] == nil:
		shown.Value, shown.Source = f.pricer.name, "default"
	case s.name == riskAversion && blank(given.cell) && f.gives(ruinProbability):
		shown.Value, shown.Source = f.derivedAversion(), capital+" and "+ruinProbability
	case blank(given.cell), (s.name == capital || s.name == cumulants) && f.outline.RiskAversion == 0:
		shown.Value, shown.Source = s.fallback, "default"
	case !s.wholeRun && f.entries[s.name] == nil:
		shown.Source = f.main.name
	case s.name == valuationDate && !e.isOpen() && !e.broken:
		shown.Value = f.outline.Date.Format("2006-01-02")
	}
	return shown
}
