package compute

import (
	"math"
	"slices"

	"xlval/compute/internal/numeric"
	"xlval/compute/internal/survival"
)

// singularities returns the lowest fractional power of an acting cause at the
// start of its year and at its end, if the interval touches it; else +Inf.
func (y *layout) singularities(a, z survival.Time) (atStart, atEnd float64) {
	atStart, atEnd = math.Inf(1), math.Inf(1)
	for i := 0; (a.Gone == 0 || z.Left == 0) && i < len(y.curves); i++ {
		for _, row := range y.curves[i].Acting {
			start, end := y.rates[row].SingularAt()
			if y.curves[i].Own(a).Gone == 0 {
				atStart = min(atStart, start)
			}
			if y.curves[i].Own(z).Left == 0 && !y.curves[i].Gone {
				atEnd = min(atEnd, end)
			}
		}
	}
	return atStart, atEnd
}

// In the variable u = -ln(distance to the singular end), every power of that
// distance is an exponential, which a Gaussian rule integrates well. depths
// returns the ends of the pieces in u, far enough that e^(-power·u) is negligible.
// Pieces double in length as they count for less, up to longest.
func depths(power, longest float64) []float64 {
	const deepest = 660 // e^-660 is near the smallest float64
	ends := []float64{0, 0.5}
	for u := 0.5; min(power, 1)*u < 33 && u < deepest; {
		u = min(u+min(u+0.25, longest), deepest)
		ends = append(ends, u)
	}
	return ends
}

func (y *layout) leaveStart(sp *span, z survival.Time, power, roughness float64) {
	at := func(u float64) survival.Time {
		return survival.Time{Gone: z.Gone * math.Exp(-u), Left: y.segment.length() - z.Gone*math.Exp(-u)}
	}
	ends := depths(power, math.Inf(1))
	for i := len(ends) - 1; i > 0; i-- {
		y.logPiece(sp, at, ends[i], ends[i-1], roughness)
	}
}

func (y *layout) reachEnd(sp *span, a survival.Time, power, roughness float64) {
	at := func(u float64) survival.Time {
		return survival.Time{Gone: y.segment.length() - a.Left*math.Exp(-u), Left: a.Left * math.Exp(-u)}
	}
	longest := math.Inf(1)
	if y.poles {
		longest = 1.5 / power
	}
	ends := depths(power, longest)
	for i := 1; i < len(ends); i++ {
		y.logPiece(sp, at, ends[i-1], ends[i], roughness)
	}
	y.sweepUp(at(ends[len(ends)-1]), 1)
}

func (y *layout) logPiece(sp *span, at func(u float64) survival.Time, from, to, roughness float64) {
	pc := survival.Piece{Rule: numeric.Finest, Start: at(from)}
	for node, x := range numeric.Finest.Nodes {
		pc.Times[node] = at(from + x*(to-from))
		pc.Weights[node] = numeric.Finest.Weights[node] * math.Abs(to-from) * min(pc.Times[node].Gone, pc.Times[node].Left)
	}
	pc.Times[numeric.MaxNodes] = at(to)
	y.listener.integrate(sp, &pc, roughness)
}

const (
	few    = 1e-13  // a survival that may be swept up in the last moment of its year
	nobody = 1e-100 // one that may be at any time, and is far from underflow
)

// nearPole is what halving comes to where survival reaches 0, and the force
// grows without bound. It reports whether it has dealt with the interval.
func (y *layout) nearPole(sp *span, a, z survival.Time) bool {
	const lastMoment = 1e-14
	if z.Left > 0 || a.Left > lastMoment {
		y.sweepUp(a, nobody)
		return false
	}
	if !y.sweepUp(a, few) {
		return false
	}
	if _, atEnd := y.singularities(a, z); numeric.Finite(atEnd) {
		y.reachEnd(sp, a, atEnd, numeric.Finest.Reach)
	}
	return true
}

// sweepUp ends each curve whose rate is 1 and whose survival has fallen to a
// limit: those who are left go at once, by each cause in proportion to its
// force. It reports whether no such curve remains.
func (y *layout) sweepUp(a survival.Time, limit float64) bool {
	done := true
	for i := range y.curves {
		p := &y.curves[i]
		if p.Forces || p.Gone || p.Fixed > 0 || len(p.Acting) == 0 || !y.counts(p) || limit > nobody && p.After > 0 {
			continue
		}
		if p.Within(y.rates, p.Own(a)) > limit {
			done = false
			continue
		}
		active, rows, later := slices.Clone(y.active), y.listed[:0], 0.0
		for _, row := range slices.Backward(p.Acting) {
			if y.kept == 0 || row < y.kept {
				density := max(y.rates[row].Density(p.Own(a)), numeric.Tiny)
				later += density
				y.chances[row], rows = density/later, append(rows, row)
			}
		}
		y.activateClaims(true)
		y.listener.sweepUp(rows)
		p.Gone = later > 0
		copy(y.active, active)
	}
	return done
}
