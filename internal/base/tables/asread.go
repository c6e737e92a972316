package tables

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/tables/source"
)

var (
	useNames  = [...]string{AsDecrement: "decrement", AsInterest: "interest", AsFactor: "factor", ByKey: "by key"}
	axisNames = map[compute.Axis]string{
		compute.ByAge: "age", compute.ByPolicyYear: "policy year", compute.ByPolicyMonth: "policy month",
		compute.ByProjectionYear: "projection year", compute.ByProjectionMonth: "projection month",
		compute.ByStateYear: "state year", compute.ByStateMonth: "state month",
	}
	unitNames = map[unit]string{
		percent: "Percentages, so divided by 100", per1000: "Rates per 1000, so divided by 1000",
		per10000: "Rates per 10000, so divided by 10000", per100000: "Rates per 100000, so divided by 100000",
	}
	kindNames = map[kind]string{
		ofSurvivors: "Survivors, turned into yearly rates", ofSurvival: "Chances of surviving a year, so each rate is 1 less the entry",
		ofForce: "Forces, constant through each year", ofMonthly: "Rates for one month, compounded to yearly ones",
		ofForward: "Yearly forward rates, each for its own period", ofMonthlyForward: "Forward rates for one month, compounded to yearly ones",
		ofDiscount: "Discount factors, turned into spot rates",
	}
)

// AsRead says what each table has been used as, with its unit, range, two sample rates and source.
func (s *Set) AsRead() (statements []report.Statement) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, it := range s.items {
		if it.table == nil {
			continue
		}
		said := report.Statement{Subject: it.name, Taken: s.usedAs(it), Text: it.describe(), Place: it.source()}
		if said.Taken == "" {
			said.Taken, said.Text = report.Ignored, "Nothing that was valued uses it. "+said.Text
		}
		statements = append(statements, said)
	}
	return statements
}

func (s *Set) usedAs(it *item) string {
	var uses []string
	for use, name := range useNames {
		if it.verdicts[Use(use)] != nil {
			uses = append(uses, name)
		}
	}
	if slices.ContainsFunc(s.items, func(other *item) bool {
		return other.verdicts != nil && other.scale != nil && parse.Fold(other.table.Improvement.Name) == parse.Fold(it.name)
	}) {
		uses = append(uses, "improvement")
	}
	return strings.Join(uses, ", ")
}

func (it *item) source() string {
	switch t := it.raw; {
	case t == nil:
		return it.place.describe(fieldSource)
	case len(t.RowAt) > 0 && len(t.ColumnAt) > 0:
		return reference(t.File, t.Sheet, t.Cell(0, 0)+":"+t.Cell(len(t.RowAt)-1, len(t.ColumnAt)-1))
	default:
		return strings.TrimSuffix(reference(t.File, t.Sheet, "")+", "+cmp.Or(t.Label, t.Name), ", ")
	}
}

// The keys at which a table by age is sampled, if it has them.
const youngerAge, olderAge = 40, 70

func (it *item) describe() string {
	var sentences []string
	if law := it.table.Law; law != nil {
		sentences = append(sentences, fmt.Sprintf("The law %s, by age. It gives the yearly rates %s at age %d and %s at age %d.",
			it.law, shortNumber(yearlyRate(law, youngerAge), 4), youngerAge, shortNumber(yearlyRate(law, olderAge), 4), olderAge))
	} else {
		sentences = it.describeEntries()
	}
	if improvement := it.table.Improvement; it.scale != nil {
		sentences = append(sentences, fmt.Sprintf("These are for %d, and are improved by %s for each later year.", improvement.BaseYear, improvement.Name))
		if it.scale.isForce {
			sentences = append(sentences, "A trend F leaves exp(-F) of a rate each year.")
		}
	}
	return strings.Join(sentences, " ")
}

