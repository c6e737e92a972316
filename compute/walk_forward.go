package compute

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/numeric"
)

// outlook is what one policy is expected to do, period by period.
type outlook struct {
	// rows holds, each for so many periods: the present value of the loss, the
	// policies that end, the exits by each decrement, and the amounts of each flow.
	rows    []float64
	periods int
	// pvs are by flow, and lumps what is paid once, each with the chance of that.
	pvs   []float64
	lumps []lump
	// inForce is the chance of reaching the horizon, and alive each life's of reaching the leg in hand.
	inForce float64
	alive   [maxLives]float64

	// first is the period in which the leg in hand starts. The periods of its nodes, and of the claims for exits there, count from it.
	first            int
	places, ofClaims []int
}

type lump struct {
	payment
	chance float64
}

func (o *outlook) row(i int) []float64 { return o.rows[i*o.periods:][:o.periods] }
func (o *outlook) pv() []float64       { return o.row(0) }
func (o *outlook) ending() []float64   { return o.row(1) }

func (w *walk) exitsBy(row int) []float64 { return w.outlook.row(2 + row) }
func (w *walk) paidBy(flow int) []float64 { return w.outlook.row(2 + len(w.chain.rows) + flow) }

// forward walks from a state at a point to the horizon, with a column for each flow, and reports whether it has left an outlook.
func (w *walk) forward(m *policyModel, l *lossColumns, d demands, state int, at calendar.Point) bool {
	if !w.start(m, l, d, at, m.horizon) {
		return false
	}
	o := &w.outlook
	o.periods = calendar.Period(m.horizon+1-d.periodsFrom, float64(d.perYear), false) + 1 // a claim is paid within a year
	o.rows, o.pvs, o.lumps = numeric.Resize(o.rows, (2+len(m.chain.rows)+len(m.flows))*o.periods), numeric.Resize(o.pvs, len(m.flows)), o.lumps[:0]
	clear(o.rows)
	clear(o.pvs)
	for life := range m.route.lives {
		o.alive[life] = truth(w.isAlive(life, state))
	}
	for i, discount := 0, m.discount.factor(at.T); i < len(w.legs); i, discount = i+1, w.opening*w.interest.overLeg() {
		if !w.enter(&w.legs[i], discount, false) {
			return false
		}
		if w.startsWithSums() {
			w.expectLumpSums(w.startTime())
		}
		if !w.forwardLeg() {
			return false
		}
	}
	w.expectLumpSums(m.horizon)
	o.inForce = 0
	for state := range m.states {
		o.inForce += w.chanceOf(state)
	}
	return numeric.Finite(floats.Sum(o.pvs))
}

func (w *walk) isAlive(life, state int) bool {
	return !w.transitions || w.states[state].alive&(1<<life) != 0
}

// chanceOf returns that of being in a state at the start of the leg in hand.
func (w *walk) chanceOf(state int) float64 {
	chance := 1.0
	for life, alive := range w.outlook.alive[:len(w.route.lives)] {
		if !w.isAlive(life, state) {
			alive = 1 - alive
		}
		chance *= alive
	}
	return chance
}

func (w *walk) expectLumpSums(t float64) {
	w.lumpSums(t, func(i int, pv float64) {
		for state, pays := range w.flows[i].paysIn {
			if chance := w.chanceOf(state); pays && pv != 0 && chance != 0 && w.reports(i) {
				w.outlook.lumps = append(w.outlook.lumps, lump{payment{i, t, chance * pv, w.flows[i].On == OnMaturity}, chance})
			}
		}
	})
}

func (w *walk) forwardLeg() bool {
	o := &w.outlook
	for life := range w.courses {
		c := &w.courses[life]
		sudden := func(by way) bool { return by.stage != calendar.Running }
		if c.gone() && o.alive[life] != 0 || w.transitions && slices.ContainsFunc(c.ways, sudden) {
			return false
		}
	}
	o.first, o.places = w.period(w.startTime(), false), w.periodsOf(w.nodes)
	w.expectExits()
	w.expectInstalments()
	return true
}

func (w *walk) period(t float64, closes bool) int {
	return calendar.Period(t-w.periodsFrom, float64(w.perYear), closes)
}

// periodsOf returns, for each of some nodes, how many periods after the leg's first it lies.
func (w *walk) periodsOf(n *nodes) []int {
	if len(n.periods) == 0 {
		for _, s := range n.parts {
			n.periods = append(n.periods, w.period(float64(w.year)+s, false)-w.period(w.startTime(), false))
		}
	}
	return n.periods
}

// living sets w.byLife to each life's chance of being alive at some times, at which a function gives its table.
func (w *walk) living(table func(*course) []float64, left []float64) {
	for life := range w.courses {
		c := &w.courses[life]
		w.byLife[life] = c.lead.Times(w.outlook.alive[life]).Weigh(w.byLife[life], table(c), left)
	}
}

