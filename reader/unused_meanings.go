package reader

import (
	"fmt"
	"slices"

	"golang.org/x/text/currency"

	"xlval/compute"
	"xlval/internal/base/report"
	"xlval/reader/internal/hints"
)

// reportCurrencies warns of a column that holds nothing but the codes of several currencies, unless totals go by it.
func (c *unusedColumn) reportCurrencies() bool {
	values := slices.DeleteFunc(slices.Clone(c.values), func(v valueCount) bool { return blank(v.cell) })
	var units []string
	for _, v := range values {
		unit, err := currency.ParseISO(v.cell.Text)
		if err != nil {
			return false
		}
		if !slices.Contains(units, unit.String()) {
			units = append(units, unit.String())
		}
	}
	if len(units) < 2 || c.used {
		return false
	}
	rarest := slices.MinFunc(values, func(a, b valueCount) int { return a.count - b.count })
	c.list.log.warnAbout(c.name, report.MixedCurrencies, c.at(rarest.firstRow), "%s holds %s, but the totals add all amounts as they stand; "+
		"convert them by a Formula in a Columns sheet, name the column in Group by, or map it to Notes if they are in one currency", c.label(), inWords(units, "and"))
	return true
}

// paysToTheEnd reports whether a policy has a regular premium that no End stops.
func paysToTheEnd(policy *compute.Policy) bool {
	if policy.Premium == nil || *policy.Premium <= 0 {
		return false
	}
	for i := range policy.Product.CashFlows {
		if flow := &policy.Product.CashFlows[i]; isOwn(flow, compute.Premium) && flow.Amount.Premium {
			return flow.On == compute.OnSurvival && flow.End.Kind == compute.Default && flow.Amount.Formula == nil &&
				len(flow.Amount.PolicyAmounts) == 0 && (flow.While == "" || policy.State == "")
		}
	}
	return false
}

// reportPaidUp warns of a column that calls policies paid up, whose premiums are still counted.
func (c *unusedColumn) reportPaidUp() {
	says := func(text string) bool { return hints.PaidUp.In(text) && !hints.Not.In(text) }
	isFlag := says(c.name) && hints.Fill(c.name, hints.PaidUp, hints.Flag, hints.Words{" paid ", " up "})
	for _, v := range c.values {
		if text := v.cell.String(); says(text) || isFlag && !blank(v.cell) && hints.Fill(text, hints.Yes) {
			v.paying.report(report.Warning, report.PaidUpPays, c.list, c.column, fmt.Sprintf("%s says %s, as if the policy were paid up, "+
				"but its Premium is taken as due to the end; set Premium to 0, as a Formula in a Columns sheet can", c.label(), quote(text)))
		}
	}
}
