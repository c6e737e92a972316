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
	emptied := m.findEnds(min(paidUntil, longestCover))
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
	m.warnOfClosing()
}

// lastDue returns the time after which a flow no longer falls due.
func (m *policyModel) lastDue(i int) float64 {
	if m.flows[i].On == OnIssue {
		return 0
	}
	return m.windows[i].end
}

// findEnds looks at the policy up to a time, and returns for each state the time
// after which nobody is in it, or +Inf.
func (m *policyModel) findEnds(until float64) []float64 {
	m.lastYear = make([]int, len(m.chain.curves))
	rates := make([]survival.Rate, len(m.chain.rows))
	for curve := range m.lastYear {
		m.lastYear[curve] = m.emptiedAfter(curve, until, rates)
	}
	emptied := make([]float64, len(m.states))
	for i, state := range m.states {
		emptied[i] = math.Inf(1)
		for _, curve := range state.curves {
			if m.lastYear[curve] < math.MaxInt {
				emptied[i] = min(emptied[i], m.yearStart(curve, m.lastYear[curve]))
			}
		}
	}
	m.closed = true
	if m.chain.named {
		return m.endOfStates(until, rates)
	}
	return emptied
}

// yearStart returns when one of a survival curve's years begins. Those of a rate by exact age begin on birthdays.
func (m *policyModel) yearStart(curve, year int) float64 {
	if row := m.chain.curves[curve][0]; m.rateFormulas[row].ageing != atAnniversaries {
		return float64(year) - m.fraction(m.chain.lifeOf[row])
	}
	return float64(year)
}

// emptiedAfter returns the number of years after which a survival curve has taken
// everyone, or math.MaxInt if none that begins before a time does.
func (m *policyModel) emptiedAfter(curve int, until float64, rates []survival.Rate) int {
	rows, years, steady := m.chain.curves[curve], calendar.Ceil(until-m.yearStart(curve, 0)), 0
	for _, row := range rows {
		steady = max(steady, m.steadyRate(row))
	}
	for year := 0; year < years && year <= steady; year++ {
		if q, usual := m.usualRate(rows[0], year, year); usual && q < 1 && len(rows) == 1 {
			continue
		}
		if m.takesAll(curve, year, rates) {
			return year + 1
		}
	}
	return math.MaxInt
}

// warnOfClosing names the tables that are given a rate of 1 before the horizon.
func (m *policyModel) warnOfClosing() {
	for curve, last := range m.lastYear {
		if last == math.MaxInt || m.yearStart(curve, last-1) >= m.horizon-calendar.SameInstant {
			continue
		}
		rates := make([]survival.Rate, len(m.chain.rows))
		m.takesAll(curve, last-1, rates)
		for _, r := range m.chain.curves[curve] {
			if rates[r].Added {
				m.warnings = append(m.warnings, inDecrement(r, "Table").warningf("table-closed",
					"table %q ends below 1, so the next age is given a rate of 1; add that row to the table to say so", m.chain.rows[r].Table.Name))
			}
		}
	}
}

// takesAll says that a survival curve's rates sum to 1 all through one of its years.
func (m *policyModel) takesAll(curve, year int, rates []survival.Rate) bool {
	t, end := max(0, m.yearStart(curve, year)), m.yearStart(curve, year+1)-calendar.SameInstant
	if m.rateFormulas[m.chain.curves[curve][0]].ageing == afterBirthdays {
		t = float64(calendar.Ceil(12*t)) / 12
	}
	for first := true; first || t < end && (m.changingRates || m.birthdays != nil); first, t = false, m.nextChange(t) {
		sum, unstressed, policyYear := 0.0, 0.0, calendar.Floor(t)
		for _, r := range m.chain.curves[curve] {
			if m.rate(&rates[r], r, policyYear, max(0, t-float64(policyYear))) == survival.Sound && !m.chain.rows[r].Table.byProjection() && m.until[r] >= end && rates[r].Certain() && m.takesEveryCohort(r, t, rates[r].Q) {
				if unstressed += rates[r].Unstressed; rates[r].Final || !m.stressVaries(r) {
					sum += rates[r].Q
				}
			}
		}
		if len(m.chain.curves[curve]) > 1 && math.Abs(unstressed-1) <= survival.RoundingInRates {
			sum = 1 // whatever the stress
		}
		// Only dependent rates are rounded to a sum of 1; one rate just short of it leaves survivors.
		if sum < 1-survival.RoundingInRates || sum < 1 && len(m.chain.curves[curve]) == 1 {
			return false
		}
	}
	return true
}

// takesEveryCohort says that a rate which is 1 for those in a state since issue is so for all who entered it later.
func (m *policyModel) takesEveryCohort(row int, t, rate float64) bool {
	for entered := monthOf(t); rate == 1 && entered > 0 && m.clockedRate(row); entered-- {
		var r survival.Rate
		at := rateMoment(calendar.Floor(t), t-float64(calendar.Floor(t)))
		if at.entered = float64(entered) / 12; m.rateAt(&r, row, &at) != survival.Sound || r.Q < 1 {
			return false
		}
	}
	return true
}

// endOfStates is findEnds for named states, which can be entered again. Cover
// ends when all of them are emptied in one year. For life, it also ends once
// every table by age that ends the policy has had its rate of 1.
func (m *policyModel) endOfStates(until float64, rates []survival.Rate) []float64 {
	end, tablesEnd := math.Inf(1), 0.0
	for year := 0; year < calendar.Ceil(until+m.fraction(0)) && math.IsInf(end, 1); year++ {
		end = 0
		for i := 0; i < len(m.states) && !math.IsInf(end, 1); i++ {
			end = max(end, m.emptiedForGood(m.states[i], year, rates))
		}
	}
	for _, state := range m.states {
		for _, mv := range state.moves {
			curve := m.chain.curveOf[mv.row]
			if mv.to == recursion.Out && m.product.byAge(m.chain.rows[mv.row].Table) != nil && m.lastYear[curve] < math.MaxInt {
				tablesEnd = max(tablesEnd, m.yearStart(curve, m.lastYear[curve]))
			}
		}
	}
	if math.IsInf(m.term, 1) && tablesEnd > 0 && tablesEnd < end {
		end, m.closed = tablesEnd, false
	}
	return slices.Repeat([]float64{end}, len(m.states))
}

// emptiedForGood returns the end of a year if everyone in a state leaves the policy in it, and else +Inf.
func (m *policyModel) emptiedForGood(state payingState, year int, rates []survival.Rate) float64 {
	end := math.Inf(1)
	for i, curve := range state.curves {
		// At month ends each row is a curve, and one that leads on takes its share before the later ones can.
		if m.chain.rows[state.moves[i].row].Timing.Spread == MonthEnd && state.moves[i].to != recursion.Out {
			break
		}
		if m.takesAll(curve, year, rates) {
			end = min(end, m.yearStart(curve, year+1))
		}
	}
	if slices.ContainsFunc(state.moves, func(mv move) bool {
		return mv.to != recursion.Out && rates[mv.row].Q > 0 && m.chain.rows[mv.row].Timing.Spread == Mass && m.takesAll(m.chain.curveOf[mv.row], year, rates)
	}) {
		return math.Inf(1)
	}
	return end
}
