package tables

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"xlval/compute"
)

// madeUp is a rate of death, to five decimals.
func madeUp(age int) float64 { return math.Round(30+3*math.Pow(1.095, float64(age))) / 1e5 }

func living(age int) float64 {
	l := 100000.0
	for x := range age {
		l *= 1 - madeUp(x)
	}
	return l
}

func eachAge(from, to int, row func(age int) string) string {
	var b strings.Builder
	for age := from; age <= to; age++ {
		b.WriteString(row(age) + "\n")
	}
	return b.String()
}

// labelled writes ages in a format that may take the age and the next.
func labelled(from, to int, format string) string {
	return eachAge(from, to, func(age int) string {
		label := strings.NewReplacer("@", fmt.Sprint(age), "$", fmt.Sprint(age+1)).Replace(format)
		return fmt.Sprintf("%s;%v", label, madeUp(age))
	})
}

func scaledBy(factor float64) string {
	return eachAge(20, 70, func(age int) string { return fmt.Sprintf("%d;%.6f", age, factor*madeUp(age)) })
}

// listed pastes the rows that are printed for a file, and returns one of its tables with the listing.
func listed(t *testing.T, content, name string) (find, string) {
	t.Helper()
	path := filepath.Join(folder(t, "t.csv", content), "t.csv")
	l := checkPasted(t, path)
	_, text, _ := list(t, path)
	for _, f := range l.finds {
		if f.name == name && f.err == nil {
			return f, text
		}
	}
	t.Fatalf("there is no table %q:\n%s", name, text)
	return find{}, ""
}

