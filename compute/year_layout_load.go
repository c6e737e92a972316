package compute

import (
	"slices"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/survival"
)

// loadRates looks up the rates that hold from the part s of the year.
func (y *layout) loadRates(s float64) {
	y.smooth, y.sudden[calendar.Closing], y.sudden[calendar.Opening] = y.editable, y.sudden[calendar.Closing][:0], y.sudden[calendar.Opening][:0]
	for i := range y.curves {
		p := &y.curves[i]
		if gone := y.loadCurve(p, i, y.rates, y.year, s); y.editable {
			p.KeepZeros(y.rates, gone)
		}
		y.smooth = y.smooth || p.Trouble != survival.Sound || p.Gone || p.Slack == 0
	}
	y.enterSegment(s)
	for row := range y.rates {
		r, at := &y.rates[row], calendar.Closing
		if r.Timing.Opens() {
			at = calendar.Opening
		}
		if y.smooth = y.smooth || r.Smooth > 0; r.Smooth < r.Q {
			y.sudden[at] = append(y.sudden[at], row)
		}
	}
}

// loadAmounts sorts the flows that can be paid in the year by when they are.
func (y *layout) loadAmounts() {
	y.weightings = y.columns.weightings(y.year)
	y.live, y.claims, y.streams, y.approximated = y.live[:0], y.claims[:0], y.streams[:0], y.approximated[:0]
	y.dueAt[calendar.Arrears], y.dueAt[calendar.Advance] = y.dueAt[calendar.Arrears][:0], y.dueAt[calendar.Advance][:0]
	for i := range y.flows {
		if y.active[i] = false; !y.isLive(i) {
			continue
		}
		y.live, y.amounts[i] = append(y.live, i), y.weightings[i].weight*y.yearAmount(i, y.year)
		switch f := &y.flows[i]; {
		case y.woolhouse && f.annuity() && f.PerYear != 1 && f.reserve == nil && !f.rowClocked:
			y.approximated = append(y.approximated, i)
		case f.On == OnCause:
			y.claims = append(y.claims, i)
		case f.annuity() && f.continuous():
			y.streams = append(y.streams, i)
		case f.annuity() && f.Arrears:
			y.dueAt[calendar.Arrears] = append(y.dueAt[calendar.Arrears], i)
		default:
			y.dueAt[calendar.Advance] = append(y.dueAt[calendar.Advance], i)
		}
	}
	y.shaped = false
	for i := 0; y.formulas && i < len(y.live); i++ {
		f := &y.flows[y.live[i]]
		y.shaped = y.shaped || f.parts[smooth] != nil || f.timed != nil && (y.aversion > 0 || f.reserve != nil)
	}
}

func (y *layout) isLive(i int) bool {
	w, year := &y.windows[i], float64(y.year)
	switch y.flows[i].On {
	case OnIssue:
		return y.year == 0
	case OnMaturity:
		return y.flows[i].End.Kind == InState || calendar.Floor(w.end) == y.year
	case OnCertain:
		return calendar.Floor(w.start) == y.year
	default:
		return w.start < year+1 && w.end > year && (y.weightings[i].weight != 0 || y.editable)
	}
}

// cut lists the instants from first to last at which anything jumps.
func (y *layout) cut(first, last float64) {
	g := calendar.NewGrid(first, last, y.cuts)
	year, smooth := float64(y.year), y.smooth || len(y.streams) > 0 || y.changingRates || y.segmented()
	for _, i := range y.live {
		g.Add(y.windows[i].start - year)
		g.Add(y.windows[i].end - year)
		if f := &y.flows[i]; y.clocked && (f.On == OnMaturity || f.annuity() && f.continuous()) {
			for _, end := range [...]Moment{f.Start, f.End} {
				if end.Kind == InState {
					g.AddEvery(12, end.Value)
				}
			}
		}
	}
	for _, until := range y.until {
		g.Add(until - year)
	}
	y.cutAtTimings(&g)
	y.gauge = spanGauge{last: last, alike: g.Empty() && !y.projected() && !y.changingRates && !y.shaped}
	// The most frequent instants go first, since they usually include the others.
	for _, perYear := range y.frequencies {
		if y.cutsAt(perYear, smooth) {
			g.AddEvery(perYear, 0)
		}
	}
	if smooth && (y.projectedRates || y.projectedAmounts) {
		g.AddEvery(12, y.origin-year)
	}
	if smooth && y.discount.spot != nil {
		g.AddEvery(int(y.discount.spot.perYear), y.discount.origin-year)
	}
	if y.segmented() {
		y.cutAtSegments(&g)
	}
	g.AddEvery(y.perYear, y.periodsFrom-year)
	y.cuts = g.Finish()
}

// cutsAt says whether anything happens so many times in the year.
func (y *layout) cutsAt(perYear int, smooth bool) bool {
	for _, i := range y.live {
		if y.flows[i].jumps(perYear, smooth) {
			return true
		}
	}
	return perYear == 12 && y.monthlyRates
}

// jumps says that a flow needs a cut so many times a year. A claim does only if something acts between instants.
func (f *flow) jumps(perYear int, smooth bool) bool {
	return f.PerYear == perYear && (f.annuity() || f.On == OnCause && smooth) ||
		smooth && f.timed != nil && (f.On == OnCause || f.annuity() && f.continuous()) && slices.Contains(f.timed.every, perYear)
}
