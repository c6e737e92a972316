package plausible_test

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"xlval/internal/app/job"
	"xlval/internal/base/report"
	"xlval/reader"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// edit changes the cells of a range. "Policies!G2:G9*12" multiplies them, and
// "Basis!A5=Floor|zero" fills each row, from that cell to the right.
func edit(t *testing.T, book *excelize.File, change string) {
	t.Helper()
	sheet, change, _ := strings.Cut(change, "!")
	_, err := book.NewSheet(sheet) // unless it is there
	must(t, err)
	at := strings.IndexAny(change, "=*")
	first, last, isRange := strings.Cut(change[:at], ":")
	if !isRange {
		last = first
	}
	column, top, err := excelize.CellNameToCoordinates(first)
	must(t, err)
	_, bottom, err := excelize.CellNameToCoordinates(last)
	must(t, err)
	for row := top; row <= bottom; row++ {
		for i, text := range strings.Split(change[at+1:], "|") {
			cell, _ := excelize.CoordinatesToCellName(column+i, row)
			number, err := strconv.ParseFloat(text, 64)
			if err != nil {
				must(t, book.SetCellStr(sheet, cell, text))
				continue
			}
			if change[at] == '*' {
				old, _ := book.GetCellValue(sheet, cell, excelize.Options{RawCellValue: true})
				was, err := strconv.ParseFloat(old, 64)
				must(t, err)
				number *= was
			}
			must(t, book.SetCellFloat(sheet, cell, number, -1, 64))
		}
	}
}

// review values a book of testdata with edits, which "; " separates. It returns
// each warning as "code place: message", and the total on the last basis.
func review(t *testing.T, name, edits string, workers int) (warnings []string, total float64) {
	t.Helper()
	file, err := excelize.OpenFile(filepath.Join("testdata", name+".xlsx"))
	must(t, err)
	defer file.Close()
	for change := range strings.SplitSeq(edits, "; ") {
		if change != "" {
			edit(t, file, change)
		}
	}
	path := filepath.Join(t.TempDir(), "book.xlsx")
	must(t, file.SaveAs(path))
	book, err := reader.Open(t.Context(), []string{path}, reader.Options{})
	must(t, err)
	defer book.Close()
	outcome, err := job.Run(t.Context(), book, job.Options{Workers: workers}, nil)
	if err != nil || outcome.Problems.Has(report.Error) {
		t.Fatal(err, outcome.Problems.All())
	}
	for _, p := range outcome.Problems.All() {
		if p.Severity == report.Warning {
			warnings = append(warnings, fmt.Sprintf("%s %s!%s: %s", p.Code, p.Sheet, p.Cell, p.Message))
		}
	}
	return warnings, outcome.Totals.Bases[len(outcome.Totals.Bases)-1].Reserve
}

// expect wants no warning, or just one, given as "code place: part of the message".
func expect(t *testing.T, warnings []string, want string) {
	t.Helper()
	start, part, _ := strings.Cut(want, ": ")
	if want == "" && len(warnings) == 0 || len(warnings) == 1 && strings.HasPrefix(warnings[0], start+": ") && strings.Contains(warnings[0], part) {
		return
	}
	t.Errorf("got %q, want %q", warnings, want)
}

const soundTotal = 561470.94