func TestLifeTablesAsPublished(t *testing.T) {
	lifeTable := func(row func(age int) string) string {
		return eachAge(0, 99, func(age int) string { return fmt.Sprintf("%d;%s", age, row(age)) })
	}
	for _, test := range []struct{ kind, content, name, check string }{
		{"to", "Age;q\n" + labelled(0, 99, "@ to $") + "100 and over;1", "q", ""},
		{"half open", "x;q\n" + labelled(20, 99, "[@, $)"), "q", ""},
		{"half open with commas", "Edad;q (‰)\n" + eachAge(20, 99, func(x int) string {
			return fmt.Sprintf("[%d, %d);", x, x+1) + strings.Replace(fmt.Sprintf("%.2f", 1000*madeUp(x)), ".", ",", 1)
		}), "q (‰)", ""},
		{"plurals", ";q\nMenos de 1 año;0.003\n1 año;0.0003\n" + labelled(2, 99, "@ años") + "100 y más años;1", "q", ""},
		{"codes", "age;q\nY_LT1;0.003\n" + labelled(1, 84, "Y@") + "Y_GE85;1", "q", ""},
		{"pages", "Table 3. Males\nAge;q\n" + labelled(0, 49, "@") + "Page 1\n\nTable 3. Males (continued)\nAge;q\n" + labelled(50, 99, "@"), "q", ""},
		{"halves", "Oed;q;Oed;q\n" + eachAge(0, 49, func(x int) string { return fmt.Sprintf("%d;%v;%d;%v", x, madeUp(x), x+50, madeUp(x+50)) }), "q", ""},
		{"across", "Age" + strings.ReplaceAll(eachAge(50, 70, func(x int) string { return fmt.Sprint(";", x) }), "\n", "") + "\nq" +
			strings.ReplaceAll(eachAge(50, 70, func(x int) string { return fmt.Sprint(";", madeUp(x)) }), "\n", ""), "q", ""},
		{"row numbers", ";Oedran;q\n" + eachAge(16, 99, func(x int) string { return fmt.Sprintf("%d;%d;%v", x-15, x, madeUp(x)) }), "q", ""},
		{"two counts", "Rhif;Oedran;q\n" + eachAge(16, 99, func(x int) string { return fmt.Sprintf("%d;%d;%v", x-16, x, madeUp(x)) }), "q", "two columns count up"},
		{"classes last", "age;q;sex;smoker\n" + eachAge(55, 70, func(x int) string {
			return fmt.Sprintf("%[1]d;0.5;1;S\n%[1]d;%[2]v;2;N\n%[1]d;0.4;1;N\n%[1]d;0.3;2;S", x, madeUp(x))
		}), "q 2 N", ""},
		{"select with classes", "Sex;Duration;Issue age;q\n" + eachAge(55, 70, func(x int) string {
			return fmt.Sprintf("M;0;%[1]d;0.1\nM;1;%[1]d;0.2\nM;Ult;%[1]d;0.3\nF;0;%[1]d;%[2]v\nF;1;%[1]d;0.2\nF;Ult;%[1]d;0.3", x, madeUp(x))
		}), "q F", ""},
		{"pour mille", "Âge;Quotient pour 1 000\n" + scaledBy(1000), "Quotient pour 1 000", ""},
		{"per 100000", "Alter;Gestorbene je 100.000\n" + scaledBy(1e5), "Gestorbene je 100.000", ""},
		{"unit unsaid", "Age;A\n" + scaledBy(1000), "A", "'per 1000' is a guess"},
		{"unit wrong", "Age;q (%)\n" + scaledBy(1), "q (%)", "at the level of mortality as they stand"},
		{"share in title", "Prozent der Sterbetafel\nAge;A\n" + scaledBy(1), "A", ""},
		{"p unsaid", "Oed;A\n" + lifeTable(func(x int) string { return fmt.Sprint(1 - madeUp(x)) }), "A", "chances of surviving"},
		{"radix 1", "Age;A\n" + lifeTable(func(x int) string { return fmt.Sprint(living(x) / 1e5) }), "A", ""},
		{"unit from survivors", "Age;A;B\n" + lifeTable(func(x int) string { return fmt.Sprintf("%.4f;%.0f", 100*madeUp(x), living(x)) }), "A", ""},
		{"slip", "Age;A;B\n" + lifeTable(func(x int) string {
			return fmt.Sprintf("%v;%.0f", madeUp(x)*map[bool]float64{false: 1, true: 10}[x == 70], living(x))
		}), "A", "at age 70 the rate and the survivors beside it disagree"},
	} {
		t.Run(test.kind, func(t *testing.T) {
			f, text := listed(t, test.content, test.name)
			if got := rateOf(f.table, 60, 1); !(math.Abs(got-madeUp(60)) < 1e-12) || f.table.Axis != compute.ByAge {
				t.Errorf("age 60 has %v, want %v:\n%s", got, madeUp(60), text)
			}
			if use, remarks, _ := f.verdict(); use != "as a decrement" || (test.check == "") != (remarks == nil) || !strings.Contains(text, test.check) {
				t.Errorf("want the check %q:\n%s", test.check, text)
			}
		})
	}
}

func TestYearsLivedAreNotSurvivors(t *testing.T) {
	b := load(Input{}, "Tables", declared("S#B|survivors"), "S", "Age|A|B\n"+eachAge(0, 99, func(x int) string {
		return fmt.Sprintf("%d|%.0f|%.0f", x, living(x), (living(x)+living(x+1))/2)
	}))
	b.must(t, "T", AsDecrement)
	b.says(t, "years lived")
}

