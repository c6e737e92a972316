package explain

import (
	"cmp"
	"math"
	"slices"

	"xlval/compute"
	fx "xlval/internal/app/explain/internal/formula"
	"xlval/internal/base/each"
	"xlval/internal/base/look"
	"xlval/internal/base/trace"
)

const (
	halfACent = 0.005
	failed    = "DIFFERENT"
)

// conclude values the policy, and writes its figures beside the engine's.
func (p *paper) conclude(prem premiums) {
	pricing := p.workings
	p.workings = nil
	p.valuing.solved = prem.later
	all := p.outcomes(p.wholeLoss(p.valuing, prem, p.expenses))
	p.workings = append(p.workings, pricing...)

	head(p.front, sectionResults, "Result", "", "By the formulas", "By xlval", "Difference", "Within 0.005")
	today, now := reading{frame: p.valuing, premium: prem.later, benefit: p.takesContractPremium(compute.Benefit)}, instant(max(0, p.traced.Duration), trace.InArrears, true)
	now.entered = p.traced.Valuation.Entered
	if len(all) > 1 {
		today.reserve = p.payLeavers(all, today)
	}
	p.reserve = p.compare("Reserve", all.mean(colOutcomeReserve, (*outcome).reserve), p.result.Reserve)
	today.reserve = cmp.Or(today.reserve, p.reserve)
	spread, exponential := all.risk(false)
	deviation := p.compare("Std dev", spread, p.result.StdDev)
	p.comparePremiums(prem)
	p.comparePresentValues(all)
	if p.aversion != nil {
		p.compare("Exponential reserve", exponential, p.result.ExponentialReserve)
	}
	if p.loading != nil {
		p.compare("Variance reserve", fx.Add(p.reserve, fx.Mul(p.loading, p.riskWeight(), fx.Square(deviation))), p.result.VarianceReserve)
	}
	if p.basis.Cumulants > 0 {
		p.mention("Cumulant reserve", p.result.CumulantReserve, "Not worked out here")
	}
	p.compareBooked(all, prem, today, now)
	p.compareCeded(all)
	p.compareShown(today, now)
	p.judge()
}

// wholeLoss returns the one part that a run has once the premium is known. The
// office's expenses are multiplied by a stress.
func (p *paper) wholeLoss(in *frame, prem premiums, expenses *fx.Expr) part {
	stress := func(f *flow) *fx.Expr {
		if f.Kind == compute.Expense && !f.ceded() {
			return expenses
		}
		return fx.One
	}
	modified := func(f *flow, year int) bool { return f.Modified && year == 0 && prem.first != prem.later }
	amount := func(f *flow, year int) *fx.Expr {
		premium := fx.One
		switch {
		case !f.Amount.Premium:
		case p.takesContractPremium(f.Kind):
			premium = p.contractPremium()
		case modified(f, year):
			return fx.Mul(f.amount, stress(f), prem.first)
		default:
			premium = prem.later
		}
		amount := fx.Mul(f.amount, stress(f), premium)
		if in != p.valuing || prem.later != in.solved {
			return amount
		} else if cell := f.row.Get(formFigure(4)); cell != nil {
			return cell
		}
		return f.row.SetAs(formFigure(4), amount, look.Plain.As(general(amount.Value())))
	}
	formula := func(f *flow, at moment) *fx.Expr {
		amount := p.formulaAmount(f, at, reading{frame: in, premium: prem.later})
		if in == p.valuing && p.inflates(f) {
			amount = p.inflated(f, at, amount, prem.later)
		}
		if modified(f, at.year()) && !f.OfReserve {
			// The first year's premium takes the place of the later one where the amount is in proportion to it.
			amount = fx.Add(amount, fx.Mul(fx.Sub(prem.first, prem.later), p.formulaAmount(f, at, reading{frame: in, premium: prem.later, per: compute.OpPremium})))
		}
		return fx.Mul(amount, stress(f))
	}
	return part{amount: amount, formula: formula}
}

