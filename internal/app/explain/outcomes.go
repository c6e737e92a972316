package explain

import (
	"fmt"
	"maps"
	"slices"

	fx "xlval/internal/app/explain/internal/formula"
	"xlval/internal/base/each"
	"xlval/internal/base/look"
	"xlval/internal/base/parse"
	"xlval/internal/base/trace"
)

// The columns of the sheet of a Mass. Those from colOutcomeMean on are there again for the retained loss.
var (
	colOutcome         = wide(column(0, "", "Outcome", ""), 24)
	colOutcomeSheet    = wide(column(1, "", "Sheet from then on", ""), 16)
	colOutcomeChance   = column(2, "", "Probability", probability)
	colOutcomeClaim    = column(3, "Paid at once", "", look.Money)
	colOutcomeAfter    = column(4, "Reserve", "Reserve from then on", look.Money)
	colOutcomeReserve  = column(5, "Reserve", "With what is paid at once", look.Money)
	colOutcomeBooked   = column(6, "Reserve", "Booked", look.Money)
	colOutcomeMean     = column(10, "Risk", "Mean loss", look.Money)
	colOutcomeVariance = wide(column(11, "Risk", "Variance", look.Money), 18)
	colOutcomeSquares  = wide(column(12, "Risk", "With the square of the sum at risk", look.Money), 18)
	colOutcomeRisk     = column(13, "Risk", "Loss, with risk", look.Money)
)

// outcome is what happens to a policy at the valuation: it leaves by a cause with a Mass, or it stays.
type outcome struct {
	// row is nil if the policy is sure to stay.
	row    *fx.Row
	chance *fx.Expr
	// claims are what it is paid at once, by row of the product.
	claims map[int]*fx.Expr
	// exact and expected value it from then on, and differ under Woolhouse. So do retained and ceding, which have the treaties.
	exact, expected, retained, ceding *pass
}

// outcomes end with staying.
type outcomes []*outcome

func (all outcomes) staying() *outcome { return all[len(all)-1] }

// describeMasses writes each share that leaves at once, or why this policy cannot.
func (p *paper) describeMasses() {
	p.masses = map[string]*fx.Expr{}
	for _, cause := range slices.Sorted(maps.Keys(p.basis.Mass)) {
		name, share := "Mass "+cause, p.basis.Mass[cause]
		if slices.ContainsFunc(p.traced.Leaving, func(l trace.Leaving) bool { return sameName(p.valuing.product.Decrements[l.Decrement].Cause, cause) }) {
			p.masses[parse.Fold(cause)] = entry(p.front, sectionBasis, name, p.source(name)).Constant(formFigure(1), share, p.input().As(look.Percent))
		} else if share > 0 {
			entry(p.front, sectionBasis, name, "It has no effect: the policy cannot make that exit today. "+p.source(name)).Constant(formFigure(1), share, fixedStyle.As(look.Percent))
		}
	}
}

// outcomes values the policy in each. Every cause takes its share of those whom the earlier ones have left.
func (p *paper) outcomes(amounts part) (all outcomes) {
	sheet, left := p.table("Mass", "what happens at the valuation date", "Each result is taken over these outcomes, with their probabilities.", 1), fx.One
	p.workings = append(p.workings, sheet)
	staying := p.follow(p.traced.Runs, "", "", amounts)
	list := func(o *outcome, name string, chance *fx.Expr) {
		o.row = sheet.Row()
		if o.row.Label(colOutcome, name, look.Plain); o.expected.periods.Len() > 0 {
			o.row.Link(colOutcomeSheet, o.expected.periods.Name)
		}
		o.chance = o.row.Set(colOutcomeChance, chance)
	}
	for i, l := range p.traced.Leaving {
		cause := p.valuing.product.Decrements[l.Decrement].Cause
		o, share := p.follow(l.Runs, fmt.Sprintf("Exit%d_", i+1), "after the mass "+cause+", ", amounts), p.masses[parse.Fold(cause)]
		list(o, "Leaves by "+cause, fx.Mul(left, share))
		all, left = append(all, o), fx.Mul(left, fx.Complement(share))
	}
	if all != nil {
		list(staying, "Stays", left)
	}
	return append(all, staying)
}

// follow writes an outcome's runs, on sheets whose names and titles begin as given.
func (p *paper) follow(runs trace.Runs, name, title string, amounts part) *outcome {
	o, periods := &outcome{chance: fx.One}, name
	if name != "" {
		periods += "Periods"
	}
	o.exact = p.valuation(runs.Valuation, periods, title+"from the valuation date, a row for each period", true, amounts)
	if o.expected = o.exact; runs.Woolhouse != nil {
		o.expected = p.valuation(runs.Woolhouse, name+"Woolhouse", title+"the reserve again, with instalments shared between the ends of each year", false, amounts)
	}
	if runs.Treaties == nil {
		return o
	}
	gross, ceded, retained := p.treatyParts(runs.Treaties, amounts)
	if runs.TreatiesWoolhouse == nil {
		o.retained = p.valuation(runs.Treaties, name+"Ceded", title+"the gross loss, each row of a treaty, and the retained loss", true, slices.Concat(gross, ceded, retained)...)
		o.ceding = o.retained
	} else {
		o.ceding = p.valuation(runs.TreatiesWoolhouse, name+"Ceded", title+"the gross loss and each row of a treaty, by Woolhouse's formula", false, slices.Concat(gross, ceded)...)
		o.retained = p.valuation(runs.Treaties, name+"Retained", title+"the gross and the retained loss, for the risk measures", true, slices.Concat(gross, retained)...)
	}
	return o
}

