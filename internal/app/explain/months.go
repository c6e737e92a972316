package explain

import (
	"fmt"
	"slices"

	fx "xlval/internal/app/explain/internal/formula"
	"xlval/internal/base/each"
	"xlval/internal/base/look"
	"xlval/internal/base/trace"
)

// Named states that are left only at month ends have a line for each period and cohort.
// The policy's own stay, and the states whose time does not count, are on the sheet of
// periods. A move leads to a row on the sheet of entries, and from there to a cohort's first line.

// cohort is those in a state who entered it at the end of one policy month, if that counts.
type cohort struct {
	state, entered int
	// own is the policy's present stay. oldest is all who have stayed so long that their
	// entry makes no difference; it is that of the last to come.
	own, oldest bool
}

// onEntry gives a period's column the heading that it has on the sheet of entries.
func onEntry(c fx.Column, heading string) fx.Column {
	c.Heading = heading
	return c
}

var (
	colEntryReserve  = onEntry(colStay, "Reserve on entry")
	colEntryVariance = onEntry(colVariance, "Variance on entry")
	colEntryRisk     = onEntry(colRiskStay, "Exponential reserve on entry")
)

// foldedInCohorts are the steps that the many rows of later cohorts take inside their formulas.
var foldedInCohorts = each.Map([]fx.Column{
	colRate, colClosing, colToPayment, colToOrigin, colExpected, colAfterMove, colMoves, colLoss, colExitSquares, colStaySquares,
	colAversion, colRiskLoss, colExitRisk, colStayRisk,
}, func(c fx.Column) string { return c.Heading })

// mostFolded keeps such a formula within the 8,192 characters of a cell. Each move adds a term for each flow, and about ten of its own.
const mostFolded = 300

func monthOf(period *trace.Period) int {
	return instant(float64(period.Year)+period.From, trace.InAdvance, false).month()
}

// cohortRows returns about how many rows a run's later cohorts take, with their nodes.
func cohortRows(run *trace.Run) (rows int) {
	for i := 0; run.Monthly && i < len(run.Periods); i++ {
		period, perLine := &run.Periods[i], 1
		for _, piece := range period.Pieces {
			perLine += len(piece.Nodes)
		}
		for _, state := range run.States {
			if state.Clocked {
				rows += perLine * min(state.Oldest+1, monthOf(period)-monthOf(&run.Periods[0]))
			}
		}
	}
	return rows
}

func (p *pass) workMonths() {
	p.startMonths()
	var lines, entries [][]*line
	waiting := []*line{{cohort: cohort{state: p.run.Start, entered: p.run.Entered, own: true}}}
	for k := range p.run.Periods {
		present, entering := p.followPeriod(&p.run.Periods[k], waiting)
		lines, entries = append(lines, present), append(entries, entering)
		waiting = slices.DeleteFunc(slices.Concat(present, entering), func(l *line) bool { return l == nil || l.last })
	}
	for k := range slices.Backward(lines) {
		for _, l := range entries[k] {
			if l != nil {
				p.valueEntry(l)
			}
		}
		for _, l := range lines[k] {
			p.valueLine(l)
		}
	}
}

func (p *pass) startMonths() {
	p.entries = p.table(p.name+"Entries", "what it is worth to enter a state, for the sheet "+p.periods.Name,
		"Each row is for a policy that has just moved, at a month end. It has the payments in arrears then, and the reserve of the next period in that state.", 2)
	p.cohorts = p.table(p.name+"Cohorts", "each later stay in a state whose time counts",
		"Each block follows those who enter at one month end, as the sheet "+p.periods.Name+" does, with the smaller steps inside the formulas.", 3)
	if !slices.ContainsFunc(p.run.States, func(s trace.State) bool { return len(s.Moves)*(len(p.flows)+10) > mostFolded }) {
		p.cohorts.Folded = foldedInCohorts
	}
	if p.traced.Staged {
		p.entries.Note += " The amber figures are xlval's own."
	}
	p.periods.Note = "Each row is for a policy that starts the period in that state. At a month end the causes take their shares in turn. \"Discounted\" is to the start of the period."
	p.linked = true
	p.inline = !slices.ContainsFunc(p.run.Periods, func(period trace.Period) bool { return period.Pieces != nil })
}

