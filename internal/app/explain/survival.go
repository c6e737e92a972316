package explain

import (
	"slices"
	"strings"

	"xlval/compute"
	fx "xlval/internal/app/explain/internal/formula"
	"xlval/internal/base/trace"
)

// sameInstant is how near two times must be, in years, to be one.
const sameInstant = 1e-9

// survivalCurve is one survival function in a period: that of an independent cause, or of
// a set of dependent ones.
type survivalCurve struct {
	paper *paper
	index int
	name  string
	// causes are those that have a rate this year, by decrement.
	decrements []int
	causes     map[int]*cause
	// acting are the decrements that take policies all through the period.
	acting []int
	// span is the period as a part of the curve's own year. With byAge, that is the year of age of a life.
	span
	byAge bool
	life  int
}

// span is a period as the parts of a year that have gone at its ends.
type span struct{ from, to *fx.Expr }

// spot is a place in a year. left is set where 1 - gone would lose digits that count.
type spot struct{ gone, left *fx.Expr }

func (x spot) rest() *fx.Expr {
	if x.left != nil {
		return x.left
	}
	return fx.Complement(x.gone)
}

// actsThrough says that a decrement takes policies between a period's start and end.
func actsThrough(r trace.Rate, period *trace.Period) bool {
	spread := compute.Spread(r.Spread)
	sudden := spread == compute.MonthStart || spread == compute.MonthEnd || spread == compute.Mass && r.A == 1
	return period.To > period.From && r.Stop > period.From+r.Shift+sameInstant && !r.Missing && !sudden
}

// newSurvivalCurve writes a curve's yearly rates in a period's row.
func (p *pass) newSurvivalCurve(l *line, index int) *survivalCurve {
	made := &survivalCurve{paper: p.paper, index: index, causes: map[int]*cause{}, span: l.span}
	var names []string
	for _, d := range p.run.Curves[index] {
		if names = append(names, p.causes[d]); l.period.Rates[d].Stop > 0 {
			c := p.cause(d, l.period.Year, l.period.Rates[d])
			made.decrements, made.causes[d] = append(made.decrements, d), &c
		}
		if life := lifeOf(&p.frame.product.Decrements[d]); l.period.Rates[d].Shift != 0 {
			made.span, made.byAge, made.life = l.ofAge[life], true, life
		}
		if actsThrough(l.period.Rates[d], l.period) {
			made.acting = append(made.acting, d)
		}
	}
	made.name = strings.Join(names, ", ")
	total := made.total(made.decrements)
	for _, d := range made.decrements {
		c := made.causes[d]
		if !c.Whole && (c.Shared || c.q.Value() == 1 && c.force == nil && c.law == nil) {
			p.closers = append(p.closers, c.q)
		}
		if c.Shared {
			c.q = fx.Div(c.q, total)
		}
		c.q = l.row.Set(of(colRate, d, p.causes[d]), c.q)
	}
	return made
}

// column returns the curve's in a family that counts from the start of its year.
func (p *survivalCurve) column(family fx.Column) fx.Column {
	if p.byAge {
		family.Heading = strings.Replace(family.Heading, "anniversary", "birthday", 1)
	}
	return of(family, p.index, p.name)
}

// byForces says that the curve's survival is the exponential of its causes' forces.
func (p *survivalCurve) byForces() bool {
	first := p.causes[p.decrements[0]]
	return first.timing == compute.ConstantForce || first.timing == compute.OwnForce && len(p.decrements) == 1
}

// survival returns the curve's own, from the start of its year to a spot.
func (p *survivalCurve) survival(x spot) *fx.Expr {
	if first := p.causes[p.decrements[0]]; p.byForces() {
		switch {
		case first.law != nil:
			return first.law.survival(first.age, x.gone, first.multiple)
		case len(p.decrements) == len(p.acting) && (len(p.acting) > 1 || first.force == nil):
			return fx.Pow(fx.Complement(p.total(p.decrements)), x.gone)
		}
		force := fx.AddEach(p.acting, func(d int) *fx.Expr { return p.force(d, x, nil) })
		return fx.Exp(fx.Neg(fx.Mul(force, x.gone)))
	}
	if x.left != nil && len(p.acting) == len(p.decrements) {
		survival := fx.Complement(p.total(p.decrements))
		for _, d := range p.acting {
			survival = fx.Add(survival, p.remaining(p.causes[d], x))
		}
		return survival
	}
	survival := fx.One
	for _, d := range p.decrements {
		c, at := p.causes[d], x
		if c.Stop < x.gone.Value()-sameInstant {
			at = spot{gone: fx.Num(c.Stop)}
		}
		survival = fx.Sub(survival, p.taken(c, at))
	}
	return survival
}

// total returns the sum of the rates of some decrements.
func (p *survivalCurve) total(decrements []int) *fx.Expr {
	return fx.AddEach(decrements, func(d int) *fx.Expr { return p.causes[d].q })
}

