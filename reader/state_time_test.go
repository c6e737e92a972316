package reader_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"xlval/compute"
)

const (
	claimsHeader = "Policy|Product|Issue age|Issue date|Term|Deferred|State|Months in state|State since\n"
	// aClaim is 60 months from issue, and lacks its last two cells.
	aClaim      = "P1|Income|40|2020-01-01|10|3|sick|"
	claimMoves  = "Product|Cause|Table|Timing|From|To|Until|Multiplier\n"
	claimFlows  = "Product|Item|Kind|On|Amount|Paid|While|Start|End\n"
	fallingSick = claimMoves + "Income|sickness|0.05|month end|healthy|sick\n"
	sickPay     = claimFlows + "Income|Pay|benefit|survival|1200|monthly in arrears|sick|"
)

var claimsBook = sheets{
	"Basis":      "Setting|Base\nInterest|0\nValuation date|2025-01-01",
	"Policies":   claimsHeader + aClaim + "2",
	"Decrements": fallingSick + "Income|recovery|0|month end|sick|healthy",
	"Cash flows": sickPay + "{Deferred} months in state|({Deferred} + 12) months in state",
	"Rates":      "State month|Recovery\n1|0.99\n2|0.5",
}

func toSixPlaces(row compute.Row) string { return fmt.Sprintf("%.6f", row.Results[0].Reserve) }

// Nobody recovers, so a claim is worth 100 for each of the months 4 to 15 that is still to come.
func TestClaimsInPayment(t *testing.T) {
	const want = "1200.000000 1000.000000 1000.000000 0.000000"
	for name, list := range map[string]sheets{
		"a sheet": {"Policies": claimsHeader + "A|Income|40|2020-01-01|10|3|sick|0\nB|Income|40|2020-01-01|10|3|sick||2024-07-15\n" +
			"C|Income|40|2020-01-01|10|3|sick|5|2024-08-01\nD|Income|40|2020-01-01|10|3|sick|60"},
		"mapped, from a text file": {"Policies": "", "Columns": "Column|Header\nState since|ONSET\nMonths in state|MTHS",
			"policies.csv": "Policy;Product;Issue age;Issue date;Term;Deferred;State;MTHS;ONSET\nA;Income;40;01.01.2020;10;3;sick;0;\n" +
				"B;Income;40;01.01.2020;10;3;sick;;15/07/2024\nC;Income;40;01.01.2020;10;3;sick;;01/08/2024\nD;Income;40;01.01.2020;10;3;sick;60;\n"},
		"made by a formula": {"Columns": "Column|Formula\nState since|{Paid from} - 91", "Policies": "Policy|Product|Issue age|Issue date|Term|Deferred|State|Paid from\n" +
			"A|Income|40|2020-01-01|10|3|sick|2025-04-01\nB|Income|40|2020-01-01|10|3|sick|2024-10-15\n" +
			"C|Income|40|2020-01-01|10|3|sick|2024-10-30\nD|Income|40|2020-01-01|10|3|sick|2021-01-01"},
	} {
		equal(t, name, each(load(t, claimsBook.with(list)), toSixPlaces), want)
	}
}

func TestTimesInAState(t *testing.T) {
	for start, years := range map[string]float64{
		"3 months in state": 0.25, "1 Month  In State": 1.0 / 12, "2 years in state": 2, "0 months in state": 0, "{Deferred} years in state": 3,
		"{Deferred} * 2 months in state": 0.5, "MAX(6, {Deferred}) months in state": 0.5, "{Period}": 0.5, "{Wait} in state": 0.75,
	} {
		o := load(t, claimsBook.with(sheets{"Cash flows": sickPay + start, "Columns": "Column|Value\nPeriod|6 months in state\nWait|9 months"}))
		equal(t, start, o.rows[0].Policy.Product.CashFlows[0].Start, compute.Moment{Kind: compute.InState, Value: years})
	}
}

