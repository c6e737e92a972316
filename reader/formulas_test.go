package reader_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"xlval/compute"
	"xlval/internal/base/report"
)

// atIssue pays one amount at issue, so that a policy's reserve is the amount.
func atIssue(amount string) sheets {
	return sheets{"Cash flows": "Product|Item|Kind|On|Amount\nTerm|Fee|benefit|issue|" + amount, "Basis": "Setting|Base\nInterest|0.05\nMethod|gross premium"}
}

// withColumns gives each policy of the plain book its own cells under some more headers.
func withColumns(headers string, rows ...string) sheets {
	text := "Policy|Product|Issue age|Term|Premium|" + headers
	for i, row := range rows {
		text += fmt.Sprintf("\nP%d|Term|40|20|0|%s", i+1, row)
	}
	return sheets{"Policies": text}
}

func formulas(rows string) sheets {
	return sheets{"Formulas": "Name|Formula|Product|Basis|Every|Opening|Show\n" + rows}
}

func reserve(row compute.Row) float64 { return math.Round(1e6*row.Results[0].Reserve) / 1e6 }

func TestFormulasInAnAmount(t *testing.T) {
	book := withColumns("A|B|Kind|Sold|Empty", "10|4|x|2010-05-01", "3|5|Y|2015-05-01").with(formulas("Half|{A} / 2|||||yes\nFee x|7\nFee y|Half + 1")).
		with(sheets{"Rates": "Policy year|Card x|Card y|RP-2014|max\n1|2|3|0.5|9\n2|20|30|0.5|9"})
	for amount, want := range map[string]string{
		"-{A} * ({B} - 1) / 2": "-15 -6", "{A}-{B}": "6 -2", "MAX(0,5; {A} - {B})": "6 0.5", "{Term} - {Issue age} + age": "20 20",
		`IF({Kind} = "y", {A}, {B}%)`: "0.04 3", `{Sold} < "2012-12-21"`: "1 0", "{A} <> {B}": "1 1", `IF({Empty} = "", 1, {Empty})`: "1 1",
		"IF({A} > 0, 1, {Empty})": "1 1", "Card {Kind}(2) + Card {Kind}": "22 33", "Fee {Kind}": "7 2.5", "2 * Half * month": "10 3",
		"[RP-2014] + max": "9.5 9.5", "MAX(RP-2014, 0)": "0.5 0.5",
	} {
		o := load(t, book.with(atIssue(amount)))
		equal(t, amount, each(o, reserve), want)
	}
}

func TestPlainFactorsReadAsTheyAlwaysDid(t *testing.T) {
	book := withColumns("A|B|Rate", "M|N|'3.5").with(sheets{"Rates": "Policy year|true|M-N|Q (M)|a+b|1/2|Q M/N\n1|2|3|5|7|11|13"})
	for amount, want := range map[string]float64{
		"true * 2": 4, "{A}-{B}": 3, "Q ({A}) * a+b": 35, "1/2 * Q {A}/{B}": 143, "$1,000.50 * {Rate}%": 35.0175, "2- * -{Rate}": 7,
	} {
		o := load(t, book.with(atIssue(amount))).expect(t)
		equal(t, amount, reserve(o.rows[0]), want)
		equal(t, amount+": formula", o.rows[0].Policy.Product.CashFlows[0].Amount.Formula, nil)
	}
}

func TestPoliciesShareAProductWhateverTheirNumbers(t *testing.T) {
	o := load(t, withColumns("Loan|Loan rate|Holder", "100|0.03|Ann", "250|0.04|Bo", "250|0.04|Staff").with(sheets{
		"Cash flows": "Product|Kind|On|Amount|End\n" + `Term|benefit|death|MAX(0, {Loan} * (1 + {Loan rate})^t - IF({Holder} = "staff", 0, 5))|IF({Loan} > 50, 10, 5)`,
	})).expect(t)
	product := func(i int) *compute.Product { return o.rows[i].Policy.Product }
	equal(t, "shared", product(0), product(1))
	equal(t, "shaped by the test", product(0) != product(2), true)
	equal(t, "control totals", fmt.Sprint(o.Inputs().AmountNames), "[Loan]")
}

func TestFixedFormulas(t *testing.T) {
	book := formulas("Pay years|MIN({Term}, 65 - {Issue age})|||||yes").with(basis("Valuation date|2025-12-31")).with(sheets{
		"Policies": "Policy|Product|Birth date|Issue date|Term|N|Sum assured\nP1|Term|1970-03-01|2020-12-31|20|18|1",
		"Rates":    "Policy year|3 months|Age factor\n1|1|1",
	})
	years := func(value float64) compute.Moment { return compute.Moment{Kind: compute.AfterYears, Value: value} }
	for end, want := range map[string]compute.Moment{
		"3 months": years(0.25), "2 Years": years(2), "1/12": years(1.0 / 12), "{Term} - 5": years(15), "{N} months": years(1.5),
		"6 + {N} months": years(2), "{N} years": years(18), "Pay years": years(15), "Pay years - 1": years(14), "age {Issue age} + {N}": {Kind: compute.AtAge, Value: 68},
	} {
		o := load(t, book.with(flows("Term|premium|survival|premium||"+end))).expect(t)
		equal(t, end, o.rows[0].Policy.Product.CashFlows[1].End, want)
	}
	load(t, book.with(flows("Term|premium|survival|premium||65 - {Issue age}")).
		with(sheets{"Formulas": "", "Basis": "Setting|Base|Other\nInterest|0.05\nValuation date|2025-12-31\nAge basis||next birthday"})).
		expect(t, "reject Policies!C2: differs with Age basis")
}