// taken returns the part of a rate that has fallen by a spot: q·H(s).
func (p *survivalCurve) taken(c *cause, x spot) *fx.Expr {
	s, a := x.gone, fx.Num(c.A)
	switch c.timing {
	case compute.Beta:
		shape := p.paper.beta(c.A, c.B)
		if x.left != nil {
			return fx.Mul(c.q, fx.Complement(fx.BetaDist(x.left, shape.b, shape.a)))
		}
		return fx.Mul(c.q, fx.BetaDist(s, shape.a, shape.b))
	case compute.Quadratic:
		return fx.Mul(c.q, fx.Add(fx.Mul(a, fx.Square(s)), fx.Mul(fx.Complement(a), fx.Complement(fx.Square(x.rest())))))
	case compute.Exponential:
		return fx.Div(fx.Mul(c.q, fx.Complement(fx.Exp(fx.Neg(fx.Mul(a, s))))), fx.Complement(fx.Exp(fx.Neg(a))))
	case compute.Mass:
		var part *fx.Expr
		if c.A < 1 {
			part = fx.Mul(fx.Complement(a), s)
		}
		if c.Fallen {
			part = fx.Add(part, a)
		}
		return fx.Mul(c.q, part)
	case compute.Balducci:
		return fx.Div(fx.Mul(c.q, s), fx.Complement(fx.Mul(x.rest(), c.q)))
	case compute.OwnForce:
		return fx.Complement(c.law.survival(c.age, s, c.multiple))
	default:
		return fx.Mul(c.q, s)
	}
}

// remaining returns the rest of the rate, q·(1 - H(s)). Near the end of a year
// that nobody outlives, it keeps the digits that 1 - q·H(s) would lose.
func (p *survivalCurve) remaining(c *cause, x spot) *fx.Expr {
	switch c.timing {
	case compute.Uniform:
		return fx.Mul(c.q, x.left)
	case compute.Quadratic:
		a := fx.Num(c.A)
		return fx.Mul(c.q, x.left, fx.Add(fx.Mul(a, fx.Add(fx.One, x.gone)), fx.Mul(fx.Complement(a), x.left)))
	case compute.Beta:
		shape := p.paper.beta(c.A, c.B)
		return fx.Mul(c.q, fx.BetaDist(x.left, shape.b, shape.a))
	default:
		return fx.Sub(c.q, p.taken(c, x))
	}
}

// density returns the pace at which a rate falls at a spot: q·H'(s).
func (p *survivalCurve) density(c *cause, x spot) *fx.Expr {
	s, a := x.gone, fx.Num(c.A)
	switch c.timing {
	case compute.Beta:
		shape := p.paper.beta(c.A, c.B)
		return fx.Mul(c.q, shape.constant, fx.Pow(s, fx.Sub(shape.a, fx.One)), fx.Pow(x.rest(), fx.Sub(shape.b, fx.One)))
	case compute.Quadratic:
		return fx.Mul(c.q, fx.Num(2), fx.Add(fx.Mul(a, s), fx.Mul(fx.Complement(a), x.rest())))
	case compute.Exponential:
		return fx.Div(fx.Mul(c.q, a, fx.Exp(fx.Neg(fx.Mul(a, s)))), fx.Complement(fx.Exp(fx.Neg(a))))
	case compute.Mass:
		return fx.Mul(c.q, fx.Complement(a))
	case compute.Balducci:
		return fx.Div(fx.Mul(c.q, fx.Complement(c.q)), fx.Square(fx.Complement(fx.Mul(x.rest(), c.q))))
	case compute.OwnForce:
		return fx.Mul(c.law.survival(c.age, s, c.multiple), c.law.force(c.age, s, c.multiple))
	default:
		return c.q
	}
}

// force returns a decrement's force at a spot, where the curve's own survival is given.
func (p *survivalCurve) force(decrement int, x spot, survival *fx.Expr) *fx.Expr {
	c := p.causes[decrement]
	switch {
	case !p.byForces():
		return fx.Div(p.density(c, x), survival)
	case c.law != nil:
		return c.law.force(c.age, x.gone, c.multiple)
	case len(p.decrements) == 1 && c.force != nil:
		return c.force
	}
	return fx.Mul(fx.Neg(fx.Ln(fx.Complement(p.total(p.decrements)))), p.share(decrement, p.decrements))
}

// share returns a decrement's part of the rates of some.
func (p *survivalCurve) share(decrement int, among []int) *fx.Expr {
	if len(among) == 1 {
		return fx.One
	}
	return fx.Div(p.causes[decrement].q, aboveZero(p.total(among)))
}

// aboveZero guards a divisor that is 0 only where what it divides is.
func aboveZero(e *fx.Expr) *fx.Expr {
	if e.Value() == 0 {
		return fx.Max(e, fx.Num(1e-300))
	}
	return e
}

// exits returns the chance of leaving by a decrement in a period in which no
// other curve acts, given the curve's own survival at its start and end.
func (p *survivalCurve) exits(decrement int, atStart, atEnd *fx.Expr) *fx.Expr {
	if len(p.acting) == 1 || p.byForces() {
		return fx.Mul(fx.Complement(fx.Div(atEnd, atStart)), p.share(decrement, p.acting))
	}
	c := p.causes[decrement]
	return fx.Div(fx.Sub(p.taken(c, spot{gone: p.to}), p.taken(c, spot{gone: p.from})), atStart)
}

// strike returns the chance that a decrement takes a policy that is still there at an instant.
func (p *survivalCurve) strike(decrement int, at spot) *fx.Expr {
	c := p.causes[decrement]
	if c.timing != compute.Mass {
		return monthlyShare(c.q)
	}
	c.Fallen = false
	chance := fx.Div(fx.Mul(c.q, fx.Num(c.A)), aboveZero(p.survival(at)))
	c.Fallen = true
	return chance
}

func monthlyShare(q *fx.Expr) *fx.Expr {
	return fx.Complement(fx.Pow(fx.Complement(q), fx.Div(fx.One, fx.Num(12))))
}

func (l *line) curveOf(decrement int) *survivalCurve {
	at := slices.IndexFunc(l.curves, func(p *survivalCurve) bool { return p.causes[decrement] != nil })
	if at < 0 {
		return nil
	}
	return l.curves[at]
}
