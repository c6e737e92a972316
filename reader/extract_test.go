package reader_test

import (
	"fmt"
	"strings"
	"testing"

	"xlval/compute"
)

func term(row compute.Row) string { return fmt.Sprintf("%.5g", row.Policy.Term) }

// listOf makes a list with further columns, and a policy for each of some rows of cells in them.
func listOf(headers string, rows ...string) string {
	text := "Policy|Product|Issue age|Sum assured|" + headers
	for i, row := range rows {
		text += fmt.Sprintf("\nP%d|Term|40|1000|%s", i+1, row)
	}
	return text
}

// byLaw lets a policy be for life.
var byLaw = sheets{"Decrements": "Product|Cause|Table\nTerm|death|Life", "Tables": "Table|Source\nLife|Makeham(0.0003, 0.000013, 1.107)"}

func TestOtherWaysToGiveATerm(t *testing.T) {
	o := load(t, byLaw.with(sheets{"Basis": datedBasis, "Policies": listOf("Issue date|Term months|Maturity date",
		"2024-01-31|42", "2024-01-31||2030-04-30", "2024-03-01|120|2034-03-16", "2024-01-31|life", "2024-01-31",
		"2024-01-31|0", "2024-01-31||2024-01-31", "2024-01-31|100|2034-01-31", "2024-01-31|life|2034-01-31")}))
	o.expect(t, "reject Policies!F7: Term months '0' is not above 0", "reject Policies!G8: does not come after the Issue date",
		"reject Policies!F9: Term months is 100, but Maturity date gives 120 months")
	equal(t, "terms", each(o, term), "3.5 6.25 10.04 0 0 0 0 0 0") // 15 days of March's 31 are 0.0403 years
	equal(t, "statuses", each(o, status), strings.Repeat("valued ", 5)+strings.Repeat("rejected ", 3)+"rejected")
}

func TestTermProblems(t *testing.T) {
	paysMonths := "Product|Kind|On|Amount\nTerm|benefit|death|{Sum assured} * {Term months}"
	runCases(t, []problemCase{
		{"no issue date", sheets{"Policies": listOf("Maturity date", "2030-01-01")}, []string{"reject Policies!E2: only with an Issue date"}},
		{"the last day of cover", sheets{"Basis": datedBasis, "Policies": listOf("Issue date|Maturity date", "2020-01-01|2039-12-31")},
			[]string{"warn Policies!F2: Formula {Maturity date} + 1"}},
		{"beside a Term that agrees", sheets{"Policies": listOf("Term|Term months", "20|240", "20|n/a")}, nil},
		{"beside a Term that differs", byLaw.with(sheets{"Policies": listOf("Term|Term months", "20|120", "|120")}), []string{"warn Policies!E2: Term counts"}},
		{"an amount of the user's", byLaw.with(sheets{"Policies": listOf("Term months", "120"), "Cash flows": paysMonths}),
			[]string{"warn Policies!E2: every policy is for life"}},
	})
	equal(t, "beside a Term", each(load(t, sheets{"Policies": listOf("Term|Term months", "20|120", "|120")}), term), "20 0")
	equal(t, "as an amount", each(load(t, sheets{"Policies": listOf("Term months", "120"), "Cash flows": paysMonths}), term), "0")
	inFormula := strings.Replace(paysMonths, "*", "/", 1)
	equal(t, "in a formula", each(load(t, sheets{"Policies": listOf("Term months", "120"), "Cash flows": inFormula}).expect(t), term), "10")
	asTime := "Product|Kind|On|Amount|End\nTerm|benefit|death|{Sum assured}|{Term months} months"
	equal(t, "as a time", each(load(t, sheets{"Policies": listOf("Term months", "120"), "Cash flows": asTime}).expect(t), term), "10")
}

func TestTermIsNamedHoweverItIsGiven(t *testing.T) {
	flows := "Product|Kind|On|Amount|End\nTerm|benefit|death|{Sum assured} * {Term}|{Term} - 1\nTerm|benefit|survival|1|{Term}"
	inYears := load(t, sheets{"Policies": listOf("Term", "3.5"), "Cash flows": flows}).expect(t)
	inMonths := load(t, sheets{"Policies": listOf("Term months", "42"), "Cash flows": flows}).expect(t)
	equal(t, "reserve", inMonths.totals.Bases[0].Reserve, inYears.totals.Bases[0].Reserve)
}

func TestInclude(t *testing.T) {
	o := load(t, sheets{"Policies": listOf("Term|Include", "20|yes", "20", "rubbish|No", "20|0", "20|#N/A") +
		"\nP1|Term|40|1000|20|no\nP7|Gone|||-1|FALSE\nTotal||||80|2\n|||||yes"})
	o.expect(t, "reject Policies!F6: is an error", "reject Policies!A7: the id 'P1'", "note Policies!A9: totals")
	equal(t, "statuses", each(o, status), "valued valued excluded excluded rejected rejected excluded") //nolint:dupword // a word for each row
	equal(t, "excluded", o.totals.Bases[0].Excluded, 3)
}

