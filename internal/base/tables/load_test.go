package tables

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"xlval/compute"
	"xlval/internal/base/report"
)

func TestRatesSheets(t *testing.T) {
	b := load(Input{}, "Rates", "Our rates\n\n|Age|Male|Notes|Female||Policy year|Lapse\n|41|0.002|x|0.001||1|10%\n\n|40|'0,0015||||2|'5 %\n|43|0.004\n|Total|0.0075\n|Source: made up",
		"rates_curve", "Projection month|Spot\n1|0.01\n3|0.02", "Other", "Age|Ignored\n1|#REF!")
	if got, want := b.Names(), []string{"Male", "Female", "Lapse", "Spot"}; !slices.Equal(got, want) {
		t.Errorf("names are %v, want %v", got, want)
	}
	checkPoints(t, b.must(t, " MALE", AsDecrement), point{40, 1, 0.0015}, point{40, 2, 0.002}, point{40, 3, none}, point{40, 4, 0.004}, point{44, 1, none})
	checkPoints(t, b.must(t, "Lapse", AsDecrement), point{0, 1, 0.1}, point{0, 30, 0.05})
	if spot := b.must(t, "Spot", AsInterest); spot.Axis != compute.ByProjectionMonth || spot.First != 1 || !math.IsNaN(spot.Values[1]) {
		t.Errorf("the curve is %+v", spot)
	}
	if len(b.library.grids) != 2 || b.Carry() != nil || b.Files() != nil {
		t.Errorf("read %d sheets, and carries %v from %v", len(b.library.grids), b.Carry(), b.Files())
	}
	if _, declared := b.Use("Ignored", AsFactor); declared {
		t.Error("a sheet of another name gave a table")
	}
	b.quiet(t)
}

