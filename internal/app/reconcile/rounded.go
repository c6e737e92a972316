package reconcile

import (
	"math"
	"slices"
	"strconv"
)

// roundingWay is how a system may bring a figure to a whole number of steps.
type roundingWay struct {
	verb string
	// reach is the most that it moves a figure, in steps.
	reach float64
	round func(float64) float64
}

var roundingWays = []roundingWay{
	{"rounded", 0.5, math.Round},
	{"cut", 1, math.Trunc},
	{"rounded down", 1, math.Floor},
	{"rounded up", 1, math.Ceil},
	{"rounded away from zero", 1, func(x float64) float64 { return math.Copysign(math.Ceil(math.Abs(x)), x) }},
}

// gives says that a figure, rounded this way, is theirs. One on an edge may have gone to either side.
func (w *roundingWay) gives(p *policy, figure float64) bool {
	const edge = 1e-6
	steps, wanted := figure/p.step, math.Round(p.theirs/p.step)
	return w.round(steps-edge) == wanted || w.round(steps+edge) == wanted
}

// wayToTheirs returns the way of rounding that leads from some figures to theirs, or nil.
// It must hold for a fair part of the policies, and for nearly all that are close.
func wayToTheirs(policies []*policy, f figures) (best *roundingWay) {
	const fewest = 5
	most := 0
	for n := range roundingWays {
		var all, given, explained, missed int
		for i, p := range policies {
			if p.theirs == 0 { // which too many figures round to
				continue
			}
			if all++; roundingWays[n].gives(p, f.shown(i)) {
				if given++; !p.agrees(f.shown(i)) {
					explained++
				}
			} else if math.Abs(f.shown(i)-p.theirs) < 2*p.step {
				missed++
			}
		}
		if given > most && explained >= fewest && 4*given >= all && given >= 10*missed {
			best, most = &roundingWays[n], given
		}
	}
	return best
}

// overlookRounding widens the tolerances to their rounding, so that the search does not
// take that for the work of some cause. It returns a function that puts them back.
func (q *inquiry) overlookRounding() (restore func()) {
	way := wayToTheirs(q.policies, asValued(q.policies))
	if way == nil {
		way = &roundingWays[0]
	}
	before := make([][2]float64, len(q.policies))
	for i, p := range q.policies {
		before[i] = [2]float64{p.grain, p.absolute}
		if reach := way.reach * p.step; reach > p.grain {
			p.grain = reach * (1 + 1e-6)
			p.absolute = max(p.absolute, p.grain)
		}
	}
	return func() {
		for i, p := range q.policies {
			p.grain, p.absolute = before[i][0], before[i][1]
		}
	}
}

// withRounding adds to a hypothesis the rounding that is left between its figures and theirs,
// if there is any. One that gave their figures with the rounding overlooked needs it in any case.
func (t *trials) withRounding(h hypothesis, wasExact bool) hypothesis {
	f := t.value(h)
	way := wayToTheirs(t.policies, f)
	for i, p := range t.policies {
		if way == nil && wasExact && !p.agrees(f.shown(i)) && roundingWays[0].gives(p, f.shown(i)) {
			way = &roundingWays[0]
		}
	}
	if way == nil {
		return h
	}
	tolerance := 0.0
	for _, p := range t.policies {
		tolerance = max(tolerance, way.reach*p.step)
	}
	for _, unit := range h.where(func(t term) bool { return t.slot == unitSlot && t.scope == nil }) {
		tolerance /= unit.factor(nil, 0) // since their figures are to be put in our units first
	}
	tolerance, _ = strconv.ParseFloat(strconv.FormatFloat(tolerance, 'g', 6, 64), 64)
	return append(slices.Clone(h), term{candidate: &candidate{
		slot: "rounding", writes: way.gives, words: always("their figures are ours " + way.verb + " to " + t.roundedTo),
		advice: always("Give --abs " + strconv.FormatFloat(tolerance, 'f', -1, 64)),
	}})
}
