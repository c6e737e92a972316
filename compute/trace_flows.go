package compute

import (
	"slices"

	"xlval/compute/internal/calendar"
	"xlval/internal/base/trace"
)

// tracedFlows puts the terms of each row together again, but for those that
// multiply the reserve, which make a second flow. A row that reads the reserve's course has one for each state.
type tracedFlows []tracedFlow

type tracedFlow struct {
	// terms are the model's flows. They fall due together, so the first stands for all.
	terms []int
	// timed jumps or bends wherever a term does, and level says that none changes within a year.
	timed *node
	level bool
}

func gatherTerms(flows []flow) (rows tracedFlows) {
	for i := range flows {
		f := &flows[i]
		at := slices.IndexFunc(rows, func(row tracedFlow) bool {
			first := &flows[row.terms[0]]
			return first.at == f.at && (first.reserve == nil) == (f.reserve == nil) && slices.Equal(first.paysIn, f.paysIn)
		})
		if at < 0 {
			at, rows = len(rows), append(rows, tracedFlow{level: true})
		}
		row := &rows[at]
		row.terms, row.level = append(row.terms, i), row.level && f.power == 0 && f.timed == nil
		if row.timed == nil {
			row.timed = f.timed
		} else if f.timed != nil {
			row.timed = apply(OpAdd, row.timed, f.timed)
		}
	}
	return rows
}

// holding returns the traced flow that a term is part of.
func (rows tracedFlows) holding(term int) int {
	return slices.IndexFunc(rows, func(row tracedFlow) bool { return slices.Contains(row.terms, term) })
}

// of returns the traced flows that some terms stand for.
func (rows tracedFlows) of(terms []int) (flows []int) {
	for _, term := range terms {
		if i := rows.holding(term); rows[i].terms[0] == term {
			flows = append(flows, i)
		}
	}
	return flows
}

func (t *tracer) flow(i int) trace.Flow {
	m, first := t.model, t.rows[i].terms[0]
	f := &m.flows[first]
	traced := trace.Flow{Row: f.at.index, OfReserve: f.reserve != nil, Window: t.window(&f.CashFlow), PaysIn: f.paysIn, Begun: m.begun(first, t.from)}
	traced.Modified = slices.ContainsFunc(t.rows[i].terms, func(term int) bool { return m.flows[term].modified() })
	if state := slices.Index(f.paysIn, true); f.course && state >= 0 {
		traced.OnCourse, traced.State = true, m.states[state].inChain
	}
	if f.at.in == InBasis {
		traced.Row = trace.Allowance
	}
	if f.On == OnCertain {
		traced.Certain = t.instalments(i, t.from, calendar.Endless)
	}
	return traced
}

func (t *tracer) window(row *CashFlow) trace.Window {
	w := t.model.window(row)
	traced := trace.Window{Start: w.start, End: w.end}
	switch row.GrowthFrom {
	case FromStart:
		traced.GrowsAfter = calendar.Floor(w.start)
	case FromValuation:
		traced.GrowsAfter = max(0, calendar.Floor(t.now))
	case FromIssue:
	}
	return traced
}

// instalments lists what an annuity pays between two points, if nothing stops it.
func (t *tracer) instalments(i int, from, to calendar.Point) (dues []trace.Due) {
	m, first := t.model, t.rows[i].terms[0]
	f, w := &m.flows[first], m.windows[first]
	if !f.continuous() {
		m.instalments(first, from, to, func(at, share, _ float64) { dues = append(dues, traceDue(i, at, share, f.Arrears)) })
		return dues
	}
	m.stream(t.rows[i].timed, max(from.T, w.start), min(to.T, w.end), m.discount.origin, func(at *moment, share float64) {
		due := traceDue(i, at.exact, share, false)
		due.Within = true
		dues = append(dues, due)
	})
	return dues
}

func traceDue(flow int, at, share float64, closes bool) trace.Due {
	return trace.Due{Flow: flow, Year: calendar.PolicyYear(at, closes), Share: share, At: at, Paid: at, Closes: closes}
}
