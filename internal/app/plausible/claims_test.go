package plausible_test

import "testing"

// In income-protection, rows 2 to 4 of Policies are healthy, and the rest are sick.
func TestSlipsInClaimsAndTheirLookAlikes(t *testing.T) {
	const (
		cases  = "../../../../golden/cases/"
		income = "income-protection"
		accept = "Basis!A9=Accept warnings|premium-blank; "

		inFormula = "Decrements!C6=Recovery * IF(age < 50, 1, 0.8); "
		lumpSum   = "Cash flows!D3=maturity|240||sick|6 months in state|"
	)
	for _, test := range []struct{ name, book, edits, want string }{
		{"sound claims", income, "", ""},
		{"sound care", "long-term-care", "", ""},
		{"a sound option", "paid-up-option", "", ""},
		{"sound annuities", "exact-ages", "", ""},
		{"cover to 100 from exact ages", "exact-ages", "Columns!A1=Column|Formula; Columns!A2=Term|100 - {Issue age}; Policies!O8:O10=solve", ""},

		{"a deferred period from issue", income, "Cash flows!H2={Deferred months} months", "time-from-issue Cash flows!H2: as in 3 months in state"},
		{"a benefit period from issue", income, "Cash flows!I2=24 months", "time-from-issue Cash flows!I2: as in 24 months in state"},
		{"a benefit that ends at an age", income, "Cash flows!I2=age 60", ""},
		{"upkeep in any state, from the second year", income, "Cash flows!H9=1", ""},

		{"recoveries from issue", income, "Rates by state month!A1=Policy month", "time-from-issue Decrements!C6: head its rows State month"},
		{"monthly recoveries", income, "Rates by state month!B2:B49*0.2", "table-unit Decrements!C6: set Holds in the Tables sheet to 'monthly'"},
		{"monthly recoveries, declared", income, "Rates by state month!B2:B49*0.2; Tables!A1=Table|Holds; Tables!A2=Recovery|monthly", ""},
		{"few recoveries, at a level rate", income, "Rates by state month!B2:B49=0.08; Policies!K2:K9=solve", ""},

		{"recoveries from issue, in a formula", income, inFormula + "Rates by state month!A1=Policy month", "time-from-issue Decrements!C6: head its rows State month"},
		{"monthly recoveries in a formula", income, inFormula + "Rates by state month!B2:B49*0.2", "table-unit Decrements!C6: to 'monthly'"},
		{"monthly recoveries that a formula makes yearly", income, "Decrements!C6=1 - (1 - Recovery)^12; Rates by state month!B2:B49*0.2", ""},
		{"forces in a formula", income, inFormula + "Rates by state month!B2=2.3", "table-unit Decrements!C6: to 'force'"},
		{"forces in a formula, declared", income, inFormula + "Rates by state month!B2=2.3; Tables!A1=Table|Holds; Tables!A2=Recovery|force; Policies!K2:K9=solve", ""},
		{"forces that a formula makes rates", income, "Decrements!C6=1 - EXP(-Recovery); Rates by state month!B2=2.3; Policies!K2:K9=solve", ""},
		{"claimants' deaths from issue", income, "Rates by state year!A1=Duration", "time-from-issue Decrements!C5: head its rows State year"},
		{"claimants who lapse by policy year", income, "Decrements!A7=Income protection|Storno|Lapse|month end|sick", ""},

		{"a deferred period with no unit", income, "Cash flows!H2={Deferred months}", "time-from-issue Policies!H2: write {Deferred months} months in state"},
		{"a waiting period in years", income, "Cash flows!H2=3 years", ""},
		{"a time that ends the premiums too", income, "Cash flows!H2=3; Cash flows!I6=3; Policies!K2:K9=solve", ""},
		{"no While", income, "Cash flows!G2=", "while-doubtful Cash flows!G2: such as sick, or write healthy"},
		{"no While on a sum fixed at entry", "paid-up-option", "Cash flows!G7=", "while-doubtful Cash flows!G7: the state at issue, paying"},
		{"a time that counts in the state at issue", income, "Cash flows!G3=healthy", ""},
		{"no time to pay on a cause", income, "Cash flows!I5=1 year in state", "pays-nothing Cash flows!I5: set On to maturity"},
		{"no time to pay on survival", income, "Cash flows!I3={Deferred months} months in state", "pays-nothing Cash flows!I3: never paid"},
		{"a lump sum with no End", income, lumpSum, "state-time-doubtful Cash flows!I3: repeat Start under End"},
		{"a lump sum at the term", income, lumpSum + "{Term}", ""},
		{"a lump sum in claim", income, lumpSum + "6 months in state", ""},
		{"claims since issue", income, "Policies!M1=Notes; Columns!A1=Column|Formula; Columns!A2=State since|{Issue date}", "state-time-doubtful Policies!A5: all 5 policies"},
		{"one claim since issue", income, "Policies!M5=2020-02-17", ""},

		{"a claim with no State", income, "Policies!L5=", "state-blank Policies!L5: valued as healthy"},
		{"claims with no column State", "long-term-care", "Policies!G1=Notes", "state-blank Policies!A6: as are 2 more"},
		{"a recovery that is written out", income, "Policies!L5=healthy", ""},
		{"recoveries in most rows", income, "Policies!M3:M4=2024-05-01", ""},
		{"a time that counts when healthy", income, "Policies!L5=; Decrements!G3=IF(state year < 2, 2, 1)", ""},
	} {
		t.Run(test.name, func(t *testing.T) {
			warnings, _ := review(t, cases+test.book, accept+test.edits, 1)
			expect(t, warnings, test.want)
		})
	}
}
