package job

import (
	"strings"
	"testing"

	"xlval/compute"
	"xlval/internal/base/report"
)

func TestARestatementIsWarnedOfFromACent(t *testing.T) {
	for want, restated := range map[string][2]float64{
		"":                                    {0.001, 0.002},
		"reserve is restated by +0.01":        {0.01, 0},
		"reserve of 'Term' is restated by -7": {-7, 7},
	} {
		var problems report.Problems
		warnOfRestatement(&compute.Movement{Total: compute.Steps{Restated: restated[0] + restated[1]}, Groups: []compute.GroupMovement{
			{Group: "Term", Steps: compute.Steps{Restated: restated[0]}}, {Group: "Annuity", Steps: compute.Steps{Restated: restated[1]}},
		}}, "reserve", &problems)
		if got := problems.All(); len(got) != min(len(want), 1) || want != "" && !strings.Contains(got[0].Message, want) {
			t.Errorf("%v: got %v, want %q", restated, got, want)
		}
	}
}
