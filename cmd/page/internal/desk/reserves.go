package desk

import (
	"cmp"
	"math"
	"slices"

	"xlval"
	"xlval/cmd/page/internal/view"
	"xlval/compute"
	"xlval/internal/base/each"
	"xlval/internal/base/report"
)

const (
	// mostBars is how many groups are drawn, and mostRows how many lines any table has.
	mostBars = 12
	mostRows = 1000
)

func groupName(group compute.GroupTotal) string { return cmp.Or(group.Group, "(blank)") }

// groups draws the largest reserves first.
func (v valuation) groups() []view.Node {
	groups := slices.Clone(v.Totals.Groups)
	slices.SortStableFunc(groups, func(a, b compute.GroupTotal) int {
		return cmp.Compare(math.Abs(b.Bases[0].Reserve), math.Abs(a.Bases[0].Reserve))
	})
	drawn := groups
	if len(groups) > mostBars {
		var others compute.Total
		for _, group := range groups[mostBars-1:] {
			others.Reserve, others.Count = others.Reserve+group.Bases[0].Reserve, others.Count+group.Bases[0].Count
		}
		drawn = append(slices.Clone(groups[:mostBars-1]), compute.GroupTotal{Group: report.Counted(len(groups)-mostBars+1, "other group"), Bases: []compute.Total{others}})
	}
	bars := view.Bars(each.Map(drawn, func(group compute.GroupTotal) view.Span { return view.Level(group.Bases[0].Reserve) }))
	table := view.NewTable("Reserve by "+v.groupHeader(), v.groupHeader(), append([]view.Column{view.BarColumn}, view.Figures("Reserve", "Policies")...)...)
	for i, group := range drawn {
		table.Row(groupName(group), bars[i], money(group.Bases[0].Reserve), view.Text(count(group.Bases[0].Count)))
	}
	table.Total("Total", view.Node{}, money(v.main().Reserve), view.Text(count(v.main().Count)))
	return []view.Node{table.Node(), view.Folded("Present values", v.presentValues(groups)...)}
}

func (v valuation) presentValues(groups []compute.GroupTotal) []view.Node {
	table := view.NewTable("Present values by "+v.groupHeader(), v.groupHeader(), view.Figures("PV benefits", "PV expenses", "PV premiums", "Reserve"+v.ifBooked(", as booked"))...)
	figures := func(t compute.Total) []view.Node { return moneys(t.PVBenefits, t.PVExpenses, t.PVPremiums, t.Reserve) }
	for _, group := range groups[:min(len(groups), mostRows)] {
		table.Row(groupName(group), figures(group.Bases[0])...)
	}
	table.Total("Total", figures(v.main())...)
	return []view.Node{table.Node(), leftOut(len(groups), "group")}
}

// leftOut says how many of a list are past [mostRows].
func leftOut(all int, noun string) view.Node {
	if all <= mostRows {
		return view.Node{}
	}
	return view.Note(report.Sprintf("These are the first %d of %s.", mostRows, report.Counted(all, noun)))
}

func (v valuation) stresses() []view.Node {
	main, others := v.main(), v.Totals.Bases[1:]
	if len(others) == 0 {
		return []view.Node{view.Note("There is one basis. For a stress, add a column to the Basis sheet with the settings that differ.")}
	}
	bars := view.Bars(each.Map(others, func(t compute.Total) view.Span { return view.Step(0, t.Reserve-main.Reserve) }))
	table := view.NewTable("Each basis against the main one", "Basis", append([]view.Column{view.BarColumn}, view.Figures("Change", "%", "Reserve")...)...)
	var remarks []view.Node
	for i, total := range others {
		var percent view.Node
		if math.Abs(main.Reserve) >= 0.005 {
			percent = change(100 * (total.Reserve - main.Reserve) / math.Abs(main.Reserve))
		}
		table.Row(v.Bases[i+1], bars[i], change(total.Reserve-main.Reserve), percent, money(total.Reserve))
		if total.Rejected != main.Rejected {
			remarks = append(remarks, view.Banner(view.Alert, report.Sprintf("%s rejects %s, and the main basis %d, so its change does not compare like with like.",
				v.Bases[i+1], report.Counted(total.Rejected, "row"), main.Rejected)))
		}
	}
	table.Total(v.Bases[0], view.Node{}, view.Node{}, view.Node{}, money(main.Reserve))
	if len(v.Totals.Reinsurance) > 0 {
		remarks = append(remarks, view.Note("These reserves are gross of reinsurance."))
	}
	return append([]view.Node{table.Node()}, remarks...)
}

func (v valuation) reinsurance() []view.Node {
	all := v.Totals.Reinsurance
	if len(all) == 0 {
		return nil
	}
	bases := view.NewTable("Gross, ceded and retained reserves on each basis", "Basis",
		view.Figures("Gross reserve", "Ceded reserve", "Retained reserve", "Gross std dev", "Retained std dev")...)
	for i, r := range all {
		bases.Row(v.Bases[i], moneys(r.Gross.Reserve, r.Retained.Ceded, r.Retained.Reserve, r.Gross.StdDev, r.Retained.StdDev)...)
	}
	treaties := view.NewTable("Each treaty on the main basis", "Treaty, on "+v.Bases[0],
		view.Figures("PV benefits received", "PV expenses received", "PV premiums paid", "Ceded reserve")...)
	for _, c := range all[0].Retained.Treaties {
		treaties.Row(c.Treaty, moneys(c.Benefits, c.Expenses, c.Premiums, c.Ceded())...)
	}
	return []view.Node{bases.Node(), treaties.Node(),
		view.Note("The ceded reserve is what the treaties are expected to pay, less what they cost." + v.ifBooked(" All these figures are before booking."))}
}

func (v valuation) capital() []view.Node {
	if v.Capital == nil {
		return nil
	}
	risks, diversified := v.Capital[:len(v.Capital)-1], v.Capital[len(v.Capital)-1].Amount
	sum := 0.0
	spans := each.Map(risks, func(c xlval.Charge) view.Span {
		sum += c.Amount
		return view.Step(sum-c.Amount, c.Amount)
	})
	bars := view.Bars(append(spans, view.Level(sum), view.Step(sum, diversified-sum), view.Level(diversified)))
	table := view.NewTable("Capital by risk", "Risk", view.Words("Basis that gives the charge"), view.BarColumn, view.Column{Header: "Charge"})
	for i, c := range risks {
		table.Row(c.Risk, view.Text(c.Basis), bars[i], money(c.Amount))
	}
	bars = bars[len(risks):]
	table.Total("Sum of the charges", view.Node{}, bars[0], money(sum))
	table.Row("Diversification", view.Node{}, bars[1], money(diversified-sum))
	table.Total(report.Diversified, view.Node{}, bars[2], money(diversified))
	return []view.Node{table.Node(), view.Note("A charge is the rise in the retained reserve, before booking. Where a basis has Gains = ignored, it counts only the policies whose reserve rises, so it can exceed the change under Stresses.")}
}
