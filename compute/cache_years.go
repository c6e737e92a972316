package compute

import (
	"slices"
	"sync"

	"xlval/compute/internal/calendar"
)

// sharedYears holds the years that models of different terms have in common: the whole
// years within the term. An anchored book has unit values for every duration, and
// this halves the work of solving them.
//
// A year of a product with one state comes down to two outcomes, so that is what is
// kept: the chance of staying and what is then paid, and the chance of leaving
// and the means and covariances of what is then paid.
type sharedYears struct {
	mu sync.Mutex
	// years count from that of the valuation, and are nil until worked out.
	years [][]float64
}

// sharesYears says that the years can be kept as sharedYears, and that other
// terms are likely to want them. A guarantee is worth more the longer the term,
// and policies with dates seldom share a duration that is not whole months.
func (c *unitValues) sharesYears(at calendar.Point) bool {
	return len(c.states) == 1 && !c.transitions && !c.clocked && !c.reserve && !c.guarantee && !c.program.personal() && c.program.uses&usesTerm == 0 && len(c.program.series) == 0 && calendar.Falls(at.T, 12) && c.birthdays == nil
}

// backBySharedYears is backTo for unit values that share their years.
func (w *worker) backBySharedYears(c *unitValues, at calendar.Point) {
	key, p, first := c.key, &w.pass, calendar.Floor(at.T)
	key.term = 0
	s := share(w.cache, &w.cache.years, key, sharedYearsSize, func() *sharedYears { return &sharedYears{} })
	s.mu.Lock()
	defer s.mu.Unlock()
	common := calendar.Floor(c.horizon) - first
	if slices.ContainsFunc(c.chain.rows, func(row Decrement) bool { return row.Until.Kind == Maturity }) {
		common = calendar.Ceil(c.horizon) - 1 - first // the last year's last instant is this term's own
	}
	if missing := common - len(s.years); missing > 0 {
		s.years = append(s.years, make([][]float64, missing)...)
		w.cache.spend(missing * 8 * (5 + c.unitColumns.width + c.size()))
	}
	for year := range c.yearsBack(at) {
		if year-first >= common {
			p.backYear(year, at)
			continue
		}
		if s.years[year-first] == nil {
			steps := p.build(year, at, c.end(), true)
			if !p.merged.on {
				p.replay(&p.losses[0], steps)
				continue
			}
			s.years[year-first] = p.losses[0].Condense(&steps[0].Branches[0])
		}
		p.losses[0].BackCondensed(s.years[year-first])
	}
}
