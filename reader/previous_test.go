package reader_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"xlval"
	"xlval/reader"
)

// valued writes a valued workbook into a folder of its own, and removes its inputs.
func valued(t *testing.T, changes sheets, set ...string) (path string, total float64) {
	t.Helper()
	paths := plainBook.with(changes).write(t)
	path = filepath.Join(t.TempDir(), "last.valued.xlsx")
	outcome, err := xlval.Value(t.Context(), xlval.Request{Paths: paths, Set: set}, xlval.Output{Path: path})
	must(t, err)
	must(t, os.RemoveAll(filepath.Dir(paths[0])))
	return path, outcome.Totals.Bases[0].Reserve
}

var lastYear = sheets{
	"Basis":      "Setting|Base\nInterest|0.05\nMethod|gross premium\nValuation date|2025-12-31",
	"Policies":   "",
	"Decrements": "Product|Cause|Table\nTerm|death|0.01\nTerm|lapse|0.1",
	"list.csv": "Policy,Product,Issue age,Term,Issue date,Sum assured,Premium\n" +
		"001,Term,40,20,2020-01-01,1000,5\n002,Term,40.5,20,2020-01-01,1000,5\n003,Term,50,20,2021-01-01,2000,5\n",
}

func TestValuedWorkbookIsReadAsItWasRun(t *testing.T) {
	path, total := valued(t, lastYear, "Interest=3%")
	o := loadFiles(t, []string{path}, reader.Options{AsRun: true}).expect(t, "reject list!C3: whole number")
	equal(t, "ids", each(o, id), "001 002 003")
	equal(t, "total", o.totals.Bases[0].Reserve, total)
	equal(t, "overrides", fmt.Sprint(o.Inputs().Overrides), "[Interest=3%]")
	loadFiles(t, []string{path}, reader.Options{}).expect(t, "fatal : list.csv")
}

func TestPreviousValuation(t *testing.T) {
	path, total := valued(t, lastYear, "Interest=3%")
	today := plainBook.with(lastYear).with(sheets{
		"Basis":      "Setting|Base\nInterest|0.04\nMethod|gross premium\nValuation date|2026-12-31",
		"Decrements": "Product|Cause|Table\nTerm|death|0.02\nTerm|lapse|0.1\nNew|death|0.01",
		"Cash flows": "Product|Kind|On|Amount\nNew|benefit|survival|{Income}\nTerm|benefit|death|{Sum assured}\nTerm|premium|survival|premium",
		"list.csv": "Policy,Product,Issue age,Term,Issue date,Income,Sum assured,Premium\n" +
			"001,Term,40,20,2020-01-01,,1500,5\n004,New,60,10,2026-06-01,70,,\n",
		"Columns":   "Column|Header|Code|Value\nPolicy|POL_NO\nCause||L|Lapse",
		"Movements": "POL_NO|Cause|Date|Agent\n'003|L|01/06/2026|Ann\n'002|deth|13/06/2026",
	}).write(t)
	o := loadFiles(t, today, reader.Options{Previous: path})
	previous := o.Portfolio().Previous
	equal(t, "reported", previous.Reported[0]+previous.Reported[2], total)
	equal(t, "a rejected row reported nothing", math.IsNaN(previous.Reported[1]), true)
	equal(t, "amounts", fmt.Sprint(o.Inputs().AmountNames, previous.AmountIndex), "[Income Sum assured] [-1 0]")
	equal(t, "exit", fmt.Sprintln(previous.Exits[0].ID, previous.Exits[0].Cause, previous.Exits[0].Date.Format(time.DateOnly)), "003 lapse 2026-06-01\n")
	former := o.rows[0].Former
	equal(t, "today's data", fmt.Sprint(former.Policy.Amounts), "[1500]")
	equal(t, "the earlier assumptions", fmt.Sprint(former.Policy.Product.Decrements[0].Table.Values, former.Basis.Interest.Values), "[0.01] [0.03]")
	equal(t, "the earlier date", former.Basis.Date, o.Inputs().PreviousDate)
	equal(t, "a new product has no earlier assumptions", o.rows[1].Former, nil)
	o.expect(t, "warn Movements!B3: did you mean 'death'?")

	early := reader.Options{Previous: path, Set: []string{"Valuation date=2024-12-31", "Future issues=value"}}
	loadFiles(t, today, early).expect(t, "fatal --set: comes before", "warn Movements!B3: deth")
	_, err := reader.Open(t.Context(), today, reader.Options{Previous: today[0]})
	equal(t, "never valued", err != nil && strings.Contains(err.Error(), "not a valued workbook"), true)
}
