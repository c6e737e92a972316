package compute

import (
	"slices"
	"sync"

	"xlval/compute/internal/calendar"
)

// sharedYears holds the years that models of different terms have in common: the whole
// years within the term. That halves the work where it is greatest: in an anchored
// book, which has unit values for every duration, and in the many columns of treaties.
//
// A year of a product with one state comes down to two outcomes, so that is what is
// kept: the chance of staying and what is then paid, and the chance of leaving
// and the means and covariances of what is then paid.
type sharedYears struct {
	mu sync.Mutex
	// years count from first, and are nil until worked out.
	first int
	years [][]float64
}

// sharesYears says that the years can be kept as sharedYears. A guarantee is worth more the longer the term.
func (c *unitValues) sharesYears() bool {
	return len(c.states) == 1 && !c.transitions && !c.clocked && !c.reserve && !c.guarantee && !c.program.personal() &&
		c.program.uses&usesTerm == 0 && len(c.program.series) == 0 && c.birthdays == nil
}

// yearsOf returns those that some unit values share from a policy year on.
func (s *cache) yearsOf(c *unitValues, first int) *sharedYears {
	key := c.key
	key.term = 0
	return share(s, &s.years, key, sharedYearsSize, func() *sharedYears { return &sharedYears{first: first} })
}

// backBySharedYears is backTo for unit values that share their years.
func (w *worker) backBySharedYears(c *unitValues, at calendar.Point) {
	shared := w.cache.yearsOf(c, calendar.Floor(at.T))
	for year := range c.yearsBack(at) {
		w.backByTerms(c, shared, year, at)
	}
}

// backByTerms is backYear for them.
func (w *worker) backByTerms(c *unitValues, s *sharedYears, year int, at calendar.Point) {
	p, common := &w.pass, calendar.Floor(c.horizon)
	if year == common-1 && slices.ContainsFunc(c.chain.rows, func(row Decrement) bool { return row.Until.Kind == Maturity }) {
		common = calendar.Ceil(c.horizon) - 1 // the last year's last instant is this term's own
	}
	if year >= common {
		p.backYear(year, at)
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if missing := year - s.first + 1 - len(s.years); missing > 0 {
		s.years = append(s.years, make([][]float64, missing)...)
		w.cache.spend(missing * 8 * (5 + c.unitColumns.width + c.size()))
	}
	kept := &s.years[year-s.first]
	if *kept == nil {
		steps := p.build(year, at, c.end(), true)
		if !p.merged.on {
			p.replay(&p.losses[0], steps)
			return
		}
		*kept = p.losses[0].Condense(&steps[0].Branches[0])
	}
	p.losses[0].BackCondensed(*kept)
}
