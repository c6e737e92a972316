package compute

import (
	"math"
	"slices"

	"xlval/compute/internal/calendar"
)

// leg is a part of a policy year in which no rate changes, and no payment or cause starts or ends.
// It takes in the payments in advance at its start, and those in arrears at its end.
type leg struct {
	// number is its own among the legs, and place that of its frame.
	year, number, place int
	// era counts the edges up to its start, and onEdge says that it starts at one.
	era    int
	onEdge bool
}

// bounds are parts of a policy year.
type bounds struct{ first, last float64 }

func (w *walk) startTime() float64 { return float64(w.year) + w.first }

// setting is all that legs and frames depend on, beside the edges.
type setting struct {
	cutting string
	// knots is the number of those of a spot curve in a year.
	knots, periods      int
	tables, curve, from float64
	birthdays           [maxLives]float64
}

// phase returns the origin of so many cuts a year, or 0 if they are those that count from issue.
func phase(origin float64, perYear int) float64 {
	if origin*float64(perYear) == math.Round(origin*float64(perYear)) {
		return 0
	}
	return origin
}

// mostFrames is how many may be kept from earlier walks.
const mostFrames = 30

// findLegs divides the time from the start of the walk to its end, unless it is divided as for the last walk.
func (w *walk) findLegs(start, end float64) {
	now := setting{cutting: w.route.cutting, periods: w.perYear, from: w.periodsFrom}
	if w.discount.spot != nil {
		now.knots = int(w.discount.spot.perYear)
		now.curve = phase(w.discount.origin, now.knots)
	}
	if w.projectedRates || w.projectedAmounts {
		now.tables = phase(w.origin, 12)
	}
	if w.birthdays != nil {
		now.birthdays = w.birthdays.fraction
	}
	w.edges, w.lastEdges = w.findEdges(start, end, w.lastEdges), w.edges
	switch {
	case now == w.setting && end == w.legsEnd && slices.Equal(w.edges, w.lastEdges):
		return
	case now != w.setting || len(w.frames) > mostFrames:
		w.stamps++
		w.setting, w.framesStamp, w.frames = now, w.stamps, w.frames[:0]
	}
	w.legs, w.legsEnd = w.legs[:0], end
	edges, era := w.edges, 0
	var usual []int // the frames of a whole year with no edge inside
	for year := calendar.Floor(start); year < calendar.Ceil(end); year++ {
		t, opens := float64(year), era
		for ; edges[0] <= t+calendar.SameInstant; edges = edges[1:] {
			era++
		}
		places := usual
		if whole := start <= t && end >= t+1 && edges[0] >= t+1-calendar.SameInstant; !whole {
			w.oddYear = w.divideYear(bounds{max(0, start-t), min(1, end-t)}, t, edges, w.oddYear)
			places = w.oddYear
		} else if usual == nil {
			w.usualYear = w.divideYear(bounds{0, 1}, t, edges, w.usualYear)
			places, usual = w.usualYear, w.usualYear
		}
		for _, place := range places {
			for ; edges[0] <= t+w.frames[place].first+calendar.SameInstant; edges = edges[1:] {
				era++
			}
			w.legs, opens = append(w.legs, leg{year, len(w.legs), place, era, era > opens}), era
		}
	}
}

// findEdges lists in order the times at which something happens once: the start, and after it each
// start or end of a payment, end of a cause and change of a stress. The last is +Inf. It writes over the edges given.
func (w *walk) findEdges(start, end float64, edges []float64) []float64 {
	edges = append(edges[:0], start)
	add := func(t float64) {
		if t > start && t < end {
			edges = append(edges, t)
		}
	}
	for _, window := range w.windows {
		add(window.start)
		add(window.end)
	}
	for row, until := range w.until {
		if add(until); w.chain.rows[row].Until.Kind == Maturity {
			add(math.Ceil(w.term-calendar.SameInstant) - 1) // the last year lacks the exit at its end
		}
	}
	for t := start; w.stressPerYear > 0 && t < end; add(t) {
		t = w.nextStress(t)
	}
	slices.Sort(edges)
	return append(slices.Compact(edges), math.Inf(1))
}

// divideYear returns the frames of a part of the year from an anniversary, cut at the edges and wherever a rate or an age can change.
func (w *walk) divideYear(b bounds, anniversary float64, edges []float64, room []int) []int {
	g := calendar.NewGrid(b.first, b.last, w.room[0])
	if w.changingRates && w.monthlyRates {
		g.AddEvery(12, 0)
	}
	if w.projectedRates {
		g.AddEvery(12, w.origin-anniversary)
	}
	for life := 0; w.birthdays != nil && life < w.chain.lives; life++ {
		g.Add(1 - w.fraction(life))
	}
	for ; edges[0] < anniversary+1; edges = edges[1:] {
		g.Add(edges[0] - anniversary)
	}
	places, cuts := room[:0], g.Finish()
	w.room[0] = cuts
	for i, last := range cuts[1:] {
		places = append(places, w.frameFor(bounds{cuts[i], last}, false))
	}
	return places
}