func TestSources(t *testing.T) {
	const selects = "|0.1|0.2|0.3\n41|0.11|0.21|0.31\n42|0.12|0.22|0.32\n43|0.13|0.23|0.33"
	byIssue := []point{{40, 1, 0.1}, {40, 2, 0.2}, {40, 3, 0.3}, {40, 4, 0.31}, {43, 3, 0.33}, {43, 4, none}, {39, 1, none}}
	byAttained := []point{{40, 1, 0.1}, {40, 2, 0.21}, {40, 3, 0.32}, {40, 4, 0.33}, {43, 2, none}}
	for _, test := range []struct {
		name, row, cells string
		points           []point
	}{
		{"per 1000", "S|per 1000", "Age|q\n40|1.5\n41|1000", []point{{40, 1, 0.0015}, {41, 1, 1}}},
		{"percent is not taken twice", "S|percent", "Policy year|q\n1|12\n2|8%\n3|'4%", []point{{0, 1, 0.12}, {0, 2, 0.08}, {0, 3, 0.04}}},
		{"survivors with zeros", "S|survivors", "x|l\n0|100\n1|80\n2|20\n3|0\n4|0", []point{{0, 1, 0.2}, {0, 2, 0.75}, {0, 3, 1}, {0, 4, none}}},
		{"survivors left open", "S|lx", "x|l\n0|100\n1|80\n2|20", []point{{0, 2, 0.75}, {0, 3, none}}},
		{"survivors closed by an open age", "S|survivors", "x|l\n0|100\n1|80\n2+|20", []point{{0, 3, 1}, {0, 4, none}}},
		{"select survivors", "S|survivors", "[x]|l[x]|l[x]+1|lx+2\n40|1000|990|970\n41|980|960|940\n42|950|930|0",
			[]point{{40, 1, 0.01}, {40, 2, 20.0 / 990}, {40, 3, 30.0 / 970}, {41, 3, 1}}},
		{"by issue age", "S", "Issue age|1|2|Ultimate\n40" + selects, byIssue},
		{"by issue age, from 0", "S", "Age at entry|Duration 0|Duration 1|Ult.\n40" + selects, byIssue},
		{"by issue age, said by Rows", "S||issue age", "Age|1|2|Ultimate\n40" + selects, byIssue},
		{"by issue age, shown by the attained ages", "S", "Age|1|2|Ultimate|Attained age\n40|0.1|0.2|0.3|42\n41|0.11|0.21|0.31|43", byIssue[:4]},
		{"by issue age, shown by the notation", "S", "Age|q[x]|q[x]+1|qx+2\n40" + selects, byIssue},
		{"by issue age, under a caption", "S", "|Policy year\nIssue age|1|2|Ultimate\n\n40" + selects, byIssue},
		{"whole numbers under a caption", "S|percent", "|Duration\nIssue age|0|1|Ultimate\n40|10|20|30\n41|11|21|31\n42|12|22|32\n43|13|23|33", byIssue},
		{"with an empty select year", "S", "Issue age|1|2|Ultimate\n40|0.1||0.3", []point{{40, 2, none}, {40, 3, 0.3}}},
		{"by attained age, shown by the notation", "S", "x|q[x]|q[x-1]+1|qx\n40" + selects, byAttained},
		{"by attained age", "S", "Age|0|1|2\n40" + selects, byAttained},
		{"by attained age, with Ultimate", "S", "Age|1|2|Ultimate\n40" + selects, byAttained},
		{"by attained age, open", "S||attained age", "Age x|Duration 0|Duration 1|Durations 2+\n40" + selects, byAttained},
		{"issue ages in steps", "S", "|1|2|Ultimate\n40|0.1|0.2|0.3\n45|0.2|0.3|0.4\n50|0.3|0.4|0.5", []point{{45, 2, 0.3}, {42, 1, none}, {45, 3, 0.4}}},
		{"ultimates elsewhere", "S!A2:A3, B2:C3 then S#U", "Issue age|1|2||Age|U\n40|0.1|0.2||42|0.5\n41|0.11|0.21||43|0.6", []point{{40, 2, 0.2}, {40, 3, 0.5}, {41, 3, 0.6}}},
		{"ages in words", "S", "Age|q\n≤ 20|0.1\n21 years|0.2\n22 and over|0.3", []point{{0, 1, 0.1}, {20, 1, 0.1}, {21, 1, 0.2}, {130, 1, 0.3}, {131, 1, none}}},
		{"durations", "S", "Duration|q\n0|0.1\n1|0.2", []point{{0, 1, 0.1}, {0, 2, 0.2}}},
		{"years said by Rows", "S||policy year", "Year|q\n1|0.1\n2|0.2", []point{{0, 1, 0.1}, {0, 9, 0.2}}},
		{"titles, headers and notes", "S#Smoker F", "Table 7\n\n|Non-smoker||Smoker\nAge|M|F|M|F\n40|0.1|0.2|0.3|0.4\n41|0.1|0.2|0.3|0.5\n\nNote 1|see 2", []point{{40, 2, 0.5}}},
		{"picked by its name", "S", "Age|U|T\n40|0.1|0.2", []point{{40, 1, 0.2}}},
		{"side by side", "S#B", "Age|A|Age|B\n40|0.1|0|0.3\n41|0.2|1|0.4", []point{{0, 2, 0.4}}},
		{"one above another", "S#Females q", "Males\nAge|q\n40|0.1\n41|0.2\n\nFemales\nAge|q\n40|0.3\n41|0.4", []point{{40, 2, 0.4}}},
		{"across a page break", "S", "Age|q\n40|0.1\n\n\n\nAge|q\n41|0.2\nOld ages\n42|0.3", []point{{40, 2, 0.2}, {40, 3, 0.3}}},
		{"in a list by sex", "S#q F", "Age|Sex|q\n40|M|0.1\n40|F|0.4\n41|M|0.2\n41|F|0.5\n42|M|0.3\n42|F|0.6", []point{{40, 3, 0.6}}},
		{"one year of a grid", "S#2021", "Age|2020|2021\n40|0.1|0.2\n41|0.3|0.4", []point{{40, 2, 0.4}}},
		{"two ranges", "'S'!$A$2:$A$4, S!C2:C4", "how old|a|b\n41|0|0.2\n40|0|0.1", []point{{40, 1, 0.1}, {40, 2, 0.2}}},
		{"two ranges across", "S'!B1:C1; B3:C3", "Policy year|1|2\n\nLapse|0.1|0.2", []point{{0, 1, 0.1}, {0, 5, 0.2}}},
		{"a decimal mark", "S|survivors||||point", "Age|l\n0|'100,000\n1|'99,000\n2|500\n3|0", []point{{0, 1, 0.01}, {0, 2, 1 - 500.0/99000}}},
	} {
		t.Run(test.name, func(t *testing.T) {
			b := load(Input{}, "Tables", declared(test.row), "S", test.cells)
			checkPoints(t, b.must(t, "T", AsDecrement), test.points...)
			b.quiet(t)
		})
	}
}

