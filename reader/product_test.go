package reader_test

import (
	"fmt"
	"reflect"
	"testing"

	"xlval/compute"
)

func decrements(rows string) sheets {
	return sheets{"Decrements": "Product|Cause|Table|Timing|Until|Rates|Life|From|To\n" + rows}
}

func flows(rows string) sheets {
	return sheets{"Cash flows": "Product|Kind|On|Amount|Paid|End|While\nTerm|benefit|death|{Sum assured}\n" + rows}
}

func TestEveryColumnOfAProductIsRead(t *testing.T) {
	o := load(t, sheets{
		"Decrements": "Our products\n\n|TABLE|cause|Product|Multiplier|Age_shift|Timing|Until|Rates|Notes\n" +
			"|0.01|Early death|Term|150%|-2|beta(2, 3)|age 60|dependent|checked",
		"Cash flows": "Product|Item|Kind|On|Amount|Paid|Start|End|Growth|Growth from|While|Allocate to\n" +
			"term|Pension|benefit|survival|50% * {Sum assured} * year * t * 4|quarterly in arrears|2|age 55|0.03|start|1|early_death\n" +
			"Term||expense|EARLY DEATH|-{Sum assured} * reserve|immediately",
	}).expect(t)
	want := &compute.Product{
		Name: "Term",
		Decrements: []compute.Decrement{{
			Cause: "Early death", Table: compute.Flat(0.01), Multiplier: new(1.5), AgeShift: -2, Dependent: true, Ref: 1,
			Timing: compute.Timing{Spread: compute.Beta, A: 2, B: 3}, Until: compute.Moment{Kind: compute.AtAge, Value: 60},
		}},
		CashFlows: []compute.CashFlow{{
			Item: "Pension", On: compute.OnSurvival, Amount: compute.Amount{Factor: 2, PolicyAmounts: []int{0}, YearPower: 1, TimePower: 1},
			PerYear: 4, Arrears: true, Start: compute.Moment{Kind: compute.AfterYears, Value: 2}, End: compute.Moment{Kind: compute.AtAge, Value: 55},
			Growth: 0.03, GrowthFrom: compute.FromStart, While: "1", AllocateTo: "Early death", Ref: 2,
		}, {
			Item: "expense", Kind: compute.Expense, Causes: []string{"Early death"}, PerYear: compute.Continuously, Ref: 3,
			Amount: compute.Amount{Factor: -1, PolicyAmounts: []int{0}, Reserve: true},
		}},
	}
	if got := o.rows[0].Policy.Product; !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestPoliciesShareAProductUnlessTheirCellsShapeIt(t *testing.T) {
	o := load(t, sheets{
		"Rates":      "Policy year|Q M|Q F|Falling\n1|0.02|0.01|0.5",
		"Decrements": "Product|Cause|Table|Multiplier\nTerm|death|Q {Sex}|{Rating}",
		"Policies": "Policy|Product|Issue age|Term|Sum assured|Sex|Rating\n" +
			"A|Term|40|5|100|M\nB|term|50|9|'2,500.50|M\nC|Term|40|5|100|F|1.125\nD|Term|40|5|Falling|M",
	}).expect(t)
	product := func(i int) *compute.Product { return o.rows[i].Policy.Product }
	equal(t, "size, age and term do not shape", product(0), product(1))
	equal(t, "amounts", each(o, amount), "100 2500.5 100 NaN")
	equal(t, "a blank takes the default", product(0).Decrements[0].Multiplier, nil)
	equal(t, "shaped", fmt.Sprint(product(2).Decrements[0].Table.Name, " ", *product(2).Decrements[0].Multiplier), "Q F 1.125")
	equal(t, "a table as the amount", product(3).CashFlows[0].Amount.Tables[0].Name, "Falling")
}

func TestATableNamedLikeMoneyIsATable(t *testing.T) {
	o := load(t, decrements("Term|death|EUR 1").with(flows("Term|expense|issue|2 * EUR 1")).with(sheets{"Rates": "Policy year|EUR 1\n1|0.01"}))
	product := o.expect(t).rows[0].Policy.Product
	equal(t, "rates", product.Decrements[0].Table.Name, "EUR 1")
	equal(t, "factor", len(product.CashFlows[1].Amount.Tables), 1)
}

func TestProductProblems(t *testing.T) {
	withColumn := func(name, value string) sheets {
		return sheets{"Policies": "Policy|Product|Issue age|Term|Sum assured|" + name + "\nP1|Term|40|20|1000|" + value}
	}
	rates := sheets{"Rates": "Policy year|CSO M\n1|0.01"}
	runCases(t, []problemCase{
		{"no table", decrements("Term|death|CSO X").with(rates), []string{"fatal Decrements!C2: no table 'CSO X'; did you mean 'CSO M'?"}},
		{"no table for a policy", decrements("Term|death|CSO {Sex}").with(rates).with(withColumn("Sex", "X")),
			[]string{"reject Policies!F2: no table 'CSO X', only 'CSO M'; correct the code, translate it in a Columns sheet, or add the table (used in Decrements!C2)"}},
		{"rate above 1", decrements("Term|death|1.5"), []string{"fatal Decrements!C2: between 0 and 1"}},
		{"unknown column", sheets{"Decrements": "Product|Cause|Table|Multipler\nTerm|death|0.01|2"}, []string{"fatal Decrements!D1: did you mean 'Multiplier'?"}},
		{"column twice", sheets{"Decrements": "Product|Cause|Table|table\nTerm|death|0.01|0.02"}, []string{"fatal Decrements!D1: twice"}},
		{"column missing", sheets{"Decrements": "Product|Cause\nTerm|death"}, []string{"fatal Decrements!A1: no column Table"}},
		{"no sheet", sheets{"Decrements": "", "Decrement": "x"}, []string{"fatal : if 'Decrement' is meant"}},
		{"row above the header", sheets{"Decrements": "Term|lapse|0.1\n" + plainBook["Decrements"]}, []string{"warn Decrements!A1: above the header"}},
		{"footnote", decrements("Term|death|0.01\n\nAgreed with the board in May"), []string{"note Decrements!A4: remark"}},
		{"no product", decrements("Term|death|0.01\n|lapse|0.1"), []string{"fatal Decrements!A3: Product is blank"}},
		{"slip in a decrement's product", decrements("Term|death|0.01\nTrem|lapse|0.1"), []string{"fatal Decrements!A3: did you mean 'Term'?"}},
		{"slip in a flow's product", flows("Trem|expense|survival|60"), []string{"fatal Cash flows!A3: lost", "warn Cash flows!A3: nobody dies"}},
		{"timing", decrements("Term|death|0.01|unifrom"), []string{"fatal Decrements!D2: did you mean 'uniform'?"}},
		{"timing out of range", decrements("Term|death|0.01|quadratic(2)"), []string{"fatal Decrements!D2: from 0 to 1"}},
		{"timing that needs the policy's table", decrements("Term|death|{Q}|exact").with(withColumn("Q", "0.01")),
			[]string{"reject Policies!F2: needs a law"}},
		{"states with the policy's timing", decrements("Term|death|0.01|{T}||||well").with(withColumn("T", "constant force")), nil},
		{"seventh life", decrements("Term|death|0.01||||7"), []string{"fatal Decrements!G2: lives 1 to 6"}},
		{"second age column", decrements("Term|death|0.01\nTerm|death|0.01||||2"), []string{"reject Policies!B2: no column Issue age 2"}},
		{"second age", decrements("Term|death|0.01\nTerm|death|0.01||||2").with(withColumn("Issue age 2", "")), []string{"reject Policies!F2: life 2 needs"}},
		{"probabilities above 1", decrements("Term|death|0.6|end||dependent||well\nTerm|ill|0.6|end||dependent||well|sick"),
			[]string{"fatal Decrements!C3: above 1"}},
		{"state of a policy", decrements("Term|death|0.01|constant force||||well").with(withColumn("State", "sick")), []string{"reject Policies!F2: sick"}},
		{"cause", flows("Term|benefit|deaht|1"), []string{"fatal Cash flows!C3: did you mean 'death'?"}},
		{"trigger", flows("Term|benefit|survial|1"), []string{"fatal Cash flows!C3: did you mean 'survival'?"}},
		{"While, in a product with no policies", flows("Bond|benefit|certain|1|||1 and ("), []string{"fatal Cash flows!G3: cannot read"}},
		{"While that never holds", flows("Term|benefit|survival|1|||1 and not 1"), []string{"fatal Cash flows!G3: never hold"}},
		{"blanks", flows("Term||||monthly"), []string{"fatal Cash flows!B3: Kind is blank", "fatal Cash flows!C3: On is blank", "fatal Cash flows!D3: Amount is blank"}},
		{"no such column", flows("Term|expense|issue|{Sum asured}"), []string{"fatal Cash flows!D3: did you mean 'Sum assured'?"}},
		{"braces forgotten", flows("Term|expense|issue|2 * Sum assured"), []string{"fatal Cash flows!D3: write {Sum assured}"}},
		{"brace open", flows("Term|expense|issue|{Sum assured"), []string{"fatal Cash flows!D3: braces"}},
		{"fixed factor beside an open one", flows("Term|expense|issue|{Sum assured} * premum"), []string{"fatal Cash flows!D3: did you mean 'premium'?"}},
		{"unclear factor", flows("Term|expense|issue|1,250 * year"), []string{"fatal Cash flows!D3: Decimal mark"}},
		{"factor settled by the sheet", flows("Term|expense|issue|1,250 * year\nTerm|expense|issue|0,5 * year"), nil},
		{"paid like an annuity", flows("Term|expense|death|1|monthly"), []string{"fatal Cash flows!E3: month end"}},
		{"paid by policy", flows("Term|premium|survival|premium|{Mode}").with(withColumn("Mode", "M")),
			[]string{"reject Policies!F2: (used in Cash flows!E3)"}},
		{"error cell", flows("Term|expense|issue|1||#N/A"), []string{"fatal Cash flows!F3: is an error"}},
		{"lapse before maturity", flows("Term|benefit|maturity|1").with(decrements("Term|death|0.01|end\nTerm|lapse|0.1|end")),
			[]string{"warn Decrements!D3: Until"}},
		{"lapse until maturity", flows("Term|benefit|maturity|1").with(decrements("Term|death|0.01\nTerm|lapse|0.1|end|maturity")), nil},
		{"rate missing for a policy", decrements("Term|death|Short").with(sheets{"Rates": "Age|Short\n40|0.01"}),
			[]string{"reject Policies!A2: (see Decrements!C2)"}},
	})
}

func TestBrokenAssumptionsYieldNoRowsButAllProblems(t *testing.T) {
	o := load(t, decrements("Term|death|Nothing").with(basis("Method|nett")).with(policies("P1|Term|40.5|20|1000\nP2|Term|40|20|"))).expect(t,
		"fatal Basis!B3: Method", "fatal Decrements!C2: no table", "reject Policies!C2: whole number", "reject Policies!E3: Sum assured is blank")
	equal(t, "rows", len(o.rows), 0)
}

func TestOrigins(t *testing.T) {
	o := load(t, policies("P1|Term|40|20|1000\n\nP2|Term|41|20|500"))
	origins, err := o.Origins(t.Context(), o.rows[1:])
	must(t, err)
	equal(t, "policy", fmt.Sprint(origins[0].Policy.Row, origins[0].Policy.Fields[4]), "4 {Sum assured Policies!E4 500}")
	equal(t, "flow", fmt.Sprint(origins[0].CashFlows[0].Fields[4]), "{Amount Cash flows!E2 {Sum assured}}")
	equal(t, "decrements", len(origins[0].Decrements), 1)
}