// paidAtOnce says that an exit by a Mass pays a row of the product.
func (p *paper) paidAtOnce(row int) bool {
	return slices.ContainsFunc(p.traced.Leaving, func(l trace.Leaving) bool { return slices.Contains(l.Rows, row) })
}

// payLeavers writes each outcome's reserve and claims. It returns the reserve of a policy that stays, which the claims may read.
func (p *paper) payLeavers(all outcomes, today reading) *fx.Expr {
	for _, o := range all {
		today.reserve = o.row.Set(colOutcomeAfter, fx.OrZero(o.expected.expectedLoss(o.expected.parts[0])))
	}
	for i, l := range p.traced.Leaving {
		all[i].claims = map[int]*fx.Expr{}
		for _, row := range l.Rows {
			all[i].claims[row] = all[i].row.Set(of(colOutcomeClaim, row, p.valuing.items[row]), p.claimToday(&l.Exit, row, today))
		}
	}
	return today.reserve
}

// paid sums the claims that the office pays or, if retained, those less what its treaties pay.
func (o *outcome) paid(retained bool) (sum *fx.Expr) {
	for row, f := range o.exact.valuing.product.CashFlows {
		if f.Treaty == "" {
			sum = fx.Add(sum, o.claims[row])
		} else if retained {
			sum = fx.Sub(sum, o.claims[row])
		}
	}
	return sum
}

func (o *outcome) reserve() *fx.Expr {
	if o.row == nil {
		return o.expected.expectedLoss(o.expected.parts[0])
	}
	return fx.Add(o.paid(false), o.row.Get(colOutcomeAfter))
}

// mean returns that of a figure over the outcomes, and writes the figure in a column if there are several.
func (all outcomes) mean(c fx.Column, figure func(*outcome) *fx.Expr) *fx.Expr {
	if len(all) == 1 {
		return figure(all[0])
	}
	return fx.AddEach(all, func(o *outcome) *fx.Expr { return fx.Mul(o.chance, o.row.Set(c, fx.OrZero(figure(o)))) })
}

// presentValue writes that of a flow's row on the first sheet, from its value after each outcome.
func (all outcomes) presentValue(f *flow, after func(*outcome) *fx.Expr) *fx.Expr {
	value := fx.AddEach(all, func(o *outcome) *fx.Expr { return fx.Mul(o.chance, fx.Add(o.claims[f.Row], after(o))) })
	return f.row.SetAs(formFigure(5), fx.OrZero(value), look.Plain.As(look.Money))
}

// risk returns the standard deviation of the gross or the retained loss and, with a risk aversion, its exponential reserve.
func (all outcomes) risk(retained bool) (deviation, exponential *fx.Expr) {
	run, in := func(o *outcome) *pass { return o.exact }, func(c fx.Column) fx.Column { return c }
	if retained {
		run, in = func(o *outcome) *pass { return o.retained }, part{name: "Risk of the retained loss"}.column
	}
	spread := func(o *outcome) *fx.Expr {
		return fx.Mul(fx.Square(run(o).first().Get(colToOrigin)), run(o).first().Get(colVariance))
	}
	withRisk := func(o *outcome) *fx.Expr { return fx.Add(o.paid(retained), run(o).atOrigin(run(o).atRisk(), colRisk)) }
	variance, exponential := spread(all[0]), withRisk(all[0])
	if len(all) > 1 {
		mean := all.mean(in(colOutcomeMean), func(o *outcome) *fx.Expr { return fx.Add(o.paid(retained), run(o).expectedLoss(run(o).atRisk())) })
		variance = all.mean(in(colOutcomeSquares), func(o *outcome) *fx.Expr {
			return fx.Add(o.row.Set(in(colOutcomeVariance), spread(o)), fx.Square(fx.Sub(o.row.Get(in(colOutcomeMean)), mean)))
		})
	}
	if b := run(all[0]).aversion; b != nil && len(all) > 1 {
		losses := each.Map(all, func(o *outcome) *fx.Expr { return o.row.Set(in(colOutcomeRisk), fx.OrZero(withRisk(o))) })
		u := utility{b, fx.Max(losses...), b.Value() < faintAversion}
		exponential = u.equivalent(fx.AddEach(all, func(o *outcome) *fx.Expr { return u.term(o.chance, o.row.Get(in(colOutcomeRisk))) }), fx.One)
	}
	if variance.Value() < 0 {
		variance = fx.Abs(variance) // a sure loss, but for rounding
	}
	return fx.Sqrt(variance), exponential
}