// The totals were worked out apart from xlval.
func TestSlipsAndTheirMendedTwins(t *testing.T) {
	for _, test := range []struct {
		book, want, mend string
		total            float64
	}{
		{"sound", "", "", soundTotal},
		{"monthly-premiums", "premium-out-of-line Policies!G10: about 9% of the solved ones; Premium is yearly",
			"Policies!G10=355.71; Policies!G11=291.63; Policies!G12=617.51; Policies!G13=491.58; " +
				"Policies!G14=185.27; Policies!G15=413.1; Policies!G16=398.34; Policies!G17=802.77", soundTotal},
		{"divided-twice", "deaths-out-of-line Decrements!C2: hardly anyone dies", "Tables!B2=", 18624.30},
		{"age-as-years", "time-not-years Cash flows!G6: write age 85", "Cash flows!G6=age {Paid up at}", soundTotal},
		{"rounded-term", "rounded-time Policies!D2: =52/12", "Policies!D2=4.333333333333333", 96476.01},
		{"scale-misses", "scale-misses-cause BASIS!C5: 'pensioner death' of Pension", "Decrements!B5=death", 602365.82},
		{"net-without-surrenders", "scale-not-priced BASIS!C5: Scale does not enter", "BASIS!A5=||; Decrements!A3=||", 27560.12},
		{"claim-twice", "row-twice Cash flows!E8: as row 5", "Cash flows!A8=||||", soundTotal},
		{"no-premium-row", "premium-uncollected Policies!G2: no row of Mortgage", "Cash flows!A7=Mortgage|Premium|premium|survival|premium|monthly", soundTotal},
		{"surrender-starts-income", "lapse-of-one-life Decrements!D4: set Life to all", "Decrements!D4=all", 3729.61},
		{"unreachable-state", "state-unreachable Decrements!E4: leads to 'inválido'", "Decrements!F2=inválido", 14879.55},
	} {
		t.Run(test.book, func(t *testing.T) {
			warnings, _ := review(t, test.book, "", 1)
			expect(t, warnings, test.want)
			if again, _ := review(t, test.book, "", 3); !slices.Equal(again, warnings) {
				t.Errorf("three workers give %q", again)
			}
			warnings, total := review(t, test.book, test.mend, 1)
			if expect(t, warnings, ""); !(math.Abs(total-test.total) <= 0.005) {
				t.Errorf("the mended total is %.2f, want %.2f", total, test.total)
			}
		})
	}
}

