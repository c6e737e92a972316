package explain

import (
	"math"
	"slices"

	"xlval/compute"
	fx "xlval/internal/app/explain/internal/formula"
	"xlval/internal/base/look"
	"xlval/internal/base/trace"
)

var (
	colPremiumDue = column(11, "Due in the policy year", "Premium", look.Money)
	colOutgoDue   = column(12, "Due in the policy year", "Benefit or expense", look.Money)
)

// compareBooked works out the booked reserve: the interim one if the basis asks
// for it, and then the greater of that and each floor. Those who leave by a Mass are booked exactly.
func (p *paper) compareBooked(all outcomes, prem premiums, today reading, now moment) {
	b, staying := p.basis, all.staying()
	if b.Interim == compute.Exact && !b.FloorZero && b.FloorCause == "" && b.FloorFormula == nil {
		return
	}
	head(p.front, sectionBooking, "Booked reserve", "How it is found", "Value")
	if len(all) > 1 {
		entry(p.front, sectionBooking, "For a policy that stays", "Those that leave at once are booked at their exact reserve, on the sheet of Mass")
	}
	var figures []*fx.Expr
	switch run := p.traced.Valuation; {
	case p.traced.Interim != nil:
		figures = append(figures, p.interim(staying.exact, prem))
	case b.Interim != compute.Exact && run.Start != trace.Out && run.States[run.Start].Clocked:
		figures = append(figures, p.book("Exact reserve", "From the recursion. The time in this state counts, so Interim does not apply", today.reserve))
	default:
		figures = append(figures, p.book("Exact reserve", "From the recursion", today.reserve))
	}
	if b.FloorZero {
		figures = append(figures, p.book("Floor", p.asSet("Floor"), nil))
	}
	if exit := p.traced.Exit; exit != nil {
		benefits := fx.AddEach(exit.Rows, func(row int) *fx.Expr { return p.claimToday(exit, row, today) })
		figures = append(figures, p.book("Floor", p.asSet("Floor")+". The benefits that such an exit would bring today", benefits))
	} else if b.FloorCause != "" {
		entry(p.front, sectionBooking, "Floor", p.asSet("Floor")+". The policy cannot make that exit today").Label(formFigure(1), "none", fixedStyle.Aligned("right"))
	}
	if b.FloorFormula != nil && p.traced.Duration >= 0 && p.traced.Valuation.Start != trace.Out {
		figures = append(figures, p.book("Floor", p.asSet("Floor"), p.cell(b.FloorFormula, "Floor", rankNamed, today, now)))
	}
	if slices.ContainsFunc(figures, (*fx.Expr).Failed) {
		p.mention("Booked reserve", p.result.Booked, "Not worked out here. "+p.unwritten)
		return
	}
	p.compare("Booked reserve", all.mean(colOutcomeBooked, func(o *outcome) *fx.Expr {
		if o == staying {
			return fx.Max(figures...)
		}
		return o.row.Get(colOutcomeReserve)
	}), p.result.Booked)
}

// claimToday returns what a row of the product pays for an exit at the valuation.
func (p *paper) claimToday(exit *trace.Exit, row int, today reading) *fx.Expr {
	at := dueAt(&compute.CashFlow{}, p.traced.Duration, exit.Closes).enteredAt(p.traced.Valuation.Entered)
	return p.cell(p.wholeAmount(p.valuing, row), p.valuing.items[row], rankAmount, today, at)
}

// book writes a step towards the booked reserve, unless it has no value.
func (p *paper) book(name, remark string, e *fx.Expr) *fx.Expr {
	if e.Failed() {
		return e
	}
	return entry(p.front, sectionBooking, name, remark).SetAs(formFigure(1), fx.OrZero(e), look.Plain.As(look.Money))
}

func (p *paper) pasteBooked(name, reason string, value float64) *fx.Expr {
	if caveat := "The booked reserve takes the amber figures in its section from xlval, and they do not follow the inputs."; !slices.Contains(p.caveats, caveat) {
		p.caveats = append(p.caveats, caveat)
	}
	return entry(p.front, sectionBooking, name, reason).Constant(formFigure(1), value, pastedStyle.As(look.Money))
}

