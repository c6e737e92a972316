package compute

import (
	"math"

	"xlval/compute/internal/numeric"
	"xlval/compute/internal/survival"
)

// spanGauge is what is known of the times between a year's instants.
type spanGauge struct {
	// alike says that the same causes, payments and interest hold up to last, so
	// that once ready, the rest of this serves for one span after another.
	alike, ready bool
	last         float64
	// steepness is the roughness, for each year of length, that the payments and
	// the measure taken of them add.
	steepness float64
	// tilt multiplies the forces where a move pays, and so counts for more.
	tilt float64
	// hopeless says that the span would take too many pieces, and is left undefined.
	hopeless bool
	// gentle, unless it is NaN, bounds the whole roughness for each year of length.
	gentle float64
	// bend is the roughness, for each year of length, of the formulas in the stretch in hand.
	bend float64
}

// span is the time between two instants, in which everything is smooth.
type span struct {
	start survival.Time
	// logDiscount is that at the start, and force the force of interest.
	logDiscount, force float64
}

// span tells of the pieces from an earlier instant to the one in hand.
func (y *layout) span(from, logDiscount float64) {
	if !y.smooth && len(y.streams) == 0 {
		return
	}
	a, z := y.place(from), y.place(y.now)
	sp := &y.inHand
	*sp = span{a, logDiscount, (logDiscount - y.logDiscount) / (y.now - from)}
	if y.program.pace >= stepwise {
		y.within = momentWithin(y.time())
	}
	if !y.gauge.ready {
		y.readySpans(sp)
	}
	if y.shaped && y.shapedSpan(sp, a, z) {
		return
	}
	if roughness := y.gauge.gentle * (y.now - from); roughness <= 1 {
		y.plainPiece(sp, numeric.RuleFor(roughness), a, z, roughness)
		return
	}
	y.split(sp, a, z)
	y.gauge.ready = false
}

// readySpans finds what acts in the span in hand, and how rough it is. If the
// rest of the year is alike and mild, one bound serves for all of its spans.
func (y *layout) readySpans(sp *span) {
	a, end := sp.start, y.place(min(y.gauge.last, y.segment.to))
	for i := range y.curves {
		p := &y.curves[i]
		p.Begin(y.rates, p.Own(a))
		p.Gone = p.Gone || p.Emptied(y.rates) && y.counts(p)
	}
	middle := float64(y.year) + (y.partOf(a)+y.now)/2
	for _, flows := range [...][]int{y.claims, y.streams} {
		for _, i := range flows {
			y.active[i] = y.windows[i].start < middle && middle < y.windows[i].end
		}
	}
	clear(y.sizes)
	clear(y.slopes)
	y.measureSteepness(sp)
	y.gauge.gentle = math.NaN()
	if y.gauge.hopeless = y.tooRough(a); y.gauge.hopeless {
		y.gauge.gentle = 0
		return
	}
	if atStart, atEnd := y.singularities(a, end); y.gauge.alike && !numeric.Finite(min(atStart, atEnd)) {
		if roughness, exits := y.roughness(sp, a, end); exits <= 0.5 {
			y.gauge.gentle, y.gauge.ready = (roughness+2*exits*exits)/a.To(end), true
		}
	}
}

// counts says that a curve's survival still counts: that it is not one of those taken away.
func (y *layout) counts(p *survival.Curve) bool { return y.kept == 0 || p.Rows[0] < y.kept }

// split halves an interval until one rule can take each piece.
func (y *layout) split(sp *span, a, z survival.Time) {
	if y.poles && y.nearPole(sp, a, z) {
		return
	}
	roughness, _ := y.roughness(sp, a, z)
	rule, h := numeric.RuleFor(roughness), a.To(z)
	atStart, atEnd := y.singularities(a, z)
	singular := numeric.Finite(min(atStart, atEnd))
	switch {
	case h > max(shortestPiece, 1e-14*min(a.Gone, a.Left)) && (rule == nil || singular && (h > y.segment.length()/2 || roughness > numeric.Finest.Reach/2)):
		middle := survival.Time{Gone: (a.Gone + z.Gone) / 2, Left: (a.Left + z.Left) / 2}
		y.split(sp, a, middle)
		y.split(sp, middle, z)
	case numeric.Finite(atStart):
		y.leaveStart(sp, z, atStart, roughness)
	case numeric.Finite(atEnd):
		y.reachEnd(sp, a, atEnd, roughness)
	case rule == nil:
		y.plainPiece(sp, numeric.Finest, a, z, roughness)
	default:
		y.plainPiece(sp, rule, a, z, roughness)
	}
}

func (y *layout) plainPiece(sp *span, rule *numeric.Rule, a, z survival.Time, roughness float64) {
	pc, h := &y.piece, a.To(z)
	pc.Rule, pc.Start, pc.Times[len(rule.Nodes)] = rule, a, z
	for node, x := range rule.Nodes {
		pc.Times[node], pc.Weights[node] = survival.Time{Gone: a.Gone + x*h, Left: z.Left + (1-x)*h}, rule.Weights[node]*h
	}
	y.listener.integrate(sp, pc, roughness)
}

// shortestPiece ends the halving, whatever the inputs.
const shortestPiece = 1e-280
