package survival

import (
	"math"

	"xlval/compute/internal/numeric"
)

// negligible is a chance too small to move any figure.
const negligible = 1e-16

// Roughness says how fast the curve's survival and densities change between two
// times of the span that began at start. With poles it also counts the hazard's
// pole where survival reaches 0. With reentry, a state that has emptied still counts.
func (c *Curve) Roughness(rates []Rate, start, a, z Time, poles, reentry bool) float64 {
	if !poles && !reentry && c.Spent(rates, start, a) {
		return 0
	}
	h, roughness := a.To(z), 0.0
	for _, row := range c.Acting {
		r := &rates[row]
		roughness += r.shapeRoughness(a, z)
		if c.Forces {
			roughness += h * r.ForceAt(a.Gone)
		}
	}
	if c.Forces {
		if poles && !reentry && c.forceOver(rates, start, a) > 700 { // e^-700 is nothing
			return 0
		}
		return roughness
	}
	from := c.Within(rates, a)

	if poles {
		return roughness + poleWeight*(from/c.Within(rates, z)-1)
	}
	return roughness + 2*(from/c.Within(rates, a.plus(h/2))-1)
}

// Spent says that so few are left at a time of the span that began at start, that the
// curve's roughness does not count, unless with poles or reentry.
func (c *Curve) Spent(rates []Rate, start, a Time) bool {
	if c.Forces {
		return c.forceOver(rates, start, a) > 37 // e^-37 is negligible
	}
	return c.Within(rates, a) <= negligible*c.atStart
}

// forceOver returns the integral of the acting rows' forces between two times.
func (c *Curve) forceOver(rates []Rate, from, to Time) (gone float64) {
	for _, row := range c.Acting {
		gone += rates[row].forceOver(from.Gone, from.To(to))
	}
	return gone
}

// Follow fills in survival over a piece, whose times are the caller's, and each
// acting row's hazard at the nodes, times the node's weight.
func (c *Curve) Follow(rates []Rate, pc *Piece, hazards [][numeric.MaxNodes]float64) {
	n := len(pc.Rule.Nodes)
	if c.Before != 0 || c.After != 0 {
		own := Piece{Rule: pc.Rule, Start: c.Own(pc.Start), Weights: pc.Weights}
		for node, x := range pc.Times[:n+1] {
			own.Times[node] = c.Own(x)
		}
		pc = &own
	}
	switch r := &rates[c.Acting[0]]; {
	case c.Forces:
		c.followForces(rates, pc, hazards)
		return
	case len(c.Acting) == 1 && r.Timing.Spread == Uniform && c.Fixed > 0:
		// The commonest case by far, without the calls of the general one.
		inverse, hazard := 1/(c.Fixed+r.Smooth*pc.Start.Left), hazards[c.Acting[0]][:n]
		for node := range hazard {
			survival := c.Fixed + r.Smooth*pc.Times[node].Left
			c.Survival[node], hazard[node] = survival*inverse, r.Smooth*pc.Weights[node]/survival
		}
		c.Survival[n] = (c.Fixed + r.Smooth*pc.Times[n].Left) * inverse
		return
	}
	from := max(c.Within(rates, pc.Start), math.SmallestNonzeroFloat64)
	for node, x := range pc.Times[:n] {
		survival := max(c.Within(rates, x), numeric.Tiny)
		c.Survival[node] = min(1, survival/from)
		for _, row := range c.Acting {
			hazards[row][node] = rates[row].Density(x) * pc.Weights[node] / survival
		}
	}
	c.Survival[n] = c.Within(rates, pc.Times[n]) / from
}

func (c *Curve) followForces(rates []Rate, pc *Piece, hazards [][numeric.MaxNodes]float64) {
	n := len(pc.Rule.Nodes)
	gone := c.Survival[:n+1]
	clear(gone)
	for _, row := range c.Acting {
		r := &rates[row]
		for node := range gone {
			force, length := r.Force, pc.Start.To(pc.Times[node])
			if r.Law == nil {
				gone[node] += force * length
			} else {
				force, gone[node] = r.ForceAt(pc.Times[node].Gone), gone[node]+r.forceOver(pc.Start.Gone, length)
			}
			if node < n {
				hazards[row][node] = force * pc.Weights[node]
			}
		}
	}
	for node := range gone {
		c.Survival[node] = numeric.Exp(-gone[node])
	}
}

// KeepOnly takes away the hazards of the rows from kept on, and leaves the
// other rows theirs.
func (c *Curve) KeepOnly(kept int, pc *Piece, hazards [][numeric.MaxNodes]float64) {
	n := len(pc.Rule.Nodes)
	var total [numeric.MaxNodes]float64
	whole := 0.0
	for _, row := range c.Acting {
		if row >= kept {
			clear(hazards[row][:])
		}
		for node, hazard := range hazards[row][:n] {
			total[node], whole = total[node]+hazard, whole+hazard
		}
	}
	for node, after := range pc.Rule.After {
		gone := whole
		for m, share := range after {
			gone -= share * total[m]
		}
		c.Survival[node] = math.Exp(-gone)
	}
	c.Survival[n] = math.Exp(-whole)
}