func TestTheUsersOwnNamesKeepTheirMeaning(t *testing.T) {
	o := load(t, sheets{
		"Basis":      "Setting|Base\nInterest|0",
		"Policies":   "Policy|Product|Issue age|Term|Months in state|State since|State since\nP1|Term|40|1|2.5|never|x",
		"Decrements": "Product|Cause|Table\nTerm|death|0",
		"Cash flows": "Product|Kind|On|Amount\nTerm|benefit|survival|(entered + State year) * State month * {Months in state}",
		"Formulas":   "Name|Formula\nEntered|3\nState month|10",
		"Rates":      "Policy year|State year\n1|4",
	}).expect(t, "note Policies!G1: stands twice, but is not used")
	equal(t, "reserve", each(o, toSixPlaces), "175.000000")

	o = load(t, claimsBook.with(sheets{"Cash flows": sickPay, "Policies": claimsHeader + aClaim + "n/a|never\nP2|Income|40|2020-01-01|10|3|sick|999|1990-01-01"})).expect(t)
	equal(t, "a product that counts no time", each(o, toSixPlaces), "6000.000000 6000.000000")
}

func TestProblemsOfAClaim(t *testing.T) {
	row := func(cells string) sheets { return claimsBook.with(sheets{"Policies": claimsHeader + cells}) }
	list := func(text string) sheets { return claimsBook.with(sheets{"Policies": text}) }
	const header = "Policy|Product|Issue age|Duration|Term|Deferred|State"
	runCases(t, []problemCase{
		{"no time", row(aClaim), []string{"reject Policies!H2: Months in state"}},
		{"no column", list(header + "\nP1|Income|40|5|10|3|sick"), []string{"reject Policies!G2: Months in state"}},
		{"another header", list("Policy|Product|Issue age|Issue date|Term|Deferred|State|Quoted|Claim date\nP1|Income|40|2020-01-01|10|3|sick|2019-12-01|2024-08-01"),
			[]string{"reject Policies!G2: if the unused column 'Claim date' has the date of entry"}},
		{"a blank date", list(header + "|State since\nP1|Income|40|5|10|3|sick"), []string{"reject Policies!H2: State since"}},
		{"a part of a month", row(aClaim + "2.5"), []string{"reject Policies!H2: is not a whole number of months"}},
		{"negative", row(aClaim + "-1"), []string{"reject Policies!H2: is not a whole number of months"}},
		{"no date", row(aClaim + "|soon"), []string{"reject Policies!I2: State since 'soon'"}},
		{"longer than the policy", row(aClaim + "61"), []string{"reject Policies!H2: 61"}},
		{"before issue", row(aClaim + "|2019-12-31"), []string{"reject Policies!I2: before the policy is issued"}},
		{"after the valuation", row(aClaim + "|2025-01-02"), []string{"reject Policies!I2: after the valuation date"}},
		{"at odds", row(aClaim + "9|2024-08-01"), []string{"reject Policies!I2: but Months in state is 9"}},
		{"no issue date", list(header + "|State since\nP1|Income|40|5|10|3|sick|2024-08-01"), []string{"reject Policies!H2: Issue date"}},
	})
}

