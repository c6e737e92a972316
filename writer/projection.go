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
	results      compute.Total
	cededReserve float64
}

// projected is a column of the table. A stock stands at a date, so it has a value in period 0 and no total.
type projected struct {
	figure[period]
	isStock bool
}

func flow(header string, of func(*period) float64) projected {
	return projected{figure[period]{column{header, &money}, of}, false}
}

func stock(header string, of func(*period) float64) projected {
	return projected{flow(header, of).figure, true}
}

func plainFigures(columns []projected) []figure[period] {
	return each.Map(columns, func(c projected) figure[period] { return c.figure })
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
	if p.Ceded != nil {
		p.reconcileCeded()
	}
	p.skipTo(top + chartRows - 1)

	periods := periodsOf(p.Projection)
	p.row()
	p.layout.RepeatedRow = p.rows + 1
	p.row(slices.Insert(headersOf(p.periodName(), plainFigures(figures)), 1, headers(0, "Ends in")...)...)
	p.addCharts(top, figures, periods)
	for i := range periods {
		p.row(p.line(i, figures, &periods[i])...)
	}
	p.row(totalLine(figures, periods[1:])...)
}

func (p projection) periodName() string {
	if p.PerYear == 12 {
		return "Month"
	}
	return "Year"
}

// line is a row of the table.
func (p projection) line(number int, figures []projected, at *period) line {
	cells := p.label(number)
	for _, f := range figures {
		if cells = append(cells, grid.Cell{}); number > 0 || f.isStock {
			cells[len(cells)-1] = grid.Number(f.of(at), &money)
		}
	}
	return cells
}

// listItems writes each item's present value, and returns their sum and the sum of their sizes.
func (p projection) listItems(items []compute.Item) (total, size float64) {
	for i, item := range items {
		p.row(labelled(itemName(items, i), &money, outgo(item.Kind, item.PV))...)
		total, size = total+outgo(item.Kind, item.PV), size+math.Abs(item.PV)
	}
	return total, size
}

// reconcile sums the items' present values, which come from the projection, and
// sets them against the reserves, which come from the valuation.
func (p projection) reconcile() {
	p.row(headers(1, "Present value, premiums negative", "")...)
	total, size := p.listItems(p.Items)
	p.row(asTotal(labelled("Present value of the projection", &money, total))...)
	reserve := p.results.PVBenefits + p.results.PVExpenses - p.results.PVPremiums
	p.row(labelled("Count × Reserve in Results", &money, reserve)...)
	agrees := negligible(total-reserve, size)
	p.row(append(asTotal(labelled("Difference", &money, total-reserve)), verdict(agrees, "DIFFERS"))...)
	if added := p.results.Reserve - p.Reserve; agrees && !negligible(added, size) {
		p.row(labelled("Added by interim method and floor", &money, added)...)
		p.row(labelled("Total reserve in Results", &money, p.results.Reserve)...)
	}
}

// negligible says whether a difference is no more than rounding leaves in a sum of that size.
func negligible(difference, size float64) bool { return math.Abs(difference) <= 1e-8*size }

// itemName adds the kind where two items have one name, and puts a treaty's name first.
func itemName(items []compute.Item, i int) string {
	item := items[i]
	name := item.Name
	if name == "" {
		name = kindNames[item.Kind]
	} else if slices.ContainsFunc(items, func(other compute.Item) bool {
		return other.Name == name && other.Treaty == item.Treaty && other.Kind != item.Kind
	}) {
		name += " (" + kindNames[item.Kind] + ")"
	}
	if item.Treaty != "" {
		return item.Treaty + ": " + name
	}
	return name
}

func (p projection) figures() []projected {
	figures := []projected{stock("In force", func(at *period) float64 { return at.InForce })}
	if slices.ContainsFunc(p.Periods, func(at compute.Period) bool { return at.Entered != 0 }) {
		figures = append(figures, flow("Issued", func(at *period) float64 { return at.Entered }))
	}
	for i, cause := range p.Causes {
		figures = append(figures, flow("Exits "+cause, func(at *period) float64 { return entry(at.Exits, i) }))
	}
	figures = append(figures, flow("Matured", func(at *period) float64 { return at.Matured }))
	for i := range p.Items {
		figures = append(figures, flow(itemName(p.Items, i), func(at *period) float64 { return entry(at.Amounts, i) }))
	}
	figures = append(figures,
		flow("Net outgo", func(at *period) float64 { return netOutgo(p.Items, &at.Period) }),
		flow("PV net outgo", func(at *period) float64 { return at.PV }),
		stock("Reserve", func(at *period) float64 { return at.Reserve }))
	if p.Ceded != nil {
		figures = append(figures, p.cededFigures()...)
	}
	return figures
}

func netOutgo(items []compute.Item, at *compute.Period) (sum float64) {
	for i, item := range items {
		sum += outgo(item.Kind, entry(at.Amounts, i))
	}
	return sum
}

// label gives a period's number and, with a valuation date, the month in which it ends.
func (p projection) label(number int) line {
	ends := ""
	if !p.date.IsZero() {
		ends = time.Date(p.date.Year(), p.date.Month()+time.Month(number*12/p.PerYear), 1, 0, 0, 0, 0, time.UTC).Format("2006-01")
	}
	return line{grid.Number(float64(number), &toTheLeft), grid.Text(ends, &toTheRight)}
}

// totalLine sums the flows.
func totalLine(figures []projected, periods []period) line {
	cells := labelled("Total", &money, math.NaN())
	for _, f := range figures {
		sum := 0.0
		for i := range periods {
			sum += f.of(&periods[i])
		}
		if f.isStock {
			sum = math.NaN()
		}
		cells = append(cells, grid.Number(sum, &money))
	}
	return asTotal(cells)
}

// addCharts is called when the table's header has just been written. With treaties, each chart has the retained line too.
func (p projection) addCharts(top int, figures []projected, periods []period) {
	if len(periods) == 1 {
		return
	}
	const labels = 2
	header, last := p.rows, p.rows+len(periods)
	span := min((len(p.layout.Widths)-3)/2, 7)
	draw := func(title string, left, first int, color string, gross, retained int) {
		chart := grid.Chart{
			Kind: grid.Lines, Title: title, Axis: p.periodName(), Categories: grid.Column(1, first, last),
			Place: grid.Area{Top: top, Left: left, Bottom: top + chartRows - 1, Right: left + span - 1},
		}
		largest := 0.0
		add := func(i int, color string) {
			column := labels + 1 + i
			chart.Series = append(chart.Series, grid.Series{Name: grid.At(header, column), Values: grid.Column(column, first, last), Color: color})
			largest = max(largest, each.Largest(periods, func(at period) float64 { return math.Abs(figures[i].of(&at)) }))
		}
		if add(gross, color); p.Ceded != nil {
			add(retained, fallColor)
		}
		chart.Format = axisFormat(largest)
		p.chart(chart)
	}
	reserve := slices.IndexFunc(figures, func(f projected) bool { return f.isStock && f.header == "Reserve" })
	draw("Run-off of the reserve", 4, header+1, mainColor, reserve, len(figures)-1)
	draw("Benefits and expenses less premiums", 4+span, header+2, secondColor, reserve-2, len(figures)-2)
}
