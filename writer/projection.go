package writer

import (
	"math"
	"slices"
	"time"

	"xlval/compute"
	"xlval/internal/base/each"
	"xlval/internal/base/look"
	"xlval/writer/internal/grid"
)

// projection is the portfolio's expected course, under its reconciliation with Results.
type projection struct {
	*sheet
	*compute.Projection
	date time.Time
	// results are the totals of the rows of Results, which owe nothing to the projection.
	results compute.Total
}

var kindNames = [...]string{compute.Benefit: "benefit", compute.Expense: "expense", compute.Premium: "premium"}

// outgo signs an amount as it counts in the loss.
func outgo(kind compute.Kind, amount float64) float64 {
	if kind == compute.Premium {
		return -amount
	}
	return amount
}

func (p projection) write() {
	const chartColumns = 11
	figures := p.figures()
	p.startPage(34, max(2+len(figures), chartColumns), 13)
	p.layout.Landscape = true
	p.row(grid.Text("Projection", &look.Title))
	p.note("Expected figures for the whole portfolio on the main basis. Policies in force and the reserve are those at the end of each period.", look.Note)
	p.row()
	top := p.rows + 1
	p.reconcile()
	p.skipTo(top + chartRows - 1)

	period := p.periodName()
	p.row()
	p.layout.RepeatedRow = p.rows + 1
	p.row(slices.Insert(headersOf(period, figures), 1, headers(0, "Ends in")...)...)
	p.addCharts(top, period, 2+len(figures))
	p.row(p.opening(p.Projection, len(figures))...)
	for i := range p.Periods {
		p.row(appendFigures(p.label(i+1), figures, &p.Periods[i])...)
	}
	p.row(p.total(figures)...)
}

func (p projection) periodName() string {
	if p.PerYear == 12 {
		return "Month"
	}
	return "Year"
}

// opening is period 0, which has only the first and the last of the figures.
func (p projection) opening(of *compute.Projection, figures int) line {
	cells := make(line, 2+figures)
	copy(cells, append(p.label(0), grid.Number(of.InForce, &money)))
	cells[len(cells)-1] = grid.Number(of.Reserve, &money)
	return cells
}

// reconcile sums the items' present values, which come from the projection, and
// sets them against the reserves, which come from the valuation.
func (p projection) reconcile() {
	p.row(headers(1, "Present value, premiums negative", "")...)
	total, size := 0.0, 0.0
	for i, item := range p.Items {
		p.row(labelled(p.itemName(i), &money, outgo(item.Kind, item.PV))...)
		total, size = total+outgo(item.Kind, item.PV), size+math.Abs(item.PV)
	}
	p.row(asTotal(labelled("Present value of the projection", &money, total))...)
	reserve := p.results.PVBenefits + p.results.PVExpenses - p.results.PVPremiums
	p.row(labelled("Count × Reserve in Results", &money, reserve)...)
	agrees := negligible(total-reserve, size)
	p.row(append(asTotal(labelled("Difference", &money, total-reserve)), verdict(agrees, "OK", "DIFFERS"))...)
	if added := p.results.Reserve - p.Reserve; agrees && !negligible(added, size) {
		p.row(labelled("Added by interim method and floor", &money, added)...)
		p.row(labelled("Total reserve in Results", &money, p.results.Reserve)...)
	}
}

// negligible says whether a difference is no more than rounding leaves in a sum of that size.
func negligible(difference, size float64) bool { return math.Abs(difference) <= 1e-8*size }

// itemName adds the kind where two items have one name.
func (p projection) itemName(i int) string {
	item := p.Items[i]
	if item.Name == "" {
		return kindNames[item.Kind]
	}
	if slices.ContainsFunc(p.Items, func(other compute.Item) bool { return other.Name == item.Name && other.Kind != item.Kind }) {
		return item.Name + " (" + kindNames[item.Kind] + ")"
	}
	return item.Name
}

// figures start with In force, and end with Net outgo, its present value and Reserve.
func (p projection) figures() (figures []figure[compute.Period]) {
	add := func(header string, of func(*compute.Period) float64) {
		figures = append(figures, figure[compute.Period]{column{header, &money}, of})
	}
	add("In force", func(period *compute.Period) float64 { return period.InForce })
	if slices.ContainsFunc(p.Periods, func(period compute.Period) bool { return period.Entered != 0 }) {
		add("Issued", func(period *compute.Period) float64 { return period.Entered })
	}
	for i, cause := range p.Causes {
		add("Exits "+cause, func(period *compute.Period) float64 { return entry(period.Exits, i) })
	}
	add("Matured", func(period *compute.Period) float64 { return period.Matured })
	for i := range p.Items {
		add(p.itemName(i), func(period *compute.Period) float64 { return entry(period.Amounts, i) })
	}
	add("Net outgo", p.netOutgo)
	add("PV net outgo", func(period *compute.Period) float64 { return period.PV })
	add("Reserve", func(period *compute.Period) float64 { return period.Reserve })
	return figures
}

func (p projection) netOutgo(period *compute.Period) (sum float64) {
	for i, item := range p.Items {
		sum += outgo(item.Kind, entry(period.Amounts, i))
	}
	return sum
}

// label gives a period's number and, with a valuation date, the month in which it ends.
func (p projection) label(period int) line {
	ends := ""
	if !p.date.IsZero() {
		ends = time.Date(p.date.Year(), p.date.Month()+time.Month(period*12/p.PerYear), 1, 0, 0, 0, 0, time.UTC).Format("2006-01")
	}
	return line{grid.Number(float64(period), &toTheLeft), grid.Text(ends, &toTheRight)}
}

// total sums the flows, but not the first and last figures, which are stocks.
func (p projection) total(figures []figure[compute.Period]) line {
	cells := labelled("Total", &money, math.NaN(), math.NaN())
	for _, f := range figures[1 : len(figures)-1] {
		sum := 0.0
		for i := range p.Periods {
			sum += f.of(&p.Periods[i])
		}
		cells = append(cells, grid.Number(sum, &money))
	}
	return asTotal(append(cells, grid.Text("", &money)))
}

// addCharts is called when the table's header has just been written.
func (p projection) addCharts(top int, period string, reserveColumn int) {
	if len(p.Periods) == 0 {
		return
	}
	header, last := p.rows, p.rows+1+len(p.Periods)
	largestReserve := max(math.Abs(p.Reserve), each.Largest(p.Periods, func(at compute.Period) float64 { return math.Abs(at.Reserve) }))
	largestOutgo := each.Largest(p.Periods, func(at compute.Period) float64 { return math.Abs(p.netOutgo(&at)) })
	span := min((len(p.layout.Widths)-3)/2, 7)
	draw := func(title string, left, column, first int, largest float64, color string) {
		p.chart(grid.Chart{
			Kind: grid.Lines, Title: title, Axis: period, Format: axisFormat(largest), Categories: grid.Column(1, first, last),
			Place:  grid.Area{Top: top, Left: left, Bottom: top + chartRows - 1, Right: left + span - 1},
			Series: []grid.Series{{Name: grid.At(header, column), Values: grid.Column(column, first, last), Color: color}},
		})
	}
	draw("Run-off of the reserve", 4, reserveColumn, header+1, largestReserve, mainColor)
	draw("Benefits and expenses less premiums", 4+span, reserveColumn-2, header+2, largestOutgo, secondColor)
}