func TestProblemsOfAProductThatCountsTime(t *testing.T) {
	flows := func(text string) sheets { return claimsBook.with(sheets{"Cash flows": text}) }
	moves := func(text string) sheets { return claimsBook.with(sheets{"Decrements": text, "Cash flows": sickPay}) }
	const forces = claimMoves + "Income|sickness|0.05|constant force|healthy|sick\nIncome|recovery|"
	runCases(t, []problemCase{
		{"no unit", flows(sickPay + "3 in state"), []string{"fatal Cash flows!H2: as in 3 months in state"}},
		{"no unit after a formula", flows(sickPay + "({Deferred} + 1) in state"), []string{"fatal Cash flows!H2: as in 3 months in state"}},
		{"no unit after a column", flows(sickPay + "{Deferred} in state"), []string{"reject Policies!F2: as in 3 months in state"}},
		{"weeks", flows(sickPay + "13 weeks in state"), []string{"fatal Cash flows!H2: which stands for 13 weeks"}},
		{"negative", flows(sickPay + "-1 months in state"), []string{"fatal Cash flows!H2: counts from 0 at entry"}},
		{"years for months", flows(sickPay + "3 years in state|27 months in state"),
			[]string{"fatal Cash flows!I2: End (27 months in state) comes before Start (36 months in state); check whether each is in years or months"}},
		{"a word as a time", flows(sickPay + "entered + 1"), []string{"fatal Cash flows!H2: changes with time"}},
		{"a unit as a word", flows(claimFlows + "Income|Pay|benefit|survival|10 * years in state||sick"), []string{"fatal Cash flows!E2: write state month or state year"}},
		{"a month 0", flows(claimFlows + "Income|Pay|benefit|survival|IF(state month = 0, 1, 2)||sick"), []string{"warn Cash flows!E2: is never true"}},
		{"a table under forces", moves(forces + "Recovery|constant force|sick|healthy"), []string{"fatal Decrements!C3: month end"}},
		{"a multiplier under forces", moves(forces + "0.1|constant force|sick|healthy||1 / state year"), []string{"fatal Decrements!H3: month end"}},
		{"a time under forces", moves(forces + "0.1|constant force|sick|healthy").with(sheets{"Cash flows": sickPay + "|2 years in state"}),
			[]string{"fatal Cash flows!I2: month end"}},
		{"a policy's time under forces", claimsBook.with(sheets{"Decrements": forces + "0.1|constant force|sick|healthy"}),
			[]string{"reject Policies!F2: (used in Cash flows!H2)"}},
		{"no states", sheets{"Cash flows": "Product|Kind|On|Amount\nTerm|benefit|death|entered"}, []string{"fatal Cash flows!D2: month end"}},
		{"mixed timings", moves(fallingSick + "Income|recovery|0.1|constant force|sick|healthy"), []string{"fatal Decrements!D3: month end"}},
		{"Until", moves(fallingSick + "Income|recovery|0.1|month end|sick|healthy|2 years in state"), []string{"fatal Decrements!G3: state month"}},
		{"certain", flows(claimFlows + "Income|Pay|benefit|certain|1200||sick||2 years in state"), []string{"fatal Cash flows!I2: certain"}},
		{"paid", flows(sickPay + "3 months in state\nIncome|Refund|benefit|sickness|paid(Pay)"), []string{"fatal Cash flows!E3: paid"}},
		{"rolled", flows(claimFlows + "Income|Pay|benefit|survival|Fund||sick").with(sheets{"Formulas": "Name|Formula|Every\nFund|previous(Fund) + state month|month"}),
			[]string{"fatal Formulas!B2: rolled"}},
		{"a continuous reserve", flows(sickPay + "3 months in state\nIncome|Bonus|benefit|survival|1% * reserve|continuously|sick"), []string{"reject Policies!A2: have it Paid monthly (see Cash flows!E3)"}},
	})
}

func TestAsReadSaysWhatCountsFromEntry(t *testing.T) {
	said := fmt.Sprint(load(t, claimsBook.with(sheets{
		"Policies":   "Policy|Product|Issue age|Term|Deferred|State\nP1|Income|40|10|3",
		"Cash flows": claimsBook["Cash flows"] + "\nIncome|Lump sum|benefit|maturity|500||sick||2 years in state\nIncome|Bonus|benefit|maturity|500||sick|6 months in state",
	})).expect(t).AsRead())
	for _, part := range []string{
		"It counts the time in a state", "from {Deferred} months after each entry into the state until ({Deferred} + 12) months after each entry",
		"is sick at the term, provided that is not before 6 months after each entry",
		"is sick at 2 years after each entry into the state, or at the term if that is earlier", "There is no Months in state or State since", "by state month, from 1 to 2",
	} {
		contains(t, said, part)
	}
}

func TestATableByStateMonthHasNoFactors(t *testing.T) {
	o := load(t, claimsBook, "Factors=Recovery")
	equal(t, "blocks", len(o.Factors()), 0)
	o.expect(t, "warn --set: it goes by the time in a state")
}

