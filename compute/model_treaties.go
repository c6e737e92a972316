package compute

import (
	"fmt"
	"slices"

	"xlval/compute/internal/condition"
)

// A product's treaties have a model of their own, which holds their rows beside the
// office's. Premiums, schedules and all else that is gross come from the model without them.

func (f *CashFlow) ceded() bool { return f.Treaty != "" }

// reports says that a flow is of the side that the model is for: the office's, or else the treaties'.
func (p *productModel) reports(flow int) bool { return p.flows[flow].ceded() == p.forTreaties }

// addTreatyFlows adds the flows of a treaty's row. The gross reserve does not depend on
// them, so where they are not linear in it they read its course, one state at a time.
func (p *productModel) addTreatyFlows(x *compiler, row *CashFlow, at place, paysIn condition.States) {

	view, trial := standpoint{benefit: row.Kind == Benefit}, x.scratch()
	if trial.expand(trial.amount(row, at, view, false)); len(trial.faults) == 0 {
		p.addFlows(x, row, at, paysIn, view)
		return
	}
	for state := range paysIn {
		if only := make(condition.States, len(paysIn)); paysIn[state] && p.chain.canPay(state, row) {
			only[state], view.course, view.state = true, true, state
			p.addFlows(x, row, at, only, view)
		}
	}
}

// addTreaties gives the treaties' flows their columns. The gross reserve is a sum of groups
// of columns, and a flow that pays it has a column for each, so that it stays linear in its weight.
func (l *unitColumns) addTreaties(flows []flow, treaties []string, leaders []columnMeaning, splitFirstYear bool) {
	var names []string
	first := len(l.meanings)
	column := func(i int, meaning columnMeaning, dependsOn string) int {
		meaning.kind, meaning.treaty = flows[i].Kind, indexOf(treaties, flows[i].Treaty)
		name := fmt.Sprint(meaning.kind, meaning.treaty, dependsOn)
		if !slices.Contains(names, name) {
			names, l.meanings = append(names, name), append(l.meanings, meaning)
		}
		return first + slices.Index(names, name)
	}
	for i := range flows {
		switch f := &flows[i]; {
		case !f.ceded():
		case f.reserve == nil:
			early := splitFirstYear && f.modified()
			l.later[i] = weighting{column(i, columnMeaning{flow: i}, dependence(f, false)), 1}
			l.first[i] = weighting{column(i, columnMeaning{flow: i, firstYear: early}, dependence(f, early)), 1}
		default:
			l.later[i].weight, l.first[i].weight = 1, 1
			for group, leader := range leaders {
				leader.times = f
				l.into[i] = append(l.into[i], column(i, leader, fmt.Sprint(dependence(f, false), " of group ", group)))
			}
		}
	}
}
