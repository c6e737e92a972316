package compute

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"xlval/compute/internal/loss"
	"xlval/compute/internal/numeric"
	"xlval/compute/internal/survival"
	"xlval/internal/base/parse"
)

const (
	maxInstalments = 365
	maxPower       = 8
)

// faults gathers what a check finds.
type faults []*Fault

func (fs *faults) require(holds bool, at place, format string, args ...any) bool {
	if !holds {
		*fs = append(*fs, at.faultf(format, args...))
	}
	return holds
}

func nonNegative(x float64) bool { return x >= 0 && numeric.Finite(x) }

// Check returns every fault that would reject all of a product's policies.
func (p *Product) Check() []*Fault {
	if _, found := p.chain(); len(found) > 0 || !p.hasFormulas() {
		return found
	}
	x := newCompiler(p, "")
	for i := range p.CashFlows {
		if row := &p.CashFlows[i]; !p.neverPays(row, nil) {
			x.expand(x.amount(row, inCashFlow(i, "Amount"), standpoint{course: row.ceded()}, false))
		}
	}
	x.rates(&program{})
	for i, named := range p.Formulas {
		x.formula(&Formula{Op: OpNamed, Name: named.Name}, inFormula(i, "Formula"), standpoint{})
	}
	return p.markAll(x.faults)
}

// CheckOn is [Product.Check] for the product as it is on a basis, with the faults
// that the two have only together, such as a circle of premiums and reserves.
func (p *Product) CheckOn(basis *Basis) []*Fault {
	found := p.On(basis).Check()
	if len(found) == 0 && len(basis.Check()) == 0 {
		var shared cache
		m := shared.newBasisModel(basisKey{product: p, basis: basis})
		if m.fault == nil && m.reinsured {
			m = shared.newBasisModel(basisKey{p, basis, forTreaties})
		}
		if m.fault != nil {
			found = append(found, m.fault)
		}
	}
	return found
}

func (p *Product) hasFormulas() bool {
	return len(p.Formulas) > 0 || slices.ContainsFunc(p.CashFlows, func(f CashFlow) bool { return f.Amount.Formula != nil }) ||
		slices.ContainsFunc(p.Decrements, func(d Decrement) bool {
			return d.MultiplierFormula != nil || d.Table != nil && d.Table.Axis == ByFormula
		})
}

// neverPays says that a formula is paid only on causes whose rate is the number 0, to which a basis, if given, adds nothing.
// It is then not worked out, so that it may name the reserve of that very basis.
func (p *Product) neverPays(row *CashFlow, adding *Basis) bool {
	added := func(cause string) (found bool) {
		if adding != nil {
			_, found = forCause(adding.Add, cause)
		}
		return found
	}
	return row.Amount.Formula != nil && row.On == OnCause && !slices.ContainsFunc(p.Decrements, func(d Decrement) bool {
		return indexOf(row.Causes, d.Cause) >= 0 && (d.Table.Axis != Constant || d.Table.Values[0] != 0 || added(d.Cause))
	})
}

// chain returns the product's states and moves, unless it has faults.
func (p *Product) chain() (*chain, faults) {
	var found faults
	var c *chain
	if found.checkDecrements(p.Decrements) {
		c = newChain(p.Decrements)
		found.checkChain(c)
	}
	for i := range p.CashFlows {
		found.checkCashFlow(i, &p.CashFlows[i])
		found.checkEndsInState(i, &p.CashFlows[i], p)
		if c != nil {
			found.checkTrigger(i, &p.CashFlows[i], c)
		}
	}
	for r, row := range p.Decrements {
		found.require(row.Table == nil || !row.Table.byState() || p.movesMonthly(), inDecrement(r, "Table"), needsMonthEnds)
	}
	found.require(len(p.CashFlows) > 0, inPolicy("Product"), "product %q has no cash flows; give it at least one", p.Name)
	return c, p.markAll(found)
}