// inState returns the chance at those times that the lives, but for one, are as a state has them.
func (w *walk) inState(room []float64, state, but int) []float64 {
	room = numeric.Resize(room, len(w.byLife[0]))
	first := true
	for life, living := range w.byLife[:len(w.courses)] {
		chance := numeric.Line{Slope: 1}
		if !w.isAlive(life, state) {
			chance = numeric.Line{AtEnd: 1, Slope: -1}
		}
		switch {
		case life == but:
		case first:
			for i, alive := range living[:len(room)] {
				room[i] = chance.At(alive)
			}
			first = false
		default:
			chance.Weigh(room, room, living)
		}
	}
	if first {
		numeric.Fill(room, 1)
	}
	return room
}

func (w *walk) expectExits() {
	if w.transitions {
		w.living(func(c *course) []float64 { return c.atNodes }, w.nodes.left)
	}
	for life := range w.courses {
		c := &w.courses[life]
		// An exit counts if the other lives leave the policy in a state from which something can be paid.
		var counts []float64
		for _, mv := range w.route.moves {
			switch {
			case mv.life != life || !w.transitions:
			case counts == nil:
				w.room[1] = w.inState(w.room[1], mv.from, life)
				counts = w.room[1]
			default:
				w.room[0] = w.inState(w.room[0], mv.from, life)
				floats.Add(counts, w.room[0])
			}
		}
		for i := 0; i < len(c.ways) && (counts != nil || !w.transitions); i++ {
			by := &c.ways[i]
			w.room[0] = c.factor(by).Times(w.outlook.alive[life]).Weigh(w.room[0], by.chances, atStage(by.stage, w.cuts.left, w.nodes.left))
			if counts != nil {
				floats.Mul(w.room[0], counts)
			}
			w.expectWay(by, w.room[0])
		}
	}
}

// expectWay books a way's exits, which have some chances, and their claims.
func (w *walk) expectWay(by *way, chances []float64) {
	o, counted := &w.outlook, false
	places, exits := o.places[:len(chances)], w.exitsBy(by.row)[o.first:]
	for _, i := range w.route.claims[by.row] {
		if f := &w.flows[i]; w.paying(i) {
			amounts := w.book(i, w.placesOfClaims(f, by.stage, places), w.claimed(f, by.stage, chances), w.claimDiscounts(f, by.stage))
			if !counted && f.continuous() && f.power == 0 && f.timed == nil { // a claim of 1 at once counts the exits
				numeric.AddScaled(exits[:len(amounts)], 1, amounts)
				counted = true
			}
		}
	}
	for n := 0; !counted && n < len(places); n++ {
		exits[places[n]] += chances[n]
	}
}

// placesOfClaims returns the periods in which a claim is paid, for exits in some.
func (w *walk) placesOfClaims(f *flow, at calendar.Stage, ofExits []int) []int {
	o := &w.outlook
	if f.continuous() {
		return ofExits
	}
	o.ofClaims = o.ofClaims[:0]
	for p := range w.lengths {
		o.ofClaims = append(o.ofClaims, w.period(w.paidAt(f, at, p), true)-o.first)
	}
	for len(o.ofClaims) < len(ofExits) {
		o.ofClaims = append(o.ofClaims, o.ofClaims[:len(w.lengths)]...)
	}
	return o.ofClaims
}

func (w *walk) expectInstalments() {
	o, pieces := &w.outlook, len(w.lengths)
	w.living(func(c *course) []float64 { return c.present }, w.cuts.left)
	places, ending := o.places[:pieces], o.ending()[o.first:]
	for state := range w.states {
		present := w.byLife[0]
		if w.transitions {
			w.room[0] = w.inState(w.room[0], state, -1)
			present = w.room[0]
		}
		for p, place := range places {
			ending[place] += present[p] - present[p+1]
		}
		for _, i := range w.route.instalments {
			if f := &w.flows[i]; w.paying(i) && f.paysIn[state] {
				first := int(truth(f.Arrears)) // a payment in arrears belongs to the piece before it
				w.room[1] = numeric.Line{Slope: 1}.Weigh(w.room[1], present, w.instalmentsOf(i))
				w.book(i, places, w.room[1][first:], w.interest.cuts[first:])
			}
		}
	}
	for life := range w.courses {
		o.alive[life] = w.byLife[life][pieces]
	}
}

// book adds what some like flows are expected to pay, given that for an amount of 1 at some times, with their
// periods and discounts. It returns the former by period.
func (w *walk) book(like int, places []int, expected, discounts []float64) []float64 {
	o, periods := &w.outlook, places[len(places)-1]+1
	w.room[2] = numeric.Resize(w.room[2], 2*periods)
	clear(w.room[2])
	amounts, pvs := w.room[2][:periods], w.room[2][periods:]
	pv, total := numeric.Scatter(amounts, pvs, places, expected, discounts), 0.0
	for _, i := range w.liveLike[like] {
		if w.reports(i) {
			numeric.AddScaled(w.paidBy(i)[o.first:][:periods], w.amounts[i]/w.opening, amounts)
			o.pvs[i], total = o.pvs[i]+w.amounts[i]*pv, total+w.amounts[i]
		}
	}
	numeric.AddScaled(o.pv()[o.first:][:periods], total, pvs)
	return amounts
}
