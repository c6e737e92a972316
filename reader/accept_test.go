package reader_test

import (
	"testing"

	"xlval/internal/base/report"
)

func TestAcceptWarnings(t *testing.T) {
	book := sheets{
		"Basis":    "Setting|Base\nInterest|0.25\nDetail|{Chosen}",
		"Policies": "Policy|Product|Issue age|Term|Sum assured|Chosen\nP1|Term|40|20|1000|perhaps\nP2|Term|40|20|1000|perhaps",
	}
	for accept, want := range map[string]int{
		"none": 0, "outlier": 0, "interest-high": 1, "[Interest high]; detail-unmatched": 2, "interest-high\ndetail-unmatched": 2,
		"interest-high: basis!B2": 1, "interest-high: Basis!B3": 0, "detail-unmatched: chosen": 1, "detail-unmatched: Other": 0,
		"detail-unmatched: P1": 0, // it stands for P2 as well
	} {
		problems, accepted := load(t, book, "Accept warnings="+accept).Problems(), 0
		for _, p := range problems.All() {
			if p.Severity == report.Accepted {
				accepted++
			}
		}
		equal(t, accept+": problems", len(problems.All()), 2)
		equal(t, accept+": accepted", accepted, want)
		equal(t, accept+": a warning is left", problems.Has(report.Warning), want < 2)
	}
	load(t, nil, "Accept warnings=outlier, interest-hi").expect(t, "fatal --set: did you mean 'interest-high'?")
}
