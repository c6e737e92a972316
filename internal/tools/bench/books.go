package main

import (
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"time"
)

// kind is a kind of book. All its tables and policies are made up.
type kind struct {
	name        string
	assumptions []table
	header      string
	// draw appends the cells of the policy with a number to row.
	draw func(row []cell, random *rand.Rand, number int) []cell
}

// policies yields the header and then the same random policies every time, in one reused row.
func (k *kind) policies(count int) iter.Seq[[]cell] {
	return func(yield func([]cell) bool) {
		random := rand.New(rand.NewPCG(1, 2))
		row := cellsOf(k.header)
		for number := 1; yield(row) && number <= count; number++ {
			row = k.draw(row[:0], random, number)
		}
	}
}

var today = time.Date(2026, time.November, 30, 0, 0, 0, 0, time.UTC)

// term is a projection model's book: monthly steps, a select table, a spot curve and future issues.
var term = kind{
	name:   "term",
	header: "Policy|Product|Issue age|Sex|Term|Count|Sum assured|Duration months|Premium",
	draw: func(row []cell, random *rand.Rand, number int) []cell {
		years, assured := pick(random, 10, 15, 20), 100*between(random, 100, 10_000)
		return append(row, whole(number), word("Term"), whole(between(random, 20, 59)), word(pick(random, "M", "F")),
			whole(years), whole(between(random, 1, 100)), whole(assured), whole(between(random, -36, 12*years)),
			cents(float64(assured)*(0.0006+0.0064*random.Float64())))
	},
	assumptions: []table{
		typed("Basis", "Setting|Base", "Interest|Spot", "Method|gross premium", "Future issues|value"),
		typed("Decrements", "Product|Cause|Table|Timing", "Term|death|Mortality|month start", "Term|lapse|Lapse|month start"),
		typed("Cash flows", "Product|Item|Kind|On|Amount|Paid|End",
			"Term|Death benefit|benefit|death|{Sum assured}|immediately",
			"Term|Premium|premium|survival|premium|monthly",
			"Term|Commission|expense|survival|premium|monthly|1",
			"Term|Acquisition|expense|issue|300",
			"Term|Maintenance|expense|survival|60 * Inflation|monthly"),
		typed("Tables", "Table|Source", "Mortality|Mortality"),
		computed("Mortality", "Age|0|1|2|3|4|5", 18, 120, func(age, duration float64) float64 {
			return deathRate(age, 1) * (0.6 + 0.08*duration)
		}),
		typed("Rates", "Policy year|Lapse", "1|0.11", "2|0.08", "3|0.05", "4|0.04", "5|0.03"),
		computed("Rates monthly", "Projection month|Spot|Inflation", 1, 360, func(month, column float64) float64 {
			if column == 0 {
				return 0.02 - 0.015*math.Exp(-math.Floor(month/12)/8)
			}
			return math.Pow(1.015, (month-1)/12)
		}),
	},
}

const officeHeader = "Policy|Product|Sex|Birth date|Issue date|Term|Sum assured|Mode|Rating|Premium"

// office has dates, three causes, claims paid at once and four frequencies.
var office = kind{
	name: "office", header: officeHeader, draw: drawOffice,
	assumptions: officeAssumptions("0.035"),
}

// distinct is an office in which no two policies can share work.
var distinct = kind{
	name:   "distinct",
	header: officeHeader + "|Rate",
	draw: func(row []cell, random *rand.Rand, number int) []cell {
		const rating = 8
		row = drawOffice(row, random, number)
		row[rating] = figure(1 + random.Float64())
		return append(row, figure(0.02+0.03*random.Float64()))
	},
	assumptions: officeAssumptions("{Rate}"),
}

func drawOffice(row []cell, random *rand.Rand, number int) []cell {
	issued, assured := daysBefore(today, random.IntN(14*365)), 100*between(random, 200, 5000)
	product, years, premiumRate := "Protection", pick(random, whole(15), whole(20), whole(30), cell{}), 0.006
	if random.IntN(7) < 3 {
		product, years = "Savings", whole(pick(random, 15, 20, 25))
		premiumRate = 0.8 / years.Number
	}
	return append(row, policyID(number), word(product), word(pick(random, "M", "F")),
		date(daysBefore(issued, between(random, 20*366, 58*365))), date(issued), years, whole(assured),
		word(pick(random, "yearly", "half-yearly", "quarterly", "monthly")),
		pick(random, cell{}, cell{}, figure(1.5), figure(2.5)), cents(float64(assured)*premiumRate))
}

