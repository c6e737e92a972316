package compute_test

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

// abscissa is a node of a quadrature rule on the interval from 0 to 1.
type abscissa struct {
	point
	weight float64
}

// rules are ever finer: Gauss's for smooth densities, then tanh-sinh, whose
// change of variable takes in a singularity at either end.
var rules = [][]abscissa{gauss(10), gauss(20), tanhSinh(8), tanhSinh(16), tanhSinh(32), tanhSinh(64), tanhSinh(128)}

func gauss(n int) []abscissa {
	x, w := make([]float64, n), make([]float64, n)
	quad.Legendre{}.FixedLocations(x, w, 0, 1)
	rule := make([]abscissa, n)
	for i := range rule {
		rule[i] = abscissa{pointAt(x[i]), w[i]}
	}
	return rule
}

func tanhSinh(perUnit int) []abscissa {
	var rule []abscissa
	for j := -6 * perUnit; j <= 6*perUnit; j++ {
		u := float64(j) / float64(perUnit)
		e := math.Exp(math.Pi * math.Sinh(u))
		x := point{e / (1 + e), 1 / (1 + e)}
		rule = append(rule, abscissa{x, math.Pi * math.Cosh(u) * x.s * x.rest / float64(perUnit)})
	}
	return rule
}

// place moves a node to the interval between two points.
func (n abscissa) place(from, to point) abscissa {
	width := to.s - from.s
	if from.s > 0.5 {
		width = from.rest - to.rest
	}
	return abscissa{point{from.s + width*n.s, to.rest + width*n.rest}, width * n.weight}
}

// level is the first rule from coarsest on that integrates every density in the cell
// as the next one does.
func (c *cell) level(coarsest int) int {
	integral := func(cause int, rule []abscissa) (sum float64) {
		for _, n := range rule {
			n = n.place(pointAt(c.a), pointAt(c.b))
			sum += n.weight * c.density(cause, n.point) * (1 + n.s)
		}
		return sum
	}
	level := coarsest
	for j := range c.causes {
		for ; level < len(rules)-1; level++ {
			coarse, fine := integral(j, rules[level]), integral(j, rules[level+1])
			if math.Abs(coarse-fine) <= 1e-13*c.courses[j].rate*c.scale[c.risk[j]] {
				break
			}
		}
	}
	return level
}

// chance is an instant at which a life can leave: a jump, or a node of a rule.
type chance struct {
	x        point
	exit     []float64 // by cause, the probability if only its own risk acted
	survival []float64 // by risk
	dues     dues
}

// stretch is a cell with its chances in order of time, and its payments.
type stretch struct {
	*cell
	level                       int
	opening, inner, closing     []chance
	inAdvance, whole, inArrears dues
}

func (c *cell) stretch(coarsest int) *stretch {
	s := &stretch{cell: c, level: c.level(coarsest), opening: c.jumps(true), closing: c.jumps(false)}
	s.inner = s.nodes(pointAt(c.a))
	s.inAdvance, s.whole, s.inArrears = c.inAdvance(c.from()), c.inside(c.span, c.to(), c.accrued), c.inArrears(c.to())
	return s
}

func (c *cell) chanceAt(x point, stage int) chance {
	at := chance{x: x, exit: make([]float64, len(c.causes)), dues: c.inside(c.span, float64(c.year)+x.s, c.accrued)}
	for risk := range c.risks {
		at.survival = append(at.survival, c.survival(risk, x, stage))
	}
	return at
}

func (c *cell) jumps(opens bool) []chance {
	var chances []chance
	for j := range c.causes {
		if drop := c.jumpAt(j, opens); drop > 0 {
			x, stage := pointAt(c.edge(opens)), c.stageBefore(j, opens)
			at := c.chanceAt(x, stage)
			at.exit[j] = drop * c.exposure(j, x, stage)
			chances = append(chances, at)
		}
	}
	return chances
}

// nodes covers the cell from a point on.
func (s *stretch) nodes(from point) []chance {
	var chances []chance
	rule := rules[s.level]
	if from.s > 0 && from.s < 0.01 { // a singularity may lie just outside
		rule = rules[min(s.level+1, len(rules)-1)]
	}
	for _, n := range rule {
		if n = n.place(from, pointAt(s.b)); n.s == 0 || n.rest == 0 || n.weight == 0 {
			continue
		}
		exit, total := make([]float64, len(s.causes)), 0.0
		for j := range exit {
			exit[j] = n.weight * s.density(j, n.point)
			total += exit[j]
		}
		if total > s.negligible {
			at := s.chanceAt(n.point, len(s.causes))
			at.exit = exit
			chances = append(chances, at)
		}
	}
	return chances
}