func TestRowsForOneBasis(t *testing.T) {
	o := load(t, sheets{
		"Basis":      "Setting|Main|Stress|Own|Marked\nInterest|0.05\nMethod|||net premium",
		"Decrements": "Product|Cause|Table|Basis\nTerm|death|0.01\nTerm|lapse|0.1\nTerm|death|0.02|main\nTerm|death|0.03|Marked\nTerm|ill|0.3|Own, Marked",
	}).expect(t)
	for i, want := range []string{"0.02 0.1 ", "0.02 0.1 ", "0.01 0.1 0.3 ", "0.03 0.1 0.3 "} {
		got := ""
		for _, d := range o.rows[0].Policy.Product.On(o.rows[0].Bases[i]).Decrements {
			got += fmt.Sprint(d.Table.Values[0], " ")
		}
		equal(t, o.rows[0].Bases[i].Name, got, want)
	}
	equal(t, "as read", said(o, "death"), "It counts only on Own.")
}

// said returns the last sentence of the first statement about a subject.
func said(o outcome, subject string) string {
	for _, section := range o.AsRead() {
		for _, statement := range section.Statements {
			if statement.Subject == subject && statement.Taken != report.Ignored {
				return statement.Text[strings.LastIndex(statement.Text, ". ")+2:]
			}
		}
	}
	return ""
}

func TestAProductsOwnFormulaWins(t *testing.T) {
	o := load(t, atIssue("Fee").with(withColumns("A", "1")).with(formulas("Fee|2|Term\nFee|1||Base"))).expect(t, "warn Formulas!A3: nothing uses")
	equal(t, "reserve", reserve(o.rows[0]), 2)
}

func TestFormulasFromATextFile(t *testing.T) {
	o := load(t, atIssue("Fee").with(withColumns("A", "4")).with(sheets{"fees.csv": "Name;Formula;Show\nFee;\"MAX(1,5; {A} * 0,5)\";yes\n"})).expect(t)
	equal(t, "reserve", reserve(o.rows[0]), 2)
	equal(t, "shown", fmt.Sprint(o.Inputs().Shown, o.rows[0].Results[0].Shown), "[Fee] [2]")
}

