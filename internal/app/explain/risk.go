package explain

import (
	fx "xlval/internal/app/explain/internal/formula"
	"xlval/internal/base/trace"
)

// addRisk writes a line's variance and exponential reserve. A loss here is that
// of one outcome of the period, after the payments at its start.
func (p *pass) addRisk(l *line) {
	pt := p.atRisk()
	for _, at := range l.nodes {
		at.row.Set(colNetStream, p.streams(at, pt))
	}
	streamed := l.row.Set(colNetStream, fx.Range{Rows: rowsOf(l.nodes), Column: colNetStream}.Sum())
	for _, at := range l.points {
		if at.node >= 0 {
			at.row.Set(colAccrued, fx.Sub(streamed, p.onward(l, at, colNetStream)))
		} else if at.closes {
			at.row.Set(colAccrued, streamed)
		}
		for _, mv := range at.moves {
			loss := fx.Add(at.row.Get(colAccrued), p.claims(at, pt, mv), at.row.Get(pt.column(p.ofMove(colAfterMove, mv))))
			at.row.Set(p.ofMove(colLoss, mv), fx.OrZero(loss))
		}
	}
	p.addVariance(l, streamed)
	if p.aversion != nil {
		p.addExponential(l, streamed)
	}
}

// addVariance is Hattendorff's theorem: over the outcomes, the expected square of
// the sum at risk, plus the variance still to come.
func (p *pass) addVariance(l *line, streamed *fx.Expr) {
	pt := p.atRisk()
	mean := l.row.Get(pt.column(colInitial))
	for _, at := range l.points {
		at.row.Set(colExitSquares, fx.AddEach(at.moves, func(mv *trace.Move) *fx.Expr {
			atRisk := fx.Sub(at.row.Get(p.ofMove(colLoss, mv)), mean)
			return fx.Mul(at.row.Get(p.exits(mv)), fx.Add(fx.Square(atRisk), p.beyond(l, at, mv, colInnerVariance, colVariance)))
		}))
	}
	exits := p.sumOver(l, colExitSquares)
	atRisk := fx.Sub(fx.Add(streamed, l.row.Get(pt.column(colStay))), mean)
	later := fx.Mul(fx.Square(l.discount), l.next.cells().Get(colVariance))
	stay := l.row.Set(colStaySquares, fx.Mul(l.row.Get(colSurvival), fx.Add(fx.Square(atRisk), later)))
	l.row.SetAs(colVariance, fx.Add(exits, stay), strongStyle)
	for _, at := range l.nodes {
		if p.entered(l) && at.reached() {
			squares := fx.Div(fx.Add(stay, p.onward(l, at, colExitSquares)), at.row.Get(colThere))
			at.row.Set(colInnerVariance, fx.Sub(squares, fx.Square(fx.Sub(fx.Add(at.row.Get(colAccrued), at.row.Get(pt.column(colInner))), mean))))
		}
	}
}

// utility gives the certainty equivalent ln E[exp(b·loss)] / b. The largest loss
// is taken outside, so that nothing overflows.
type utility struct {
	b, largest *fx.Expr
	// faint says that b is so small that exp(b·loss) would lose the loss's digits.
	// Then exp(x) - 1 and ln(1 + x) are used, in forms that a spreadsheet has.
	faint bool
}

const faintAversion = 1e-9

func (p *pass) utility(row *fx.Row, losses []*fx.Expr) utility {
	b := row.Set(colAversion, fx.Mul(p.aversion, row.Get(colToOrigin)))
	return utility{b, row.Set(colLargest, fx.OrZero(fx.Max(losses...))), p.aversion.Value() < faintAversion}
}

func (u utility) term(chance, loss *fx.Expr) *fx.Expr {
	x := fx.Mul(u.b, fx.Sub(loss, u.largest))
	if u.faint {
		half := fx.Div(x, fx.Num(2))
		return fx.Mul(chance, fx.Num(2), fx.Exp(half), fx.Sinh(half))
	}
	return fx.Mul(chance, fx.Exp(x))
}

// equivalent takes the sum of the terms and that of their chances. Dividing by the
// second takes out the quadrature's error in it, which 1/b would magnify.
func (u utility) equivalent(terms, chances *fx.Expr) *fx.Expr {
	log := fx.Ln(fx.Div(terms, chances))
	if u.faint {
		log = fx.Mul(fx.Num(2), fx.Atanh(fx.Div(terms, fx.Add(fx.Mul(fx.Num(2), chances), terms))))
	}
	return fx.Add(u.largest, fx.Div(log, u.b))
}

// addExponential is Gerber's recursion.
func (p *pass) addExponential(l *line, streamed *fx.Expr) {
	pt, survival := p.atRisk(), l.row.Get(colSurvival)
	atEnd := p.pay(l, pt, nil, colArrears, nil)
	stay := l.row.Set(colRiskStay, fx.OrZero(fx.Add(streamed, fx.Mul(l.discount, fx.Add(atEnd, l.next.cells().Get(colRisk))))))
	family := colLoss
	if p.linked {
		family = colRiskLoss
		for _, at := range l.points {
			for _, mv := range at.moves {
				loss := fx.Add(at.row.Get(colAccrued), p.claims(at, pt, mv), p.beyond(l, at, mv, colInnerRisk, colRiskStay))
				at.row.Set(p.ofMove(family, mv), fx.OrZero(loss))
			}
		}
	}
	losses, chances := []*fx.Expr{stay}, []*fx.Expr{survival}
	for _, mv := range p.run.States[l.state].Moves {
		losses, chances = append(losses, l.over(p.ofMove(family, &mv)).Greatest()), append(chances, l.row.Get(p.exits(&mv)))
	}
	u := p.utility(l.row, losses)
	for _, at := range l.points {
		at.row.Set(colExitRisk, fx.AddEach(at.moves, func(mv *trace.Move) *fx.Expr {
			return u.term(at.row.Get(p.exits(mv)), at.row.Get(p.ofMove(family, mv)))
		}))
	}
	exits := p.sumOver(l, colExitRisk)
	stay = l.row.Set(colStayRisk, u.term(survival, stay))
	atStart := p.pay(l, pt, nil, colAdvance, nil)
	l.row.SetAs(colRisk, fx.Add(atStart, u.equivalent(fx.Add(exits, stay), fx.Add(chances...))), strongStyle)
	if p.entered(l) {
		p.addExponentialAtNodes(l, u)
	}
}

func (p *pass) addExponentialAtNodes(l *line, u utility) {
	for _, at := range l.nodes {
		at.row.Set(colAllExits, fx.AddEach(at.moves, func(mv *trace.Move) *fx.Expr { return at.row.Get(p.exits(mv)) }))
	}
	for _, at := range l.nodes {
		if at.reached() {
			terms := at.row.Set(colLaterRisk, fx.Add(l.row.Get(colStayRisk), p.onward(l, at, colExitRisk)))
			chances := at.row.Set(colLaterChances, fx.Add(l.row.Get(colSurvival), p.onward(l, at, colAllExits)))
			at.row.Set(colInnerRisk, fx.Sub(u.equivalent(terms, chances), at.row.Get(colAccrued)))
		}
	}
}
