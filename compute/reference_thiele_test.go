package compute_test

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"
)

// Where outcomes can't be listed (recoveries, many lives, amounts that use the
// reserve), the reference solves Thiele's equation and its kin for the higher
// moments by Runge and Kutta's method. That needs forces without singularities.

// The figures of one state, in units of [thiele.unit]: the three kinds of money,
// the central moments 0 to 8, and (E[exp(bL)] - 1) / b.
const (
	atMoments     = 3
	atExponential = atMoments + 9
	perState      = atExponential + 1
)

type figures [perState]float64

func (f *figures) mean() float64 { return money(f[:atMoments]).loss() }

var afterEnd = figures{atMoments: 1}

type thiele struct {
	*model
	unit, b float64
}

func (m *model) solve(unit, b float64) lossLaw {
	e := thiele{m, unit, b * unit}
	y := slices.Repeat([]figures{afterEnd}, m.stateCount())
	if m.policy.Term != 0 {
		e.pay(y, m.inAdvance(m.term()), m.term(), true)
	}
	for _, c := range slices.Backward(m.cells()) {
		e.pay(y, m.inArrears(c.to()), c.to(), false)
		y = e.jump(c, y, false)
		y = e.integrate(c, y, c.b, c.a, 0)
		y = e.jump(c, y, true)
		e.pay(y, m.inAdvance(c.from()), c.from(), true)
	}
	f, vested := y[m.state], m.vested()
	loss := lossLaw{probability: 1, mean: vested.plus(money(f[:atMoments]), unit)}
	loss.exponential = vested.loss() + math.Log1p(e.b*f[atExponential])/b
	for n := range loss.central {
		loss.central[n] = f[atMoments+n] * math.Pow(unit, float64(n))
	}
	return loss
}

// sum is what a cause pays at t to a policy in a state.
func (e thiele) sum(values dues, cause, state int, f *figures, t float64) money {
	return money{}.plus(e.paid(values, cause, state, f.mean()*e.unit/e.discount(t)), 1/e.unit)
}

// pay steps back over the payments at t. The reserve that a payment in advance
// uses includes that payment.
func (e thiele) pay(y []figures, values dues, t float64, inAdvance bool) {
	for state := range y {
		reserve := y[state]
		if inAdvance {
			fixed := e.sum(values, staying, state, &figures{}, t).loss()
			share := e.sum(values, staying, state, &figures{1}, t).loss() - fixed
			reserve = figures{(reserve.mean() + fixed) / (1 - share)}
		}
		paid := e.sum(values, staying, state, &reserve, t)
		y[state] = e.shifted(&y[state], paid, y[state].mean()+paid.loss())
	}
}

// shifted returns the figures of a loss plus a payment, with moments about centre.
func (e thiele) shifted(f *figures, paid money, centre float64) (g figures) {
	for kind := range paid {
		g[kind] = f[kind] + paid[kind]
	}
	offset := g.mean() - centre
	for n := range atExponential - atMoments {
		power := 1.0
		for k := 0; k <= n; k++ {
			g[atMoments+n] += binomials[n][k] * power * f[atMoments+n-k]
			power *= offset
		}
	}
	g[atExponential] = f[atExponential] + math.Expm1(e.b*paid.loss())/e.b*(1+e.b*f[atExponential])
	return g
}

var binomials = func() (table [9][9]float64) {
	for n := range table {
		for k := 0; k <= n; k++ {
			table[n][k] = float64(combin.Binomial(n, k))
		}
	}
	return table
}()

// change is how the figures of a state differ for a policy that a cause takes.
func (e thiele) change(y []figures, values dues, cause, state int, t float64) figures {
	next := &afterEnd
	if to := e.after(cause, state); to != ended {
		next = &y[to]
	}
	g := e.shifted(next, e.sum(values, cause, state, &y[state], t), y[state].mean())
	g.add(&y[state], -1)
	return g
}

