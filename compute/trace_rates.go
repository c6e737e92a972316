package compute

import (
	"math"

	"xlval/compute/internal/calendar"
	"xlval/compute/internal/survival"
	"xlval/internal/base/trace"
)

// entryAt is at, with the entry's place.
func (t *Table) entryAt(w when) trace.Entry {
	e := trace.Entry{Value: t.at(w)}
	last := t.First + len(t.Values) - 1
	switch t.Axis {
	case Constant, ByFormula:
	case ByAge:
		if e.Key = w.age(); len(t.Select) > 0 && w.year < len(t.Select[0]) {
			e.Select = w.year + 1
		}
	case ByPolicyYear:
		e.Key = min(w.year+1, last)
	case ByProjectionYear, ByStateYear:
		e.Key = min(w.month/12+1, last)
	case ByProjectionMonth, ByPolicyMonth, ByStateMonth:
		e.Key = min(w.month+1, last)
	}
	return e
}

// traceRates describes the rates that have been loaded for the part of a year from s.
func (y *layout) traceRates(s float64) (rates []trace.Rate, gone []bool) {
	rates = make([]trace.Rate, len(y.rates))
	at := rateMoment(y.year, s)
	for i := range y.curves {
		p := &y.curves[i]
		left := p.Left(y.rates, p.Own(y.place(s)))
		for _, row := range p.Rows {
			if rates[row] = y.traceRate(row, &y.rates[row], &at); rates[row].Stop > 0 {
				rates[row].Missing, rates[row].Shared = p.Trouble != survival.Sound || p.Gone, len(p.Rows) > 1 && p.Slack == 0
			}
		}
		spread := y.rates[p.Rows[0]].Timing.Spread
		gone = append(gone, p.Gone || p.Trouble == survival.Sound && left < 1e10*survival.Trial && spread <= survival.Mass)
	}
	return rates, gone
}

// traceRate describes a decrement's rate that has been looked up at a moment.
func (m *policyModel) traceRate(row int, r *survival.Rate, at *moment) trace.Rate {
	d, w := &m.chain.rows[row], m.whenRated(row, at)
	own, _ := m.ownYear(row, at.year, at.T-float64(at.year))
	traced := trace.Rate{
		Entry: d.Table.entryAt(w), At: at.T, Entered: monthOf(at.entered), Improvement: 1, CalendarYear: w.calendarYear,
		Shift: m.lead(row) - float64(own-at.year), Stop: m.until[row] + m.lead(row) - float64(own),
		Added: r.Added, Spread: int(r.Timing.Spread), A: r.Timing.A, B: r.Timing.B, Fallen: r.Mass == 0,
	}
	if traced.Stop <= calendar.SameInstant {
		return trace.Rate{}
	}
	if formula := m.rateFormulas[row].rate; formula != nil {
		traced.Value, _ = m.formulaRate(formula, at)
	}
	if m.stresses != nil {
		now := when{month: m.month(at.T, at.closes)}
		if scale := m.stresses[row].scale; scale != nil {
			traced.ScaleBy = scale.entryAt(now)
		}
		if add := m.stresses[row].add; add != nil {
			traced.Add = add.entryAt(now)
		}
	}
	traced.Whole = r.Added || traced.Value == 1 && !d.Table.Force && r.Law == nil || math.IsInf(traced.Value, 1)
	if d.Table.Improvement != nil && !traced.Whole {
		traced.Improvement = d.Table.Improvement.factor(w.age(), traced.CalendarYear)
	}
	return traced
}
