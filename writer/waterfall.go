package writer

import (
	"math"

	"xlval/compute"
	"xlval/internal/base/look"
	"xlval/internal/base/report"
	"xlval/writer/internal/grid"
)

// writeWaterfall draws the steps as stacked columns on a hidden base, which
// every spreadsheet can show, and writes the figures that the chart reads.
// The first and last of figures are the opening and closing reserves.
func writeWaterfall(s *sheet, place grid.Area, figures []figure[compute.Steps], total *compute.Steps) {
	s.section("Figures behind the chart")
	s.row(headers(1, "Step", "Hidden base", "Reserve", "Rise above 0", "Rise below 0", "Fall above 0", "Fall below 0", "Label height")...)
	header := s.rows
	level := total.Opening
	lowest, highest := level, level
	const labelColumn = 8
	for i, f := range figures {
		amount, pieces := f.of(total), make([]float64, labelColumn-1)
		top := &pieces[len(pieces)-1]
		if i == 0 || i == len(figures)-1 {
			pieces[1], *top = amount, amount
		} else {
			above := 2
			if amount < 0 {
				above = 4
			}
			pieces[0], pieces[above], pieces[above+1] = floatingBar(level, level+amount)
			*top, level = max(level, level+amount), level+amount
			lowest, highest = min(lowest, level), max(highest, level)
		}
		s.row(labelled(f.header, new(look.Note.As(look.Money)), pieces...)...)
	}
	chart := grid.Chart{Kind: grid.StackedColumns, Title: "From the opening to the closing reserve", Place: place,
		Format: axisFormat(max(highest, -lowest)), Categories: grid.Column(1, header+1, s.rows)}
	for i, color := range []string{"", mainColor, riseColor, riseColor, fallColor, fallColor} {
		chart.Series = append(chart.Series, grid.Series{Name: grid.At(header, i+2), Values: grid.Column(i+2, header+1, s.rows), Color: color})
	}
	chart.LabelsAt = grid.Series{Name: grid.At(header, labelColumn), Values: grid.Column(labelColumn, header+1, s.rows)}
	for i, f := range figures {
		chart.Labels = append(chart.Labels, barLabel(f.of(total), chart.Format, i > 0 && i < len(figures)-1))
	}
	if cut := axisCut(lowest, highest); cut > 0 {
		chart.Minimum = &cut
	} else if cut := -axisCut(-highest, -lowest); cut < 0 {
		chart.Maximum = &cut
	}
	if chart.Minimum != nil || chart.Maximum != nil {
		chart.Title += " (the axis does not start at 0)"
	}
	s.chart(chart)
}

// barLabel shows an amount as the axis would, and a step with its sign.
func barLabel(amount float64, format string, isStep bool) string {
	layout := "%.4g"
	switch format {
	case look.Whole:
		amount, layout = math.Round(amount), "%.0f"
	case look.Money:
		amount, layout = math.Round(100*amount)/100, "%.2f"
	}
	switch {
	case amount == 0:
		return "0"
	case isStep && amount > 0:
		return "+" + report.Sprintf(layout, amount)
	}
	return report.Sprintf(layout, amount)
}

// floatingBar splits the bar between two levels into what a stacked chart
// needs, since it piles positive and negative values up separately from 0.
func floatingBar(from, to float64) (base, above, below float64) {
	low, high := min(from, to), max(from, to)
	return max(low, 0) + min(high, 0), max(high, 0) - max(low, 0), min(low, 0) - min(high, 0)
}

// axisCut returns a round number a little under the lowest level, so that a
// month's steps can be seen beside the whole reserve; or 0 if they can anyway.
func axisCut(lowest, highest float64) float64 {
	span := highest - lowest
	if !(span > 1e-6*highest && lowest > 2*span) {
		return 0
	}
	unit := math.Pow(10, math.Floor(math.Log10(span)))
	return math.Floor((lowest-span/4)/unit) * unit
}