func TestCurvesAsPublished(t *testing.T) {
	for _, test := range []struct {
		kind, content, name string
		// The discount factor for two years.
		want float64
	}{
		{"percent", "Laufzeit;Zins\n3 Monate;1,5\n6 Monate;1,7\n1 Jahr;2,1\n2 Jahre;3\n10 Jahre;3,5", "Zins", 1 / 1.03 / 1.03},
		{"dates down", "Date;1 Mo;1.5 Month;2 Mo;1 Yr;2 Yr;5 Yr\nJune;1.1;1.2;1.3;2.5;3;3.5\nJuly;1;1;1;2;4;5", "July", 1 / 1.04 / 1.04},
		{"years with gaps", "Term;Spot\n1;0.02\n2;0.03\n5;0.035\n10;0.04\n30;0.04", "Spot", 1 / 1.03 / 1.03},
		{"rounded months", "years;r\n0.08;0.01\n0.25;0.01\n1;0.02\n2;0.03", "r", 1 / 1.03 / 1.03},
		{"overnight", "Tenor;Zero\nON;1\n1M;1.2\n1Y;2\n2Y;3", "Zero", 1 / 1.03 / 1.03},
		{"parameters", ";Euro;US\nUFR;3.45;3.45\n1;0.02;0.03\n2;0.03;0.04\n3;0.03;0.04", "US", 1 / 1.04 / 1.04},
		{"continuous", "Continuously compounded, %\nMaturity;Yield\n1Y;2\n2Y;3\n3Y;3.5", "Yield", math.Exp(-0.06)},
		{"across, with whole rates", "Spot\nyears:" + strings.ReplaceAll(eachAge(1, 60, func(n int) string { return fmt.Sprint(";", float64(n)/2) }), "\n", "") +
			"\n\nJune" + strings.ReplaceAll(eachAge(1, 60, func(n int) string { return fmt.Sprint(";", float64(40+n)/20) }), "\n", ""), "June", 1 / 1.022 / 1.022},
		{"basis points", "Tenor;Spot (bps)\n1Y;200\n2Y;300\n3Y;350", "Spot (bps)", 1 / 1.03 / 1.03},
		{"forward", "Year;Forward rate\n1;0.02\n2;0.04\n3;0.05", "Forward rate", 1 / 1.02 / 1.04},
		{"last forward carries on", "Month;Forward\n1;0.001\n2;0.002\n3;0.003", "Forward", 1 / 1.001 / 1.002 / math.Pow(1.003, 22)},
		{"discount factors", "Term;P\n0;1\n1;0.98\n2;0.95\n3;0.91", "P", 0.95},
	} {
		t.Run(test.kind, func(t *testing.T) {
			f, text := listed(t, test.content, test.name)
			c := f.check(AsInterest)
			if c.failed {
				t.Fatal(text)
			}
			key := map[compute.Axis]int{compute.ByProjectionYear: 2, compute.ByProjectionMonth: 24}[c.made.Axis]
			if key == 0 || !(math.Abs(math.Pow(1+c.made.Values[key-c.made.First], -2)-test.want) < 1e-14) {
				t.Errorf("want the discount factor %v from %v:\n%s", test.want, c.made.Values, text)
			}
		})
	}
}

func TestWordsAroundATableAreHeard(t *testing.T) {
	const lapses, yields = "1|0.8\n2|0.6\n3|0.5\n", "1|0.05\n2|0.1\n3|0.15\n"
	for _, test := range []struct {
		content string
		use     Use
		says    string
	}{
		{"Policy year|A\n" + lapses + "\nAll figures in per cent", AsDecrement, "should be 'percent'"},
		{"Policy year|A|Unit\n" + strings.ReplaceAll(lapses, "\n", "|‰\n"), AsDecrement, "should be 'per 1000'"},
		{"Einheit|Prozent\nStand|31.12.2020\n\nProjection year|A\n" + yields, AsInterest, "says 'percent'"},
		{"Policy year|Taux de rachat mensuel\n" + lapses, AsDecrement, "should be 'monthly'"},
		{"Policy year|Quarterly lapse rate\n" + lapses, AsDecrement, "says 'quarterly lapse'"},
		{"Zero rates, semi-annual compounding\nProjection year|A\n" + yields, AsInterest, "read as yearly effective"},
		{"|Term (years)\nEntry age|1|2\n40|0.1|0.2\n41|0.2|0.3\n42|0.3|0.4", AsDecrement, "headed as terms"},
	} {
		b := load(Input{}, "Tables", declared("S"), "S", test.content)
		b.must(t, "T", test.use)
		b.says(t, test.says)
	}
	_, text := listed(t, "Policy year;A\n1;0.8\n2;0.6\n3;0.5\n\nIn per cent\nPolicy year;B\n1;8\n2;6\n3;5", "A")
	if !strings.Contains(text, "A\tt.csv#A\trates") {
		t.Errorf("the next table's title was taken for a footnote:\n%s", text)
	}
}

