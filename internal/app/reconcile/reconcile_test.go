package reconcile_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/xuri/excelize/v2"

	"xlval"
)

// sure is a book whose reserves are its sums: each is paid in a year, at no interest.
func sure(policies ...string) []byte {
	return workbook(`
# Basis
Setting|Base
Interest|0
# Decrements
Product|Cause|Table
Sure|death|0
# Cash flows
Product|Kind|On|Amount
Sure|benefit|maturity|{Sum}
# Policies
Product|Issue age|Term|Policy|Sum|Include
Sure|40|1|` + strings.Join(policies, "\nSure|40|1|"))
}

func counts(r xlval.Reconciliation) [7]int {
	return [...]int{r.Agree, r.Differ, r.OnlyOurs, r.OnlyTheirs, r.Repeated, r.Unreadable, r.Rejected}
}

func TestNothingIsDropped(t *testing.T) {
	book := sure("007|1100", "0012|1200.5", "a3|1300", "A4|1400", "A5|1500", "A6|lots", "A7|lots", "A8|1800|no", "A9|1900|no", "=1+1|2000")
	theirs := "Reserves in November\n\nreserve;policy\n1.200,50;12.0\n1.100,00;7\n1.307,00;A3\nreserve;policy\n#N/A;A4\n1,00;A6\n2,00;A8\n" +
		"4,00;@SUM(B1)\n8,00;7\n16,00;\n2.000,00;=1+1\n5.638,50;Total\n"
	r := reconcile(t, book, []byte(theirs), xlval.Theirs{})
	if want := [...]int{3, 1, 1, 4, 1, 1, 1}; counts(r) != want || r.Same || r.Explanations != nil {
		t.Errorf("got the counts %v and %v, want %v and no explanation", counts(r), r.Explanations, want)
	}
	if first, last := r.Bridge[0].Amount, r.Bridge[len(r.Bridge)-1].Amount; first != 5638.5 || last != 8500.5 {
		t.Errorf("the bridge leads from %v to %v", first, last)
	}
	var report bytes.Buffer
	files := fstest.MapFS{"book.xlsx": {Data: book}, "theirs.csv": {Data: []byte(theirs)}}
	must(xlval.Reconcile(t.Context(), xlval.Request{Paths: []string{"book.xlsx"}, FS: files}, xlval.Theirs{Path: "theirs.csv"}, xlval.Output{Writer: &report}))
	file := must(excelize.OpenReader(&report))
	var listed []string
	for i, row := range must(file.GetRows("Not compared"))[1:] {
		if listed = append(listed, row[0]+" "+row[2]); must(file.GetCellFormula("Not compared", fmt.Sprint("A", i+2))) != "" {
			t.Errorf("the id %s has become a formula", row[0])
		}
	}
	want := []string{"@SUM(B1) only theirs", " only theirs", "A6 only theirs", "A8 only theirs", "A5 only ours", "7 repeated", "A4 unreadable", "A7 rejected", "Total skipped"}
	if !slices.Equal(listed, want) {
		t.Errorf("listed %q, want %q", listed, want)
	}
	for i, row := range must(file.GetRows("Reconciliation")) {
		if len(row) > 0 && row[0] == "Our total" {
			if got := must(file.CalcCellValue("Reconciliation", fmt.Sprint("C", i+1), excelize.Options{RawCellValue: true})); got != "8500.5" {
				t.Errorf("the bridge's formulas come to %s", got)
			}
		}
	}
}

func TestIDsThatOnlyZerosTellApartAreNotGuessed(t *testing.T) {
	r := reconcile(t, sure("007|1", "0007|2", "8|3"), []byte("Policy,Reserve\n7,1\n008,3\n"), xlval.Theirs{})
	if want := [...]int{1, 0, 2, 1, 0, 0, 0}; counts(r) != want {
		t.Errorf("got the counts %v, want %v", counts(r), want)
	}
}

func TestFiguresAgreeToTheDecimalsShown(t *testing.T) {
	var policies []string
	var sums []float64
	for i, random := 0, rand.New(rand.NewPCG(5, 6)); i < 200; i++ {
		sums = append(sums, math.Pow(10, 2+4*random.Float64()))
		policies = append(policies, fmt.Sprintf("P%d|%v", i, sums[i]))
	}
	book := sure(policies...)
	for _, c := range []struct {
		name   string
		write  func(i int, x float64) string
		with   xlval.Theirs
		differ int
	}{
		{"not rounded", func(_ int, x float64) string { return fmt.Sprint(x * (1 + 1e-11)) }, xlval.Theirs{}, 0},
		{"cents, without final zeros", func(_ int, x float64) string { return fmt.Sprint(math.Round(100*x) / 100) }, xlval.Theirs{}, 0},
		{"two cents out", func(_ int, x float64) string { return fmt.Sprint(math.Round(100*x+2) / 100) }, xlval.Theirs{}, 200},
		{"six digits", func(_ int, x float64) string { return fmt.Sprintf("%.6g", x) }, xlval.Theirs{}, 0},
		{"some in whole numbers", func(i int, x float64) string { return fmt.Sprintf("%.*f", i%3, x) }, xlval.Theirs{}, 0},
		{"hundreds", func(_ int, x float64) string { return fmt.Sprintf("%.0f", 100*math.Round(x/100)) }, xlval.Theirs{}, 0},
		{"absolute", func(i int, x float64) string { return fmt.Sprintf("%.2f", x+float64(i%4)) }, xlval.Theirs{Absolute: 2.5}, 50},
		{"relative", func(i int, x float64) string { return fmt.Sprintf("%.2f", x*(1+float64(i%4)/100)) }, xlval.Theirs{Relative: 0.015}, 100},
	} {
		theirs := "Policy,Reserve\n"
		for i, x := range sums {
			theirs += fmt.Sprintf("P%d,%s\n", i, c.write(i, x))
		}
		if r := reconcile(t, book, []byte(theirs), c.with); r.Differ != c.differ || r.Same != (c.differ == 0) {
			t.Errorf("%s: %d differ, want %d", c.name, r.Differ, c.differ)
		}
	}
}