// checkDecrements reports whether the rows are sound enough to form a chain.
func (fs *faults) checkDecrements(rows []Decrement) bool {
	named, sound := hasStates(rows), true
	states := map[string]bool{"": true}
	for r, row := range rows {
		fs.checkRate(r, row)
		fs.checkTiming(r, row)
		sound = fs.require(row.Life >= AllLives && row.Life <= maxLives, inDecrement(r, "Life"),
			"found life %d; a policy has lives 1 to %d, or all", row.Life, maxLives) && sound
		if !named {
			continue
		}
		sound = fs.require(parse.Fold(row.From) != "", inDecrement(r, "From"),
			"From is blank, but this product names states; give every row the state that it leaves") && sound
		sound = fs.require(row.Life == 0 || row.Life == 1, inDecrement(r, "Life"),
			"a product has several lives or named states, not both; clear Life, and give each state its own row") && sound
		states[parse.Fold(row.From)], states[parse.Fold(row.To)] = true, true
		if !fs.require(len(states)-1 <= maxStates, inDecrement(r, "From"), "the product has more than %d states; merge some", maxStates) {
			return false
		}
		atEnd, spread := row.Timing == Timing{Mass, 1, 1}, row.Timing.Spread
		if monthly := slices.IndexFunc(rows, func(row Decrement) bool { return row.Timing.Spread == MonthEnd }); monthly >= 0 {
			fs.require(spread == MonthEnd, inDecrement(r, "Timing"),
				"between states, month end is the timing of all causes or of none; give it to %q as to %q", row.Cause, rows[monthly].Cause)
			continue
		}
		fs.require(spread == ConstantForce || spread == OwnForce || atEnd && row.Dependent, inDecrement(r, "Timing"),
			"a move between states needs a force (Timing constant force or exact), a one-year probability (Timing end, with Rates dependent), or Timing month end for all causes")
	}
	return sound
}

func (fs *faults) checkRate(r int, row Decrement) {
	fs.require(parse.Fold(row.Cause) != "", inDecrement(r, "Cause"), "the cause has no name; give it one, such as death")
	if row.Multiplier != nil {
		fs.require(nonNegative(*row.Multiplier), inDecrement(r, "Multiplier"), "found %v; a multiplier is 0 or more", *row.Multiplier)
	}
	fs.checkMoment(inDecrement(r, "Until"), row.Until)
	if !fs.require(row.Table.usable(), inDecrement(r, "Table"), "the cause has no rates; give it a table or a number") {
		return
	}
	if law := row.Table.Law; law != nil && law.Omega == 0 && law.B != 0 {
		fs.require(law.C > 0 && numeric.Finite(law.C), inDecrement(r, "Table"), "found a law with C = %v; C is above 0, and usually near 1.1", law.C)
	}
	if row.Table.Axis == Constant {
		rate := row.Table.Values[0]
		fs.require(nonNegative(rate) && (rate <= 1 || row.Table.Force), inDecrement(r, "Table"), "found %v; a rate lies between 0 and 1", rate)
	}
}

func (fs *faults) checkTiming(r int, row Decrement) {
	at, t := inDecrement(r, "Timing"), row.Timing
	switch t.Spread {
	case Uniform, ConstantForce:
	case Beta:
		fs.require(min(t.A, t.B) >= survival.MinBeta && max(t.A, t.B) <= survival.MaxShape, at,
			"found beta(%v, %v); give parameters from %v to %v, or use mass", t.A, t.B, survival.MinBeta, survival.MaxShape)
	case Quadratic:
		fs.require(t.A >= 0 && t.A <= 1, at, "found quadratic(%v); give a weight from 0 to 1", t.A)
	case Exponential:
		fs.require(math.Abs(t.A) <= survival.MaxShape, at, "found exponential(%v); give a parameter from -%[2]v to %[2]v, or use start or end", t.A, survival.MaxShape)
	case Mass:
		fs.require(min(t.A, t.B) >= 0 && max(t.A, t.B) <= 1, at, "found mass(%v, %v); the share and the instant each lie between 0 and 1", t.A, t.B)
	case Balducci, MonthStart, MonthEnd:
		fs.require(!row.Dependent, at, "this timing is for independent rates only; change Timing or Rates")
	case OwnForce:
		fs.require(!row.Table.usable() || row.Table.Law != nil || row.Table.Force, at,
			"timing exact needs a law, or a table that holds force; use constant force or uniform")
	default:
		fs.require(false, at, "there is no spread %d", t.Spread)
	}
}

