package reader_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"xlval/compute"
	"xlval/internal/base/sheet"
	"xlval/reader"
)

const header = "Policy|Product|Issue age|Term|Sum assured"

func policies(rows string) sheets { return sheets{"Policies": header + "\n" + rows} }

// extended is a list with further columns, whose rows give only those.
func extended(columns string, rows ...string) sheets {
	text := header + "|" + columns
	for i, row := range rows {
		text += fmt.Sprintf("\nP%d|Term|40|20|1000|%s", i+1, row)
	}
	return sheets{"Policies": text}.with(basis("Valuation date|2026-12-31"))
}

func inCSV(text string) sheets { return sheets{"Policies": "", "extract.csv": text} }

func TestUntidyList(t *testing.T) {
	o := load(t, sheets{"Policies": "Policy extract\nProduct|all\n\n" +
		"|POLICY|product |IssueAge|Term|Sum_\u00a0assured|Notes\n" +
		"|'00123|Term|'40|life|€ 1 000,50\n\n" +
		"~|7|TERM|41|20|2000\n" +
		"||||||only a note\n" +
		"|POLICY|product |IssueAge|Term|Sum_\u00a0assured|Notes\n" +
		"|Total|Term|42|20|3000\n" +
		"||Term Total|||6000.5\n" +
		"|Grand total:||123||6000.5\n" +
		"|||||6000.5\n" +
		"|Source: the administration system",
	}.with(sheets{"Decrements": "Product|Cause|Table\nTerm|death|1"})).expect(t,
		"note Policies!B7: hidden", "note Policies!B9: repeated header", "note Policies!B11: totals is not valued (3 rows", "note Policies!B14: remark")
	equal(t, "ids", each(o, id), "00123 7 Total")
	equal(t, "amounts", each(o, amount), "1000.5 2000 3000")
	equal(t, "valued", o.totals.Bases[0].Valued, 3)
}

func TestRowProblems(t *testing.T) {
	dated := func(rows string) sheets {
		return sheets{"Policies": "Policy|Product|Term|Sum assured|Birth date|Issue date\n" + rows}.with(basis("Valuation date|2026-12-31"))
	}
	runCases(t, []problemCase{
		{"units", policies("-||years|years|EUR\nP1|Term|40|20|1000"), []string{"note Policies!A2: more of the header"}},
		{"no id", policies("|Term|40|20|1000"), []string{"reject Policies!A2: Policy is blank"}},
		{"only an id", policies("P1"), []string{"reject Policies!B2: Product is blank", "reject Policies!C2: Issue age is blank"}},
		{"a policy that looks like totals", policies("P1|Total care||20|1000"), []string{"reject Policies!B2: no product", "reject Policies!C2: blank"}},
		{"same id", policies("7|Term|40|20|1\n'7|Term|40|20|1"), []string{"reject Policies!A3: that of Policies!A2"}},
		{"product", policies("P1|Trem|40|20|1000"), []string{"reject Policies!B2: did you mean 'Term'?"}},
		{"term of 0", policies("P1|Term|40|0|1000"), []string{"reject Policies!D2: not above 0"}},
		{"every cell of a row", policies("P1|Term|-1|long|#N/A"), []string{"reject Policies!C2: from 0 to 130", "reject Policies!D2: nor the word life", "reject Policies!E2: is an error"}},
		{"formula with no value", policies("P1|Term|40|=|1"), []string{"reject Policies!D2: no saved value"}},
		{"date as an amount", policies("P1|Term|40|20|2026-05-01"), []string{"reject Policies!E2: is a date"}},
		{"unused error cell", extended("Agent", "#N/A"), nil},
		{"error cell in a group", extended("Agent", "#N/A").with(basis("Group by|Agent")), []string{"warn Policies!F2: is an error"}},
		{"negative counts", extended("Count", "-1", "0", "-2"), []string{"reject Policies!F2: negative; give the number of policies that the row stands for (2 rows in all)"}},
		{"blank duration", extended("Duration", ""), []string{"reject Policies!F2: Duration is blank"}},
		{"future issue", extended("Duration months", "-3"), []string{"reject Policies!F2: Future issues"}},
		{"duration rounded from the date", extended("Issue date|Duration", "2020-06-30|6", "2020-06-30|7", "|3"), nil},
		{"duration against the date", extended("Issue date|Duration", "2020-06-30|78"), []string{"reject Policies!G2: Issue date gives 6.5"}},
		{"age that fits the dates", extended("Issue date|Birth date", "2020-06-30|1979-07-01", "2020-06-30|"), nil},
		{"age against the dates", extended("Issue date|Birth date", "2020-06-30|1979-06-30"), []string{"reject Policies!C2: dates give 41 by last birthday"}},
		{"birth after issue", dated("P1|Term|20|1|2021-01-01|2020-01-01"), []string{"reject Policies!E2: comes after"}},
		{"no valuation date", dated("P1|Term|20|1|1980-01-01|2020-01-01").with(basis("")), []string{"fatal Basis!B1: needs a Valuation date"}},
		{"blank premiums", extended("Premium", "10", "", "solve", "").with(basis("Method|gross premium")), []string{"warn Policies!F3: solve (2 rows in all)"}},
		{"no premium to solve", flows("").with(basis("Method|gross premium")), nil},
		{"no policies", sheets{"Policies": header}, []string{"warn Policies: no policies"}},
	})
}

