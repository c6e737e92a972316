package reader_test

import (
	"fmt"
	"testing"

	"xlval/compute"
)

const (
	exactBasis = "Setting|Base\nInterest|0.05\nValuation date|2025-01-01\nAge basis|exact"
	mixedBases = "Setting|Base|Whole\nInterest|0.05\nValuation date|2025-01-01\nAge basis|exact|last birthday"
	// The dates give the age 40.25.
	datedHeader, dates = "Policy|Product|Issue age|Birth date|Issue date|Term|Sum assured\n", "|1979-10-01|2020-01-01|20|1000"
)

func TestAnIssueAgeMayHaveAFraction(t *testing.T) {
	o := load(t, sheets{
		"Basis":      mixedBases,
		"Policies":   "Policy|Product|Issue age|Issue age 2|Term|Sum assured\nP1|Term|40.25|38.5|20|1000\nP2|Term|40|130.5|20|1000",
		"Decrements": "Product|Cause|Table|Life\nTerm|death|0.01|1\nTerm|death|0.01|2",
	}).expect(t, "reject Policies!D3: must be a number from 0 to 130")
	equal(t, "lives", [2]compute.Life(o.rows[0].Policy.Lives), [2]compute.Life{{IssueAge: 40, Fraction: 0.25}, {IssueAge: 38, Fraction: 0.5}})
}

func TestAgesAgainstTheBasisAndTheDates(t *testing.T) {
	runCases(t, []problemCase{
		{"no exact basis", sheets{"Policies": "Policy|Product|Issue age|Term|Sum assured\nP1|Term|40.25|20|1000"},
			[]string{"reject Policies!C2: must be a whole number from 0 to 130; round it, or set Age basis to exact"}},
		{"exact for some", sheets{"Basis": "Setting|Base\nInterest|0.05\nAge basis|{Ages}",
			"Policies": "Policy|Product|Issue age|Term|Sum assured|Ages\nP1|Term|40.25|20|1000|exact\nP2|Term|40.25|20|1000"},
			[]string{"reject Policies!C3: set Age basis to exact"}},
		{"rounded", sheets{"Basis": exactBasis, "Policies": datedHeader + "P1|Term|40" + dates + "\nP2|Term|41" + dates + "\nP3|Term|40.3" + dates}, nil},
		{"at odds", sheets{"Basis": exactBasis, "Policies": datedHeader + "P1|Term|39" + dates + "\nP2|Term|40.5" + dates},
			[]string{"reject Policies!C2: Issue age is 39, but the dates give 40.25 by exact age; correct one, change Age basis, or map one column to Notes in a Columns sheet (2 rows in all)"}},
	})
}

func TestTimesAndColumnsTakeTheExactAge(t *testing.T) {
	book := sheets{
		"Basis":      exactBasis,
		"Policies":   datedHeader + "dates|Term|" + dates + "\nboth|Term|40" + dates + "\nage|Term|40.25||2020-01-01|20|1000",
		"Columns":    "Column|Formula\nTerm|65 - {Issue age}",
		"Cash flows": "Product|Kind|On|Amount|End\nTerm|benefit|death|{Issue age}|60 - {Issue age}",
	}
	o := load(t, book).expect(t)
	equal(t, "terms", each(o, func(row compute.Row) float64 { return row.Policy.Term }), "24.75 24.75 24.75")
	equal(t, "ends", each(o, func(row compute.Row) float64 { return row.Policy.Product.CashFlows[0].End.Value }), "19.75 19.75 19.75")
	equal(t, "amounts", each(o, amount), "40.25 40.25 40.25")

	// One term cannot serve an exact age and a whole one.
	o = load(t, book.with(sheets{"Basis": mixedBases}))
	equal(t, "rows", len(o.rows), 3)
	for _, row := range o.rows {
		contains(t, row.Reason, "differs with Age basis")
	}
}

func TestAFormulaMayRoundAnIssueAge(t *testing.T) {
	o := load(t, sheets{"Basis": mixedBases, "Policies": "Policy|Product|Issue age|Term|Sum assured\nP1|Term|40.25|20|1000", "Columns": "Column|Formula\nIssue age|INT({Issue age})"}).expect(t)
	equal(t, "life", o.rows[0].Policy.Lives[0], compute.Life{IssueAge: 40})
}

