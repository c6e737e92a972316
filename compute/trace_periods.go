package compute

import (
	"math"
	"slices"

	"xlval/internal/base/trace"
)

// periods lists what build would visit. They cannot be read off its steps,
// which leave out whatever a rate or an amount of 0 makes nothing of: on a
// sheet, those can be changed.
func (t *tracer) periods() []trace.Period {
	var periods []trace.Period
	for year := floor(t.from.t); year <= floor(t.model.horizon); year++ {
		periods = t.addYear(periods, year)
	}
	return periods
}

func (t *tracer) addYear(periods []trace.Period, year int) []trace.Period {
	b, from, to := &t.units, t.from, t.model.end()
	first, last := clip(year, &from, &to)
	b.year = year
	t.loadRates(first)
	b.loadAmounts()
	b.smooth = true
	b.cut(first, last)
	for i, s := range b.cuts {
		p := trace.Period{Year: year, From: s, To: s}
		b.moveTo(s, false)
		if b.woolhouse && i == 0 && first < last {
			// These come first, and are no part of the reserve that a payment in advance is a multiple of.
			if p.Advance = t.woolhouse(from, to, false); b.reserve {
				periods, p.Advance = append(periods, p), nil
			}
		}
		if (i > 0 || from.stage == advance) && (s < last || to.stage > advance) {
			p.Advance = append(p.Advance, t.payments(advance)...)
		}
		if s == last {
			if len(p.Advance) > 0 {
				periods = append(periods, p)
			}
			break
		}
		p.To = b.cuts[i+1]
		t.follow(&p, i > 0)
		if b.linked || b.reserve {
			periods = append(periods, t.separate(p)...)
		} else {
			periods = append(periods, p)
		}
		if b.woolhouse && p.To == last {
			periods = t.closeWoolhouse(periods, from, to)
		}
	}
	return periods
}

// closeWoolhouse adds the shares that the end of a stretch takes. They come last,
// and so are part of the reserve that a payment in arrears is a multiple of.
func (t *tracer) closeWoolhouse(periods []trace.Period, from, to point) []trace.Period {
	if last := periods[len(periods)-1]; t.units.reserve {
		periods = append(periods, trace.Period{Year: last.Year, From: last.To, To: last.To})
	}
	last := &periods[len(periods)-1]
	last.Arrears = append(last.Arrears, t.woolhouse(from, to, true)...)
	return periods
}

// trialRate stands in for a rate of 0, so that its cause still has its instants and nodes.
const trialRate = 1e-100

func (t *tracer) loadRates(s float64) {
	b := &t.units
	b.loadRates(s)
	for i := range b.pools {
		p := &b.pools[i]
		for _, row := range p.rows {
			if r := &b.rates[row]; r.q == 0 && r.stop > sameInstant {
				r.q = trialRate
				p.settleTiming(r, max(1-p.slack, trialRate), s, false)
			}
		}
	}
}

// follow fills in a period from its opening exits on.
func (t *tracer) follow(p *trace.Period, later bool) {
	b := &t.units
	if b.projectedRates && later {
		t.loadRates(p.From)
	}
	p.Rates, p.Gone = t.rates(p.From)
	p.Opening = t.strikes(opening)
	logDiscount := b.logDiscount
	b.moveTo(p.To, false)
	sp := stretch{spotAt(p.From), logDiscount, (logDiscount - b.logDiscount) / (p.To - p.From)}
	middle := float64(b.year) + (p.From+p.To)/2
	for _, i := range b.live {
		f, w := &b.flows[i], b.windows[i]
		streams := f.annuity() && f.continuous() && (!b.woolhouse || !approximated(f))
		if (streams || f.On == OnCause) && w.start < middle && middle < w.end {
			due := t.claim(i, b.time(), true)
			due.At = 0
			p.Inside = append(p.Inside, due)
		}
	}
	for i := range b.pools {
		b.pools[i].begin(b.rates, sp.start)
	}
	t.gauge(&sp, p.Inside)
	p.Pieces = t.pieces(&sp, sp.start, spotAt(p.To))
	p.Closing = t.strikes(closing)
	p.Arrears = t.payments(arrears)
}

// gauge sets the steepness from the policy's true amounts.
func (t *tracer) gauge(sp *stretch, inside []trace.Due) {
	b, prem := &t.units, premiums{}
	if t.premiums != nil {
		prem = *t.premiums
	}
	var actual builder
	actual.start(t.model, t.w.loss(t.contract, t.model.plan, prem), demands{aversion: t.aversion})
	actual.year = b.year
	actual.loadAmounts()
	actual.moveTo(b.now, false)
	for _, due := range inside {
		actual.active[due.Flow] = true
	}
	actual.gauge(sp)
	b.spans.steepness, b.spans.tilt = actual.spans.steepness, actual.spans.tilt
}

// headroom is added to the roughness for each year of a piece, so that its rule
// still holds when a rate or the interest is changed on the sheet.
const headroom = 0.3

