package explain

import (
	"math"
	"slices"

	"xlval/compute"
	fx "xlval/internal/app/explain/internal/formula"
	"xlval/internal/base/each"
	"xlval/internal/base/trace"
)

// value writes one step of the recursion for a part of the loss:
//
//	reserve = paid at start + expected claims and continuous payments
//	          + expected reserve in other states
//	          + survival × discount × (paid at end + next reserve)
func (p *pass) value(l *line, pt part) {
	row, next := l.row, l.next.cells().Get(pt.column(colReserve))
	atEnd := p.pay(l, pt, l.period.Arrears, colArrears, l.next.cells().Get(pt.reserved().column(colReserve)))
	stay := row.Set(pt.column(colStay), fx.Mul(l.discount, fx.Add(atEnd, next)))
	for _, at := range l.points {
		if p.price(l, at, pt, false); pt.gross != nil {
			p.price(l, at, pt, true)
		}
		for _, mv := range at.moves {
			at.row.Set(pt.column(p.ofMove(colAfterMove, mv)), p.beyond(l, at, mv, pt.column(colInner), pt.column(colStay)))
		}
	}
	p.valueNodes(l, pt, stay)
	for _, at := range l.points {
		if pt.gross == nil {
			p.price(l, at, pt, true)
		}
	}
	terms := each.Map(p.flows, func(f *flow) *fx.Expr { return f.signed(row.Set(pt.of(colExpected, f), p.expected(l, pt, f))) })
	moves := fx.AddEach(p.run.States[l.state].Moves, func(mv trace.Move) *fx.Expr {
		return fx.SumProduct(l.over(p.exits(&mv)), l.over(pt.column(p.ofMove(colAfterMove, &mv))))
	})
	terms = append(terms, row.Set(pt.column(colMoves), moves), fx.Mul(row.Get(colSurvival), stay))
	initial := row.Set(pt.column(colInitial), fx.Add(terms...))
	row.SetAs(pt.column(colReserve), fx.Add(p.payInAdvance(l, pt, initial), initial), strongStyle)
}

// beyond returns a value in the state that a move leads to: that at the same node,
// or, after an instant, that of staying there through a period of no length. In a
// monthly run that is an entry's, at the end of the line.
func (p *pass) beyond(l *line, at *point, mv *trace.Move, atNode, afterInstant fx.Column) *fx.Expr {
	switch {
	case mv.To == trace.Out || l.peers[mv.To] == nil:
		return nil
	case at.node >= 0:
		return l.peers[mv.To].nodes[at.node].row.Get(atNode)
	case p.run.Monthly && afterInstant == colVariance:
		return fx.Mul(fx.Square(l.discount), l.peers[mv.To].row.Get(afterInstant))
	case p.run.Monthly:
		return fx.Mul(l.discount, l.peers[mv.To].row.Get(afterInstant))
	}
	return l.peers[mv.To].row.Get(afterInstant)
}

// due returns what a flow pays at one end of a line, but for the factor reserve.
// A flow that is OnCourse reads the reserve that is given.
func (p *pass) due(l *line, pt part, dues []trace.Due, f *flow, reserve *fx.Expr) *fx.Expr {
	var amounts []*fx.Expr
	for _, due := range dues {
		if due.Flow != f.index || !f.PaysIn[l.state] {
			continue
		}
		at, time := f.moment(due).enteredAt(l.entered), fx.Num(due.At)
		for _, cell := range []*fx.Expr{l.end, l.start} {
			if math.Abs(cell.Value()-due.At) <= sameInstant {
				time = cell
			}
		}
		switch {
		case !p.dueInState(f, at):
		case f.On == compute.OnCertain:
			amounts = append(amounts, p.certainValue(pt, f))
		default:
			p.offerGross(at, reserve)
			if amount := p.amount(pt, due, at, l.year, time); !amount.Failed() || !l.deserted(at) {
				amounts = append(amounts, amount)
			}
		}
	}
	return fx.Add(amounts...)
}

// deserted says that no policy lasts to a payment at one end of a line, so that its amount need have no value.
func (l *line) deserted(at moment) bool {
	if at.step != trace.InArrears {
		l = l.before
	}
	return l != nil && l.row.Get(colSurvival).Value() <= negligible
}

// pay writes the payments at one end of a line, given the reserve that some may
// be multiples of, and returns their net outgo.
func (p *pass) pay(l *line, pt part, dues []trace.Due, family fx.Column, reserve *fx.Expr) *fx.Expr {
	var net []*fx.Expr
	for _, f := range p.flows {
		cell := l.row.Get(pt.of(family, f))
		if amount := p.due(l, pt, dues, f, reserve); cell == nil && f.OfReserve {
			cell = l.row.Set(pt.of(family, f), fx.Mul(amount, reserve))
		} else if cell == nil {
			cell = l.row.Set(pt.of(family, f), amount)
		}
		net = append(net, f.signed(cell))
	}
	return fx.Add(net...)
}

