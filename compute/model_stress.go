package compute

import (
	"math"
	"slices"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/numeric"
	"xlval/compute/internal/survival"
	"xlval/internal/base/parse"
)

// stress is what a basis does to a decrement's rate beside its Scale. Either table may be nil.
type stress struct{ scale, add *Table }

// forCause returns a basis's entry for a cause, or the zero value.
func forCause[V *Table | float64](entries map[string]V, cause string) (entry V, found bool) {
	for name, value := range entries {
		if parse.Fold(name) == parse.Fold(cause) {
			return value, true
		}
	}
	return entry, false
}

func (s stress) varies() bool {
	return s.scale != nil && s.scale.byProjection() || s.add != nil && s.add.byProjection()
}

// setStresses finds those on the product's causes, and for how long they change.
func (m *basisModel) setStresses(basis *Basis) {
	for row, d := range m.chain.rows {
		var own stress
		own.scale, _ = forCause(basis.ScaleBy, d.Cause)
		if own.add, _ = forCause(basis.Add, d.Cause); own == (stress{}) {
			continue
		}
		if m.stresses == nil {
			m.stresses = make([]stress, len(m.chain.rows))
		}
		m.stresses[row] = own
		for _, t := range [...]*Table{own.scale, own.add} {
			if t == nil || !t.byProjection() {
				continue
			}
			perYear, changes := 1, len(t.Values)-1
			if t.Axis == ByProjectionMonth {
				perYear = 12
			}
			for changes > 0 && t.Values[changes-1] == t.Values[changes] {
				changes--
			}
			m.stressPerYear, m.stressLasts = max(m.stressPerYear, perYear), max(m.stressLasts, float64(t.First+changes-1)/float64(perYear))
		}
	}
}

// settle returns a model as it is once its stresses have stopped changing. Those that
// leave no trace in the end, such as a pandemic's, all settle to the same one.
func (s *cache) settle(m *basisModel, product *Product) *basisModel {
	last := func(t *Table, neutral float64) *Table {
		switch {
		case t == nil || !t.byProjection():
			return t
		case t.Values[len(t.Values)-1] == neutral:
			return nil
		}
		return Flat(t.Values[len(t.Values)-1])
	}
	settled := *m
	settled.serial, settled.stresses, settled.stressPerYear, settled.stressLasts = s.serial.Add(1), nil, 0, 0
	for _, own := range m.stresses {
		settled.stresses = append(settled.stresses, stress{last(own.scale, 1), last(own.add, 0)})
	}
	s.findUsual(&settled)
	if slices.ContainsFunc(settled.stresses, func(own stress) bool { return own != stress{} }) || slices.ContainsFunc(m.scales, func(scale float64) bool { return scale != 1 }) {
		return &settled
	}
	return share(s, &s.unstressed, unstressedKey{product, m.productModel, m.interest, m.expenseScale, m.meansOnly}, basisSize, func() *basisModel { return &settled })
}

type unstressedKey struct {
	product      *Product
	model        *productModel
	interest     discount
	expenseScale float64
	meansOnly    bool
}

func (m *basisModel) stressVaries(row int) bool { return m.stresses != nil && m.stresses[row].varies() }

// nextStress returns the first time after t at which a stress changes, or +Inf.
func (m *policyModel) nextStress(t float64) float64 {
	perYear := float64(m.stressPerYear)
	if next := float64(calendar.Period(t-m.origin, perYear, false)+1) / perYear; next <= m.stressLasts+calendar.SameInstant {
		return m.origin + next
	}
	return math.Inf(1)
}

// stressAt returns what a decrement's rate is multiplied by at a moment, and what is then added to it.
func (m *policyModel) stressAt(row int, at *moment) (scale, add float64) {
	if scale = m.scales[row]; m.stresses == nil {
		return scale, 0
	}
	own, w := m.stresses[row], when{month: m.month(at.T, at.closes)}
	if own.scale != nil {
		scale *= own.scale.at(w)
	}
	if own.add != nil {
		add = own.add.at(w)
	}
	return scale, add
}

// addToRate moves a yearly rate. A law keeps its shape, if it has a force over the year; any other force becomes that of the new rate.
func addToRate(r *survival.Rate, add, yearForce float64) {
	switch r.Q = min(1, max(0, r.Q+add)); {
	case r.Law != nil && r.Q < 1 && yearForce > 0:
		r.Force = -math.Log1p(-r.Q) / yearForce
	case r.Law != nil || r.Force != 0:
		r.Timing.Spread, r.Law, r.Force = survival.ConstantForce, nil, 0
	}
}

// inflated returns a term of an expense under the Inflation shift. As with growth from the
// valuation, its shape grows from issue, and its weight takes back the years that have gone.
func (t term) inflated(shift float64) term {
	if t.premium == nil && !times(t.weight, t.factors()).hasPremiumAsFactor() {
		t.parts[yearly] = times(t.parts[yearly], growth(&CashFlow{Growth: shift}))
		t.weight = apply(OpDivide, orOne(t.weight), apply(OpPower, number(1+shift), periodsGone(1, false)))
	}
	return t
}

// hasPremiumAsFactor says that a node, which may be nil, is a multiple of the premium on some basis.
func (n *node) hasPremiumAsFactor() bool {
	switch {
	case n == nil:
		return false
	case n.op == OpMultiply:
		return n.args[0].hasPremiumAsFactor() || n.args[1].hasPremiumAsFactor()
	case n.op == OpDivide:
		return n.args[0].hasPremiumAsFactor()
	}
	return n.op == OpPremium || n.op == opOther && n.source.Op == OpPremium
}

func (fs *faults) checkStresses(b *Basis) {
	for cause, scale := range b.Scale {
		fs.require(nonNegative(scale), inBasis("Scale "+cause), "found %v; a scale is 0 or more", scale)
	}
	for cause, table := range b.ScaleBy {
		fs.checkStressTable(inBasis("Scale "+cause), table, nonNegative, "a scale is 0 or more")
	}
	for cause, table := range b.Add {
		fs.checkStressTable(inBasis("Add "+cause), table, func(x float64) bool { return math.Abs(x) <= 1 }, "what is added to a rate lies between -1 and 1")
	}
	for cause, share := range b.Mass {
		fs.require(share >= 0 && share <= 1, inBasis("Mass "+cause), "found %v; give a share from 0 to 1, such as 40%%", share)
	}
	fs.require(b.ScaleExpenses == nil || nonNegative(*b.ScaleExpenses), inBasis("Scale expenses"), "a scale is 0 or more")
	fs.require(b.InflationShift > -1 && numeric.Finite(b.InflationShift), inBasis("Inflation shift"), "found %v; give a yearly rate above -100%%, such as 1%%", b.InflationShift)
}

func (fs *faults) checkStressTable(at place, t *Table, lawful func(float64) bool, rule string) {
	if !fs.require(t.usable() && (t.Axis == Constant || t.byProjection() && t.First <= 1), at, "give a number, or a table by projection year or month that starts at 1") {
		return
	}
	if i := slices.IndexFunc(t.Values, func(x float64) bool { return !lawful(x) }); i >= 0 {
		fs.require(false, at, "found %v; %s, and a table has no gaps", t.Values[i], rule)
	}
}
