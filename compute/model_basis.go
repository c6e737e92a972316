package compute

import "sync/atomic"

// basisModel is a productModel under the assumptions of one basis.
type basisModel struct {
	*productModel
	// serial tells these models apart in a hash.
	serial uint64
	// fault, if set, rejects every policy.
	fault *Fault
	// multipliers and scales are each decrement's own factor, and the basis's stress on it.
	multipliers, scales []float64
	// improved has the factors of each decrement's improvement scale, or nil.
	improved []*improvementFactors
	// usual has each one's usualTable.
	usual        []*Table
	expenseScale float64
	interest     discount
	// interestField names the setting that the interest came from.
	interestField string
	woolhouse     bool
	// meansOnly says that its unit values have no covariances.
	meansOnly bool
	// unsolvable, if set, rejects the policies that have no Premium of their own.
	unsolvable *Fault
	// stresses are by decrement, or nil. They change so many times a year, for so many years from the
	// valuation. settled is the model from then on, if nothing else depends on the day of the valuation.
	stresses      []stress
	stressPerYear int
	stressLasts   float64
	settled       *basisModel
	// statement is nil if there is nothing to show, and no floor but 0.
	statement *statement
	// yearAmounts keeps what commonAmounts has worked out.
	yearAmounts *atomic.Pointer[[]float64]
}

// anchored says that values depend on when the valuation date falls in the policy's life.
func (s *basisModel) anchored() bool { return s.projected() || s.stressPerYear > 0 }

// projected says that they do so by more than a stress.
func (s *basisModel) projected() bool {
	return s.interest.spot != nil || s.projectedRates || s.projectedAmounts
}

// purpose is what a valuation is for, as a set of ways to depart from the basis as it stands.
type purpose uint8

const (
	forPricing     purpose = 1 << iota // at the pricing interest, with no stress
	byWoolhouse                        // with instalments approximated
	yearlyPremiums                     // with premiums paid yearly
	netOfMethod                        // as under the net premium method, with exact instalments
	forTreaties                        // with the treaties' rows
	forMeans                           // with no variance
	unweighted                         // with no weights taken out of the amounts
)

// premiumSource returns the basis that solves this one's premium.
func (b *Basis) premiumSource() *Basis {
	for steps := 0; b.PremiumBasis != nil && b.PremiumBasis != b && steps < longestChainOfBases; steps++ {
		b = b.PremiumBasis
	}
	return b
}

const longestChainOfBases = 1000

// pricesAsItValues says that premiums are solved on the very assumptions that policies are valued on.
func (b *Basis) pricesAsItValues() bool {
	return b.PricingInterest == nil && b.InterestShift == 0 && len(b.Scale)+len(b.ScaleBy)+len(b.Add) == 0 && b.InflationShift == 0 && b.ScaleExpenses == nil &&
		b.Interest != nil && !b.Interest.byProjection()
}

// expected is the purpose for which expected values are taken.
func (b *Basis) expected() purpose {
	if b.Woolhouse {
		return byWoolhouse
	}
	return 0
}

func (b *Basis) variant(product *Product, use purpose) variant {
	v := variant{yearly: use&yearlyPremiums != 0, whole: use&unweighted != 0, exact: b.AgeBasis == ExactAge, treaties: use&forTreaties != 0}
	if use&forPricing == 0 {
		if v.inflation = b.InflationShift; len(b.Add) > 0 && product.On(b).hasFormulas() {
			v.adding = b
		}
	}
	if product.On(b).hasFormulas() || b.ZillmerAllowance.Formula != nil {
		v.basis = b.Name
	}
	if use&netOfMethod != 0 {
		return v
	}
	source := b.premiumSource().Method
	v.expenses, v.firstYear = b.Method == GrossPremium || b.Method == ExponentialPremium, source == FPT || source == CRVM
	if b.Method == Zillmer {
		v.allowance = b
	}
	return v
}

func (s *cache) newBasisModel(key basisKey) *basisModel {
	basis := key.basis
	assumed := &basisModel{productModel: s.productModel(key.product.On(basis), basis.variant(key.product, key.purpose)), expenseScale: 1, interestField: "Interest", woolhouse: key.purpose&byWoolhouse != 0}
	assumed.serial = s.serial.Add(1)
	if found := basis.Check(); len(found) > 0 {
		assumed.fault = found[0]
	} else {
		assumed.fault = assumed.productModel.fault
	}
	if assumed.fault == nil && len(assumed.others) > 0 {
		assumed.fault, assumed.unsolvable = s.findCircle(key, true), s.findCircle(key, false)
	}
	if assumed.fault == nil && key.purpose&^(unweighted|forMeans) == 0 {
		var found faults
		if assumed.statement, found = newStatement(assumed.product, basis); len(found) > 0 {
			assumed.fault = assumed.product.mark(found[0])
		}
	}
	if assumed.fault != nil {
		return assumed
	}
	stressed := key.purpose&forPricing == 0
	assumed.meansOnly = key.purpose&forMeans != 0 && !assumed.clocked // cohorts are quicker with them
	for _, row := range key.product.On(basis).Decrements {
		multiplier := 1.0
		if row.Multiplier != nil {
			multiplier = *row.Multiplier
		}
		scale, found := forCause(basis.Scale, row.Cause)
		if !found || !stressed {
			scale = 1
		}
		assumed.multipliers, assumed.scales = append(assumed.multipliers, multiplier), append(assumed.scales, scale)
		assumed.improved = append(assumed.improved, s.improvementFactors(row.Table.Improvement))
	}
	if stressed && basis.ScaleExpenses != nil {
		assumed.expenseScale = *basis.ScaleExpenses
	}
	assumed.yearAmounts = share(s, &s.amounts, amountsKey{assumed.productModel, assumed.expenseScale}, 8*oldestAge*len(assumed.flows), func() *atomic.Pointer[[]float64] { return new(atomic.Pointer[[]float64]) })
	if s.setInterest(assumed, basis, stressed); stressed {
		assumed.setStresses(basis)
	}
	s.findUsual(assumed)
	if assumed.stressPerYear > 0 && !assumed.projected() && !assumed.clocked && !assumed.woolhouse {
		assumed.settled = s.settle(assumed, key.product.On(basis))
	}
	return assumed
}

func (s *cache) setInterest(assumed *basisModel, basis *Basis, stressed bool) {
	spot := basis.Interest.byProjection()
	if basis.PricingInterest != nil && (spot || !stressed) {
		assumed.interest.byPolicyYear, assumed.interestField = s.yieldCurve(basis.PricingInterest, 0), "Pricing interest"
	}
	switch {
	case stressed && spot:
		assumed.interest.spot = s.yieldCurve(basis.Interest, basis.InterestShift)
	case stressed:
		assumed.interest.byPolicyYear = s.yieldCurve(basis.Interest, basis.InterestShift)
	case basis.PricingInterest != nil:
	case spot:
		assumed.fault = needsPricingInterest()
	default:
		assumed.interest.byPolicyYear = s.yieldCurve(basis.Interest, 0)
	}
}
