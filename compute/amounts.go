package compute

import "math"

// month returns the projection month, from 0, that a time closes or opens.
// Before the valuation date, projection tables keep their first value.
func (m *model) month(t float64, closes bool) int {
	months := 12 * (t - m.origin)
	if closes {
		return max(0, int(math.Ceil(months-12*sameInstant))-1)
	}
	return max(0, int(months+12*sameInstant))
}

// yearAmount returns the factors of a flow's amount that hold all through a
// policy year, signed as a loss. The policy's own factors are the ledger's.
func (m *model) yearAmount(i, year int) float64 {
	f := &m.flows[i]
	amount := f.sign * f.Amount.Factor * power(float64(year+1), f.Amount.YearPower)
	if f.Kind == Expense {
		amount *= m.expenseScale
	}
	if f.Growth != 0 {
		amount *= power(1+f.Growth, max(0, year-m.windows[i].growsAfter))
	}
	for _, table := range f.Amount.Tables {
		if !table.byProjection() {
			amount *= table.at(when{entryAge: m.ages[0], year: year})
		}
	}
	return amount
}

// timeFactor returns the rest of a flow's factors, for a payment or event at t.
func (m *model) timeFactor(f *flow, t float64, closes bool) float64 {
	if f.Amount.TimePower == 0 && !f.projected {
		return 1
	}
	return power(t, f.Amount.TimePower) * m.monthFactor(f, t, closes)
}

func (m *model) monthFactor(f *flow, t float64, closes bool) float64 {
	factor := 1.0
	for _, table := range f.Amount.Tables {
		if table.byProjection() {
			factor *= table.at(when{month: m.month(t, closes)})
		}
	}
	return factor
}

// period returns the policy year, from 0, that a time closes or opens.
func period(t float64, closes bool) int {
	if closes {
		return max(0, ceil(t)-1)
	}
	return floor(t)
}

// amount returns a flow's whole amount at a time.
func (m *model) amount(i int, t float64, closes bool) float64 {
	return m.yearAmount(i, period(t, closes)) * m.timeFactor(&m.flows[i], t, closes)
}

// paidAt returns when a claim is paid, for an exit at t that closes or opens a period.
func (f *flow) paidAt(t float64, closes bool) float64 {
	if f.continuous() {
		return t
	}
	n := float64(f.PerYear)
	if closes {
		return math.Ceil((t-sameInstant)*n) / n
	}
	return (math.Floor((t+sameInstant)*n) + 1) / n
}

// instalments visits what an annuity pays between two points, if nothing stops
// it. A continuous one is visited at the nodes of a quadrature, month by month.
func (m *model) instalments(i int, from, to point, visit func(t, amount float64)) {
	f, w := &m.flows[i], m.windows[i]
	first, last := max(from.t, w.start), min(to.t, w.end)
	if f.continuous() {
		m.stream(i, first, last, visit)
		return
	}
	n, due := float64(f.PerYear), point{stage: advance}
	if f.Arrears {
		due.stage = arrears
	}
	for j := math.Floor(first * n); j <= math.Ceil(last*n); j++ {
		if due.t = j / n; w.holds(due.t, f.Arrears) && !due.before(from) && due.before(to) {
			visit(due.t, m.amount(i, due.t, f.Arrears)/n)
		}
	}
}

func (m *model) stream(i int, from, to float64, visit func(t, amount float64)) {
	nextMonth := func(t, origin float64) float64 { return origin + float64(floor(12*(t-origin)+11*sameInstant)+1)/12 }
	rule := rules[2]
	for from < to-sameInstant {
		end := min(to, nextMonth(from, 0), nextMonth(from, m.origin), nextMonth(from, m.discount.origin))
		for n, node := range rule.nodes {
			t := from + node*(end-from)
			visit(t, rule.weights[n]*(end-from)*m.amount(i, t, false))
		}
		from = end
	}
}

func power(x float64, n int) float64 {
	result := 1.0
	for ; n > 0; n >>= 1 {
		if n&1 != 0 {
			result *= x
		}
		x *= x
	}
	return result
}
