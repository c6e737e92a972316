package reader_test

import (
	"fmt"
	"testing"
)

func correlated(matrix string) sheets {
	return sheets{
		"Basis":        "Setting|Base|A|B|C|D\nInterest|0.05\nScale death||1.1|0.9|1.2|1.3\nCapital risk||Mortality|Longevity|Lapse|MORTALITY",
		"Correlations": matrix,
	}
}

const (
	threeRisks = "Risk|Mortality|Longevity|Lapse\n"
	lower      = threeRisks + "Mortality|1\nLongevity|-0.25|1\nLapse|0|0.5|1"
)

func TestCorrelationsInAnyLayout(t *testing.T) {
	for name, matrix := range map[string]string{
		"lower":       lower,
		"upper":       threeRisks + "Mortality|1|-0.25|0\nLongevity||1|0.5\nLapse|||1",
		"full":        threeRisks + "Mortality|1|-0.25|0\nLongevity|-0.25|1|0.5\nLapse|0|0.5|1",
		"no diagonal": threeRisks + "Mortality\nLongevity|-0.25\nLapse|0|0.5",
		"as text":     threeRisks + "Mortality|1\nLongevity|'-0,25|1\nLapse|0|'50%|1",
		"shuffled, with a title, notes and a risk to spare": "Our matrix\n\n||lapse|Other|Longevity|Mortality|Notes\n" +
			"|Longevity|0.5||1|-0.25|from the board\n|Mortality|0|||1\n|Other||1\n|Lapse|1\n\n|Source: the board",
	} {
		risks := load(t, correlated(matrix)).expect(t).Inputs().Risks
		equal(t, name, fmt.Sprint(risks.Names, risks.Correlations), "[Mortality Longevity Lapse] [[1 -0.25 0] [-0.25 1 0.5] [0 0.5 1]]")
	}
	contains(t, fmt.Sprint(load(t, correlated(lower)).AsRead()), "Its charge is the largest of: any rise in the total reserve on A; "+
		"any rise in the total reserve on D. Its correlation is -0.25 with Longevity and 0 with Lapse.")
	contains(t, fmt.Sprint(load(t, correlated(lower).with(sheets{"Cash flows": quota})).AsRead()), "any rise in the total retained reserve on A")
	equal(t, "no sheet", fmt.Sprint(load(t, correlated("")).expect(t).Inputs().Risks.Correlations), "[[1 1 1] [1 1 1] [1 1 1]]")
}

func TestCorrelationProblems(t *testing.T) {
	last := func(row string) sheets { return correlated(threeRisks + "Mortality|1\nLongevity|-0.25|1|0.5\n" + row) }
	runCases(t, []problemCase{
		{"not symmetric", last("Lapse|0|0.25|1"), []string{"fatal Correlations!C4: is 0.25 here, but 0.5 in D3"}},
		{"in percent", last("Lapse|25||1"), []string{"fatal Correlations!B4: not from -1 to 1"}},
		{"diagonal", last("Lapse|0||0.9"), []string{"fatal Correlations!D4: with itself"}},
		{"no number", last("Lapse|low||1"), []string{"fatal Correlations!B4: 'low'"}},
		{"error cell", last("Lapse|#N/A||1"), []string{"fatal Correlations!B4: is an error"}},
		{"blank pair", last("Lapse|||1"), []string{"fatal Correlations!B4: blank in both triangles"}},
		{"misspelt row", last("Lapes|0||1"), []string{"fatal Correlations!D1: has no row", "fatal Correlations!A4: did you mean 'Lapse'?"}},
		{"row twice", last("Lapse|0||1\nLapse|0.1"), []string{"fatal Correlations!A5: stands twice"}},
		{"row with no risk", last("Lapse|0||1\n|0.1"), []string{"fatal Correlations!A5: names no risk"}},
		{"column with no risk", last("Lapse|0||1|0.3"), []string{"fatal Correlations!E1: names no risk"}},
		{"risk lacking", correlated("Risk|Mortality|Longevity\nMortality|1\nLongevity|0|1"), []string{"fatal Correlations!D1: lacks the risk 'Lapse'"}},
		{"another matrix", correlated("Fund|Bonds\nBonds|1"), []string{"fatal Correlations!A1: rename the sheet"}},
		{"impossible", correlated(threeRisks + "Mortality|1\nLongevity|-0.9|1\nLapse|-0.9|-0.9|1"), []string{"warn Correlations!A1: eigenvalue -0.8"}},
		{"misspelt sheet", correlated("").with(sheets{"Correlation": lower}), []string{"warn Correlation: all are taken as 1"}},
		{"the user's own", sheets{"Correlations": "Fund|Bonds\nBonds|7"}, nil},
	})
}