// shortestTraced ends the halving, whatever the inputs.
const shortestTraced = 1e-40

// pieces is split, with the nodes kept.
func (t *tracer) pieces(sp *stretch, a, z spot) []trace.Piece {
	b, h := &t.units, a.to(z)
	roughness, _ := b.roughness(sp, a, z)
	if b.poles && z.left == 0 && a.left < 1e-14 {
		roughness = finestRule.reach / 4 // the last moment before a pole, which no halving would resolve
	}
	rule := ruleFor(roughness + headroom*h)
	atStart, atEnd := b.singularities(a, z)
	singular := finite(min(atStart, atEnd))
	switch {
	case h > max(shortestTraced, 1e-14*min(a.gone, a.left)) && (rule == nil || singular && (h > 0.5 || roughness > finestRule.reach/2)):
		middle := spot{(a.gone + z.gone) / 2, (a.left + z.left) / 2}
		return append(t.pieces(sp, a, middle), t.pieces(sp, middle, z)...)
	case finite(atStart):
		return logPieces(atStart, z.gone, true)
	case finite(atEnd):
		return logPieces(atEnd, a.left, false)
	case rule == nil:
		rule = finestRule
	}
	piece := trace.Piece{After: rule.after}
	for n, x := range rule.nodes {
		piece.Nodes = append(piece.Nodes, trace.Node{Gone: a.gone + x*h, Left: z.left + (1-x)*h, Weight: rule.weights[n] * h})
	}
	return []trace.Piece{piece}
}

// logPieces covers the given length next to the start or the end of a year, in order of time.
func logPieces(power, length float64, atStart bool) []trace.Piece {
	var pieces []trace.Piece
	ends := depths(power, math.Inf(1))
	if atStart {
		slices.Reverse(ends)
	}
	for i := 1; i < len(ends); i++ {
		piece := trace.Piece{After: finestRule.after}
		for n, x := range finestRule.nodes {
			near := length * math.Exp(-(ends[i-1] + x*(ends[i]-ends[i-1])))
			node := trace.Node{Gone: 1 - near, Left: near, Weight: finestRule.weights[n] * math.Abs(ends[i]-ends[i-1]) * near}
			if atStart {
				node.Gone, node.Left = node.Left, node.Gone
			}
			piece.Nodes = append(piece.Nodes, node)
		}
		pieces = append(pieces, piece)
	}
	return pieces
}

// strikes lists the decrements whose timing has them strike now.
func (t *tracer) strikes(at stage) trace.Instant {
	b := &t.units
	var instant trace.Instant
	for row := range b.rates {
		timing := b.rates[row].timing
		sudden := timing.Spread == Mass || timing.Spread == MonthStart || timing.Spread == MonthEnd
		opens := timing.Spread == MonthStart || timing.Spread == Mass && timing.B == 0
		if sudden && opens == (at == opening) && b.suddenChance(row, at) > 0 {
			instant.Decrements = append(instant.Decrements, row)
		}
	}
	for _, i := range b.live {
		if instant.Decrements != nil && b.flows[i].On == OnCause && b.windows[i].holds(b.time(), at == closing) {
			instant.Claims = append(instant.Claims, t.claim(i, b.time(), at == closing))
		}
	}
	return instant
}

func (t *tracer) claim(flow int, at float64, closes bool) trace.Due {
	due := t.due(flow, at, 1, closes)
	due.Year, due.Paid = t.units.year, 0
	if f := &t.model.flows[flow]; !f.continuous() {
		due.Paid = f.paidAt(at, closes)
	}
	return due
}

func (t *tracer) payments(at stage) []trace.Due {
	b := &t.units
	var dues []trace.Due
	for _, i := range b.dueAt[at] {
		if share := b.due(i); share != 0 {
			dues = append(dues, t.due(i, b.time(), share, at == arrears || b.flows[i].On == OnMaturity))
		}
	}
	return dues
}

// woolhouse lists the shares of the instalments that one end of a stretch takes.
func (t *tracer) woolhouse(from, to point, atEnd bool) []trace.Due {
	b := &t.units
	var dues []trace.Due
	to.stage = advance
	for _, i := range b.live {
		f := &t.model.flows[i]
		if !approximated(f) {
			continue
		}
		level, found := f.Amount.TimePower == 0 && !f.projected, false
		b.instalments(i, from, to, func(at, share float64) {
			nearness := (to.t - at) / (to.t - from.t)
			if atEnd {
				nearness = 1 - nearness
			}
			if level && found {
				dues[len(dues)-1].Share += share * nearness
				return
			}
			dues, found = append(dues, t.due(i, at, share*nearness, f.Arrears)), true
		})
	}
	return dues
}

// separate gives each exit at an instant a period of its own.
func (t *tracer) separate(p trace.Period) []trace.Period {
	var parts []trace.Period
	rates, gone := p.Rates, p.Gone
	add := func(from, to float64) *trace.Period {
		parts = append(parts, trace.Period{Year: p.Year, From: from, To: to, Rates: rates, Gone: gone})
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
