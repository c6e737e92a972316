package writer

import (
	"math"

	"xlval/compute"
	"xlval/internal/base/look"
	"xlval/internal/base/report"
	"xlval/writer/internal/grid"
)

// bar is a column of a waterfall: a step, or a level that stands on the axis.
type bar struct {
	label   string
	amount  float64
	isLevel bool
}

// writeWaterfall draws a movement. The first and last of figures are the opening and closing reserves.
func writeWaterfall(s *sheet, place grid.Area, figures []figure[compute.Steps], total *compute.Steps) {
	var bars []bar
	for i, f := range figures {
		bars = append(bars, bar{f.header, f.of(total), i == 0 || i == len(figures)-1})
	}
	s.waterfall(place, "From the opening to the closing reserve", "Reserve", bars)
}

// waterfall draws the bars as stacked columns on a hidden base, which
// every spreadsheet can show, and writes the figures that the chart reads.
func (s *sheet) waterfall(place grid.Area, title, levelHeader string, bars []bar) {
	s.section("Figures behind the chart")
	s.row(headers(1, "Step", "Hidden base", levelHeader, "Rise above 0", "Rise below 0", "Fall above 0", "Fall below 0", "Label height")...)
	header, level := s.rows, 0.0
	if bars[0].isLevel {
		level = bars[0].amount
	}
	lowest, highest := level, level
	const labelColumn = 8
	for _, b := range bars {
		pieces := make([]float64, labelColumn-1)
		top := &pieces[len(pieces)-1]
		if b.isLevel {
			pieces[1], *top = b.amount, b.amount
		} else {
			above := 2
			if b.amount < 0 {
				above = 4
			}
			pieces[0], pieces[above], pieces[above+1] = floatingBar(level, level+b.amount)
			*top, level = max(level, level+b.amount), level+b.amount
			lowest, highest = min(lowest, level), max(highest, level)
		}
		s.row(labelled(b.label, new(look.Note.As(look.Money)), pieces...)...)
	}
	chart := grid.Chart{Kind: grid.StackedColumns, Title: title, Place: place,
		Format: axisFormat(max(highest, -lowest)), Categories: grid.Column(1, header+1, s.rows)}
	for i, color := range []string{"", mainColor, riseColor, riseColor, fallColor, fallColor} {
		chart.Series = append(chart.Series, grid.Series{Name: grid.At(header, i+2), Values: grid.Column(i+2, header+1, s.rows), Color: color})
	}
	chart.LabelsAt = grid.Series{Name: grid.At(header, labelColumn), Values: grid.Column(labelColumn, header+1, s.rows)}
	for _, b := range bars {
		chart.Labels = append(chart.Labels, barLabel(b.amount, chart.Format, !b.isLevel))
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
