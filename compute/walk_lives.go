package compute

import (
	"xlval/compute/internal/numeric"
)

// backByLives takes a policy with several states, and so no claims, back through a leg. Only who is alive at each cut
// then counts, and as the lives are independent, each piece is a step of two outcomes for one life after another.
func (w *walk) backByLives() {
	for life := range w.courses {
		w.byLife[life] = w.courses[life].leaving(w.byLife[life], w.frame, true)
	}
	// The last state stands for the policy that has ended.
	var memory [1<<maxLives + 1]float64
	means, width := memory[:len(w.states)+1], w.columns.width
	w.room[1] = numeric.Resize(w.room[1], len(w.states)*len(w.cuts.left))
	clear(w.room[1])
	for column := range width {
		paid := w.paidInto(column)
		for state := range w.states {
			means[state] = w.means[state*width+column]
		}
		w.meansByLives(means, paid)
		for state := range w.states {
			w.means[state*width+column] = means[state]
		}
		numeric.AddScaled(w.room[1], w.columns.share(column), paid)
	}
	if !w.meanAlone {
		w.measureByLives(w.room[1])
	}
}

// paidInto returns the present values that a column takes in the leg, by cut and state.
func (w *walk) paidInto(column int) []float64 {
	states, discounts := len(w.states), w.interest.cuts
	w.room[0] = numeric.Resize(w.room[0], states*len(discounts))
	paid := w.room[0]
	clear(paid)
	for _, i := range w.live {
		if w.columns.weightings(w.year)[i].column != column {
			continue
		}
		amount, dues := w.amounts[i], w.instalmentsOf(w.route.likes[i])[:len(discounts)]
		for state, pays := range w.flows[i].paysIn {
			for p := 0; pays && p < len(discounts); p++ {
				paid[p*states+state] += amount * dues[p] * discounts[p]
			}
		}
	}
	return paid
}

func (w *walk) meansByLives(means, paid []float64) {
	states, moves := means[:len(w.states)], w.route.moves
	for p := len(w.lengths); ; {
		numeric.AddScaled(states, 1, paid[p*len(states):])
		if p--; p < 0 {
			return
		}
		for _, mv := range moves {
			means[mv.from] += w.byLife[mv.life][p] * (means[mv.to] - means[mv.from])
		}
	}
}

func (w *walk) measureByLives(paid []float64) {
	losses, states, moves, risky := w.losses, len(w.states), w.route.moves, w.withRisk || w.order > 2
	for p := len(w.lengths); ; {
		for state, amount := range paid[p*states:][:states] {
			losses[state].Pay(amount, w.aversion)
		}
		if p--; p < 0 {
			return
		}
		for _, mv := range moves {
			chance, from, to := w.byLife[mv.life][p], &losses[mv.from], &losses[mv.to]
			if risky {
				from.MixRisk(chance, to)
			}
			from.Mix(chance, to)
		}
	}
}