// interim interpolates between the reserves at the ends of the policy year. With h
// the part of it gone, P its premiums and B its single sums, that is
//
//	mean:         (1-h)(V[k] + P - B) + h V[k+1] + (B still due) - (P still due)
//	mid-terminal: (1-h)(V[k] - B) + h V[k+1] + (B still due) + max(0, (1-h) P - (P still due))
func (p *paper) interim(exact *pass, prem premiums) *fx.Expr {
	t := p.traced.Interim
	start := entry(p.front, sectionBooking, "Policy year starts", p.asSet("Interim")).Constant(formFigure(1), t.Start, fixedStyle.As(look.Rate))
	end := entry(p.front, sectionBooking, "Policy year ends", "").Constant(formFigure(1), t.End, fixedStyle.As(look.Rate))
	gone := entry(p.front, sectionBooking, "Part of the year gone", "h").SetAs(formFigure(1), fx.Div(fx.Sub(p.duration, start), fx.Sub(end, start)), look.Plain.As(look.Rate))
	amounts := p.wholeLoss(p.valuing, p.yearlyPremiums(prem), p.expenses)
	var yearly *pass
	if t.Yearly != nil {
		yearly = p.newPass(p.valuing, t.Yearly, "Interim", "from the last anniversary, with premiums paid yearly in advance")
		yearly.curve, yearly.origin, yearly.parts = exact.curve, start, []part{amounts}
		yearly.work()
	}
	opening := p.terminal(yearly, "Reserve at its start", "V[k]", start, t.Opening)
	sums := p.table("Sums", "the premiums and single sums of the policy year", "Benefits in instalments, and expenses on survival, are taken as spread over the year.", 1)
	paid, toCome := exact.listSums(sums, amounts, t.Paid, "paid"), exact.listSums(sums, amounts, t.ToCome, "still due")
	p.workings = append(p.workings, sums)
	total := func(name, symbol string, rows []*fx.Row, c fx.Column) *fx.Expr {
		if sum := (fx.Range{Rows: rows, Column: c}).Sum(); sum != nil {
			return p.book(name, symbol+", from the sheet "+sums.Name, sum)
		}
		return nil
	}
	premium, outgo := total("Premiums of the year", "P", slices.Concat(paid, toCome), colPremiumDue), total("Single sums of the year", "B", slices.Concat(paid, toCome), colOutgoDue)
	premiumDue, outgoDue := total("Premiums still due", "Those after the valuation", toCome, colPremiumDue), total("Single sums still due", "Those after the valuation", toCome, colOutgoDue)
	var closing *fx.Expr
	if math.IsNaN(t.Closing) {
		growth := fx.Num(t.Interest)
		if yearly != nil {
			growth = fx.Div(fx.One, exact.curve.between(start, end, nil))
		}
		closing = p.book("Reserve at its end", "V[k+1]. Nobody outlives the year, so it is V[k] + P - B with interest", fx.Mul(fx.Sub(fx.Add(opening, premium), outgo), growth))
	} else {
		closing = p.terminal(yearly, "Reserve at its end", "V[k+1]", end, t.Closing)
	}
	between := func(first *fx.Expr) *fx.Expr {
		return fx.Add(fx.Mul(fx.Complement(gone), fx.Sub(first, outgo)), fx.Mul(gone, closing), outgoDue)
	}
	if p.basis.Interim == compute.Mean {
		mean := p.book("Mean reserve", "(1-h)(V[k] + P - B) + h V[k+1], and the single sums still due", between(fx.Add(opening, premium)))
		return p.book("Interim reserve", "Less the premiums still due, which are the deferred premium", fx.Sub(mean, premiumDue))
	}
	mid := p.book("Mid-terminal reserve", "(1-h)(V[k] - B) + h V[k+1], and the single sums still due", between(opening))
	unearned := p.book("Unearned premium", "(1-h) P less the premiums still due, if that is above 0", fx.Max(fx.Num(0), fx.OrZero(fx.Sub(fx.Mul(fx.Complement(gone), premium), premiumDue))))
	return p.book("Interim reserve", "The sum of the two", fx.Add(mid, unearned))
}