func TestDeclaredColumnOfRates(t *testing.T) {
	b := load(Input{}, "Tables", "Table|Holds|Decimal mark\nMu|force\nQ|per 1000|comma\n\nChecked in May\nby us",
		"Rates", "Age|Mu|Q\n40|55|'1,250")
	if mu := b.must(t, "Mu", AsDecrement); !mu.Force || mu.Values[0] != 55 {
		t.Errorf("the force is %+v", mu)
	}
	checkPoints(t, b.must(t, "Q", AsDecrement), point{40, 1, 0.00125})
	b.quiet(t)
}

func TestGridOnSheetCalledRates(t *testing.T) {
	const grid = "Age|1|2\n40|0.1|0.2\n41|0.3|0.4"
	b := load(Input{}, "Tables", "Table|Source\nM|Rates M\nF|Rates F", "Rates M", grid, "Rates F", grid)
	checkPoints(t, b.must(t, "F", AsDecrement), point{40, 2, 0.4})
	b.quiet(t)
}

func TestLaws(t *testing.T) {
	for text, want := range map[string]compute.Law{
		"Makeham(0.00022, 2.7E-6, 1.124)": {A: 0.00022, B: 2.7e-6, C: 1.124},
		"makeham (0,0007; 0,00005; 1,1)":  {A: 0.0007, B: 0.00005, C: 1.1},
		"Gompertz(13.5,0.87)":             {B: 13.5, C: 0.87},
		"Constant(2%)":                    {A: 0.02, C: 1},
		"Constant(0,02)":                  {A: 0.02, C: 1},
		"De Moivre(100)":                  {Omega: 100},
	} {
		b := load(Input{}, "Tables", declared(text))
		if got := b.must(t, "T", AsDecrement); *got.Law != want || b.Origin("T", 40, 1) != text {
			t.Errorf("%s is %+v from %q", text, *got.Law, b.Origin("T", 40, 1))
		}
	}
}

