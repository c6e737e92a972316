package writer

import (
	"slices"
	"testing"

	"xlval/compute"
)

// reinsuredValuation cedes 1,000, of which each group has 100. The treaty runs a month longer than the policies.
func reinsuredValuation() valuation {
	v := fullValuation()
	v.Inputs.Reinsured, v.Inputs.Shown = true, []string{"Ceded reserve"}
	onEachBasis := func(ceded float64) (all []compute.Reinsurance) {
		for range v.Totals.Bases {
			all = append(all, compute.Reinsurance{
				Gross: compute.Retention{Reserve: 5 * ceded, StdDev: 40, ExponentialReserve: 7},
				Retained: compute.Retention{Ceded: ceded, Reserve: 4 * ceded, StdDev: 30, ExponentialReserve: 6,
					Treaties: []compute.Cession{{Treaty: "=Quota", Benefits: 3 * ceded, Expenses: ceded, Premiums: 3 * ceded}}},
			})
		}
		return all
	}
	v.Totals.Reinsurance = onEachBasis(1000)
	for i := range v.Totals.Groups {
		v.Totals.Groups[i].Reinsurance = onEachBasis(100)
	}
	ceded := &compute.Projection{Reserve: 1000, Periods: make([]compute.Period, 61), Items: []compute.Item{
		{Name: "Fee", Kind: compute.Premium, PV: 3000, Treaty: "Quota"}, {Name: "Claims", Kind: compute.Benefit, PV: 4000, Treaty: "Quota"}}}
	ceded.Periods[60] = compute.Period{Amounts: []float64{2, 9}, PV: 5}
	v.Totals.Projection.Ceded = ceded
	v.Totals.Movement.Ceded = &compute.Movement{Total: compute.Steps{Opening: 900, Premiums: 100, Closing: 1000}}
	return v
}

func TestCededFiguresStandBesideGrossOnes(t *testing.T) {
	v := reinsuredValuation()
	v.workbook(t, nil)
	sheets := v.csv(t)
	wantRows(t, sheets["Summary"], "Reinsurance by Product", "4 other groups|2000|400|1600|80|60|28|24", "Total|5000|1000|4000|40|30|7|6",
		"'=Quota|3000|1000|3000|1000", "Reinsurance on each basis", "Closing reserve|75000000|1000|74999000")
	wantRows(t, sheets["Projection"], "Difference|0|OK", "Quota: Fee|-3000", "Quota: Claims|4000", "Difference|0|OK", "Retained reserve|74999000")
	if last := sheets["Projection"][len(sheets["Projection"])-2]; last[0] != "61" || joined(last[len(last)-7:]) != "2|9|7|5|0|-7|0" {
		t.Errorf("the last period is %q", last)
	}
	wantRows(t, sheets["Movement"], "Premiums|900000", "Premiums|900000|100|899900", "Unexplained|0|0|0|OK", "Count × Ceded reserve in Results||1000||OK")
	want := []string{"Reason", "Ceded reserve (shown)", "Ceded reserve", "Retained reserve", "Retained std dev", "Retained exponential reserve"}
	if header := sheets["Results"][0]; !slices.Equal(header[len(header)-len(want):], want) {
		t.Errorf("Results has %q", header)
	}
}

func TestTheCededControlsCanFail(t *testing.T) {
	v := reinsuredValuation()
	v.Totals.Reinsurance[0].Retained.Ceded++
	v.Totals.Movement.Ceded.Total.Unexplained = 0.5
	sheets := v.csv(t)
	wantRows(t, sheets["Projection"], "Difference|0|OK", "Difference|-1|DIFFERS")
	wantRows(t, sheets["Movement"], "Unexplained|0|OK", "Unexplained|0|0.5|-0.5|TOO LARGE", "Count × Ceded reserve in Results||1001||DIFFERS")
	wantRows(t, sheets["Summary"], "of which unexplained|0|0.5|-0.5|TOO LARGE")
}
