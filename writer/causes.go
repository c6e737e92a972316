package writer

import (
	"xlval/compute"
	"xlval/internal/base/each"
	"xlval/internal/base/look"
	"xlval/writer/internal/grid"
)

var splitFigures = []figure[compute.CauseSplit]{
	{column{"Independent premium", &money}, func(c *compute.CauseSplit) float64 { return c.Independent.Premium }},
	{column{"Independent reserve", &money}, func(c *compute.CauseSplit) float64 { return c.Independent.Reserve }},
	{column{"Independent variance", &money}, func(c *compute.CauseSplit) float64 { return c.Independent.Variance }},
	{column{"Dependent premium", &money}, func(c *compute.CauseSplit) float64 { return c.Dependent.Premium }},
	{column{"Dependent reserve", &money}, func(c *compute.CauseSplit) float64 { return c.Dependent.Reserve }},
	{column{"Dependent variance", &money}, func(c *compute.CauseSplit) float64 { return c.Dependent.Variance }},
	{column{"Loewy premium", &money}, func(c *compute.CauseSplit) float64 { return c.Loewy.Premium }},
	{column{"Loewy reserve", &money}, func(c *compute.CauseSplit) float64 { return c.Loewy.Reserve }},
	{column{"Loewy variance", &money}, func(c *compute.CauseSplit) float64 { return c.Loewy.Variance }},
}

// splits writes each policy's splits by cause, and the covariances of detailed policies.
type splits struct {
	*sheet
	// covariance is started by the first policy that has one.
	covariance *sheet
	// unsplit counts the valued rows that have no splits.
	unsplit int
	cells   []grid.Cell
}

func newSplits(out *output) *splits {
	s := &splits{sheet: out.newSheet(causesSheet)}
	s.startTable(withFigures(textColumns("Policy", "Cause"), splitFigures), 2)
	return s
}

func (s *splits) add(row *compute.Row) {
	if row.Splits == nil || len(row.Splits.Causes) == 0 {
		if len(row.Results) > 0 && row.Results[0].Status == compute.Valued {
			s.unsplit++
		}
		return
	}
	for i := range row.Splits.Causes {
		cause := &row.Splits.Causes[i]
		s.cells = append(s.cells[:0], grid.Text(row.Policy.ID, &identifier), grid.Text(cause.Cause, &identifier))
		s.cells = appendFigures(s.cells, splitFigures, cause)
		s.row(s.cells...)
	}
	if row.Detail && len(row.Splits.Covariance) > 0 {
		s.addCovariance(row.Policy.ID, row.Splits)
	}
}

func (s *splits) addCovariance(id string, split *compute.Splits) {
	if s.covariance == nil {
		s.covariance = s.out.newSheet(covarianceSheet)
		s.covariance.startPage(20, 6, 18)
		s.covariance.row(grid.Text("Covariance of the independent parts", &look.Title))
		s.covariance.note("For one policy. The diagonal is each cause's independent variance, and all the entries sum to the variance of the whole.", look.Note)
	}
	causes := each.Map(split.Causes, func(c compute.CauseSplit) string { return c.Cause })
	s.covariance.row()
	s.covariance.row(headers(2, append([]string{"Policy", "Cause"}, causes...)...)...)
	for i, covariances := range split.Covariance {
		s.covariance.row(append(line{grid.Text(id, &identifier)}, labelled(split.Causes[i].Cause, &money, covariances...)...)...)
	}
}