func TestHeaderProblems(t *testing.T) {
	runCases(t, []problemCase{
		{"slip", extended("Durration", "5"), []string{"fatal Policies!F1: did you mean 'Duration'?"}},
		{"short slip", extended("Cuont", "5"), []string{"fatal Policies!F1: did you mean 'Count'?"}},
		{"neighbouring words", extended("County|Country|Status|Issue state", "a|b|c|d"), nil},
		{"slip set aside", extended("Durration", "5").with(sheets{"Columns": "Column|Header\nNotes|Durration"}), nil},
		{"another name", extended("Policy count", "5"), []string{"warn Policies!F1: each row is one policy"}},
		{"twice", extended("sum_assured", "5"), []string{"fatal Policies!F1: twice"}},
		{"unused twice", extended("Agent|Agent", "a|b"), []string{"note Policies!G1: twice"}},
		{"no id", sheets{"Policies": "Policy no|Product|Issue age|Term|Sum assured\n1|Term|40|20|1"}, []string{"fatal Policies!A1: if 'Policy no' is meant"}},
		{"header sorted in", sheets{"Policies": "A|Term|40|20|1\n" + header + "\nZ|Term|40|20|1"}, []string{"fatal Policies!A1: above the header"}},
		{"no header", sheets{"Policies": "a|b\n1|2"}, []string{"fatal Policies: no header"}},
		{"no list", sheets{"Policies": ""}, []string{"fatal : no Policies sheet"}},
		{"lists that differ", extended("Duration", "5").with(sheets{"Policies 2": header + "\nQ|Term|40|20|1"}),
			[]string{"warn Policies 2!A1: valued at issue", "note Policies 2: valued too"}},
		{"list without a column", sheets{"Policies 2": "Policy|Product|Issue age|Term\nQ|Term|40|20"},
			[]string{"reject Policies 2!A2: Sum assured is not a column of this list", "note Policies 2: valued too"}},
	})
}

func TestDecimalMarkIsSettledByColumnThenBySetting(t *testing.T) {
	amounts := func(first, second string) sheets {
		return policies("A|Term|40|20|'" + first + "\nB|Term|40|20|'" + second)
	}
	equal(t, "by a later comma", each(load(t, amounts("1.234", "5,5")).expect(t), amount), "1234 5.5")
	equal(t, "by a later point", each(load(t, amounts("1,234", "1,000,000")).expect(t), amount), "1234 1e+06")
	equal(t, "by the setting", each(load(t, amounts("1,234", "7"), "Decimal mark=comma").expect(t), amount), "1.234 7")
	load(t, amounts("1,234", "7")).expect(t, "reject Policies!E2: set Decimal mark")
	load(t, amounts("1,234", "5.5"), "Decimal mark=comma").expect(t, "warn Policies!E1: against the setting")
}

