package compute

import (
	"slices"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/survival"
	"xlval/internal/base/trace"
)

// periodRecorder writes down a policy's layout as periods. They cannot be read off
// the recursion's steps, which hold only products and sums of what a sheet shows.
type periodRecorder struct {
	layout
	tracer  *tracer
	periods []trace.Period
	// advance holds the payments that wait for the period which they open.
	advance []trace.Due
}

func (t *tracer) periods() []trace.Period {
	r, m := &periodRecorder{tracer: t}, t.model
	r.start(m, t.atRisk(t.premiums), demands{aversion: t.aversion, editable: true}, r)
	for year := calendar.Floor(t.from.T); year <= calendar.Floor(m.horizon); year++ {
		from, to := t.from, m.end()
		r.load(year, &from, &to)
		r.tell(from, to)
		r.flush()
	}
	if t.monthly || !m.transitions && !m.reserve && !slices.ContainsFunc(m.flows, func(f flow) bool { return f.course }) {
		return r.periods
	}
	var parts []trace.Period
	for _, p := range r.periods {
		parts = append(parts, separate(p)...)
	}
	return parts
}

// add starts a period at the instant in hand, with the payments that wait for one.
func (r *periodRecorder) add() *trace.Period {
	r.periods = append(r.periods, trace.Period{Year: r.year, From: r.now, To: r.now, PastBirthday: r.pastBirthday(r.now), Advance: r.advance})
	r.advance = nil
	return r.last()
}

func (r *periodRecorder) last() *trace.Period { return &r.periods[len(r.periods)-1] }

// flush gives the payments that wait a period of no length.
func (r *periodRecorder) flush() {
	if len(r.advance) > 0 {
		r.add()
	}
}

func (r *periodRecorder) open() {
	p := r.add()
	p.Rates, p.Gone = r.traceRates(r.now)
}

func (r *periodRecorder) pay(at calendar.Stage, flows []int) {
	for _, i := range r.tracer.rows.of(flows) {
		f, share := &r.flows[r.tracer.rows[i].terms[0]], 1.0
		if f.annuity() {
			share /= float64(f.PerYear)
		}
		r.record(at, traceDue(i, r.time(), share, at == calendar.Arrears || f.On == OnMaturity))
	}
}

func (r *periodRecorder) record(at calendar.Stage, dues ...trace.Due) {
	if at == calendar.Advance {
		r.advance = append(r.advance, dues...)
	} else {
		r.last().Arrears = append(r.last().Arrears, dues...)
	}
}

// approximate gives Woolhouse's shares a period of their own where a payment is a
// multiple of the reserve, since they come before it in advance, and after it in arrears.
func (r *periodRecorder) approximate(at calendar.Stage, from, to calendar.Point) {
	if r.reserve && at == calendar.Arrears {
		r.add()
	}
	for _, i := range r.tracer.rows.of(r.approximated) {
		var dues []trace.Due
		for _, due := range r.tracer.instalments(i, from, to) {
			if due.Share *= woolhouseLever(at, due.At, from, to) / (to.T - from.T); dues != nil && r.tracer.rows[i].level {
				dues[0].Share += due.Share
			} else {
				dues = append(dues, due)
			}
		}
		r.record(at, dues...)
	}
	if r.reserve {
		r.flush()
	}
}

func (r *periodRecorder) strike(at calendar.Stage, rows []int) {
	if r.clocked {
		rows = r.closeMonth()
	}
	instant := &r.last().Opening
	if at == calendar.Closing {
		instant = &r.last().Closing
	}
	instant.Decrements, instant.Claims = slices.Clone(rows), r.counting(r.claims, at == calendar.Closing)
}

// sweepUp leaves out those few, whom no figure on a sheet would show.
func (r *periodRecorder) sweepUp([]int) {}

func (r *periodRecorder) integrate(_ *span, pc *survival.Piece, _ float64) {
	p, piece := r.last(), trace.Piece{After: pc.Rule.After}
	if r.tracer.monthly && len(r.streams) == 0 {
		p.To = r.now // nothing happens between its ends
		return
	}
	if p.Pieces == nil {
		p.To, p.Inside = r.now, r.counting(r.live, true)
		for i := range p.Inside {
			p.Inside[i].Within = true
		}
	}
	from, to := r.place(p.From), r.place(p.To)
	for n, at := range pc.Times[:len(pc.Rule.Nodes)] {
		piece.Nodes = append(piece.Nodes, trace.Node{
			Gone: r.partOf(at), Left: 1 - r.segment.to + at.Left, Since: at.Gone - from.Gone, Until: at.Left - to.Left, Weight: pc.Weights[n],
		})
	}
	p.Pieces = append(p.Pieces, piece)
}

// counting lists those of some claims and streams that count now.
func (r *periodRecorder) counting(flows []int, closes bool) (dues []trace.Due) {
	for _, i := range r.tracer.rows.of(flows) {
		if term := r.tracer.rows[i].terms[0]; r.active[term] {
			due := traceDue(i, r.time(), 1, closes)
			if due.Year, due.Paid = r.year, 0; !r.flows[term].continuous() {
				due.Paid = r.flows[term].paidAt(r.time(), closes)
			}
			dues = append(dues, due)
		}
	}
	return dues
}

// separate gives each exit at an instant a period of its own.
func separate(p trace.Period) []trace.Period {
	var parts []trace.Period
	rates, gone := p.Rates, p.Gone
	add := func(from, to float64) *trace.Period {
		parts = append(parts, trace.Period{Year: p.Year, From: from, To: to, PastBirthday: p.PastBirthday, Rates: rates, Gone: gone})
		return &parts[len(parts)-1]
	}
	fall := func(row int) {
		rates = slices.Clone(rates)
		rates[row].Fallen = true
	}
	for _, row := range p.Opening.Decrements {
		add(p.From, p.From).Opening = trace.Instant{Decrements: []int{row}, Claims: p.Opening.Claims}
		fall(row)
	}
	smooth := add(p.From, p.To)
	smooth.Pieces, smooth.Inside = p.Pieces, p.Inside
	for _, row := range p.Closing.Decrements {
		add(p.To, p.To).Closing = trace.Instant{Decrements: []int{row}, Claims: p.Closing.Claims}
		fall(row)
	}
	parts[0].Advance, parts[len(parts)-1].Arrears = p.Advance, p.Arrears
	return parts
}
