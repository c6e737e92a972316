package reader

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"xlval/compute"
	"xlval/internal/base/report"
)

// AsRead says in plain sentences how the inputs were taken. Call it after
// [Book.Batches] has ended. It is empty for a book with fatal problems.
func (b *Book) AsRead() []report.Section {
	if b.Problems().Has(report.Fatal) {
		return nil
	}
	var sections []report.Section
	for _, p := range b.model.products {
		sections = append(sections, p.asRead(b.model.bases))
	}
	sections = append(sections, b.model.formulasAsRead(), b.basesAsRead(), b.risksAsRead(), report.Section{Title: "Tables", Statements: b.model.tables.AsRead()})
	for _, l := range b.model.lists {
		sections = append(sections, b.columnsAsRead(l))
	}
	sections = append(sections, b.sheetsAsRead(), b.filesAsRead())
	return slices.DeleteFunc(sections, func(s report.Section) bool { return len(s.Statements) == 0 })
}

var methodsInWords = map[compute.Method]string{
	compute.NetPremium:         "Solves a net premium, and leaves out expenses.",
	compute.GrossPremium:       "Takes each policy's Premium, or solves it where there is none, and counts expenses.",
	compute.ExponentialPremium: "Solves the exponential premium, and counts expenses.",
	compute.FPT:                "Solves net premiums by full preliminary term, and leaves out expenses.",
	compute.Zillmer:            "Solves a Zillmer premium, and leaves out expenses.",
	compute.CRVM:               "Solves net premiums by CRVM, and leaves out expenses.",
}

// basesAsRead gives what shapes the main basis's figures, and where each other one differs.
func (b *Book) basesAsRead() report.Section {
	section := report.Section{Title: "Bases"}
	main := b.inputs.Bases[0]
	for i, f := range b.model.bases {
		said := report.Statement{Subject: f.name, Taken: "main basis", Place: string(basisRole)}
		var told []string
		for _, s := range b.inputs.Bases[i].Settings {
			isForRun := slices.ContainsFunc(settings, func(known setting) bool { return known.name == s.Name && known.wholeRun })
			if i == 0 && !isForRun && s.Source != "default" || i > 0 && s.Value != main.Setting(s.Name).Value {
				told = append(told, s.Name+" is "+f.shown(s))
			}
		}
		switch said.Text = strings.Join(told, "; ") + "."; {
		case i > 0 && told == nil:
			said.Taken, said.Text = "basis", "The same as "+main.Name+"."
		case i > 0:
			said.Taken, said.Text = "basis", "As "+main.Name+", but "+said.Text
		}
		if f.pricer == f && !f.entry(method).isOpen() {
			said.Text += " " + methodsInWords[f.outline.Method]
		}
		said.Text += f.stressesInWords()
		section.Statements = append(section.Statements, said)
	}
	return section
}

// shown is a setting's value as its cell shows it, and a rate of interest as a percentage.
func (f *basisForm) shown(s report.Setting) string {
	text := s.Value
	if e := f.entry(s.Name); e.cell.String() == text {
		if text = e.typed(); s.Name == interest || s.Name == pricingInterest || s.Name == interestShift || s.Name == inflationShift {
			text = e.percentage()
		}
	}
	if s.Source == overridden.String() {
		text += " (from --set)"
	}
	return text
}

var rolesInWords = map[role]string{
	basisRole: "The bases and settings.", decrementsRole: "The products' decrements.", cashFlowsRole: "The products' cash flows.",
	formulasRole: "Named formulas.", columnsRole: "Another system's headers and codes, and columns made from others.",
	movementsRole: "Why policies left.", tablesRole: "Tables.", correlationsRole: "The correlations of the risks.",
}

func (b *Book) sheetsAsRead() report.Section {
	section := report.Section{Title: "Sheets"}
	for _, in := range b.sources.inputs {
		said := report.Statement{Subject: in.name, Taken: report.Ignored, Place: cmp.Or(in.fileName, baseName(in.file.Path))}
		at := slices.IndexFunc(b.model.lists, func(l *list) bool { return l.input == in })
		switch {
		case at >= 0:
			said.Taken, said.Text = report.Read, fmt.Sprintf("A policy list: %s under the header in row %d.", counted(b.model.lists[at].policies, "row"), in.header+1)
		case in.read && in.role == policiesRole:
			said.Text = "It is empty."
		case in.read:
			said.Taken, said.Text = report.Read, rolesInWords[in.role]
		case in.passedOver:
			said.Text = "Policy sheets does not name it."
		case in.role == formulasRole:
			said.Text = "It has no formula that anything uses."
		case in.mayBeCorrelations():
			said.Text = "It is read only if a basis has a Capital risk."
		case in.role == movementsRole:
			said.Text = "It is read only with --previous."
		default:
			said.Text = "Its name is not that of an input sheet, and nothing refers to it."
		}
		section.Statements = append(section.Statements, said)
	}
	return section
}

func (b *Book) filesAsRead() report.Section {
	section := report.Section{Title: "Files"}
	for i, file := range b.inputs.Files {
		said := report.Statement{Subject: baseName(file.Path), Taken: report.Read, Text: "It supplies: " + file.Role + "."}
		if i == 0 {
			said.Text = "The main workbook."
		}
		if file.Outside {
			said.Text += " It lies outside the workbook's folder."
		}
		if file.Path != said.Subject {
			said.Place = file.Path
		}
		section.Statements = append(section.Statements, said)
	}
	return section
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// inWords joins names as a sentence does: "a, b and c".
func inWords(names []string, conjunction string) string {
	if len(names) < 2 {
		return strings.Join(names, "")
	}
	return strings.Join(names[:len(names)-1], ", ") + " " + conjunction + " " + names[len(names)-1]
}
