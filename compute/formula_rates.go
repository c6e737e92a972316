package compute

import (
	"math"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/survival"
)

// rateFormula holds a decrement's formulas, which may be nil, with the traits of both.
type rateFormula struct {
	rate, multiplier *node
	ageing           ageing
	// steady says that the rate changes with nothing but the months spent in a state.
	steady bool
	// selectTable, if set, is what keeps it from following exact ages.
	selectTable *Table
	traits
}

// rates returns the formulas of each decrement, as parts of a program.
func (x *compiler) rates(p *program) []rateFormula {
	formulas := make([]rateFormula, len(x.product.Decrements))
	for i, row := range x.product.Decrements {
		own := &formulas[i]
		if x.exact {
			own.ageing, own.selectTable = x.ageingOf(&row)
		}
		bind := func(f *Formula, field string) *node {
			n := p.adopt(x.formula(f, inDecrement(i, field), standpoint{rate: true, life: max(row.Life, 1) - 1, shift: row.AgeShift, ageing: own.ageing}))
			own.take(n.traits)
			return n
		}
		if row.Table.Axis == ByFormula {
			own.rate = bind(row.Table.Formula, "Table")
		}
		if row.MultiplierFormula != nil {
			own.multiplier = bind(row.MultiplierFormula, "Multiplier")
		}
		own.steady = row.Table.Improvement == nil && (row.Table.Axis == Constant || row.Table.Axis == ByFormula || row.Table.byState()) &&
			own.rate.byClockAlone() && own.multiplier.byClockAlone()
	}
	return formulas
}

// rateMoment is the moment from which a rate holds.
func rateMoment(year int, s float64) moment {
	t := float64(year) + s
	return moment{Point: calendar.Opening.At(t), year: year, exact: t}
}

// formulaRate returns the yearly rate that a formula gives, and whether it is a 1 added to the end of a table.
func (s *scope) formulaRate(n *node, at *moment) (rate float64, added bool) {
	switch end := s.tableEnd(n, at); {
	case end != withinTable:
		return 1, end == pastTable
	default:
		rate = s.value(n, at)
	}
	if rate > 1-survival.RoundingInRates {
		return 1, false
	}
	return rate, false
}

// tableEnd says whether a rate is one that ends a table of mortality.
type tableEnd uint8

const (
	withinTable tableEnd = iota
	lastAge              // the 1 at its last age
	pastTable            // the 1 that it is closed with
)

// tableEnd looks for such a rate among those that a formula reads.
func (s *scope) tableEnd(n *node, at *moment) (end tableEnd) {
	switch {
	case n == nil || n.pace == never:
	case n.op == opRateTable:
		_, end = s.tableRate(n, at)
	case n.op == OpIf:
		end = s.tableEnd(s.branch(n, at), at)
	default:
		for _, arg := range n.args {
			end = max(end, s.tableEnd(arg, at))
		}
	}
	return end
}

// rateKey returns the key that a table is read at, with the age shift of a decrement.
func (s *scope) rateKey(n *node, at *moment) float64 {
	if n.op == opRateTable && n.table.Axis == ByAge {
		return s.value(n.args[0], at) + n.number
	}
	return s.value(n.args[0], at)
}

// tableRate returns a table's entry as a decrement takes it: as a yearly rate, with its improvement.
func (s *scope) tableRate(n *node, at *moment) (float64, tableEnd) {
	t := n.table
	w := s.whenRead(n, at)
	rate := t.at(w)
	if len(n.args) > 0 {
		key := s.rateKey(n, at)
		if rate = t.atKey(key); math.Abs(key) < math.MaxInt32 {
			w.entryAge = int(wholePart(key)) - w.year
		}
	}
	next := when{entryAge: w.entryAge, year: w.year + 1}
	switch {
	case math.IsNaN(rate) && t.closedAt(w):
		return 1, pastTable
	case rate == 1 && !t.Force && t.Axis == ByAge && w.age() >= oldAge && (t.Law != nil || math.IsNaN(t.atAge(next))):
		return 1, lastAge
	case t.Improvement != nil && (rate != 1 || t.Force):
		rate *= t.Improvement.factor(w.age(), w.calendarYear)
	}
	if t.Force {
		rate = -math.Expm1(-rate)
	}
	return rate, withinTable
}

// byAge returns the table if it is by age or, for a formula, the one by age in it that reaches furthest; or nil.
func (p *Product) byAge(t *Table) (found *Table) {
	if t.Axis == ByAge {
		return t
	}
	if t.Axis == ByFormula {
		newCompiler(p, "").reach(t.Formula, func(f *Formula) bool {
			if f.Op == OpTable && f.Table.Axis == ByAge && (found == nil || f.Table.coversLife() && (!found.coversLife() || f.Table.riseTo(90) > found.riseTo(90))) {
				found = f.Table
			}
			return true
		})
	}
	return found
}
