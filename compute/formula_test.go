package compute_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"xlval/compute"
)

type formula = *compute.Formula

func do(op compute.Op, args ...formula) formula { return &compute.Formula{Op: op, Args: args} }
func num(x float64) formula                     { return &compute.Formula{Number: x} }
func amountOf(index int) formula {
	return &compute.Formula{Op: compute.OpAmount, Index: index, Name: "{Extra}"}
}
func plus(a, b formula) formula  { return do(compute.OpAdd, a, b) }
func minus(a, b formula) formula { return do(compute.OpSubtract, a, b) }
func mul(a, b formula) formula   { return do(compute.OpMultiply, a, b) }
func over(a, b formula) formula  { return do(compute.OpDivide, a, b) }

func naming(op compute.Op, name string) formula { return &compute.Formula{Op: op, Name: name} }

var exactly, policyYear, policyMonth = do(compute.OpTime), do(compute.OpYear), do(compute.OpMonth)

func byFormula(f formula, flow compute.CashFlow) compute.CashFlow {
	flow.Amount = compute.Amount{Factor: 1, Formula: f}
	return flow
}

// ratio draws a formula whose value is of the order of 1.
func (d *dice) ratio(depth int) formula {
	if depth == 0 {
		return mul(num(d.between(0.2, 0.4)), oneOf(d, exactly, exactly, policyYear, over(policyMonth, num(12)), minus(do(compute.OpAge), num(59)),
			over(amountOf(0), plus(amountOf(0), amountOf(1))), &compute.Formula{Op: compute.OpTable, Table: &compute.Table{Axis: compute.ByPolicyYear, First: 1, Values: d.values(3, 0, 3)}}))
	}
	a, b := d.ratio(d.IntN(depth)), d.ratio(depth-1)
	bounded := over(num(1), plus(num(1), do(compute.OpAbs, b)))
	card := &compute.Table{Axis: compute.ByPolicyYear, First: 1, Values: d.values(6, 0, 1), Interpolation: compute.Linear}
	return oneOf(d, plus(a, b), minus(a, b), mul(a, bounded), do(compute.OpMin, a, b), do(compute.OpMax, a, num(d.between(0.3, 1))),
		do(compute.OpAbs, minus(b, num(d.between(0.3, 1)))), do(compute.OpIf, do(compute.OpLess, b, num(d.between(0.3, 1))), a, d.ratio(0)),
		over(do(compute.OpInt, mul(num(d.between(2, 4)), b)), num(3)), do(compute.OpRound, b, num(1)), do(compute.OpMod, b, num(d.between(0.4, 1))),
		do(compute.OpExp, mul(num(-1), bounded)), do(compute.OpLn, plus(num(2), bounded)), do(compute.OpPower, num(1.3), b),
		&compute.Formula{Op: compute.OpTable, Table: card, Args: []formula{plus(num(1), mul(num(d.between(2, 4)), bounded))}})
}

// money draws a formula of the size of a policy's amounts, from some further words too.
func (d *dice) money(depth int, words ...formula) formula {
	if depth == 0 {
		return oneOf(d, append([]formula{amountOf(0), amountOf(1), num(d.between(0, 5000)), do(compute.OpPremium)}, words...)...)
	}
	a, b := d.money(d.IntN(depth), words...), d.money(depth-1, words...)
	return oneOf(d, plus(a, b), minus(a, b), mul(b, d.ratio(d.IntN(3))), mul(d.ratio(1), b), over(b, num(d.between(1, 3))),
		do(compute.OpMax, a, mul(num(d.between(0.5, 1.5)), b)), do(compute.OpIf, do(compute.OpLess, d.ratio(1), num(d.between(0.3, 1))), a, b))
}