// followPeriod gives a line to each cohort that some earlier lines lead to. It returns them, and the entries at the period's end by state.
func (p *pass) followPeriod(period *trace.Period, waiting []*line) (present, entering []*line) {
	byCohort, byState := map[cohort]*line{}, make([]*line, len(p.run.States))
	entering = make([]*line, len(byState))
	for _, before := range waiting {
		c := p.aged(before.cohort, monthOf(period))
		if byCohort[c] == nil && p.hasRates(period, c) {
			l := &line{period: period, cohort: c, peers: entering}
			if p.inFull(c) {
				byState[c.state] = l
				p.beginMonth(l, before)
			} else {
				p.beginCohort(l, present)
			}
			p.followMonth(l)
			byCohort[c], present = l, append(present, l)
		}
		before.next = byCohort[c]
	}
	p.lines = append(p.lines, byState)
	return present, entering
}

// inFull says that a cohort is on the sheet of periods, with a cell for every step.
func (p *pass) inFull(c cohort) bool { return c.own || !p.run.States[c.state].Clocked }

// aged returns the cohort that another's policies are in during a policy month.
func (p *pass) aged(c cohort, month int) cohort {
	switch state := &p.run.States[c.state]; {
	case !state.Clocked:
		return cohort{state: c.state, own: c.state == p.run.Start}
	case !c.own && month-c.entered >= state.Oldest:
		return cohort{state: c.state, entered: month - state.Oldest, oldest: true}
	}
	return c
}

func (p *pass) rateOf(period *trace.Period, c cohort, decrement int) trace.Rate {
	if !c.own && period.Recent != nil && period.Recent[decrement] != nil {
		return period.Recent[decrement][monthOf(period)-c.entered]
	}
	return period.Rates[decrement]
}

// hasRates is false only of a cohort that nobody can be in, or the engine would have rejected the policy.
func (p *pass) hasRates(period *trace.Period, c cohort) bool {
	return !slices.ContainsFunc(p.suddenMoves(period.Closing, c.state), func(mv *trace.Move) bool { return p.rateOf(period, c, mv.Decrement).Missing })
}

// beginMonth starts a line on the sheet of periods. before is one that leads to it.
func (p *pass) beginMonth(l, before *line) {
	if before.row != nil && before.cohort == l.cohort {
		l.before = before
	}
	if l.own {
		l.row = p.periods.Row(-1)
	} else {
		l.row = p.periods.Row(l.state)
	}
	p.addPeriod(l)
	p.addMonths(l)
	p.markWindows(l)
}

// beginCohort starts a line on the sheet of cohorts. It takes its times from the period's first line.
func (p *pass) beginCohort(l *line, present []*line) {
	name, block := p.stateName(l.state), l.entered
	if l.oldest {
		name, block = fmt.Sprintf("%s, %d months or more", name, p.run.States[l.state].Oldest), 12*int(p.run.Horizon+1)
	}
	if l.row = p.cohorts.Row(l.state, block); len(present) == 0 {
		p.addPeriod(l)
	} else {
		l.row.Label(wide(colState, 24), name, look.Plain)
		l.dates = present[0].dates
		l.row.Set(colToOrigin, present[0].row.Get(colToOrigin))
	}
	p.addMonths(l)
}

func (p *pass) addMonths(l *line) {
	month := l.row.Constant(colMonth, float64(monthOf(l.period)+1), look.Plain)
	if p.run.States[l.state].Clocked {
		l.row.Set(colStateMonth, fx.Sub(month, l.row.Constant(colEntered, float64(l.entered), look.Plain)))
	}
}

