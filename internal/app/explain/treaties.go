package explain

import (
	"slices"

	"xlval/compute"
	fx "xlval/internal/app/explain/internal/formula"
	"xlval/internal/base/each"
	"xlval/internal/base/look"
	"xlval/internal/base/trace"
)

// treatyParts takes apart the loss of a run with treaties. Each of their rows has a part, whose
// index is 1 more than the row's. The gross loss comes first, since the others read its reserve.
func (p *paper) treatyParts(run *trace.Run, whole part) (gross, ceded, retained []part) {
	office := whole.taking(0, "The gross loss", func(f *flow) float64 { return 1 - truth(f.ceded()) })
	for row, cashFlow := range p.valuing.product.CashFlows {
		if cashFlow.Treaty != "" && slices.ContainsFunc(run.Flows, func(f trace.Flow) bool { return f.Row == row }) {
			pt := whole.taking(1+row, "Ceded to "+cashFlow.Treaty+": "+p.valuing.items[row], func(f *flow) float64 { return truth(f.Row == row) })
			pt.gross = &office
			ceded = append(ceded, pt)
		}
	}
	rest := whole.taking(1+len(p.valuing.items), "The retained loss", func(f *flow) float64 { return 1 - 2*truth(f.ceded()) })
	rest.gross = &office
	return []part{office}, ceded, []part{rest}
}

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// taking returns a part that has each flow of another with a sign, or not at all.
func (pt part) taking(index int, name string, sign func(f *flow) float64) part {
	signed := func(f *flow, amount func() *fx.Expr) *fx.Expr {
		switch sign(f) {
		case 1:
			return amount()
		case -1:
			return fx.Neg(amount())
		}
		return nil
	}
	return part{
		index: index, name: name, sign: sign,
		amount:  func(f *flow, year int) *fx.Expr { return signed(f, func() *fx.Expr { return pt.amount(f, year) }) },
		formula: func(f *flow, at moment) *fx.Expr { return signed(f, func() *fx.Expr { return pt.formula(f, at) }) },
	}
}

// offer is the gross reserve at the moment of the payment in hand, for a flow that is OnCourse.
type offer struct {
	at      moment
	reserve *fx.Expr
	// missed says that xlval's figure has had to stand in for one.
	missed bool
}

// offerGross makes no offer under Woolhouse, whose reserve the sheets have only at the ends of a year.
func (p *pass) offerGross(at moment, reserve *fx.Expr) {
	if !p.basis.Woolhouse {
		p.offered.at, p.offered.reserve = at, fx.OrZero(reserve)
	}
}

func (s site) grossReserve(word *compute.Formula) *fx.Expr {
	if s.offered.reserve != nil && s.offered.at == s.moment && s.onCourse.On != compute.OnCertain {
		return s.offered.reserve
	}
	s.offered.missed = true
	return s.other(word)
}

// reserveAfter returns a part's reserve for a policy that stays at a point, and past any other exits of that instant.
func (l *line) reserveAfter(at *point, pt part) *fx.Expr {
	if at.node >= 0 {
		return fx.Div(at.row.Get(pt.column(colInner)), at.discount)
	}
	for ; l.next != nil && l.next.end.Value() <= at.time.Value()+sameInstant; l = l.next {
		if next := l.next.period; at.closes && next.Closing.Decrements == nil || !at.closes && next.Opening.Decrements == nil {
			break
		}
	}
	return fx.Div(l.row.Get(pt.column(colStay)), l.discount)
}

// compareCeded sums the rows' present values by treaty, and checks those and what is retained.
func (p *paper) compareCeded(all outcomes) {
	if p.traced.Treaties == nil {
		return
	}
	engine, rows := p.result.Retention(), each.Where(all.staying().ceding.rows(), (*flow).ceded)
	head(p.front, sectionTreaties, "Reinsurance", "From the rows' present values below", "Benefits received", "Expenses received", "Premiums paid", "Ceded reserve")
	var total *fx.Expr
	for _, treaty := range engine.Treaties {
		var byKind [compute.Premium + 1]*fx.Expr
		for _, f := range each.Where(rows, func(f *flow) bool { return sameName(f.Treaty, treaty.Treaty) }) {
			byKind[f.Kind] = fx.Add(byKind[f.Kind], all.presentValue(f, func(o *outcome) *fx.Expr {
				return f.signed(fx.AddEach(each.Where(o.ceding.parts, func(pt part) bool { return pt.index == 1+f.Row }), o.ceding.expectedLoss))
			}))
		}
		row := entry(p.front, sectionTreaties, treaty.Treaty, "")
		set := func(n int, e *fx.Expr) *fx.Expr {
			return row.SetAs(formFigure(n), fx.OrZero(e), look.Plain.As(look.Money))
		}
		ceded := set(4, fx.Sub(fx.Add(set(1, byKind[compute.Benefit]), set(2, byKind[compute.Expense])), set(3, byKind[compute.Premium])))
		if total = fx.Add(total, ceded); len(engine.Treaties) > 1 {
			p.compare("Ceded to "+treaty.Treaty, ceded, treaty.Ceded())
		}
	}
	p.compare("Retained reserve", fx.Sub(p.reserve, p.compare("Ceded reserve", total, engine.Ceded)), engine.Reserve)
	deviation, exponential := all.risk(true)
	if p.compare("Retained std dev", deviation, engine.StdDev); p.aversion != nil {
		p.compare("Retained exponential reserve", exponential, engine.ExponentialReserve)
	}
}