func TestATariffByTermHasATableForEachTerm(t *testing.T) {
	for _, step := range []float64{1, 0.25} {
		b := load(Input{}, "Tables", declared("S#5"), "S", "|Term (years)\nEntry age|5|10\n"+eachAge(30, 60, func(x int) string {
			return fmt.Sprintf("%d|%v|%v", x, step*float64(x), 2*step*float64(x))
		}))
		checkPoints(t, b.must(t, "T", ByKey), point{41, 1, 41 * step})
	}
}

func TestWhatCannotBeHeldIsRefused(t *testing.T) {
	for _, test := range [][3]string{
		{"Term|r\n1W|0.01\n3M|0.01\n1Y|0.02", "S", "not a whole number of months"},
		{"Projection year|f\n1|0.01\n3|0.02", "S|forward", "no forward rate for projection year 2"},
		{"Projection year|f\n0|0.01\n1|0.02", "S|forward", "they count from 1, which starts at the valuation"},
		{"Policy year|v\n1|0.99\n2|0.97", "S|discount factors", "run from the valuation date"},
	} {
		b := load(Input{}, "Tables", declared(test[1]), "S", test[0])
		if table, _ := b.Use("T", AsInterest); table != nil {
			t.Errorf("%q is taken", test[0])
		}
		b.says(t, test[2])
	}
}

func TestTermsInWholeYearsStayKeys(t *testing.T) {
	b := load(Input{}, "Rates", "Term|T\n10 years|4\n15 years|5\n20Y|6", "Rates 2", "Key|U\n0.5|1\n1|2\n2|3")
	checkPoints(t, b.must(t, "T", ByKey), point{15, 1, 5}, point{20, 1, 6})
	b.Use("U", ByKey)
	b.says(t, "could be years or months")
}

func TestLabelsInMonthsAreNotYears(t *testing.T) {
	for _, label := range []string{"Month %d", "%d mois"} {
		if f, text := listed(t, "Period;Cover\n"+eachAge(1, 36, func(month int) string { return fmt.Sprintf(label+";0.5", month) }), "Cover"); f.table.Axis != compute.ByPolicyMonth {
			t.Error(text)
		}
	}
}

func TestMonthlyRatesCompoundForTheirUse(t *testing.T) {
	b := load(Input{}, "Tables", declared("S|percent, monthly"), "S", "Policy year|r\n1|1")
	checkPoints(t, b.must(t, "T", AsDecrement), point{0, 1, 1 - math.Pow(0.99, 12)})
	checkPoints(t, b.must(t, "T", AsInterest), point{0, 1, math.Pow(1.01, 12) - 1})
}

func TestGridByYearHasNoRateOutsideItsYears(t *testing.T) {
	for rows, wanted := range map[string]map[int]float64{
		"age by calendar year": {1959: none, 1960: 0.2, 1961: none, 1962: 0.1, 2050: 0.1},
		"age by year of birth": {2019: none, 2020: 0.2, 2021: none, 2022: 0.1, 2023: none, 2200: none},
	} {
		table := load(Input{}, "Tables", declared("S||"+rows), "S", "Age|1960|1961|1962\n60|0.2||0.1\n61|0.3|0.3|0.2").must(t, "T", AsDecrement)
		im := table.Improvement
		for year, want := range wanted {
			got, changes := rateOf(table, 60, 1), im.Rates[60]
			for y := im.BaseYear + 1; y <= year; y++ {
				got *= 1 - changes[min(y-im.FirstYear, len(changes)-1)]
			}
			if got < 0 != math.IsNaN(want) || math.Abs(got-want) > 1e-15 {
				t.Errorf("%s: %d has %v, want %v", rows, year, got, want)
			}
		}
	}
}