// withFormulas gives a policy's benefits random formulas, which may read a pension that it pays and two accounts.
func (d *dice) withFormulas(policy *compute.Policy, basis *compute.Basis) (*compute.Policy, *compute.Basis) {
	p := policy.Product
	pension := annuity(oneOf(d, 1, 4, 12, compute.Continuously))
	pension.Item, pension.Amount.Factor = "pension", 0.2
	if pension.PerYear != compute.Continuously {
		pension.Arrears, pension.Growth = d.oneIn(2), oneOf(d, 0, 0.03)
	}
	words := []formula{naming(compute.OpPaid, "pension")}
	for _, name := range []string{"Bonus", "Account"} {
		previous, perYear := naming(compute.OpPrevious, name), oneOf(d, 1, 12)
		carried := oneOf(d, previous, mul(previous, num(1.01)), do(compute.OpMin, previous, amountOf(0)), mul(over(amountOf(0), plus(amountOf(0), amountOf(1))), previous))
		p.Formulas = append(p.Formulas, compute.NamedFormula{Name: name, PerYear: perYear, Opening: d.money(0),
			Formula: plus(carried, over(d.money(1, words[0]), num(4*float64(perYear))))})
		words = append(words, previous, naming(compute.OpNamed, name))
	}
	p.Formulas = append(p.Formulas, compute.NamedFormula{Name: "Cover", Formula: d.money(1, words...)})
	for i := range p.CashFlows {
		if flow := &p.CashFlows[i]; flow.Kind == compute.Benefit && flow.On != compute.OnIssue {
			*flow = byFormula(d.money(1+d.IntN(2), append(words, naming(compute.OpNamed, "Cover"))...), *flow)
		}
	}
	p.CashFlows = append(p.CashFlows, pension)
	policy.Premium, basis.Method = new(d.between(1000, 9000)), compute.GrossPremium
	return policy, basis
}

func TestRandomFormulasAgainstEveryOutcome(t *testing.T) {
	forSeeds(t, 40, func(t *testing.T, d *dice) {
		d.sample(t, byOutcomes, func() (*compute.Policy, *compute.Basis) { return d.withFormulas(d.lives(1)()) }).agree(t)
	})
}

func TestAPolicyTakesNoFigureFromOneThatItSharesWorkWith(t *testing.T) {
	forSeeds(t, 40, func(t *testing.T, d *dice) {
		policy, basis := d.withFormulas(d.lives(1)())
		var shared compute.Valuer
		for range 4 {
			if policy.Amounts = slices.Clone(policy.Amounts); d.oneIn(2) {
				policy.Amounts[d.IntN(2)] *= d.between(0.5, 2)
				policy.Premium = new(*policy.Premium * oneOf(d, 1, 1.5))
			}
			got, _ := shared.Value(policy, basis)
			want, _ := new(compute.Valuer).Value(policy, basis)
			if want.Fault == nil || got.Fault == nil {
				near(t, "reserve", got.Reserve, want.Reserve, 0)
				near(t, "standard deviation", got.StdDev, want.StdDev, 0)
			}
		}
	})
}

func TestRandomFormulasOnLivesAndStatesAgainstThiele(t *testing.T) {
	forSeeds(t, 8, func(t *testing.T, d *dice) {
		d.smooth = true
		d.sample(t, byThiele, func() (*compute.Policy, *compute.Basis) { return d.withFormulas(oneOf(d, d.lives(2), d.states)()) }).agree(t)
	})
}

func TestASearchedPremiumLeavesNoExpectedLoss(t *testing.T) {
	forSeeds(t, 12, func(t *testing.T, d *dice) {
		refund := do(compute.OpMax, amountOf(0), mul(num(d.between(0.5, 1.2)), naming(compute.OpPaid, "premiums")))
		fee := byFormula(do(compute.OpMin, mul(num(0.3), do(compute.OpPremium)), num(d.between(100, 3000))), annuity(1))
		fee.Kind = compute.Expense
		policy := issue(product(death(byAge(60, d.values(8, 0.02, 0.2)...), d.timing()), byFormula(refund, claim(d.perYear(), "death")), fee, maturity(), premiums(oneOf(d, 1, 12, compute.Continuously))), 8, 20_000, 60)
		basis := &compute.Basis{Interest: compute.Flat(0.04), Method: compute.GrossPremium}
		premium := valued(t, policy, basis).Premium
		near(t, "loss at issue", byOutcomes(atIssue(policy, basis, premium), 1e-300).mean.loss(), 0, 2e-5)

		basis.Method = compute.FPT
		near(t, "FPT at issue", valued(t, policy, basis).Reserve, 0, 2e-5)
		near(t, "FPT after a year", valued(t, aged(policy, 1), basis).Reserve, 0, 2e-5)
		basis.Method, basis.RiskAversion = compute.ExponentialPremium, 1e-5
		near(t, "exponential reserve at issue", valued(t, policy, basis).ExponentialReserve, 0, 2e-5)
	})
}

