package compute

import (
	"math"
	"slices"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/condition"
	"xlval/compute/internal/recursion"
)

// A state is clocked if its rates or payments read the time spent in it. Moves are then
// made at policy month ends, so those in it fall into cohorts by their whole months
// there. The recursion takes each cohort as a state. One that is not clocked has one cohort.

// cohorts are a state's places in the recursion. The one at first has just entered,
// and that at first+oldest has been there for so many months or more.
type cohorts struct{ first, oldest int }

// standing is where a policy is: its state, and the policy month at whose end it entered that, if it counts.
type standing struct{ state, entered int }

// monthOf returns the whole policy months up to a time.
func monthOf(t float64) int { return calendar.Period(t, 12, false) }

// cohortCount returns the number of states in the recursion.
func (m *policyModel) cohortCount() int {
	if m.cohorts == nil {
		return len(m.states)
	}
	last := m.cohorts[len(m.cohorts)-1]
	return last.first + last.oldest + 1
}

// cohortOf returns the cohort that a policy is in at a time, after the exits then, or Out.
func (m *policyModel) cohortOf(s standing, t float64) int {
	if m.cohorts == nil || s.state == recursion.Out {
		return s.state
	}
	return m.cohorts[s.state].first + min(max(0, monthOf(t)-s.entered), m.cohorts[s.state].oldest)
}

// standingOf is the reverse of cohortOf. Of the oldest cohort it gives the last to have entered.
func (m *policyModel) standingOf(cohort int, t float64) standing {
	if m.cohorts == nil {
		return standing{state: cohort}
	}
	state := slices.IndexFunc(m.cohorts, func(c cohorts) bool { return cohort <= c.first+c.oldest })
	return standing{state, monthOf(t) - (cohort - m.cohorts[state].first)}
}

// movesMonthly says that a product has named states, and moves only at month ends.
func (p *Product) movesMonthly() bool {
	return hasStates(p.Decrements) && !slices.ContainsFunc(p.Decrements, func(row Decrement) bool { return row.Timing.Spread != MonthEnd })
}

const needsMonthEnds = "the time in a state is counted only between named states whose causes are all timed month end; " +
	"give each row of the product's Decrements a From and the Timing month end"

func (t *Table) byState() bool { return t.Axis == ByStateMonth || t.Axis == ByStateYear }

// endsInState says that a row's Start or End counts from the entry into a state.
func (f *CashFlow) endsInState() bool { return f.Start.Kind == InState || f.End.Kind == InState }

func (f *flow) clocked() bool { return f.byCohort != nil || f.endsInState() }

func (p *productModel) clockedRate(row int) bool {
	return p.chain.rows[row].Table.byState() || p.rateFormulas[row].uses&usesClock != 0
}

// windowInState is the part of a row's window that counts from entry.
func (f *CashFlow) windowInState() window {
	w := window{-1, math.Inf(1)}
	if f.Start.Kind == InState {
		w.start = calendar.Snap(f.Start.Value)
	}
	if f.End.Kind == InState {
		w.end = calendar.Snap(f.End.Value)
	}
	return w
}

// dueInState says whether a payment at a moment counts, as far as that depends on the time in the state.
func (s *scope) dueInState(f *CashFlow, at *moment) bool {
	w, spent := f.windowInState(), at.T-at.entered
	switch {
	case f.On != OnMaturity:
		return w.holds(spent, at.closes)
	case f.End.Kind == InState && at.T < s.term-calendar.SameInstant:
		w.start = w.end
	}
	return spent >= w.start-calendar.SameInstant && spent <= w.end+calendar.SameInstant
}

// clockedIn calls back with the flows and the decrements that read the time in a state.
func (p *productModel) clockedIn(state int, flow func(*flow), rate func(row int)) {
	for i := range p.flows {
		if f := &p.flows[i]; f.clocked() && f.paysIn[state] && p.chain.canPay(p.states[state].inChain, &f.CashFlow) {
			flow(f)
		}
	}
	for _, mv := range p.states[state].moves {
		if p.clockedRate(mv.row) {
			rate(mv.row)
		}
	}
}

