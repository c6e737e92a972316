package explain

import (
	"slices"

	fx "xlval/internal/app/explain/internal/formula"
	"xlval/internal/base/look"
	"xlval/internal/base/trace"
)

// The columns of a sheet of moves.
var (
	colEnding      = wide(column(4, "", "State at end", ""), 14)
	colChance      = column(20, "From xlval", "Probability", probability)
	colMean        = column(21, "From xlval", "Net outgo if so: mean, discounted", look.Money)
	colSpread      = wide(column(22, "From xlval", "Net outgo if so: variance", look.Money), 18)
	colEquivalent  = column(23, "From xlval", "Net outgo if so: with risk", look.Money)
	colNextReserve = column(16, "Reserve", "Reserve at end", look.Money)
	colNextMean    = column(16, "Reserve", "Expected reserve at end", look.Money)
	colMoveLoss    = column(rankVariance+2, "Variance", "Loss if so", look.Money)
	colMoveSquares = wide(column(rankVariance+3, "Variance", "Part of the variance", look.Money), 18)
	colMoveRisk    = column(rankRisk+1, "Exponential reserve", "Loss if so, with risk", look.Money)
	colMoveTerm    = column(rankRisk+4, "Exponential reserve", "Exponential term", probability)
)

// workStages writes a live recursion over the engine's figures for each policy year.
func (p *pass) workStages() {
	p.inside.Title = "Policy " + p.policy.ID + ": where each row of the sheet " + p.periods.Name + " can lead"
	p.inside.Note = "The amber figures are xlval's own, and follow no input in this workbook."
	p.periods.Note = "Each row is for a policy that starts the year in that state. The amber figures are xlval's own, and follow no input in this workbook."
	p.linked = true
	reached := make([]bool, len(p.run.States))
	if len(p.run.Stages) > 0 {
		reached[p.run.Start] = true
	}
	for k := range p.run.Stages {
		stage, lines, onward := &p.run.Stages[k], make([]*line, len(reached)), make([]bool, len(reached))
		for state, outlook := range stage.States {
			idle := stage.To == stage.From && !slices.ContainsFunc(outlook.Expected, func(x float64) bool { return x != 0 })
			if !reached[state] || idle {
				continue
			}
			lines[state] = p.followStage(stage, state, lines)
			for _, transfer := range outlook.Transfers {
				if transfer.To != trace.Out {
					onward[transfer.To] = true
				}
			}
		}
		p.lines, reached = append(p.lines, lines), onward
	}
	next := make([]*line, len(reached))
	for k, lines := range slices.Backward(p.lines) {
		for state, l := range lines {
			if l != nil {
				p.valueStage(l, p.run.Stages[k].States[state], next)
			}
		}
		next = lines
	}
}

func (p *pass) followStage(stage *trace.Stage, state int, peers []*line) *line {
	l := &line{row: p.periods.Row(state), period: &trace.Period{Year: stage.Year, PastBirthday: stage.PastBirthday}, cohort: cohort{state: state}, peers: peers}
	if k := len(p.lines); k > 0 {
		l.before = p.lines[k-1][state]
	}
	l.year = p.begin(l.row, state, stage.Year)
	l.start, l.end = l.row.Constant(colStart, stage.From, look.Plain), l.row.Constant(colEnd, stage.To, look.Plain)
	p.addTime(l)
	for _, rates := range stage.Rates {
		for _, mv := range p.run.States[state].Moves {
			if r := rates[mv.Decrement]; r.Stop > 0 && !r.Missing {
				p.cause(mv.Decrement, stage.Year, r)
			}
		}
	}
	for _, transfer := range stage.States[state].Transfers {
		row := p.inside.Row(state)
		p.begin(row, state, stage.Year)
		row.Label(colEnding, " "+p.stateName(transfer.To), look.Plain)
		row.Constant(colChance, transfer.Chance, pastedStyle)
		l.points = append(l.points, &point{row: row})
		if transfer.To == state {
			l.row.Set(colSurvival, row.Get(colChance))
		}
	}
	return l
}

func (p *pass) valueStage(l *line, outlook trace.Outlook, next []*line) {
	later := func(move int, c fx.Column) *fx.Expr {
		if to := outlook.Transfers[move].To; to != trace.Out {
			return next[to].cells().Get(c)
		}
		return nil
	}
	for _, pt := range p.parts {
		for i, at := range l.points {
			at.row.Set(pt.column(colNextReserve), later(i, pt.column(colReserve)))
		}
		atEnd := l.row.Set(pt.column(colNextMean), fx.SumProduct(l.over(colChance), l.over(pt.column(colNextReserve))))
		l.row.SetAs(pt.column(colReserve), fx.Add(p.pasteExpected(l, pt, outlook.Expected), fx.Mul(l.discount, atEnd)), strongStyle)
	}
	if !p.risk {
		return
	}
	pt := p.atRisk()
	for i, at := range l.points {
		transfer := outlook.Transfers[i]
		loss := at.row.Set(colMoveLoss, fx.Add(at.row.Constant(colMean, transfer.Mean, pastedStyle), fx.Mul(l.discount, later(i, pt.column(colReserve)))))
		spread := fx.Add(fx.Square(fx.Sub(loss, l.row.Get(pt.column(colReserve)))),
			at.row.Constant(colSpread, transfer.Variance, pastedStyle), fx.Mul(fx.Square(l.discount), later(i, colVariance)))
		at.row.Set(colMoveSquares, fx.Mul(at.row.Get(colChance), spread))
		if p.aversion != nil {
			at.row.Set(colMoveRisk, fx.Add(at.row.Constant(colEquivalent, transfer.Exponential, pastedStyle), fx.Mul(l.discount, later(i, colRisk))))
		}
	}
	l.row.SetAs(colVariance, l.over(colMoveSquares).Sum(), strongStyle)
	if p.aversion != nil {
		u := p.utility(l.row, []*fx.Expr{l.over(colMoveRisk).Greatest()})
		for _, at := range l.points {
			at.row.Set(colMoveTerm, u.term(at.row.Get(colChance), at.row.Get(colMoveRisk)))
		}
		l.row.SetAs(colRisk, u.equivalent(l.over(colMoveTerm).Sum(), l.over(colChance).Sum()), strongStyle)
	}
}

// partOf picks a part's from the engine's expected losses by premium or, with treaties, by flow.
func (p *pass) partOf(pt part, expected []float64) (sum float64) {
	if pt.sign != nil {
		for _, f := range p.flows {
			sum += pt.sign(f) * expected[f.index]
		}
		return sum
	}
	if pt.index == laterPremiums && p.traced.Premium == trace.Equivalence {
		return expected[firstPremium] + expected[laterPremiums]
	}
	return expected[pt.index]
}

// pasteExpected writes a stage's expected payments, and returns their net outgo.
func (p *pass) pasteExpected(l *line, pt part, expected []float64) *fx.Expr {
	if p.pricing && p.traced.Premium != trace.Searched {
		return l.row.Constant(pt.column(of(colExpected, 0, "Net outgo")), p.partOf(pt, expected), pastedStyle)
	}
	var net []*fx.Expr
	for _, f := range p.flows {
		outgo := expected[f.index]
		if pt.sign != nil {
			outgo *= pt.sign(f)
		}
		if outgo != 0 {
			net = append(net, f.signed(l.row.Constant(pt.of(colExpected, f), f.signed(fx.Num(outgo)).Value(), pastedStyle)))
		}
	}
	return fx.Add(net...)
}
