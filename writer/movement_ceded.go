package writer

import (
	"math"

	"xlval/compute"
	"xlval/internal/base/look"
)

// ceded is the movement of the ceded reserve, which has only steps, groups and movers.
func (m movement) ceded() movement {
	m.Movement = m.Ceded
	return m
}

func (m movement) isAllExplained() bool {
	return negligible(m.Total.Unexplained, m.size()) && negligible(m.Ceded.Total.Unexplained, m.ceded().size())
}

// listCeded sets each ceded step beside the gross one, and the close against the reserves in Results.
func (m movement) listCeded(inResults float64) {
	gross, ceded := &m.Total, &m.Ceded.Total
	m.section("Gross, ceded and retained")
	m.row(headers(1, "Step", "Gross", "Ceded", "Retained")...)
	for i, step := range steps {
		cells := grossAndCeded(step.label, step.of(gross), step.of(ceded))
		switch i {
		case 0, len(steps) - 1:
			cells = asTotal(cells)
		case len(steps) - 2:
			cells = append(cells, verdict(m.isAllExplained(), "TOO LARGE"))
		}
		m.row(cells...)
	}
	m.row(append(labelled(cededInResults, &money, math.NaN(), inResults, math.NaN()), verdict(negligible(ceded.Closing-inResults, m.ceded().size()), "DIFFERS"))...)
	m.note("The ceded reserve rises with the premiums paid to reinsurers, and falls with the benefits and expenses received from them.", look.Note)
	if m.inputs.Bases[0].Booked {
		m.note(retainedAsBooked, look.Note)
	}
}

const (
	cededInResults   = "Count × Ceded reserve in Results"
	retainedAsBooked = "Gross is as booked, so Retained here includes what Interim and Floor add, which Retained reserve in Results does not."
)

func grossAndCeded(label string, gross, ceded float64) line {
	return labelled(label, &money, gross, ceded, gross-ceded)
}

// cededReserve is the total on the main basis.
func cededReserve(totals *compute.Totals) float64 {
	if len(totals.Reinsurance) == 0 {
		return 0
	}
	return totals.Reinsurance[0].Retained.Ceded
}
