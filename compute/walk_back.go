package compute

import (
	"gonum.org/v1/gonum/floats"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/loss"
	"xlval/compute/internal/numeric"
	"xlval/compute/internal/recursion"
)

// backTo walks from the horizon to a point. It leaves by state the mean of each column and, unless the mean alone
// is wanted, the measures of their total. It reports whether those of a state, or if that is Out of all, can be used.
func (w *walk) backTo(m *policyModel, l *lossColumns, d demands, state int, at calendar.Point) bool {
	if !w.start(m, l, d, at, m.horizon) {
		return false
	}
	w.means = numeric.Resize(w.means, len(m.states)*l.width)
	clear(w.means)
	// lost marks the lives that have no values: nobody can be there, or some outlive their rates.
	lost := make([]bool, maxLives)[:len(m.route.lives)]
	for life := range lost {
		lost[life] = m.closed
	}
	w.opening = m.discount.factor(m.horizon)
	w.payLumpSums(m.horizon)
	for i := len(w.legs) - 1; i >= 0; i-- {
		if !w.enter(&w.legs[i], w.opening, true) {
			return false
		}
		w.backLeg()
		for life := range lost {
			c := &w.courses[life]
			lost[life] = c.gone() || lost[life] && c.lead.AtEnd*c.present[len(w.lengths)] != 0
		}
	}
	for life := range lost {
		if lost[life] && (state == recursion.Out || w.isAlive(life, state)) {
			return false
		}
	}
	return numeric.Finite(floats.Sum(w.means)) && (w.meanAlone || w.losses[state].Sound())
}

func (w *walk) backLeg() {
	if clear(w.expected); w.transitions {
		w.backByLives()
	} else {
		w.backByExits()
	}
	if w.startsWithSums() {
		w.payLumpSums(w.startTime())
	}
}

func (w *walk) payLumpSums(t float64) {
	w.lumpSums(t, func(i int, pv float64) {
		column := w.columns.weightings(calendar.Floor(t))[i].column
		for state, pays := range w.flows[i].paysIn {
			if pays {
				w.means[state*w.columns.width+column] += pv
			}
			if pays && !w.meanAlone {
				w.losses[state].Pay(w.columns.share(column)*pv, w.aversion)
			}
		}
	})
}

// backByExits takes a policy with one state back through a leg, as one step whose outcomes are staying
// and each exit. They are measured by their sums at risk: what an exit brings, less what staying does.
func (w *walk) backByExits() {
	c, pieces, later := &w.courses[0], len(w.lengths), &w.losses[0]
	stay := c.lead.AtEnd * c.present[pieces]
	if stay == 0 {
		*later = loss.Summary{}
		clear(w.means)
	}
	w.room[0] = numeric.Resize(w.room[0], max(pieces+1, len(w.nodes.weights)))
	forgone, exits := w.room[0], &w.exits
	exits.Reset(w.forgo(forgone[:pieces+1], later.Mean), w.aversion)
	if w.meanAlone {
		exits = nil
	}
	if w.route.anyClaims {
		numeric.Repeat(forgone, pieces)
		for i := range c.ways {
			w.weighExits(exits, &c.ways[i], forgone)
		}
	} else if exits != nil {
		o := &w.outcomes
		w.room[2] = c.leaving(w.room[2], w.frame, false)
		o.Line, o.Table, o.Left, o.Other, o.Claims, o.Amount = numeric.Line{AtEnd: 1}, w.room[2], w.lengths, forgone, w.lengths, 0
		exits.Add(o)
	}
	if exits != nil {
		later.Back(stay, exits)
	}
	means, weightings := w.means, w.columns.weightings(w.year)
	for column := range means {
		means[column] *= stay
	}
	for _, i := range w.live {
		means[weightings[i].column] += w.amounts[i] * w.expected[w.route.likes[i]]
	}
}

// forgo sets what instalments are expected to be worth and, for an exit in each piece, minus all that staying
// would bring after it. It returns all that staying brings, given the mean loss at the end of the leg.
func (w *walk) forgo(forgone []float64, later float64) (staying float64) {
	c, first := &w.courses[0], true
	lead, present, left, discounts := c.lead, c.present[:len(forgone)], w.cuts.left[:len(forgone)], w.interest.cuts[:len(forgone)]
	for _, i := range w.route.instalments {
		if !w.paying(i) {
			continue
		}
		dues, amount, ahead, expected := w.instalmentsOf(i)[:len(forgone)], w.totals[i], later, 0.0
		for p := len(forgone) - 1; p >= 0; p-- {
			if first {
				forgone[p] = -ahead
			} else {
				forgone[p] -= ahead
			}
			pv := dues[p] * discounts[p]
			ahead, expected = ahead+amount*pv, expected+pv*present[p]*lead.At(left[p])
		}
		w.expected[i], staying, later, first = expected, staying+ahead, 0, false
	}
	if first {
		numeric.Fill(forgone, -later)
	}
	return staying + later
}

// weighExits adds those of one way to what their claims are expected to be worth, and to some sums unless those are nil.
func (w *walk) weighExits(exits *loss.Exits, by *way, forgone []float64) {
	left, last := atStage(by.stage, w.cuts.left, w.nodes.left), -1
	o := &w.outcomes // filled field by field, which is much quicker here than a new one
	o.Line, o.Table, o.Left, o.Other, o.Claims, o.Amount = w.courses[0].factor(by), by.chances, left, forgone, left, 0
	for _, i := range w.route.claims[by.row] {
		if !w.paying(i) {
			continue
		}
		if last >= 0 {
			if w.expected[last] += o.Expected(); exits != nil {
				w.room[2] = numeric.Resize(w.room[2], len(left))
				o.Other = floats.AddScaledTo(w.room[2], o.Other[:len(left)], o.Amount, o.Claims)
			}
		}
		f := &w.flows[i]
		last, o.Amount, o.Claims = i, w.totals[i], w.claimed(f, by.stage, w.claimDiscounts(f, by.stage))
	}
	switch {
	case exits != nil && last >= 0:
		w.expected[last] += exits.Add(o)
	case exits != nil:
		exits.Add(o)
	case last >= 0:
		w.expected[last] += o.Expected()
	}
}

// leaving returns the chance of an exit in each piece, for a life that starts the leg or, if given, the piece.
func (c *course) leaving(room []float64, f *frame, given bool) []float64 {
	room = numeric.Resize(room, len(f.lengths))
	present, left := c.present[:len(room)+1], f.cuts.left[:len(room)+1]
	for p, length := range f.lengths {
		room[p] = (present[p]-present[p+1])*c.lead.At(left[p+1]) + present[p]*c.lead.Slope*length
	}
	for p := 0; given && p < len(room); p++ {
		if room[p] /= present[p] * c.lead.At(left[p]); !(room[p] < 1-1e-15) || c.gone() {
			room[p] = 1
		}
	}
	return room
}