func (fs *faults) checkMoment(at place, m Moment) {
	fs.require(nonNegative(m.Value), at, "found %v; give years since issue or an age, 0 or more", m.Value)
	fs.require(m.Kind != Maturity || at.field == "Until", at, "maturity is for Until only; leave %s blank for the term", at.field)
	fs.require(m.Kind != InState || at.field != "Until", at, "a time in a state is for Start and End only; to stop a cause, give it a rate such as IF(state month <= 6, 0.1, 0)")
}

const certainClock = "a certain payment goes on after the state has ended, so it cannot count the time in it; pay it on survival, and the rest as a benefit on the causes"

func (fs *faults) checkEndsInState(i int, flow *CashFlow, p *Product) {
	at := inCashFlow(i, "Start")
	if flow.Start.Kind != InState {
		at.field = "End"
	}
	if flow.endsInState() && fs.require(p.movesMonthly(), at, needsMonthEnds) {
		fs.require(flow.On != OnCertain, at, certainClock)
	}
}

// checkChain checks the rows against each other.
func (fs *faults) checkChain(c *chain) {
	type identity struct{ cause, owner, to string }
	seen, leader := map[identity]bool{}, map[string]Decrement{}
	for r, row := range c.rows {
		id := identity{parse.Fold(row.Cause), owner(row), parse.Fold(row.To)}
		fs.require(!seen[id], inDecrement(r, "Cause"), "cause %q stands twice for the same life or move; rename or remove one", row.Cause)
		seen[id] = true
		if first, found := leader[id.owner]; !found {
			leader[id.owner] = row
		} else if !c.named {
			fs.require(first.Dependent == row.Dependent, inDecrement(r, "Rates"),
				"%q and %q differ in Rates; all of a life's causes are independent, or all dependent", first.Cause, row.Cause)
		}
	}
	for _, curve := range c.curves {
		fs.checkCurve(c, curve)
	}
	for life := range c.lives {
		hasCause := slices.ContainsFunc(c.rows, func(row Decrement) bool { return row.Life != AllLives && max(row.Life, 1) == life+1 })
		last := slices.IndexFunc(c.rows, func(row Decrement) bool { return row.Life == c.lives })
		fs.require(hasCause || c.lives == 1, inDecrement(last, "Life"), "life %d has no cause; number the lives from 1 without a gap", life+1)
	}
}

func (fs *faults) checkCurve(c *chain, curve []int) {
	sum, first := 0.0, c.rows[curve[0]]
	for _, r := range curve {
		row := c.rows[r]
		fs.require((row.Timing.Spread == ConstantForce) == (first.Timing.Spread == ConstantForce), inDecrement(r, "Timing"),
			"with dependent rates, constant force is for all of a life's causes or for none; %q and %q differ", first.Cause, row.Cause)
		if row.Table.usable() && row.Table.Axis == Constant && !row.Table.Force && row.Multiplier == nil && row.MultiplierFormula == nil && row.Until.Kind == Default {
			sum += row.Table.Values[0]
		}
	}
	fs.require(len(curve) == 1 || sum <= 1+survival.RoundingInRates, inDecrement(curve[len(curve)-1], "Table"),
		"dependent rates sum to %.6g, above 1; lower them, or check Holds and Rates", sum)
}

const certainReserve = "a certain payment goes on after the policy has ended, when it has no reserve; pay it on survival"