// markClocks finds the clocked states, and the states that can be entered from each.
func (p *productModel) markClocks(reach []condition.States) {
	for i := range p.states {
		s := &p.states[i]
		p.clockedIn(i, func(*flow) { s.clocked = true }, func(int) { s.clocked = true })
		p.clocked, s.leadsTo = p.clocked || s.clocked, make(condition.States, len(p.states))
		for _, later := range p.states {
			for _, mv := range later.moves {
				if mv.to != recursion.Out && reach[s.inChain][later.inChain] {
					s.leadsTo[mv.to] = true
				}
			}
		}
	}
}

// formCohorts gives each state as many as its rates and payments can tell apart.
func (m *policyModel) formCohorts() {
	months, first := calendar.Ceil(12*m.horizon), 0
	after := func(years float64) int { return min(months, calendar.Floor(12*min(years, longestCover))+1) }
	for state := range m.states {
		oldest := 0
		m.clockedIn(state, func(f *flow) {
			if w := f.windowInState(); w.end < m.horizon+calendar.SameInstant {
				oldest = max(oldest, after(w.end))
			} else {
				oldest = max(oldest, after(w.start), m.settles(f.byCohort, months))
			}
		}, func(row int) {
			table, formulas := m.chain.rows[row].Table, &m.rateFormulas[row]
			if table.byState() {
				oldest = max(oldest, m.settles(&node{op: OpTable, table: table, traits: byClock}, months))
			}
			oldest = max(oldest, m.settles(formulas.rate, months), m.settles(formulas.multiplier, months))
		})
		m.cohorts, first = append(m.cohorts, cohorts{first, oldest}), first+oldest+1
	}
}

// settles returns the whole months in a state from which a node no longer depends on them, or at most limit.
func (s *scope) settles(n *node, limit int) (months int) {
	after := func(n *node, months int) float64 { return s.value(n, new(rateMoment(0, float64(months)/12))) }
	switch {
	case n == nil || n.uses&usesClock == 0:
		return 0
	case n.op == OpEntered:
		return limit
	case n.byClockAlone():
		last := after(n, limit)
		for months = limit; months > 0; months-- {
			if value := after(n, months-1); value != last && !(math.IsNaN(value) && math.IsNaN(last)) {
				return min(limit, months+1) // a payment in arrears still sees the month before
			}
		}
		return 0
	case n.op == OpIf && n.args[0].byClockAlone():
		return max(s.settles(n.args[0], limit), s.settles(s.branch(n, new(rateMoment(0, float64(limit)/12))), limit))
	}
	for _, arg := range n.args {
		months = max(months, s.settles(arg, limit))
	}
	return months
}

// byClockAlone says that a node, which may be nil, changes with nothing but the months spent in the state.
func (n *node) byClockAlone() bool {
	switch {
	case n == nil || n.pace == never, n.op == OpStateMonth, n.op == OpStateYear:
		return true
	case (n.op == OpTable || n.op == opRateTable) && n.uses&usesImprovement == 0:
		return len(n.args) == 0 && n.table.byState() || len(n.args) > 0 && n.args[0].byClockAlone()
	case n.op < OpAdd || n.op > OpLn:
		return false
	}
	return !slices.ContainsFunc(n.args, func(arg *node) bool { return !arg.byClockAlone() })
}

// entries returns, for the search of a fault, a moment as each cohort has it.
func (m *policyModel) entries(at moment) []moment {
	oldest := 0
	for _, c := range m.cohorts {
		oldest = max(oldest, c.oldest)
	}
	all, month := []moment{at}, calendar.Period(at.T, 12, at.Stage == calendar.Closing)
	for spent := 0; m.cohorts != nil && spent <= min(oldest, month); spent++ {
		at.entered = float64(month-spent) / 12
		all = append(all, at)
	}
	return all
}