func TestRefusals(t *testing.T) {
	const plain = "Age|q\n40|0.1\n41|0.2"
	for _, test := range []struct {
		row, cells string
		use        Use
		want       string
	}{
		{"Makeham(1, 2)", plain, AsDecrement, "Tables!B2: 'Makeham(1, 2)': write the law as Makeham(A, B, c)"},
		{"Gompertz(-1, 1.1)", plain, AsDecrement, "the force at age 0 is -1"},
		{"De Moivre(99.5)", plain, AsDecrement, "whole age"},
		{"Makham(0, 1, 1)", plain, AsDecrement, "did you mean 'Makeham'"},
		{"Constant(1)|percent", plain, AsDecrement, "Tables!C2: a law gives a force"},
		{"Constant(0.03)", plain, AsInterest, "interest must be yearly effective rates"},
		{"", plain, AsDecrement, "has no Source"},
		{"gone.xml", plain, AsDecrement, "there is no file 'gone.xml'"},
		{"S|per 100o", plain, AsDecrement, "did you mean 'per 1000'"},
		{"S||sideways", plain, AsDecrement, "Tables!D2: Rows cannot be 'sideways'"},
		{"S!A2:A3", plain, AsDecrement, "give two ranges"},
		{"S!A2:A3, B2:B4", plain, AsDecrement, "2 ages and 3 rates"},
		{"S!A1:A3, B1:B3", plain, AsDecrement, `S!A1: table 'T': "Age" is not an age`},
		{"S#z", plain, AsDecrement, "does not name one table; there are 'q'"},
		{"S then S", plain, AsDecrement, "before 'then' must be a select grid"},
		{"S", "just words", AsDecrement, "no table was found"},
		{"S", "Age|M|F\n40|0.1|0.2", AsDecrement, "holds 2 tables: 'M', 'F'; pick one in Source, as in S#M"},
		{"S", "|1|2\n40|0.1|0.2\n41|0.1|0.2\n42|0.1|0.2", AsDecrement, "Tables!D2: table 'T': the source does not say whether"},
		{"S", "Year|q\n1|0.1", AsDecrement, "set Rows to"},
		{"S||attained age", "Issue age|1|2\n40|0.1|0.2", AsDecrement, "its rows are by issue age, and Rows says"},
		{"S", "Issue age|1|2+\n40|0.1|0.2", AsDecrement, "head it Ultimate"},
		{"S", "Issue age|q\n40|0.1", AsDecrement, "one column by issue age"},
		{"S", "Age|q\n40|1.2\n41|1.4\n42|30\n43|1000", AsDecrement, "S!B2: table 'T': 1.2 at age 40 (and 3 more) is not a rate from 0 to 1; the table looks as if Holds in the Tables sheet should be 'per 1000'"},
		{"S", "Age|q\n0|100000\n1|99000\n2|98000", AsDecrement, "should be 'survivors'"},
		{"S", "Age|q\n40|-0.1", AsDecrement, "Holds"},
		{"S|percent", "Age|q\n40|101", AsDecrement, "when read as 'percent'"},
		{"S|force", "Age|q\n40|-1", AsDecrement, "negative force"},
		{"S|survivors", "Age|l\n0|10\n1|11\n2|0", AsFactor, "S!B2: table 'T': 10 at age 0 is followed by more survivors"},
		{"S|survivors", "Age|l\n0|10\n1|0\n2|5", AsDecrement, "0 at age 1 is followed by more survivors"},
		{"S|survivors", "Age|l\n0|10\n5|9\n10|8", AsDecrement, "survivors in steps"},
		{"S", "Age|q\n0-4|0.1\n5-9|0.1\n10-14|0.1", AsDecrement, "steps or bands"},
		{"S", "Age|2020|2021\n40|0.1|0.2", AsDecrement, "adding #2021"},
		{"S", "Age|q\n40|0.1\n41|#DIV/0!\n42|0.2", AsDecrement, `S!B3: table 'T': "#DIV/0!" at age 41 is an error`},
		{"S", "Age|q\n40|0.1\n41|#N/A\n42|0.2", AsDecrement, "S!B3"},
		{"S", "Age|q\n40|=x\n41|=y", AsFactor, "has no saved value"},
		{"S", "Age|q\n40|0.1\n41|O.2\n42|0.2", AsDecrement, "is not a number"},
		{"S|survivors", "Age|l\n0|'100,000\n1|'99,000", AsDecrement, "set Decimal mark"},
		{"S", "Age|q\n40|0.1\n41|0.1\n41|0.2\n43|0.1", AsDecrement, "S!A4: table 'T': the row for 41 repeats"},
		{"S", "Age|q\n40|0.1\n4l|0.1\n42|0.2", AsDecrement, `S!A3: table 'T': "4l" is not an age`},
		{"S", "Age|q\n40|0.1\n|0.1\n42|0.2", AsDecrement, "these rates have no age"},
		{"S", "Policy year|q\n1|0.1\nlater on|0.2", AsDecrement, `"later on" is not an age or a year`},
		{"S", "Policy year|q\n0|0.1\n1|0.2", AsDecrement, "they count from 1"},
		{"S!A2:A3, B2:B3", "Age|q\n40|0.1\n410|0.2", AsDecrement, "no age may pass 150"},
		{"S#M", "Age|M\n'40|'0|'0012\n'41|'0|'0013", AsDecrement, "split at a comma"},
		{"S", "Policy year|i\n1|3", AsInterest, "100% or more"},
		{"S", "Policy year|i\n1|-1", AsInterest, "-100% or less"},
		{"S", plain, AsInterest, "by Policy year"},
		{"S|||1%", plain, AsDecrement, "Tables!F2: table 'T': Base year is ''"},
		{"S|||1.5|2012", plain, AsDecrement, "too large"},
		{"S|||T|2012", plain, AsDecrement, "is not an improvement scale"},
		{"S|||G3|2012", plain, AsDecrement, "there is no table, sheet or file 'G3'"},
		{"S|||1%|2012", "Policy year|q\n1|0.1", AsDecrement, "only a table by age"},
		{"Constant(0.1)|||S|2012", "Age|2014|2015\n40|0.01|0.01", AsDecrement, "starts in 2014, but improvement is needed from 2013"},
		{"Constant(0.1)|||S|2012", "Age|G\n40|1.5", AsDecrement, "set its Holds to 'percent'"},
	} {
		t.Run(test.want, func(t *testing.T) {
			b := load(Input{Dir: t.TempDir()}, "Tables", declared(test.row), "S", test.cells)
			if table, declared := b.Use("T", test.use); table != nil || !declared || !b.problems.Has(report.Fatal) {
				t.Errorf("the table is %v, declared %v", table, declared)
			}
			b.says(t, test.want)
		})
	}
}

