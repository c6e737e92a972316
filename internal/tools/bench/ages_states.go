package main

import (
	"math"
	"math/rand/v2"
	"time"
)

// annuities are on one life, with improvement, and at whole ages until Age basis is set to exact.
var annuities = kind{
	name:   "annuities",
	header: "Policy|Product|Sex|Birth date|Issue date|Pension|Frequency|Escalation",
	draw: func(row []cell, random *rand.Rand, number int) []cell {
		issued := daysBefore(today, random.IntN(20*365))
		return append(row, policyID(number), word("Annuity"), word(pick(random, "M", "F")), date(daysBefore(issued, between(random, 55*366, 75*365))), date(issued),
			whole(between(random, 2000, 40_000)), word(pick(random, "monthly", "monthly", "monthly in arrears", "quarterly", "quarterly in arrears", "yearly")),
			pick(random, cell{}, cell{}, figure(0.02), figure(0.03), figure(0.05)))
	},
	assumptions: []table{
		grossBasis,
		typed("Decrements", "Product|Cause|Table", "Annuity|death|Annuitant {Sex}"),
		typed("Cash flows", "Product|Item|Kind|On|Amount|Paid|Growth",
			"Annuity|Pension|benefit|survival|{Pension}|{Frequency}|{Escalation}",
			"Annuity|Upkeep|expense|survival|48|monthly|0.025"),
		typed("Tables", "Table|Improvement|Base year", "Annuitant M|Trend|2005", "Annuitant F|Trend|2005"),
		computed("Rates", "Age|Annuitant M|Annuitant F|Trend", 20, 120, func(age, column float64) float64 {
			if column == 2 {
				return 0.018 * min(1, (120-age)/40)
			}
			return deathRate(age, 1-0.3*column)
		}),
	},
}

// income is income protection to age 60 or 65, whose rates of recovery and of death in claim are select for five years. A tenth are in claim.
var income = kind{
	name:   "income",
	header: "Policy|Product|Sex|Birth date|Issue date|Term|Benefit|Deferred months|Benefit months|Loading|Premium|State|State since",
	draw: func(row []cell, random *rand.Rand, number int) []cell {
		age, benefit := between(random, 22, 52), 600*between(random, 10, 80)
		years := pick(random, 60, 65, 65) - age
		days := between(random, 40, 365*min(years, 15)-1)
		issued, loading := daysBefore(today, days), pick(random, 1, 1, 1, 1, 1.25, 1.5, 2)
		row = append(row, policyID(number), word("Income"), word(pick(random, "M", "F")), date(daysBefore(issued.AddDate(-age, 0, 0), between(random, 1, 360))), date(issued),
			whole(years), whole(benefit), whole(pick(random, 1, 3, 3, 6, 12)), whole(pick(random, 24, 60, 60)), figure(loading),
			cents(float64(benefit)*loading*(0.016+0.0015*float64(age-22))))
		if random.IntN(10) > 0 {
			return row
		}
		return append(row, word("sick"), date(claimStart(random, days)))
	},
	assumptions: []table{
		grossBasis,
		typed("Decrements", "Product|Cause|Table|Multiplier|Timing|From|To|Until",
			"Income|death|Life {Sex}||month end|healthy",
			"Income|sickness|Inception {Sex}|{Loading}|month end|healthy|sick",
			"Income|lapse|Lapse||month end|healthy||maturity",
			"Income|death when sick|Claimant deaths||month end|sick",
			"Income|recovery|Recovery||month end|sick|healthy"),
		typed("Cash flows", "Product|Item|Kind|On|Amount|Paid|While|Start|End|Growth",
			"Income|Income|benefit|survival|{Benefit} * 1.03^(state year - 1)|monthly in arrears|sick|"+benefitPeriod,
			"Income|Claim upkeep|expense|survival|240|monthly in arrears|sick|"+benefitPeriod,
			"Income|Claim assessment|expense|sickness|150|immediately",
			"Income|Return to work|benefit|recovery|{Benefit} / 12|immediately||12 months in state|3 years in state",
			"Income|Premium|premium|survival|premium|monthly|healthy",
			"Income|Premium until waived|premium|survival|premium|monthly|sick||{Deferred months} months in state",
			"Income|Set-up|expense|issue|300",
			"Income|Upkeep|expense|survival|45|monthly|healthy or sick|||0.025"),
		lifeRates,
		computed("Rates of inception", "Age|Inception M|Inception F", 18, 70, func(age, column float64) float64 {
			return (0.015 + 0.007*column) * math.Pow(1.03, age-18)
		}),
		typed("Rates by year", "Policy year|Lapse", "1|0.11", "2|0.08", "3|0.06", "4|0.05"),
		computed("Rates by state month", "State month|Recovery", 1, 60, func(month, _ float64) float64 { return 0.06 + 0.88*math.Exp(-(month-1)/11) }),
		typed("Rates by state year", "State year|Claimant deaths", "1|0.06", "2|0.045", "3|0.035", "4|0.03", "5|0.025"),
	},
}

// benefitPeriod is the Start and the End of a payment in claim.
const benefitPeriod = "{Deferred months} months in state|({Deferred months} + {Benefit months}) months in state"

// claimStart draws a day since issue, which was so many days ago. Most claims are young.
func claimStart(random *rand.Rand, days int) time.Time {
	const meanDays = 700
	return daysBefore(today, int(meanDays*random.ExpFloat64())%days)
}
