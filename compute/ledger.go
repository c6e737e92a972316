package compute

import (
	"fmt"
	"slices"
)

// ledger says how a plan's flows are summed into the columns that one pass of
// the recursion carries. A pass with one column values one policy's loss; with
// a column for each of its amounts, it values all policies that differ only in those.
type ledger struct {
	width int
	// later and first give each flow's entry after the first policy year, and in it.
	later, first []posting
	// byCause sends a claim to the column of its cause, unless it is a premium.
	byCause bool

	// The factor reserve stands for the sum of a group of columns, each times its
	// share (1 if shares is nil). A flow that has it adds group g's reserve to
	// column into[flow][g]. Without groups, all columns are one group.
	groups [][]int
	shares []float64
	into   [][]int
}

// posting is where a flow goes, and what it is multiplied by. A weight of 0 leaves it out.
type posting struct {
	column int
	weight float64
}

func (l *ledger) postings(year int) []posting {
	if year == 0 {
		return l.first
	}
	return l.later
}

func (l *ledger) share(column int) float64 {
	if l.shares == nil {
		return 1
	}
	return l.shares[column]
}

// total sums the columns of a value.
func (l *ledger) total(value []float64) float64 {
	sum := 0.0
	for column, x := range value[:l.width] {
		sum += l.share(column) * x
	}
	return sum
}

// sharedLedger has a column for each kind of flow and each way in which an
// amount depends on the policy.
type sharedLedger struct {
	ledger
	columns []column
}

// column is a part of the loss that a policy scales as it does the flow named.
type column struct {
	kind      Kind
	flow      int
	firstYear bool
}

// dependence tells apart the flows that policies scale differently.
func dependence(f *flow, firstYear bool) string {
	growth := 0.0
	if f.GrowthFrom == FromValuation {
		growth = f.Growth
	}
	premium := f.Amount.Premium
	return fmt.Sprint(slices.Sorted(slices.Values(f.Amount.PolicyAmounts)), growth, premium, premium && f.Kind == Benefit, firstYear)
}

// newSharedLedger leaves the weights of flows with the factor reserve to each
// model, since the loss is not linear in them.
func newSharedLedger(flows []flow, splitFirstYear bool) sharedLedger {
	l := sharedLedger{ledger: ledger{later: make([]posting, len(flows)), first: make([]posting, len(flows)), into: make([][]int, len(flows))}}
	var names []string
	var leaders []column
	columnOf := func(group int, kind Kind) int {
		if at := slices.IndexFunc(l.groups[group], func(c int) bool { return l.columns[c].kind == kind }); at >= 0 {
			return l.groups[group][at]
		}
		l.groups[group] = append(l.groups[group], len(l.columns))
		l.columns = append(l.columns, column{kind, leaders[group].flow, leaders[group].firstYear})
		return len(l.columns) - 1
	}
	post := func(i int, firstYear bool) posting {
		group := enlist(&names, dependence(&flows[i], firstYear))
		if group == len(l.groups) {
			l.groups, leaders = append(l.groups, nil), append(leaders, column{flow: i, firstYear: firstYear})
		}
		return posting{columnOf(group, flows[i].Kind), 1}
	}
	for i, f := range flows {
		if !f.Amount.Reserve {
			l.later[i], l.first[i] = post(i, false), post(i, splitFirstYear && f.modified())
		}
	}
	if len(l.groups) == 0 && len(flows) > 0 {
		post(0, false) // flows that all pay the reserve still need a column
	}
	for i, f := range flows {
		for group := 0; f.Amount.Reserve && group < len(l.groups); group++ {
			l.into[i] = append(l.into[i], columnOf(group, f.Kind))
		}
	}
	l.width = len(l.columns)
	return l
}
