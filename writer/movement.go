package writer

import (
	"cmp"
	"math"
	"slices"
	"time"

	"xlval/compute"
	"xlval/internal/base/each"
	"xlval/internal/base/look"
	"xlval/internal/base/report"
	"xlval/writer/internal/grid"
)

// movement explains why the reserve moved since the previous valuation.
type movement struct {
	*sheet
	*compute.Movement
	inputs report.Inputs
}

// step is a line of the analysis. Its label is for the list, and its column's
// header for the tables and the chart.
type step struct {
	figure[compute.Steps]
	label string
	// rare steps are left out of the tables and the chart where they are 0.
	rare bool
}

func newStep(header, label string, rare bool, of func(*compute.Steps) float64) step {
	return step{figure[compute.Steps]{column{header, &money}, of}, label, rare}
}

var steps = []step{
	newStep("Opening", "Opening reserve", false, func(s *compute.Steps) float64 { return s.Opening }),
	newStep("Restated", "Opening reserve restated", true, func(s *compute.Steps) float64 { return s.Restated }),
	newStep("Premiums", "Premiums", false, func(s *compute.Steps) float64 { return s.Premiums }),
	newStep("Interest", "Interest", false, func(s *compute.Steps) float64 { return s.Interest }),
	newStep("Benefits", "Expected benefits", false, func(s *compute.Steps) float64 { return s.Benefits }),
	newStep("Expenses", "Expected expenses", false, func(s *compute.Steps) float64 { return s.Expenses }),
	newStep("Exits", "Exits against expected", false, func(s *compute.Steps) float64 { return s.Exits }),
	newStep("Policy data", "Changes to policy data", false, func(s *compute.Steps) float64 { return s.Data }),
	newStep("New business", "New business", false, func(s *compute.Steps) float64 { return s.NewBusiness }),
	newStep("Interest basis", "Change of interest assumption", false, func(s *compute.Steps) float64 { return s.InterestChange }),
	newStep("Other basis", "Change of other assumptions", false, func(s *compute.Steps) float64 { return s.OtherAssumptions }),
	newStep("Interim, floor", "Interim method and floor", true, func(s *compute.Steps) float64 { return s.Booking }),
	newStep("Rejected", "Policies rejected now or before", true, func(s *compute.Steps) float64 { return s.Rejected }),
	newStep("Unexplained", "Unexplained", true, func(s *compute.Steps) float64 { return s.Unexplained }),
	newStep("Closing", "Closing reserve", false, func(s *compute.Steps) float64 { return s.Closing }),
}

// write takes the ceded reserve of Results, for the control.
func (m movement) write(cededReserve float64) {
	figures := m.shownSteps()
	var cededFigures []figure[compute.Steps]
	if m.Ceded != nil {
		cededFigures = m.ceded().shownSteps()
	}
	m.startPage(32, 2+max(len(figures), len(cededFigures)), 14)
	m.layout.Landscape = true
	m.row(grid.Text("Movement of the reserve", &look.Title))
	m.note(m.period()+"Each step is found by valuing, and is signed by its effect on the reserve.", look.Note)
	m.row()
	place := grid.Area{Top: m.rows + 1, Left: 4, Right: len(m.layout.Widths)}
	m.listSteps()
	place.Bottom = m.rows
	if m.Ceded != nil {
		m.listCeded(cededReserve)
	}
	m.rollForward()
	m.exits()
	m.largestMovers("Largest movers", figures)
	m.byGroup("By ", figures)
	if m.Ceded != nil {
		m.ceded().largestMovers("Largest movers of the ceded reserve", cededFigures)
		m.ceded().byGroup("Ceded reserve by ", cededFigures)
	}
	m.unraised()
	writeWaterfall(m.sheet, place, figures, &m.Total)
}

func (m movement) period() string {
	if m.inputs.PreviousDate.IsZero() || m.inputs.Date.IsZero() {
		return ""
	}
	return "From " + m.inputs.PreviousDate.Format(time.DateOnly) + " to " + m.inputs.Date.Format(time.DateOnly) + ". "
}

// size is what a rounding error is measured against.
func (m movement) size() float64 {
	return each.Largest(steps, func(s step) float64 { return math.Abs(s.of(&m.Total)) })
}