func TestDateOrderIsSettledByColumnThenBySetting(t *testing.T) {
	dates := func(texts ...string) sheets { return extended("Issue date", texts...) }
	equal(t, "day first", each(load(t, dates("01/02/2020", "13/02/2020")).expect(t), issued), "2020-02-01 2020-02-13")
	equal(t, "month first", each(load(t, dates("01/02/2020", "02/13/2020")).expect(t), issued), "2020-01-02 2020-02-13")
	equal(t, "by the setting", each(load(t, dates("01/02/2020"), "Date order=month first").expect(t), issued), "2020-01-02")
	equal(t, "other forms", each(load(t, dates("20200201", "43862", "1 Feb 2020")).expect(t), issued), "2020-02-01 2020-02-01 2020-02-01")
	load(t, dates("01/02/2020")).expect(t, "reject Policies!F2: set Date order")
	load(t, dates("01/02/2020", "13/02/2020", "02/13/2020"), "Date order=day first").expect(t, "reject Policies!F2: throughout the column")
}

func TestTextFiles(t *testing.T) {
	const head = "Policy,Product,Issue age,Term,Sum assured,Agent\n"
	runCases(t, []problemCase{
		{"unquoted thousands", inCSV(head + "P1,Term,40,20,100,000,\nP2,Term,40,20,5,\n"), []string{"reject extract!A2: line has 7"}},
		{"separator after every line", inCSV(head + "P1,Term,40,20,100,a,\nP2,Term,40,20,5,b,\n"), nil},
		{"field lost", inCSV(head + "P1,Term,40,100,a\nP2,Term,40,20,5,b\n"), []string{"reject extract!A2: line has 5"}},
		{"no last line break", inCSV(head + "P1,Term,40,20,100,a"), []string{"note extract!A2: line break"}},
		{"file that fits nothing", sheets{"other.csv": "a,b\n1,2\n"}, []string{"fatal : supplies nothing"}},
		{"second basis", sheets{"other.csv": "Setting,Base\nInterest,1%\n"}, []string{"fatal other: a Basis already"}},
		{"product on two sheets", sheets{"other.csv": "Product,Cause,Table\nTerm,lapse,0.1\n"}, []string{"fatal other!A2: on one sheet"}},
	})
}

func TestBookOfTextFilesValuesLikeTheWorkbook(t *testing.T) {
	want := load(t, extended("Duration", "2.5")).rows[0].Results[0]
	paths := sheets{
		"a.csv":          "Setting;Base\nInterest;5,0%\n",
		"b.csv":          "Product\tCause\tTable\nTerm\tdeath\tQ\n",
		"cash_flows.csv": strings.ReplaceAll(plainBook["Cash flows"], "|", ",") + "\n",
		"d.csv":          "Policy;Product;Issue age;Term;Sum assured;Duration\nP1;Term;40;20;1.000,00;2,5\n",
		"e.csv":          "Policy year,Q\n1,0.01\n",
	}.write(t)
	got := loadFiles(t, paths[1:], reader.Options{}).expect(t).rows[0].Results[0]
	equal(t, "reserve", fmt.Sprintf("%.9f %.9f", got.Premium, got.StdDev), fmt.Sprintf("%.9f %.9f", want.Premium, want.StdDev))
}

func TestColumnsSheet(t *testing.T) {
	book := flows("Term|premium|survival|premium|{Mode}").with(sheets{
		"Basis": "Setting|Base\nInterest|0.05\nPolicy sheets|Extract, more.csv",
		"Columns": "Column|Header|Code|Value|Sheet\nPolicy|POL_NO\nIssue age|AGE\nSum assured|SA\nTerm|Duration\n" +
			"Mode|FREQ|M|monthly\nMode||1|yearly\nMode||(blank)|quarterly\nProduct|||Term\nMode||M|half-yearly|more",
		"Extract":  "POL_NO|AGE|Duration|SA|FREQ\nA|40|20|1|m\nB|40|20|2|'01\nC|40|20|3",
		"more.csv": "POL_NO,AGE,Duration,SA,FREQ\nD,40,20,4,M\n",
	})
	perYear := func(row compute.Row) int { return row.Policy.Product.CashFlows[1].PerYear }
	paths := plainBook.with(book).write(t)
	for name, given := range map[string][]string{"file given": paths, "file found beside the workbook": paths[:1]} {
		o := loadFiles(t, given, reader.Options{}).expect(t, "note Policies: not read")
		equal(t, name, each(o, id)+" "+each(o, perYear), "A B C D 12 1 4 2")
		equal(t, "a mapped header loses its own meaning", fmt.Sprint(o.rows[0].Policy.Term, o.rows[0].Policy.Duration), "20 0")
		equal(t, "files", o.Inputs().Files[1].Role, "Policies")
	}
	runCases(t, []problemCase{
		{"header not there", extended("DUR", "5").with(sheets{"Columns": "Column|Header\nDuration|DURR"}), []string{"fatal Columns!A2: did you mean 'DUR'?"}},
		{"code twice", sheets{"Columns": "Column|Code|Value\nTerm|99|life\nTerm|99|50"}, []string{"fatal Columns!A3: contradicts"}},
		{"sheet not there", basis("Policy sheets|Extrct").with(sheets{"Policies": "", "Extract": "x"}), []string{"fatal Basis!B3: did you mean 'Extract'?"}},
	})
}