// twin has a product pay the reserve of a basis that is the same as its own.
func twin(policy *compute.Policy, basis *compute.Basis) (*compute.Policy, *compute.Basis) {
	other, main, named, onMain := *basis, *basis, *policy, *policy.Product
	other.Name, main.Name, main.Others = "Twin", "Main", []*compute.Basis{&other}
	onMain.CashFlows, onMain.OnBasis, named.Product = slices.Clone(onMain.CashFlows), map[string]*compute.Product{"Twin": policy.Product}, &onMain
	for i := range onMain.CashFlows {
		if a := &onMain.CashFlows[i].Amount; a.Reserve {
			a.Reserve, a.Formula = false, do(compute.OpMax, naming(compute.OpReserve, "Twin"), num(-1e12))
		}
	}
	return &named, &main
}

// The factor reserve is solved together with its payments, which is the second method.
func TestTheReserveOfATwinBasisIsTheBasisOwn(t *testing.T) {
	forSeeds(t, 40, func(t *testing.T, d *dice) {
		d.smooth = true
		policy, basis := d.oneState()
		policy.Product.Decrements = policy.Product.Decrements[:1] // the order of exits at one instant is each basis's own
		cause := policy.Product.Decrements[0].Cause
		policy.Product.CashFlows = slices.DeleteFunc(policy.Product.CashFlows, func(f compute.CashFlow) bool {
			return f.On == compute.OnCause && !slices.Equal(f.Causes, []string{cause}) || f.AllocateTo != ""
		})
		policy.Product.CashFlows = append(policy.Product.CashFlows, maturity(), premiums(12))
		policy.Premium, basis.Method = new(3000.0), compute.GrossPremium
		d.payReserve(policy)
		want := valued(t, policy, basis)
		named, main := twin(policy, basis)
		got, tolerance := valued(t, named, main), 1e-9*slices.Max(policy.Amounts)
		near(t, "reserve", got.Reserve, want.Reserve, tolerance)
		near(t, "standard deviation", got.StdDev, want.StdDev, tolerance)
		near(t, "exponential reserve", got.ExponentialReserve, want.ExponentialReserve, tolerance)
	})
}

func TestAShownReserveIsThatOfThePolicyAtThatDuration(t *testing.T) {
	policy, basis := endowment(12), by(compute.NetPremium)
	for i, duration := range []float64{0, 3, 4.3, 250} {
		policy.Product.Formulas = append(policy.Product.Formulas, compute.NamedFormula{Name: string(rune('A' + i)), Show: i + 1, Formula: do(compute.OpReserve, num(duration))})
	}
	got := valued(t, aged(policy, 1.5), basis).Shown
	for i, duration := range []float64{0, 3, 4.3} {
		near(t, "reserve", got[i], valued(t, aged(policy, duration), basis).Reserve, 1e-9)
	}
	near(t, "past the term", got[3], 0, 0)
	near(t, "in the schedule", scheduled(t, policy, basis)[2].Shown[1], got[1], 1e-9)
}

