package compute

import "math"

// valued is a contract with what all of its figures rest on.
type valued struct {
	contract
	premiums premiums
	// cell is the one for exact values at the valuation.
	cell  *cell
	state int
	// discount takes the valuation date to the date of the cell's present values.
	discount float64
	// mean is the exact expected loss, whatever the basis says of instalments.
	mean float64
}

func (c *contract) expired() bool { return c.now > c.term+sameInstant }

// prepare finds the premiums, the cell and the state of a contract that has been set.
func (w *worker) prepare(v *valued, r reading) *Fault {
	if v.now < 0 && !v.basis.FutureIssues {
		return inPolicy("Duration").faultf("the policy is issued after the valuation date; correct its date, or set Future issues to value")
	}
	var fault *Fault
	if v.cell, fault = w.cell(&v.contract, r, v.valuation()); fault != nil {
		return fault
	}
	if v.state, fault = v.contract.state(v.cell.plan); fault != nil {
		return fault
	}
	v.discount = v.cell.discount.factor(v.now)
	v.premiums, fault = w.premiums(&v.contract, r)
	return fault
}

// blank is a result with no figures.
var blank = func() Result {
	n := math.NaN()
	return Result{
		Duration: n, Premium: n, FirstYearPremium: n, PVBenefits: n, PVExpenses: n, PVPremiums: n, Reserve: n, StdDev: n,
		Booked: n, DeferredPremium: n, UnearnedPremium: n, ExponentialReserve: n, VarianceReserve: n, CumulantReserve: n, ThirdMoment: n,
	}
}()

func (r *Result) reject(fault *Fault) {
	*r = blank
	r.Fault = fault
}

// result values a policy, and leaves in v what its further figures can start from.
func (w *worker) result(v *valued, policy *Policy, basis *Basis, result *Result) {
	*v = valued{}
	fault := v.set(policy, basis)
	if fault == nil {
		fault = w.figures(v, result)
	}
	if fault != nil {
		result.reject(fault)
	}
}

// open sets and prepares a policy that must be in force.
func (w *worker) open(policy *Policy, basis *Basis, r reading) (*valued, *Fault) {
	v := &valued{}
	if fault := v.set(policy, basis); fault != nil {
		return nil, fault
	}
	if v.expired() {
		return nil, inPolicy("Term").faultf("the policy has expired")
	}
	return v, w.prepare(v, r)
}

func (w *worker) figures(v *valued, result *Result) *Fault {
	if v.expired() {
		*result = Result{Status: Expired, IssueAge: v.ages[0], Duration: v.now}
		return nil
	}
	*result = blank
	result.Status, result.IssueAge, result.Duration = Valued, v.ages[0], v.now
	if fault := w.prepare(v, 0); fault != nil {
		return fault
	}
	result.Premium, result.FirstYearPremium = v.premiums.later, v.premiums.first
	if fault := w.meanAndDeviation(v, result); fault != nil {
		return fault
	}
	v.warn(result)
	if fault := w.book(v, result); fault != nil {
		return fault
	}
	return w.risk(v, result)
}

// expect scales a cell's columns to a contract, and returns the expected loss
// by kind. It leaves the columns' weights in w.weights.
func (w *worker) expect(c *contract, cell *cell, p premiums, value []float64) (byKind [Premium + 1]float64) {
	w.weights = resize(w.weights, cell.shared.width)
	for i, column := range cell.shared.columns {
		w.weights[i] = c.weight(&cell.flows[column.flow], p, column.firstYear)
		byKind[column.kind] += w.weights[i] * value[i]
	}
	return byKind
}

// cancellation is how small a variance may be, against its terms, before too
// few of its digits are left.
const cancellation = 1e-9

func (w *worker) meanAndDeviation(v *valued, result *Result) *Fault {
	at, cell := v.valuation(), v.cell
	value := w.read(cell, v.state, at)
	byKind := w.expect(&v.contract, cell, v.premiums, value)
	v.mean = (byKind[Benefit] + byKind[Expense] + byKind[Premium]) / v.discount
	variance, size := cell.measure().variance(value, w.weights)
	if variance < cancellation*size {
		w.pass.begin(&cell.model, w.loss(&v.contract, cell.plan, v.premiums), demands{}, covariances(1))
		w.pass.backTo(at)
		variance = w.pass.tracks[0].of(v.state)[1]
	}
	if v.basis.Woolhouse {
		var fault *Fault
		if cell, fault = w.cell(&v.contract, byWoolhouse, at); fault != nil {
			return fault
		}
		byKind = w.expect(&v.contract, cell, v.premiums, w.read(cell, v.state, at))
	}
	result.PVBenefits, result.PVExpenses, result.PVPremiums = byKind[Benefit]/v.discount, byKind[Expense]/v.discount, (0-byKind[Premium])/v.discount
	result.Reserve = result.PVBenefits + result.PVExpenses - result.PVPremiums
	result.StdDev = math.Sqrt(max(variance, 0)) / v.discount
	if !finite(result.Reserve + result.StdDev) {
		return cell.undefined(at, v.state)
	}
	return nil
}

// warn adds the doubts that do not reject a policy.
func (v *valued) warn(result *Result) {
	m := &v.cell.model
	result.Warnings = m.warnings[:len(m.warnings):len(m.warnings)]
	add := func(warning *Fault) { result.Warnings = append(result.Warnings, warning) }
	if v.premiums.later < 0 {
		add(inPolicy("Premium").faultf("the solved premium is negative (%.6g); check the signs and kinds of the product's amounts", v.premiums.later))
	}
	if v.state == out {
		add(inPolicy("State").faultf("nothing more can fall due in state %q; check State, or take the policy off the list", v.policy.State))
	}
	for i := 0; m.guarantee && i < len(m.flows); i++ {
		w := m.windows[i]
		if m.begun(i, v.valuation()) && w.start > 0 && v.now < w.end && (v.state == out || !m.flows[i].paysIn[v.state]) {
			add(inPolicy("State").faultf("State does not tell whether %q began at its Start, and it is taken to have; if it did not, use a product without it", m.flows[i].Item))
		}
	}
}
