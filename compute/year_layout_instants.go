package compute

import (
	"math"

	"xlval/compute/internal/calendar"
)

// exits tells of the exits that close or open a period now.
func (y *layout) exits(at calendar.Stage) {
	if y.clocked {
		if at == calendar.Closing && y.monthly { // who moves is each cohort's own affair
			y.activateClaims(true)
			y.listener.strike(at, nil)
		}
		return
	}
	rows := y.listed[:0]
	for _, row := range y.sudden[at] {
		if y.chances[row] = y.suddenChance(row, at); y.chances[row] != 0 && (y.kept == 0 || row < y.kept) {
			rows = append(rows, row)
		}
	}
	if y.listed = rows; len(rows) > 0 {
		y.activateClaims(at == calendar.Closing)
		y.listener.strike(at, rows)
	}
}

// suddenChance returns the chance that a row takes, now, a policy that is still there.
func (y *layout) suddenChance(row int, at calendar.Stage) float64 {
	if !y.acts(row, y.time(), at == calendar.Closing) {
		return 0
	}
	p := &y.curves[y.chain.curveOf[row]]
	now, monthly := p.Own(y.place(y.now)), y.monthly
	if y.lead(row) > 0 {
		monthly = calendar.Falls(now.Gone, 12)
	}
	return p.Strike(y.rates, row, now, monthly)
}

// activateClaims finds the claims that count for an exit now.
func (y *layout) activateClaims(closes bool) {
	y.gauge.ready = false // they may not be those of the next span
	for _, i := range y.claims {
		y.active[i] = y.windows[i].holds(y.time(), closes)
	}
}

// payments tells of what is due now, in advance or in arrears.
func (y *layout) payments(at calendar.Stage) {
	flows := y.listed[:0]
	for _, i := range y.dueAt[at] {
		if y.isDue(i) {
			flows = append(flows, i)
		}
	}
	if y.listed = flows; len(flows) > 0 {
		y.listener.pay(at, flows)
	}
}

func (y *layout) isDue(i int) bool {
	f, w, t := &y.flows[i], &y.windows[i], y.time()
	if f.On == OnSurvival {
		return (f.PerYear == 12 && y.monthly || calendar.Falls(y.now, f.PerYear)) && w.holds(t, f.Arrears)
	}
	return y.dueOnce(i, t)
}

// dueOnce says that a flow on issue or on maturity falls due at a time, or that a certain one starts.
func (m *policyModel) dueOnce(i int, t float64) bool {
	switch f, w := &m.flows[i], &m.windows[i]; f.On {
	case OnIssue:
		return t <= calendar.SameInstant && w.holds(0, false)
	case OnMaturity:
		return math.Abs(t-w.end) <= calendar.SameInstant && w.start <= w.end || f.End.Kind == InState && t >= w.start-calendar.SameInstant
	default:
		return math.Abs(t-w.start) <= calendar.SameInstant
	}
}

// woolhouseLever says how much of an instalment at t goes to one end of a stretch:
// its distance from the other end, over the stretch's length. That takes discounted
// survival as linear in between, as two terms of Woolhouse's formula do:
//
//	ä(m) = ä - (m-1)/(2m) (1 - nEx)
func woolhouseLever(end calendar.Stage, t float64, from, to calendar.Point) float64 {
	if end == calendar.Arrears {
		return t - from.T
	}
	return to.T - t
}
