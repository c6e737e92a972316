package main

import (
	"fmt"
	"io"
	"text/tabwriter"

	"xlval"
	"xlval/compute"
	"xlval/internal/base/report"
)

type reinsuranceJSON struct {
	Gross    retentionJSON `json:"gross"`
	Ceded    figure        `json:"ceded_reserve"`
	Retained retentionJSON `json:"retained"`
	Treaties []cessionJSON `json:"treaties"`
}

type retentionJSON struct {
	Reserve            figure `json:"reserve"`
	StdDev             figure `json:"std_dev"`
	ExponentialReserve figure `json:"exponential_reserve"`
}

type cessionJSON struct {
	Name       string `json:"name"`
	PVBenefits figure `json:"pv_benefits"`
	PVExpenses figure `json:"pv_expenses"`
	PVPremiums figure `json:"pv_premiums"`
	Ceded      figure `json:"ceded_reserve"`
}

func newReinsuranceJSON(r compute.Reinsurance) *reinsuranceJSON {
	measures := func(of compute.Retention) retentionJSON {
		return retentionJSON{figure(of.Reserve), figure(of.StdDev), figure(of.ExponentialReserve)}
	}
	document := &reinsuranceJSON{Gross: measures(r.Gross), Ceded: figure(r.Retained.Ceded), Retained: measures(r.Retained), Treaties: []cessionJSON{}}
	for _, c := range r.Retained.Treaties {
		document.Treaties = append(document.Treaties, cessionJSON{c.Treaty, figure(c.Benefits), figure(c.Expenses), figure(c.Premiums), figure(c.Ceded())})
	}
	return document
}

// printReinsurance prints the ceded and the retained reserve on each basis, which are before booking.
func printReinsurance(w io.Writer, outcome xlval.Outcome) {
	all := outcome.Totals.Reinsurance
	if len(all) == 0 {
		return
	}
	fmt.Fprintf(w, "Ceded reserve: %s, which leaves %s retained of %s\n", report.Money(all[0].Retained.Ceded), report.Money(all[0].Retained.Reserve), report.Money(all[0].Gross.Reserve))
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for i, r := range all[1:] {
		fmt.Fprintf(table, "  %s\t%s ceded\t%s retained\n", report.OneLine(outcome.Bases[i+1]), report.Money(r.Retained.Ceded), report.Money(r.Retained.Reserve))
	}
	_ = table.Flush() // as with the other lines, a closed terminal is no failure of the run
}
