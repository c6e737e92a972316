package compute

import (
	"math"
	"slices"
)

// findHorizon follows the policy to its term or, if that comes first, until
// nobody is left to whom anything can be paid.
func (m *model) findHorizon() {
	paidUntil := 0.0
	for i := range m.flows {
		paidUntil = max(paidUntil, m.lastDue(i))
	}
	if !math.IsInf(m.term, 1) {
		paidUntil = m.term
	}
	emptied := m.findEnds(ceil(min(paidUntil, longestCover)))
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
func (m *model) lastDue(i int) float64 {
	if m.flows[i].On == OnIssue {
		return 0
	}
	return m.windows[i].end
}

// findEnds looks at the first years of the policy, and returns for each state
// the time after which nobody is in it, or +Inf.
func (m *model) findEnds(years int) []float64 {
	m.lastYear = make([]int, len(m.chain.pools))
	rates := make([]rate, len(m.chain.rows))
	for pool := range m.lastYear {
		m.lastYear[pool] = m.emptiedAfter(pool, years, rates)
	}
	emptied := make([]float64, len(m.states))
	for i, state := range m.states {
		emptied[i] = math.Inf(1)
		for _, pool := range state.pools {
			if m.lastYear[pool] <= years {
				emptied[i] = min(emptied[i], float64(m.lastYear[pool]))
			}
		}
	}
	m.closed = true
	if m.chain.named {
		return m.endOfStates(years, rates)
	}
	return emptied
}

// emptiedAfter returns the number of years after which a pool has taken
// everyone, or more than the years looked at.
func (m *model) emptiedAfter(pool, years int, rates []rate) int {
	for year := range years {
		if m.takesAll(pool, year, rates) {
			for _, r := range m.chain.pools[pool] {
				if rates[r].closing {
					m.warnings = append(m.warnings, inDecrement(r, "Table").faultf(
						"table %q ends below 1, so the next age is given a rate of 1; add that row to the table to say so", m.chain.rows[r].Table.Name))
				}
			}
			return year + 1
		}
	}
	return math.MaxInt
}

func (m *model) takesAll(pool, year int, rates []rate) bool {
	sum := 0.0
	for _, r := range m.chain.pools[pool] {
		if m.rate(&rates[r], r, year, 0) == sound && !m.chain.rows[r].Table.byProjection() && rates[r].stop >= 1 && rates[r].certain() {
			sum += rates[r].q
		}
	}
	return sum >= 1-roundingInRates
}

// endOfStates is findEnds for named states, which can be entered again. Cover
// ends when all of them are emptied in one year. For life, it also ends once
// every table by age that ends the policy has had its rate of 1.
func (m *model) endOfStates(years int, rates []rate) []float64 {
	end, tablesEnd := math.Inf(1), 0
	for year := 0; year < years && math.IsInf(end, 1); year++ {
		if !slices.ContainsFunc(m.states, func(s planState) bool { return !m.emptiesForGood(s, year, rates) }) {
			end = float64(year + 1)
		}
	}
	for _, state := range m.states {
		for _, mv := range state.moves {
			pool := m.chain.poolOf[mv.row]
			if mv.to == out && m.chain.rows[mv.row].Table.Axis == ByAge && m.lastYear[pool] <= years {
				tablesEnd = max(tablesEnd, m.lastYear[pool])
			}
		}
	}
	if math.IsInf(m.term, 1) && tablesEnd > 0 && float64(tablesEnd) < end {
		end, m.closed = float64(tablesEnd), false
	}
	return slices.Repeat([]float64{end}, len(m.states))
}

// emptiesForGood says whether everyone in a state leaves the policy in a year.
func (m *model) emptiesForGood(state planState, year int, rates []rate) bool {
	emptied := false
	for _, pool := range state.pools {
		emptied = m.takesAll(pool, year, rates) || emptied
	}
	return emptied && !slices.ContainsFunc(state.moves, func(mv move) bool {
		return mv.to != out && rates[mv.row].q > 0 && m.chain.rows[mv.row].Timing.Spread == Mass && m.takesAll(m.chain.poolOf[mv.row], year, rates)
	})
}