// In the book sound, rows 2 to 9 of Policies are Mortgage, 10 to 17 Funeral and 18 to 25 Pension.
func TestOtherSlipsAndTheirLookAlikes(t *testing.T) {
	const (
		stress    = "Basis!C1=Stress; "
		twoLives  = "surrender-starts-income"
		states    = "unreachable-state"
		spelt     = "Decrements!F2=inválido; "
		durations = "Policies!D1=Notes; Policies!J1=Duration; Policies!J2:J25=3; "
	)
	for _, test := range []struct{ name, book, edits, want string }{
		{"quarterly premiums", "sound", "Policies!G2:G9*0.3", "premium-out-of-line Policies!G2: by 4"},
		{"half-yearly premiums", "sound", "Policies!G10:G17*0.5", "premium-out-of-line Policies!G10: by 2"},
		{"premiums in cents", "sound", "Policies!G2:G9*100", "premium-out-of-line Policies!G2: cents"},
		{"premiums made yearly twice", "sound", "Policies!G10:G17*4", "premium-out-of-line Policies!G10: times the solved"},
		{"cover in thousands, behind heavy expenses", "sound", "Policies!F2:F9*0.001; Cash flows!E4=200", "premium-out-of-line Policies!G2: thousands"},
		{"instalments among yearly premiums", "sound",
			"Policies!J1=Mode; Policies!J2:J7=yearly; Policies!J8:J9=monthly; Cash flows!F3={Mode}; Policies!G8:G9*0.0833", "premium-out-of-line Policies!G8: by 12"},
		{"monthly premiums in a column of their own", "monthly-premiums",
			"Policies!G1=Beitrag; Cash flows!E3={Beitrag}; Cash flows!E6={Beitrag}", "premium-out-of-line Cash flows!E6: by 12"},
		{"quarterly premiums in a column of their own", "sound",
			"Policies!G1=Beitrag; Cash flows!E3={Beitrag}; Cash flows!E6={Beitrag}; Policies!G10:G17*0.25", "premium-out-of-line Cash flows!E6: by 4"},
		{"premiums that start after the term", "sound", "Cash flows!H3=30", "premium-uncollected Policies!G2: Mortgage"},
		{"heavy loadings", "sound", "Policies!G2:G9*4; Policies!G10:G17*2", ""},
		{"premiums that make a loss", "sound", "Policies!G2:G17*0.7", ""},
		{"interest far below that of pricing", "sound", "Basis!B3=-0.01; Policies!G10:G17*0.8", ""},
		{"a Premium that the method ignores", "monthly-premiums", "Basis!B4=net premium", ""},
		{"single premiums, for the record", "sound", "Policies!G18:G25=90000", ""},
		{"a premium row of the wrong Kind", "sound", "Cash flows!C6=expense", "premium-uncollected Policies!G10: Funeral"},

		{"commission without %", "sound", "Cash flows!A8=Funeral|Courtage|expense|survival|2.5 * premium", "percent-as-number Cash flows!E8: Courtage"},
		{"first-year commission above the premium", "sound", "Cash flows!A8=Funeral|Courtage|expense|issue|1.5 * premium", ""},
		{"expense without %", "sound", "Cash flows!A8=Funeral|Set-up|expense|issue|3 * {Face amount}", "percent-as-number Cash flows!E8: 3 times"},
		{"surrender value without %", "sound", "Cash flows!A8=Mortgage|Value|benefit|surrender|9 * reserve", "percent-as-number Cash flows!E8: the reserve"},
		{"allowance without %", "sound", "Basis!B4=Zillmer; Basis!A5=Zillmer allowance|3.5 * {Face amount}; Policies!F18:F25=0; Policies!B2:B9=Funeral; Policies!H2:H9=85",
			"percent-as-number Basis!B5: 3.5 times"},
		{"growth without %", "sound", "Cash flows!I1=Growth; Cash flows!I7=0.5", "percent-as-number Cash flows!I7: 2%"},
		{"interest with % twice", "sound", "Basis!B3=0.00025", "percent-twice Basis!B3: 3%"},
		{"lapses with % twice", "sound", "Decrements!C3=0.0007", "percent-twice Decrements!C3: 0.07%"},
		{"a shift in points", "sound", stress + "Basis!A5=Interest shift||-0.1", "interest-high Basis!C5: 0.5%"},
		{"a scale as the rise", "sound", stress + "Basis!A5=Scale death||0.1", "scale-as-change Basis!C5: 110%"},
		{"a scale as in its name", "sound", "Basis!C1=Storno +50%; Basis!A5=Scale surrender||0.5", "scale-as-change Basis!C5: 110%"},
		{"a scale that halves", "sound", "Basis!C1=Storno -50%; Basis!A5=Scale surrender||0.5", ""},

		{"a multiplier with % twice", "sound", "Decrements!D1=Multiplier; Decrements!B5=exitus|Insured|0.009", "deaths-out-of-line Decrements!C5: hardly anyone"},
		{"a short table in percent, under any name", "divided-twice",
			"Tables!B2=percent; Rates!A73:A112=|; Decrements!B2=exitus; Cash flows!D2=exitus", "deaths-out-of-line Decrements!C2: hardly anyone"},
		{"ten times the deaths", "sound", "Decrements!D1=Multiplier; Decrements!D5=12", "deaths-out-of-line Decrements!C5: far too many"},
		{"a formula in per cent", "sound", "Decrements!C2=MIN(1, Insured * 100)", "deaths-out-of-line Decrements!C2: far too many"},
		{"a flat rate in percent", "sound", "Decrements!B2=décès|0.4; Cash flows!D2=décès", "deaths-out-of-line Decrements!C2: far too many"},
		{"a law with a stray zero", "sound", "Tables!A1=Table|Source; Tables!A2=Law|Makeham(0.00002, 0.000006, 1.0114); Decrements!C5=Law",
			"deaths-out-of-line Decrements!C5: 'Law'"},
		{"impaired lives", "sound", "Decrements!D1=Multiplier; Decrements!D5=3", ""},
		{"a rare cause beside death", "sound", "Decrements!D1=Multiplier; Decrements!A6=Pension|rare illness|Insured|0.01", ""},

		{"terms in months", "sound", "Policies!E2:E5=240; Policies!E6:E9=180", "time-not-years Policies!E2: divide it by 12"},
		{"short terms in months", "sound", "Policies!E2:E5=24; Policies!E6:E7=36; Policies!E8:E9=48", "time-not-years Policies!E2: look like months"},
		{"one term in months", "sound", "Policies!E4=240", "time-not-years Policies!E4: 1 of the policies"},
		{"an age as the term", "sound", "Policies!E2:E9=65", "time-not-years Policies!E2: if it is an age"},
		{"terms that end at 120", "sound", "Policies!C10:C13=58; Policies!E10:E13=62; Policies!C14:C17=60; Policies!E14:E17=60", ""},
		{"99 for life", "sound", "Policies!E10:E17=99", ""},
		{"an age as Start", "sound", "Cash flows!H7=68", "time-not-years Cash flows!H7: write age 68"},
		{"an age as Start, for the young", "sound", "Cash flows!H7=60; Policies!C18:C25=20", "time-not-years Cash flows!H7: write age 60"},
		{"an age as Until", "sound", "Decrements!D1=Until; Decrements!D3=60", "time-not-years Decrements!D3: write age 60"},
		{"years as an age", "sound", "Decrements!D1=Until; Decrements!D3=age 10", "age-already-passed Decrements!D3: leave out"},
		{"durations in years", "sound", durations, ""},
		{"durations in months", "sound", durations + "Policies!J2:J8=84", "mostly-expired Policies!J2: Duration months"},
		{"durations in months, for life", "sound", durations + "Policies!J10:J17=41", "time-not-years Policies!J11: Duration months"},
		{"a term rounded up", "rounded-term", "Policies!D2=4.67; Cash flows!F2=monthly", "rounded-time Policies!D2: just past"},
		{"a term whose rounding loses nothing", "rounded-term", "Policies!D2=4.67", ""},
		{"an End rounded down", "rounded-term", "Policies!D2=10; Cash flows!G1=End; Cash flows!G2=2.083", "rounded-time Cash flows!G2: =25/12"},
		{"a benefit that starts after the term", "rounded-term", "Policies!D2=4; Cash flows!G1=Start; Cash flows!G2=6", "pays-nothing Cash flows!E2: Start"},

		{"a scale that misses a foreign name", "sound", stress + "Basis!A5=Scale death||1.1; Decrements!B5=exitus", "scale-misses-cause Basis!C5: 'exitus'"},
		{"a scale that misses a lapse", "sound", stress + "Basis!A5=Scale surrender||1.5; Decrements!A6=Funeral|Storno|0.01", "scale-misses-cause Basis!C5: 'Storno'"},
		{"a mass exit that misses a lapse", "sound", stress + "Basis!A5=Mass surrender||0.4; Decrements!A6=Funeral|Storno|0.01", "scale-misses-cause Basis!C5: Mass Storno, with 0"},
		{"an added rate that misses a death", "sound", stress + "Basis!A5=Add death||0.001; Decrements!B5=exitus", "scale-misses-cause Basis!C5: Add exitus, with 0"},
		{"a cause kept at 100%", "scale-misses", "BASIS!A6=Scale pensioner death||1", ""},
		{"a cause with a stress of its own", "scale-misses", "BASIS!D1=Other; BASIS!A6=Scale pensioner death|||0.8", ""},
		{"a stress of annuitants alone", "scale-misses", "BASIS!A5=Scale pensioner death", ""},
		{"a margin by Scale", "sound", stress + "Basis!C4=FPT; Basis!A5=Scale death||1.25", "scale-not-priced Basis!C5: 1.25 times"},
		{"a stress that does not reprice", "net-without-surrenders", "BASIS!B4=net premium|", ""},
		{"a claim twice under two names", "sound", "Cash flows!A8=Funeral|Sterbegeld|benefit|Death|{face amount}|year end", "row-twice Cash flows!E8: row 5"},
		{"an expense twice", "sound", "Cash flows!A8=Mortgage|Administration|expense|survival|30|monthly", "row-twice Cash flows!E8: row 4"},
		{"an annuity as a premium", "sound", "Cash flows!C7=premium", "pays-nothing Cash flows!C7: no benefit"},
		{"two equal expenses", "sound", "Cash flows!A8=Mortgage|Levy|expense|survival|30", ""},
		{"deaths twice", "sound", "Decrements!A6=Pension|Tod|Insured", "row-twice Decrements!C6: row 5"},
		{"expenses and no Method", "sound", "Basis!B4=", "expenses-left-out Cash flows!C4: gross premium"},
		{"a lapse under any name", twoLives, "Decrements!B4=lopetus", "lapse-of-one-life Decrements!D4: all"},
		{"a lapse of the first life", twoLives, "Decrements!B4=rachat|0.06|1", "lapse-of-one-life Decrements!D4: all"},
		{"a remarriage of the second", twoLives, "Decrements!B4=remarriage|0.06|2", ""},
		{"moves in the wrong order", states, "Decrements!E2:E3=activo; Decrements!E2=inválido|; Decrements!F3=inválido; Decrements!B4=otra",
			"state-unreachable Decrements!E3: the first From"},
		{"a misspelt recovery", states, spelt + "Decrements!A5=Invalidez|alta|0.1|constant force|inválido|activa", "state-unreachable Decrements!F5: 'activo'"},
		{"a state for the dead", states, spelt + "Decrements!F3:F4=muerto", ""},
		{"a closed state that holds a policy", states, "Decrements!F2=; Policies!E1=State; Policies!E2=inválido", ""},
	} {
		t.Run(test.name, func(t *testing.T) {
			warnings, _ := review(t, test.book, test.edits, 1)
			expect(t, warnings, test.want)
		})
	}
}
