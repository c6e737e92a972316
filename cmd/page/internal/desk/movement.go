package desk

import (
	"math"
	"time"

	"xlval/cmd/page/internal/view"
	"xlval/compute"
)

// step is a line between the opening and the closing reserve, under its name on the Movement sheet.
type step struct {
	name   string
	amount float64
}

func stepsOf(s compute.Steps) []step {
	return []step{
		{"Opening reserve restated", s.Restated}, {"Premiums", s.Premiums}, {"Interest", s.Interest},
		{"Expected benefits", s.Benefits}, {"Expected expenses", s.Expenses}, {"Exits against expected", s.Exits},
		{"Changes to policy data", s.Data}, {"New business", s.NewBusiness},
		{"Change of interest assumption", s.InterestChange}, {"Change of other assumptions", s.OtherAssumptions},
		{"Interim method and floor", s.Booking}, {"Policies rejected now or before", s.Rejected}, {"Unexplained", s.Unexplained},
	}
}

func (v valuation) movement() []view.Node {
	m := v.Totals.Movement
	if m == nil {
		return []view.Node{view.Note("To see why the reserve has moved, the page needs the valuation that it moved from."), chooser(Movement, Previous, "Add last month's valued workbook"), Movement.place()}
	}
	lead := "Each bar starts where the last one ended, and the line is the opening reserve."
	if !v.PreviousDate.IsZero() {
		lead = "Since " + v.PreviousDate.Format(time.DateOnly) + ". " + lead
	}
	return []view.Node{view.Note(lead), movementTable(m), chooser(Movement, Previous, "Choose another for last month"), Movement.place()}
}

// movementTable leaves out the steps that are 0, but always says what is unexplained.
func movementTable(m *compute.Movement) view.Node {
	columns, ceded := view.Figures("Reserve"), compute.Steps{}
	if m.Ceded != nil {
		columns, ceded = view.Figures("Gross", "Ceded", "Retained"), m.Ceded.Total
	}
	steps, cededSteps := stepsOf(m.Total), stepsOf(ceded)
	var spans []view.Span
	level := 0.0
	for _, s := range steps {
		spans, level = append(spans, view.Step(level, s.amount)), level+s.amount
	}
	bars := view.Bars(append(spans, view.Level(level)))

	table := view.NewTable("Movement of the reserve", "Step", append([]view.Column{view.BarColumn}, columns...)...)
	cells := func(bar view.Node, show func(float64) view.Node, gross, ceded float64) []view.Node {
		return []view.Node{bar, show(gross), show(ceded), show(gross - ceded)}
	}
	table.Total("Opening reserve", cells(view.Node{}, money, m.Total.Opening, ceded.Opening)...)
	for i, s := range steps {
		if !(max(math.Abs(s.amount), math.Abs(cededSteps[i].amount)) < 0.005) || i == len(steps)-1 {
			table.Row(s.name, cells(bars[i], change, s.amount, cededSteps[i].amount)...)
		}
	}
	table.Total("Closing reserve", cells(view.Node{}, money, m.Total.Closing, ceded.Closing)...)
	table.Row("Closing less opening", cells(bars[len(steps)], change, m.Total.Closing-m.Total.Opening, ceded.Closing-ceded.Opening)...)
	return table.Node()
}

// chooser is a file input that starts a task, with the file in a role.
func chooser(task Task, role Role, label string) view.Node {
	return view.El("label.button", view.Text(label), view.El("input.unseen").With("type", "file", "data-task", string(task), "data-role", string(role)))
}