func TestTheTimeOfEntryAgreesWithMovements(t *testing.T) {
	month := func(date, first, moves string) sheets {
		const cover = "Income|40|2020-01-15|10|3|"
		return claimsBook.with(sheets{
			"Basis": "Setting|Base\nInterest|0\nValuation date|" + date, "Policies": list(strings.TrimSpace(claimsHeader), cover+first, cover, 20),
			"Movements": "Policy|Cause|Date\n" + moves,
		})
	}
	for _, test := range []struct{ name, then, now, moves, want string }{
		{"older", "sick|0", "sick|1", "", ""},
		{"a young claim left as it was", "sick|0", "sick|0", "", "are 0 and not 1 & add one & entry-disagrees"},
		{"an old claim left as it was", "sick|7", "sick|7", "", "are 7 and not 8 & entry-disagrees"},
		{"a date overwritten", "sick||2024-06-01", "sick||2024-12-10", "", "restore the date & entry-disagrees"},
		{"a date after the last month end", "sick||2024-11-20", "sick||2024-11-20", "", ""},
		{"a relapse", "sick||2024-06-01", "sick||2024-12-10", "P0|recovery|2024-12-02\nP0|sickness|2024-12-10", ""},
		{"a new claim", "", "sick||2024-12-10", "P0|sickness|2024-12-20", ""},
		{"a new claim with an old date", "", "sick||2024-06-20", "P0|sickness|2024-12-20", "Movements!B2 & 2024-06-20 & entry-disagrees"},
		{"a recovery that keeps the date", "sick||2024-06-01", "healthy||2024-06-01", "P0|recovery|2024-12-02", ""},
	} {
		t.Run(test.name, func(t *testing.T) {
			previous, _ := valued(t, month("2024-11-30", test.then, ""))
			told(t, month("2024-12-31", test.now, test.moves), previous, test.want)
		})
	}
}

// The recipes of docs/ages-and-claims.md. Nobody recovers, and a claim is worth 100 for each month that is paid.
func TestABenefitForTwoYearsOrToAnAge(t *testing.T) {
	o := load(t, claimsBook.with(sheets{
		"Basis":      "Setting|Base\nInterest|0\nAge basis|exact",
		"Policies":   "Policy|Product|Issue age|Duration|Term|Deferred|State|Months in state\nA|Income|50|5|20|3|sick|0\nB|Income|58.5|5|20|3|sick|0",
		"Cash flows": claimFlows + "Income|Pay|benefit|survival|IF(state month <= {Deferred} + 24, 1200, 0)|monthly in arrears|sick|{Deferred} months in state|age 65",
	})).expect(t)
	equal(t, "24 months, and 18 less 3", each(o, toSixPlaces), "2400.000000 1500.000000")
}

// Each month a tenth fall ill, and a fifth of the ill die. A diagnosis at the term comes too late.
func TestCriticalIllnessWithASurvivalPeriod(t *testing.T) {
	o := load(t, claimsBook.with(sheets{
		"Policies":   "Policy|Product|Issue age|Term\nA|Income|50|1",
		"Decrements": claimMoves + "Income|diagnosis|1 - 0.9^12|month end|healthy|ill\nIncome|death|1 - 0.8^12|month end|ill",
		"Cash flows": claimFlows + "Income|Sum|benefit|maturity|1000||ill|1 month in state|1 month in state",
	})).expect(t)
	equal(t, "reserve", each(o, toSixPlaces), fmt.Sprintf("%.6f", 1000*0.8*(1-math.Pow(0.9, 11))))
}

// With no deaths, a policy that paid 4 of its 10 premiums has their share by present value.
func TestAPaidUpSumFromTheReserveAtEntry(t *testing.T) {
	o := load(t, sheets{
		"Basis":      "Setting|Base|Tariff\nInterest|0|0.05\nMethod||net premium",
		"Policies":   "Policy|Product|Issue age|Term|Duration|State|Months in state\nA|Saver|40|10|6|paid up|24",
		"Decrements": "Product|Cause|Table|Timing|From|To|Basis\nSaver|stop|0.06|month end|paying|paid up\nSaver|stop|0|month end|paying|paid up|Tariff\nUnit|death|0|month end|paying",
		"Cash flows": "Product|Item|Kind|On|Amount|While|Basis\nUnit|Sum|benefit|maturity|1\nSaver|Sum|benefit|maturity|1000\nSaver|Premium|premium|survival|premium\n" +
			"Saver|Paid-up sum|benefit|maturity|reserve(Tariff, entered) / reserve(Tariff, entered, Unit)|paid up\nSaver|Paid-up sum|benefit|maturity|0|paid up|Tariff",
	}).expect(t)
	equal(t, "reserve", toSixPlaces(o.rows[0]), fmt.Sprintf("%.6f", 1000*(1-math.Pow(1.05, -4))/(1-math.Pow(1.05, -10))))
}
