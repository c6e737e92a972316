package samples_test

import (
	"math"
	"slices"
	"testing"

	"xlval"
	"xlval/compute"
)

// The rates of interest of the sample's bases.
const pricing, statutory, bestEstimate = 0.03, 0.02, 0.04

func lapseRate(m int) float64 {
	return []float64{0.1, 0.08, 0.06, 0.05, 0.04, 0.03}[min((m-1)/12, 5)]
}

func surrenderCharge(m int) float64 { return when(m <= 60, 0.1-0.01*yearOf(m)) }

// lapses act at each month's end, up to and in the month last.
func lapses(last int, pays byMonth) exit {
	return exit{func(m int) float64 { return when(m <= last, monthly(lapseRate(m))) }, pays}
}

// deaths are paid at once, on the pricing basis.
func deaths(yearly, sum byMonth) exit { return exit{uniform(yearly), immediately(pricing, sum)} }

func yearly(amount float64) byMonth { return func(m int) float64 { return when(m%12 == 1, amount) } }

func grown(rate float64, m int) float64 { return math.Pow(1+rate, yearOf(m)-1) }

// solved are the policies whose premium, p a year, is solved.
var solved = map[string]func(p float64) contract{
	"P01": levelTerm(man(35), 300, 200000),
	"P02": levelTerm(woman(42), 240, 150000),
	"P03": func(p float64) contract { // mortgage cover
		instalment := 240000 * 0.0045 / (1 - math.Pow(1.0045, -300))
		owed := rolled(240000, 300, func(_ int, previous float64) float64 { return previous*1.0045 - instalment })
		return contract{months: 300, advance: func(m int) float64 { return when(m <= 264, -p/12) },
			exits: []exit{deaths(woman(38).q, func(m int) float64 { return owed[m-1] })}}
	},
	"P04": func(p float64) contract { // credit life; 1176 is the sum of 1 to 48
		unearned := rolled(p, 48, func(m int, previous float64) float64 { return previous - p*float64(49-m)/1176 })
		return contract{months: 48, issue: -p, exits: []exit{
			deaths(man(47).q, func(m int) float64 { return 375 * float64(49-m) }),
			{level(monthly(0.15)), func(m int) float64 { return unearned[m] }},
		}}
	},
	"P05": func(p float64) contract { // family income
		income := contract{months: 216, arrears: func(m int) float64 { return 2000 * grown(0.03, m) }}
		return contract{months: 216, advance: level(-p / 12),
			exits: []exit{{uniform(woman(33).q), func(m int) float64 { return income.arrears(m) + income.reserve(pricing, m) }}}}
	},
	"P09": func(p float64) contract { // return of premium
		return contract{months: 240, advance: level(-p / 12), maturity: 20 * p, exits: []exit{
			deaths(man(40).q, level(200000)),
			lapses(239, func(m int) float64 { return float64(m) * p / 12 * max(0, yearOf(m)-5) / 20 }),
		}}
	},
	"P10": func(p float64) contract { // critical illness
		q := woman(45).q
		return contract{months: 240, advance: level(-p / 12), exits: []exit{
			{func(m int) float64 { return monthly(q(m)) }, level(80000)},
			{func(m int) float64 { return monthly(0.001 + 2*q(m)) }, func(m int) float64 { return when(m <= 3, float64(m)*p/12) + when(m > 3, 80000) }},
		}}
	},
	"P16": func(p float64) contract { // with-profits
		sum := func(years float64) float64 { return 50000 + 750*(math.Pow(1.03, years)-1)/0.03 }
		return contract{months: 300, advance: yearly(-p), maturity: 1.25 * sum(25),
			exits: []exit{deaths(man(35).q, func(m int) float64 { return sum(yearOf(m) - 1) })}}
	},
	"P17": func(p float64) contract { // money-back
		return contract{months: 240, advance: yearly(-p), maturity: 12000, exits: []exit{deaths(woman(30).q, level(30000))},
			arrears: func(m int) float64 { return when(m == 60 || m == 120 || m == 180, 6000) }}
	},
	"P25": func(p float64) contract { // retirement annuity
		l := woman(45)
		refund := func(m int) float64 {
			savings := p * 1.02 * (math.Pow(1.02, yearOf(m)) - 1) / 0.02
			return when(m <= 240, savings*math.Pow(1+pricing, float64(m)/12-yearOf(m)))
		}
		return contract{months: l.monthsTo(130), exits: []exit{{uniform(l.q), refund}},
			advance: func(m int) float64 { return when(m <= 240, yearly(-p)(m)) + when(m > 240, 8000.0/12) }}
	},
	"P26": func(p float64) contract { // final salary
		l := man(32)
		retires := l.monthsTo(65)
		pay := func(m int) float64 { return 36000 * grown(0.035, m) }
		unit := annuity(l, func(m int) float64 { return when(m > retires, 1.0/12) })
		return contract{months: unit.months,
			advance: func(m int) float64 {
				return unit.advance(m)*33/60*pay(retires) - when(m <= retires, p/12*grown(0.035, m))
			},
			exits: []exit{
				deaths(l.q, func(m int) float64 { return when(m <= retires, 4*pay(m)) }),
				{
					func(m int) float64 { return when(m%12 == 0 && m <= l.monthsTo(60), max(0.02, 0.1-0.005*yearOf(m))) },
					func(m int) float64 { return yearOf(m) / 60 * pay(m) * unit.reserve(pricing, m) },
				},
			}}
	},
}

