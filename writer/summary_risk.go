package writer

import (
	"strconv"

	"xlval/compute"
	"xlval/internal/base/look"
	"xlval/internal/base/report"
	"xlval/writer/internal/grid"
)

// risk describes the portfolio's loss, with the policies to reinsure beside it.
func (s summary) risk(risk *compute.Risk) {
	const marginsColumn = 5
	left := append([]line{{grid.Text("Risk", &section)}}, s.riskMeasures(risk)...)
	left = append(left, nil, headers(1, "Points of the loss", "Normal law", "With skewness"))
	for _, point := range risk.Points {
		level := strconv.FormatFloat(100*point.Level, 'g', 6, 64)
		left = append(left, labelled(level+"% point", &money, point.Normal, point.Corrected))
	}
	s.row()
	s.lines(beside(left, largestMargins(risk), marginsColumn))

	switch size := report.Sprintf("its loss is as skewed as that of %.1f expected claims of one size", risk.ExpectedEvents); {
	case risk.CorrectedDoubtful:
		s.note("Warning: the book is too small for the normal law, even corrected for skewness: "+size+". Rely on neither column of points.", look.Caution)
	case risk.NormalDoubtful:
		s.note("Warning: the book is too small for the normal law: "+size+". Use the points with skewness.", look.Caution)
	}
	if s.inputs.Bases[0].Booked {
		s.note("The loss and its measures are before booking, so Mean is the total of Before booking.", look.Note)
	}
	if risk.FromIssue {
		s.note("Risk is measured from each policy's issue, so the margins add up only over policies issued on one date.", look.Note)
	}
}

func (s summary) riskMeasures(risk *compute.Risk) []line {
	basis := s.inputs.Bases[0]
	lines := []line{
		headers(1, "Loss of the portfolio", ""),
		labelled("Mean", &money, risk.Mean),
		labelled("Standard deviation", &money, risk.StdDev),
		labelled("Skewness", &years, risk.Skewness),
	}
	if basis.Variance {
		lines = append(lines, labelled("Variance reserve", &money, risk.VarianceReserve))
	}
	if basis.Cumulant {
		lines = append(lines, labelled("Cumulant reserve", &money, risk.CumulantReserve))
	}
	if !basis.Exponential {
		return lines
	}
	lines = append(lines,
		labelled("Exponential reserve", &money, risk.ExponentialReserve),
		labelled("Risk margin", &money, risk.Margin),
		labelled("Risk aversion", &variance, risk.RiskAversion))
	if !(risk.Capital > 0) {
		return append(lines, labelledText("Ruin bound", "needs Capital"))
	}
	return append(lines,
		labelled("Capital", &money, risk.Capital),
		labelled("Ruin bound, with the margin held", probabilityStyle(risk.RuinBound), risk.RuinBound),
		labelled("Ruin bound, without it", probabilityStyle(risk.RuinBoundAtMean), risk.RuinBoundAtMean))
}

// probabilityStyle keeps a small probability from showing as 0.00%.
func probabilityStyle(p float64) *look.Style {
	if p < 0.001 {
		return &scientific
	}
	return &percent
}

func largestMargins(risk *compute.Risk) []line {
	if len(risk.Largest) == 0 {
		return nil
	}
	lines := []line{
		{grid.Text("Largest risk margins, for one policy: the first to reinsure", &section)},
		headers(2, "Policy", "Product", "Reserve", "Exponential", "Margin"),
	}
	for _, m := range risk.Largest {
		lines = append(lines, append(line{grid.Text(m.ID, &identifier)}, labelled(m.Product, &money, m.Reserve, m.ExponentialReserve, m.Margin)...))
	}
	return lines
}