func (m movement) shownSteps() (figures []figure[compute.Steps]) {
	size := m.size()
	for _, step := range steps {
		matters := func(s compute.Steps) bool { return !negligible(step.of(&s), size) }
		if !step.rare || matters(m.Total) || slices.ContainsFunc(m.Groups, func(g compute.GroupMovement) bool { return matters(g.Steps) }) {
			figures = append(figures, step.figure)
		}
	}
	return figures
}

// listSteps has every step, so that each keeps its cell from month to month.
func (m movement) listSteps() {
	m.row(headers(1, "Step", "Reserve")...)
	for i, step := range steps {
		cells := labelled(step.label, &money, step.of(&m.Total))
		switch i {
		case 0, len(steps) - 1:
			cells = asTotal(cells)
		case len(steps) - 2:
			cells = append(cells, verdict(negligible(m.Total.Unexplained, m.size()), "TOO LARGE"))
		}
		m.row(cells...)
	}
}

func causeName(cause string) string { return cmp.Or(cause, "cause not given") }

func (m movement) rollForward() {
	count := countStyle(m.Opening.Count)
	if count == &whole {
		count = countStyle(m.Closing.Count)
	}
	control := func(label string, sign float64, c compute.Control) line {
		cells := append(labelled(label, count, sign*c.Count), grid.Number(sign*c.Premium, &money))
		for i := range m.inputs.AmountNames {
			cells = append(cells, grid.Number(sign*entry(c.Amounts, i), &money))
		}
		return cells
	}
	m.section("Roll-forward of counts and amounts")
	m.row(headers(1, append([]string{"", "Count", "Premium"}, m.inputs.AmountNames...)...)...)
	m.row(asTotal(control("Opening", 1, m.Opening))...)
	m.row(control("New business", 1, m.New)...)
	m.row(control("Matured or expired", -1, m.Matured)...)
	for _, exits := range m.Exits {
		m.row(control("Exits: "+causeName(exits.Cause), -1, exits.Actual)...)
	}
	m.row(control("Changes", 1, m.Changed)...)
	m.row(asTotal(control("Closing", 1, m.Closing))...)
}

func (m movement) exits() {
	m.section("Exits against expected")
	m.row(headers(1, "Cause", "Actual", "Expected", "Actual / expected", "Reserve released")...)
	write := func(label string, actual, expected, released float64) line {
		return append(labelled(label, &money, actual, expected), grid.Number(actual/expected, &percent), grid.Number(released, &money))
	}
	var actual, expected, released float64
	for _, exits := range m.Exits {
		m.row(write(causeName(exits.Cause), exits.Actual.Count+exits.Moved, exits.Expected, exits.Released)...)
		actual, expected, released = actual+exits.Actual.Count+exits.Moved, expected+exits.Expected, released+exits.Released
	}
	m.row(asTotal(write("Total", actual, expected, released))...)
	m.note("Reserve released is what the actual exits and changes of state freed. The step Exits against expected is what the expected ones would have freed, less that.", look.Note)
}

func (m movement) unraised() {
	if m.Unraised == (compute.Unraised{}) {
		return
	}
	m.section("Growth that was expected and not given")
	m.note("These parts of two steps come from no change: an anniversary has passed, and amounts with Growth from valuation are what they were.", look.Note)
	m.row(labelled("In policy data", &money, m.Unraised.Data)...)
	m.row(labelled("In other assumptions", &money, m.Unraised.OtherAssumptions)...)
}

func (m movement) largestMovers(heading string, figures []figure[compute.Steps]) {
	m.section(heading)
	m.row(append(headersOf("Policy (product)", figures), headers(0, "Change")...)...)
	for _, mover := range m.Largest {
		m.row(stepsLine(mover.ID+" ("+mover.Product+")", figures, &mover.Steps)...)
	}
}

func (m movement) byGroup(heading string, figures []figure[compute.Steps]) {
	m.section(heading + groupHeader(m.inputs))
	m.row(append(headersOf(groupHeader(m.inputs), figures), headers(0, "Change")...)...)
	for _, group := range m.Groups {
		m.row(stepsLine(groupName(group.Group), figures, &group.Steps)...)
	}
	m.row(asTotal(stepsLine("Total", figures, &m.Total))...)
}

func stepsLine(label string, figures []figure[compute.Steps], s *compute.Steps) line {
	return append(appendFigures(labelled(label, nil), figures, s), grid.Number(s.Closing-s.Opening, &money))
}