// fixed are the policies that have no premium to solve.
func fixed() map[string]contract {
	return map[string]contract{
		"P06": cardTerm(func(m int) float64 { return 1.9 * man(43).q(m) }, 300000, (2.4+0.3*3.4)*1.9*0.9*300+30),
		"P07": cardTerm(woman(30).q, 120000, 0.9*120+30),
		"P08": {months: 240, // renewable term, at the card's rates for 37, 42, 47 and 52
			advance: func(m int) float64 { return -250 * []float64{2.04, 3.08, 4.78, 7.64}[(m-1)/60] / 12 },
			exits: []exit{
				deaths(func(m int) float64 { return man(37).q(m) * (1 + when(m > 60, 0.3)) }, level(250000)),
				lapses(240, level(0)),
				{func(m int) float64 { return when(m%60 == 0, 0.3) }, level(0)},
			}},
		"P11": {months: man(70).monthsTo(130), // over-50s plan
			advance: func(m int) float64 { return when(m <= 240, -30) },
			exits: []exit{
				{func(m int) float64 { return monthly(min(1, 1.2*man(70).q(m))) }, func(m int) float64 { return when(m <= 12, 30*float64(m)) + when(m > 12, 5000) }},
				{level(monthly(0.0005)), level(5000)},
				lapses(240, level(0)),
			}},
		"P18": universalLife(),
		"P19": unitLinkedBond(),
		"P20": fixedRateAnnuity(0.065),
		"P21": fixedRateAnnuity(0.1),
		"P22": {months: man(68).monthsTo(130), arrears: level(6200.0 / 12), // protected annuity
			exits: []exit{deaths(man(68).q, func(m int) float64 { return max(0, 100000-6200*float64(m-1)/12) })}},
		"P23": escalatingAnnuity(),
		"P24": jointAnnuity(),
	}
}

func levelTerm(l life, months int, sum float64) func(float64) contract {
	return func(p float64) contract {
		return contract{months: months, exits: []exit{deaths(l.q, level(sum)), lapses(months, level(0))},
			advance: func(m int) float64 { return 4*grown(0.025, m) - p/12*(0.5+when(m > 12, 0.47)) }}
	}
}

func cardTerm(q byMonth, sum, premium float64) contract {
	return contract{months: 180, advance: level(-premium / 12), exits: []exit{deaths(q, level(sum)), lapses(180, level(0))}}
}

