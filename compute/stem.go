package compute

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
)

// stem holds the years that cells of different terms have in common: the whole
// years within the term. An anchored book has a cell for every duration, and
// this halves the work of solving them.
//
// A year of a plan with one state comes down to two outcomes, so that is what is
// kept: the chance of staying and what is then paid, and the chance of leaving
// and the means and covariances of what is then paid.
type stem struct {
	mu sync.Mutex
	// years count from that of the valuation, and are nil until worked out.
	years [][]float64
}

// sharesYears says that a cell's years can be kept in a stem, and that other
// cells are likely to want them. A guarantee is worth more the longer the term,
// and policies with dates seldom share a duration that is not whole months.
func (c *cell) sharesYears(at point) bool {
	return len(c.states) == 1 && !c.linked && !c.reserve && !c.guarantee && falls(at.t, 12)
}

// backByStem is backTo for a cell that shares its years.
func (w *worker) backByStem(c *cell, at point) {
	key, p, first := c.key, &w.pass, floor(at.t)
	key.term = 0
	s := share(w.store, &w.store.stems, key, stemSize, func() *stem { return &stem{} })
	s.mu.Lock()
	defer s.mu.Unlock()
	common := floor(c.horizon) - first
	if slices.ContainsFunc(c.chain.rows, func(row Decrement) bool { return row.Until.Kind == Maturity }) {
		common = ceil(c.horizon) - 1 - first // the last year's last instant is this term's own
	}
	if missing := common - len(s.years); missing > 0 {
		s.years = append(s.years, make([][]float64, missing)...)
		w.store.spend(missing * 8 * (5 + c.shared.width + c.measure().size()))
	}
	for year := floor(c.horizon); year >= first && at.before(c.end()); year-- {
		if year-first >= common {
			p.backYear(year, at)
			continue
		}
		if s.years[year-first] == nil {
			steps := p.layOut(year, at, c.end(), true)
			if !p.fused.on {
				p.replay(&p.tracks[0], steps)
				continue
			}
			s.years[year-first] = p.tracks[0].condense(&steps[0].branches[0])
		}
		p.tracks[0].backCondensed(s.years[year-first])
	}
}

// condense returns a fused year as two outcomes.
func (v *valuation) condense(br *branch) []float64 {
	e, m := &br.exits[0], &v.mixture
	year := make([]float64, 2+v.columns+v.size)
	year[0], year[1] = br.stay, floats.Sum(e.chance)
	copy(year[2:], br.held)
	if year[1] != 0 {
		m.reset(len(e.chance), v.columns)
		m.addEnds(e.chance, v.columns, e.pay)
		floats.Scale(1/year[1], m.weights)
		v.measure.mix(year[2+v.columns:], m)
	}
	return year
}

func (v *valuation) backCondensed(year []float64) {
	m := &v.mixture
	m.reset(2, v.columns)
	if year[0] != 0 {
		m.add(year[0], v.columns, nil, year[2:], v.values)
	}
	m.add(year[1], v.columns, nil, nil, year[2+v.columns:])
	v.measure.mix(v.next, m)
	copy(v.values, v.next)
}
