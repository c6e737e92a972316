package plausible_test

import "testing"

// In income-protection, rows 2 to 4 of Policies are healthy, and the rest are sick.
func TestSlipsInClaimsAndTheirLookAlikes(t *testing.T) {
	const (
		cases  = "../../../../golden/cases/"
		income = "income-protection"
		accept = "Basis!A9=Accept warnings|premium-blank; "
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
