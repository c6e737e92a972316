package writer

import (
	"cmp"
	"context"
	"encoding/gob"
	"math"
	"slices"
	"strings"

	"xlval/compute"
	"xlval/internal/base/each"
	"xlval/writer/internal/grid"
	"xlval/writer/internal/spool"
)

var scheduleFigures = []figure[compute.ScheduleRow]{
	{column{"Reserve", &money}, func(r *compute.ScheduleRow) float64 { return r.Reserve }},
	{column{"Initial reserve", &money}, func(r *compute.ScheduleRow) float64 { return r.InitialReserve }},
	{column{"Std dev", &money}, func(r *compute.ScheduleRow) float64 { return r.StdDev }},
	{column{"Year variance", &money}, func(r *compute.ScheduleRow) float64 { return r.YearVariance }},
	{column{"Risk premium", &money}, func(r *compute.ScheduleRow) float64 { return r.RiskPremium }},
	{column{"Savings premium", &money}, func(r *compute.ScheduleRow) float64 { return r.SavingsPremium }},
	{column{"Retrospective reserve", &money}, func(r *compute.ScheduleRow) float64 { return r.RetrospectiveReserve }},
}

var scheduleRiskFigures = []figure[compute.ScheduleRow]{
	{column{"Exponential reserve", &money}, func(r *compute.ScheduleRow) float64 { return r.ExponentialReserve }},
	{column{"Initial exponential reserve", &money}, func(r *compute.ScheduleRow) float64 { return r.InitialExponentialReserve }},
	{column{"Release per survivor", &money}, func(r *compute.ScheduleRow) float64 { return r.ReleasePerSurvivor }},
	{column{"PV release", &money}, func(r *compute.ScheduleRow) float64 { return r.PVRelease }},
	{column{"Level release", &money}, func(r *compute.ScheduleRow) float64 { return r.LevelRelease }},
}

// schedules holds the detailed policies' schedules until the last has come,
// because the sheet's columns depend on the causes and states of them all.
type schedules struct {
	*sheet
	figures []figure[compute.ScheduleRow]
	shown   []string

	held    spool.Spool
	encoder *gob.Encoder
	count   int
	// causes are in the order in which they were met.
	causes    []string
	hasStates bool
}

type heldSchedule struct {
	ID       string
	Schedule *compute.Schedule
}

func newSchedules(out *output, withRisk bool, shown []string) *schedules {
	s := &schedules{sheet: out.newSheet(scheduleSheet), figures: scheduleFigures, shown: shown}
	if withRisk {
		s.figures = slices.Concat(scheduleFigures, scheduleRiskFigures)
	}
	s.held.InMemory = out.workbook != nil && out.workbook.book.InMemory
	s.encoder = gob.NewEncoder(&s.held)
	return s
}

func (s *schedules) add(id string, schedule *compute.Schedule) {
	for _, cause := range schedule.Causes {
		if indexOfCause(s.causes, cause) < 0 {
			s.causes = append(s.causes, cause)
		}
	}
	s.hasStates = s.hasStates || slices.ContainsFunc(schedule.Rows, func(r compute.ScheduleRow) bool { return r.State != "" })
	s.count++
	s.out.fail(s.encoder.Encode(heldSchedule{id, schedule}))
}

func indexOfCause(causes []string, cause string) int {
	return slices.IndexFunc(causes, func(c string) bool { return strings.EqualFold(c, cause) })
}

func (s *schedules) write(ctx context.Context) {
	columns := append(textColumns("Policy"), column{header: "Year"}, column{header: "Age"})
	if s.hasStates {
		columns = append(columns, column{"State", &identifier})
	}
	columns = append(columns, column{header: "In force"})
	for _, cause := range s.causes {
		columns = append(columns, column{header: "Exits " + cause})
	}
	s.startTable(withShown(withFigures(columns, s.figures), s.shown), 2)
	decoder := gob.NewDecoder(s.held.Reader())
	for range s.count {
		var held heldSchedule
		if s.out.fail(cmp.Or(ctx.Err(), decoder.Decode(&held))); s.out.err != nil {
			return
		}
		sortByState(held.Schedule.Rows)
		if s.rows == 1 && len(held.Schedule.Rows) > 0 {
			s.addChart(held, len(columns)+1)
		}
		s.writePolicy(held)
	}
}

// sortByState brings each state's years together, in the order in which the
// states first appear, so that a state can be read down the sheet and charted.
func sortByState(rows []compute.ScheduleRow) {
	first := map[string]int{}
	for i, row := range slices.Backward(rows) {
		first[row.State] = i
	}
	if len(first) > 1 {
		slices.SortStableFunc(rows, func(a, b compute.ScheduleRow) int { return cmp.Compare(first[a.State], first[b.State]) })
	}
}

// ageCell shows an exact age with its fraction, and a whole one without.
func ageCell(age float64) grid.Cell {
	if age == math.Trunc(age) {
		return grid.Number(age, &centred)
	}
	return grid.Number(age, &centredYears)
}

// writePolicy leaves blank the exits by causes that the policy does not have.
func (s *schedules) writePolicy(held heldSchedule) {
	places := each.Map(s.causes, func(cause string) int { return indexOfCause(held.Schedule.Causes, cause) })
	cells := make([]grid.Cell, 0, len(s.header))
	for i := range held.Schedule.Rows {
		row := &held.Schedule.Rows[i]
		cells = append(cells[:0], grid.Text(held.ID, &identifier), grid.Number(row.Year, &centred), ageCell(row.Age))
		if s.hasStates {
			cells = append(cells, grid.Text(row.State, &identifier))
		}
		cells = append(cells, grid.Number(row.InForce, &rate))
		for _, place := range places {
			exits := math.NaN()
			if place >= 0 && place < len(row.Exits) {
				exits = row.Exits[place]
			}
			cells = append(cells, grid.Number(exits, &rate))
		}
		s.row(appendShown(appendFigures(cells, s.figures, row), row.Shown, len(s.shown))...)
	}
}

// addChart draws the first policy's reserves, in its first state, beside the table.
func (s *schedules) addChart(held heldSchedule, reserveColumn int) {
	state := held.Schedule.Rows[0].State
	rows := each.Where(held.Schedule.Rows, func(row compute.ScheduleRow) bool { return row.State == state })
	last, largest := 1+len(rows), each.Largest(rows, func(row compute.ScheduleRow) float64 { return math.Abs(row.Reserve) })
	series := func(column int, color string) grid.Series {
		return grid.Series{Name: grid.At(1, column), Values: grid.Column(column, 2, last), Color: color}
	}
	left := len(s.header) + 2
	chart := grid.Chart{
		Kind: grid.Lines, Title: "Reserve of policy " + held.ID, Axis: "Years since issue", Format: axisFormat(largest),
		Place:      grid.Area{Top: 2, Left: left, Bottom: chartRows + 7, Right: left + 10},
		Categories: grid.Column(2, 2, last), Series: []grid.Series{series(reserveColumn, mainColor)},
	}
	if state != "" {
		chart.Title += ", in state " + state
	}
	if len(s.figures) > len(scheduleFigures) {
		chart.Series = append(chart.Series, series(reserveColumn+len(scheduleFigures), secondColor))
	}
	s.chart(chart)
}