var (
	madeColumn = regexp.MustCompile(`^In the sheet Columns, add a row with the Column (.*) and the Formula (.*)$`)
	typedCells = regexp.MustCompile(`^In (Cash flows|Decrements), (?:under a new header (.*), in (row .*)|in (.*) \(.*\)), type: (.*)$`)
	givenSet   = regexp.MustCompile(`--set ["']?([^"']+)["']?`)
)

// follow does to a book what an explanation says.
func follow(book []byte, steps []string) *system {
	s, made := newSystem(book), 0
	for _, step := range steps {
		if m := madeColumn.FindStringSubmatch(step); m != nil {
			must(s.book.NewSheet("Columns"))
			made++
			must(0, s.book.SetSheetRow("Columns", "A1", &[]string{"Column", "Formula"}))
			must(0, s.book.SetSheetRow("Columns", fmt.Sprint("A", made+1), new(m[1:])))
		}
		if m := typedCells.FindStringSubmatch(step); m != nil {
			for place := range strings.SplitSeq(m[3]+m[4], ", ") {
				if row, isRow := strings.CutPrefix(place, "row "); isRow {
					s.put(m[1], must(strconv.Atoi(row))-2, m[2], m[5])
				} else {
					must(0, s.book.SetCellStr(m[1], place, m[5]))
				}
			}
		}
		for _, m := range givenSet.FindAllStringSubmatch(step, -1) {
			s.set = append(s.set, m[1])
		}
	}
	return s
}

func TestTypingWhatItSaysGivesTheirFigures(t *testing.T) {
	book := smallBook(90)
	plain, rows := newSystem(book).figures(t), newSystem(book).table("Policies")
	for want, change := range map[string]func(*system){
		"Interest=2.75% where Sex is F":                 func(s *system) { s.setting("Interest", "2.75%") },
		"Age basis=next birthday where Sex is F":        func(s *system) { s.setting("Age basis", "next birthday") },
		"Surrender of Savings left out where Sex is F":  func(s *system) { s.put("Cash flows", 4, "Amount", "0") },
		"Age shift=-3 for death of Term where Sex is F": func(s *system) { s.put("Decrements", 0, "Age shift", "-3") },
	} {
		s := newSystem(book)
		change(s)
		figures := s.figures(t)
		for i := range figures {
			if rows[i]["Sex"] != "F" {
				figures[i] = plain[i]
			}
		}
		r := reconcile(t, book, asCSV(figures, 2), xlval.Theirs{})
		if len(r.Explanations) == 0 || r.Explanations[0].Cause != want {
			t.Errorf("found %v, want %s", r.Explanations, want)
		} else if got := follow(book, r.Explanations[0].Adopt).figures(t); got == nil || moves(got, figures, 6) > 0 {
			t.Errorf("%q does not give their figures", r.Explanations[0].Adopt)
		}
	}
}

// best returns the first explanation, which is blank if there is none.
func best(r xlval.Reconciliation) xlval.Explanation {
	return append(r.Explanations, xlval.Explanation{})[0]
}

func TestCauseAmongWrongFigures(t *testing.T) {
	book, random := smallBook(300), rand.New(rand.NewPCG(8, 9))
	s := newSystem(book)
	s.set = []string{"Interest=4.125%", "Scale death=90%"}
	figures := s.figures(t)
	for i := 0; i < len(figures); i += 10 {
		figures[i].value += 100 + 1e5*random.Float64()
	}
	if x := best(reconcile(t, book, asCSV(figures, 2), xlval.Theirs{})); !slices.Equal(slices.Sorted(slices.Values(x.Set)), s.set) || x.Explains != 270 || !x.Exact {
		t.Errorf("found %+v", x)
	}
}

