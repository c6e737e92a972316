package compute

import (
	"math"
	"slices"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/recursion"
	"xlval/compute/internal/survival"
)

// findHorizon follows the policy to its term or, if that comes first, until
// nobody is left to whom anything can be paid.
func (m *policyModel) findHorizon() {
	paidUntil := 0.0
	for i := range m.flows {
		paidUntil = max(paidUntil, m.lastDue(i))
	}
	if !math.IsInf(m.term, 1) {
		paidUntil = m.term
	}
	emptied := m.findEnds(calendar.Ceil(min(paidUntil, longestCover)))
	last := slices.Max(emptied)
	m.horizon = min(m.term, last)
	if math.IsInf(m.term, 1) {
		m.horizon = 0
		for i := range m.flows {
			for state, pays := range m.flows[i].paysIn {
				if pays && (m.flows[i].On != OnCause || len(m.states[state].moves) > 0) {
					m.horizon = max(m.horizon, min(m.lastDue(i), emptied[state]))
				}
			}
		}
	}
	if m.horizon > longestCover {
		m.horizon, m.closed = longestCover, true
		if m.fault = m.missingInput(0); m.fault == nil {
			m.fault = inPolicy("Term").faultf("cover for life never ends: no rate of 1 closes it, or a payment goes on when every life has died; " +
				"give a Term, a table by age that reaches 1, or an End or While that stops the payment")
		}
		return
	}
	m.closed = m.closed && m.horizon >= last && m.horizon < m.term
}

// lastDue returns the time after which a flow no longer falls due.
func (m *policyModel) lastDue(i int) float64 {
	if m.flows[i].On == OnIssue {
		return 0
	}
	return m.windows[i].end
}

// findEnds looks at the first years of the policy, and returns for each state
// the time after which nobody is in it, or +Inf.
func (m *policyModel) findEnds(years int) []float64 {
	m.lastYear = make([]int, len(m.chain.curves))
	rates := make([]survival.Rate, len(m.chain.rows))
	for curve := range m.lastYear {
		m.lastYear[curve] = m.emptiedAfter(curve, years, rates)
	}
	emptied := make([]float64, len(m.states))
	for i, state := range m.states {
		emptied[i] = math.Inf(1)
		for _, curve := range state.curves {
			if m.lastYear[curve] <= years {
				emptied[i] = min(emptied[i], float64(m.lastYear[curve]))
			}
		}
	}
	m.closed = true
	if m.chain.named {
		return m.endOfStates(years, rates)
	}
	return emptied
}

// emptiedAfter returns the number of years after which a survival curve has taken
// everyone, or more than the years looked at.
func (m *policyModel) emptiedAfter(curve, years int, rates []survival.Rate) int {
	for year := range years {
		if m.takesAll(curve, year, rates) {
			for _, r := range m.chain.curves[curve] {
				if rates[r].Added {
					m.warnings = append(m.warnings, inDecrement(r, "Table").warningf("table-closed",
						"table %q ends below 1, so the next age is given a rate of 1; add that row to the table to say so", m.chain.rows[r].Table.Name))
				}
			}
			return year + 1
		}
	}
	return math.MaxInt
}

// takesAll says that a survival curve's rates sum to 1 all through a year.
func (m *policyModel) takesAll(curve, year int, rates []survival.Rate) bool {
	for month := 0; month == 0 || m.changingRates && month < 12; month++ {
		sum := 0.0
		for _, r := range m.chain.curves[curve] {
			if m.rate(&rates[r], r, year, float64(month)/12) == survival.Sound && !m.chain.rows[r].Table.byProjection() && rates[r].Stop >= 1 && rates[r].Certain() {
				sum += rates[r].Q
			}
		}
		// Only dependent rates are rounded to a sum of 1; one rate just short of it leaves survivors.
		if sum < 1-survival.RoundingInRates || sum < 1 && len(m.chain.curves[curve]) == 1 {
			return false
		}
	}
	return true
}

// endOfStates is findEnds for named states, which can be entered again. Cover
// ends when all of them are emptied in one year. For life, it also ends once
// every table by age that ends the policy has had its rate of 1.
func (m *policyModel) endOfStates(years int, rates []survival.Rate) []float64 {
	end, tablesEnd := math.Inf(1), 0
	for year := 0; year < years && math.IsInf(end, 1); year++ {
		if !slices.ContainsFunc(m.states, func(s payingState) bool { return !m.emptiesForGood(s, year, rates) }) {
			end = float64(year + 1)
		}
	}
	for _, state := range m.states {
		for _, mv := range state.moves {
			curve := m.chain.curveOf[mv.row]
			if mv.to == recursion.Out && m.product.byAge(m.chain.rows[mv.row].Table) != nil && m.lastYear[curve] <= years {
				tablesEnd = max(tablesEnd, m.lastYear[curve])
			}
		}
	}
	if math.IsInf(m.term, 1) && tablesEnd > 0 && float64(tablesEnd) < end {
		end, m.closed = float64(tablesEnd), false
	}
	return slices.Repeat([]float64{end}, len(m.states))
}

// emptiesForGood says whether everyone in a state leaves the policy in a year.
func (m *policyModel) emptiesForGood(state payingState, year int, rates []survival.Rate) bool {
	emptied := false
	for _, curve := range state.curves {
		emptied = m.takesAll(curve, year, rates) || emptied
	}
	return emptied && !slices.ContainsFunc(state.moves, func(mv move) bool {
		return mv.to != recursion.Out && rates[mv.row].Q > 0 && m.chain.rows[mv.row].Timing.Spread == Mass && m.takesAll(m.chain.curveOf[mv.row], year, rates)
	})
}