// yearlyRate is 1 - exp(-∫μ) over the year from an age.
func yearlyRate(law *compute.Law, age float64) float64 {
	switch {
	case law.Omega != 0:
		return 1 / max(float64(law.Omega)-age, 1)
	case law.B == 0 || law.C == 1:
		return -math.Expm1(-law.A - law.B)
	}
	return -math.Expm1(-law.A - law.B*math.Pow(law.C, age)*(law.C-1)/math.Log(law.C))
}

func (it *item) describeEntries() []string {
	l := it.layout
	reading := strings.Trim(unitNames[it.holds.unit]+". "+kindNames[it.holds.kind], ". ")
	sentences := []string{cmp.Or(reading, "Taken as typed") + "."}
	switch t := it.raw; {
	case it.years != nil:
		return append(sentences, it.years.describe(), "Each age's first rate is "+it.sample(l.values, "age")+".")
	case t.Axis == source.Maturity:
		sentences = append(sentences, "Its terms are taken in months.")
	case t.Assumed && !it.rowsGiven && it.verdicts[ByKey] == nil:
		sentences = append(sentences, "No header names its rows, which are taken as ages.")
	}
	if interest := it.verdicts[AsInterest]; interest != nil && interest != it.table {
		l.values = nil
		for i, value := range interest.Values[:min(len(interest.Values), len(it.layout.values)-interest.First)] {
			l.values.set(interest.First+i, rate{value: value})
		}
		form := map[bool]string{false: "spot rates", true: "each year's own rates"}[l.axis == compute.ByPolicyYear]
		sentences = append(sentences, "What follows are the yearly effective "+form+" that they give.")
	}
	if len(l.selects) > 0 {
		years := "the first policy year"
		if len(l.selects) > 1 {
			years = fmt.Sprintf("%d policy years", len(l.selects))
		}
		sentences = append(sentences, fmt.Sprintf("Select for %s; the first is %s.", years, it.sample(l.selects[0], "issue age")))
	}
	switch {
	case len(l.selects) > 0 && len(l.values) > 0:
		sentences = append(sentences, "Then "+it.sample(l.values, "age")+".")
	case it.isKeyed():
		sentences = append(sentences, "It is "+it.sample(l.values, string(it.rows))+".")
	case len(l.values) > 0:
		sentences = append(sentences, "It is "+it.sample(l.values, axisNames[l.axis])+".")
	}
	if it.interpolation != "" {
		sentences = append(sentences, fmt.Sprintf("Entries between those given are by %s interpolation.", it.interpolation))
	}
	switch {
	case l.axis != compute.ByAge && (it.holds.kind == ofForward || it.holds.kind == ofMonthlyForward):
		sentences = append(sentences, "The last forward rate carries on.")
	case l.axis != compute.ByAge:
		sentences = append(sentences, "The last carries on.")
	case it.isKeyed() && it.verdicts[AsFactor] != nil:
		sentences = append(sentences, "A policy keeps the entry for its issue age in every year.")
	}
	return sentences
}

// sample gives the range of a line, and two of its rates as the engine gets them.
func (it *item) sample(rates line, axis string) string {
	var keys []int
	for key, r := range rates {
		if !math.IsNaN(r.value) {
			keys = append(keys, key)
		}
	}
	if keys == nil {
		return "blank"
	}
	first, last := keys[0], keys[len(keys)-1]
	shown := slices.Compact([]int{first, last})
	if it.layout.axis == compute.ByAge && slices.Contains(keys, youngerAge) {
		if shown = slices.Compact([]int{youngerAge, last}); slices.Contains(keys, olderAge) {
			shown[1] = olderAge
		}
	}
	var samples []string
	for _, key := range shown {
		samples = append(samples, fmt.Sprintf("%s at %d", shortNumber(rates[key].value, 6), key))
	}
	gaps := ""
	if len(keys) <= last-first {
		gaps = ", with gaps"
	}
	return fmt.Sprintf("by %s, from %d to %d%s: %s", axis, first, last, gaps, strings.Join(samples, " and "))
}
