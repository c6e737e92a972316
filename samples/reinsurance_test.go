package samples_test

import (
	"math"
	"os"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"xlval"
	"xlval/compute"
	"xlval/internal/base/report"
)

func reinsurancePage(t *testing.T) string {
	t.Helper()
	page, err := os.ReadFile("../docs/reinsurance.md")
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(page), "\r\n", "\n")
}

// The golden workbook of the sample holds each policy's figures to a list of its outcomes.
func TestThePageHasTheFiguresOfTheRetentions(t *testing.T) {
	outcome, _ := value(t, "retentions", xlval.Request{})
	lines := map[string]compute.Retention{"Gross, with no treaty": outcome.Totals.Reinsurance[0].Gross}
	for i, name := range outcome.Bases {
		lines[name] = outcome.Totals.Reinsurance[i].Retained
	}
	for name, r := range lines {
		if line := report.Sprintf("| %s | %.0f | %.0f | %.0f |", name, r.Reserve, r.StdDev, r.ExponentialReserve); !strings.Contains(reinsurancePage(t), line) {
			t.Errorf("the page lacks %s", line)
		}
	}
}

// The policy is a 10-year endowment of 250,000 in its fourth year, with a death rate of 1% and interest of 4%.
func TestThePagesTreatiesCedeWhatItSays(t *testing.T) {
	const sum, premium, q, v, term, duration = 250_000, 22_000, 0.01, 1 / 1.04, 10, 3
	reserves := [term + 1]float64{term: sum}
	for k := term - 1; k >= 0; k-- {
		reserves[k] = v*(q*sum+(1-q)*reserves[k+1]) - premium
	}
	// Each gives a year's recovery on death, and what is paid at its start.
	treaties := []func(k int) (recovered, paid float64){
		func(int) (float64, float64) { return 0.4 * sum, 0.85 * 0.4 * premium },
		func(int) (float64, float64) { return 150_000, 0.6 * premium },
		func(k int) (float64, float64) {
			atRisk := max(0, sum-reserves[k]-100_000)
			return atRisk, 0.012 * atRisk
		},
	}
	tables := regexp.MustCompile(`(?m)^\| Item \|.*\n\|---.*\n((?:\|.*\n)+)`).FindAllStringSubmatch(reinsurancePage(t), -1)
	if len(tables) != len(treaties) {
		t.Fatalf("the page has %d treaties", len(tables))
	}
	for i, table := range tables {
		flows := "Product,Item,Kind,On,Amount,Treaty\nE,Death,benefit,death,{Sum assured},\nE,Maturity,benefit,maturity,{Sum assured},\nE,Premium,premium,survival,premium,\n"
		for line := range strings.Lines(table[1]) {
			flows += `E,"` + strings.Join(cellsOf(line), `","`) + "\"\n"
		}
		request := xlval.Request{FS: fstest.MapFS{
			"Basis.csv":      {Data: []byte("Setting,Base\nInterest,4%\nMethod,gross premium\n")},
			"Policies.csv":   {Data: []byte("Policy,Product,Issue age,Duration,Term,Sum assured,Premium\nP,E,40,3,10,250000,22000\n")},
			"Decrements.csv": {Data: []byte("Product,Cause,Table\nE,death,0.01\n")},
			"Rates.csv":      {Data: []byte("Policy year,Risk rate\n1,0.012\n")},
			"Cash flows.csv": {Data: []byte(flows)},
		}, Paths: []string{"Basis.csv", "Policies.csv", "Decrements.csv", "Rates.csv", "Cash flows.csv"}}
		outcome, err := xlval.Check(t.Context(), request)
		if err != nil || len(outcome.Problems) > 0 {
			t.Fatal(table[1], err, outcome.Problems)
		}
		want := 0.0
		for k := duration; k < term; k++ {
			recovered, paid := treaties[i](k)
			want += math.Pow(v*(1-q), float64(k-duration)) * (v*q*recovered - paid)
		}
		near(t, table[1], outcome.Totals.Reinsurance[0].Retained.Ceded, want, 1e-9*sum)
	}
}
