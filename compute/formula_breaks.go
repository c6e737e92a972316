package compute

import (
	"math"
	"slices"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/numeric"
)

// margin keeps a smooth node this far inside its stretch, in years, so that rounding
// cannot put it on the other side of a jump.
const margin = 1e-11

// stretch is a part of a span in which a formula has no kink or jump.
type stretch struct{ from, to float64 }

// inside moves a time within the stretch's margins.
func (r stretch) inside(t float64) float64 {
	gap := min(margin, (r.to-r.from)/2)
	return min(max(t, r.from+gap), r.to-gap)
}

// divided returns the parts between some times.
func (r stretch) divided(times []float64) (parts []stretch) {
	slices.Sort(times)
	for _, t := range times {
		if t > r.from+margin && t < r.to-margin {
			parts, r.from = append(parts, stretch{r.from, t}), t
		}
	}
	return append(parts, r)
}

// course returns a node as a function of the time within a stretch.
func (s *scope) course(n *node, at *moment, r stretch) func(float64) float64 {
	return func(t float64) float64 {
		at.exact = r.inside(t)
		return s.value(n, at)
	}
}

// resolve returns a node's course over a stretch as fits that a Gaussian rule can
// integrate. They end at each of its kinks and jumps. It reports false if the node
// has no value somewhere, grows without bound, or jumps too often.
func (s *scope) resolve(n *node, at *moment, whole stretch) (fits []numeric.Fit, ok bool) {
	breaks, ok := s.breaks(n, at, whole)
	for _, r := range whole.divided(breaks) {
		part, resolved := numeric.Resolve(s.course(n, at, r), r.from, r.to)
		fits, ok = append(fits, part...), ok && resolved
	}
	return fits, ok
}

// breaks returns the times within a stretch at which a node has a kink or a jump:
// those of its arguments, and between them its own.
func (s *scope) breaks(n *node, at *moment, whole stretch) (times []float64, ok bool) {
	ok = true
	add := func(more []float64, found bool) { times, ok = append(times, more...), ok && found }
	if n.pace != smooth {
		return nil, ok
	}
	for i, arg := range n.args {
		if n.op != OpIf || i == 0 {
			add(s.breaks(arg, at, whole))
		}
	}
	for _, r := range whole.divided(times) {
		if n.op != OpIf {
			add(s.ownBreaks(n, at, r))
			continue
		}
		at.exact = (r.from + r.to) / 2
		if branch := s.branch(n, at); branch != nil {
			add(s.breaks(branch, at, r))
		}
	}
	return times, ok
}

// maxJumps is the most that are followed one by one in a span.
const maxJumps = 15_000

// ownBreaks finds where the quantity that a node switches on passes one of its levels.
func (s *scope) ownBreaks(n *node, at *moment, r stretch) (times []float64, ok bool) {
	quantity := switchedOn(n)
	if quantity == nil {
		return nil, true
	}
	f := s.course(quantity, at, r)
	outline := numeric.Outline(f, r.from, r.to)
	low, high := math.Inf(1), math.Inf(-1)
	for _, sample := range outline {
		low, high = min(low, sample.Value), max(high, sample.Value)
	}
	var levels []float64
	switch steps := high - low; {
	case !numeric.Finite(steps):
	case n.op == opOther:
		levels = s.owner.other(n).instants(low, high)
	case n.op == opSeries:
		w := s.window(n.series.row)
		levels = []float64{w.start, w.end}
	case n.op != OpInt && n.op != OpRound && n.op != OpMod && n.op != OpTable:
		levels = []float64{0}
	case (n.op == OpInt || n.op == OpRound) && steps*max(-low, high) > 1e8:
		// Over N steps at a height of L steps, the average misses 1/(8NL) of the integral.
		at.dense = append(at.dense, n)
	case steps > maxJumps:
		return nil, false
	default:
		for step := range int(steps) + 1 {
			levels = append(levels, math.Ceil(low)+float64(step))
		}
	}
	for _, level := range levels {
		times = numeric.Crossings(times, f, outline, level)
	}
	return times, true
}

var exactTime = &node{op: OpTime, traits: traits{pace: smooth}}

// switchedOn returns the quantity at whose levels a node breaks, or nil if it never does.
func switchedOn(n *node) *node {
	switch {
	case n.op == OpMin || n.op == OpMax || n.op >= OpEqual && n.op <= OpGreaterOrEqual:
		return apply(OpSubtract, n.args...)
	case n.op == OpRound:
		return apply(OpAdd, times(n.args[0], apply(OpPower, number(10), apply(OpInt, n.args[1]))), number(0.5))
	case n.op == OpMod:
		return apply(OpDivide, n.args...)
	case n.op == opSeries, n.op == opOther && len(n.args) == 0:
		return exactTime
	case n.op == OpAbs || n.op == OpInt || n.op == OpTable || n.op == opOther:
		return n.args[0]
	}
	return nil
}

// monthRoughness is more than the discount and an amount of plain factors can have within a month.
const monthRoughness = 0.5

// stream visits the nodes of a quadrature of a continuous payment, each with its
// share of a year. It breaks at birthdays, at the months from issue and from a knot, and wherever
// the amount, which may be nil, does. Where that cannot be integrated, the share is NaN.
func (s *scope) stream(amount *node, from, to, knot float64, visit func(at *moment, share float64)) {
	next := func(perYear int, origin float64) float64 {
		n := float64(perYear)
		return origin + float64(calendar.Floor(n*(from-origin)+(n-1)*calendar.SameInstant)+1)/n
	}
	for from < to-calendar.SameInstant {
		end := min(to, next(12, 0), next(12, s.origin), next(12, knot), next(1, -s.fraction(0)))
		for i := 0; amount != nil && i < len(amount.every); i++ {
			end = min(end, next(amount.every[i], 0))
		}
		at, rule, fits := momentWithin(end), numeric.RuleFor(monthRoughness), []numeric.Fit{{From: from, To: end}}
		if amount != nil && amount.pace == smooth {
			resolved, ok := s.resolve(amount, &at, stretch{from, end})
			if rule, fits = numeric.Finest, resolved; !ok {
				visit(&at, math.NaN())
			}
		}
		for _, fit := range fits {
			for n, x := range rule.Nodes {
				at.exact = fit.From + x*(fit.To-fit.From)
				visit(&at, rule.Weights[n]*(fit.To-fit.From))
			}
		}
		from = end
	}
}
