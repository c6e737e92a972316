package compute

import "xlval/compute/internal/calendar"

// certainValue returns the present value of what a certain annuity pays after a point.
func (m *policyModel) certainValue(i int, l *lossColumns, from calendar.Point) float64 {
	value := 0.0
	m.certainPayments(i, l, from, func(t, amount float64) { value += amount * m.discount.factor(t) })
	return value
}

// certainPayments is instalments to the end, with the columns' weights.
func (m *policyModel) certainPayments(i int, l *lossColumns, from calendar.Point, visit func(t, amount float64)) {
	m.instalments(i, from, calendar.Endless, func(t, _, amount float64) {
		visit(t, amount*l.weightings(calendar.PolicyYear(t, m.flows[i].Arrears))[i].weight)
	})
}

// begun says whether a certain annuity has started by a point. The recursion
// pays such an annuity as one sum at its start, so from then on it is a debt
// that no longer depends on the state.
func (m *policyModel) begun(i int, at calendar.Point) bool {
	return m.flows[i].On == OnCertain && calendar.Advance.At(m.windows[i].start).Before(at)
}

// addGuarantees adds to a value the certain payments that have begun and are still to come.
func (m *policyModel) addGuarantees(value []float64, l *lossColumns, at calendar.Point) {
	for i := 0; m.guarantee && i < len(m.flows); i++ {
		if m.begun(i, at) {
			value[l.later[i].column] += m.certainValue(i, l, at)
		}
	}
}

// guaranteeRuns says that a certain annuity has begun by a point, and not yet ended.
func (m *policyModel) guaranteeRuns(at calendar.Point) bool {
	for i, w := range m.windows {
		if m.begun(i, at) && at.T < w.end-calendar.SameInstant {
			return true
		}
	}
	return false
}
