package reader

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
)

// stressesInWords spells out those of a basis's own stresses whose name does not say what they do.
func (f *basisForm) stressesInWords() (text string) {
	own := func(name string) bool { return f.entries[name] != nil && !f.entries[name].isOpen() }
	basis := f.outline
	for _, name := range slices.DeleteFunc(f.ofCauses(causePrefixes...), func(name string) bool { return !own(name) }) {
		prefix, cause, _ := strings.Cut(name, " ")
		switch prefix + " " {
		case scalePrefix:
			if table := ofCause(basis.ScaleBy, cause); table != nil {
				text += fmt.Sprintf(" Multiplies the rates of %s by %s.", cause, courseInWords(table, "%"))
			}
		case addPrefix:
			if table := ofCause(basis.Add, cause); table != nil {
				text += fmt.Sprintf(" Adds to the yearly rate of %s, in percentage points, %s.", cause, courseInWords(table, ""))
			}
		case massPrefix:
			text += fmt.Sprintf(" Of the policies that can leave by %s, %s%% do so at the valuation.", cause, hundredths(ofCause(basis.Mass, cause)))
		}
	}
	if own(inflationShift) {
		text += fmt.Sprintf(" Expenses that are no share of the premium grow by a further %s%% at each anniversary after the valuation.", hundredths(basis.InflationShift))
	}
	return text
}

func ofCause[T any](byCause map[string]T, folded string) (value T) {
	for cause, value := range byCause {
		if parse.Fold(cause) == folded {
			return value
		}
	}
	return value
}

func hundredths(x float64) string { return strconv.FormatFloat(100*x, 'g', 12, 64) }

// courseInWords gives the first and the last value of a stress.
func courseInWords(table *compute.Table, unit string) string {
	last := len(table.Values) - 1
	for last > 0 && table.Values[last-1] == table.Values[last] {
		last--
	}
	first, period := hundredths(table.Values[0])+unit, "year"
	if last == 0 {
		return first + " for ever"
	} else if table.Axis == compute.ByProjectionMonth {
		period = "month"
	}
	return fmt.Sprintf("%s in projection %s 1, going to %s%s from %[2]s %[5]d on", first, period, hundredths(table.Values[last]), unit, table.First+last)
}

func (b *Book) risksAsRead() report.Section {
	section, risks := report.Section{Title: "Capital"}, b.inputs.Risks
	reserve := "reserve"
	if b.inputs.Reinsured {
		reserve = "retained reserve"
	}
	for i, risk := range risks.Names {
		var stresses, pairs []string
		for _, basis := range b.inputs.Bases {
			if basis.Risk == risk && basis.GainsIgnored {
				stresses = append(stresses, "the sum of the policies' rises in "+reserve+" on "+basis.Name)
			} else if basis.Risk == risk {
				stresses = append(stresses, "any rise in the total "+reserve+" on "+basis.Name)
			}
		}
		text := "Its charge is " + stresses[0] + "."
		if len(stresses) > 1 {
			text = "Its charge is the largest of: " + strings.Join(stresses, "; ") + "."
		}
		for j, other := range risks.Names {
			if j != i {
				pairs = append(pairs, fmt.Sprintf("%.6g with %s", risks.Correlations[i][j], other))
			}
		}
		if pairs != nil && risks.Sheet == "" {
			text += " There is no Correlations sheet, so the risks' charges are added up."
		} else if pairs != nil {
			text += " Its correlation is " + inWords(pairs, "and") + "."
		}
		section.Statements = append(section.Statements, report.Statement{Subject: risk, Taken: "risk", Text: text, Place: risks.Sheet})
	}
	for _, risk := range risks.Unstressed {
		section.Statements = append(section.Statements,
			report.Statement{Subject: risk, Taken: report.Ignored, Text: "No basis has it as its Capital risk, so it has no charge.", Place: risks.Sheet})
	}
	return section
}
