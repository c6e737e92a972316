package reader_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"xlval"
	"xlval/reader"
)

// told wants just one problem, which holds each part of want that " & " separates, or none.
func told(t *testing.T, book sheets, previous, want string, set ...string) {
	t.Helper()
	outcome, _ := xlval.Check(t.Context(), xlval.Request{Paths: plainBook.with(book).write(t), Previous: previous, Set: set})
	got := fmt.Sprint(outcome.Problems)
	lacks := func(part string) bool { return !strings.Contains(got, part) }
	if len(outcome.Problems) != min(len(want), 1) || slices.ContainsFunc(strings.Split(want, " & "), lacks) {
		t.Errorf("got %s, want %q", got, want)
	}
}

// list has a header, a first policy, and so many more of another kind.
func list(header, first, rest string, more int) string {
	text := header + "\nP0|" + first
	for i := range more {
		text += fmt.Sprintf("\nP%d|%s", i+1, rest)
	}
	return text
}

func TestStateAgreesWithMovements(t *testing.T) {
	month := func(date, first, moves string) sheets {
		return sheets{
			"Basis":    "Setting|Base\nInterest|0.05\nValuation date|" + date,
			"Policies": list("Policy|Product|Issue age|Issue age 2|Term|Issue date|State", first, "Couple|60|60|20|2020-01-01|", 20),
			"Decrements": "Product|Cause|Table|Life|From|To|Timing\nCouple|death|0.01|1\nCouple|partner death|0.01|2\n" +
				"Cover|onset|0.01||well|ill|constant force\nCover|recovery|0.1||ill|well|constant force\n" +
				"Cover|death|0.01||well||constant force\nCover|death|0.02||ill||constant force",
			"Cash flows": "Product|Kind|On|Amount|While\nCouple|benefit|survival|100|1 or 2\nCover|benefit|survival|100|ill",
			"Movements":  moves,
		}
	}
	const (
		couple, cover = "Couple|60|60|20|2020-01-01|", "Cover|40||20|2020-01-01|"
		moves         = "Policy|Cause|Date\n"
	)
	for _, test := range []struct{ name, then, now, moves, want string }{
		{"a death", couple, couple + "2", moves + "P0|death", ""},
		{"the wrong survivor", couple, couple + "1", moves + "P0|death", "Policies!G2 & Movements!B2 & takes life 1 & state-disagrees"},
		{"a State that stayed", couple, couple, moves + "P0|partner death", "Policies!G2 & update State & listed-despite-exit"},
		{"a widow's State lost", couple + "2", couple, "", "Policies!G2 & it was '2' & state-disagrees"},
		{"a blank for both", couple + "1 2", couple, "", ""},
		{"a claimant's State lost", cover + "ill", cover, moves, "Policies!G2 & it was 'ill' & state-disagrees"},
		{"a recovery", cover + "ill", cover, moves + "P0|recovery", ""},
		{"a recovery that is written out", cover + "ill", cover + "well", moves, ""},
		{"a recovery where no moves are kept", cover + "ill", cover, "", ""},
		{"a short claim", cover, cover, moves + "P0|recovery|2025-12-20\nP0|onset|2025-12-02", ""},
		{"a claim of next month", cover, cover, moves + "P0|onset|2026-01-05", ""},
		{"a death still listed", cover, cover, moves + "P0|death", "Movements!B2 & listed-despite-exit"},
	} {
		t.Run(test.name, func(t *testing.T) {
			previous, _ := valued(t, month("2025-11-30", test.then, ""))
			told(t, month("2025-12-31", test.now, test.moves), previous, test.want)
		})
	}
	previous, _ := valued(t, month("2025-11-30", couple, ""))
	cut := month("2025-12-31", couple, "")
	cut["Policies"] = strings.Replace(cut["Policies"], "\nP1|"+couple, "", 1)
	told(t, cut, previous, "Policies!A3 of the previous valuation & gone-without-exit")
}

func TestSolvedPremiumsMayMoveWithTheBasis(t *testing.T) {
	previous, _ := valued(t, lastYear)
	for set, want := range map[string]bool{"Interest=1%": false, "Method=CRVM": true} {
		o := loadFiles(t, plainBook.with(lastYear).write(t), reader.Options{Previous: previous, Set: []string{set}})
		equal(t, set, o.Inputs().Repriced, want)
	}
}

