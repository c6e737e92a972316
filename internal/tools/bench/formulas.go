package main

import (
	"math/rand/v2"
	"time"
)

// lifeRates has a column for each sex, and one of charges for a rolled account.
var lifeRates = computed("Rates", "Age|Life M|Life F|Charge", 18, 120, func(age, column float64) float64 {
	return deathRate(age, [...]float64{1.1, 0.8, 1.2}[int(column)])
})

var grossBasis = typed("Basis", "Setting|Base", "Valuation date|"+today.Format(time.DateOnly), "Interest|0.035", "Method|gross premium")

// protected is half mortgage cover, each loan at a rate of its own, and half annuities that refund the unpaid price.
var protected = kind{
	name:   "protected",
	header: "Policy|Product|Sex|Birth date|Issue date|Term|Loan|Loan rate|Price|Income|Premium",
	draw: func(row []cell, random *rand.Rand, number int) []cell {
		issued, sum := daysBefore(today, random.IntN(14*365)), 100*between(random, 300, 4000)
		if number%2 == 0 {
			return append(row, policyID(number), word("Annuity"), word(pick(random, "M", "F")), date(daysBefore(issued, between(random, 58*366, 75*365))), date(issued),
				cell{}, cell{}, cell{}, whole(sum), cents(float64(sum)*(0.05+0.025*random.Float64())))
		}
		return append(row, policyID(number), word("Mortgage"), word(pick(random, "M", "F")), date(daysBefore(issued, between(random, 22*366, 50*365))), date(issued),
			whole(pick(random, 15, 20, 25, 30)), whole(sum), figure(0.015+0.05*random.Float64()), cell{}, cell{}, word("solve"))
	},
	assumptions: []table{
		grossBasis, lifeRates,
		typed("Decrements", "Product|Cause|Table|Timing", "Annuity|death|Life {Sex}", "Mortgage|death|Life {Sex}", "Mortgage|lapse|0.05|constant force"),
		typed("Cash flows", "Product|Item|Kind|On|Amount|Paid",
			"Annuity|Pension|benefit|survival|{Income}|monthly",
			"Annuity|Protection|benefit|death|MAX(0, {Price} - paid(Pension))|immediately",
			"Annuity|Upkeep|expense|survival|45",
			"Mortgage|Loan repaid|benefit|death|Balance|immediately",
			"Mortgage|Premium|premium|survival|premium|monthly",
			"Mortgage|Set-up|expense|issue|150 + 0.1% * {Loan}"),
		typed("Formulas", "Product|Name|Formula",
			"Mortgage|Step|1 + {Loan rate} / 12",
			"Mortgage|Balance|{Loan} * (Step^(12 * {Term}) - Step^(month - 1)) / (Step^(12 * {Term}) - 1)"),
	},
}

// accounts is universal life: an account that is rolled monthly from issue, with a charge on the amount at risk.
var accounts = kind{
	name:   "accounts",
	header: "Policy|Product|Sex|Birth date|Issue date|Term|Sum assured|Premium",
	draw: func(row []cell, random *rand.Rand, number int) []cell {
		issued, sum, years := daysBefore(today, random.IntN(14*365)), 100*between(random, 200, 3000), pick(random, 15, 20, 25, 30)
		return append(row, policyID(number), word("Universal"), word(pick(random, "M", "F")), date(daysBefore(issued, between(random, 22*366, 55*365))), date(issued),
			whole(years), whole(sum), cents(float64(sum)*(0.7+0.4*random.Float64())/float64(years)))
	},
	assumptions: []table{
		grossBasis, lifeRates,
		typed("Rates by year", "Policy year|Lapse|Penalty", "1|0.11|0.08", "2|0.08|0.06", "3|0.05|0.03", "4|0.04|0"),
		typed("Decrements", "Product|Cause|Table|Timing|Until", "Universal|death|Life {Sex}", "Universal|lapse|Lapse|month end|maturity"),
		typed("Cash flows", "Product|Item|Kind|On|Amount|Paid",
			"Universal|Premium|premium|survival|premium|monthly",
			"Universal|Death benefit|benefit|death|MAX(Account, {Sum assured})|month end",
			"Universal|Surrender|benefit|lapse|Account * (1 - Penalty)|month end",
			"Universal|Maturity|benefit|maturity|Account",
			"Universal|Upkeep|expense|survival|40 + 0.2% * previous(Account)|monthly"),
		typed("Formulas", "Name|Formula|Every",
			"Deposit|95% * premium / 12 - 4",
			"Insurance cost|Charge / 12 * MAX(0, {Sum assured} - previous(Account) - Deposit)",
			"Account|MAX(0, previous(Account) + Deposit - Insurance cost) * 1.03^(1/12)|month"),
	},
}
