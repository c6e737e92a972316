package reader_test

import (
	"fmt"
	"strings"
	"testing"

	"xlval/compute"
)

func ageAndTerm(row compute.Row) string {
	if row.Policy.Lives == nil {
		return "-"
	}
	return fmt.Sprint(row.Policy.Lives[0].IssueAge, "/", row.Policy.Term)
}

const firstExtract = "Policy|Product|Issue age|Term|Sum assured\nP1|Term|40|20|1000\n"

func TestMergedCellsGiveEachRowTheirValue(t *testing.T) {
	o := load(t, sheets{"Decrements": mortal, "Tables": law, "Policies": firstExtract + "P2||41||1000\n\nP3||42||1000\nP4|Term|43||1000\n^B2:B5\n^D2:D5"})
	o.expect(t, "note Policies!B3: B2:B5 are merged, so each of their rows is read with the value that they show (4 rows in all)")
	equal(t, "ages and terms", each(o, ageAndTerm), "40/20 41/20 42/20 43/0")
	origins, err := o.Origins(t.Context(), o.rows[1:2])
	must(t, err)
	equal(t, "the term in an explanation", origins[0].Policy.Fields[3].Text, "20")
}

func TestMergedCellsInALongListGetAWarning(t *testing.T) {
	var rows strings.Builder
	for i := range 300 {
		fmt.Fprintf(&rows, "Q%d|Term|40||1000|%s\n", i, strings.Repeat("x", 30_000))
	}
	list := strings.Replace(firstExtract, "\n", "|Notes\n", 1) + rows.String()
	load(t, sheets{"Decrements": mortal, "Tables": law, "Policies": list + "^D2:D4\n^F2:F4"}).expect(t, "warn Policies!D2: the cells D2:D4 are merged, and in so long a list")
}

func TestASecondHeader(t *testing.T) {
	const repeated = "note Policies!A3: a repeated header"
	o := load(t, sheets{"Policies": firstExtract + "Policy|Product|Term|Issue age|Sum assured\nP2|Term|25|30|1000\nP3|Term|-1|30|1000\n" +
		strings.Replace(firstExtract, "P1", "P4", 1)})
	o.expect(t, "reject Policies!C5: Term '-1'", repeated, "note Policies!A3: row 3 is a second header in another order")
	equal(t, "ages and terms", each(o, ageAndTerm), "40/20 30/25 - 40/20")

	o = load(t, sheets{"Policies": "", "Columns": "Column|Header\nIssue age|Alter\nTerm|Dauer",
		"a.csv": "Policy;Product;Alter;Dauer;Sum assured\nP1;Term;40;20;1000\nOrt;DAUER;ALTER;Sum assured;Product;Policy\nUlm;25;30;1000;Term;P2\nUlm;25;30;1;000;Term;P3\n"})
	equal(t, "mapped, in a text file", each(o, ageAndTerm), "40/20 30/25 -")

	runCases(t, []problemCase{
		{"renamed", sheets{"Policies": firstExtract + "Policy|Product|Years|Issue age|Sum assured\nP2|Term|25|30|1000"},
			[]string{"fatal Policies!A3: row 3 is a second header, which has 'Years' but not Term", repeated}},
		{"shorter", sheets{"Decrements": mortal, "Tables": law, "Policies": firstExtract + "Policy|Product|Issue age|Sum assured\nP2|Term|30|1000"},
			[]string{"warn Policies!A3: second header without Term", repeated}},
		{"longer", sheets{"Policies": firstExtract + "Count|Policy|Product|Issue age|Term|Sum assured\n3|P2|Term|30|25|1000"},
			[]string{"fatal Policies!A3: a column Count that the first has not", repeated, "note Policies!A3: another order"}},
	})
	o = load(t, sheets{"Policies": firstExtract + "Polis|Soort|Duur|Leeftijd|Kapitaal\nP2|Term|25|30|1000"})
	if !strings.Contains(fmt.Sprint(o.Problems().All()), "a second header in other words") {
		t.Errorf("a header in unknown words: %v", o.Problems().All())
	}
}