func longList(rows int, line func(int) string) sheets {
	var text strings.Builder
	text.WriteString("Policy,Product,Issue age,Term,Sum assured,Rating\n")
	for i := range rows {
		text.WriteString(line(i) + "\n")
	}
	return inCSV(text.String())
}

func TestManyRowsGiveFewProblems(t *testing.T) {
	o := load(t, longList(3000, func(i int) string { return fmt.Sprintf("%d,Plan %d,40,-%d,1,", i, i, i+1) }))
	problems, rows := o.Problems().All(), 0
	for _, problem := range problems {
		rows += problem.Count
	}
	equal(t, "twenty products, the rest of them, and the term", len(problems), 22)
	equal(t, "counted", rows, 6000)
	equal(t, "each row is still there", len(o.rows), 3000)
}

func TestEveryRowKeepsItsOwnRatingPastTheCache(t *testing.T) {
	changes := longList(20_000, func(i int) string { return fmt.Sprintf("%d,Term,40,20,%d,%de-4", i, i, i%9000) })
	changes["Decrements"] = "Product|Cause|Table|Multiplier\nTerm|death|0.01|{Rating}"
	book, err := reader.Open(t.Context(), plainBook.with(changes).write(t), reader.Options{})
	must(t, err)
	defer book.Close()
	var all []compute.Row
	watched := 0
	book.Watch(func(*sheet.File, string, *sheet.Row) { watched++ })
	for rows, err := range book.Batches(t.Context()) {
		must(t, err)
		all = append(all, rows...)
	}
	for i, row := range all {
		if rating := *row.Policy.Product.Decrements[0].Multiplier; id(row) != fmt.Sprint(i) || amount(row) != float64(i) || rating != float64(i%9000)/1e4 {
			t.Fatalf("row %d: id %s, amount %v, rating %v", i, id(row), amount(row), rating)
		}
	}
	equal(t, "rows, rows watched, progress", fmt.Sprint(len(all), watched, book.Progress()), "20000 20001 1")
}

func TestCancellingEndsTheBatches(t *testing.T) {
	book, err := reader.Open(t.Context(), plainBook.with(longList(5000, func(i int) string { return fmt.Sprintf("%d,Term,40,20,1,", i) })).write(t), reader.Options{})
	must(t, err)
	defer book.Close()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	read := 0
	for rows, batchErr := range book.Batches(ctx) {
		read, err = read+len(rows), batchErr
		cancel()
	}
	equal(t, "stopped early", errors.Is(err, context.Canceled) && read <= 2048, true)
}

func TestARatingChangesOnlyTheMultiplier(t *testing.T) {
	o := load(t, sheets{
		"Decrements": "Product|Cause|Table|Multiplier\nTerm|death|0.01|{Rating}",
		"Policies":   "Policy|Product|Issue age|Term|Sum assured|Rating\nA|Term|40|5|1|150\nB|Term|40|5|1|1.5\nC|Term|40|5|1|\nD|Term|40|5|1|-1\nE|Term|40|5|1|2",
	}).expect(t, "reject Policies!F5: 0 or more", "warn Policies!F2: write it with %")
	multiplier := func(row int) *float64 { return o.rows[row].Policy.Product.Decrements[0].Multiplier }
	equal(t, "a doubtful rating", *multiplier(0), 150)
	equal(t, "the first plain rating", *multiplier(1), 1.5)
	equal(t, "no rating", multiplier(2), nil)
	equal(t, "a later rating", *multiplier(4), 2)
	equal(t, "shared cash flows", &o.rows[1].Policy.Product.CashFlows[0], &o.rows[4].Policy.Product.CashFlows[0])
}
