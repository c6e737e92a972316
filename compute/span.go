package compute

import "math"

// spans is what is known of the times between a year's instants.
type spans struct {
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
}

// stretch is the time between two instants, in which everything is smooth.
type stretch struct {
	start spot
	// logDiscount is that at the start, and force the force of interest.
	logDiscount, force float64
}

// piece is a part of a span that one rule integrates.
type piece struct {
	rule  *rule
	start spot
	// spots holds the nodes and then the end; weights are in years.
	spots   [maxNodes + 1]spot
	weights [maxNodes]float64
}

// span adds the steps from an earlier instant to the one in hand.
func (b *builder) span(from, logDiscount float64) {
	if !b.smooth && len(b.streams) == 0 {
		return
	}
	a, z := spotAt(from), spotAt(b.now)
	sp := stretch{a, logDiscount, (logDiscount - b.logDiscount) / (b.now - from)}
	if !b.spans.ready {
		b.readySpans(&sp)
	}
	if roughness := b.spans.gentle * (b.now - from); roughness <= 1 {
		b.plainPiece(&sp, ruleFor(roughness), a, z, roughness)
		return
	}
	b.split(&sp, a, z)
	b.spans.ready = false
}

// readySpans finds what acts in the span in hand, and how rough it is. If the
// rest of the year is alike and mild, one bound serves for all of its spans.
func (b *builder) readySpans(sp *stretch) {
	a, end := sp.start, spotAt(b.spans.last)
	for i := range b.pools {
		p := &b.pools[i]
		p.begin(b.rates, a)
		p.gone = p.gone || !p.forces && p.fixed == 0 && len(p.acting) == 0 && b.rates[p.rows[0]].timing.Spread <= Mass && b.acts(p)
	}
	middle := float64(b.year) + (a.gone+b.now)/2
	for _, flows := range [...][]int{b.claims, b.streams} {
		for _, i := range flows {
			b.active[i] = b.windows[i].start < middle && middle < b.windows[i].end
		}
	}
	b.gauge(sp)
	b.spans.gentle = math.NaN()
	if b.spans.hopeless = b.tooRough(a); b.spans.hopeless {
		b.spans.gentle = 0
		return
	}
	if atStart, atEnd := b.singularities(a, end); b.spans.alike && !finite(min(atStart, atEnd)) {
		if roughness, exits := b.roughness(sp, a, end); exits <= 0.5 {
			b.spans.gentle, b.spans.ready = (roughness+2*exits*exits)/a.to(end), true
		}
	}
}

// acts says that a pool's survival still counts: that it is not one of those taken away.
func (b *builder) acts(p *pool) bool { return b.kept == 0 || p.rows[0] < b.kept }

// split halves an interval until one rule can take each piece.
func (b *builder) split(sp *stretch, a, z spot) {
	if b.poles && b.nearPole(sp, a, z) {
		return
	}
	roughness, _ := b.roughness(sp, a, z)
	rule, h := ruleFor(roughness), a.to(z)
	atStart, atEnd := b.singularities(a, z)
	singular := finite(min(atStart, atEnd))
	switch {
	case h > max(shortestPiece, 1e-14*min(a.gone, a.left)) && (rule == nil || singular && (h > 0.5 || roughness > finestRule.reach/2)):
		middle := spot{(a.gone + z.gone) / 2, (a.left + z.left) / 2}
		b.split(sp, a, middle)
		b.split(sp, middle, z)
	case finite(atStart):
		b.leaveStart(sp, z, atStart, roughness)
	case finite(atEnd):
		b.reachEnd(sp, a, atEnd, roughness)
	case rule == nil:
		b.plainPiece(sp, finestRule, a, z, roughness)
	default:
		b.plainPiece(sp, rule, a, z, roughness)
	}
}

func (b *builder) plainPiece(sp *stretch, rule *rule, a, z spot, roughness float64) {
	pc, h := &b.piece, a.to(z)
	pc.rule, pc.start, pc.spots[len(rule.nodes)] = rule, a, z
	for node, x := range rule.nodes {
		pc.spots[node], pc.weights[node] = spot{a.gone + x*h, z.left + (1-x)*h}, rule.weights[node]*h
	}
	b.addPiece(sp, pc, roughness)
}

// shortestPiece ends the halving, whatever the inputs.
const shortestPiece = 1e-280