func (fs *faults) checkCashFlow(i int, flow *CashFlow) {
	fs.checkAmount(inCashFlow(i, "Amount"), flow.Amount)
	fs.checkMoment(inCashFlow(i, "Start"), flow.Start)
	fs.checkMoment(inCashFlow(i, "End"), flow.End)
	fs.require(flow.Kind >= Benefit && flow.Kind <= Premium, inCashFlow(i, "Kind"), "there is no kind %d", flow.Kind)
	fs.require(flow.On >= OnCause && flow.On <= OnMaturity, inCashFlow(i, "On"), "there is no trigger %d", flow.On)
	fs.require(flow.PerYear >= Continuously && flow.PerYear <= maxInstalments, inCashFlow(i, "Paid"),
		"found %d instalments; give 1 to %d, or continuously", flow.PerYear, maxInstalments)
	fs.require(flow.Growth > -1 && numeric.Finite(flow.Growth), inCashFlow(i, "Growth"), "found %v; growth is above -100%%", flow.Growth)
	fs.require(flow.On != OnCertain || !flow.Amount.Reserve, inCashFlow(i, "Amount"), certainReserve)
	if flow.Start.Kind == flow.End.Kind && flow.End.Kind != Default && flow.Start.Value > flow.End.Value {
		fs.require(false, inCashFlow(i, "End"), "End (%s) comes before Start (%s); check whether each is in years or months, "+
			"and that End is a time and not the length of the payments, or swap them", flow.End.describe(), flow.Start.describe())
	}
}

func (m Moment) describe() string {
	switch m.Kind {
	case AtAge:
		return fmt.Sprintf("age %.6g", m.Value)
	case InState:
		return fmt.Sprintf("%.6g months in state", 12*m.Value)
	default:
		return fmt.Sprintf("%.6g years after issue", m.Value)
	}
}

func (fs *faults) checkAmount(at place, a Amount) {
	fs.require(numeric.Finite(a.Factor), at, "the amount is not a number; give it one")
	fs.require(!a.Premium || !a.Reserve, at, "an amount has the factor premium or the factor reserve, not both")
	fs.require(min(a.YearPower, a.TimePower) >= 0 && max(a.YearPower, a.TimePower) <= maxPower, at, "year and t may each be a factor up to %d times", maxPower)
	fs.require(!slices.ContainsFunc(a.Tables, func(t *Table) bool { return !t.usable() || t.Axis == ByFormula }), at, "a table of the amount is empty; give it values")
}

// checkTrigger checks that a flow's causes and states exist, and that it can fall due.
func (fs *faults) checkTrigger(i int, flow *CashFlow, c *chain) {
	known, causes := true, strings.Join(c.causes, ", ")
	if flow.On == OnCause {
		known = fs.require(len(flow.Causes) > 0, inCashFlow(i, "On"), "no cause is named; the product's are: %s", causes)
		for _, cause := range flow.Causes {
			known = fs.require(indexOf(c.causes, cause) >= 0, inCashFlow(i, "On"),
				"the product has no cause %q; give survival, certain, issue, maturity, or its causes: %s", cause, causes) && known
		}
	}
	fs.require(flow.AllocateTo == "" || indexOf(c.causes, flow.AllocateTo) >= 0, inCashFlow(i, "Allocate to"),
		"the product has no cause %q; its causes are: %s", flow.AllocateTo, causes)
	states, err := c.paysIn(flow)
	if !fs.require(err == nil, inCashFlow(i, "While"), "cannot read %.80q: %v", flow.While, err) || !known {
		return
	}
	for state, holds := range states {
		if holds && c.canPay(state, flow) {
			return
		}
	}
	fs.require(false, inCashFlow(i, "While"), "%.80q can never hold when this payment falls due; correct it (for a cause, it is the state just before)", flow.While)
}

