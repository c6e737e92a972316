package reconcile

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"xlval/internal/base/look"
	"xlval/internal/base/sheet"
)

// band is the policies of one product, or of some ages or durations. Its sums are in our units.
type band struct {
	name                    string
	policies, differ, still int
	// gross is left without its signs.
	theirs, difference, left, gross float64
}

func (b *band) add(f figures, i int, p *policy) {
	theirs := f.theirs(i, p)
	if b.policies++; !p.agrees(p.ours) {
		b.differ++
	}
	if b.theirs, b.difference = b.theirs+theirs, b.difference+p.ours-theirs; !p.agrees(f.shown(i)) {
		b.still, b.left, b.gross = b.still+1, b.left+f.own[i]-theirs, b.gross+f.gap(i, p)
	}
}

// bands sums the policies by their place in a list of names.
func (r *Reconciliation) bands(names []string, place func(*policy) int) (bands []band, total band) {
	bands, total.name = make([]band, len(names)), "Total"
	f := r.explained.filled(r.compared)
	for i, p := range r.compared {
		at := place(p)
		bands[at].name = names[at]
		bands[at].add(f, i, p)
		total.add(f, i, p)
	}
	return slices.DeleteFunc(bands, func(b band) bool { return b.policies == 0 }), total
}

// byYears names the bands that start at some whole years, and finds a figure's.
func byYears(years func(*policy) float64, starts ...int) (names []string, place func(*policy) int) {
	names = []string{fmt.Sprint("under ", starts[0])}
	for i, start := range starts {
		switch {
		case i+1 == len(starts):
			names = append(names, fmt.Sprint(start, " and over"))
		case starts[i+1] == start+1:
			names = append(names, fmt.Sprint(start))
		default:
			names = append(names, fmt.Sprint(start, " to ", starts[i+1]-1))
		}
	}
	return names, func(p *policy) int {
		at, _ := slices.BinarySearch(starts, int(math.Floor(years(p)))+1)
		return at
	}
}

// left shows where the differences lie, before the explanation and after it.
func (p *page) left() {
	if p.Differ == 0 {
		return
	}
	p.start(leftSheet, 24, 10, 10, 18, 16, 11, 16, 18, 13, 2, 76)
	p.Fail(p.File.SetPageLayout(leftSheet, &excelize.PageLayoutOptions{FitToHeight: new(1)}))
	p.Row(p.Text(leftSheet, look.Title))
	note := "A difference is ours less theirs, in our units. Left is what remains outside the tolerance after the best explanation."
	if p.Largest == nil {
		note += " Nothing does, so the charts show the difference before it."
	}
	p.prose(note, look.Note)
	var products []string
	for _, policy := range p.compared {
		if !slices.Contains(products, policy.product) {
			products = append(products, policy.product)
		}
	}
	p.breakdown("Product", products, func(policy *policy) int { return slices.Index(products, policy.product) })
	ages, byAge := byYears(func(policy *policy) float64 { return policy.age }, 20, 30, 40, 50, 60, 70, 80, 90)
	p.breakdown("Age today", ages, byAge)
	durations, byDuration := byYears(func(policy *policy) float64 { return policy.duration }, 1, 2, 3, 5, 10, 15, 20, 30)
	p.breakdown("Duration", durations, byDuration)
	p.Fail(p.Stream.Flush())
}

// breakdown writes a table, with its chart beside it.
func (p *page) breakdown(by string, names []string, place func(*policy) int) {
	const chartRows, differenceColumn, leftColumn = 13, 4, 6
	p.Row()
	top := p.Rows
	headers := []string{by, "Policies", "Differ", "Theirs", "Difference", "Still differ", "Left", "Left, without signs", "Left, of theirs"}
	p.header(1, headers...)
	write := func(b band, style look.Style) {
		p.Row(p.Text(b.name, style), p.count(b.policies, style), p.count(b.differ, style), p.money(b.theirs, style), p.money(b.difference, style),
			p.count(b.still, style), p.money(b.left, style), p.money(b.gross, style), p.Number(b.left/math.Abs(b.theirs), style.As("0.000%")))
	}
	bands, total := p.bands(names, place)
	for _, b := range bands {
		write(b, look.Plain)
	}
	write(total, look.Total)
	for p.Rows < top+chartRows {
		p.Row()
	}
	column, format := leftColumn, look.Whole
	if p.Largest == nil {
		column = differenceColumn
	}
	if !slices.ContainsFunc(bands, func(b band) bool { return math.Abs(b.left) >= 10 || p.Largest == nil && math.Abs(b.difference) >= 10 }) {
		format = "General"
	}
	cells := func(column, from, to int) string {
		name := sheet.ColumnName(column)
		return fmt.Sprintf("'%s'!$%s$%d:$%[2]s$%[4]d", leftSheet, name, from+1, to+1)
	}
	font, bold := excelize.Font{Family: look.Font, Size: 9, Color: look.Grey}, excelize.Font{Family: look.Font, Size: 10, Bold: true, Color: look.Navy}
	p.Fail(p.File.AddChart(leftSheet, sheet.Ref(top, p.columns-1), &excelize.Chart{
		Type: excelize.Col, VaryColors: new(false), Dimension: excelize.ChartDimension{Width: 530, Height: 18 * chartRows}, Legend: excelize.ChartLegend{Position: "none"},
		Title: excelize.ChartTitle{Paragraph: []excelize.RichTextRun{{Text: headers[column] + ", by " + strings.ToLower(by), Font: &bold}}},
		XAxis: excelize.ChartAxis{Font: font, TickLabelPosition: excelize.ChartTickLabelLow},
		YAxis: excelize.ChartAxis{Font: font, MajorGridLines: true, NumFmt: excelize.ChartNumFmt{CustomNumFmt: format}},
		Series: []excelize.ChartSeries{{
			Name: cells(column, top, top), Categories: cells(0, top+1, top+len(bands)), Values: cells(column, top+1, top+len(bands)),
			Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{look.Navy}},
		}},
	}))
}
