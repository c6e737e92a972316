package explain

import (
	"cmp"
	"math"

	"xlval/compute"
	fx "xlval/internal/app/explain/internal/formula"
	"xlval/internal/base/look"
	"xlval/internal/base/trace"
)

var (
	colKnot    = column(20, "", "From duration", look.Years)
	colFactor  = column(21, "", "Discount factor there", probability)
	colForward = column(22, "", "Yearly rate from there", colInterest.Format)
)

// curve is interest as a rate that changes at knots. The first rate also serves
// before its knot.
type curve struct{ knots []knot }

type knot struct{ time, rate, factor *fx.Expr }

type curveKey struct {
	table   *compute.Table
	shifted bool
}

// curve writes a table of interest out, once, as far as the policy needs it.
func (p *paper) curve(table *compute.Table, name string, shift *fx.Expr) *curve {
	key := curveKey{table, shift != nil}
	if p.curves[key] != nil {
		return p.curves[key]
	}
	if table.Axis == compute.Constant {
		cell := entryKey{table: table}
		if p.entries[cell] == nil {
			p.entries[cell] = entry(p.front, sectionBasis, name, p.source(name)).Constant(formFigure(1), table.Values[0], p.input().As(colInterest.Format))
		}
		p.curves[key] = &curve{[]knot{{rate: fx.Add(p.entries[cell], shift)}}}
		return p.curves[key]
	}
	entry(p.front, sectionBasis, name, "See the sheet "+p.interest.Name).Label(formFigure(1), table.Name, fixedStyle.Aligned("right"))
	if table.Axis == compute.ByPolicyYear {
		p.curves[key] = p.yearlyCurve(table, name, shift)
	} else {
		p.curves[key] = p.spotCurve(table, name, shift)
	}
	return p.curves[key]
}

// lastTime returns a time after which nothing is discounted.
func (p *paper) lastTime() float64 {
	last := p.traced.Duration
	for _, run := range runsOf(p.traced) {
		last = max(last, run.Horizon+1)
		for _, f := range run.Flows {
			if len(f.Certain) > 0 {
				last = max(last, f.End)
			}
		}
	}
	return last
}

func (p *paper) interestRow(name string) *fx.Row {
	row := p.interest.Row()
	row.Label(colUse, name, look.Plain)
	return row
}

func (p *paper) citeInterest(row *fx.Row, table *compute.Table, index int, shift *fx.Expr) *fx.Expr {
	return fx.Add(p.cite(row, table, trace.Entry{Key: table.First + index, Value: table.Values[index]}, 1, colInterest.Format), shift)
}

func (p *paper) yearlyCurve(table *compute.Table, name string, shift *fx.Expr) *curve {
	c, factor, last := &curve{}, fx.One, p.lastTime()
	for i := 0; i < len(table.Values) && float64(i) <= last && !math.IsNaN(table.Values[i]); i++ {
		row := p.interestRow(name)
		k := knot{row.Constant(colKnot, float64(table.First+i-1), look.Plain), row.Set(colForward, p.citeInterest(row, table, i, shift)), row.Set(colFactor, factor)}
		c.knots, factor = append(c.knots, k), fx.Div(k.factor, fx.Add(fx.One, k.rate))
	}
	return c
}

// spotCurve joins the discount factors of spot rates log-linearly, which gives
// each interval one forward rate.
func (p *paper) spotCurve(table *compute.Table, name string, shift *fx.Expr) *curve {
	perYear, last := fx.One, p.lastTime()
	if table.Axis == compute.ByProjectionMonth {
		perYear = fx.Num(12)
	}
	row := p.interestRow(name)
	row.Label(colKey, "valuation date", look.Plain)
	c, at := &curve{}, knot{time: row.Set(colKnot, p.duration), factor: row.Set(colFactor, fx.One)}
	var spot *fx.Expr
	for i := 0; i < len(table.Values) && at.time.Value() <= last; i++ {
		if math.IsNaN(table.Values[i]) {
			continue
		}
		nextRow, years := p.interestRow(name), fx.Div(fx.Int(table.First+i), perYear)
		spot = p.citeInterest(nextRow, table, i, shift)
		next := knot{time: nextRow.Set(colKnot, fx.Add(p.duration, years)), factor: nextRow.Set(colFactor, discount(spot, years))}
		at.rate = row.Set(colForward, fx.Sub(fx.Pow(fx.Div(at.factor, next.factor), fx.Div(fx.One, fx.Sub(next.time, at.time))), fx.One))
		c.knots, at, row = append(c.knots, at), next, nextRow
	}
	at.rate = row.Set(colForward, spot)
	c.knots = append(c.knots, at)
	return c
}

func discount(rate, years *fx.Expr) *fx.Expr {
	return fx.Div(fx.One, fx.Pow(fx.Add(fx.One, rate), years))
}

// segment returns the knot whose rate holds just after a time.
func (c *curve) segment(t float64) int {
	i := 0
	for i+1 < len(c.knots) && c.knots[i+1].time.Value() <= t+sameInstant {
		i++
	}
	return i
}

func (c *curve) rate(t float64) *fx.Expr { return c.knots[c.segment(t)].rate }

// between returns the discount factor from a later time back to an earlier one.
// rate, if it is not nil, is a cell that holds the rate at the earlier time.
func (c *curve) between(early, late, rate *fx.Expr) *fx.Expr {
	if math.Abs(late.Value()-early.Value()) <= sameInstant {
		return fx.One
	}
	first, last := c.knots[c.segment(early.Value())], c.knots[c.segment(late.Value()-2*sameInstant)]
	if first != last {
		return fx.Div(fx.Mul(last.factor, fx.Pow(fx.Add(fx.One, first.rate), fx.Sub(early, first.time))),
			fx.Mul(first.factor, fx.Pow(fx.Add(fx.One, last.rate), fx.Sub(late, last.time))))
	}
	return discount(cmp.Or(rate, first.rate), fx.Sub(late, early))
}
