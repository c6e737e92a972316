package writer

import (
	"math"
	"slices"

	"xlval/compute"
	"xlval/internal/base/each"
	"xlval/internal/base/look"
	"xlval/internal/base/report"
)

var reinsuranceFigures = []figure[compute.Reinsurance]{
	{column{"Gross reserve", &money}, func(r *compute.Reinsurance) float64 { return r.Gross.Reserve }},
	{column{"Ceded reserve", &money}, func(r *compute.Reinsurance) float64 { return r.Retained.Ceded }},
	{column{"Retained reserve", &money}, func(r *compute.Reinsurance) float64 { return r.Retained.Reserve }},
	{column{"Gross std dev", &money}, func(r *compute.Reinsurance) float64 { return r.Gross.StdDev }},
	{column{"Retained std dev", &money}, func(r *compute.Reinsurance) float64 { return r.Retained.StdDev }},
}

var exponentialFigures = []figure[compute.Reinsurance]{
	{column{"Gross exponential reserve", &money}, func(r *compute.Reinsurance) float64 { return r.Gross.ExponentialReserve }},
	{column{"Retained exponential reserve", &money}, func(r *compute.Reinsurance) float64 { return r.Retained.ExponentialReserve }},
}

var cessionFigures = []figure[compute.Cession]{
	{column{"PV benefits received", &money}, func(c *compute.Cession) float64 { return c.Benefits }},
	{column{"PV expenses received", &money}, func(c *compute.Cession) float64 { return c.Expenses }},
	{column{"PV premiums paid", &money}, func(c *compute.Cession) float64 { return c.Premiums }},
	{column{"Ceded reserve", &money}, (*compute.Cession).Ceded},
}

// reinsuranceFiguresOn returns the columns that any of some bases has.
func reinsuranceFiguresOn(bases ...report.Basis) []figure[compute.Reinsurance] {
	if slices.ContainsFunc(bases, func(basis report.Basis) bool { return basis.Exponential }) {
		return slices.Concat(reinsuranceFigures, exponentialFigures)
	}
	return reinsuranceFigures
}

// addReinsurance adds independent policies to a sum.
func addReinsurance(sum *compute.Reinsurance, more compute.Reinsurance) {
	add := func(to *compute.Retention, r compute.Retention) {
		to.Ceded += r.Ceded
		to.Reserve += r.Reserve
		to.StdDev = math.Hypot(to.StdDev, r.StdDev)
		to.ExponentialReserve += r.ExponentialReserve
	}
	add(&sum.Gross, more.Gross)
	add(&sum.Retained, more.Retained)
}

// reinsurance shows the main basis's treaties, if it has any, and sets the bases side by side.
func (s summary) reinsurance(groups []compute.GroupTotal) {
	if len(s.totals.Reinsurance) == 0 {
		return
	}
	if main := &s.totals.Reinsurance[0]; len(main.Retained.Treaties) > 0 {
		s.cededByGroup(groups, main)
		s.cededByTreaty(main.Retained.Treaties)
	}
	if len(s.totals.Bases) > 1 {
		s.cededByBasis()
	}
}

func (s summary) cededByGroup(groups []compute.GroupTotal, total *compute.Reinsurance) {
	figures := reinsuranceFiguresOn(s.inputs.Bases[0])
	s.section("Reinsurance by " + groupHeader(s.inputs))
	s.row(headersOf(groupHeader(s.inputs), figures)...)
	for _, group := range groups {
		s.row(appendFigures(labelled(groupName(group.Group), nil), figures, &group.Reinsurance[0])...)
	}
	s.row(asTotal(appendFigures(labelled("Total", nil), figures, total))...)
	s.note("Ceded reserve is what the treaties will bring in less what they will cost. Retained is gross less ceded, outcome by outcome. "+
		"Standard deviations add as squares. Total reserve, Risk and the changes by basis are gross.", look.Note)
	if s.inputs.Bases[0].Booked {
		s.note(report.Sprintf("These reserves are before booking. Interim and Floor add %.2f to the gross one, which gives the Total reserve above, "+
			"and are not applied to the ceded or the retained one.", bookingAdds(&s.totals.Bases[0])), look.Caution)
	}
}

func (s summary) cededByTreaty(treaties []compute.Cession) {
	s.section("Ceded reserve by treaty")
	s.row(headersOf("Treaty", cessionFigures)...)
	var total compute.Cession
	for _, c := range treaties {
		s.row(appendFigures(labelled(c.Treaty, nil), cessionFigures, &c)...)
		total.Benefits, total.Expenses, total.Premiums = total.Benefits+c.Benefits, total.Expenses+c.Expenses, total.Premiums+c.Premiums
	}
	s.row(asTotal(appendFigures(labelled("Total", nil), cessionFigures, &total))...)
}

func (s summary) cededByBasis() {
	figures := reinsuranceFiguresOn(s.inputs.Bases...)
	s.section("Reinsurance on each basis")
	s.row(headersOf("Basis", figures)...)
	for i, basis := range s.inputs.Bases {
		s.row(appendFigures(labelled(basis.Name, nil), reinsuranceFiguresOn(basis), &s.totals.Reinsurance[i])...)
	}
	if len(figures) > len(reinsuranceFigures) {
		s.note("Of bases that differ only in their treaties, the one with the lowest retained exponential reserve is the best buy at this risk aversion.", look.Note)
	}
	if booked := each.Where(s.inputs.Bases, func(basis report.Basis) bool { return basis.Booked }); len(booked) > 0 {
		s.note("These reserves are before Interim and Floor, so Gross reserve is not the booked one on a basis that has either, such as "+booked[0].Name+".", look.Note)
	}
}
