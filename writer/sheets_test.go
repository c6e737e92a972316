package writer

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"xlval/compute"
	"xlval/internal/base/report"
)

const resultsHeader = "Policy|Product|Status|Count|Duration|Premium|PV benefits|PV expenses|PV premiums|Reserve|Std dev|Total reserve"

func TestPlainRunHasOnlyTheUsualSheets(t *testing.T) {
	sheets := plainValuation().csv(t)
	if got, want := slices.Sorted(maps.Keys(sheets)), []string{"As read", "Checks", "Results", "Run", "Summary"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	wantRows(t, sheets["Results"], resultsHeader+"|Reason", "00123|Term|valued|2|2.5|100|900|80|700|280|5000|560", "B|Term|valued|3|2.5|100|900|80|700|-20|5000|-60")
	wantRows(t, sheets["Summary"], "No row was rejected, and Checks has no warnings.", "Valuation date|2026-01-31", "Basis|Best estimate",
		"Method|net premium", "Interest|3.9%", "Total reserve|500", "of which negative reserves|-60", "Valued|2", "Expired|0", "Rejected|0", "Rows read|2",
		"Count|5", "Premium|500", "Sum assured|250000", "Term|500|-60|2|5|500|4500|400|3500", "Total|500|-60|2|5|500|4500|400|3500")
	wantRows(t, sheets["Run"], "Version|1.2.3", "Format|1", "Time|2026-02-01 09:30:00 +00:00",
		"workbook|office.xlsx|"+strings.Repeat("5e", 32), "Interest|0.039|Basis!B3", "Method|net premium|default")
	if got := dump(sheets["Checks"]); got != "Severity|Sheet|Cell|Policy|Problem|Code\n" {
		t.Errorf("Checks holds %q", got)
	}
}

func TestEverySheet(t *testing.T) {
	sheets := fullValuation().csv(t)
	for name, want := range map[string][]string{
		"Results": {
			resultsHeader + "|Booked reserve|First-year premium|Deferred premium|Unearned premium|Exponential reserve|Variance reserve|Cumulant reserve|Reason",
			"00123|Term|valued|2|2.5|100|900|80|700|280|5000|560|280|60|11|12|13|14|15", "C|Trem|rejected"},
		"Results Interest -1%": {resultsHeader + "|Reason", "00123|Term|valued|2|2.5|100|900|80|700|282|5000|564", "C|Trem|rejected"},
		"Schedule": {
			"Policy|Year|Age|State|In force|Exits death|Exits lapse|Exits sickness|Reserve|Initial reserve|Std dev|Year variance|Risk premium|Savings premium|" +
				"Retrospective reserve|Exponential reserve|Initial exponential reserve|Release per survivor|PV release|Level release",
			"00123|1|41||0.984375|0.25|0.125||570|2|3|4|5|6||2850|9|10|11|12",
			"B|20|60|healthy|0.6875|0.125||0.25|0|2|3|4|5|6||0|9|10|11|12",
			"B|0|40|sick|1|0.125||0.25|0|2|3|4|5|6||2400|9|10|11|12"},
		"By cause": {
			"Policy|Cause|Independent premium|Independent reserve|Independent variance|Dependent premium|Dependent reserve|Dependent variance|Loewy premium|Loewy reserve|Loewy variance",
			"00123|death|1|2|3|4|5|6|7|8|9", "00123|lapse|11|12|13||||17|18|19"},
		"Covariance": {"Policy|Cause|death|lapse", "00123|death|3|-0.5", "00123|lapse|-0.5|13"},
		"By group": {"Product 00|Best estimate|-2000000|-60|2|5|500|4500|400|3500|0||1400|-2001400",
			"Product 14|Interest +1%|12012000|-60|2|5|500|4500|400|3500|0|12000|1400|12010600"},
		"Summary": {
			"TOTALS ARE INCOMPLETE: 1 of 3 rows rejected, and left out. See the Checks sheet.", "Valuation summary",
			"Product 14|12000000|-60|2|5|500|4500|400|3500|1400|11998600", "4 other groups|2000000|-240|8|20|2000|18000|1600|14000|5600|1994400",
			"Interest -1%|76650000|1650000|0.022", "Product 14|12000|264000|-324000|48000|660000|-648000|84000",
			"Mean|75000000|||P0000|Term|10000|30000|20000", "Risk margin|1000000|||P0006|Term|10000|24000|14000",
			"Ruin bound, with the margin held|0.0067|||P0009|Term|10000|21000|11000", "99.5% point|78860000|79430000",
			"Warning: the book is too small for the normal law: its loss is as skewed as that of 6.2 expected claims of one size. Use the points with skewness.",
			"death|1|2|3|4|5|6|7|8|9", "Total|12|14|||||24|26|28",
			"These totals leave out 1 valued row that cannot be split by cause. See the Checks sheet.",
			"Opening reserve|74000000", "Expected cash flows and interest|500000", "Exits against expected|-100000", "New business|-70000",
			"Change of assumptions|650000", "Policy data, rejected, restated|20000", "Unexplained|0|OK", "Closing less opening|1000000"},
		"Projection": {
			"Claims|100000000", "Fee (premium)|-30000000", "Present value of the projection|75000000", "Difference|0|OK",
			"Month|Ends in|In force|Exits death|Exits lapse|Matured|Claims|Fee (expense)|Fee (premium)|Net outgo|PV net outgo|Reserve",
			"0|2026-01|1000|||||||||75000000", "1|2026-02|944|1|2|3|1770000|100000|500000|1370000|1250000|73101000",
			"Total|||60|120|180|53100000|6000000|30000000|29100000|75000000"},
		"Movement": {
			"Opening reserve|74000000", "Change of interest assumption|500000", "Unexplained|0|OK", "Closing reserve|75000000",
			"Opening|1000|100000|50000000", "Matured or expired|-4|-400|-200000", "Exits: cause not given|-2|-200|-100000", "Closing|1011|101100|50550000",
			"death|3|4|0.75|120000", "cause not given|2|0||300", "00123 (Term)|90000|0|0|0|0|-90000|0|0|0|0|0|-90000",
			"Term|74000000|900000|250000|-600000|-50000|-100000|20000|-70000|500000|150000|75000000|1000000", "Benefits|74550000|0|0|0|600000|0|75150000"},
		"Factors": {"Interest|0.04", "12|1.02|1.0001|0.46|0.98", "continuous|1.03|1.0002|0.5|0.97", "40|100000|2|0.03|4|0.05||7|8|0.9|10|11|0.12|0.13|0.14|0.15|0.16|0.17"},
		"Checks":  {"error|Policies|B4|C|no product 'Trem'; did you mean 'Term'?"},
		"Run":     {"Settings of Interest +1%, where they differ from the main basis", "Interest|5%|Basis!C3"},
	} {
		t.Run(name, func(t *testing.T) { wantRows(t, sheets[name], want...) })
	}
}

func TestWorkbookAndCSVHoldTheSameCells(t *testing.T) {
	file := openBook(t, fullValuation().workbook(t, nil))
	for name, rows := range fullValuation().csv(t) {
		if got, want := strings.TrimSpace(dump(must(file.GetRows(name)))), strings.TrimSpace(dump(rows)); got != want {
			t.Errorf("%s: the workbook has\n%s\nand the CSV file\n%s", name, got, want)
		}
	}
}

func TestScheduleLeavesOutWhatIsNotAskedFor(t *testing.T) {
	v := plainValuation()
	v.Inputs.Detail, v.rows[1].Schedule = true, madeUpSchedule([]string{"death", "lapse"}, "")
	wantRows(t, v.csv(t)["Schedule"],
		"Policy|Year|Age|In force|Exits death|Exits lapse|Reserve|Initial reserve|Std dev|Year variance|Risk premium|Savings premium|Retrospective reserve",
		"B|0|40|1|0.25|0.125|0|2|3|4|5|6")
}

func TestTotalReserveIsCountTimesBooked(t *testing.T) {
	v := plainValuation()
	v.Inputs.Bases[0].Booked, v.rows[1].Results[0].Booked = true, 7
	wantRows(t, v.csv(t)["Results"], "B|Term|valued|3|2.5|100|900|80|700|-20|5000|21|7")
}

func TestSummarySaysWhatCannotBeReliedOn(t *testing.T) {
	for want, change := range map[string]func(*valuation){
		"TOTALS ARE INCOMPLETE on basis Interest -1%: 2 of 3 rows rejected, and left out. See the Checks sheet.": func(v *valuation) { v.Totals.Bases[2].Rejected = 2 },
		"No row was rejected. See the Checks sheet for 1 warning.": func(v *valuation) {
			v.Problems.Add(report.Problem{Severity: report.Warning, Message: "a doubt"})
		},
		"There are no policies to value.": func(v *valuation) { v.rows, v.Totals.Rows, v.Totals.Groups = nil, 0, nil },
	} {
		v := fullValuation()
		v.Problems = &report.Problems{}
		for i := range v.Totals.Bases {
			v.Totals.Bases[i].Rejected = 0
		}
		change(&v)
		if got := must(openBook(t, v.workbook(t, nil)).GetCellValue("Summary", "A1")); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestReconciliationsOwnUpToADifference(t *testing.T) {
	v := fullValuation()
	v.Totals.Movement.Total.Unexplained = 5
	wantRows(t, v.csv(t)["Movement"], "Unexplained|5|TOO LARGE")
}

// The projection agrees with itself, but lacks a row of Results whose reserve is 10.
func TestProjectionOwnsUpToRowsLeftOut(t *testing.T) {
	v := fullValuation()
	v.Totals.Bases[0].PVBenefits += 10
	v.Totals.Bases[0].Reserve += 10
	rows := v.csv(t)["Projection"]
	wantRows(t, rows, "Present value of the projection|75000000", "Count × Reserve in Results|75000010", "Difference|-10|DIFFERS")
	if strings.Contains(dump(rows), "floor") {
		t.Errorf("the difference is put down to a floor:\n%s", dump(rows))
	}
}

func TestProjectionShowsWhatAFloorAdds(t *testing.T) {
	v := fullValuation()
	v.Totals.Bases[0].Reserve += 10
	wantRows(t, v.csv(t)["Projection"], "Difference|0|OK", "Added by interim method and floor|10", "Total reserve in Results|75000010")
}

func TestChartsReadTheRightCells(t *testing.T) {
	content := fullValuation().workbook(t, nil)
	parts, file := unzip(t, content), openBook(t, content)
	first := func(series node, name string) string {
		sheet, area, _ := strings.Cut(strings.NewReplacer("'", "", "$", "").Replace(series.all(name)[0].all("f")[0].Text), "!")
		return must(file.GetCellValue(sheet, strings.Split(area, ":")[0]))
	}
	var got []string
	for n := 1; parts["xl/charts/chart"+strconv.Itoa(n)+".xml"] != nil; n++ {
		all := parse(t, parts["xl/charts/chart"+strconv.Itoa(n)+".xml"]).all("ser")
		series, x, y := all[min(1, len(all)-1)], "cat", "val"
		if series.all(x) == nil {
			x, y = "xVal", "yVal"
		}
		got = append(got, joined([]string{first(series, "tx"), first(series, x), first(series, y)}))
	}
	want := []string{"Reserve|Product 14|12000000", "Change|Interest +1%|75000", "Exponential reserve|0|2400",
		"Reserve|0|75000000", "Net outgo|1|1370000", "Reserve|Opening|74000000"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestWaterfallBarsSpanTheirStep(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		from, to := float64(rapid.IntRange(-50, 50).Draw(t, "from")), float64(rapid.IntRange(-50, 50).Draw(t, "to"))
		base, above, below := floatingBar(from, to)
		// A stacked chart piles up each sign from 0.
		top, bottom := max(base, 0)+above, min(base, 0)+below
		if above-below != math.Abs(to-from) || top != max(from, to, 0) || bottom != min(from, to, 0) {
			t.Fatalf("base %v, above %v, below %v", base, above, below)
		}
	})
}

func TestSheetNamesAreLegalAndUnique(t *testing.T) {
	v := plainValuation()
	for _, name := range []string{"a/b", "a:b", "A?B", "'quoted'", "R&D <x>", strings.Repeat("é", 40), strings.Repeat("é", 41), ""} {
		v.Inputs.Bases = append(v.Inputs.Bases, report.Basis{Name: name})
		v.Totals.Bases = append(v.Totals.Bases, compute.Total{})
	}
	v.Totals.Groups[0].Bases = v.Totals.Bases
	want := []string{"Results", "Results a_b", "Results a_b (2)", "Results A_B (3)", "Results 'quoted", "Results R&D _x_",
		"Results " + strings.Repeat("é", 23), "Results " + strings.Repeat("é", 19) + " (2)", "Results (2)"}
	if got := openBook(t, v.workbook(t, nil)).GetSheetList()[1:10]; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if sheets := v.csv(t); slices.ContainsFunc(want, func(name string) bool { return sheets[name] == nil }) {
		t.Errorf("the CSV files are %q", slices.Sorted(maps.Keys(sheets)))
	}
}
