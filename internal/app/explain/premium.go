package explain

import (
	"slices"

	"xlval/compute"
	fx "xlval/internal/app/explain/internal/formula"
	"xlval/internal/base/look"
	"xlval/internal/base/trace"
)

// premiums are the cells of the yearly premium in the first year, and after it.
type premiums struct {
	first, later *fx.Expr
	// pasted says why later is the engine's figure, if it is.
	pasted string
	// lossAtIssue is the expected loss at a premium that was searched for.
	lossAtIssue *fx.Expr
}

// The parts of the loss in pricing.
const (
	withoutPremiums = iota
	firstPremium
	laterPremiums
)

// premiumBasis returns the basis that solves the premium.
func (p *paper) premiumBasis() *compute.Basis {
	basis := p.basis
	for basis.PremiumBasis != nil && basis.PremiumBasis != basis {
		basis = basis.PremiumBasis
	}
	return basis
}

// pricingCurve is a basis's interest for solving premiums.
func (p *paper) pricingCurve(basis *compute.Basis) *curve {
	switch {
	case basis.PricingInterest != nil:
		return p.curve(basis.PricingInterest, "Pricing interest", nil)
	case basis != p.basis && basis.Interest != p.basis.Interest:
		return p.curve(basis.Interest, "Interest of "+basis.Name, nil)
	}
	return p.curve(basis.Interest, "Interest", nil)
}

func (p *paper) solvePremiums() premiums {
	switch p.traced.Premium {
	case trace.Unused:
		return premiums{}
	case trace.Contract:
		return premiums{first: p.contractPremium(), later: p.contractPremium()}
	}
	head(p.front, sectionPremium, "Premium", "How it is found", "Value")
	const title = "from issue, at the pricing interest and with no stress, to solve the premium"
	switch p.traced.Premium {
	case trace.Exponential:
		return p.pastePremiums("The exponential reserve is not linear in the premium, so xlval searches for it. The formulas do not.")
	case trace.Capped:
		return p.pastePremiums("CRVM's cap comes from another policy, a 19-payment whole life, which is not shown.")
	case trace.Searched:
		prem := p.pastePremiums("The loss is not linear in the premium, so xlval searches for it.")
		p.priced.solved = prem.later
		prem.lossAtIssue = fx.OrZero(p.price(p.traced.Pricing, "Pricing", title, p.wholeLoss(p.priced, prem, fx.One)).lossAt(0, 0))
		return prem
	}
	return p.solve(p.price(p.traced.Pricing, "Pricing", title, p.linearParts()...), sectionPremium, "")
}

// solve writes the premiums that a run from issue gives, under names that end in a suffix.
func (p *paper) solve(pricing *pass, at section, suffix string) premiums {
	add := func(name, remark string, e *fx.Expr) *fx.Expr {
		return entry(p.front, at, name+suffix, remark).SetAs(formFigure(1), fx.OrZero(e), look.Plain.As("#,##0.000000"))
	}
	from := "From the sheet " + pricing.periods.Name
	cost := add("Cost at issue", from+": the expected loss without premiums", pricing.lossAt(0, withoutPremiums))
	if p.traced.Premium == trace.Equivalence {
		income := add("Income from a premium of 1", from+", net of what is paid in proportion to it", fx.Neg(pricing.lossAt(0, laterPremiums)))
		level := add("Premium", "It makes the expected loss at issue 0", fx.Div(cost, income))
		return premiums{first: level, later: level}
	}
	first := add("Income from 1 in the first year", from, fx.Neg(pricing.lossAt(0, firstPremium)))
	income := add("Income from 1 in later years", from, fx.Neg(pricing.lossAt(0, laterPremiums)))
	renewal := add("Renewal premium", "It makes the reserve after one year 0", fx.Div(pricing.lossAt(1, withoutPremiums), fx.Neg(pricing.lossAt(1, laterPremiums))))
	return premiums{later: renewal, first: add("First-year premium", "It makes the expected loss at issue 0", fx.Div(fx.Sub(cost, fx.Mul(renewal, income)), first))}
}

func (p *paper) pastePremiums(reason string) premiums {
	paste := func(name string, value float64) *fx.Expr {
		return entry(p.front, sectionPremium, name, reason).Constant(formFigure(1), value, pastedStyle.As(look.Money))
	}
	prem := premiums{later: paste("Premium", p.result.Premium), pasted: reason}
	if prem.first = prem.later; p.result.FirstYearPremium != p.result.Premium {
		prem.first = paste("First-year premium", p.result.FirstYearPremium)
	}
	return prem
}

// price runs the recursion from issue.
func (p *paper) price(run *trace.Run, name, title string, parts ...part) *pass {
	pricing := p.newPass(p.priced, run, name, title)
	pricing.pricing, pricing.curve, pricing.parts = true, p.pricingCurve(p.priced.basis), parts
	pricing.work()
	return pricing
}

// linearParts takes apart a loss that is linear in the premium. It is the sum of one
// without premiums and of the premium times one for a premium of 1.
func (p *paper) linearParts() (parts []part) {
	modified := p.traced.Premium == trace.PreliminaryTerm
	premiumOf := func(f *flow, year int) int {
		if modified && f.Modified && year == 0 {
			return firstPremium
		}
		return laterPremiums
	}
	names := [...]string{withoutPremiums: "The loss without premiums", firstPremium: "The loss from a first-year premium of 1", laterPremiums: "The loss from a premium of 1"}
	for index, name := range names {
		if index == firstPremium && !modified {
			continue
		}
		amount := func(f *flow, year int) *fx.Expr {
			own := f.Amount.Premium && p.takesContractPremium(f.Kind)
			switch {
			case own && index == withoutPremiums:
				return fx.Mul(f.amount, p.contractPremium())
			case f.OfReserve, !f.Amount.Premium && index == withoutPremiums, f.Amount.Premium && !own && index == premiumOf(f, year):
				return f.amount
			}
			return nil
		}
		formula := func(f *flow, at moment) *fx.Expr {
			switch {
			case f.OfReserve || index == withoutPremiums:
				return p.formulaAmount(f, at, reading{frame: p.priced})
			case index == premiumOf(f, at.year()):
				return p.formulaAmount(f, at, reading{frame: p.priced, per: compute.OpPremium})
			}
			return nil
		}
		parts = append(parts, part{index: index, name: name, amount: amount, formula: formula})
	}
	return parts
}

// lossAt returns a part's reserve at an anniversary, in the state at issue, with
// the certain payments that have begun by then.
func (p *pass) lossAt(year, index int) *fx.Expr {
	pt := p.parts[slices.IndexFunc(p.parts, func(pt part) bool { return pt.index == index })]
	var loss *fx.Expr
	for _, lines := range p.lines {
		if l := lines[0]; l != nil && l.period.Year == year {
			loss = l.row.Get(pt.column(colReserve))
			break
		}
	}
	for _, f := range p.flows {
		if f.On == compute.OnCertain && f.Window.Start < float64(year)-sameInstant {
			loss = fx.Add(loss, f.signed(p.certainFrom(pt, f, year)))
		}
	}
	return loss
}