func TestWhatExactAgesDoNotFollow(t *testing.T) {
	book := sheets{"Basis": exactBasis, "Policies": datedHeader + "P1|Term|" + dates, "Rates": "Age|Life\n40-70|0.01"}
	runCases(t, []problemCase{
		{"a select table", book.with(sheets{"Decrements": "Product|Cause|Table\nTerm|death|Select", "Tables": "Table|Source\nSelect|Grid",
			"Grid": selectGrid()}),
			[]string{"note Policies!A2: (see Decrements!C2)"}},
		{"dependent rates", book.with(sheets{"Decrements": "Product|Cause|Table|Rates\nTerm|death|Life|dependent\nTerm|lapse|0.05|dependent"}),
			[]string{"reject Policies!A2: (see Decrements!D3)"}},
	})
}

func selectGrid() string {
	grid := "Issue age|1|2|Ultimate"
	for age := 30; age <= 70; age++ {
		grid += fmt.Sprintf("\n%d|0.001|0.002|0.003", age)
	}
	return grid
}

func TestAsReadSaysWhichCausesFollowBirthdays(t *testing.T) {
	o := load(t, sheets{"Basis": exactBasis, "Policies": datedHeader + "P1|Term|" + dates, "Formulas": "Name|Formula\nDeaths|age / 10000",
		"Decrements": "Product|Cause|Table|Timing\nTerm|death|Deaths|end\nTerm|lapse|0.05|end"}).expect(t)
	said := fmt.Sprint(o.AsRead())
	contains(t, said, "of Deaths, all at the end of each year, counted from the birthday.")
	contains(t, said, "of 0.05, all at the end of each policy year.")
	contains(t, said, "at issue, by exact age.")
}

// With no interest and no deaths, 20 years of quarterly instalments are worth 20 times the card's rate.
func TestARateCardUnderExactAges(t *testing.T) {
	for amount, want := range map[string]string{"Card": "40.000000", "Card(INT({Issue age}))": "40.000000", "Smooth({Issue age})": "55.000000"} {
		o := load(t, sheets{
			"Basis": "Setting|Base\nInterest|0\nAge basis|exact", "Policies": "Policy|Product|Issue age|Term\nP1|Term|40.75|20",
			"Decrements": "Product|Cause|Table\nTerm|death|0", "Cash flows": "Product|Kind|On|Amount|Paid\nTerm|benefit|survival|" + amount + "|quarterly",
			"Rates": "Issue age|Card|Smooth\n40|2|2\n41|3|3", "Tables": "Table|Interpolate\nSmooth|linear",
		}).expect(t)
		equal(t, amount, each(o, toSixPlaces), want)
	}
}

func TestALifeTableStartsAtTheMainBasissAge(t *testing.T) {
	for basis, want := range map[string]int{"exact": 40, "last birthday": 40, "nearest birthday": 41, "next birthday": 41} {
		o := load(t, sheets{
			"Basis":    "Setting|Base|Exact\nInterest|0.05\nFactors|Term\nAge basis|" + basis + "|exact",
			"Policies": "Policy|Product|Issue age|Term|Sum assured\nP1|Term|40.75|20|1000",
		})
		equal(t, basis, o.Factors()[0].Ages[0].Age, want)
	}
}

func TestAnExactAgeWhereAWholeOneIsMeant(t *testing.T) {
	paying := func(basis, amount string) sheets {
		return sheets{"Basis": basis, "Policies": datedHeader + "P1|Term|" + dates, "Rates": "Issue age|Card\n40|2\n41|3", "Cash flows": "Product|Kind|On|Amount\nTerm|benefit|death|" + amount}
	}
	runCases(t, []problemCase{
		{"equal", paying(exactBasis, "IF({Issue age} = 40, 2, 1)"), []string{"warn Cash flows!D2: put INT round it"}},
		{"unequal", paying(mixedBases, "IF(40 <> {Issue age}, 2, 1)"), []string{"warn Cash flows!D2: put INT round it"}},
		{"rounded", paying(exactBasis, "IF(INT({Issue age}) = 40, 2, 1)"), nil},
		{"whole ages", paying("Setting|Base\nInterest|0.05\nValuation date|2025-01-01", "IF({Issue age} = 40, 2, 1)"), nil},
		{"a key", paying(exactBasis, "Card({Issue age})"), []string{"reject Policies!C2: the key 40.25, which is not whole; round the key down, as in Card(INT({Issue age}))"}},
	})
}

func TestAMaturityOnABirthdayTakesTheAgeBefore(t *testing.T) {
	o := load(t, sheets{"Basis": "Setting|Base\nInterest|0\nAge basis|exact", "Policies": "Policy|Product|Issue age|Term\nP1|Term|40.25|30",
		"Decrements": "Product|Cause|Table\nTerm|death|0", "Cash flows": "Product|Kind|On|Amount|End\nTerm|benefit|maturity|age|age 65"}).expect(t)
	equal(t, "age", each(o, toSixPlaces), "64.000000")
}
