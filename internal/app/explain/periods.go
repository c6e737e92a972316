package explain

import (
	"fmt"
	"slices"

	"xlval/compute"
	fx "xlval/internal/app/explain/internal/formula"
	"xlval/internal/base/each"
	"xlval/internal/base/look"
	"xlval/internal/base/trace"
)

// line is the row of one period, for a policy that starts it in one state.
type line struct {
	row    *fx.Row
	period *trace.Period
	cohort
	// peers are by state: the period's lines or, in a monthly run, the entries at its end.
	// before and next are in the same state, and last says that the line leads to no other.
	peers        []*line
	before, next *line
	last         bool

	dates
	curves []*survivalCurve
	// integrated says that what happens between the start and the end needs nodes.
	integrated bool
	// points are the moments at which the policy can leave; nodes are some of them.
	points, nodes []*point
}

// dates are the cells that place a period.
type dates struct {
	// span is in the policy year, and ofAge in the year of age of each life whose age is not whole.
	span
	ofAge                                []span
	year, start, end, interest, discount *fx.Expr
}

func (l *line) cells() *fx.Row {
	if l == nil {
		return nil
	}
	return l.row
}

// point is an instant, a node, or the whole inside of a period where it does not
// matter when in it an exit falls.
type point struct {
	row *fx.Row
	// dues are the claims and continuous payments that count here.
	dues []trace.Due
	// moves are those that can be made here; their chances are in the row.
	moves                  []*trace.Move
	time, discount, weight *fx.Expr
	// closes says that the period's continuous payments have all been made.
	closes bool

	// For a node: its place among the line's nodes, where its piece starts among
	// them, and that piece's After. node is -1 for any other point.
	node, piece int
	after       [][]float64
}

func rowsOf(points []*point) []*fx.Row {
	return each.Map(points, func(pt *point) *fx.Row { return pt.row })
}

// over returns a column's cells at the line's points.
func (l *line) over(c fx.Column) fx.Range { return fx.Range{Rows: rowsOf(l.points), Column: c} }

// sumOver adds up a column at the line's points, in the line's own row unless that is its one point.
func (p *pass) sumOver(l *line, c fx.Column) *fx.Expr {
	if p.inline {
		return l.over(c).Sum()
	}
	return l.row.Set(c, l.over(c).Sum())
}

// plan decides which rows there are.
func (p *pass) plan() {
	reached := make([]bool, len(p.run.States))
	for state := p.run.Start; state >= 0 && state < len(reached); state++ {
		if reached[state] = reached[state] || state == p.run.Start; !reached[state] {
			continue
		}
		for _, mv := range p.run.States[state].Moves {
			if mv.To != trace.Out {
				reached[mv.To], p.linked = true, true
			}
		}
	}
	p.inline = true
	for k := range p.run.Periods {
		period, lines := &p.run.Periods[k], make([]*line, len(reached))
		for state := range lines {
			if reached[state] = reached[state] && p.inhabited(period, state); !reached[state] {
				continue
			}
			l := &line{row: p.periods.Row(state), period: period, cohort: cohort{state: state}, peers: lines}
			if lines[state] = l; k > 0 {
				l.before = p.lines[k-1][state]
				l.before.next = l
			}
			l.integrated = p.needsNodes(period, state)
			p.inline = p.inline && !l.integrated && p.pointsIn(period, state) <= 1
		}
		p.lines = append(p.lines, lines)
	}
}

func (p *pass) inhabited(period *trace.Period, state int) bool {
	return period.Rates == nil || !slices.ContainsFunc(p.run.States[state].Curves, func(curve int) bool {
		return period.Gone[curve] || slices.ContainsFunc(p.run.Curves[curve], func(d int) bool { return period.Rates[d].Missing })
	})
}

// movesBy returns a state's moves by the decrements that pass a test.
func (p *pass) movesBy(state int, test func(decrement int) bool) (moves []*trace.Move) {
	for i := range p.run.States[state].Moves {
		if mv := &p.run.States[state].Moves[i]; test(mv.Decrement) {
			moves = append(moves, mv)
		}
	}
	return moves
}

func (p *pass) smoothMoves(period *trace.Period, state int) []*trace.Move {
	return p.movesBy(state, func(d int) bool { return period.Rates != nil && actsThrough(period.Rates[d], period) })
}

func (p *pass) suddenMoves(instant trace.Instant, state int) []*trace.Move {
	return p.movesBy(state, func(d int) bool { return slices.Contains(instant.Decrements, d) })
}

func (p *pass) pointsIn(period *trace.Period, state int) int {
	return min(1, len(p.suddenMoves(period.Opening, state))) + min(1, len(p.smoothMoves(period, state))) + min(1, len(p.suddenMoves(period.Closing, state)))
}

