package compute

import (
	"math"
	"slices"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/loss"
	"xlval/compute/internal/numeric"
	"xlval/compute/internal/recursion"
)

// splitter works out Hickman's splits for one policy. Premiums are split on the
// pricing model at issue, and reserves on the valuing model at the valuation.
type splitter struct {
	*worker
	v *valued
	// pricing is nil where the product has no premium to solve.
	pricing *policyModel
	*Splits
}

func (w *worker) splits(policy *Policy, basis *Basis) (*Splits, *Fault) {
	v := &valued{}
	fault := v.set(policy, basis)
	if fault != nil {
		return nil, fault
	}
	if assumed := w.basisModel(policy.Product, basis, netOfMethod); assumed.fault == nil && (!assumed.single() || len(assumed.chain.causes) == 0) {
		return nil, inBasis("By cause").faultf("the split is defined for one life only, whose policy ends at its exit, and product %q is not of that kind", policy.Product.Name)
	}
	if v, fault = w.open(policy, basis, netOfMethod); fault != nil {
		return nil, fault
	}
	s := &splitter{worker: w, v: v, Splits: &Splits{}}
	if v.needsPremium(v.unit.productModel) {
		priced, fault := v.priced()
		if fault != nil {
			return nil, fault
		}
		unit, fault := w.unitValues(&priced, netOfMethod|forPricing, calendar.Anniversary(0))
		if fault != nil {
			return nil, fault
		}
		s.pricing = &unit.policyModel
	}
	for _, cause := range v.unit.chain.causes {
		s.Causes = append(s.Causes, CauseSplit{Cause: cause})
	}
	if fault := s.independentAndDependent(); fault != nil {
		return nil, fault
	}
	s.loewy()
	if basis.Method != NetPremium || basis.Woolhouse {
		s.Warnings = append(s.Warnings, inBasis("By cause").warningf("split-not-method",
			"the splits add up to the net premium and reserve with exact instalments, not to the figures of this basis's Method"))
	}
	return s.Splits, nil
}

// allocation returns the cause that a flow belongs to, unless it is a claim.
func (p *productModel) allocation(flow int) int {
	return max(0, indexOf(p.chain.causes, p.flows[flow].AllocateTo))
}

// causeColumns has a column for each cause's benefits, and a last one for premiums of 1.
func (s *splitter) causeColumns(m *policyModel) *lossColumns {
	causes := len(s.Causes)
	l := s.v.weigh(&lossColumns{}, m.productModel, s.v.premiums, causes+1, m.allocation)
	l.byCause, l.shares = true, append(slices.Repeat([]float64{1}, causes), s.v.premiums.later)
	for i := range m.flows {
		if f := &m.flows[i]; f.Kind == Premium && f.premium != nil {
			l.later[i] = weighting{causes, s.v.scale(f)}
			l.first[i] = l.later[i]
		}
	}
	return l
}

// dependentParts are the terms of Hickman's dependent split, in which cause j's
// premium P[j] pays for its sum at risk, its benefit B[j] less the whole reserve V:
//
//	dV[j]/dt = P[j] + δ V[j] - μ[j] (B[j] - V)
//	Var[j]   = ∫ v² (B[j] - V)² p μ[j] dt
//
// They are summed back from the end as present values, the costs with no allowance
// for survival. An exit at an instant has q in place of μ dt, and q(1-q) in the variance.
type dependentParts struct {
	// costs are each cause's sums at risk and allocated benefits, then premiums of 1.
	costs     []float64
	variances []float64
	// diverges says that a cost has no finite value.
	diverges bool
	// emptied says that the step just passed took everyone that an unbounded force had left.
	emptied bool
}

// parts goes back to a point, and returns the means and covariances of the
// independent parts, and the dependent ones.
func (s *splitter) parts(m *policyModel, at calendar.Point) ([]float64, *dependentParts) {
	p, l := &s.pass, s.causeColumns(m)
	d := &dependentParts{costs: make([]float64, l.width), variances: make([]float64, l.width-1)}
	p.begin(m, l, demands{poles: true}, loss.Covariances(l.width))
	byState := &p.losses[0]
	for year := range m.yearsBack(at) {
		steps := p.build(year, at, m.end(), false)
		for i := len(steps) - 1; i >= 0; i-- {
			if len(steps[i].OfReserve) > 0 {
				p.settle(&steps[i])
			}
			d.back(&steps[i], byState, l, m.chain.causeOf)
			byState.Back(&steps[i], false)
		}
	}
	m.addGuarantees(d.costs, l, at)
	return m.read(make([]float64, byState.Size), byState.Values, l, 0, at), d
}

// back adds a step to the dependent parts. The loss stands at the step's end.
func (d *dependentParts) back(s *recursion.Step, byState *recursion.LossByState, l *lossColumns, causeOf []int) {
	br, reserve, afterEmptied := &s.Branches[0], l.total(byState.Of(0)), d.emptied
	if d.emptied = br.Stay == 0 && s.Implicit; br.Stay == 0 {
		clear(d.costs)
		clear(d.variances)
		reserve = 0
	}
	if br.Paid != nil {
		numeric.AddScaled(d.costs, 1, br.Paid)
	}
	for cause := range d.variances {
		d.variances[cause] *= br.Stay
	}
	if s.Rule != nil {
		byState.StartNodes(s)
		byState.Sweep(s)
	}
	for _, e := range br.Exits {
		for node, chance := range e.Chance {
			atRisk, force, spread := 0.0, chance, chance*br.Stay
			if e.Claims != nil {
				atRisk = l.total(e.Claims[node*l.width:])
			}
			if s.Rule != nil {
				reserve, force, spread = l.total(byState.AtNode(0, node)), chance/br.Survival[node], chance
			}
			atRisk -= reserve
			d.costs[causeOf[e.Row]] += force * atRisk
			d.variances[causeOf[e.Row]] += spread * atRisk * atRisk
			d.diverges = d.diverges || afterEmptied && math.Abs(force*atRisk) > 1e-10*math.Abs(reserve)
		}
	}
}