// Under a constant force of 0.1 and no interest, each expected value is a closed form.
func TestTheScheduleOfAnAccountThatOpensTodayStartsAtTheNextAnniversary(t *testing.T) {
	p := product(death(compute.Flat(0.1), compute.Timing{}), byFormula(naming(compute.OpNamed, "Account"), claim(1, "death")))
	p.Formulas = []compute.NamedFormula{{Name: "Account", PerYear: 1, OpensAtValuation: true, Opening: amountOf(0), Formula: mul(naming(compute.OpPrevious, "Account"), num(2))}}
	_, done := valueBook(t, compute.Portfolio{}, []compute.Row{{Policy: *aged(issue(p, 5, 100, 40), 2.5), Count: 1, Bases: []*compute.Basis{at(0)}, Detail: true}})
	// The account is 200 in the third year, 400 in the fourth and 800 in the fifth.
	rows := done[0].Schedule.Rows
	for i, want := range []compute.ScheduleRow{{Year: 3, InForce: 1, Reserve: 40 + 0.9*80}, {Year: 4, InForce: 0.9, Reserve: 80}, {Year: 5, InForce: 0.81}} {
		near(t, "year", rows[i].Year, want.Year, 0)
		near(t, "in force", rows[i].InForce, want.InForce, 1e-12)
		near(t, "reserve", rows[i].Reserve, want.Reserve, 1e-9)
	}
	near(t, "the years' variances", rows[1].YearVariance+rows[2].YearVariance, rows[0].StdDev*rows[0].StdDev, 1e-7)
}

func TestKinksAndJumpsAreIntegratedExactly(t *testing.T) {
	const mu = 0.1
	left := func(t float64) float64 { return math.Exp(-mu * t) }
	narrow := do(compute.OpLess, do(compute.OpPower, minus(exactly, num(1.31)), num(2)), num(1e-6))
	for name, test := range map[string]struct {
		amount formula
		want   float64
	}{
		"a window of 17 hours": {narrow, left(1.309) - left(1.311)},
		"a hinge":              {do(compute.OpMax, num(0), minus(exactly, num(0.7))), (left(0.7)-left(2))/mu - 1.3*left(2)},
		"weekly steps":         {do(compute.OpInt, mul(num(52), exactly)), left(1.0/52)*(1-left(103.0/52))/(1-left(1.0/52)) - 103*left(2)},
		"a root at issue":      {do(compute.OpPower, exactly, num(0.5)), math.Sqrt(math.Pi/mu)/2*math.Erf(math.Sqrt(2*mu)) - math.Sqrt2*left(2)},
		"a steep decay":        {do(compute.OpExp, mul(num(-400), exactly)), mu / (400 + mu)},
		"rounded to 8 places":  {do(compute.OpRound, plus(num(1), exactly), num(8)), 1 - left(2) + (1-left(2))/mu - 2*left(2)},
	} {
		policy := issue(product(death(force(mu), constantForce), byFormula(test.amount, claim(compute.Continuously, "death"))), 2, 1, 40)
		near(t, name, valued(t, policy, at(0)).Reserve, test.want, 1e-10)
	}
}

// The expected values are Excel's, as its help defines each function.
func TestArithmeticIsExcels(t *testing.T) {
	for want, f := range map[float64]formula{
		2.68: do(compute.OpRound, num(2.675), num(2)), -3: do(compute.OpRound, num(-2.5), num(0)), 1200: do(compute.OpRound, num(1249), num(-2)),
		-9: do(compute.OpInt, num(-8.9)), 7: do(compute.OpInt, mul(num(0.07), num(100))), 57: do(compute.OpInt, mul(num(0.57), num(100))),
		1: do(compute.OpMod, num(-3), num(2)), -1: do(compute.OpMod, num(3), num(-2)), 0: do(compute.OpMod, num(0.3), num(0.1)),
		5:  mul(num(5), do(compute.OpEqual, plus(num(0.1), num(0.2)), num(0.3))),
		6:  do(compute.OpIf, do(compute.OpOr, num(0), do(compute.OpNot, num(0))), num(6), over(num(1), num(0))),
		30: do(compute.OpMin, do(compute.OpTerm), num(30)), 8: do(compute.OpMax, num(2), num(8), num(-20)),
	} {
		if got, err := f.Fixed(&compute.Policy{}, nil); got != want || err != nil {
			t.Errorf("got %v and the error %v, want %v", got, err, want)
		}
	}
	for _, f := range []formula{do(compute.OpMin, over(num(1), num(0)), num(1)), do(compute.OpPower, num(0), num(0)), do(compute.OpLn, num(0)), over(num(1), do(compute.OpTerm)), policyYear, {Op: compute.OpAdd}, nil} {
		if got, err := f.Fixed(nil, nil); err == nil {
			t.Errorf("%+v gives %v, want an error", f, got)
		}
	}
}