func officeAssumptions(interest string, treaties ...string) []table {
	flows := []string{"Product|Item|Kind|On|Amount|Paid|Start|End|Growth",
		"Savings|Maturity|benefit|maturity|{Sum assured}",
		"Savings|Surrender|benefit|lapse|70% * premium * year||2"}
	for _, product := range []string{"Protection", "Savings"} {
		flows = append(flows,
			product+"|Death benefit|benefit|death, accident|{Sum assured}|immediately",
			product+"|Accident rider|benefit|accident|2 * {Sum assured}|immediately||20",
			product+"|Premium|premium|survival|premium|{Mode}",
			product+"|Set-up|expense|issue|400",
			product+"|Commission|expense|survival|premium * Commission|{Mode}",
			product+"|Upkeep|expense|survival|60|monthly|||0.02",
			product+"|Claim cost|expense|death, accident|250|immediately")
	}
	if len(treaties) > 0 {
		flows[0] += "|Treaty"
		flows = append(flows, treaties...)
	}
	grid := func(name string, level float64) table {
		return computed(name, "Issue age|1|2|3|4|5|Ultimate", 15, 115, func(age, year float64) float64 {
			return deathRate(age+year, level*(0.6+0.08*year))
		})
	}
	return []table{
		typed("Basis", "Setting|Base", "Valuation date|"+today.Format(time.DateOnly), "Interest|"+interest,
			"Method|gross premium", "Age basis|nearest birthday"),
		typed("Decrements", "Product|Cause|Table|Multiplier|Timing|Until",
			"Protection|death|Select {Sex}|{Rating}", "Protection|accident|0.0004", "Protection|lapse|Lapse||constant force",
			"Savings|death|Select {Sex}|{Rating}", "Savings|accident|0.0004", "Savings|lapse|Lapse||end|maturity"),
		typed("Cash flows", flows...),
		typed("Tables", "Table|Source", "Select M|Grid M", "Select F|Grid F"),
		grid("Grid M", 1.1), grid("Grid F", 0.8),
		typed("Rates", "Policy year|Lapse|Commission", "1|0.11|0.5", "2|0.08|0.1", "3|0.05|0.03", "4|0.04|0.03", "5|0.03|0.02"),
	}
}

// pensions are paid monthly, and then at 60% to a spouse.
var pensions = kind{
	name:   "pensions",
	header: "Policy|Product|Sex|Birth date|Sex 2|Birth date 2|Issue date|Pension",
	draw: func(row []cell, random *rand.Rand, number int) []cell {
		issued := daysBefore(today, random.IntN(20*365))
		born := daysBefore(issued, between(random, 55*366, 70*365))
		return append(row, policyID(number), word("Pension"), word(pick(random, "M", "F")), date(born), word(pick(random, "M", "F")),
			date(daysBefore(born, between(random, -8*365, 8*365))), date(issued), whole(between(random, 2000, 40_000)))
	},
	assumptions: []table{
		typed("Basis", "Setting|Base", "Valuation date|"+today.Format(time.DateOnly), "Interest|0.04"),
		typed("Decrements", "Product|Cause|Table|Life", "Pension|death 1|Annuitant {Sex}|1", "Pension|death 2|Annuitant {Sex 2}|2"),
		typed("Cash flows", "Product|Item|Kind|On|Amount|Paid|While",
			"Pension|Pension|benefit|survival|{Pension}|monthly|1",
			"Pension|Spouse's pension|benefit|survival|60% * {Pension}|monthly|not 1 and 2"),
		computed("Rates", "Age|Annuitant M|Annuitant F", 20, 120, func(age, column float64) float64 {
			return deathRate(age, 1-0.3*column)
		}),
	},
}

// deathRate follows Makeham's law, times level, and ends at age 120.
func deathRate(age, level float64) float64 {
	if age >= 120 {
		return 1
	}
	return -math.Expm1(-level * (0.0002 + 0.000004*math.Pow(1.118, age)))
}

func policyID(number int) cell { return word(fmt.Sprintf("P%07d", number)) }

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func between(random *rand.Rand, least, most int) int { return least + random.IntN(most-least+1) }

func daysBefore(day time.Time, days int) time.Time {
	return day.Add(-time.Duration(days) * 24 * time.Hour)
}
