package compute

import (
	"math"
	"slices"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/numeric"
	"xlval/compute/internal/recursion"
	"xlval/compute/internal/survival"
	"xlval/internal/base/parse"
)

// statement holds the formulas that are worked out beside a policy's reserve, and
// are no part of it: those to be shown, and the floor. So they may use the reserve freely.
type statement struct {
	program
	// shown is by place in the results, and nil where the product has none.
	shown []*node
	floor *node
	// onExit is by cash flow: the benefits on the floor's cause and on those with a Mass, or nil.
	onExit []*node
	others []*node
}

// newStatement returns nil if there is nothing to work out.
func newStatement(product *Product, basis *Basis) (*statement, faults) {
	if basis.FloorFormula == nil && basis.FloorCause == "" && len(basis.Mass) == 0 && !slices.ContainsFunc(product.Formulas, func(f NamedFormula) bool { return f.Show > 0 }) {
		return nil, nil
	}
	s, x, view := &statement{onExit: make([]*node, len(product.CashFlows))}, newCompiler(product, basis.Name), standpoint{benefit: true}
	x.exact = basis.AgeBasis == ExactAge
	for i, named := range product.Formulas {
		if named.Show > 0 && x.require(named.Show <= maxNodes, inFormula(i, "Show"), "found the place %d; give one up to %d", named.Show, maxNodes) {
			s.shown = append(s.shown, make([]*node, max(0, named.Show-len(s.shown)))...)
			s.shown[named.Show-1] = s.adopt(x.formula(&Formula{Op: OpNamed, Name: named.Name}, inFormula(i, "Formula"), view))
		}
	}
	if basis.FloorFormula != nil {
		s.floor = s.adopt(x.formula(basis.FloorFormula, inBasis("Floor"), view))
	}
	for i := range product.CashFlows {
		row := &product.CashFlows[i]
		wanted := func(cause string) bool {
			_, mass := forCause(basis.Mass, cause)
			return mass || parse.Fold(cause) == parse.Fold(basis.FloorCause) && !row.ceded()
		}
		if row.Kind == Benefit && row.On == OnCause && slices.ContainsFunc(row.Causes, wanted) {
			s.onExit[i] = s.adopt(x.amount(row, inCashFlow(i, "Amount"), view, false))
		}
	}
	for _, named := range x.others {
		if basis.named(named.source.Name) == nil {
			x.faults = append(x.faults, unknownBasis(named))
		}
	}
	s.others = x.others
	return s, x.faults
}

// stating returns the scope in which a policy's statement is worked out.
func (w *worker) stating(v *valued, reserve float64) *scope {
	m := v.unit
	if len(m.statement.others) > 0 {
		w.refer(&v.contract)
	}
	s := &scope{ages: v.ages, birthdays: v.birthdays(), term: v.term, origin: v.tables, owner: &v.contract, knownReserve: reserve}
	s.open(&m.statement.program, &v.contract)
	return s
}

// today is the moment of a payment in arrears at a duration.
func (s standing) today(t float64) *moment {
	at := momentAt(calendar.Arrears.At(max(t, 0)), true)
	at.entered = float64(s.entered) / 12
	return &at
}

// show returns the values of a statement's formulas at a moment.
func (st *statement) show(s *scope, at *moment) []float64 {
	if st.shown == nil {
		return nil
	}
	values := make([]float64, len(st.shown))
	for i, n := range st.shown {
		if values[i] = math.NaN(); n != nil {
			values[i] = s.value(n, at)
		}
	}
	return values
}

// state sets a result's shown values, finds who leaves by a Mass, and applies a floor that is a formula or a cause.
func (w *worker) state(v *valued, result *Result) *Fault {
	st := v.unit.statement
	if st == nil {
		return nil
	}
	s := w.stating(v, result.Reserve)
	result.Shown = st.show(s, v.today(v.now))
	for i, n := range st.shown {
		if n != nil && !numeric.Finite(result.Shown[i]) {
			return v.unit.product.mark(s.blame(n, v.today(v.now)))
		}
	}
	if v.now < 0 || v.state == recursion.Out {
		return nil
	}
	if fault := v.findLeaving(s); fault != nil {
		return fault
	}
	raiseTo := func(at *moment, amounts ...*node) *Fault {
		sum := 0.0
		for _, n := range amounts {
			if sum += s.value(n, at); !numeric.Finite(sum) {
				return v.unit.product.mark(s.blame(n, at))
			}
		}
		result.Booked = max(result.Booked, sum)
		return nil
	}
	if at, rows := v.surrenderToday(s); at != nil {
		var benefits []*node
		for _, i := range rows {
			benefits = append(benefits, st.onExit[i])
		}
		if fault := raiseTo(at, benefits...); fault != nil {
			return fault
		}
	}
	if st.floor == nil {
		return nil
	}
	return raiseTo(v.today(v.now), st.floor)
}

// exitToday returns the moment of an exit today by a decrement, and the rows of the
// benefits that it would bring, or nil if the cause no longer acts.
func (v *valued) exitToday(s *scope, decrement int) (at *moment, rows []int) {
	m := &v.unit.policyModel
	timing := m.chain.rows[decrement].Timing
	closes := v.now > 0 && timing.Spread != MonthStart && timing.inYear() != survival.AtOnce
	if !m.acts(decrement, v.now, closes) {
		return nil, nil
	}
	at = new((&CashFlow{}).momentAt(v.now, closes))
	at.entered = float64(v.entered) / 12
	for i, benefit := range m.statement.onExit {
		if flow := &m.product.CashFlows[i]; benefit != nil && m.chain.triggers(decrement, flow) && m.paysIn[i][m.states[v.state].inChain] &&
			s.window(flow).holds(v.now, closes) && s.dueInState(flow, at) {
			rows = append(rows, i)
		}
	}
	return at, rows
}

// surrenderToday returns the moment of an exit today by the floor's cause, and the rows of
// the office's benefits on it, or nil if the policy cannot make that exit.
func (v *valued) surrenderToday(s *scope) (at *moment, rows []int) {
	m := v.unit
	for _, mv := range m.states[v.state].moves {
		if m.chain.causeOf[mv.row] != indexOf(m.chain.causes, v.basis.FloorCause) {
			continue
		}
		if at, rows = v.exitToday(s, mv.row); at != nil {
			return at, slices.DeleteFunc(rows, func(i int) bool { return m.product.CashFlows[i].ceded() })
		}
	}
	return nil, nil
}
