package main

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"
)

const closeHeader = "Policy|Product|Sex|Birth date|Issue date|Term|Sum assured|Income|Premium|Frequency|Rating|Sex 2|Birth date 2"

// november is a month end as an office runs it: five products with dates, a spot curve, four stresses,
// a risk aversion and a monthly projection. A month later, one policy in 200 has been replaced and the curve has moved.
var (
	november = kind{name: "november", header: closeHeader, draw: drawClose, assumptions: closeAssumptions(today, 0.021, false)}
	december = kind{name: "december", header: closeHeader, draw: drawDecember, assumptions: closeAssumptions(yearEnd, 0.023, false)}
	// elaborate is November with formulas and a treaty on every assurance.
	elaborate = kind{name: "elaborate", header: closeHeader, draw: drawClose, assumptions: closeAssumptions(today, 0.021, true)}
)

var yearEnd = time.Date(2026, time.December, 31, 0, 0, 0, 0, time.UTC)

const oneLeavesIn = 200

func drawClose(row []cell, random *rand.Rand, number int) []cell {
	return drawIssued(append(row, policyID(number)), random, daysBefore(today, random.IntN(14*365)))
}

func drawDecember(row []cell, random *rand.Rand, number int) []cell {
	if row = drawClose(row, random, number); number%oneLeavesIn != 0 {
		return row
	}
	own := rand.New(rand.NewPCG(uint64(number), 3))
	return drawIssued(append(row[:0], word("New "+policyID(number).Text)), own, daysBefore(yearEnd, own.IntN(31)))
}

// exits is the Movements of a December with so many policies.
func exits(count int) table {
	rows := [][]cell{cellsOf("Policy|Cause")}
	for number := oneLeavesIn; number <= count; number += oneLeavesIn {
		rows = append(rows, []cell{policyID(number), word("death")})
	}
	return table{"Movements", slices.Values(rows)}
}

func drawIssued(row []cell, random *rand.Rand, issued time.Time) []cell {
	born := func(least, most int) cell { return date(daysBefore(issued, between(random, least*366, most*365))) }
	sex, share := random.IntN(2), random.IntN(100)
	sexes := [...]cell{word("M"), word("F")}
	frequency := word(pick(random, "monthly", "monthly", "monthly", "monthly", "monthly", "monthly", "monthly", "quarterly", "yearly", "yearly"))
	if income := whole(60 * between(random, 20, 500)); share >= 93 {
		return append(row, word("Pension"), sexes[sex], born(58, 70), date(issued), cell{}, cell{}, income, cell{}, frequency, cell{}, sexes[1-sex], born(55, 72))
	} else if share >= 79 {
		return append(row, word("Annuity"), sexes[sex], born(58, 70), date(issued), cell{}, cell{}, income, cell{}, frequency)
	}
	product, years, premiumRate, rating := "Term", pick(random, whole(15), whole(20), whole(25), whole(30)), 0.005, cell{}
	switch {
	case share >= 57:
		product, premiumRate = "Endowment", 0.85/years.Number
	case share >= 42:
		product, years, premiumRate = "Whole life", cell{}, 0.02
	}
	if random.IntN(10) == 0 {
		rating = figure(pick(random, 1.5, 1.5, 2))
	}
	assured := 1000 * between(random, 20, 500)
	return append(row, word(product), sexes[sex], born(20, 56), date(issued), years, whole(assured), cell{}, cents(float64(assured)*premiumRate), frequency, rating)
}

func closeAssumptions(day time.Time, shortRate float64, elaborate bool) []table {
	decrements := []string{"Product|Cause|Table|Multiplier|Life",
		"Annuity|death|Annuitant {Sex}", "Pension|death|Annuitant {Sex}||1", "Pension|partner death|Annuitant {Sex 2}||2"}
	flows := []string{"Product|Item|Kind|On|Amount|Paid|Growth|While|Treaty",
		"Endowment|Maturity|benefit|maturity|{Sum assured}",
		"Annuity|Annuity|benefit|survival|{Income}|{Frequency} in arrears",
		"Pension|Pension|benefit|survival|{Income}|{Frequency}|0.02|1",
		"Pension|Spouse's pension|benefit|survival|60% * {Income}|{Frequency}|0.02|not 1 and 2"}
	for _, product := range []string{"Term", "Whole life", "Endowment"} {
		cover := "{Sum assured}"
		if elaborate {
			cover = "MAX({Sum assured}, 101% * paid(Premium))"
			flows = append(flows,
				product+"|Recovered|benefit|death|MAX(0, {Sum assured} - 15000)|immediately|||Surplus",
				product+"|Ceded|premium|survival|90% * premium * MAX(0, 1 - 15000 / {Sum assured})|{Frequency}|||Surplus")
		}
		decrements = append(decrements, product+"|death|Assured {Sex}|{Rating}", product+"|lapse|Lapse")
		flows = append(flows,
			product+"|Death benefit|benefit|death|"+cover+"|immediately",
			product+"|Premium|premium|survival|premium|{Frequency}",
			product+"|Commission|expense|survival|premium * Commission|{Frequency}",
			product+"|Upkeep|expense|survival|45|{Frequency}|0.02")
		if product != "Term" {
			flows = append(flows, product+"|Surrender|benefit|lapse|premium * t * Surrender|immediately")
		}
	}
	return []table{
		typed("Basis", "Setting|Base|Interest -1%|Mortality +15%|Lapses +50%|Expenses +10%",
			"Valuation date|"+day.Format(time.DateOnly), "Interest|Curve", "Pricing interest|0.03", "Method|gross premium",
			"Interest shift||-0.01", "Scale death|||1.15", "Scale lapse||||1.5", "Scale expenses|||||1.1",
			"Risk aversion|0.000002|none|none|none|none", "Projection|monthly"),
		typed("Decrements", decrements...),
		typed("Cash flows", flows...),
		typed("Tables", "Table|Source", "Assured M|Makeham(0.0003, 0.000013, 1.107)", "Assured F|Makeham(0.0002, 0.000008, 1.108)",
			"Annuitant M|Makeham(0.0002, 0.000006, 1.114)", "Annuitant F|Makeham(0.0001, 0.0000035, 1.116)"),
		typed("Rates", "Policy year|Lapse|Commission|Surrender", "1|0.1|0.5|0", "2|0.08|0.05|0", "3|0.06|0.025|0.5", "4|0.05|0.025|0.7", "5|0.03|0.025|0.85"),
		computed("Rates curve", "Projection year|Curve", 1, 150, func(year, _ float64) float64 {
			return math.Round(1e5*(0.033+(shortRate-0.033)*math.Exp(-year/12))) / 1e5
		}),
	}
}