func TestWarnings(t *testing.T) {
	for _, test := range []struct {
		row, cells string
		use        Use
		want       string
	}{
		{"S", "Policy year|i\n1|0.25", AsInterest, "above 20%"},
		{"S", "Age|q\n0|#N/A\n1|#N/A\n2|0.1", AsDecrement, `S!B2: table 'T': "#N/A" at age 0 (and 1 more) gives no rate`},
		{"S", "Issue age|1|2\n40|0.1|0.2", AsDecrement, "nothing after policy year 2"},
		{"S", "Deaths per 1,000\nAge|q\n20|0.5", AsDecrement, "Holds should be 'per 1000'"},
		{"S", "Age|mx\n20|0.5", AsDecrement, "Holds should be 'force'"},
		{"S!A2:A3, B3:B4", "Age|q\n40|0.1\n41|0.1\n42|0.1", AsDecrement, "does not lie alongside"},
		{"S#A", "Age|A\n40|0.1\n41|0.1\nAge|B\n42|0.1", AsDecrement, "S!A5: table 'T': the ages or years go on here"},
		{"S||||2012", "Age|q\n40|0.1", AsDecrement, "no Improvement"},
		{"S#q|||S#G|2012", "Age|q|G\n40|0.1|-0.01", AsDecrement, "negative on the whole"},
		{"S#q|||S#G|2012", "Age|q|G\n40|0.1|0.01\n41|0.1\n42|0.1\n43|1", AsDecrement, "stops at age 40"},
	} {
		t.Run(test.want, func(t *testing.T) {
			b := load(Input{}, "Tables", declared(test.row), "S", test.cells)
			b.must(t, "T", test.use)
			b.says(t, "warning: ", test.want)
		})
	}
}

func TestOneRunReportsEveryDeclaration(t *testing.T) {
	b := load(Input{}, "Tables", "Table|Source|Hold|Owner\nA|Grd\n|Grid\nq|Grid\nB|#REF!\nLapes", "Grid", "Age|q\n1|0.1",
		"Rates", "Age|q|Lapse|Q\n1|0.1|0.1|0.1", "Rates 2", "Title\nTime|z\n1|0.1")
	b.says(t, "Tables!C1: Tables has no column 'Hold'; did you mean 'Holds'?", "warning: Tables!D1", "Tables!B2: there is no sheet, file or law 'Grd'; did you mean 'Grid'?",
		"Tables!A3: the row has no name", "Tables!A4: there is already a table 'q', at Rates!B1", `Tables!B5: "#REF!" is an error`,
		"did you mean 'Lapse'?", "Rates!D1: there is already", `Rates 2!A2: the first column is headed "Time"`)
}

func TestBadCellsWaitForUse(t *testing.T) {
	b := load(Input{}, "Rates", "Age|Good|Bad|Empty|Big\n40|0.1|#REF!||250")
	if first, again := b.must(t, "Good", AsDecrement), b.must(t, "good", AsFactor); first != again {
		t.Error("one name gave two tables")
	}
	b.must(t, "Big", AsFactor)
	b.quiet(t)
	for range 2 {
		b.Use("Bad", AsFactor)
		b.Use("Empty", AsFactor)
	}
	b.says(t, "Rates!C2", "Rates!D1: table 'Empty': it has no values")
	if got := len(b.problems.All()); got != 2 {
		t.Errorf("%d problems, want 2", got)
	}
}

