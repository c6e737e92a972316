package reader_test

import (
	"fmt"
	"strings"
	"testing"

	"xlval/compute"
)

const (
	ownRows = "Product|Item|Kind|On|Amount|Treaty|Basis\nTerm|Claim|benefit|death|{Sum assured}\nTerm|Premium|premium|survival|premium"
	// quota is rows 4 and 5.
	quota    = ownRows + "\nTerm|Claim|benefit|death|50% * {Sum assured}|Quota\nTerm|Premium|premium|survival|50% * premium|QUOTA"
	twoBases = "Setting|Base|Other\nInterest|0.05"
)

func flowsOf(product *compute.Product) string {
	var flows []string
	for _, f := range product.CashFlows {
		flows = append(flows, fmt.Sprint(f.Item, "/", f.Treaty, "/", f.Amount.Factor))
	}
	return strings.Join(flows, " ")
}

func TestARowForABasisReplacesThatOfItsOwnTreaty(t *testing.T) {
	for added, want := range map[string]string{
		"Claim|benefit|death|80% * {Sum assured}|quota|Other": "Claim//1 Premium//1 Claim/Quota/0.8 Premium/Quota/0.5",
		"Claim|benefit|death|2 * {Sum assured}||Other":        "Claim//2 Premium//1 Claim/Quota/0.5 Premium/Quota/0.5",
		"Claim|benefit|death|10% * {Sum assured}|Top\nTerm|Premium|premium|survival|10% * premium|Top": "Claim//1 Premium//1 " +
			"Claim/Quota/0.5 Premium/Quota/0.5 Claim/Top/0.1 Premium/Top/0.1",
	} {
		row := load(t, sheets{"Basis": twoBases, "Cash flows": quota + "\nTerm|" + added}).expect(t).rows[0]
		equal(t, added, flowsOf(row.Policy.Product.On(row.Bases[1])), want)
	}
}

func TestAPolicyPicksItsTreaty(t *testing.T) {
	book := sheets{
		"Policies": "Policy|Product|Issue age|Term|Sum assured|Reinsurer|Share\nP1|Term|40|20|1000\nP2|Term|40|20|1000|Re A|0.5\n" +
			"P3|Term|40|20|1000|re a|0.2\nP4|Term|40|20|1000|Re B|0.2\nP5|Term|40|20|1000||0\nP6|Term|40|20|1000||0.3\nP7|Term|40|20|1000|n/a|0\nP8|Term|40|20|1000|Re A",
		"Cash flows": "Product|Item|Kind|On|Amount|Treaty\nTerm|Recovery|benefit|death|{Share} * {Sum assured}|{Reinsurer}\n" +
			"Term|Claim|benefit|death|{Sum assured}\nTerm|Ceded|premium|survival|{Share} * premium|{Reinsurer}\nTerm|Premium|premium|survival|premium",
	}
	o := load(t, book).expect(t, "reject Policies!G9: Share is blank", "warn Policies!F7: nothing is ceded, though the policy has a Share",
		"warn Policies!F8: 'n/a' is taken as the name of a treaty")
	const own = "Claim//1 Premium//1"
	for i, want := range []string{"", " Recovery/Re A/1 Ceded/Re A/1", " Recovery/Re A/1 Ceded/Re A/1", " Recovery/Re B/1 Ceded/Re B/1", "", ""} {
		equal(t, o.rows[i].Policy.ID, flowsOf(o.rows[i].Policy.Product), own+want)
	}
	contains(t, fmt.Sprint(o.AsRead()), "ceded benefit On death before the term, receives {Share} * {Sum assured}")
	contains(t, fmt.Sprint(o.AsRead()), "under the treaty that {Reinsurer} names")

	book["Policies"], _, _ = strings.Cut(book["Policies"], "\nP2")
	contains(t, fmt.Sprint(load(t, book).expect(t).AsRead()), "No policy is under it")
}

func TestSlipsInTreaties(t *testing.T) {
	pair := func(treaty string) string {
		return "\nTerm|Back|benefit|death|10|" + treaty + "\nTerm|Cost|premium|survival|1|" + treaty
	}
	with := func(rows string) sheets { return sheets{"Basis": twoBases, "Cash flows": rows} }
	runCases(t, []problemCase{
		{"only receives", with(ownRows + "\nTerm|Back|benefit|death|10|Quota\nTerm|Cost|expense|survival|1|Quota"), []string{"warn Cash flows!F4: only receives"}},
		{"only pays", with(ownRows + "\nTerm|Cost|premium|survival|1|Quota"), []string{"warn Cash flows!F4: only pays"}},
		{"paid for long ago", with("Product|Kind|On|Amount|Treaty\nTerm|benefit|survival|{Sum assured}\nTerm|benefit|survival|{Sum assured}|Buy-in"),
			[]string{"note Cash flows!E3: taken as paid for already"}},
		{"a swap's fixed leg as an expense", with("Product|Kind|On|Amount|Treaty\nTerm|benefit|survival|{Sum assured}\nTerm|benefit|survival|{Sum assured}|Swap\n" +
			"Term|expense|survival|900|Swap"), []string{"warn Cash flows!E3: only receives"}},
		{"no benefit", with(ownRows + "\nTerm|Cost|premium|survival|9|Quota\nTerm|Commission|expense|survival|1|Quota"), []string{"warn Cash flows!F4: recovers no benefit"}},
		{"Treaty left out of a claim", with(quota + "\nTerm|End|benefit|maturity|100\nTerm|End|benefit|maturity|50\nTerm|Commission|expense|survival|1|Quota"),
			[]string{"warn Cash flows!B7: row 6 has the same Item"}},
		{"Treaty left out of commission", with(quota + "\nTerm|Commission|expense|survival|5 + 15% * 50% * premium"), []string{"warn Cash flows!B6: a part of what is ceded"}},
		{"the office's own commission", with(quota + "\nTerm|Commission|expense|survival|50% * premium"), nil},
		{"a claim in two parts", with(quota + "\nTerm|Claim|benefit|death|100"), nil},
		{"a slip of spelling", with(ownRows + pair("Surplus") + pair("Surpls")), []string{"warn Cash flows!F6: another treaty than 'Surplus'"}},
		{"a hyphen", with(ownRows + pair("Quota share") + pair("Quota-share")), []string{"warn Cash flows!F6: another treaty"}},
		{"codes", with(ownRows + pair("Re A") + pair("Re B") + pair("QS2024") + pair("QS2025") + pair("TreatyA") + pair("TreatyB")), nil},
		{"plain names", with(ownRows + pair("Treaty") + pair("Ceded") + pair("#1")), nil},
		{"a denial", with(ownRows + pair("not reinsured")), []string{"warn Cash flows!F4: is taken as the name"}},
		{"a failed look-up", with(ownRows + pair("'#NV")), []string{"fatal Cash flows!F4: error", "fatal Cash flows!F5: error"}},
		{"no rows of its own", with("Product|Item|Kind|On|Amount|Treaty" + pair("Quota")), []string{"warn Cash flows!F2: every row"}},
		{"Treaty left out on a basis", with(ownRows + pair("Quota") + "\nTerm|Back|benefit|death|20||Other"), []string{"warn Cash flows!G6: beside that of the treaty 'Quota'"}},
		{"another treaty on a basis", with(ownRows + pair("Low|Base") + pair("High|Other")), []string{"warn Cash flows!G6: beside", "warn Cash flows!G7: beside"}},
		{"a treaty on one basis", with(ownRows + "\nTerm|Claim|benefit|death|10|Quota|Other\nTerm|Premiums|premium|survival|1|Quota|Other"), nil},
	})
}