func universalLife() contract {
	q := man(45).q
	account := rolled(11500, 300, func(m int, previous float64) float64 {
		if m <= 36 {
			return previous
		}
		funded := previous + 324
		return (funded - 1.1*q(m)/12*max(0, 100000-funded)) * math.Pow(1.025, 1.0/12)
	})
	return contract{months: 300, advance: level(5 - 350), maturity: account[300], exits: []exit{
		{uniform(q), func(m int) float64 { return max(100000, account[m]) }},
		lapses(299, func(m int) float64 { return account[m] * (1 - surrenderCharge(m)) }),
	}}
}

func unitLinkedBond() contract {
	growth := 0.2 + 0.8*math.Pow(1.05, 1.0/12)
	units := rolled(100000, 360, func(_ int, previous float64) float64 { return max(0, previous*growth*(1-0.011/12)-5000.0/12) })
	return contract{months: 360, advance: func(m int) float64 { return 5*grown(0.025, m) - 0.01/12*growth*units[m-1] },
		exits: []exit{{uniform(man(65).q), func(m int) float64 { return units[m] / 1000 }}, lapses(360, level(0))}}
}

func fixedRateAnnuity(yield float64) contract {
	accrued := func(price, rate float64, m int) float64 {
		return (price - when(m > 12, 4000/(1+rate))) * math.Pow(1+rate, float64(m)/12)
	}
	deposit := func(m int) float64 { return accrued(100000, 0.0445, m) }
	surrender := func(m int) float64 {
		excess := deposit(m) - 0.1*deposit((m-1)/12*12) + when(yearOf(m) == 2, 4000)
		charge := surrenderCharge(m) * excess
		adjustment := min(charge, (yield-0.05)*float64(60-m)/12*excess)
		return max(accrued(87500, 0.028, m), deposit(m)-charge-adjustment)
	}
	return contract{months: 60, advance: func(m int) float64 { return when(m == 13, 4000) }, maturity: deposit(60),
		exits: []exit{{uniform(man(60).q), deposit}, lapses(59, surrender)}}
}

func annuity(l life, instalment byMonth) contract {
	return contract{months: l.monthsTo(130), advance: instalment, exits: []exit{{uniform(l.q), level(0)}}}
}

// A death brings what is left of the guarantee.
func escalatingAnnuity() contract {
	c := annuity(woman(66), func(m int) float64 { return 750 * grown(0.03, m) })
	guarantee := contract{months: 120, advance: c.advance}
	c.exits[0].pays = func(m int) float64 { return guarantee.reserve(pricing, m) }
	return c
}

// His death brings her annuity, if she has lived from the valuation, after month 60, to then.
func jointAnnuity() contract {
	his, hers := annuity(man(67), level(1000)), annuity(woman(63), level(600))
	alive := rolled(1, his.months, func(m int, previous float64) float64 { return previous * (1 - when(m > 60, hers.exits[0].rate(m))) })
	his.exits[0].pays = func(m int) float64 { return alive[m] * hers.reserve(pricing, m) }
	return his
}

func endowment(q byMonth, months int, sum, interest, premium float64) contract {
	return contract{months: months, advance: yearly(-premium), maturity: sum, exits: []exit{{uniform(q), immediately(interest, level(sum))}}}
}

// disabilityIncome is the loss of a woman of 35 at issue, by the series that solves Kolmogorov's equations over each month.
func disabilityIncome(after int, sick, income, premium float64) float64 {
	healthy, discount, loss := 1-sick, 1.0, 0.0
	force := func(rate float64) float64 { return -math.Log1p(-rate) / 12 }
	for m := after + 1; m <= 360; m++ {
		loss -= discount * healthy * premium / 12
		falls, recovers := force(0.004*math.Pow(1.05, 4+yearOf(m))), force(0.35)
		dies, diesSick := force(woman(35).q(m)), force(4*woman(35).q(m))
		dh, ds := healthy, sick
		for k := 1.0; k <= 10; k++ {
			dh, ds = (recovers*ds-(falls+dies)*dh)/k, (falls*dh-(recovers+diesSick)*ds)/k
			healthy, sick = healthy+dh, sick+ds
		}
		discount *= math.Pow(1+pricing, -1.0/12)
		loss += discount * sick * income / 12
	}
	return loss
}

