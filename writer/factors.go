package writer

import (
	"slices"
	"strconv"

	"xlval/compute"
	"xlval/internal/base/each"
	"xlval/internal/base/look"
	"xlval/writer/internal/grid"
)

var lifeTableFigures = []figure[compute.AgeFactors]{
	{column{"l", &money}, func(a *compute.AgeFactors) float64 { return a.Survivors }},
	{column{"d", &money}, func(a *compute.AgeFactors) float64 { return a.Exits }},
	{column{"q", &rate}, func(a *compute.AgeFactors) float64 { return a.Rate }},
	{column{"L", &money}, func(a *compute.AgeFactors) float64 { return a.Lived }},
	{column{"m", &rate}, func(a *compute.AgeFactors) float64 { return a.CentralRate }},
	{column{"Force at mid-year", &rate}, func(a *compute.AgeFactors) float64 { return a.Force }},
	{column{"Curtate expectation", &years}, func(a *compute.AgeFactors) float64 { return a.CurtateExpectation }},
	{column{"Complete expectation", &years}, func(a *compute.AgeFactors) float64 { return a.CompleteExpectation }},
	{column{"A", &rate}, func(a *compute.AgeFactors) float64 { return a.Insurance }},
	{column{"Annuity", &rate}, func(a *compute.AgeFactors) float64 { return a.Annuity }},
	{column{"IA", &rate}, func(a *compute.AgeFactors) float64 { return a.Increasing }},
}

func writeFactors(s *sheet, all []*compute.Factors) {
	s.startPage(14, 1+each.Largest(all, func(factors *compute.Factors) int { return len(ageFigures(factors)) }), 13)
	s.layout.Landscape = true
	s.row(grid.Text("Factors", &look.Title))
	s.note("With m instalments, A(m) = phi × A, and the annuity for life is alpha × Annuity − beta. "+
		"A and the increasing insurance IA are paid at the end of the year, and the annuity yearly in advance.", look.Note)
	for _, factors := range all {
		s.section(factors.Title)
		s.row(labelled("Interest", new(look.Plain.As("0.000%")), factors.Interest)...)
		for _, cause := range factors.Causes {
			writeCauseFactors(s, cause)
		}
		writeLifeTable(s, factors)
	}
}

func writeCauseFactors(s *sheet, cause compute.CauseFactors) {
	heading := cause.Cause + ", timing " + cause.Timing
	if cause.VariesWithAge {
		heading += ": the factors vary with age, and these are at " + strconv.Itoa(cause.AtAge)
	}
	s.row()
	s.row(grid.Text(heading, &strong))
	s.row(headers(1, "Instalments", "phi", "alpha", "beta", "psi")...)
	for _, f := range cause.Frequencies {
		cells := labelled("continuous", new(look.Plain.As("0.00000000")), f.Phi, f.Alpha, f.Beta, f.Psi)
		if f.PerYear != compute.Continuously {
			cells[0] = grid.Number(float64(f.PerYear), &toTheLeft)
		}
		s.row(cells...)
	}
}

func writeLifeTable(s *sheet, factors *compute.Factors) {
	heading := "Life table"
	switch {
	case len(factors.Causes) < 2:
	case factors.Dependent:
		heading += ", all causes acting, with the given rates as dependent"
	default:
		heading += ", all causes acting, with the given rates as independent"
	}
	figures := ageFigures(factors)
	s.row()
	s.row(grid.Text(heading, &strong))
	s.row(headersOf("Age", figures)...)
	for _, age := range factors.Ages {
		s.row(appendFigures(line{grid.Number(float64(age.Age), &toTheLeft)}, figures, &age)...)
	}
}

// ageFigures adds, where there are several causes, each one's rate converted each way.
func ageFigures(factors *compute.Factors) []figure[compute.AgeFactors] {
	figures := slices.Clone(lifeTableFigures)
	if len(factors.Causes) < 2 {
		return figures
	}
	add := func(header string, of func(*compute.AgeFactors) float64) {
		figures = append(figures, figure[compute.AgeFactors]{column{header, &rate}, of})
	}
	for i, cause := range factors.Causes {
		add(cause.Cause+": given", func(a *compute.AgeFactors) float64 { return a.Rates[i].Given })
		add(cause.Cause+": dependent, if given is independent", func(a *compute.AgeFactors) float64 { return a.Rates[i].Dependent })
		add(cause.Cause+": independent, if given is dependent", func(a *compute.AgeFactors) float64 { return a.Rates[i].Independent })
	}
	return figures
}
