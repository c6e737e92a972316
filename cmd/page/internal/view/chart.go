package view

import (
	"math"
	"strconv"
	"strings"

	"xlval/internal/base/report"
)

// Span is a bar from one amount to another. Kind is its class: "level", "rise" or "fall".
type Span struct {
	From, To float64
	Kind     string
}

// Level is a bar that stands on 0.
func Level(amount float64) Span { return Span{0, amount, "level"} }

// Step is a bar that is coloured by its direction.
func Step(from, by float64) Span {
	if by < 0 {
		return Span{from, from + by, "fall"}
	}
	return Span{from, from + by, "rise"}
}

// Bars draws each span for a row of a table, all on one scale, with a line at 0.
func Bars(spans []Span) (bars []Node) {
	var amounts []float64
	for _, span := range spans {
		amounts = append(amounts, span.From, span.To)
	}
	low, high := extent(amounts)
	x := scale{low, high, 0.5, 99.5}
	for _, span := range spans {
		bar := El("svg").With("viewBox", "0 0 100 10", "preserveAspectRatio", "none")
		if width := math.Abs(x.at(span.To) - x.at(span.From)); isFinite(width) && math.Abs(span.To-span.From) >= halfCent {
			const thinnest = 0.4
			bar.Add(El("rect."+span.Kind).With("x", coordinate(x.at(min(span.From, span.To))), "y", "2", "width", coordinate(max(width, thinnest)), "height", "6"))
		}
		bar.Add(line("line.zero", x.at(0), 0, x.at(0), 10))
		bars = append(bars, bar)
	}
	return bars
}

const halfCent = 0.005

// Series is a line of a chart, with a value for each of the chart's times.
type Series struct {
	Name   string
	Values []float64
}

// The size of a chart of lines, and the edges of its plot.
const (
	chartWidth, chartHeight                  = 520, 230
	plotLeft, plotRight, plotTop, plotBottom = 52, 508, 10, 192
)

// Lines draws up to three series against years from the valuation date. Each has
// a dash of its own as well as a colour.
func Lines(title string, years []float64, series ...Series) Node {
	var all []float64
	for _, s := range series {
		all = append(all, s.Values...)
	}
	levels := ticks(extent(all))
	y := scale{levels[0], levels[len(levels)-1], plotBottom, plotTop}
	_, last := extent(years)
	x := scale{0, last, plotLeft, plotRight}

	svg := El("svg").With("viewBox", "0 0 "+coordinate(chartWidth)+" "+coordinate(chartHeight), "role", "img", "aria-label", describe(title, years, series))
	for _, level := range levels {
		kind := "line.grid"
		if level == 0 {
			kind = "line.zero"
		}
		svg.Add(line(kind, plotLeft, y.at(level), plotRight, y.at(level)), label(plotLeft-8, y.at(level)+4, "end", brief(level, max(y.high, -y.low))))
	}
	for _, year := range ticks(0, last) {
		if year <= last {
			svg.Add(label(x.at(year), plotBottom+17, "middle", brief(year, 1)))
		}
	}
	svg.Add(label((plotLeft+plotRight)/2, chartHeight-3, "middle", "Years from the valuation date"))
	legend := El("ul.legend").With("aria-hidden", "true")
	for i, s := range series {
		var points []string
		for j, value := range s.Values {
			if isFinite(value) {
				points = append(points, coordinate(x.at(years[j]))+","+coordinate(y.at(value)))
			}
		}
		if len(points) == 1 { // a line with no length shows as a dot
			points = append(points, points[0])
		}
		class := ".series.series-" + strconv.Itoa(i+1)
		svg.Add(El("polyline"+class).With("points", strings.Join(points, " ")))
		legend.Add(El("li", El("svg", line("line"+class, 2, 5, 22, 5)).With("viewBox", "0 0 24 10"), Text(s.Name)))
	}
	return El("figure", El("figcaption", Say("span", title), legend), svg)
}

// describe says what a chart shows to someone who cannot see it.
func describe(title string, years []float64, series []Series) string {
	text := title + "."
	for _, s := range series {
		peak := 0
		for i, value := range s.Values {
			if math.Abs(value) > math.Abs(s.Values[peak]) {
				peak = i
			}
		}
		text += report.Sprintf(" %s: %s at first, and at its largest %s, after %.3g years.", s.Name, report.Money(s.Values[0]), report.Money(s.Values[peak]), years[peak])
	}
	return text + " The table below has every figure."
}

// scale takes the amounts from low to high to the coordinates from start to end.
type scale struct{ low, high, start, end float64 }

func (s scale) at(amount float64) float64 {
	return s.start + (amount-s.low)/(s.high-s.low)*(s.end-s.start)
}

// extent returns a range that holds 0 and the finite values. It is never so
// narrow that rounding errors would fill it.
func extent(values []float64) (low, high float64) {
	for _, value := range values {
		if isFinite(value) {
			low, high = min(low, value), max(high, value)
		}
	}
	if high-low < halfCent {
		return 0, 1
	}
	const unseen = 1e-9
	if low > -unseen*high {
		low = 0
	} else if high < -unseen*low {
		high = 0
	}
	return low, high
}

// ticks covers a range with round numbers, 1, 2 or 5 times a power of ten apart.
func ticks(low, high float64) (all []float64) {
	const most = 7
	step := math.Pow(10, math.Floor(math.Log10((high-low)/most)))
	for _, times := range []float64{1, 2, 5, 10} {
		if (high-low)/(step*times) <= most {
			step *= times
			break
		}
	}
	for n := math.Floor(low / step); n <= math.Ceil(high/step); n++ {
		all = append(all, n*step)
	}
	return all
}

// brief writes a tick in the unit that suits the largest on its axis: 2.5m for 2,500,000.
func brief(tick, largest float64) string {
	if tick == 0 {
		return "0"
	}
	suffix := ""
	for _, next := range []string{"k", "m", "bn", "tn"} {
		if largest >= 1000 {
			tick, largest, suffix = tick/1000, largest/1000, next
		}
	}
	return strconv.FormatFloat(tick, 'g', 6, 64) + suffix
}

func line(kind string, x1, y1, x2, y2 float64) Node {
	return El(kind).With("x1", coordinate(x1), "y1", coordinate(y1), "x2", coordinate(x2), "y2", coordinate(y2))
}

func label(x, y float64, anchor, text string) Node {
	return Say("text", text).With("x", coordinate(x), "y", coordinate(y), "text-anchor", anchor)
}

func coordinate(x float64) string { return strconv.FormatFloat(math.Round(100*x)/100, 'f', -1, 64) }

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
