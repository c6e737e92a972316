package writer

import (
	"slices"
	"strings"
	"time"

	"xlval/compute"
	"xlval/internal/base/look"
	"xlval/writer/internal/grid"
)

// withCarried adds the policy columns that Results repeats. A pivot table needs
// each header to differ, so a policy's Premium is "Premium (input)".
func withCarried(columns []column, names []string) []column {
	for _, name := range names {
		isTaken := func(c column) bool { return strings.EqualFold(c.header, name) }
		for slices.ContainsFunc(columns, isTaken) || strings.EqualFold(name, reasonHeader) {
			name += " (input)"
		}
		columns = append(columns, column{header: name})
	}
	return columns
}

// carriedText is centred, to stand clear of a number on its left.
var carriedText = func() look.Style {
	style := identifier
	style.Align = "center"
	return style
}()

func (o *output) factCell(fact *compute.Fact) grid.Cell {
	switch {
	case fact.Text != "":
		return grid.Text(fact.Text, &carriedText)
	case fact.Date.IsZero():
		return grid.Number(fact.Number, &plain)
	}
	return o.dateCell(fact.Date)
}

// dateCell counts days as the workbook does. A day that it cannot count is text.
func (o *output) dateCell(date time.Time) grid.Cell {
	const secondsInDay, unixEpoch, daysTo1904, firstTrueDay = 24 * 60 * 60, 25569, 1462, 61
	serial, first := date.Unix()/secondsInDay+unixEpoch, int64(firstTrueDay)
	if o.workbook != nil && o.workbook.date1904 {
		serial, first = serial-daysTo1904, 1
	}
	if serial < first {
		return grid.Text(date.Format(time.DateOnly), &identifier)
	}
	cell := grid.Number(float64(serial), &day)
	if o.csvDir != "" {
		cell.Text = date.Format(time.DateOnly)
	}
	return cell
}