func TestSecondHeaderInRates(t *testing.T) {
	b := load(Input{}, "Rates", "Age|Death\n40|0.1\n\nPolicy year|Lapse\n1|0.2")
	if table, _ := b.Use("Death", AsDecrement); table != nil {
		t.Errorf("lapses were taken for deaths: %v", table.Values)
	}
	b.says(t, "Rates!A4: table 'Death': another header starts here")
}

func TestMissingLastYearIsNotCarriedOver(t *testing.T) {
	b := load(Input{}, "Rates", "Policy year|Lapse\n1|0.1\n2|#N/A")
	checkPoints(t, b.must(t, "Lapse", AsDecrement), point{0, 1, 0.1}, point{0, 2, none}, point{0, 3, none})
}

func TestImprovement(t *testing.T) {
	b := load(Input{}, "Tables", "Table|Source|Holds|Improvement|Base year\nA|Constant(0.1)||G|2012\nB|Constant(0.1)||MP|2014\nC|Constant(0.1)||1.5%|2000\nG||percent",
		"Rates", "Age|G\n60|1.5\n61|0", "MP", "Scale\n|2015|2016+\n≤ 20|0.01|0.02\n21|0.03|0.04\n22|-0.01|0")
	for _, test := range []struct {
		name                   string
		age, column, firstYear int
		want                   float64
	}{{"A", 60, 0, 0, 0.015}, {"A", 120, 0, 0, 0}, {"A", 59, 0, 0, none}, {"B", 0, 1, 2015, 0.02}, {"B", 21, 0, 2015, 0.03}, {"B", 131, 0, 2015, -0.01}, {"C", 50, 0, 0, 0.015}} {
		im := b.must(t, test.name, AsDecrement).Improvement
		if got := im.Rates[test.age-im.FirstAge][test.column]; fmt.Sprint(got) != fmt.Sprint(test.want) || im.FirstYear != test.firstYear {
			t.Errorf("%+v: got %v from the year %d", test, got, im.FirstYear)
		}
	}
	if got := []string{b.ImprovementOrigin("B", 5, 2030), b.ImprovementOrigin("A", 99, 2030), b.ImprovementOrigin("C", 1, 2030)}; strings.Join(got, " ") != "MP!C3 Rates!B3 Tables!D4" {
		t.Errorf("the origins are %q", got)
	}
	b.quiet(t)
}

func TestOrigin(t *testing.T) {
	b := load(Input{}, "Tables", "Table|Source|Holds\nI|By issue|per 1000\nA|Attained", "By issue", "Issue age|1|2|Ultimate\n40|1|2|3\n41|4|5|6",
		"Attained", "Age|0|1|2\n40|0.1|0.2|0.3\n41|0.1|0.2|0.3", "Rates", "Policy year|L\n1|0.1\n2|0.2")
	for _, test := range []struct {
		name            string
		key, policyYear int
		want            string
	}{
		{"I", 41, 2, "'By issue'!C2 (per 1000)"}, {"I", 43, 4, "'By issue'!D3 (per 1000)"}, {"I", 44, 5, ""},
		{"A", 41, 2, "Attained!C3"}, {"A", 41, 9, "Attained!D3"}, {"L", 7, 7, "Rates!B3"}, {"Z", 1, 1, ""},
	} {
		if got := b.Origin(test.name, test.key, test.policyYear); got != test.want {
			t.Errorf("%+v: got %q", test, got)
		}
	}
}

func TestSheetFor(t *testing.T) {
	for header, want := range map[string]string{
		"Age|q": "Rates", "|policy_year|Lapse": "Rates", "Source|Table": "Tables", "Age|Policy|Product": "", "Product|Cause|Table": "", "Age": "",
	} {
		if got := SheetFor(strings.Split(header, "|")); got != want {
			t.Errorf("%s fits %q, want %q", header, got, want)
		}
	}
}