func TestNearlyInclude(t *testing.T) {
	runCases(t, []problemCase{
		{"a slip", sheets{"Policies": listOf("Term|Included", "20|yes", "20|no")}, []string{"warn Policies!F3: by a column Include"}},
		{"the reverse", sheets{"Policies": listOf("Term|Exclude", "20|yes", "20|no")}, []string{"warn Policies!F2: by a column Include"}},
		{"named in Detail", sheets{"Policies": listOf("Term|Include", "20|no"), "Basis": plainBook["Basis"] + "\nDetail|P1"}, nil},
	})
}

func TestAKeyIsAsItsTableWritesIt(t *testing.T) {
	o := load(t, sheets{"Rates": "Duration|Scale\n0|5\n1|6", "Columns": "Column|Formula\nSum assured|Scale(0)"})
	equal(t, "the entry", each(o.expect(t), amount), "5")
}

func TestAnIncludeOfTheUsersOwn(t *testing.T) {
	o := load(t, sheets{"Policies": listOf("Term|Include", "20|no", "20|riders")}).expect(t, "warn Policies!F2: Policies!F3 is neither yes nor no")
	equal(t, "other things", o.totals.Bases[0].Valued, 2)
	o = load(t, sheets{"Policies": listOf("Term|Include", "20|0"), "Cash flows": "Product|Kind|On|Amount\nTerm|benefit|death|{Include} * {Sum assured}"})
	equal(t, "an amount", each(o.expect(t, "warn Policies!F2: the assumptions use it"), status), "valued")
	o = load(t, sheets{"Policies": listOf("Term|Status", "20|LA", "20|XX"), "Columns": "Column|Header|Code|Value\nInclude|Status\nInclude||LA|no"})
	equal(t, "mapped", each(o.expect(t, "reject Policies!F3: neither yes nor no"), status), "excluded rejected")
}

func TestMadeColumns(t *testing.T) {
	const tariff = "Issue age|Card M|Card F\n40|2|3\n50|4|5"
	for formula, want := range map[string]string{
		"{Sum assured} * {Units} + 5%":                           "2000.05 3000.05",
		"{Double} * 10":                                          "40 60",
		`IF({Sex} = "f", 7, 1 / ({Units} - 3))`:                  "-1 7",
		`IF({Note 2} = "", 0, {Note 2})`:                         "0 1.5",
		"Card {Sex}({Issue age}) * MAX({Units}, 2.5)":            "5 9",
		`AND({Units} > 2, {Sex} <> "M")`:                         "0 1",
		"{Ends} - {Starts}":                                      "366 31",
		`IF({Starts} >= "2025-01-01", {Units}%, Card M({Term}))`: "4 0.03",
	} {
		o := load(t, sheets{
			"Policies": listOf("Term|SEX|Units|Note 2|Starts|Ends", "50|1|2||2024-01-01|2025-01-01", "20|2|3|1.5|2025-01-01|2025-02-01"), "Rates": tariff,
			"Columns": "Column|Formula\nSum assured|" + formula + "\nSex|IF({SEX} = 1, \"M\", \"F\")\nDouble|2 * {Units}",
		})
		equal(t, formula, each(o, amount), want)
	}
}

func TestMadeStandardColumns(t *testing.T) {
	o := load(t, sheets{
		"Basis": datedBasis, "Policies": "",
		"Policies.csv": "Policy,PLAN,Birth date,Issue date,Maturity date,STATUS\nA,T,1980-06-01,2020-01-01,31/12/2039,IF\nB,?,,,,LA\nC,T,1990-01-01,2020-02-01,20400131,if\n",
		"Columns": "Column|Formula\nProduct|IF({PLAN} = \"T\", \"Term\", {PLAN})\nMaturity date|{Maturity date} + 1\nInclude|{STATUS} = \"IF\"\n" +
			"Sum assured|{Issue age} * {Term}",
	}).expect(t)
	equal(t, "statuses", each(o, status), "valued excluded valued")
	equal(t, "terms", each(o, term), "20 0 20")
	equal(t, "an amount from the age", amount(o.rows[2]), 30*20)
}

func TestMadeColumnProblems(t *testing.T) {
	with := func(rows string) sheets {
		return sheets{"Policies": listOf("Term|Units", "20|2", "20|0", "20"), "Columns": "Column|Formula\n" + rows}
	}
	runCases(t, []problemCase{
		{"no value", with("Sum assured|{Share}\nShare|1 / {Units}"),
			[]string{"reject Policies!A3: it divides by 0; allow for that with IF (used in Columns!B3", "reject Policies!F4: Units is blank"}},
		{"a value that is refused", with(`Count|IF({Units} = "", 1, {Units} - 1)`), []string{"reject Policies!A3: (Count is made by Columns!B2)"}},
		{"a circle", with("Sum assured|{A}\nA|{B} + 1\nB|{Sum assured}"), []string{"fatal Columns!B4: B → Sum assured → A → B"}},
		{"an unknown column", with("Count|1 + {Unts}"), []string{"fatal Columns!B2: at character 5, which is no column of Policies; did you mean 'Units'"}},
		{"a word of time", with("Count|year"), []string{"fatal Columns!B2: cannot make a column"}},
		{"taken by Excel", with("Count|="), []string{"fatal Columns!B2: type it without the ="}},
		{"bad syntax", with("Count|MAX(1, 2"), []string{"fatal Columns!B2: never closed"}},
		{"never read", with("Inclde|{Units} > 0"), []string{"warn Columns!A2: did you mean 'Include'"}},
	})
}
