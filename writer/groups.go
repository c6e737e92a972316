package writer

import (
	"cmp"
	"math"
	"slices"

	"xlval/compute"
	"xlval/internal/base/look"
	"xlval/internal/base/report"
	"xlval/writer/internal/grid"
)

// mostGroups is how many lines of groups Summary has room for.
const mostGroups = 12

func totalFigures(count *look.Style) []figure[compute.Total] {
	return []figure[compute.Total]{
		{column{"Reserve", &money}, func(t *compute.Total) float64 { return t.Reserve }},
		{column{"Negative part", &money}, func(t *compute.Total) float64 { return t.Negative }},
		{column{"Rows valued", &whole}, func(t *compute.Total) float64 { return float64(t.Valued) }},
		{column{"Count", count}, func(t *compute.Total) float64 { return t.Count }},
		{column{"Premium", &money}, func(t *compute.Total) float64 { return t.Premium }},
		{column{"PV benefits", &money}, func(t *compute.Total) float64 { return t.PVBenefits }},
		{column{"PV expenses", &money}, func(t *compute.Total) float64 { return t.PVExpenses }},
		{column{"PV premiums", &money}, func(t *compute.Total) float64 { return t.PVPremiums }},
	}
}

// bookingFigures lead from the present values to the reserve, where Interim or Floor is set.
var bookingFigures = []figure[compute.Total]{
	{column{"Before booking", &money}, unbooked},
	{column{"Booking adds", &money}, bookingAdds},
}

func bookingAdds(t *compute.Total) float64 {
	const rounding = 1e-13
	if added := t.Reserve - unbooked(t); math.Abs(added) > rounding*(math.Abs(t.PVBenefits)+math.Abs(t.PVExpenses)+math.Abs(t.PVPremiums)) {
		return added
	}
	return 0
}

func unbooked(t *compute.Total) float64 { return t.PVBenefits + t.PVExpenses - t.PVPremiums }

func groupName(group string) string { return cmp.Or(group, "(blank)") }

// largestGroups returns all the groups if Summary has room, and otherwise those
// with the largest reserves and one line for the rest.
func largestGroups(totals *compute.Totals) []compute.GroupTotal {
	if len(totals.Groups) <= mostGroups {
		return totals.Groups
	}
	groups := slices.Clone(totals.Groups)
	slices.SortStableFunc(groups, func(a, b compute.GroupTotal) int {
		return cmp.Compare(math.Abs(b.Bases[0].Reserve), math.Abs(a.Bases[0].Reserve))
	})
	shown, rest := groups[:mostGroups-1], groups[mostGroups-1:]
	others := compute.GroupTotal{Group: report.Counted(len(rest), "other group"), Bases: make([]compute.Total, len(totals.Bases))}
	others.Reinsurance = make([]compute.Reinsurance, len(totals.Reinsurance))
	for _, group := range rest {
		for i, reinsurance := range group.Reinsurance {
			addReinsurance(&others.Reinsurance[i], reinsurance)
		}
		for i, total := range group.Bases {
			sum := &others.Bases[i]
			sum.Valued += total.Valued
			sum.Count += total.Count
			sum.Premium += total.Premium
			sum.PVBenefits += total.PVBenefits
			sum.PVExpenses += total.PVExpenses
			sum.PVPremiums += total.PVPremiums
			sum.Reserve += total.Reserve
			sum.Negative += total.Negative
		}
	}
	return append(shown, others)
}

// writeGroups lists every group on every basis.
func writeGroups(s *sheet, inputs report.Inputs, totals *compute.Totals) {
	figures := totalFigures(countStyle(totals.Bases[0].Count))
	columns := append(withFigures(textColumns(groupHeader(inputs), "Basis"), figures), column{header: "Rows rejected"})
	if len(totals.Bases) > 1 {
		columns = append(columns, column{header: "Change in reserve"})
	}
	var booking []figure[compute.Total]
	if slices.ContainsFunc(inputs.Bases, func(basis report.Basis) bool { return basis.Booked }) {
		booking = bookingFigures
	}
	if columns = withFigures(columns, booking); len(totals.Reinsurance) > 0 {
		columns = withFigures(columns, reinsuranceFiguresOn(inputs.Bases...))
	}
	s.startTable(columns, 2)
	var cells []grid.Cell
	for i := range totals.Bases {
		for _, group := range totals.Groups {
			total := &group.Bases[i]
			cells = append(cells[:0], grid.Text(groupName(group.Group), &identifier), grid.Text(inputs.Bases[i].Name, &identifier))
			cells = append(appendFigures(cells, figures, total), grid.Number(float64(total.Rejected), &whole))
			if i > 0 {
				cells = append(cells, grid.Number(total.Reserve-group.Bases[0].Reserve, &money))
			} else if len(totals.Bases) > 1 {
				cells = append(cells, grid.Cell{})
			}
			if cells = appendFigures(cells, booking, total); len(totals.Reinsurance) > 0 {
				cells = appendFigures(cells, reinsuranceFiguresOn(inputs.Bases[i]), &group.Reinsurance[i])
			}
			s.row(cells...)
		}
	}
}
