package reader_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"xlval/compute"
	"xlval/internal/base/report"
)

func basis(rows string) sheets { return sheets{"Basis": "Setting|Base\nInterest|0.05\n" + rows} }

func TestEverySettingIsRead(t *testing.T) {
	o := load(t, basis(`valuation_date|31 Dec 2026
Interest shift|-1%
PRICING INTEREST|'4%
Method|Zillmer
Zillmer allowance|3.5% * {Sum assured}
Interim|mid-terminal
Floor|Death
Instalments|woolhouse
Age basis|next birthday
Due on valuation date|paid
Future issues|value
Scale Death|110%
Scale expenses|1.2
Capital|1000
Ruin probability|0.01
Risk measured from|issue
Variance loading|0
Cumulants|4
Detail|P1
Group by|Term, {Product}
Projection|monthly`))
	got := *o.rows[0].Bases[0]
	equal(t, "rates", fmt.Sprint(got.Interest.Values, got.PricingInterest.Values, got.InterestShift), "[0.05] [0.04] -0.01")
	equal(t, "date", got.Date, time.Date(2026, 12, 31, 0, 0, 0, 0, time.UTC))
	equal(t, "allowance", fmt.Sprint(got.ZillmerAllowance.Factor, got.ZillmerAllowance.PolicyAmounts), "0.035 [0]")
	equal(t, "choices", got.Method == compute.Zillmer && got.Interim == compute.MidTerminal && got.AgeBasis == compute.NextBirthday, true)
	equal(t, "switches", got.Woolhouse && got.DuePaid && got.FutureIssues && got.RiskFromIssue, true)
	equal(t, "stresses", fmt.Sprint(got.Scale, *got.ScaleExpenses), "map[death:1.1] 1.2")
	equal(t, "floor", got.FloorCause, "death")
	equal(t, "risk", fmt.Sprint(got.Capital, *got.VarianceLoading, got.Cumulants), "1000 0 4")
	equal(t, "a is ln(100)/1000", math.Abs(got.RiskAversion-0.004605170185988091) < 1e-17, true)
	equal(t, "row", fmt.Sprint(o.rows[0].Detail, " ", o.rows[0].Group), "true 20 / Term")
	equal(t, "projection", o.Portfolio().ProjectionPerYear, 12)
	columns := o.Inputs().Bases[0]
	equal(t, "columns", columns.Booked && columns.Unearned && columns.Exponential && columns.Variance && columns.Cumulant, true)
	equal(t, "columns not asked for", columns.FirstYear || columns.Deferred, false)
}

const threeBases = `Setting|Base|Notes|Low|Net
Interest|0.05|from the board|0.04|
Method|gross premium|||net premium
Scale death|||1.1`

func TestLaterBasesInheritAndDoNotReprice(t *testing.T) {
	o := load(t, sheets{"Basis": threeBases})
	main, low, net := o.rows[0].Bases[0], o.rows[0].Bases[1], o.rows[0].Bases[2]
	equal(t, "inherited method", low.Method, compute.GrossPremium)
	equal(t, "inherited interest", net.Interest.Values[0], 0.05)
	equal(t, "a stress takes the main premium", low.PremiumBasis, main)
	equal(t, "a basis with its own method prices", net.PremiumBasis, nil)
	equal(t, "a later scale stays there", len(main.Scale)+len(net.Scale), 0)
}

func TestOverrides(t *testing.T) {
	o := load(t, sheets{"Basis": threeBases}, "interest=3%", "low:Scale death=", "Net: Interest shift = 1%")
	bases := o.rows[0].Bases
	equal(t, "interest", fmt.Sprint(bases[0].Interest.Values, bases[1].Interest.Values, bases[2].Interest.Values), "[0.03] [0.04] [0.03]")
	equal(t, "cleared", len(bases[1].Scale), 0)
	equal(t, "for one basis", fmt.Sprint(bases[0].InterestShift, bases[2].InterestShift), "0 0.01")
	shown := func(basis int, name string) report.Setting {
		for _, s := range o.Inputs().Bases[basis].Settings {
			if s.Name == name {
				return s
			}
		}
		return report.Setting{}
	}
	equal(t, "overridden", shown(0, "Interest"), report.Setting{Name: "Interest", Value: "3%", Source: "--set"})
	equal(t, "typed", shown(1, "Interest").Source, "Basis!D2")
	equal(t, "inherited", shown(2, "Interest").Source, "Base")
	equal(t, "default", shown(0, "Age basis"), report.Setting{Name: "Age basis", Value: "last birthday", Source: "default"})
	load(t, nil, "Inxerest=3%", "Stress:Interest=1%", "Interest").expect(t,
		"fatal --set: has no value", "fatal --set: no basis 'Stress'", "fatal --set: did you mean 'Interest'?")
}