// followMonth writes a line's probabilities. Each cause takes its share of those whom the earlier ones have left.
func (p *pass) followMonth(l *line) {
	if slices.ContainsFunc(l.period.Inside, func(due trace.Due) bool { return p.flows[due.Flow].streamsIn(l.state) }) {
		for _, piece := range l.period.Pieces {
			p.addPiece(l, piece, nil, fx.One)
		}
	}
	there, moves := fx.One, p.suddenMoves(l.period.Closing, l.state)
	if all := slices.IndexFunc(moves, func(mv *trace.Move) bool { return p.rateOf(l.period, l.cohort, mv.Decrement).Whole }); all >= 0 {
		// Nobody stays past a rate of 1, but an exit may be paid the reserve of one who did.
		moves, l.last = moves[:all+1], !slices.ContainsFunc(p.flows, (*flow).readsReserve)
	}
	if moves != nil {
		pt := p.addPoint(l, "end", moves, l.period.Closing.Claims)
		pt.time, pt.discount, pt.closes = l.end, l.discount, true
		for _, mv := range moves {
			share := p.shareOf(l, mv)
			pt.row.Set(p.exits(mv), fx.Mul(there, share))
			there = fx.Mul(there, fx.Complement(share))
			p.sumOver(l, p.exits(mv))
			if mv.To != trace.Out && l.peers[mv.To] == nil {
				l.peers[mv.To] = p.newEntry(l, mv.To)
			}
		}
	}
	if l.row.Set(colSurvival, there); l.own && !p.pricing {
		p.addInForce(l)
	}
}

// shareOf returns the share that a cause takes at a month end. The later cohorts have theirs on the sheet of rates.
func (p *pass) shareOf(l *line, mv *trace.Move) *fx.Expr {
	c := p.cause(mv.Decrement, l.period.Year, p.rateOf(l.period, l.cohort, mv.Decrement))
	if !c.Whole && c.q.Value() == 1 {
		p.closers = append(p.closers, c.q)
	}
	if p.inFull(l.cohort) {
		return l.row.Set(p.ofMove(colClosing, mv), monthlyShare(l.row.Set(p.ofMove(colRate, mv), c.q)))
	}
	if cell := c.row.Get(c.shareColumn); cell != nil {
		return cell
	}
	return c.row.Set(c.shareColumn, monthlyShare(c.q))
}

// newEntry starts the line, of no length, of those who enter a state at the end of another line.
func (p *pass) newEntry(from *line, state int) *line {
	month := monthOf(from.period) + 1
	l := &line{row: p.entries.Row(state), period: from.period, cohort: cohort{state: state, entered: month}, dates: from.dates}
	l.row.Label(colState, p.stateName(state), look.Plain)
	l.row.Constant(colEntered, float64(month), look.Plain)
	l.last = p.traced.Staged && p.run.States[state].Clocked
	return l
}

func (p *pass) valueEntry(l *line) {
	if l.last {
		p.pasteEntry(l, l.period.Entries[l.state])
		return
	}
	var atEnd *fx.Expr
	for _, pt := range p.parts {
		next := l.next.cells().Get(pt.column(colReserve))
		atEnd = p.pay(l, pt, l.period.Arrears, colArrears, l.next.cells().Get(pt.reserved().column(colReserve)))
		l.row.SetAs(pt.column(colEntryReserve), fx.Add(atEnd, next), strongStyle)
	}
	l.row.Set(colEntryVariance, l.next.cells().Get(colVariance))
	if p.aversion != nil {
		l.row.Set(colEntryRisk, fx.Add(atEnd, l.next.cells().Get(colRisk)))
	}
}

// pasteEntry writes the engine's figures, unless nobody can enter the state then.
func (p *pass) pasteEntry(l *line, e *trace.Entering) {
	if e == nil {
		return
	}
	for _, pt := range p.parts {
		l.row.Constant(pt.column(colEntryReserve), p.partOf(pt, e.Expected), pastedStyle)
	}
	if p.risk {
		l.row.Constant(colEntryVariance, e.Variance, pastedStyle)
	}
	if p.aversion != nil {
		l.row.Constant(colEntryRisk, e.Exponential, pastedStyle)
	}
}
