package writer

import (
	"math"
	"slices"

	"xlval/compute"
	"xlval/internal/base/each"
	"xlval/internal/base/look"
	"xlval/internal/base/report"
	"xlval/writer/internal/grid"
)

// byBasis sets each basis's total against the main one's, with a chart beside it.
func (s summary) byBasis() {
	main := s.totals.Bases[0]
	s.section("Each basis against the main one")
	s.row(headers(1, "Basis", "Reserve", "Change", "Change %", s.risesHeader())...)
	header, largest := s.rows, 0.0
	s.row(labelled(s.inputs.Bases[0].Name, &money, main.Reserve)...)
	var unlike []int
	for i := 1; i < len(s.totals.Bases); i++ {
		total := s.totals.Bases[i]
		change := total.Reserve - main.Reserve
		s.row(append(labelled(s.inputs.Bases[i].Name, &money, total.Reserve, change), grid.Number(change/math.Abs(main.Reserve), &percent),
			grid.Number(changeOn(s.totals.Changes, i).Rises, &money))...)
		if largest = max(largest, math.Abs(change)); total.Rejected != main.Rejected {
			unlike = append(unlike, i)
		}
	}
	bottom := max(s.rows, header+10)
	s.chart(grid.Chart{
		Title: "Change in reserve", Format: axisFormat(largest), Categories: grid.Column(1, header+2, s.rows),
		Place:  grid.Area{Top: header, Left: 6, Bottom: bottom, Right: len(s.layout.Widths)},
		Series: []grid.Series{{Name: grid.At(header, 3), Values: grid.Column(3, header+2, s.rows), Color: secondColor}},
	})
	s.skipTo(bottom)
	for _, i := range unlike {
		s.note(report.Sprintf("%s rejects %s, and the main basis %d, so its change does not compare like with like.",
			s.inputs.Bases[i].Name, report.Counted(s.totals.Bases[i].Rejected, "row"), main.Rejected), look.Alert)
	}
}

// risesHeader names what a basis costs the policies that it hurts, which the gains of others may hide in the change.
func (s summary) risesHeader() string {
	header := "Sum of the policies' rises"
	if len(s.totals.Reinsurance) > 0 {
		header += ", retained"
	}
	if slices.ContainsFunc(s.inputs.Bases, func(basis report.Basis) bool { return basis.Booked }) {
		header += ", before booking"
	}
	return header
}

// byBasisAndGroup has a column for each basis, in as many blocks as the page's width needs.
func (s summary) byBasisAndGroup(groups []compute.GroupTotal) {
	s.section("Change in reserve by " + groupHeader(s.inputs))
	room := len(s.layout.Widths) - 1
	for first := 1; first < len(s.totals.Bases); first += room {
		end := min(first+room, len(s.totals.Bases))
		changes := func(label string, totals []compute.Total) line {
			return labelled(label, &money, each.Map(totals[first:end], func(t compute.Total) float64 { return t.Reserve - totals[0].Reserve })...)
		}
		names := each.Map(s.inputs.Bases[first:end], func(basis report.Basis) string { return basis.Name })
		if first > 1 {
			s.row()
		}
		s.row(append(headers(1, groupHeader(s.inputs)), headers(0, names...)...)...)
		for _, group := range groups {
			s.row(changes(groupName(group.Group), group.Bases)...)
		}
		s.row(asTotal(changes("Total", s.totals.Bases))...)
	}
}