// payInAdvance is pay at the start, where the reserve includes the payments that
// are a share c of it, and so is (the rest)/(1 - c).
func (p *pass) payInAdvance(l *line, pt part, initial *fx.Expr) *fx.Expr {
	if pt.gross != nil {
		return p.pay(l, pt, l.period.Advance, colAdvance, l.row.Get(pt.gross.column(colReserve)))
	}
	others := p.pay(l, pt, l.period.Advance, colAdvance, nil)
	var shares []*fx.Expr
	for _, f := range p.flows {
		if f.OfReserve {
			shares = append(shares, f.signed(p.due(l, pt, l.period.Advance, f, nil)))
		}
	}
	return p.pay(l, pt, l.period.Advance, colAdvance, fx.Div(fx.Add(others, initial), fx.Complement(fx.Add(shares...))))
}

// worth returns the value at the line's start of a claim at a point, or of the
// continuous payment that a node stands for. For a flow that has the factor
// reserve, it is the multiple of the discounted reserve.
func (p *pass) worth(l *line, at *point, pt part, due trace.Due) *fx.Expr {
	f := p.flows[due.Flow]
	if f.On == compute.OnCause && !slices.ContainsFunc(at.moves, f.isPaidOn) || f.On != compute.OnCause && (at.node < 0 || !f.PaysIn[l.state]) {
		return nil
	}
	when := f.moment(due)
	if due.Within {
		when = between(due.At, due.At)
	}
	if when.entered = l.entered; !p.dueInState(f, when) {
		return nil
	}
	if at.node >= 0 {
		// A node that is all but at an instant stays on its own side of a jump there.
		const margin = 1e-11
		when.exact = min(max(at.time.Value(), l.start.Value()+margin), due.At-margin)
	}
	if f.OnCourse && pt.gross != nil {
		p.offerGross(when, l.reserveAfter(at, *pt.gross))
	}
	amount := p.amount(pt, due, when, l.year, at.time)
	if f.On != compute.OnCause {
		amount = fx.Mul(amount, at.weight)
	}
	switch {
	case amount == nil || f.PerYear == compute.Continuously && f.OfReserve:
		return amount
	case f.PerYear == compute.Continuously:
		return fx.Mul(amount, at.discount)
	case f.OfReserve:
		return fx.Div(fx.Mul(amount, p.toPayment(l, f, due.Paid)), at.discount)
	}
	return fx.Mul(amount, p.toPayment(l, f, due.Paid))
}

// toPayment returns the discount factor from the time that a claim is paid to the line's start.
func (p *pass) toPayment(l *line, f *flow, paid float64) *fx.Expr {
	c, perYear := of(colToPayment, f.index, f.name), float64(max(1, f.PerYear))
	switch {
	case math.Abs(paid-l.end.Value()) <= sameInstant:
		return l.discount
	case l.row.Get(c) != nil:
		return l.row.Get(c)
	case paid == l.year.Value():
		return l.row.Set(c, p.curve.between(l.start, l.year, l.interest))
	}
	return l.row.Set(c, p.curve.between(l.start, fx.Div(fx.Num(math.Round(paid*perYear)), fx.Num(perYear)), l.interest))
}

func (pt part) atPoint(f *flow) fx.Column {
	if f.On == compute.OnCause {
		return pt.of(colClaim, f)
	}
	return pt.of(colStream, f)
}

// price writes a point's payments: those that are multiples of the reserve, or the others.
func (p *pass) price(l *line, at *point, pt part, multiples bool) {
	reserve := fx.One
	if multiples && at.node >= 0 {
		reserve = at.row.Get(pt.reserved().column(colInner))
	} else if multiples {
		reserve = l.row.Get(pt.reserved().column(colStay))
	}
	for _, due := range at.dues {
		if f := p.flows[due.Flow]; f.OfReserve == multiples {
			at.row.Set(pt.atPoint(f), fx.Mul(p.worth(l, at, pt, due), reserve))
		}
	}
}

// claims returns the net outgo on a move at a point, as far as it has been priced.
func (p *pass) claims(at *point, pt part, mv *trace.Move) *fx.Expr {
	return fx.AddEach(mv.Claims, func(i int) *fx.Expr { return p.flows[i].signed(at.row.Get(pt.of(colClaim, p.flows[i]))) })
}

