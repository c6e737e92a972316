package explain

import (
	"math"

	"xlval/compute"
	fx "xlval/internal/app/explain/internal/formula"
	"xlval/internal/base/trace"
)

// stress is a basis's Scale by time, or its Add, on one decrement.
type stress struct {
	name  string
	table *compute.Table
	// level is its cell if it is one number.
	level *fx.Expr
}

// describeStress writes a cause's stress of one kind in its decrement's row, or returns nil if it has none.
func (p *paper) describeStress(row *fx.Row, c fx.Column, kind, cause string, tables map[string]*compute.Table) *stress {
	for name, table := range tables {
		if !sameName(name, cause) {
			continue
		}
		s := &stress{name: kind + cause, table: table}
		if table.Axis == compute.Constant {
			s.level = row.Constant(c, table.Values[0], p.input())
		} else {
			row.Label(c, table.Name, fixedStyle.Aligned("right"))
		}
		return s
	}
	return nil
}

// stressAt returns the cell of a stress's entry, or nil if there is no such stress.
func (p *paper) stressAt(s *stress, e trace.Entry) *fx.Expr {
	switch {
	case s == nil:
		return nil
	case s.level != nil:
		return s.level
	}
	return p.factorOf(s.name, afterDecrements-1, s.table, e)
}

// moveTo gives a cause another yearly rate. A law keeps its shape if it can, and any other force becomes that of the new rate.
func (c *cause) moveTo(q *fx.Expr) {
	moved := q.Value() != c.q.Value()
	switch c.q = q; {
	case c.law != nil && c.timing != compute.OwnForce:
		c.law = nil
	case !moved && q.Value() == 1: // the rate is too near 1 to give the force back
	case c.law != nil:
		c.multiple = fx.Div(fx.Ln(fx.Complement(q)), fx.Ln(c.law.survival(c.age, fx.One, fx.One)))
	default:
		c.force = nil
	}
}

// inflationBy returns the formula of 1 + shift to the power of the anniversaries since the valuation.
func (p *paper) inflationBy(shift *fx.Expr) *compute.Formula {
	base, first := &compute.Formula{Op: opInput}, 1+max(0, math.Floor(p.traced.Duration))
	p.given[base] = fx.Add(fx.One, shift)
	years := &compute.Formula{Op: compute.OpSubtract, Args: []*compute.Formula{{Op: compute.OpYear}, {Number: first}}}
	return &compute.Formula{Op: compute.OpPower, Args: []*compute.Formula{base, years}}
}

// inflates says that the Inflation shift takes a flow, but for any share of the premium in it.
func (p *paper) inflates(f *flow) bool {
	return p.inflation != nil && f.Kind == compute.Expense && !f.ceded()
}

func (p *paper) inflationAt(at moment) *fx.Expr {
	return p.cell(p.inflation, "Inflation shift: factor", rankNamed, reading{frame: p.valuing}, at)
}

// inflated returns the amount of a flow with a formula, once its terms that are no share of a premium have been inflated.
func (p *paper) inflated(f *flow, at moment, amount, premium *fx.Expr) *fx.Expr {
	unshared := p.formulaAmount(f, at, reading{frame: p.valuing, premium: premium, unshared: true})
	switch unshared {
	case nil:
		return amount
	case amount:
		return fx.Mul(amount, p.inflationAt(at))
	}
	return fx.Add(amount, fx.Mul(unshared, fx.Sub(p.inflationAt(at), fx.One)))
}