func TestWhatAListSaysAgainstItself(t *testing.T) {
	const header, usual = "Policy|Product|Issue age|Term|Sum assured|Premium|", "Term|40|20|1000|12|"
	gross := "Setting|Base\nInterest|0.05\nMethod|gross premium"
	limited := "Product|Kind|On|Amount|End\nTerm|benefit|death|{Sum assured}\nTerm|premium|survival|premium|{Extra}"
	for _, test := range []struct {
		name, column, first, rest, flows string
		more                             int
		want                             string
	}{
		{"a blank term", "Notes", "Term|40||1000|12|", usual, "", 12, "Policies!D2 & valued for life"},
		{"a term for life", "Notes", "Term|40|life|1000|12|", usual, "", 12, ""},
		{"a blank term among few", "Notes", "Term|40||1000|12|", usual, "", 5, ""},
		{"a blank premium term", "Extra", usual, usual + "15", limited, 12, "Policies!G2 & its End"},
		{"a rare premium term", "Extra", usual + "15", usual, limited, 12, ""},
		{"two currencies", "Devise", usual + "CHF", usual + "EUR", "", 3, "Policies!G2 & CHF and EUR"},
		{"one currency", "Devise", usual + "eur", usual + "EUR", "", 3, ""},
		{"other codes", "Agent", usual + "TOP", usual + "WEB", "", 3, ""},
		{"a flag for paid up", "Paid-up flag", usual + "Y", usual + "N", "", 3, "Policies!G2 & paid-up-pays"},
		{"a status for paid up", "Status", usual + "premievrij", usual + "actief", "", 3, "Policies!G2 & paid-up-pays"},
		{"paid up with no premium", "Paid up", "Term|40|20|1000|0|yes", usual + "no", "", 3, ""},
	} {
		t.Run(test.name, func(t *testing.T) {
			book := sheets{"Basis": gross, "Policies": list(header+test.column, test.first, test.rest, test.more), "Decrements": "Product|Cause|Table\nTerm|death|Life", "Rates": "Age|Life"}
			for age := 40; age <= 100; age++ {
				book["Rates"] += fmt.Sprintf("\n%d|%v", age, max(0.01, float64(age/100)))
			}
			if test.flows != "" {
				book["Cash flows"] = test.flows
			}
			told(t, book, "", test.want)
		})
	}
}

func TestRemediesAndNotes(t *testing.T) {
	told(t, sheets{
		"Policies":   "Policy|Product|Issue age|Term|Sum assured|Sex\nP1|Term|40|1|1000|W",
		"Decrements": "Product|Cause|Table\nTerm|death|Tafel {Sex}", "Rates": "Age|Tafel M|Tafel F|Other\n40|0.01|0.01|0.01",
	}, "", "only 'Tafel M' and 'Tafel F' & Columns")
	told(t, sheets{
		"Decrements": "Product|Cause|Table|Life\nTerm|death|0.01|1\nTerm|partner death|0.02\nTerm|lapse|0.1|all",
		"Cash flows": "Product|Kind|On|Amount|While\nTerm|benefit|survival|1|2",
	}, "", "'partner death' & Decrements!D3")
	told(t, sheets{"Policies": "Policy|Product|Issue age|Term|Sum assured|Base\nP1|Term|40|20|1000|"}, "",
		`IF({Base} = ""`, "Method=Zillmer", "Zillmer allowance=2% * {Base}")

	profitable := func(paid string) sheets {
		return sheets{
			"Policies":   "Policy|Product|Issue age|Term|Duration|Sum assured|Premium\nP1|Term|40|20|2.5|1000|15",
			"Decrements": "Product|Cause|Table\nTerm|death|0.01\nOther|lapse|0.1",
			"Cash flows": "Product|Kind|On|Amount|Paid\nTerm|benefit|death|{Sum assured}\nOther|benefit|lapse|1\nTerm|premium|survival|premium|" + paid,
		}
	}
	told(t, profitable("monthly"), "", "note & yearly in advance", "Method=gross premium", "Interim=mean")
	told(t, profitable("yearly"), "", "", "Method=gross premium", "Interim=mean")
	told(t, profitable("monthly"), "", "", "Method=net premium", "Interim=mean")
	told(t, profitable("yearly"), "", "note & no cause 'lapse': Term", "Method=gross premium", "Floor=lapse")
	told(t, profitable("yearly"), "", "", "Method=gross premium", "Floor=zero")
}
