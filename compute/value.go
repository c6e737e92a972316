package compute

import (
	"math"
	"slices"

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
	// byKind, variance and risk are those of the loss of a policy that stays, as present values.
	byKind   [Premium + 1]float64
	variance float64
	risk     risk
	// main, if not nil, is the same policy on the main basis.
	main *valued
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

// result values a policy, and leaves in v what its further figures can start from. Beforehand v says
// whether the means alone are wanted, and may have the policy on the main basis.
func (w *worker) result(v *valued, policy *Policy, basis *Basis, result *Result) {
	fault := v.set(policy, basis)
	if fault == nil {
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
	if fault := w.meanAndDeviation(v, result); fault != nil {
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

// unitWeights returns what a contract multiplies each unit column by. They last until the next call.
func (w *worker) unitWeights(c *contract, unit *unitValues, p premiums) []float64 {
	w.weights = numeric.Resize(w.weights, unit.unitColumns.width)
	for i, column := range unit.unitColumns.meanings {
		w.weights[i] = c.columnWeight(unit.productModel, column, p)
	}
	return w.weights
}

// expect returns by kind a contract's expected loss or, in the treaties' model, what is ceded.
func (w *worker) expect(c *contract, unit *unitValues, p premiums, means []float64) [Premium + 1]float64 {
	return unit.byKind(w.unitWeights(c, unit, p), means)
}

func (p *productModel) byKind(weights, means []float64) (sums [Premium + 1]float64) {
	for i, column := range p.unitColumns.meanings {
		if (column.treaty != office) == p.forTreaties {
			sums[column.kind] += weights[i] * means[i]
		}
	}
	return sums
}

// cancellation is how small a variance may be, against its terms, before too
// few of its digits are left.
const cancellation = 1e-9

// meansAndVariance returns the means of the unit columns at the valuation and, if it is wanted, the variance of
// their sum under some weights. That is the loss or, in the treaties' model, what is retained of it.
func (w *worker) meansAndVariance(v *valued, s standing, weights []float64) (means []float64, variance float64) {
	at, unit := v.valuation(), v.unit
	if v.meansOnly {
		return w.means(unit, s, at), 0
	}
	var r *risk
	if v.wantsRisk() {
		v.risk, r = risk{aversion: v.aversion()}, &v.risk
	}
	if means, variance = w.walked(unit, s, at, weights, r); means != nil {
		return means, variance
	}
	means = w.read(unit, s, at)
	variance, size := unit.covariances().Variance(means, weights)
	if variance < cancellation*size { // as when all is ceded
		l := w.retainedLoss(&v.contract, unit.productModel, v.premiums)
		w.pass.begin(&unit.policyModel, l, demands{from: s.at(at.T)}, loss.Means(l.width), loss.OfSum{Measure: loss.Covariances(1)})
		w.pass.backTo(at)
		variance = w.pass.losses[1].Of(unit.cohortOf(s, at.T))[2]
	}
	return means, variance
}

// unfelt says that the policy has the same loss as on the main basis, as when a stress is on a cause that it lacks.
func (v *valued) unfelt() bool {
	if v.main == nil || v.wantsRisk() {
		return false
	}
	a, b := v.unit, v.main.unit
	return a.productModel == b.productModel && len(a.others) == 0 && a.discount == b.discount && slices.Equal(a.scales, b.scales) && slices.Equal(a.multipliers, b.multipliers) && a.stresses == nil && b.stresses == nil &&
		(a.basisModel.expenseScale == b.basisModel.expenseScale || !a.hasExpenses) && a.issueYear == b.issueYear && v.basis.AgeBasis == v.main.basis.AgeBasis && v.basis.Date.Equal(v.main.basis.Date) &&
		v.valuation() == v.main.valuation() && v.standing == v.main.standing && v.premiums == v.main.premiums
}

// meanAndDeviation sets the figures that follow from the means and the variance at the valuation.
func (w *worker) meanAndDeviation(v *valued, result *Result) *Fault {
	at, unit := v.valuation(), v.unit
	if v.unfelt() {
		v.byKind, v.variance = v.main.byKind, v.main.variance
	} else {
		weights := w.unitWeights(&v.contract, unit, v.premiums)
		means, variance := w.meansAndVariance(v, v.standing, weights)
		v.byKind, v.variance = unit.byKind(weights, means), variance
	}
	byKind := v.byKind
	v.mean = (byKind[Benefit] + byKind[Expense] + byKind[Premium]) / v.discount
	if v.basis.Woolhouse {
		var fault *Fault
		if unit, fault = w.unitValues(&v.contract, byWoolhouse, at); fault != nil {
			return fault
		}
		byKind = w.expect(&v.contract, unit, v.premiums, w.read(unit, v.standing, at))
	}
	result.PVBenefits, result.PVExpenses, result.PVPremiums = byKind[Benefit]/v.discount, byKind[Expense]/v.discount, (0-byKind[Premium])/v.discount
	result.Reserve = result.PVBenefits + result.PVExpenses - result.PVPremiums
	result.StdDev = math.Sqrt(max(v.variance, 0)) / v.discount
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