func (f *figures) add(g *figures, times float64) {
	for i := range f {
		f[i] += times * g[i]
	}
}

// jump steps back over the exits at one end of a cell. Lives leave in row order;
// the moves between states are made together, one to a policy.
func (e thiele) jump(c *cell, y []figures, opens bool) []figures {
	x, t := pointAt(c.edge(opens)), float64(c.year)+c.edge(opens)
	values := e.inside(c.span, t, e.flowing)
	mixed := slices.Clone(y)
	recentre := func() {
		for state := range y {
			centre := y[state].mean()
			y[state] = mixed[state]
			moved := e.shifted(&mixed[state], money{}, 2*mixed[state].mean()-centre)
			copy(y[state][atMoments:atExponential], moved[atMoments:])
		}
		copy(mixed, y)
	}
	for j := len(e.causes) - 1; j >= 0; j-- {
		stage := c.stageBefore(j, opens)
		if e.states != nil {
			stage = c.stageBefore(0, opens)
		}
		exit := c.jumpAt(j, opens) * c.exposure(j, x, stage)
		for state := range y {
			if exit > 0 && e.exposed(e.risk[j], state) {
				change := e.change(y, values, j, state, t)
				mixed[state].add(&change, exit/c.survival(e.risk[j], x, stage))
			}
		}
		if e.states == nil || j == 0 {
			recentre()
		}
	}
	return y
}

// slope is the rate at which the figures grow as time runs backward.
func (e thiele) slope(c *cell, y []figures, s float64) []figures {
	x, t := pointAt(s), float64(c.year)+s
	values := e.inside(c.span, t, e.flowing)
	slope := make([]figures, len(y))
	for j := range e.causes {
		density := c.density(j, x)
		if density == 0 {
			continue
		}
		force := density / c.survival(e.risk[j], x, len(e.causes))
		for state := range y {
			if e.exposed(e.risk[j], state) {
				change := e.change(y, values, j, state, t)
				slope[state].add(&change, force)
			}
		}
	}
	for state := range y {
		f, drift := &slope[state], slope[state].mean()
		for n := 1; n < atExponential-atMoments; n++ {
			f[atMoments+n] -= float64(n) * drift * y[state][atMoments+n-1]
		}
		paid := e.sum(values, staying, state, &y[state], t)
		f.add(&figures{paid[0], paid[1], paid[2], atExponential: paid.loss() * (1 + e.b*y[state][atExponential])}, 1)
	}
	return slope
}

func advance(y, slope []figures, h float64) []figures {
	y = slices.Clone(y)
	for state := range y {
		y[state].add(&slope[state], h)
	}
	return y
}

func (e thiele) rungeKutta(c *cell, y []figures, from, to float64) []figures {
	h, middle := from-to, (from+to)/2
	k1 := e.slope(c, y, from)
	k2 := e.slope(c, advance(y, k1, h/2), middle)
	k3 := e.slope(c, advance(y, k2, h/2), middle)
	k4 := e.slope(c, advance(y, k3, h), to)
	return advance(advance(advance(advance(y, k1, h/6), k2, h/3), k3, h/3), k4, h/6)
}

// integrate halves its step until two half steps agree with the whole one, and
// then extrapolates.
func (e thiele) integrate(c *cell, y []figures, from, to float64, depth int) []figures {
	middle := (from + to) / 2
	whole := e.rungeKutta(c, y, from, to)
	halves := e.rungeKutta(c, e.rungeKutta(c, y, from, middle), middle, to)
	gap, worst := advance(halves, whole, -1), 0.0
	for state := range gap {
		for _, i := range []int{0, 1, 2, atMoments + 2, atMoments + 3, atExponential} {
			worst = max(worst, math.Abs(gap[state][i])/(1+math.Abs(y[state][i])))
		}
	}
	if worst < 1e-11 || depth == 20 {
		return advance(halves, gap, 1.0/15)
	}
	return e.integrate(c, e.integrate(c, y, from, middle, depth+1), middle, to, depth+1)
}
