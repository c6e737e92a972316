package compute

// basisModel is a plan under the assumptions of one basis.
type basisModel struct {
	*productModel
	// serial tells settings apart in a hash.
	serial uint64
	// fault, if set, rejects every policy.
	fault *Fault
	// multipliers and scales are each decrement's own factor, and the basis's stress on it.
	multipliers, scales []float64
	expenseScale        float64
	interest            discount
	// interestField names the setting that the interest came from.
	interestField string
	woolhouse     bool
}

// anchored says that values depend on when the valuation date falls in the policy's life.
func (s *basisModel) anchored() bool {
	return s.interest.spot != nil || s.projectedRates || s.projectedAmounts
}

// purpose is a set of ways to depart from a basis as it stands.
type purpose uint8

const (
	forPricing     purpose = 1 << iota // at the pricing interest, with no stress
	byWoolhouse                        // with instalments approximated
	yearlyPremiums                     // with premiums paid yearly
	netOfMethod                        // as under the net premium method, with exact instalments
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
	return b.PricingInterest == nil && b.InterestShift == 0 && len(b.Scale) == 0 && b.ScaleExpenses == nil &&
		b.Interest != nil && !b.Interest.byProjection()
}

// expected is the reading that expected values are taken on.
func (b *Basis) expected() purpose {
	if b.Woolhouse {
		return byWoolhouse
	}
	return 0
}

func (b *Basis) variant(r purpose) variant {
	v := variant{yearly: r&yearlyPremiums != 0}
	if r&netOfMethod != 0 {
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
	st := &basisModel{productModel: s.productModel(key.product, basis.variant(key.reading)), expenseScale: 1, interestField: "Interest", woolhouse: key.reading&byWoolhouse != 0}
	st.serial = s.serial.Add(1)
	if found := basis.Check(); len(found) > 0 {
		st.fault = found[0]
	} else {
		st.fault = st.productModel.fault
	}
	if st.fault != nil {
		return st
	}
	stressed := key.reading&forPricing == 0
	for _, row := range st.chain.rows {
		multiplier, scale := 1.0, 1.0
		if row.Multiplier != nil {
			multiplier = *row.Multiplier
		}
		for cause, factor := range basis.Scale {
			if stressed && fold(cause) == fold(row.Cause) {
				scale = factor
			}
		}
		st.multipliers, st.scales = append(st.multipliers, multiplier), append(st.scales, scale)
	}
	if stressed && basis.ScaleExpenses != nil {
		st.expenseScale = *basis.ScaleExpenses
	}
	s.setInterest(st, basis, stressed)
	return st
}

func (s *cache) setInterest(st *basisModel, basis *Basis, stressed bool) {
	spot := basis.Interest.byProjection()
	if basis.PricingInterest != nil && (spot || !stressed) {
		st.interest.byPolicyYear, st.interestField = s.yieldCurve(basis.PricingInterest, 0), "Pricing interest"
	}
	switch {
	case stressed && spot:
		st.interest.spot = s.yieldCurve(basis.Interest, basis.InterestShift)
	case stressed:
		st.interest.byPolicyYear = s.yieldCurve(basis.Interest, basis.InterestShift)
	case basis.PricingInterest != nil:
	case spot:
		st.fault = needsPricingInterest()
	default:
		st.interest.byPolicyYear = s.yieldCurve(basis.Interest, 0)
	}
}
