package golden_test

import (
	"math"
	"testing"

	"xlval/golden"
	"xlval/internal/base/sheet"
)

const cededMovement = "treaty-movement.valued.xlsx"

// lineUnder returns the first row of a page with a label, from the heading of a block on.
func lineUnder(t *testing.T, path, name, heading, label string) (int, []sheet.Cell) {
	t.Helper()
	file := must(sheet.Open(path, sheet.Options{}))(t)
	defer file.Close()
	isUnder := false
	for r, cells := range must(file.ReadAll(name))(t).Rows {
		if len(cells) > 0 {
			if isUnder = isUnder || cells[0].Text == heading; isUnder && cells[0].Text == label {
				return r, cells
			}
		}
	}
	t.Fatalf("%s has no line %q under %q", name, label, heading)
	return 0, nil
}

// The year's expected payments under the two treaties are sums over the opening policies.
func TestTheCededStepsArePlainSums(t *testing.T) {
	q := func(age float64) float64 {
		return -math.Expm1(-0.0003 - 0.000013*math.Pow(1.107, age)*0.107/math.Log(1.107))
	}
	var premiums, benefits float64
	for _, p := range []struct{ age, count, excess float64 }{{40, 150, 50e3}, {53, 60, 150e3}, {43, 20, 350e3}, {54, 5, 600e3}, {46, 1, 850e3}} {
		benefits += p.count * q(p.age) * p.excess
	}
	premiums = 1.3 * benefits / 1.04
	const endowmentPremiums = 0.4 * (50*1450 + 30*3200)
	benefits += 0.4 * (50*q(41)*40e3 + 30*q(55)*60e3)
	for label, want := range map[string]float64{
		"Premiums": premiums + endowmentPremiums, "Expected benefits": -benefits, "Expected expenses": -0.03 * endowmentPremiums, "Unexplained": 0, "Opening reserve restated": 0,
	} {
		_, cells := lineUnder(t, cededMovement, "Movement", "Gross, ceded and retained", label)
		if gross, ceded, retained := cells[1].Number, cells[2].Number, cells[3].Number; !(math.Abs(ceded-want) < 1e-6) || retained != gross-ceded {
			t.Errorf("%s: got %v, %v and %v, want %v ceded", label, gross, ceded, retained, want)
		}
	}
}

func TestVerifyAndDiffCoverWhatIsCeded(t *testing.T) {
	const opening = "sample-retentions.valued.xlsx"
	for name, at := range map[string][2]string{
		"Results": {"Policy", "T5"}, "Summary": {"Ceded reserve by treaty", "Quota"}, "Projection": {"Year", "Total"},
	} {
		r, line := lineUnder(t, opening, name, at[0], at[1])
		cell := name + "!" + sheet.Ref(r, len(line)-2)
		if v := verify(t, asIfByAnotherVersion(t, opening, cells{cell: 1}.set)); v.Different.Count != 1 {
			t.Errorf("%s: %s", cell, text(t, v))
		}
	}
	wantLines(t, diff(t, opening, cededMovement, golden.Options{}), "ceded reserve was 295,15", "now 397,08")
}
