package compute

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"xlval/compute/internal/loss"
	"xlval/compute/internal/numeric"
	"xlval/compute/internal/recursion"
)

// backYear is [pass.backYear] for the loss of unit values, by the legs of a walk that has been started. That loss has
// the means alone, or one state. It reports false, and leaves the loss as it was, if the year is odd or is not among the legs.
func (w *walk) backYear(year int, v *recursion.LossByState) bool {
	first, _ := slices.BinarySearchFunc(w.legs, year, func(l leg, year int) int { return l.year - year })
	last := first
	for last < len(w.legs) && w.legs[last].year == year {
		last++
	}
	if first == last {
		return false
	}
	w.before = append(w.before[:0], v.Values...)
	if w.backThrough(w.legs[first:last], v) {
		return true
	}
	copy(v.Values, w.before)
	return false
}

// backThrough takes the loss through the legs of one year, and reports whether it can be used.
func (w *walk) backThrough(legs []leg, v *recursion.LossByState) bool {
	w.means, w.opening = append(w.means[:0], v.Values...), w.discount.factor(float64(legs[0].year+1))
	for i := len(legs) - 1; i >= 0; i-- {
		if !w.enter(&legs[i], w.opening, true) || slices.ContainsFunc(w.courses, func(c course) bool { return c.gone() }) {
			return false
		}
		if w.meanAlone {
			w.backLeg()
			copy(v.Values, w.means)
		} else {
			w.mixLeg(v)
		}
	}
	return numeric.Finite(floats.Sum(v.Values))
}

// mixLeg takes a loss with one state back through the leg in hand, under any measure, by listing the outcomes.
func (w *walk) mixLeg(v *recursion.LossByState) {
	c, pieces, width := &w.courses[0], len(w.lengths), w.columns.width
	stride := max(pieces, len(w.nodes.weights))
	paid, outcomes := w.paidSoFar(stride), 1+pieces
	for i := range c.ways {
		outcomes += len(c.ways[i].chances)
	}
	v.MixOne(outcomes, func(m *loss.Mixture) {
		if stay := c.lead.AtEnd * c.present[pieces]; stay != 0 {
			m.Add(stay, width, nil, paid[width*stride:], v.Values)
		}
		if !w.route.anyClaims {
			w.room[1] = c.leaving(w.room[1], w.frame, false)
			m.AddEndsByColumn(w.room[1], width, paid, stride)
			return
		}
		for i := range c.ways {
			by := &c.ways[i]
			w.room[1] = c.factor(by).Weigh(w.room[1], by.chances, atStage(by.stage, w.cuts.left, w.nodes.left))
			m.AddEndsByColumn(w.room[1], width, paid, stride)
			w.addClaims(m, by)
		}
	})
	if w.startsWithSums() {
		w.lumpSums(w.startTime(), func(i int, pv float64) {
			v.Values[w.columns.weightings(w.year)[i].column] += truth(w.flows[i].paysIn[0]) * pv
		})
	}
}

// paidSoFar returns, for each column, the instalments of the leg before an exit at each of so many times,
// which go through the pieces again and again. After those come each column's for the whole leg.
func (w *walk) paidSoFar(times int) []float64 {
	pieces, width := len(w.lengths), w.columns.width
	w.room[0] = numeric.Resize(w.room[0], width*(times+1))
	paid, discounts := w.room[0], w.interest.cuts[:pieces+1]
	clear(paid)
	for _, i := range w.live {
		if !w.flows[i].annuity() {
			continue
		}
		column, shares := w.columns.weightings(w.year)[i].column, w.instalmentsOf(w.route.likes[i])[:pieces+1]
		sum, amount, own := 0.0, w.amounts[i], paid[column*times:][:times]
		for p := range pieces {
			sum += shares[p] * discounts[p]
			own[p] += amount * sum
		}
		numeric.Repeat(own, pieces)
		paid[width*times+column] += amount * (sum + shares[pieces]*discounts[pieces])
	}
	return paid
}

// addClaims adds those of a way to the exits that were added last.
func (w *walk) addClaims(m *loss.Mixture, by *way) {
	for _, like := range w.route.claims[by.row] {
		if f := &w.flows[like]; w.paying(like) {
			claimed := w.claimed(f, by.stage, w.claimDiscounts(f, by.stage))
			for _, i := range w.liveLike[like] {
				floats.AddScaled(m.Last(w.columns.weightings(w.year)[i].column, len(claimed)), w.amounts[i], claimed)
			}
		}
	}
}