// yearlyPremiums returns the premiums of the same policy, had it paid them yearly in advance.
func (p *paper) yearlyPremiums(prem premiums) premiums {
	t := p.traced.Interim
	switch {
	case !t.Repriced:
		return prem
	case t.Pricing != nil && t.Premium == p.traced.Premium:
		const title = "from issue, with premiums paid yearly in advance, to solve that premium"
		return p.solve(p.price(t.Pricing, "InterimPricing", title, p.linearParts()...), sectionBooking, ", yearly")
	}
	const reason = "The policy's, were it paid yearly in advance"
	yearly := premiums{later: p.pasteBooked("Premium, yearly", reason, t.Later)}
	if yearly.first = yearly.later; t.First != t.Later {
		yearly.first = p.pasteBooked("First-year premium, yearly", reason, t.First)
	}
	return yearly
}

// terminal writes the reserve with yearly premiums at one end of the policy year:
// that on the sheet of such reserves if it has one, and else the engine's.
func (p *paper) terminal(yearly *pass, name, symbol string, at *fx.Expr, engine float64) *fx.Expr {
	if yearly == nil {
		return p.pasteBooked(name, symbol+". The spot curve does not reach back to the anniversary", engine)
	}
	reserve, found := yearly.reserveAt(at)
	if !found {
		return p.pasteBooked(name, symbol+". The policy cannot stay in its state until then", engine)
	}
	return p.book(name, symbol+", from the sheet "+yearly.periods.Name, reserve)
}

// reserveAt returns the reserve at an anniversary or the term, in the state that the
// run starts in, with the certain payments that have begun by then.
func (p *pass) reserveAt(at *fx.Expr) (reserve *fx.Expr, found bool) {
	t, pt := at.Value(), p.parts[0]
	opens := func(l *line) bool {
		closes := l.period.From == l.period.To && l.period.Advance == nil && !p.staged()
		return l.start.Value() >= t-sameInstant && (float64(l.period.Year) >= t-sameInstant || !closes)
	}
	found = t > p.run.Horizon+sameInstant || len(p.lines) == 0
	for _, lines := range p.lines {
		if l := lines[p.run.Start]; l != nil && opens(l) {
			reserve, found = l.row.Get(pt.column(colReserve)), true
			break
		} else if l != nil && l.end.Value() >= p.run.Horizon-sameInstant && l.end.Value() <= t+sameInstant && !p.staged() {
			found = true
		}
	}
	for _, f := range p.flows {
		if f.On != compute.OnCertain || f.Window.Start >= t-sameInstant || !f.Begun && (p.run.Start == trace.Out || !f.PaysIn[p.run.Start]) && t == p.run.From {
			continue
		}
		rows, from := p.certainRows(pt, f), fx.Num(f.Window.Start)
		if f.Begun {
			from = p.origin
		}
		first := slices.IndexFunc(f.Certain, func(due trace.Due) bool { return due.At > t+sameInstant || due.At >= t-sameInstant && !due.Closes })
		if first >= 0 && rows != nil {
			reserve = fx.Add(reserve, f.signed(fx.Div(fx.Range{Rows: rows[first:], Column: colWorth}.Sum(), p.curve.between(from, at, nil))))
		}
	}
	return reserve, found
}

// listSums gives each of some payments a row.
func (p *pass) listSums(sheet *fx.Sheet, amounts part, dues []trace.Due, when string) (rows []*fx.Row) {
	for _, due := range dues {
		f, row, c := p.flows[due.Flow], sheet.Row(), colOutgoDue
		if f.Kind == compute.Premium {
			c = colPremiumDue
		}
		row.Label(colUse, f.name, look.Plain)
		row.Label(colWhen, " "+when, look.Plain)
		year, time := row.Constant(colYear, float64(due.Year+1), look.Plain), row.Constant(colPaidAt, due.At, look.Plain)
		row.Set(c, p.amount(amounts, due, f.moment(due), year, time))
		rows = append(rows, row)
	}
	return rows
}