func TestNearerWayOfGivingRiskAversionWins(t *testing.T) {
	book := sheets{"Basis": "Setting|Base|Other\nInterest|0.05\nCapital|1000\nRuin probability|0.01\nRisk aversion||0.002"}
	equal(t, "later basis", load(t, book).expect(t).rows[0].Bases[1].RiskAversion, 0.002)
	equal(t, "override", load(t, book, "Risk aversion=0.003").expect(t).rows[0].Bases[0].RiskAversion, 0.003)
}

func TestALaterBasisMayDeclineRisk(t *testing.T) {
	o := load(t, sheets{"Basis": "Setting|Base|Plain\nInterest|0.05\nCapital|1000\nRuin probability|0.01\nCumulants|3\n" +
		"Risk aversion||none\nVariance loading|0.1|None"}).expect(t)
	plain, columns := o.rows[0].Bases[1], o.Inputs().Bases[1]
	equal(t, "values", plain.RiskAversion+plain.Capital == 0 && plain.Cumulants == 0 && plain.VarianceLoading == nil, true)
	equal(t, "columns", columns.Exponential || columns.Variance || columns.Cumulant, false)
	equal(t, "the main basis keeps its own", o.rows[0].Bases[0].Cumulants, 3)
}

func TestBasesAreSharedByTheirColumns(t *testing.T) {
	o := load(t, sheets{
		"Basis":    "Setting|Base|Stress\nInterest|{Rate}|{Stressed}",
		"Policies": "Policy|Product|Issue age|Term|Sum assured|Rate|Stressed\nA|Term|40|5|1|0.03|\nB|Term|50|9|2|0.03|\nC|Term|40|5|1|0.25|0.01\nD|Term|40|5|1|3\nE|Term|40|5|1",
	}).expect(t, "reject Policies!F5: 100% a year or more", "reject Policies!F6: Rate is blank", "warn Policies!F4: above 20%")
	equal(t, "shared", o.rows[0].Bases[0], o.rows[1].Bases[0])
	equal(t, "a blank falls back on the main basis", o.rows[0].Bases[1].Interest.Values[0], 0.03)
	equal(t, "own rate", o.rows[2].Bases[1].Interest.Values[0], 0.01)
	equal(t, "premium basis is the policy's", o.rows[2].Bases[1].PremiumBasis, o.rows[2].Bases[0])
}

