package compute

// certainValue returns the present value of what a certain annuity pays after a point.
func (m *model) certainValue(i int, l *ledger, from point) float64 {
	value := 0.0
	m.certainPayments(i, l, from, func(t, amount float64) { value += amount * m.discount.factor(t) })
	return value
}

// certainPayments is instalments to the end, with a ledger's weights.
func (m *model) certainPayments(i int, l *ledger, from point, visit func(t, amount float64)) {
	m.instalments(i, from, endless, func(t, amount float64) {
		visit(t, amount*l.postings(period(t, m.flows[i].Arrears))[i].weight)
	})
}

// begun says whether a certain annuity has started by a point. The recursion
// pays such an annuity as one sum at its start, so from then on it is a debt
// that no longer depends on the state.
func (m *model) begun(i int, at point) bool {
	return m.flows[i].On == OnCertain && point{m.windows[i].start, advance}.before(at)
}

// addGuarantees adds to a value the certain payments that have begun and are still to come.
func (m *model) addGuarantees(value []float64, l *ledger, at point) {
	for i := 0; m.guarantee && i < len(m.flows); i++ {
		if m.begun(i, at) {
			value[l.later[i].column] += m.certainValue(i, l, at)
		}
	}
}
