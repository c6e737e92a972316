package compute

import (
	"math"

	"xlval/compute/internal/numeric"
)

// legInterest has the discounts to the start of a leg from its cuts and nodes.
type legInterest struct {
	// These say what they were worked out for. The key is the policy year or, without a spot curve, the force of interest.
	stamp int
	frame *frame
	rule  *numeric.Rule
	key   float64
	// forces are by run, and force is the largest in size.
	force               float64
	forces, cuts, nodes []float64
}

// keptInterest holds those of a policy's legs on one curve, as most of its bases have the same.
type keptInterest struct {
	discount
	stamp int
	legs  []legInterest
}

// findInterest takes up what is kept for the model's curve, or else drops that of the curve which has waited longest.
func (w *walk) findInterest() {
	kept := w.byCurve[:]
	at := 0
	for at < len(kept)-1 && kept[at].discount != w.discount {
		at++
	}
	for ; at > 0; at-- {
		kept[at], kept[at-1] = kept[at-1], kept[at]
	}
	found := &kept[0]
	if found.discount != w.discount || found.stamp < w.framesStamp {
		w.stamps++
		found.discount, found.stamp = w.discount, w.stamps
	}
	found.legs = numeric.Resize(found.legs, max(len(w.legs), len(w.frames)))
}

// discountCuts takes up the interest of the leg in hand.
func (w *walk) discountCuts() {
	kept, year := &w.byCurve[0], float64(w.year)
	key := year
	if w.discount.spot != nil {
		w.interest = &kept.legs[w.number]
	} else {
		w.interest, key = &kept.legs[w.place], w.discount.force(year+w.first+w.lengths[0]/2)
	}
	i := w.interest
	if i.stamp == kept.stamp && i.frame == w.frame && i.key == key {
		return
	}
	i.stamp, i.frame, i.rule, i.key = kept.stamp, w.frame, nil, key
	i.forces, i.force = i.forces[:0], 0
	for _, middle := range w.middles {
		force := w.discount.force(year + middle)
		if i.forces = append(i.forces, force); !(math.Abs(force) <= i.force) {
			i.force = math.Abs(force)
		}
	}
	i.cuts = numeric.Resize(i.cuts, len(w.cuts.parts))
	numeric.Decay(i.cuts, i.forces, w.cuts.spent, i.force*(w.last-w.first))
}

func (w *walk) discountNodes() {
	if i := w.interest; i.rule != w.nodes.rule && w.route.anyClaims {
		i.rule, i.nodes = w.nodes.rule, numeric.Resize(i.nodes, len(w.nodes.parts))
		numeric.Decay(i.nodes, i.forces, w.nodes.spent, i.force*(w.last-w.first))
	}
}

// overLeg returns the discount over the whole leg.
func (i *legInterest) overLeg() float64 { return i.cuts[len(i.cuts)-1] }
