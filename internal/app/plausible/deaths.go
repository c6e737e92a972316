package plausible

import (
	"cmp"
	"math"
	"slices"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
)

// fewestDeaths is a tenth of the force of a light modern table, the Standard
// Ultimate of Actuarial Mathematics for Life Contingent Risks.
func fewestDeaths(age float64) float64 { return min(0.00022+0.0000027*math.Pow(1.124, age), 0.3) / 10 }

// mostDeaths is two and a half times the force of a heavy one: the Illustrative Life
// Table of Actuarial Mathematics, with the early deaths of the nineteenth century.
func mostDeaths(age float64) float64 { return 2.5 * (0.006 + 0.00005*math.Pow(10, 0.04*age)) }

// heaviness is a decrement's rate in old age against [fewestDeaths], if its table
// rises with age as human mortality does, and else 0. Not every table has every age.
func (t *trials) heaviness(row *compute.Row, d compute.Decrement) float64 {
	d.Multiplier, d.MultiplierFormula, d.AgeShift = nil, nil, 0
	for _, ages := range [...][2]int{{50, 80}, {60, 90}, {35, 60}} {
		if young, old := t.rate(row, d, ages[0], 0), t.rate(row, d, ages[1], 0); old > 4*young && old < 200*young {
			return old / fewestDeaths(float64(ages[1]))
		}
	}
	return 0
}

// sameLives says that two decrements act on one life, or in one state.
func sameLives(a, b compute.Decrement) bool {
	return cmp.Or(a.Life, 1) == cmp.Or(b.Life, 1) && parse.Fold(a.From) == parse.Fold(b.From)
}

// deaths lists the decrements of a row's product that are ordinary deaths: those
// that are named so or, for a life that has none, those on its heaviest life table.
func (t *trials) deaths(row *compute.Row) []int {
	all := row.Policy.Product.Decrements
	if found, known := t.deathsOf[row.Policy.Product]; known {
		return found
	}
	isNamed := func(d compute.Decrement) bool { return parse.NamesDeath(d.Cause) && !parse.NamesAccident(d.Cause) }
	weight := func(d compute.Decrement) float64 {
		if d.To != "" || parse.NamesAccident(d.Cause) || parse.NamesLapse(d.Cause) {
			return 0
		}
		return t.heaviness(row, d)
	}
	var found []int
	for i, d := range all {
		outweighs := func(other compute.Decrement) bool {
			return sameLives(d, other) && (isNamed(other) || weight(other) > weight(d))
		}
		if isNamed(d) || !slices.ContainsFunc(all, outweighs) && weight(d) > 0 {
			found = append(found, i)
		}
	}
	t.deathsOf[row.Policy.Product] = found
	return found
}

// mortality is the rate at which one life of a policy dies in the present policy year.
type mortality struct {
	age, rate float64
	// byLifeTable is false for a flat rate, as in an exercise, which only the widest bounds can judge.
	byLifeTable bool
}

func (t *trials) mortality(row *compute.Row, decrement int) mortality {
	all := row.Policy.Product.Decrements
	d := all[decrement]
	age, duration := int(issueAge(row, max(d.Life, 1)-1)), int(max(row.Results[0].Duration, 0))
	// A formula that reads a life table in the wrong unit stops at 1, and so does not rise as one.
	isCapped := d.Table.Axis == compute.ByFormula && t.rate(row, d, 80, 0) > 0.999
	m := mortality{age: float64(age + duration), byLifeTable: isCapped || t.heaviness(row, d) > 0}
	for _, i := range t.deaths(row) {
		if sameLives(d, all[i]) {
			m.rate += t.rate(row, all[i], age, duration)
		}
	}
	return m
}

// checkDeaths judges each life by the table that it uses, since one sex's alone may be in the wrong unit.
func (r *Review) checkDeaths(h *holding) (found bool) {
	type use struct {
		decrement int
		table     string
	}
	var uses []use
	users := map[use][]*compute.Row{}
	for _, row := range h.all.rows {
		all, deaths := row.Policy.Product.Decrements, r.trials.deaths(row)
		for n, i := range deaths {
			// The sick die at rates of their own.
			if parse.Fold(all[i].From) != parse.Fold(all[0].From) || slices.ContainsFunc(deaths[:n], func(j int) bool { return sameLives(all[i], all[j]) }) {
				continue
			}
			u := use{i, all[i].Table.Name}
			if users[u] = append(users[u], row); len(users[u]) == 1 {
				uses = append(uses, u)
			}
		}
	}
	for _, u := range uses {
		found = r.checkLife(h, users[u], u.decrement) || found
	}
	return found
}

func (r *Review) checkLife(h *holding, rows []*compute.Row, decrement int) bool {
	const mostFlat, longTerm = 0.1, 10
	verdict, odd := "hardly anyone dies", most(rows, func(row *compute.Row) bool {
		m := r.trials.mortality(row, decrement)
		return m.byLifeTable && m.rate < fewestDeaths(m.age) || m.rate > 0 && m.rate < fewestDeaths(m.age)/4
	})
	if odd == nil {
		verdict, odd = "far too many die", most(rows, func(row *compute.Row) bool {
			m, term := r.trials.mortality(row, decrement), row.Policy.Term
			return m.rate > mostDeaths(m.age) &&
				(m.byLifeTable || m.rate > mostFlat && m.age >= adult && len(rows) >= fewPolicies && (term == 0 || term >= longTerm))
		})
	}
	if odd == nil {
		return false
	}
	m, where := r.trials.mortality(odd[0], decrement), h.name
	if table := odd[0].Policy.Product.Decrements[decrement].Table.Name; table != "" {
		where += " by the table '" + table + "'"
	}
	r.warn(report.DeathsOutOfLine, odd[0], inDecrement(decrement, "Table"), "%s in %s: at age %v, as for policy %s, it is %s in 1,000 a year; "+
		"check the table's unit under Holds in the Tables sheet, and this row's Multiplier and Age shift", verdict, where, m.age, odd[0].Policy.ID, figure(1000*m.rate, 2))
	return true
}
