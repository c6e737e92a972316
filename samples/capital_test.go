package samples_test

import (
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"xlval"
	"xlval/internal/base/report"
)

// The charges are worked out again from the rows' reserves and the recipe's cells.
func TestTheCapitalPageHasTheSamplesCharges(t *testing.T) {
	t.Parallel()
	outcome, rows := value(t, "capital", xlval.Request{})
	sheets := sheetsOf(t, "capital.txt")
	setting := func(name string, basis int) string {
		return sheets["Basis"][slices.IndexFunc(sheets["Basis"], func(row []string) bool { return row[0] == name })][1+basis]
	}
	charges, nets := map[string]float64{}, map[string]float64{}
	for i := 1; i < len(outcome.Bases); i++ {
		var charge float64
		for _, row := range rows {
			change := row.Count * (row.Results[i].Reserve - row.Results[0].Reserve)
			if nets[outcome.Bases[i]] += change; change > 0 || setting("Gains", i) == "offset" {
				charge += change
			}
		}
		risk := setting("Capital risk", i)
		charges[risk] = max(charges[risk], charge)
	}
	var sum, square float64
	for _, row := range sheets["Correlations"][1:] {
		sum, square = sum+charges[row[0]], square+charges[row[0]]*charges[row[0]]
		for j := 1; j < len(row)-1; j++ {
			correlation, err := strconv.ParseFloat(row[j], 64)
			if err != nil {
				t.Fatal(err)
			}
			square += 2 * correlation * charges[row[0]] * charges[sheets["Correlations"][0][j]]
		}
	}
	charges["Diversified"] = math.Sqrt(square)

	var table string
	for _, c := range outcome.Capital {
		near(t, c.Risk, c.Amount, charges[c.Risk], 1e-6)
		table += report.Sprintf("| %s | %s | %.0f |\n", c.Risk, c.Basis, c.Amount)
	}
	page, err := os.ReadFile("../docs/capital.md")
	if err != nil || len(outcome.Capital) != len(charges) {
		t.Fatal(err, outcome.Capital)
	}
	for _, want := range []string{table, report.Sprintf("add up to %.0f.", sum), report.Sprintf("total reserve by %.0f,", -nets["Fewer deaths"])} {
		if !strings.Contains(strings.ReplaceAll(string(page), "\r\n", "\n"), want) {
			t.Errorf("the page lacks\n%s", want)
		}
	}
}