// streams is claims for the continuous payments that a node stands for.
func (p *pass) streams(at *point, pt part) *fx.Expr {
	return fx.AddEach(p.flows, func(f *flow) *fx.Expr { return f.signed(at.row.Get(pt.of(colStream, f))) })
}

func (p *pass) expected(l *line, pt part, f *flow) *fx.Expr {
	terms := []*fx.Expr{fx.SumProduct(l.over(colThere), l.over(pt.of(colStream, f)))}
	for _, mv := range p.run.States[l.state].Moves {
		if f.isPaidOn(&mv) {
			terms = append(terms, fx.SumProduct(l.over(p.exits(&mv)), l.over(pt.of(colClaim, f))))
		}
	}
	return fx.Add(terms...)
}

// entered says that a move can lead to a line's state, so that its values at the nodes are needed.
func (p *pass) entered(l *line) bool { return l.state != p.run.Start && !p.run.Monthly }

// reached says that a policy can be at a node.
func (at *point) reached() bool { return at.row.Get(colThere).Value() > negligible }

// valueNodes writes the reserve at each node, if another state or the factor reserve needs it.
//
// With U the reserve times the chance of no exit, and g the pace at which shares
// of the reserve are paid, Thiele's equation is -U' = outgo + g·U. The integrating
// factor K = exp(∫ g from here to the end) solves it without a circular reference:
// U = K·(U at the end + ∫ outgo/K).
func (p *pass) valueNodes(l *line, pt part, stay *fx.Expr) {
	needed := p.entered(l)
	if pt.gross == nil {
		needed = needed || slices.ContainsFunc(l.period.Inside, func(due trace.Due) bool { f := p.flows[due.Flow]; return f.ceded() && f.readsReserve() })
		for _, at := range l.nodes {
			needed = at.row.Set(pt.column(colShare), p.sharePaid(l, at, pt)) != nil || needed
		}
	}
	if !needed {
		return
	}
	growth := make([]*fx.Expr, len(l.nodes))
	for i, at := range l.nodes {
		if growth[i] = fx.One; at.row.Get(pt.column(colShare)) != nil {
			growth[i] = at.row.Set(pt.column(colGrowth), fx.Exp(p.onward(l, at, pt.column(colShare))))
		}
		outgo := []*fx.Expr{fx.Mul(at.row.Get(colThere), p.streams(at, pt))}
		for _, mv := range at.moves {
			outgo = append(outgo, fx.Mul(at.row.Get(p.exits(mv)), fx.Add(p.claims(at, pt, mv), at.row.Get(pt.column(p.ofMove(colAfterMove, mv))))))
		}
		at.row.Set(pt.column(colOutgo), fx.Div(fx.Add(outgo...), growth[i]))
	}
	for i, at := range l.nodes {
		if at.reached() {
			later := fx.Add(fx.Mul(l.row.Get(colSurvival), stay), p.onward(l, at, pt.column(colOutgo)))
			at.row.Set(pt.column(colInner), fx.Div(fx.Mul(growth[i], later), at.row.Get(colThere)))
		}
	}
}

// sharePaid returns the share of the reserve that a policy in force is expected
// to be paid in the time that a node stands for.
func (p *pass) sharePaid(l *line, at *point, pt part) *fx.Expr {
	var shares []*fx.Expr
	for _, due := range at.dues {
		f := p.flows[due.Flow]
		if !f.OfReserve {
			continue
		}
		share := p.worth(l, at, pt, due)
		if f.On == compute.OnCause {
			force := fx.AddEach(each.Where(at.moves, f.isPaidOn), func(mv *trace.Move) *fx.Expr { return at.row.Get(p.ofMove(colForce, mv)) })
			share = fx.Mul(share, force, at.weight)
		}
		shares = append(shares, f.signed(share))
	}
	return fx.Add(shares...)
}

// presentValue returns a flow's, summed forward over the rows of a policy with one state.
func (p *pass) presentValue(f *flow) *fx.Expr {
	var rows []*fx.Row
	for _, lines := range p.lines {
		if l := lines[p.run.Start]; l != nil {
			rows = append(rows, l.row)
		}
	}
	down := func(c fx.Column) fx.Range { return fx.Range{Rows: rows, Column: c} }
	pt := p.parts[0]
	return fx.Add(p.running(pt, f),
		fx.SumProduct(down(colPresent), down(pt.of(colAdvance, f))),
		fx.SumProduct(down(colPresent), down(pt.of(colExpected, f))),
		fx.SumProduct(down(colPresent), down(colSurvival), down(colDiscount), down(pt.of(colArrears, f))))
}