func TestFormulaProblems(t *testing.T) {
	amount := func(text string) sheets { return flows("Term|benefit|death|" + text) }
	end := func(text string) sheets { return flows("Term|expense|survival|1||" + text) }
	rates := sheets{"Rates": "Policy year|Lapse M|true\n1|0.1|3"}
	runCases(t, []problemCase{
		{"near name", amount("1 + premum"), []string{"fatal Cash flows!D3: has 'premum' at character 5, which is not a number, a table, a formula, or one of"}},
		{"near function", amount("MAXX(1)"), []string{"fatal Cash flows!D3: did you mean 'MAX'?"}},
		{"near item", amount("paid(benfit)"), []string{"fatal Cash flows!D3: did you mean 'benefit'?"}},
		{"near basis", amount("premium(Bse)"), []string{"fatal Cash flows!D3: did you mean 'Base'?"}},
		{"near product", amount("reserve(Base, t, Trem)"), []string{"fatal Cash flows!D3: did you mean 'Term'?"}},
		{"operator left out", amount("1 + 2 {Sum assured}"), []string{"fatal Cash flows!D3: put an operator"}},
		{"leading =", amount("'=MAX(1, 2)"), []string{"fatal Cash flows!D3: leave it out"}},
		{"Excel's own", amount("="), []string{"fatal Cash flows!D3: without the ="}},
		{"accountants' brackets", amount("(100)"), []string{"fatal Cash flows!D3: with a minus"}},
		{"bracket after a column", amount("{Sum assured}(1 + 2%)").with(rates), []string{"reject Policies!E2: put * before"}},
		{"second life's age", amount("1 + age 2"), []string{"fatal Cash flows!D3: {Issue age 2} + year - 1"}},
		{"product for a time", amount("reserve(Base, Term)"), []string{"fatal Cash flows!D3: reserve(Basis, t, Product)"}},
		{"year 0", amount("IF(year = 0, 1, 2)"), []string{"warn Cash flows!D3: never true"}},
		{"months for years", formulas("A|reserve(Base, month)|||||yes"), []string{"warn Formulas!B2: month / 12"}},
		{"today's fund from issue", amount("A").with(formulas("A|previous(A)|||year|{Fund}")).with(withColumns("Sum assured|Fund", "1|5")), []string{"warn Formulas!A2: rolled from issue"}},
		{"fund at issue", amount("A").with(formulas("A|previous(A)|||year|{Initial fund}")).with(withColumns("Sum assured|Initial fund", "1|5")), nil},
		{"other spelling", amount(`IF({Smoker} = "Yes", 2, 1)`).with(withColumns("Sum assured|Smoker", "1|Y")), []string{"warn Policies!G2: mean the same"}},
		{"both spellings", amount(`IF(OR({Smoker} = "Yes", {Smoker} = "Y"), 2, 1)`).with(withColumns("Sum assured|Smoker", "1|Y")), nil},
		{"other answer", amount(`IF({Smoker} = "Yes", 2, 1)`).with(withColumns("Sum assured|Smoker", "1|N")), nil},
		{"row that misses its rival", sheets{"Decrements": "Product|Cause|Table|Basis\nTerm|death|0.01\nTerm|lapse|0.01\nTerm|laspe|0.02|Base"}, []string{"warn Decrements!D4: beside 'lapse'"}},
		{"loose text", amount(`1 + "a"`), []string{"fatal Cash flows!D3: only be compared"}},
		{"reserve in MAX", amount("MAX({Sum assured}, reserve)"), []string{"fatal Cash flows!D3: reserve("}},
		{"circle", amount("A").with(formulas("A|B + 1\nB|A + {Sum assured}")), []string{"fatal Formulas!B3: A"}},
		{"barred in a rate", decrements("Term|death|0.01 * t"), []string{"fatal Decrements!C2: cannot"}},
		{"blank that is needed", amount("1 + {X}").with(withColumns("Sum assured|X", "1")), []string{"reject Policies!G2: policy year 1: X is blank"}},
		{"table that is needed", amount("1 + Lapse {X}").with(rates).with(withColumns("Sum assured|X", "1|F")), []string{"reject Policies!G2: did you mean 'Lapse M'"}},
		{"table named as a word", amount("1 + true").with(rates), []string{"warn Cash flows!D3: taken as the table"}},
		{"time that changes", end("year + 1"), []string{"fatal Cash flows!F3: changes with time"}},
		{"time that changes by name", end("Late").with(formulas("Late|2 * age")), []string{"fatal Formulas!B2: changes with time"}},
		{"time in two units", end("{Term} - 6 months"), []string{"fatal Cash flows!F3: one unit"}},
		{"time before issue", end("{Term} - 25"), []string{"reject Policies!D2: negative"}},
		{"times in a circle", end("A").with(formulas("A|B\nB|A")), []string{"fatal Formulas!B3: A → B → A"}},
		{"not rolled", amount("previous(A)").with(formulas("A|1")), []string{"fatal Cash flows!D3: Every"}},
		{"Opening alone", amount("A").with(formulas("A|1||||5")), []string{"fatal Formulas!F2: Every"}},
		{"twice", amount("A").with(formulas("A|1\na|2")), []string{"fatal Formulas!A3: already"}},
		{"a table too", formulas("Lapse M|1").with(rates), []string{"fatal Formulas!A2: table's name too"}},
		{"another product's", amount("A").with(formulas("A|1|Trem")), []string{"fatal Cash flows!D3: no row in Formulas", "fatal Formulas!C2: did you mean 'Term'?"}},
		{"unknown basis", sheets{"Decrements": "Product|Cause|Table|Basis\nTerm|death|0.01\nTerm|death|0.02|Bse"}, []string{"fatal Decrements!D3: did you mean 'Base'?"}},
		{"own sheet", sheets{"Formulas": "How we work\nReserve|benefits less premiums"}, nil},
		{"own sheet with more columns", sheets{"Formulas": "Name|Formula|Author\nReserve|1 +|Ann"}, nil},
		{"own sheet with the header", sheets{"Formulas": "Name|Formula\nReserve|benefits less premiums"}, []string{"warn Formulas: ignored"}},
	})
}

func TestFactorsOfAFormulaAreThoseOfItsFirstPolicy(t *testing.T) {
	factors := func(changes sheets) []compute.AgeFactors {
		book := withColumns("Sum assured|Extra", "1|0.5").with(sheets{"Rates": "Age|Q\n40|0.1\n41|0.2\n42|1"})
		o := load(t, book.with(changes), "Factors=Term")
		return o.Factors()[0].Ages[:2]
	}
	got := factors(formulas("Loading|1 + {Extra} * {Term} / 20").with(sheets{"Decrements": "Product|Cause|Table|Multiplier\nTerm|death|Q|Loading"}))
	equal(t, "factors", fmt.Sprint(got), fmt.Sprint(factors(sheets{"Decrements": "Product|Cause|Table|Multiplier\nTerm|death|Q|1.5"})))
}
