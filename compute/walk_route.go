package compute

import (
	"fmt"
	"math"
	"slices"

	"xlval/compute/internal/recursion"
)

// route is what a walk needs to know of a product.
type route struct {
	lives []life
	// moves are those of one life after another, out of each state that it is alive in.
	moves []lifeMove
	// likes has, for each flow, the first that is paid at the same times, in the same states and
	// with the same shape within a year. Such flows are summed before they are weighed by their chances.
	likes []int
	// instalments lists those first flows that are paid on survival, and claims has those paid on each decrement.
	instalments []int
	claims      [][]int
	anyClaims   bool
	// steadyFrom is the policy year from which only leading rates change.
	steadyFrom int
	// frequencies are those at which a year must be cut, and cutting spells all that the product says of its cuts.
	frequencies []int
	cutting     string
}

// life is some survival curves whose exits all have the same effect on the state. With one state, that is all of them.
type life struct {
	// lead is a decrement that is uniform and has a curve to itself, or -1. Its survival is a straight
	// line, so a new rate costs next to nothing. curves and rows are the others, which are kept as tables.
	lead         int
	curves, rows []int
}

// lifeMove is the change of state at a life's exit. The end of the policy counts as one more state, after the others.
type lifeMove struct{ life, from, to int }

// findRoute returns nil for a product that only a pass can value: one that pays the reserve, pays continuously,
// has a formula of the exact time, has named states, or has claims as well as states.
func (p *productModel) findRoute() *route {
	odd := func(f flow) bool {
		return f.reserve != nil || f.parts[smooth] != nil && f.On == OnCause || f.annuity() && f.continuous() || f.On == OnCause && p.transitions
	}
	shared := func(row Decrement) bool { return row.Life == AllLives && p.transitions }
	if p.chain.named || slices.ContainsFunc(p.flows, odd) || slices.ContainsFunc(p.chain.rows, shared) {
		return nil
	}
	r := &route{claims: make([][]int, len(p.chain.rows))}
	for i := range p.flows {
		r.likes = append(r.likes, slices.IndexFunc(p.flows[:i+1], func(other flow) bool { return other.paidLike(&p.flows[i]) }))
		if r.likes[i] < 0 {
			r.likes[i] = i
		}
		if r.likes[i] == i && p.flows[i].annuity() {
			r.instalments = append(r.instalments, i)
		}
	}
	for _, mv := range p.states[0].moves {
		r.claims[mv.row] = slices.DeleteFunc(slices.Clone(mv.claims), func(i int) bool { return r.likes[i] != i })
		r.anyClaims = r.anyClaims || len(mv.claims) > 0
	}
	r.findLives(p)
	for _, l := range r.lives {
		for _, row := range l.rows {
			r.steadyFrom = max(r.steadyFrom, p.steadyRate(row))
		}
	}
	r.findCutting(p)
	return r
}

func (r *route) findCutting(p *productModel) {
	for _, perYear := range p.frequencies {
		if perYear == 12 && p.monthlyRates || slices.ContainsFunc(p.flows, func(f flow) bool { return f.jumps(perYear, true) }) {
			r.frequencies = append(r.frequencies, perYear)
		}
	}
	r.cutting = fmt.Sprint(r.frequencies, p.changingRates, p.monthlyRates, p.projectedRates, p.projectedAmounts, p.chain.lifeOf)
	for row, d := range p.chain.rows {
		r.cutting += fmt.Sprint(d.Timing, p.rateFormulas[row].ageing)
	}
}

func (f *flow) paidLike(other *flow) bool {
	return f.timed == nil && other.timed == nil && f.On == other.On && f.PerYear == other.PerYear && f.Arrears == other.Arrears && f.power == other.power &&
		slices.Equal(f.paysIn, other.paysIn) && slices.Equal(f.Causes, other.Causes)
}

func (r *route) findLives(p *productModel) {
	c, lifeOf, lives := p.chain, p.chain.lifeOf, make([]life, p.chain.lives)
	if !p.transitions {
		lifeOf, lives = make([]int, len(c.rows)), lives[:1]
	}
	for i := range lives {
		l := &lives[i]
		l.lead = -1
		for row, d := range c.rows {
			switch curve := c.curveOf[row]; {
			case lifeOf[row] != i:
			case l.lead < 0 && len(c.curves[curve]) == 1 && d.Timing.Spread == Uniform && p.steadyRate(row) > longestCover:
				l.lead = row
			case c.curves[curve][0] == row:
				l.curves, l.rows = append(l.curves, curve), append(l.rows, row)
			default:
				l.rows = append(l.rows, row)
			}
		}
		for from, state := range p.states {
			switch at := slices.IndexFunc(state.moves, func(mv move) bool { return lifeOf[mv.row] == i }); {
			case at < 0:
			case state.moves[at].to == recursion.Out:
				r.moves = append(r.moves, lifeMove{i, from, len(p.states)})
			default:
				r.moves = append(r.moves, lifeMove{i, from, state.moves[at].to})
			}
		}
	}
	r.lives = lives
}

// steadyRate returns the policy year, from 0, from which a decrement's rate stays as it is, or math.MaxInt.
func (p *productModel) steadyRate(row int) int {
	table, formulas := p.chain.rows[row].Table, &p.rateFormulas[row]
	if table.Axis == ByFormula {
		return max(formulas.rate.steadyFrom(), formulas.multiplier.steadyFrom())
	}
	return max(table.steadyFrom(), formulas.multiplier.steadyFrom())
}

func (t *Table) steadyFrom() int {
	switch last := t.First + len(t.Values) - 1; {
	case t.Improvement != nil:
	case t.Axis == Constant:
		return 0
	case t.Axis == ByPolicyYear:
		return max(0, last-1)
	case t.Axis == ByPolicyMonth:
		return max(0, last+10) / 12
	}
	return math.MaxInt
}

func (n *node) steadyFrom() (year int) {
	switch {
	case n == nil || n.pace == never:
		return 0
	case n.op == opRateTable && len(n.args) == 0:
		return n.table.steadyFrom()
	case n.op < OpAdd || n.op > OpLn:
		return math.MaxInt
	}
	for _, arg := range n.args {
		year = max(year, arg.steadyFrom())
	}
	return year
}
