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

// stage is a place in the order of things at one instant.
type stage uint8

const (
	closing stage = iota // exits that close a period
	arrears              // payments in arrears
	advance              // payments in advance, and maturity; the valuation comes just before
	opening              // exits that open a period
	running              // the time up to the next instant
	fused                // all of these, for a stretch of time taken as one step
)

// point is the moment just before a stage of an instant.
type point struct {
	t     float64
	stage stage
}

func anniversary(year int) point { return point{float64(year), advance} }

func (p point) before(q point) bool {
	return p.t < q.t-sameInstant || p.t <= q.t+sameInstant && p.stage < q.stage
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

// endless lies after every payment.
var endless = point{t: math.Inf(1)}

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
