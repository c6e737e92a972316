package reader_test

import (
	"fmt"
	"testing"

	"xlval/compute"
)

// ahead has a stress called Up, and tables for it.
func ahead(rows string) sheets {
	return sheets{
		"Basis":   "Setting|Base|Up\nInterest|0.05\n" + rows,
		"Rates 2": "Projection year|Wave|Shock|Once|Late|Points|Change|Less|Stops|Rises\n1|1.35|0.0015|0.0015||0.15|0.35|-0.1|1.35|0.35\n2|1.25|0||0.001|0|0|1|0|0.25",
		"Rates 3": "Projection month|Winter\n1|2\n2|1",
		"Rates 4": "Policy year|Early\n1|1.1",
	}
}

func TestStressesAreRead(t *testing.T) {
	o := load(t, ahead("Scale Death||Wave\nadd death||Shock\nMass death||40%\nInflation shift||1%")).expect(t)
	main, up := o.rows[0].Bases[0], o.rows[0].Bases[1]
	equal(t, "stresses", fmt.Sprint(up.Scale, up.ScaleBy["death"].Values, up.Add["death"].Values, up.Mass, up.InflationShift),
		"map[] [1.35 1.25] [0.0015 0] map[death:0.4] 0.01")
	equal(t, "the main basis has none", len(main.ScaleBy)+len(main.Add)+len(main.Mass), 0)
	said := fmt.Sprint(o.AsRead())
	contains(t, said, "Multiplies the rates of death by 135% in projection year 1, going to 125% from year 2 on.")
	contains(t, said, "Adds to the yearly rate of death, in percentage points, 0.15 in projection year 1, going to 0 from year 2 on.")
	contains(t, said, "Of the policies that can leave by death, 40% do so at the valuation.")
	contains(t, said, "grow by a further 1% at each anniversary")
}

func TestAStressInheritsAllButTheRisk(t *testing.T) {
	o := load(t, ahead("Scale death|Winter|1.1\nMass death|0.1|0\nGains|ignored"),
		"Add death=-0.1%", "Inflation shift=2%", "Up:Capital risk=Mortality", "Results sheet=main only").expect(t, "warn Basis!C3: does not multiply it")
	main, up := o.rows[0].Bases[0], o.rows[0].Bases[1]
	equal(t, "by month", main.ScaleBy["death"].Axis, compute.ByProjectionMonth)
	equal(t, "its own take the place of the main one's", fmt.Sprint(up.Scale, up.ScaleBy, up.Mass), "map[death:1.1] map[] map[death:0]")
	equal(t, "inherited", fmt.Sprint(up.Add["death"].Values, up.InflationShift), "[-0.001] 0.02")
	bases := o.Inputs().Bases
	equal(t, "risks", bases[0].Risk+"/"+bases[1].Risk, "/Mortality")
	equal(t, "gains", bases[1].GainsIgnored, true)
	equal(t, "sheets", !bases[0].NoResults && bases[1].NoResults, true)
}

func TestAStressMayComeFromAColumn(t *testing.T) {
	o := load(t, ahead("Mass death||{Share}").with(sheets{
		"Policies": "Policy|Product|Issue age|Term|Sum assured|Share\nA|Term|40|5|1|0.7\nB|Term|40|5|1\nC|Term|40|5|1|40",
	})).expect(t, "reject Policies!F4: not a share")
	equal(t, "shares", fmt.Sprint(o.rows[0].Bases[1].Mass, o.rows[1].Bases[1].Mass), "map[death:0.7] map[]")
}

func TestStressProblems(t *testing.T) {
	const stress = "Scale death||1.1\n"
	runCases(t, []problemCase{
		{"mass of no cause", ahead("Mass lapse||0.4"), []string{"fatal Basis!C3: not a cause of any product"}},
		{"add to no cause", ahead("Add deaht||0.001"), []string{"fatal Basis!C3: did you mean 'death'?"}},
		{"mass in percent", ahead("Mass death||40"), []string{"fatal Basis!C3: write 40% as"}},
		{"negative mass", ahead("Mass death||-0.1"), []string{"fatal Basis!C3: from 0 to 1"}},
		{"no such table", ahead("Add death||Shokc"), []string{"fatal Basis!C3: did you mean 'Shock'?"}},
		{"another axis", ahead("Scale death||Early"), []string{"fatal Basis!C3: not by Projection year"}},
		{"no first year", ahead("Add death||Late"), []string{"fatal Basis!C3: no entry for projection year 1"}},
		{"one year", ahead("Add death||Once"), []string{"warn Basis!C3: add a row for year 2 that holds 0"}},
		{"add in points", ahead("Add death||0.15"), []string{"warn Basis!C3: write 0.15 points as"}},
		{"table in points", ahead("Add death||Points"), []string{"warn Basis!C3: write 0.15 points as"}},
		{"add as a factor", ahead("Add death||1.15"), []string{"fatal Basis!C3: a factor under Scale"}},
		{"table of changes", ahead("Scale death||Change"), []string{"warn Basis!C3: factors and not changes"}},
		{"0 for no stress", ahead("Scale death||Stops"), []string{"warn Basis!C3: 100% for none"}},
		{"changes that go on", ahead("Scale death||Rises"), []string{"warn Basis!C3: factors and not changes"}},
		{"negative factor", ahead("Scale death||Less"), []string{"fatal Basis!C3: a scale is 0 or more"}},
		{"inflation in points", ahead("Inflation shift||1"), []string{"warn Basis!C3: write one point as"}},
		{"deflation in points", ahead("Inflation shift||-1"), []string{"fatal Basis!C3: a fall of one point"}},
		{"risk on the main basis", ahead("Capital risk|Mortality"), []string{"fatal Basis!B3: is on the main basis"}},
		{"risk by policy", ahead(stress + "Capital risk||{Product}"), []string{"fatal Basis!C4: for the whole basis"}},
		{"risk called Diversified", ahead(stress + "Capital risk||diversified"), []string{"fatal Basis!C4: another name"}},
		{"risk with no stress", ahead("Capital risk||Mortality\nGains||ignored"), []string{"warn Basis!C1: changes nothing"}},
		{"gains with no risk", ahead("Gains||ignored"), []string{"warn Basis!C3: Gains is not used"}},
		{"unknown gains", ahead(stress + "Capital risk||Mortality\nGains||ignoerd"), []string{"fatal Basis!C5: did you mean 'ignored'?"}},
	})
}