// needsNodes says that a period has no closed form: that it matters when in it a
// policy leaves, or that independent causes compete.
func (p *pass) needsNodes(period *trace.Period, state int) bool {
	moves := p.smoothMoves(period, state)
	for _, due := range period.Inside {
		f := p.flows[due.Flow]
		timed := f.PerYear == compute.Continuously || f.Amount.TimePower > 0 || f.readsReserve() || f.formula != nil && p.traitsOf(p.frame, f.formula).pace == smooth
		if f.streamsIn(state) || timed && slices.ContainsFunc(moves, f.isPaidOn) {
			return true
		}
	}
	if p.linked {
		// The states that lead here need this one's values at the nodes.
		return slices.ContainsFunc(period.Rates, func(r trace.Rate) bool { return actsThrough(r, period) })
	}
	competing := each.Where(p.run.States[state].Curves, func(curve int) bool {
		return slices.ContainsFunc(moves, func(mv *trace.Move) bool { return slices.Contains(p.run.Curves[curve], mv.Decrement) })
	})
	return len(competing) > 1
}

// streamsIn says of a flow that counts inside a period that it is paid continuously in a state.
func (f *flow) streamsIn(state int) bool { return f.On != compute.OnCause && f.PaysIn[state] }

// isPaidOn reports whether a move gives rise to the flow's claim.
func (f *flow) isPaidOn(mv *trace.Move) bool { return slices.Contains(mv.Claims, f.index) }

// begin writes what says which period and state a row is for.
func (p *pass) begin(row *fx.Row, state, year int) *fx.Expr {
	if len(p.run.States) > 1 {
		row.Label(colState, p.stateName(state), look.Plain)
	}
	return row.Constant(colYear, float64(year+1), look.Plain)
}

// addTime writes a line's ages and discount factors, once its start and end are known.
func (p *pass) addTime(l *line) {
	p.addAges(l)
	l.interest = l.row.Set(colInterest, p.curve.rate(l.start.Value()))
	l.discount = l.row.Set(colDiscount, p.curve.between(l.start, l.end, l.interest))
	switch {
	case p.pricing:
	case l.before == nil:
		l.row.Set(colToOrigin, p.curve.between(p.origin, l.start, nil))
	default:
		l.row.Set(colToOrigin, fx.Mul(l.before.row.Get(colToOrigin), l.before.discount))
	}
}

// addPeriod writes a line's times.
func (p *pass) addPeriod(l *line) {
	row, period := l.row, l.period
	l.year = p.begin(row, l.state, period.Year)
	l.from, l.to = row.Constant(colFrom, period.From, look.Plain), row.Constant(colTo, period.To, look.Plain)
	l.start, l.end = row.Set(colStart, fx.Add(l.year, fx.Neg(fx.One), l.from)), row.Set(colEnd, fx.Add(l.year, fx.Neg(fx.One), l.to))
	p.addTime(l)
}

// follow writes a line's times and probabilities.
func (p *pass) follow(l *line) {
	row, period := l.row, l.period
	p.addPeriod(l)
	for i := 0; period.Rates != nil && i < len(p.run.States[l.state].Curves); i++ {
		l.curves = append(l.curves, p.newSurvivalCurve(l, p.run.States[l.state].Curves[i]))
	}
	survival := p.followInstant(l, period.Opening, false, fx.One)
	survival = p.followInside(l, survival)
	row.Set(colSurvival, p.followInstant(l, period.Closing, true, survival))
	for _, mv := range p.run.States[l.state].Moves {
		p.sumOver(l, p.exits(&mv))
	}
	if l.state == p.run.Start && !p.pricing {
		p.addInForce(l)
	}
}

func (p *pass) addInForce(l *line) {
	row, inForce := l.row, fx.One
	if l.before != nil {
		inForce = fx.Mul(l.before.row.Get(colInForce), l.before.row.Get(colSurvival))
	}
	if inForce = row.Set(colInForce, inForce); !p.linked {
		row.Set(colPresent, fx.Mul(inForce, row.Get(colToOrigin)))
	}
}

// ofMove returns the column that a move's cause has in a family.
func (p *pass) ofMove(family fx.Column, mv *trace.Move) fx.Column {
	return of(family, mv.Decrement, p.causes[mv.Decrement])
}

func (p *pass) exits(mv *trace.Move) fx.Column { return p.ofMove(colExits, mv) }

