package compute

import (
	"math"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/loss"
	"xlval/compute/internal/numeric"
	"xlval/compute/internal/recursion"
)

// valued is a contract with what all of its figures rest on.
type valued struct {
	contract
	// unit holds the exact values at the valuation.
	unit *unitValues
	standing
	// discount takes the valuation date to the date of the model's present values.
	discount float64
	// mean is the exact expected loss, whatever the basis says of instalments.
	mean float64
	// side is forTreaties if unit is their model's, and else 0.
	side purpose
	// leaving holds the exits by the basis's Mass, which mean leaves out.
	leaving []outcome
	// withTreaties, if not nil, is what has been read of the treaties' model for a policy that stays.
	withTreaties []float64
}

func (c *contract) expired() bool { return c.now > c.term+calendar.SameInstant }

// prepare finds the premiums, the unit values and the state of a contract that has been set.
func (w *worker) prepare(v *valued, use purpose) *Fault {
	if v.now < 0 && !v.basis.FutureIssues {
		return inPolicy("Duration").faultf("the policy is issued after the valuation date; correct its date, or set Future issues to value")
	}
	var fault *Fault
	// Amounts that are not linear in the premium need it first.
	early := w.basisModel(v.policy.Product, v.basis, use).tangled&anyPremium != 0
	if early {
		if v.premiums, fault = w.premiums(&v.contract, use); fault != nil {
			return fault
		}
	}
	if v.unit, fault = w.unitValues(&v.contract, use, v.valuation()); fault != nil {
		return fault
	}
	if v.standing, fault = v.standingIn(v.unit.basisModel); fault != nil {
		return fault
	}
	v.discount = v.unit.discount.factor(v.now)
	if !early {
		v.premiums, fault = w.premiums(&v.contract, use)
	}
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
func (w *worker) result(v *valued, policy *Policy, basis *Basis, meansOnly bool, result *Result) {
	*v = valued{}
	fault := v.set(policy, basis)
	if v.meansOnly = meansOnly; fault == nil {
		fault = w.figures(v, result)
	}
	if fault != nil {
		result.reject(fault)
	}
}

// open sets and prepares a policy that must be in force.
func (w *worker) open(policy *Policy, basis *Basis, use purpose) (*valued, *Fault) {
	v := &valued{}
	if fault := v.set(policy, basis); fault != nil {
		return nil, fault
	}
	if v.expired() {
		return nil, inPolicy("Term").faultf("the policy has expired")
	}
	return v, w.prepare(v, use)
}

func (w *worker) figures(v *valued, result *Result) *Fault {
	if v.expired() {
		*result = Result{Status: Expired, IssueAge: v.ages[0], AgeFraction: v.fraction(0), Duration: v.now}
		return nil
	}
	*result = blank
	result.Status, result.IssueAge, result.AgeFraction, result.Duration = Valued, v.ages[0], v.fraction(0), v.now
	if fault := w.prepare(v, 0); fault != nil {
		return fault
	}
	result.Premium, result.FirstYearPremium = v.premiums.later, v.premiums.first
	if fault := w.meanAndDeviation(v, w.readGross(v), result); fault != nil {
		return fault
	}
	v.warn(result)
	if fault := w.book(v, result); fault != nil {
		return fault
	}
	if fault := w.state(v, result); fault != nil {
		return fault
	}
	if v.leaving != nil {
		if fault := w.leave(v, result); fault != nil {
			return fault
		}
	}
	if v.meansOnly {
		result.StdDev = math.NaN()
	}
	if fault := w.risk(v, result); fault != nil || !v.unit.reinsured {
		return fault
	}
	return w.reinsure(v, result)
}

// expect scales the unit columns to a contract, and returns by kind the expected loss
// or, in the treaties' model, what is ceded. It leaves the columns' weights in w.weights.
func (w *worker) expect(c *contract, unit *unitValues, p premiums, value []float64) (byKind [Premium + 1]float64) {
	w.weights = numeric.Resize(w.weights, unit.unitColumns.width)
	for i, column := range unit.unitColumns.meanings {
		if w.weights[i] = c.columnWeight(unit.productModel, column, p); (column.treaty != office) == unit.forTreaties {
			byKind[column.kind] += w.weights[i] * value[i]
		}
	}
	return byKind
}

// cancellation is how small a variance may be, against its terms, before too
// few of its digits are left.
const cancellation = 1e-9

// meanAndDeviation sets the figures that follow from a policy's unit values at the valuation.
func (w *worker) meanAndDeviation(v *valued, value []float64, result *Result) *Fault {
	at, unit := v.valuation(), v.unit
	byKind := w.expect(&v.contract, unit, v.premiums, value)
	v.mean = (byKind[Benefit] + byKind[Expense] + byKind[Premium]) / v.discount
	variance, size := 0.0, 0.0
	if !v.meansOnly {
		variance, size = unit.covariances().Variance(value, w.weights)
	}
	if variance < cancellation*size {
		w.pass.begin(&unit.policyModel, w.wholeLoss(&v.contract, unit.productModel, v.premiums), demands{from: v.at(at.T)}, loss.Covariances(1))
		w.pass.backTo(at)
		variance = w.pass.losses[0].Of(unit.cohortOf(v.standing, at.T))[1]
	}
	if v.basis.Woolhouse {
		var fault *Fault
		if unit, fault = w.unitValues(&v.contract, byWoolhouse, at); fault != nil {
			return fault
		}
		byKind = w.expect(&v.contract, unit, v.premiums, w.read(unit, v.standing, at))
	}
	result.PVBenefits, result.PVExpenses, result.PVPremiums = byKind[Benefit]/v.discount, byKind[Expense]/v.discount, (0-byKind[Premium])/v.discount
	result.Reserve = result.PVBenefits + result.PVExpenses - result.PVPremiums
	result.StdDev = math.Sqrt(max(variance, 0)) / v.discount
	if !numeric.Finite(result.Reserve + result.StdDev) {
		return unit.undefined(at, v.state)
	}
	return nil
}

// warn adds the doubts that do not reject a policy.
func (v *valued) warn(result *Result) {
	m := &v.unit.policyModel
	result.Warnings = m.warnings[:len(m.warnings):len(m.warnings)]
	add := func(warning *Fault) { result.Warnings = append(result.Warnings, warning) }
	if v.premiums.later < 0 {
		add(inPolicy("Premium").warningf("negative-premium", "the solved premium is negative (%.6g); check the signs and kinds of the product's amounts", v.premiums.later))
	}
	if v.state == recursion.Out && !m.guaranteeRuns(v.valuation()) {
		add(inPolicy("State").warningf("nothing-due", "nothing more can fall due in state %q; check State, or take the policy off the list", v.policy.State))
	}
	for i := 0; m.guarantee && i < len(m.flows); i++ {
		w := m.windows[i]
		if (i == 0 || m.flows[i-1].at != m.flows[i].at) && m.begun(i, v.valuation()) && w.start > 0 && v.now < w.end && (v.state == recursion.Out || !m.flows[i].paysIn[v.state]) {
			add(inPolicy("State").warningf("guarantee-assumed", "State does not tell whether %q began at its Start, and it is taken to have; if it did not, use a product without it", m.flows[i].Item))
		}
	}
}