func (p *paper) valuation(run *trace.Run, name, title string, risk bool, parts ...part) *pass {
	v := p.newPass(p.valuing, run, name, title)
	v.curve, v.origin, v.parts, v.risk = p.curve(p.basis.Interest, "Interest", p.shift), p.duration, parts, risk
	if p.aversion != nil && risk {
		v.aversion = fx.Mul(p.aversion, p.riskWeight())
	}
	v.work()
	return v
}

// riskWeight is Gerber's w: the discount factor from the valuation date to the
// date that risk is measured from.
func (p *paper) riskWeight() *fx.Expr {
	if !p.basis.RiskFromIssue {
		return fx.One
	}
	if p.weight == nil {
		c, issue := p.curve(p.basis.Interest, "Interest", p.shift), fx.Num(0)
		weight := fx.Div(fx.One, c.between(p.duration, issue, nil))
		if p.duration.Value() > 0 {
			if axis := p.basis.Interest.Axis; axis == compute.ByProjectionYear || axis == compute.ByProjectionMonth {
				c = p.pricingCurve(p.basis)
			}
			weight = c.between(issue, p.duration, nil)
		}
		p.weight = entry(p.front, sectionBasis, "Discount to issue", "Risk is measured from there").SetAs(formFigure(1), weight, look.Plain.As(probability))
	}
	return p.weight
}

// atOrigin returns a reserve of the first row at the valuation date, with a part's
// certain payments that have begun.
func (p *pass) atOrigin(pt part, reserve fx.Column) *fx.Expr {
	total := p.first().Get(reserve)
	if p.origin.Value() < 0 {
		total = fx.Mul(total, p.first().Get(colToOrigin))
	}
	for _, f := range p.flows {
		total = fx.Add(total, f.signed(p.running(pt, f)))
	}
	return total
}

// expectedLoss returns a part's reserve at the valuation date.
func (p *pass) expectedLoss(pt part) *fx.Expr { return p.atOrigin(pt, pt.column(colReserve)) }

// compare writes a result beside the engine's, and returns its cell.
func (p *paper) compare(name string, result *fx.Expr, engine float64) *fx.Expr {
	row := entry(p.front, sectionResults, name, "")
	cell := row.SetAs(formFigure(1), fx.OrZero(result), strongStyle.As(look.Money))
	difference := row.SetAs(formFigure(3), fx.Sub(cell, row.Constant(formFigure(2), engine, pastedStyle.As(look.Money))), look.Plain.As(look.Rate))
	row.SetAs(formFigure(4), fx.Within(fx.Abs(difference), halfACent, fx.Passed, failed), look.Plain.Aligned("right"))
	p.differences = append(p.differences, fx.Abs(difference))
	return cell
}

// mention writes a figure of the engine's that the formulas do not check.
func (p *paper) mention(name string, engine float64, remark string) {
	row := entry(p.front, sectionResults, name, remark)
	row.Constant(formFigure(2), engine, pastedStyle.As(look.Money))
	row.Label(formFigure(4), "not checked", look.Note.Aligned("right"))
}

func (p *paper) comparePremiums(prem premiums) {
	switch {
	case prem.pasted != "":
		p.mention("Premium", p.result.Premium, "Taken from xlval. "+prem.pasted)
		if p.caveats = append(p.caveats, "The premium is xlval's, and does not follow the inputs."); prem.lossAtIssue != nil {
			p.compare("Expected loss at issue", prem.lossAtIssue, 0)
		}
	case p.traced.Pricing != nil:
		if p.premiumBasis().Method == compute.CRVM && p.traced.Premium == trace.PreliminaryTerm {
			p.caveats = append(p.caveats, "xlval found that CRVM's cap does not apply. The formulas do not test it, so they are FPT's.")
		}
		if p.compare("Premium", prem.later, p.result.Premium); prem.first != prem.later {
			p.compare("First-year premium", prem.first, p.result.FirstYearPremium)
		}
	}
}

func (p *paper) compareShown(today reading, now moment) {
	for _, named := range p.valuing.product.Formulas {
		if named.Show == 0 {
			continue
		}
		s, engine := site{paper: p, reading: today, moment: now}, p.result.Shown[named.Show-1]
		if value := s.write(&compute.Formula{Op: compute.OpNamed, Name: named.Name}); value.Failed() {
			p.mention(named.Name, engine, "Not worked out here. "+p.unwritten)
		} else {
			p.compare(named.Name, value, engine)
		}
	}
}

