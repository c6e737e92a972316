package compute

import (
	"cmp"
	"maps"
	"slices"

	"xlval/compute/internal/numeric"
)

// tally sums the batches of a portfolio, in their order.
type tally struct {
	Portfolio
	rows           int
	control, shown controlSum
	bases          []totalSum
	groups         map[string][]totalSum
	risk           riskSum
	causes         []string
	parts          [][3]partSum // by cause and split
	projection     projectionSum
	byGroup        projections
	movement       movementSum
}

func newTally(p Portfolio) *tally {
	return &tally{Portfolio: p, bases: make([]totalSum, p.Bases), groups: map[string][]totalSum{}}
}

func (t *tally) add(b *batch) {
	for i := range b.rows {
		t.addRow(&b.rows[i])
	}
	for i := range b.parts {
		p := &b.parts[i]
		for _, group := range p.projections.groups {
			if t.projection.merge(p.projections.of(group)); t.ProjectionByGroup {
				t.byGroup.of(group).merge(p.projections.of(group))
			}
		}
		for j := range p.changes {
			t.movement.add(&p.changes[j])
		}
	}
}

func (t *tally) addRow(row *Row) {
	t.rows++
	group := t.groups[row.Group]
	if group == nil {
		group = make([]totalSum, t.Bases)
		t.groups[row.Group] = group
	}
	for i := range row.Results {
		t.bases[i].add(row.Count, &row.Results[i])
		if group[i].add(row.Count, &row.Results[i]); i > 0 {
			t.bases[i].change.add(row.Count, &row.Results[0], &row.Results[i])
			group[i].change.add(row.Count, &row.Results[0], &row.Results[i])
		}
	}
	main := &row.Results[0]
	if main.Status != Valued {
		return
	}
	t.control.add(holding{row.Count, main.Premium, row.Policy.Amounts}, 1)
	t.shown.add(holding{count: row.Count, amounts: main.Shown}, 1)
	if row.Bases[0].measuresRisk() {
		t.risk.add(row)
	}
	if row.Splits != nil {
		t.addSplits(row.Count, row.Splits.Causes)
	}
}

func (t *tally) addSplits(count float64, splits []CauseSplit) {
	for _, split := range splits {
		i := enlist(&t.causes, split.Cause)
		if i == len(t.parts) {
			t.parts = append(t.parts, [3]partSum{})
		}
		for j, part := range [...]Part{split.Independent, split.Dependent, split.Loewy} {
			t.parts[i][j].add(count, part)
		}
	}
}

func (t *tally) totals(m *matcher) *Totals {
	totals := &Totals{Rows: t.rows, Control: t.control.control(), Shown: t.shown.control().Amounts, Bases: totalsOf(t.bases), Risk: t.risk.risk(t.bases[0].valued)}
	totals.Reinsurance, totals.Changes = reinsuranceOf(t.bases, t.bases), changesOf(t.bases)
	for _, name := range slices.Sorted(maps.Keys(t.groups)) {
		sums := t.groups[name]
		group := GroupTotal{Group: name, Bases: totalsOf(sums), Reinsurance: reinsuranceOf(sums, t.bases), Changes: changesOf(sums)}
		if t.ProjectionByGroup && t.ProjectionPerYear > 0 {
			group.Projection = t.byGroup.of(name).alignedWith(&t.projection).projection(t.ProjectionPerYear)
		}
		totals.Groups = append(totals.Groups, group)
	}
	for i, parts := range t.parts {
		totals.Causes = append(totals.Causes, CauseSplit{t.causes[i], parts[0].part(), parts[1].part(), parts[2].part()})
	}
	if t.ProjectionPerYear > 0 {
		totals.Projection = t.projection.projection(t.ProjectionPerYear)
	}
	if m != nil {
		totals.Movement = t.movement.movement(m.strays(), len(t.Previous.AmountIndex))
	}
	return totals
}

type totalSum struct {
	valued, expired, rejected, excluded                             int
	count, premium, benefits, expenses, premiums, reserve, negative numeric.Sum
	reinsurance                                                     reinsuranceSum
	change                                                          changeSum
}

func (t *totalSum) add(count float64, r *Result) {
	switch r.Status {
	case Rejected:
		t.rejected++
	case Excluded:
		t.excluded++
	case Expired:
		t.expired++
	case Valued:
		t.valued++
		t.count.Add(count)
		t.premium.Add(count * r.Premium)
		t.benefits.Add(count * r.PVBenefits)
		t.expenses.Add(count * r.PVExpenses)
		t.premiums.Add(count * r.PVPremiums)
		t.reserve.Add(count * r.Booked)
		t.negative.Add(count * min(r.Booked, 0))
		t.reinsurance.add(count, r)
	}
}

func totalsOf(sums []totalSum) []Total {
	totals := make([]Total, len(sums))
	for i, t := range sums {
		totals[i] = Total{
			Valued: t.valued, Expired: t.expired, Rejected: t.rejected, Excluded: t.excluded, Count: t.count.Value(), Premium: t.premium.Value(),
			PVBenefits: t.benefits.Value(), PVExpenses: t.expenses.Value(), PVPremiums: t.premiums.Value(),
			Reserve: t.reserve.Value(), Negative: t.negative.Value(),
		}
	}
	return totals
}

// holding is a number of policies, with the premium and the amounts of each.
type holding struct {
	count, premium float64
	amounts        []float64
}

type controlSum struct {
	count, premium numeric.Sum
	amounts        []numeric.Sum
}

func (c *controlSum) add(h holding, sign float64) {
	count := sign * h.count
	c.count.Add(count)
	c.premium.Add(count * h.premium)
	c.widen(len(h.amounts))
	for i, amount := range h.amounts {
		if numeric.Finite(amount) {
			c.amounts[i].Add(count * amount)
		}
	}
}

func (c *controlSum) widen(amounts int) {
	for len(c.amounts) < amounts {
		c.amounts = append(c.amounts, numeric.Sum{})
	}
}

func (c *controlSum) control() Control {
	control := Control{Count: c.count.Value(), Premium: c.premium.Value()}
	for _, amount := range c.amounts {
		control.Amounts = append(control.Amounts, amount.Value())
	}
	return control
}

type partSum struct{ premium, reserve, variance numeric.Sum }

func (s *partSum) add(count float64, part Part) {
	s.premium.Add(count * part.Premium)
	s.reserve.Add(count * part.Reserve)
	s.variance.Add(count * part.Variance)
}

func (s *partSum) part() Part { return Part{s.premium.Value(), s.reserve.Value(), s.variance.Value()} }

// leaders is how many of the largest margins and movers are listed.
const leaders = 10

// rank adds an entry to a list of the largest, in which earlier entries win ties.
func rank[T Margin | Mover](list []T, entry T, size func(T) float64) []T {
	if len(list) == leaders && size(entry) <= size(list[leaders-1]) {
		return list
	}
	list = append(list, entry)
	slices.SortStableFunc(list, func(a, b T) int { return cmp.Compare(size(b), size(a)) })
	return list[:min(len(list), leaders)]
}