func TestProductsAgreeWithAPlainProjection(t *testing.T) {
	_, rows := value(t, "products", xlval.Request{})
	checked := map[string]bool{}
	check := func(id string, basis int, premium float64, reserve func(after int) float64) {
		t.Helper()
		got := rows[id].Results[basis]
		near(t, id+", premium", got.Premium, premium, 1e-5)
		near(t, id+", reserve", got.Reserve, reserve(int(math.Round(12*got.Duration))), 1e-5)
		checked[id] = true
	}
	checkSolved := func(id string, basis int, interest float64, at func(float64) contract) float64 {
		t.Helper()
		premium := solve(func(p float64) float64 { return at(p).reserve(interest, 0) })
		check(id, basis, premium, func(after int) float64 { return at(premium).reserve(interest, after) })
		return premium
	}
	for id, at := range solved {
		checkSolved(id, 0, pricing, at)
	}
	for id, c := range fixed() {
		check(id, 0, 0, func(after int) float64 { return c.reserve(pricing, after) })
	}
	for id, p := range map[string]struct{ sick, income float64 }{"P12": {0, 27000}, "P13": {1, 20000}} {
		premium := solve(func(premium float64) float64 { return disabilityIncome(0, 0, p.income, premium) })
		check(id, 0, premium, func(after int) float64 { return disabilityIncome(after, p.sick, p.income, premium) })
	}
	for id, p := range map[string]struct {
		at         func(premium float64) claims
		first, now stay
	}{
		"P27": {incomeCover, stay{"healthy", 0}, stay{"healthy", 0}}, "P28": {incomeCover, stay{"healthy", 0}, stay{"sick", 78 - 14}},
		"P29": {longTermCare, stay{"active", 0}, stay{"active", 0}}, "P30": {longTermCare, stay{"active", 0}, stay{"care", 255 - 2}},
	} {
		premium := solve(func(premium float64) float64 { return p.at(premium).reserve(0, p.first) })
		check(id, 0, premium, func(after int) float64 { return p.at(premium).reserve(after, p.now) })
	}
	check("P31", 0, 0, exactAgeAnnuity)
	for id, e := range map[string]struct {
		life
		months int
		sum    float64
	}{"P14": {man(40), 300, 60000}, "P15": {woman(45), 240, 40000}} {
		priced := func(p float64) contract {
			c := endowment(e.q, e.months, e.sum, pricing, p-90)
			c.issue = 0.03 * e.sum
			return c
		}
		premium := checkSolved(id, 0, pricing, priced)
		checkSolved(id, 1, statutory, func(p float64) contract { return endowment(e.q, e.months, e.sum, statutory, p) })

		best := endowment(func(m int) float64 { return 0.75 * e.q(m) }, e.months, e.sum, bestEstimate, premium)
		best.issue = 0.03 * e.sum
		best.advance = func(m int) float64 { return yearly(50*grown(0.025, m) - premium)(m) }
		best.exits = append(best.exits, exit{
			func(m int) float64 { return when(m%12 == 0 && m < e.months, lapseRate(m)) },
			func(m int) float64 { return max(0, 0.95*priced(premium).reserve(pricing, m)-100) },
		})
		check(id, 2, premium, func(after int) float64 { return best.reserve(bestEstimate, after) })
	}
	if len(checked) != len(rows) {
		t.Errorf("%d of %d policies were checked", len(checked), len(rows))
	}
}

// The figures are those of the worked examples that docs/products.md cites.
func TestProductsAgreeWithTheirSources(t *testing.T) {
	_, rows := value(t, "products", xlval.Request{})
	shown := func(result compute.Result) float64 {
		return result.Shown[slices.IndexFunc(result.Shown, func(x float64) bool { return !math.IsNaN(x) })]
	}
	for id, printed := range map[string]float64{"P19": 97779.14, "P20": 96829.85, "P21": 88716.54} {
		near(t, id, shown(rows[id].Results[0]), printed, 0.005)
	}
}