func TestCauseUnderNoiseIsNotExact(t *testing.T) {
	book, random := smallBook(120), rand.New(rand.NewPCG(8, 9))
	s := newSystem(book)
	s.set = []string{"Interest=2.5%"}
	figures, noise := s.figures(t), 0.0
	for i := range figures {
		by := 2e-4 * random.NormFloat64() * figures[i].value
		figures[i].value, noise = figures[i].value+by, noise+math.Abs(by)
	}
	r := reconcile(t, book, asCSV(figures, 2), xlval.Theirs{})
	if x := best(r); x.Cause != s.set[0] || x.Exact || math.Abs(x.Left-noise) > 1 || !strings.Contains(r.Summary, "Only a fit") {
		t.Errorf("found %+v, want %v left", x, noise)
	}
}

// One policy in 200 has the value, so the first sample is unlikely to hold one.
func TestRareCauseBehindACommonOne(t *testing.T) {
	lines := strings.Split(strings.TrimSpace(smallPolicies(1200)), "\n")
	lines[1] += "|Branch"
	for i := range lines[2:] {
		lines[i+2] += map[bool]string{true: "|North", false: "|South"}[i%200 == 7]
	}
	book := workbook(smallAssumptions + strings.Join(lines, "\n"))
	s := newSystem(book)
	s.set = []string{"Age basis=next birthday"}
	figures := s.figures(t)
	s.set = append(s.set, "Interest=2%")
	for i, north := range s.figures(t) {
		if i%200 == 7 {
			figures[i] = north
		}
	}
	if x := best(reconcile(t, book, asCSV(figures, 2), xlval.Theirs{})); x.Cause != "Age basis=next birthday; Interest=2% where Branch is North" {
		t.Errorf("found %+v", x)
	}
}

func TestOtherBasesAndColumns(t *testing.T) {
	book := workbook(strings.Replace(smallAssumptions, "Base\n", "Base|Low\nInterest shift||-0.01\nScale lapse||2\nScale death||0.8\nScale expenses||2\n", 1) + smallPolicies(36))
	results := func(set ...string) []byte {
		var valued bytes.Buffer
		must(xlval.Value(t.Context(), xlval.Request{Paths: []string{"b.xlsx"}, FS: fstest.MapFS{"b.xlsx": {Data: book}}, Set: set}, xlval.Output{Writer: &valued}))
		return valued.Bytes()
	}
	for _, c := range []struct {
		set  []string
		with xlval.Theirs
		want string
	}{
		{nil, xlval.Theirs{Path: "v.xlsx", Basis: "low", Column: "PV benefits", Against: "pv benefits"}, ""},
		{nil, xlval.Theirs{Path: "v.xlsx", Column: "PV benefits"}, "their figures are PV benefits"},
		{nil, xlval.Theirs{Path: "v.xlsx", Column: "Total reserve"}, "their figures are times Count"},
		{[]string{"Low:Scale lapse=150%"}, xlval.Theirs{Path: "v.xlsx", Basis: "Low"}, "Low:Scale lapse=150%"},
		{[]string{"Interest=3%"}, xlval.Theirs{Path: "v.xlsx", Column: "Std dev", Against: "Std dev"}, "Interest=3%"},
		{nil, xlval.Theirs{Path: "v.xlsx!Results Low"}, "their figures are on the basis Low"},
	} {
		r := reconcile(t, book, results(c.set...), c.with)
		if c.want == "" && !r.Same || c.want != "" && !slices.ContainsFunc(r.Explanations, func(x xlval.Explanation) bool { return x.Cause == c.want }) {
			t.Errorf("%+v: found %v, want %q", c.with, r.Explanations, c.want)
		}
	}
}

func TestDurationsInPlaceOfDates(t *testing.T) {
	withDurations := func(duration func(months float64) float64) []byte {
		text := smallAssumptions + "# Policies\nPolicy|Product|Sex|Issue age|Duration|Term|Sum assured|Premium|Mode\n"
		for i := range 24 {
			text += fmt.Sprintf("P%d|Savings|M|%d|%v|6|90000|12000|yearly\n", i, 30+i, duration(2.3*float64(i+1))/12)
		}
		return workbook(text)
	}
	for want, theirs := range map[string]func(float64) float64{
		"Duration a month longer":                     func(months float64) float64 { return months + 1 },
		"durations are rounded down to a whole month": func(months float64) float64 { return math.Floor(months + 1e-9) },
	} {
		figures := newSystem(withDurations(theirs)).figures(t)
		if x := best(reconcile(t, withDurations(func(months float64) float64 { return months }), asCSV(figures, 2), xlval.Theirs{})); x.Cause != want {
			t.Errorf("found %+v, want %s", x, want)
		}
	}
}

func TestSettingsAreTypedWithTheBooksDecimalMark(t *testing.T) {
	book := smallBook(36)
	s := newSystem(book)
	s.set = []string{"Interest=2.75%"}
	theirs := strings.NewReplacer(",", ";", ".", ",").Replace(string(asCSV(s.figures(t), 2)))
	if x := best(reconcile(t, book, []byte(theirs), xlval.Theirs{}, "Decimal mark=comma")); x.Cause != "Interest=2,75%" {
		t.Errorf("found %+v", x)
	}
}