// outcome is one whole history of a policy on lives.
type outcome struct {
	probability float64
	money
}

// history is an outcome so far. Its weight is the product of the probabilities
// of the exits that it has seen.
type history struct {
	state  int
	weight float64
	money  money
}

// lister lists every outcome.
type lister struct {
	*model
	stretches []*stretch
	atTerm    dues
	outcomes  []outcome
}

func (m *model) outcomes(coarsest int) []outcome {
	l := &lister{model: m, atTerm: make(dues, len(m.flows))}
	for _, c := range m.cells() {
		l.stretches = append(l.stretches, c.stretch(coarsest))
	}
	if m.policy.Term != 0 {
		l.atTerm = m.inAdvance(m.term())
	}
	l.from(0, history{m.state, 1, m.vested()})
	return l.outcomes
}

// from follows a history from the start of the k-th stretch.
func (l *lister) from(k int, h history) {
	if k < len(l.stretches) {
		h.money = h.money.plus(l.paid(l.stretches[k].inAdvance, staying, h.state, 0), 1)
		l.opening(k, 0, h)
		return
	}
	h.money = h.money.plus(l.paid(l.atTerm, staying, h.state, 0), 1)
	for risk := range l.risks {
		if k > 0 && l.exposed(risk, h.state) {
			last := l.stretches[k-1]
			h.weight *= last.survival(risk, pointAt(last.b), 2*len(l.causes))
		}
	}
	l.outcomes = append(l.outcomes, outcome{h.weight, h.money})
}

func (l *lister) opening(k, first int, h history) {
	s := l.stretches[k]
	for i := first; i < len(s.opening); i++ {
		l.branch(&s.opening[i], h, func(next history) { l.opening(k, i+1, next) })
	}
	l.inner(k, s.inner, h)
}

func (l *lister) inner(k int, chances []chance, h history) {
	for i := 0; i < len(chances) && h.state != 0; i++ {
		var later []chance
		l.branch(&chances[i], h, func(next history) {
			if later == nil && next.state != 0 {
				later = l.stretches[k].nodes(chances[i].x)
			}
			l.inner(k, later, next)
		})
	}
	l.closing(k, 0, h)
}

func (l *lister) closing(k, first int, h history) {
	s := l.stretches[k]
	for i := first; i < len(s.closing); i++ {
		l.branch(&s.closing[i], h, func(next history) { l.closing(k, i+1, next) })
	}
	h.money = h.money.plus(l.paid(s.whole, staying, h.state, 0), 1).plus(l.paid(s.inArrears, staying, h.state, 0), 1)
	l.from(k+1, h)
}

// branch lets each cause take its chance, and passes the histories that go on
// to resume. Those count continuous payments from the start of the stretch, so
// what their new state would have paid up to here is taken off.
func (l *lister) branch(at *chance, h history, resume func(history)) {
	for j, exit := range at.exit {
		if exit == 0 || !l.exposed(l.risk[j], h.state) {
			continue
		}
		next := history{l.after(j, h.state), h.weight * exit, h.money.plus(l.paid(at.dues, j, h.state, 0), 1)}
		next.money = next.money.plus(l.paid(at.dues, staying, h.state, 0), 1)
		for risk, survival := range at.survival {
			if risk != l.risk[j] && l.exposed(risk, h.state) && !l.exposed(risk, next.state) {
				next.weight *= survival
			}
		}
		if next.state != ended {
			next.money = next.money.plus(l.paid(at.dues, staying, next.state, 0), -1)
			resume(next)
			continue
		}
		l.outcomes = append(l.outcomes, outcome{next.weight, next.money})
	}
}

// weigh returns the law of the outcomes' loss, for the risk aversion b.
func weigh(outcomes []outcome, b float64) (loss lossLaw) {
	worst := math.Inf(-1)
	for _, o := range outcomes {
		loss.probability += o.probability
		loss.mean = loss.mean.plus(o.money, o.probability)
		if o.probability > 0 {
			worst = max(worst, o.loss())
		}
	}
	mean, excess, tail := loss.mean.loss(), 0.0, 0.0
	for _, o := range outcomes {
		if o.probability == 0 {
			continue
		}
		power := o.probability
		for n := range loss.central {
			loss.central[n] += power
			power *= o.loss() - mean
		}
		excess += o.probability * math.Expm1(b*(o.loss()-mean))
		tail += o.probability * math.Exp(b*(o.loss()-worst))
	}
	loss.exponential = mean + math.Log1p(excess)/b
	if b*(worst-mean) > 30 {
		loss.exponential = worst + math.Log(tail)/b
	}
	return loss
}
