package compute

import (
	"fmt"
	"iter"
	"slices"
	"time"

	"xlval/compute/internal/calendar"
)

// matcher finds each row's previous self, in the order of the rows.
type matcher struct {
	*Previous
	index map[string]int
	// claimed marks the previous rows that have been matched, unread those whose id
	// has come only on a line that could not be read, and excluded those on one not in force.
	claimed, unread, excluded []bool
	exits                     map[string][]Exit
	// recorded marks the exits whose policy is in either list.
	recorded map[string]bool
	interval
}

// interval is the time between the two valuations.
type interval struct {
	from, to time.Time
	// years is its length for policies that carry durations and are in one list only.
	years float64
	known bool
}

// pair is what a row's movement starts from.
type pair struct {
	// before is nil for a policy that is new.
	before                  *Row
	reported, reportedCeded float64
	// unread says that the policy is still listed, on a line that could not be read,
	// and excluded that it is listed as not in force.
	unread, excluded bool
	// exit is the latest in the period, and earlier are those by other causes before it.
	exit    *Exit
	earlier []Exit
	interval
}

func newMatcher(previous *Previous) *matcher {
	rows := len(previous.Rows)
	m := &matcher{
		Previous: previous, index: make(map[string]int, rows), claimed: make([]bool, rows), unread: make([]bool, rows), excluded: make([]bool, rows),
		exits: map[string][]Exit{}, recorded: map[string]bool{},
	}
	for i := range previous.Rows {
		row := &previous.Rows[i]
		if m.claimed[i] = row.Excluded; row.Excluded {
			continue
		}
		if first, seen := m.index[row.Policy.ID]; !seen || previous.Rows[first].Policy.Product == nil {
			m.index[row.Policy.ID] = i
		}
		if m.from.IsZero() && len(row.Bases) > 0 {
			m.from = row.Bases[0].Date
		}
	}
	for _, exit := range previous.Exits {
		m.exits[exit.ID] = append(m.exits[exit.ID], exit)
	}
	return m
}

func (m *matcher) match(rows []Row) ([]pair, error) {
	if err := m.measurePeriod(rows); err != nil {
		return nil, err
	}
	pairs := make([]pair, len(rows))
	for i := range rows {
		policy := &rows[i].Policy
		at, found := m.index[policy.ID]
		switch {
		case !found || m.claimed[at]:
			pairs[i] = pair{exit: m.exit(policy.ID), interval: m.interval}
		case rows[i].Excluded:
			m.excluded[at] = true
		case policy.Product == nil:
			m.unread[at] = true
		default:
			m.claimed[at], pairs[i] = true, m.pair(at)
		}
	}
	return pairs, nil
}

// measurePeriod takes the period's length from the first policies that carry
// durations in both lists, or until there are some, from the valuation dates.
func (m *matcher) measurePeriod(rows []Row) error {
	var advances []float64
	for i := 0; !m.known && i < len(rows); i++ {
		row := &rows[i]
		if m.to.IsZero() && len(row.Bases) > 0 && row.Bases[0] != nil {
			if m.to = row.Bases[0].Date; !m.to.IsZero() && !m.from.IsZero() {
				m.years = calendar.YearsBetween(m.from, m.to)
			}
		}
		if at, found := m.index[row.Policy.ID]; found && row.Policy.Product != nil && row.Policy.Issued.IsZero() {
			if before := &m.Rows[at].Policy; before.Product != nil && before.Issued.IsZero() {
				advances = append(advances, calendar.Snap(row.Policy.Duration-before.Duration))
			}
		}
	}
	if !m.to.IsZero() && m.to.Before(m.from) {
		return fmt.Errorf("the previous valuation, at %s, is later than this one, at %s; swap them", m.from.Format(time.DateOnly), m.to.Format(time.DateOnly))
	}
	if len(advances) > 0 {
		slices.Sort(advances)
		m.years, m.known = max(0, advances[len(advances)/2]), true
	}
	return nil
}

func (m *matcher) pair(at int) pair {
	p := pair{before: &m.Rows[at], reported: entry(m.Reported, at), reportedCeded: entry(m.ReportedCeded, at), exit: m.exit(m.Rows[at].Policy.ID), interval: m.interval}
	for _, exit := range m.exits[p.before.Policy.ID] {
		if p.exit != nil && exit.Cause != p.exit.Cause && m.within(exit.Date) {
			p.earlier = append(p.earlier, exit)
		}
	}

	return p
}

// exit returns a policy's latest exit in the period, or nil.
func (m *matcher) exit(id string) (latest *Exit) {
	exits := m.exits[id]
	for i := range exits {
		if m.recorded[id] = true; m.covers(exits[i].Date) && (latest == nil || !exits[i].Date.Before(latest.Date)) {
			latest = &exits[i]
		}
	}
	return latest
}

// covers says that an exit may belong to the period. One dated before it can, if it was reported late.
func (p interval) covers(date time.Time) bool { return p.to.IsZero() || !date.After(p.to) }

// within says that an exit has no date, or one inside the period.
func (p interval) within(date time.Time) bool {
	return p.covers(date) && (date.IsZero() || date.After(p.from))
}

// leftOver yields, in batches, the previous rows that nothing has matched.
func (m *matcher) leftOver() iter.Seq[[]pair] {
	var pairs []pair
	for at, claimed := range m.claimed {
		if !claimed {
			pairs = append(pairs, m.pair(at))
			pairs[len(pairs)-1].unread, pairs[len(pairs)-1].excluded = m.unread[at], m.excluded[at]
		}
	}
	return slices.Chunk(pairs, 1024)
}

// strays returns a query for each exit in the period whose policy is in neither list.
func (m *matcher) strays() []Query {
	var queries []Query
	for _, exit := range m.Exits {
		if !m.recorded[exit.ID] && m.within(exit.Date) {
			queries = append(queries, Query{exit.ID, "unknown-exit-policy",
				fmt.Sprintf("an exit by %q is recorded, but the policy is in neither valuation; check its id", exit.Cause)})
		}
	}
	return queries
}