func TestARateFormulaActsAsTheTableOfItsValues(t *testing.T) {
	mortality := byAge(95, 0.2, 0.25, 0.3, 0.35, 0.4, 0.5, 1)
	rate := mul(&compute.Formula{Op: compute.OpTable, Table: mortality}, plus(num(0.5), over(policyMonth, num(200))))
	spelt := &compute.Table{Axis: compute.ByProjectionMonth, First: 1}
	for month := range 60 {
		spelt.Values = append(spelt.Values, mortality.Values[1+month/12]*(0.5+float64(month+1)/200)*(1+float64(month/12)/10))
	}
	spelt.Values = append(spelt.Values, 1)
	for _, timing := range []compute.Timing{{}, constantForce, {Spread: compute.MonthEnd}} {
		causes := death(&compute.Table{Axis: compute.ByFormula, Formula: rate}, timing)
		causes[0].AgeShift, causes[0].MultiplierFormula = 1, plus(num(1), over(minus(do(compute.OpAge), num(95)), num(10)))
		// The table's 1 at its last age ends the cover, whatever the formula makes of it.
		got := valued(t, issue(product(causes, claim(compute.Continuously, "death"), annuity(4)), 0, 1, 95), at(0.03))
		want := valued(t, issue(product(death(spelt, timing), claim(compute.Continuously, "death"), annuity(4)), 6, 1, 95), at(0.03))
		near(t, "reserve", got.Reserve, want.Reserve, 1e-10)
		near(t, "standard deviation", got.StdDev, want.StdDev, 1e-10)
	}
}

func TestALackingFigureCountsOnlyWhereItIsRead(t *testing.T) {
	early := byFormula(do(compute.OpIf, do(compute.OpLess, policyYear, num(3)), amountOf(1), amountOf(0)), annuity(1))
	policy := issue(product(nil, early), 5, 100, 40)
	policy.Amounts = append(policy.Amounts, math.NaN())
	near(t, "reserve", valued(t, aged(policy, 2), at(0)).Reserve, 300, 0)
	if _, err := new(compute.Valuer).Value(aged(policy, 1), at(0)); err == nil || !strings.Contains(err.Error(), "policy year 2: the policy has no number for {Extra}") {
		t.Errorf("got the error %v", err)
	}
}