func (p *pass) addPoint(l *line, name string, moves []*trace.Move, dues []trace.Due) *point {
	pt := &point{row: l.row, moves: moves, dues: dues, node: -1}
	if !p.inline {
		pt.row = p.inside.Row(l.state)
		p.begin(pt.row, l.state, l.period.Year)
		if p.run.States[l.state].Clocked {
			pt.row.Constant(colEntered, float64(l.entered), look.Plain)
		}
		pt.row.Label(colPoint, " "+name, look.Plain)
	}
	l.points = append(l.points, pt)
	return pt
}

// followInstant adds the exits at a period's start or end, of those who are
// still there, and returns who is left.
func (p *pass) followInstant(l *line, instant trace.Instant, closes bool, there *fx.Expr) *fx.Expr {
	moves := p.suddenMoves(instant, l.state)
	if moves == nil {
		return there
	}
	name, chances, time, back := "start", colOpening, l.start, fx.One
	if closes {
		name, chances, time, back = "end", colClosing, l.end, l.discount
	}
	pt := p.addPoint(l, name, moves, instant.Claims)
	pt.time, pt.discount, pt.closes = time, back, closes
	if !p.inline {
		pt.time, there = pt.row.Set(colTime, time), pt.row.Set(colThere, there)
	}
	for _, mv := range moves {
		curve := l.curveOf(mv.Decrement)
		at := curve.from
		if closes {
			at = curve.to
		}
		chance := l.row.Set(p.ofMove(chances, mv), curve.strike(mv.Decrement, spot{gone: at}))
		pt.row.Set(p.exits(mv), fx.Mul(there, chance))
		there = fx.Mul(there, fx.Complement(chance))
	}
	return there
}

// followInside is followInstant for the time between the start and the end.
func (p *pass) followInside(l *line, there *fx.Expr) *fx.Expr {
	left := there
	for _, curve := range l.curves {
		if curve.acting != nil {
			atStart := l.row.Set(curve.column(colOwnFrom), curve.survival(spot{gone: curve.from}))
			left = fx.Div(fx.Mul(left, l.row.Set(curve.column(colOwnTo), curve.survival(spot{gone: curve.to}))), atStart)
		}
	}
	moves := p.smoothMoves(l.period, l.state)
	if l.integrated {
		for _, piece := range l.period.Pieces {
			p.addPiece(l, piece, moves, there)
		}
	} else if moves != nil {
		pt, curve := p.addPoint(l, "any time", moves, l.period.Inside), l.curveOf(moves[0].Decrement)
		atStart, atEnd := l.row.Get(curve.column(colOwnFrom)), l.row.Get(curve.column(colOwnTo))
		for _, mv := range moves {
			pt.row.Set(p.exits(mv), fx.Mul(there, curve.exits(mv.Decrement, atStart, atEnd)))
		}
	}
	return left
}

// negligible is a chance of being in force that moves no figure, and below which
// a spreadsheet's 1 - x has no digits left.
const negligible = 1e-13

func (p *pass) addPiece(l *line, piece trace.Piece, moves []*trace.Move, there *fx.Expr) {
	first := len(l.nodes)
	for n, node := range piece.Nodes {
		pt := p.addPoint(l, fmt.Sprintf("node %d of %d", n+1, len(piece.Nodes)), moves, l.period.Inside)
		pt.node, pt.piece, pt.after = len(l.nodes), first, piece.After
		l.nodes = append(l.nodes, pt)
		x, ofAge := p.place(l, pt.row, node)
		pt.time = pt.row.Set(colTime, fx.Add(pt.row.Get(colYear), fx.Neg(fx.One), x.gone))
		pt.weight = pt.row.Constant(colWeight, node.Weight, look.Plain)
		pt.discount = pt.row.Set(colToPoint, discount(l.interest, fx.Sub(x.gone, l.from)))
		p.followNode(l, pt, x, ofAge, there)
	}
}

func (p *pass) followNode(l *line, pt *point, inYear spot, ofAge []spot, there *fx.Expr) {
	for _, curve := range l.curves {
		if curve.acting == nil {
			continue
		}
		x := inYear
		if curve.byAge {
			x = ofAge[curve.life]
		}
		own := curve.survival(x)
		if own.Value() < negligible && !curve.byForces() {
			own = fx.Max(own, fx.Num(negligible/100))
		}
		own = pt.row.Set(curve.column(colOwn), own)
		there = fx.Div(fx.Mul(there, own), l.row.Get(curve.column(colOwnFrom)))
		for _, d := range curve.acting {
			pt.row.Set(of(colForce, d, p.causes[d]), curve.force(d, x, own))
		}
	}
	there = pt.row.Set(colThere, there)
	for _, mv := range pt.moves {
		pt.row.Set(p.exits(mv), fx.Mul(there, pt.row.Get(p.ofMove(colForce, mv)), pt.weight))
	}
}
