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
	colEntered    = wide(of(column(1, "", "Entered at end of month", look.Integer), 1, ""), 9)
	colStateYear  = wide(of(column(2, "", "State year", look.Integer), 2, ""), 7)
	colStateMonth = wide(of(column(2, "", "State month", look.Integer), 3, ""), 7)
	colWindow     = column(40, "By the time in the state", "", "")
)

// clock is what a formula reads of the time in a state.
type clock uint8

const (
	stateYear clock = 1 << iota
	stateMonth
	entryTime
)

// clockOf returns what one word reads.
func clockOf(f *compute.Formula) clock {
	bare := f.Op == compute.OpTable && len(f.Args) == 0
	switch {
	case f.Op == compute.OpStateYear, bare && f.Table.Axis == compute.ByStateYear:
		return stateYear
	case f.Op == compute.OpStateMonth, bare && f.Table.Axis == compute.ByStateMonth:
		return stateMonth
	case f.Op == compute.OpEntered:
		return entryTime
	}
	return 0
}

// clockKey is as much of a moment's time in its state as a formula can tell.
type clockKey struct {
	reads        clock
	entry, spent int
}

func (c clock) key(at moment) clockKey {
	key := clockKey{reads: c}
	if c&entryTime != 0 {
		key.entry = at.entered
	}
	if c&stateMonth != 0 {
		key.spent = at.monthsInState()
	} else if c&stateYear != 0 {
		key.spent = at.monthsInState() / 12 * 12
	}
	return key
}

// row adds one for the formulas of a pace that read so much, in the order of a time.
func (k clockKey) row(sheet *fx.Sheet, every pace, time []int) *fx.Row {
	row := sheet.Row(slices.Concat([]int{int(min(every, stepwise)), int(k.reads), k.entry}, time, []int{k.spent})...)
	if k.reads&entryTime != 0 {
		row.Constant(colEntered, float64(k.entry), look.Plain)
	}
	if k.reads&stateYear != 0 {
		row.Constant(colStateYear, float64(k.spent/12+1), look.Plain)
	}
	if k.reads&stateMonth != 0 {
		row.Constant(colStateMonth, float64(k.spent+1), look.Plain)
	}
	return row
}

// describeState says where a policy with named states is, and since when if that counts.
func (p *paper) describeState() {
	run := p.traced.Valuation
	if !run.Named || run.Start == trace.Out {
		return
	}
	entry(p.front, sectionPolicy, "State at the valuation date", "").Label(formFigure(1), run.States[run.Start].Name, fixedStyle.Aligned("right"))
	if p.traced.Duration < 0 || !run.States[run.Start].Clocked && run.Entered == 0 {
		return
	}
	entered := entry(p.front, sectionPolicy, "Entered at end of policy month", "0 is at issue. The next policy month is state month 1").Constant(formFigure(1), float64(run.Entered), fixedStyle)
	months := fx.Floor(fx.Round(fx.Mul(fx.Int(12), p.duration), fx.Int(8)))
	entry(p.front, sectionPolicy, "Whole months in the state", "At the valuation date").Set(formFigure(1), fx.Sub(months, entered))
}

func (f *flowInputs) growsInState() bool {
	return f.growth != nil && f.GrowthFrom == compute.FromStart && f.Start.Kind == compute.InState
}

// inState returns the years in a state between which a flow is paid, and whether it has such an end.
func (f *flow) inState() (w trace.Window, has bool) {
	w = trace.Window{Start: -1, End: math.Inf(1)}
	if start := f.CashFlow.Start; start.Kind == compute.InState {
		w.Start, has = start.Value, true
	}
	if end := f.CashFlow.End; end.Kind == compute.InState {
		w.End, has = end.Value, true
	}
	return w, has
}

// dueInState says whether a payment counts, as far as that depends on the time in the state.
// A maturity comes at its End in the state, or at the term if that is sooner.
func (p *paper) dueInState(f *flow, at moment) bool {
	w, has := f.inState()
	spent := at.at - float64(at.entered)/12
	if !has || f.On != compute.OnMaturity {
		return !has || holds(w, spent, at.closes)
	}
	if f.CashFlow.End.Kind == compute.InState && (p.policy.Term == 0 || at.at < p.policy.Term-sameInstant) {
		w.Start = w.End
	}
	return spent >= w.Start-sameInstant && spent <= w.End+sameInstant
}

// markWindows says of each flow with a Start or an End in the state whether a line's period lies between them.
func (p *pass) markWindows(l *line) {
	spent := (l.start.Value()+l.end.Value())/2 - float64(l.entered)/12
	for _, f := range p.flows {
		w, has := f.inState()
		pays := f.On == compute.OnSurvival && f.PaysIn[l.state] || slices.ContainsFunc(p.run.States[l.state].Moves, func(mv trace.Move) bool { return f.isPaidOn(&mv) })
		if !has || !pays {
			continue
		}
		word := "running"
		if spent < w.Start {
			word = "deferred"
		} else if spent > w.End {
			word = "ended"
		}
		l.row.Label(of(colWindow, f.index, f.name), word, look.Plain.Aligned("right"))
	}
}