func TestFaultsOfFormulasNameTheirRow(t *testing.T) {
	a, b := naming(compute.OpNamed, "A"), naming(compute.OpNamed, "B")
	doubling := []compute.NamedFormula{{Name: "A", Formula: exactly}}
	for i := range 60 {
		before := naming(compute.OpNamed, doubling[i].Name)
		doubling = append(doubling, compute.NamedFormula{Name: doubling[i].Name + "A", Formula: plus(before, before)})
	}
	for want, test := range map[string]struct {
		amount, rate formula
		named        []compute.NamedFormula
		ref          int
	}{
		"circle: A → B → A":                         {amount: a, named: []compute.NamedFormula{{Name: "A", Formula: b}, {Name: "B", Formula: a, Ref: 7}}, ref: 7},
		"circle: A → paid(claims) → A":              {amount: a, named: []compute.NamedFormula{{Name: "A", PerYear: 1, Formula: naming(compute.OpPaid, "claims"), Ref: 7}}, ref: 7},
		"circle: the payments of product on Main":   {amount: do(compute.OpReserve, num(1)), ref: 2},
		"on Main → the premium of product on Other": {amount: naming(compute.OpPremium, "Other"), ref: 2},
		"only be multiplied and added to":           {amount: do(compute.OpMax, num(0), do(compute.OpReserve)), ref: 2},
		`no basis "Absent"`:                         {amount: naming(compute.OpPremium, "Absent"), ref: 2},
		`no cash flow whose Item is "Pension"`:      {amount: naming(compute.OpPaid, "Pension"), ref: 2},
		"policy year 3: it divides by 0":            {amount: over(num(1), minus(policyYear, num(3))), ref: 2},
		"policy year 2: it takes LN":                {amount: a, named: []compute.NamedFormula{{Name: "A", PerYear: 12, Ref: 7, Formula: plus(naming(compute.OpPrevious, "A"), do(compute.OpLn, minus(num(15), policyMonth)))}}, ref: 7},
		"policy year 5: it takes LN":                {amount: do(compute.OpLn, minus(num(4.999), exactly)), ref: 2},
		"integrated in policy year 3":               {amount: over(num(1), minus(exactly, num(2.4))), ref: 2},
		"opens at the valuation":                    {amount: a, named: []compute.NamedFormula{{Name: "A", PerYear: 1, OpensAtValuation: true, Formula: policyYear}}, ref: 2},
		"more than 10000 parts":                     {amount: naming(compute.OpNamed, doubling[60].Name), named: doubling, ref: 2},
		"cannot use t, paid, premium or reserve":    {rate: exactly, ref: 1},
		"-0.01 in policy year 4, and a rate cannot": {rate: minus(num(0.03), over(policyYear, num(100))), ref: 1},
		"a formula jumps at a premium of 5":         {amount: mul(num(1e4), do(compute.OpLess, do(compute.OpPremium), num(5))), ref: 0},
	} {
		p := product(death(compute.Flat(0.01), compute.Timing{}), claim(compute.Continuously, "death"), premiums(1))
		p.Formulas, p.Decrements[0].Ref, p.CashFlows[0].Ref = test.named, 1, 2
		if p.CashFlows[0].Amount.Formula = test.amount; test.rate != nil {
			p.Decrements[0].Table = &compute.Table{Axis: compute.ByFormula, Formula: test.rate}
		}
		main := &compute.Basis{Name: "Main", Interest: compute.Flat(0)}
		main.Others = []*compute.Basis{{Name: "Other", Interest: compute.Flat(0), PremiumBasis: main}}
		result, _ := new(compute.Valuer).Value(aged(issue(p, 5, 1, 40), 1.5), main)
		if fault := result.Fault; fault == nil || !strings.Contains(fault.Message, want) || fault.Ref != test.ref {
			t.Errorf("got %+v, want %q in row %d", fault, want, test.ref)
		}
	}
}

func TestEveryFurtherResultWorksOnFormulas(t *testing.T) {
	forSeeds(t, 15, func(t *testing.T, d *dice) {
		policy, basis := d.oneState()
		for policy, basis = d.withFormulas(policy, basis); !canBeInForce(policy, basis); {
			policy, basis = d.withFormulas(d.oneState())
		}
		for i := range policy.Product.CashFlows {
			policy.Product.CashFlows[i].GrowthFrom = compute.FromIssue // so that the policy at issue is the same one
		}
		rows := []compute.Row{{Policy: *policy, Count: 1, Bases: []*compute.Basis{basis}, Detail: true}}
		totals, done := valueBook(t, compute.Portfolio{ProjectionPerYear: 12}, rows)
		result, tolerance := done[0].Results[0], 1e-8*slices.Max(policy.Amounts)
		projected := 0.0
		for _, period := range totals.Projection.Periods {
			projected += period.PV
		}
		near(t, "the projection's present value", projected, result.Reserve, tolerance)
		near(t, "the schedule's first reserve", done[0].Schedule.Rows[0].Reserve, valued(t, aged(policy, 0), basis).Reserve, tolerance)

		policy.Issued, policy.Duration = day("2025-06-10"), 0
		if m := newMonth(*basis, "2025-07-31", "2025-08-31", policy).movement(t); m.Total.Data != 0 || m.Total.OtherAssumptions != 0 {
			t.Errorf("only time has passed, but the steps are %+v", m.Total)
		}
	})
}
