package compute

import (
	"fmt"
	"slices"
)

// lossColumns says how a product's flows are summed into the columns that one pass of
// the recursion carries. A pass with one column values one policy's loss; with
// a column for each of its amounts, it values all policies that differ only in those.
type lossColumns struct {
	width int
	// later and first give each flow's entry after the first policy year, and in it.
	later, first []weighting
	// byCause sends a claim to the column of its cause, unless it is a premium.
	byCause bool

	// The factor reserve stands for the sum of a group of columns, each times its
	// share (1 if shares is nil). A flow that has it adds group g's reserve to
	// column into[flow][g]. Without groups, all columns are one group.
	groups [][]int
	shares []float64
	into   [][]int
}

// weighting is where a flow goes, and what it is multiplied by. A weight of 0 leaves it out.
type weighting struct {
	column int
	weight float64
}

func (l *lossColumns) weightings(year int) []weighting {
	if year == 0 {
		return l.first
	}
	return l.later
}

func (l *lossColumns) share(column int) float64 {
	if l.shares == nil {
		return 1
	}
	return l.shares[column]
}

// total sums the columns of a value.
func (l *lossColumns) total(value []float64) float64 {
	sum := 0.0
	for column, x := range value[:l.width] {
		sum += l.share(column) * x
	}
	return sum
}

// unitColumns has a column for each kind of flow and each way in which an
// amount depends on the policy.
type unitColumns struct {
	lossColumns
	meanings []columnMeaning
}

// columnMeaning is a part of the loss that a policy scales as it does the flow named.
type columnMeaning struct {
	kind      Kind
	flow      int
	firstYear bool
	// treaty is its place in the model's, and times, if set, a flow of that whose weight multiplies too.
	treaty int
	times  *flow
}

// office is the treaty of a column that is the office's own.
const office = -1

// columnWeight returns what a contract multiplies a unit column by.
func (c *contract) columnWeight(p *productModel, column columnMeaning, prem premiums) float64 {
	weight := c.weight(&p.flows[column.flow], prem, column.firstYear)
	if column.times != nil {
		weight *= c.scale(column.times)
	}
	return weight
}

// dependence tells apart the flows that policies scale differently.
func dependence(f *flow, firstYear bool) string {
	return fmt.Sprint(f.weight.spelling(), orOne(f.premium).reads, firstYear)
}

// newUnitColumns leaves the weights of the office's flows with the factor reserve to each
// model, since the loss is not linear in them.
func newUnitColumns(flows []flow, treaties []string, splitFirstYear bool) unitColumns {
	l := unitColumns{lossColumns: lossColumns{later: make([]weighting, len(flows)), first: make([]weighting, len(flows)), into: make([][]int, len(flows))}}
	var names []string
	var leaders []columnMeaning
	columnOf := func(group int, kind Kind) int {
		if at := slices.IndexFunc(l.groups[group], func(c int) bool { return l.meanings[c].kind == kind }); at >= 0 {
			return l.groups[group][at]
		}
		l.groups[group] = append(l.groups[group], len(l.meanings))
		l.meanings = append(l.meanings, columnMeaning{kind: kind, flow: leaders[group].flow, firstYear: leaders[group].firstYear, treaty: office})
		return len(l.meanings) - 1
	}
	place := func(i int, firstYear bool) weighting {
		group := enlist(&names, dependence(&flows[i], firstYear))
		if group == len(l.groups) {
			l.groups, leaders = append(l.groups, nil), append(leaders, columnMeaning{flow: i, firstYear: firstYear})
		}
		return weighting{columnOf(group, flows[i].Kind), 1}
	}
	for i, f := range flows {
		if f.reserve == nil && !f.ceded() {
			l.later[i], l.first[i] = place(i, false), place(i, splitFirstYear && f.modified())
		}
	}
	if len(l.groups) == 0 && len(flows) > 0 {
		place(0, false) // flows that all pay the reserve still need a column
	}
	for i, f := range flows {
		for group := 0; f.reserve != nil && !f.ceded() && group < len(l.groups); group++ {
			l.into[i] = append(l.into[i], columnOf(group, f.Kind))
		}
	}
	l.addTreaties(flows, treaties, leaders, splitFirstYear)
	l.width = len(l.meanings)
	return l
}