func TestBasisProblems(t *testing.T) {
	runCases(t, []problemCase{
		{"unknown setting", basis("Methd|FPT"), []string{"fatal Basis!A3: did you mean 'Method'?"}},
		{"heading", basis("Stresses"), []string{"note Basis!A3: ignored"}},
		{"unknown keyword", basis("Method|gros premium"), []string{"fatal Basis!B3: did you mean 'gross premium'?"}},
		{"set twice", basis("Interest|0.04"), []string{"fatal Basis!A3: set twice"}},
		{"no interest", sheets{"Basis": "Setting|Base|Other\nMethod|FPT"}, []string{"fatal Basis!B1: Interest is blank"}},
		{"interest as 5", sheets{"Basis": "Setting|Base\nInterest|5"}, []string{"fatal Basis!B2: write 3% as"}},
		{"high interest", sheets{"Basis": "Setting|Base|Other\nInterest|0.3"}, []string{"warn Basis!B2: above 20%"}},
		{"shift in points", basis("Interest shift|-0.5"), []string{"warn Basis!B3: half a point"}},
		{"error cell", sheets{"Basis": "Setting|Base\nInterest|#N/A"}, []string{"fatal Basis!B2: is an error"}},
		{"formula with no value", basis("Scale death|="), []string{"fatal Basis!B3: no saved value"}},
		{"scale of no cause", basis("Scale deaht|1.1"), []string{"fatal Basis!B3: did you mean 'death'?"}},
		{"scale in percent", basis("Scale expenses|110"), []string{"warn Basis!B3: write it with %"}},
		{"negative scale", basis("Scale death|-1"), []string{"fatal Basis!B3: a scale is 0 or more"}},
		{"floor of no cause", basis("Floor|lapse"), []string{"fatal Basis!B3: not a cause"}},
		{"Zillmer alone", basis("Method|Zillmer"), []string{"fatal Basis!B3: needs a Zillmer allowance"}},
		{"allowance alone", basis("Zillmer allowance|10"), []string{"warn Basis!B3: not used"}},
		{"capital alone", basis("Capital|10"), []string{"fatal Basis!B3: needs a Ruin probability"}},
		{"probability alone", basis("Ruin probability|0.1"), []string{"fatal Basis!B3: needs a Capital"}},
		{"both ways", basis("Capital|9\nRuin probability|0.1\nRisk aversion|1"), []string{"fatal Basis!B4: two ways"}},
		{"no aversion", basis("Risk aversion|0"), []string{"fatal Basis!B3: above 0"}},
		{"cumulants alone", basis("Cumulants|3"), []string{"fatal Basis!B3: needs a Risk aversion"}},
		{"no such basis", basis("Premium basis|Bsae"), []string{"fatal Basis!B3: did you mean 'Base'?"}},
		{"circle", sheets{"Basis": "Setting|A|B\nInterest|0.05\nPremium basis|B|A"}, []string{"fatal Basis!B3: circle", "fatal Basis!C3: circle"}},
		{"twin bases", sheets{"Basis": "Setting|A|a\nInterest|0.05"}, []string{"fatal Basis!C1: two bases"}},
		{"basis with no name", sheets{"Basis": "Setting|A\nInterest|0.05|0.04"}, []string{"warn Basis!C2: no header"}},
		{"run setting later", sheets{"Basis": "Setting|A|B\nInterest|0.05\nDetail||all"}, []string{"warn Basis!C3: whole run"}},
		{"run setting by policy", basis("By cause|{Term}"), []string{"fatal Basis!B3: whole run"}},
		{"no such policy", basis("Detail|P1, P9"), []string{"warn Basis!B3: 'P9'"}},
		{"no such group", basis("Group by|Sex"), []string{"fatal Basis!B3: no column 'Sex'"}},
		{"unclear date", basis("Valuation date|01/02/2026"), []string{"fatal Basis!B3: Date order"}},
		{"settled date", basis("Valuation date|01/02/2026\nDate order|day first"), nil},
		{"no sheet", sheets{"Basis": ""}, []string{"fatal : no Basis sheet"}},
	})
}

func TestFactorsSetting(t *testing.T) {
	book := sheets{
		"Rates":      "Age|M|F\n40|0.1|0.05\n41|0.2|0.1\n42|1|1",
		"Decrements": "Product|Cause|Table\nTerm|death|{Sex}",
		"Policies":   "Policy|Product|Issue age|Sum assured|Sex\nP1|Term|41|1000|F\nP2|Term|40|1000|M",
	}
	o := load(t, book, "Factors=M, Term", "Factors interest=10%")
	factors := o.Factors()
	o.expect(t)
	equal(t, "the table, from its first age", fmt.Sprint(factors[0].Ages[0].Age, factors[0].Ages[0].Rate, factors[0].Interest), "40 0.1 0.1")
	equal(t, "the product, as its first policy has it", fmt.Sprintf("%d %.3f", factors[1].Ages[0].Age, factors[1].Ages[0].Rate), "41 0.100")
	equal(t, "all", len(load(t, book, "Factors=all").expect(t).Factors()), 3)
	load(t, book, "Factors=Trem").expect(t, "fatal --set: did you mean 'Term'?")
	load(t, book.with(sheets{"Rates 2": "Policy year|Yield\n1|0.03"}), "Factors=M", "Interest=Yield").expect(t, "fatal --set: Factors interest")
}