// independentAndDependent sets the first two splits. In the independent one, Z[j] is
// the present value of cause j's benefits while all causes act, and Y that of premiums of 1:
//
//	P[j] = E Z[j] / E Y at issue      L[j] = Z[j] - P[j] Y      V[j] = E L[j]
func (s *splitter) independentAndDependent() *Fault {
	v, annuity := s.v, len(s.Causes)
	value, dependent := s.parts(&v.unit.policyModel, v.valuation())
	if !numeric.Finite(value[annuity]) {
		return v.unit.undefined(v.valuation(), 0)
	}
	if s.pricing != nil {
		atIssue, parts := s.parts(s.pricing, calendar.Anniversary(0))
		for j := range s.Causes {
			s.Causes[j].Independent.Premium = -atIssue[j]/atIssue[annuity] + 0
			s.Causes[j].Dependent.Premium = -parts.costs[j]/parts.costs[annuity] + 0
		}
		dependent.diverges = dependent.diverges || parts.diverges
	}
	c, square := loss.Covariances(annuity+1), v.discount*v.discount
	for j := range s.Causes {
		own, row := &s.Causes[j], make([]float64, annuity)
		for k := range row {
			pj, pk := own.Independent.Premium, s.Causes[k].Independent.Premium
			row[k] = (c.At(value, j, k) + pj*c.At(value, annuity, k) + pk*c.At(value, j, annuity) + pj*pk*c.At(value, annuity, annuity)) / square
		}
		s.Covariance = append(s.Covariance, row)
		own.Independent.Reserve, own.Independent.Variance = (value[j]+own.Independent.Premium*value[annuity])/v.discount, max(0, row[j])
		own.Dependent.Reserve = (dependent.costs[j] + own.Dependent.Premium*dependent.costs[annuity]) / v.discount
		own.Dependent.Variance = dependent.variances[j] / square
		if dependent.diverges || !numeric.Finite(own.Dependent.Reserve) {
			own.Dependent.Premium, own.Dependent.Reserve, dependent.diverges = math.NaN(), math.NaN(), true
		}
	}
	if dependent.diverges {
		s.Warnings = append(s.Warnings, inBasis("By cause").warningf("split-undefined",
			"the dependent premiums and reserves are undefined, because the forces of several causes grow without bound in the last year; they are left blank"))
	}
	return nil
}

// loewy values the policy with one cause more each time. With P(j) the premium of a
// policy that has only the first j causes, and the reserve and the variance likewise:
//
//	P[j] = P(j) - P(j-1)
func (s *splitter) loewy() {
	var before Part
	for j := range s.Causes {
		var with Part
		if s.pricing != nil {
			atIssue := s.withCauses(s.pricing, j+1, calendar.Anniversary(0))
			with.Premium = -atIssue[0]/atIssue[1] + 0
		}
		value := s.withCauses(&s.v.unit.policyModel, j+1, s.v.valuation())
		variance, _ := loss.Covariances(2).Variance(value, []float64{1, with.Premium})
		with.Reserve, with.Variance = (value[0]+with.Premium*value[1])/s.v.discount, max(0, variance)/(s.v.discount*s.v.discount)
		if !numeric.Finite(with.Reserve) {
			with = Part{math.NaN(), math.NaN(), math.NaN()}
			s.Warnings = append(s.Warnings, inBasis("By cause").warningf("split-undefined",
				"a Loewy part is undefined, because without the later causes the policy outlives its rates; it is left blank"))
		}
		s.Causes[j].Loewy, before = Part{with.Premium - before.Premium, with.Reserve - before.Reserve, with.Variance - before.Variance}, with
	}
}

// withCauses values a model with its first causes only. The first column is
// the loss at a premium of 0, and the second what a premium of 1 adds.
func (s *splitter) withCauses(m *policyModel, kept int, at calendar.Point) []float64 {
	v := s.v
	l := v.weigh(&lossColumns{}, m.productModel, unitPremium, 2, func(i int) int {
		if f := &m.flows[i]; f.premium != nil && !v.takesContractPremium(f) {
			return 1
		}
		return 0
	})
	l.groups, l.into = [][]int{{0}, {1}}, slices.Repeat([][]int{{0, 1}}, len(m.flows))
	for i := range m.flows {
		if f := &m.flows[i]; f.On != OnCause && f.Kind == Benefit && m.allocation(i) >= kept {
			l.later[i].weight, l.first[i].weight = 0, 0
		}
	}
	p := &s.pass
	if kept < len(s.Causes) {
		p.begin(m, l, demands{kept: kept}, loss.Covariances(2))
		clear(p.losses[0].Values) // the causes left out may be those that end the cover
	} else {
		p.begin(m, l, demands{}, loss.Covariances(2))
	}
	p.backTo(at)
	return m.read(make([]float64, loss.Covariances(2).Size()), p.losses[0].Values, l, 0, at)
}