func (f *flow) sameRow(other *flow) bool { return f.Row == other.Row }

// rows returns a flow for each of the product's rows that a run has, or that only a Mass pays.
func (p *pass) rows() []*flow {
	rows := slices.CompactFunc(slices.Clone(p.flows), (*flow).sameRow)
	for row := range p.valuing.items {
		if f := (&flow{Flow: trace.Flow{Row: row}}); p.paidAtOnce(row) && !slices.ContainsFunc(rows, f.sameRow) {
			f.flowInputs, rows = p.flowInputs(p.valuing, row), append(rows, f)
		}
	}
	return rows
}

// comparePresentValues sums each flow forward, which checks the recursion from the other end.
func (p *paper) comparePresentValues(all outcomes) {
	v := all.staying().expected
	if v.linked {
		return
	}
	var byKind [compute.Premium + 1][]*fx.Expr
	for _, first := range each.Where(v.rows(), func(f *flow) bool { return !f.ceded() }) {
		byKind[first.Kind] = append(byKind[first.Kind], all.presentValue(first, func(o *outcome) *fx.Expr {
			return fx.AddEach(each.Where(o.expected.flows, first.sameRow), o.expected.presentValue)
		}))
	}
	engine := [...]float64{p.result.PVBenefits, p.result.PVExpenses, p.result.PVPremiums}
	for kind, name := range [...]string{compute.Benefit: "PV benefits", compute.Expense: "PV expenses", compute.Premium: "PV premiums"} {
		if byKind[kind] != nil {
			p.compare(name, fx.Add(byKind[kind]...), engine[kind])
		}
	}
}

// judge writes the verdict on all of the figures.
func (p *paper) judge() {
	if p.shortfall != "" {
		pasted := " Each year's probabilities and expected payments are xlval's; only the recursion over them is checked."
		if p.traced.Valuation.Monthly {
			pasted = " What it is worth to enter a state whose time counts is xlval's figure; the rest is checked."
		}
		p.caveats = slices.Insert(p.caveats, 0, p.shortfall+pasted)
	}
	if p.referred {
		p.caveats = append(p.caveats, "The premiums and reserves that formulas take from another basis, time or product are xlval's, and do not follow the inputs.")
	}
	if p.offered.missed {
		p.caveats = append(p.caveats, "Where a treaty's row is not linear in the gross reserve, it reads xlval's figure for that, which does not follow the inputs.")
	}
	row := p.front.Row(int(sectionResults), 2)
	row.Label(formName, "All of the above", look.Total)
	for n := 1; n <= 2; n++ {
		row.Label(formFigure(n), " ", look.Total)
	}
	p.largest = row.SetAs(formFigure(3), fx.Max(p.differences...), look.Total.As(look.Rate))
	p.verdict = row.SetAs(formFigure(4), fx.Within(p.largest, halfACent, fx.Passed, failed), look.Total.Aligned("right"))
	p.guardClosers()
	for _, caveat := range p.caveats {
		p.front.Row(int(sectionResults), 4).Label(formName, caveat, look.Style{Bold: true, Color: look.Amber})
	}
}

// guardClosers warns if a change to an input has moved a rate at which the rows stop.
func (p *paper) guardClosers() {
	var moved []*fx.Expr
	for i, rate := range p.closers {
		if !slices.Contains(p.closers[:i], rate) {
			moved = append(moved, fx.Abs(fx.Sub(rate, fx.Num(math.Round(rate.Value()*1e14)/1e14))))
		}
	}
	if moved == nil || p.traced.Staged {
		return
	}
	row := p.front.Row(int(sectionResults), 3)
	row.Label(formName, "The rows still fit the rates", look.Plain)
	row.SetAs(formFigure(4), fx.Within(fx.Max(moved...), 1e-12, fx.Passed, "NO"), look.Plain.Aligned("right"))
	row.Label(formRemark, " If not, a rate that ended the cover has changed: run xlval explain again.", look.Note)
}