// Check returns every fault that would reject all policies on a basis.
func (b *Basis) Check() []*Fault {
	var fs faults
	if fs.require(b.Interest.usable(), inBasis("Interest"), "the basis has no interest; give a rate such as 3%%, or a table") {
		fs.checkInterest(inBasis("Interest"), b.Interest, 0)
	}
	if len(fs) == 0 && b.InterestShift != 0 {
		fs.checkInterest(inBasis("Interest shift"), b.Interest, b.InterestShift)
	}
	if pricing := b.PricingInterest; pricing != nil {
		fs.require(pricing.usable() && !pricing.byProjection(), inBasis("Pricing interest"), "give a rate, or a table by policy year; a spot curve starts at the valuation date, not at issue")
		fs.checkInterest(inBasis("Pricing interest"), pricing, 0)
	}
	fs.require(b.Method >= NetPremium && b.Method <= CRVM, inBasis("Method"), "there is no method %d", b.Method)
	fs.checkAmount(inBasis("Zillmer allowance"), b.ZillmerAllowance)
	fs.checkStresses(b)
	fs.checkRisk(b)
	source := b.premiumSource()
	fs.require(source.PremiumBasis == nil || source.PremiumBasis == source, inBasis("Premium basis"),
		"the bases take their premiums from each other in a circle; let one solve its own")
	slices.SortStableFunc(fs, func(a, b *Fault) int { return strings.Compare(a.Field, b.Field) })
	return fs
}

func (fs *faults) checkInterest(at place, table *Table, shift float64) {
	fs.require(table.Axis != ByAge, at, "table %q is by age; interest is by policy year, projection year or projection month", table.Name)
	fs.require(table.Axis < ByPolicyMonth, at, "table %q cannot serve as interest, which is by policy year, projection year or projection month", table.Name)
	fs.require(table.First >= 0 && table.First <= 12*longestCover, at, "table %q starts at %d; number its years or months from 1", table.Name, table.First)
	for _, rate := range table.Values {
		if !fs.require(math.Abs(rate+shift) < 1 || math.IsNaN(rate) && table.Axis != Constant, at,
			"found a yearly rate of %.6g%%; give one between -100%% and 100%%, such as 3%% or 0.03", 100*(rate+shift)) {
			return
		}
	}
}

func (fs *faults) checkRisk(b *Basis) {
	fs.require(nonNegative(b.RiskAversion), inBasis("Risk aversion"), "found %v; risk aversion is above 0", b.RiskAversion)
	fs.require(b.VarianceLoading == nil || nonNegative(*b.VarianceLoading), inBasis("Variance loading"), "a loading is 0 or more")
	fs.require(b.Cumulants >= 0 && b.Cumulants <= loss.MaxMoment, inBasis("Cumulants"), "found %d; give 1 to %d", b.Cumulants, loss.MaxMoment)
	const remedy = "needs a Risk aversion, or Capital and Ruin probability; give one"
	fs.require(b.Cumulants == 0 || b.RiskAversion != 0, inBasis("Cumulants"), "the cumulant reserve %s", remedy)
	fs.require(b.Method != ExponentialPremium || b.RiskAversion != 0 || b.premiumSource() != b, inBasis("Method"), "the exponential premium %s", remedy)
}

// zeroValues warns of the fields that make a row count for nothing, or go unread, when they are left out.
func zeroValues(rows []Decrement, flows []flow) (warnings []*Fault) {
	doubt := func(suspect bool, at place, message string) {
		if suspect {
			warnings = append(warnings, at.warningf(ZeroValue, "%s", message))
		}
	}
	unread := func(at place, m Moment) {
		doubt(m.Kind == Default && m.Value != 0, at, "the Moment has a Value and no Kind, so it is not read; give AfterYears or AtAge")
	}
	for r, row := range rows {
		doubt(row.Table.Law != nil && *row.Table.Law == Law{}, inDecrement(r, "Table"), "the table's Law has no force; give it A, B and C, or Omega")
		unread(inDecrement(r, "Until"), row.Until)
	}
	for i, f := range flows {
		if i > 0 && flows[i-1].at == f.at {
			continue
		}
		doubt(f.Amount.Factor == 0, f.at, "the amount's Factor is 0, so nothing is paid; give 1 to leave its other factors as they are")
		unread(inCashFlow(f.at.index, "Start"), f.Start)
		unread(inCashFlow(f.at.index, "End"), f.End)
	}
	return warnings
}
