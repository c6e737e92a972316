package tables

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"xlval/compute"
	"xlval/internal/base/each"
	"xlval/internal/base/tables/source"
)

// rate is an entry in its place on a table's axis, and where it came from.
type rate struct {
	value float64
	// from is nil where the source has nothing.
	from        *source.Table
	row, column int
	// spread says that the key is one of those that a band or an open key covers,
	// other than the one written.
	spread bool
	// towards is the entry after an interpolated rate, whose own place is that of the entry before.
	towards *rate
}

var missing = rate{value: math.NaN()}

func (r rate) entry() source.Entry { return r.from.Entries[r.row][r.column] }
func (r rate) key() source.Key     { return r.from.Keys[r.row] }

// line holds rates by key, from key 0.
type line []rate

func (l line) at(key int) rate {
	if key < 0 || key >= len(l) {
		return missing
	}
	return l[key]
}

func (l *line) set(key int, r rate) {
	for len(*l) <= key {
		*l = append(*l, missing)
	}
	(*l)[key] = r
}

// spine returns a column of a source, with shift added to its keys.
func spine(t *source.Table, column, shift int) line {
	var l line
	for i, key := range t.Keys {
		entry := t.Entries[i][column]
		if entry.Blank() {
			continue
		}
		from, to := key.From, key.To
		if key.Below {
			from = 0
		}
		if key.Above {
			to = max(to, lastAge)
		}
		for at := from; at <= to; at++ {
			l.set(at+shift, rate{entry.Value, t, i, column, at != key.From, nil})
		}
	}
	return l
}

// layout is a table as the engine looks it up.
type layout struct {
	axis   compute.Axis
	values line
	// selects has a line for each policy year of the select period, by issue age.
	selects []line
	// shifted says that the ultimate rates were found to be keyed by issue age.
	shifted bool
}

// at returns the rate at an attained age, or another key, in a policy year from 1.
func (l layout) at(key, policyYear int) rate {
	if policyYear >= 1 && policyYear <= len(l.selects) {
		return l.selects[policyYear-1].at(key - policyYear + 1)
	}
	return l.values.at(key)
}

// each visits the rates that the source has: the select ones by issue age and
// policy year, and then the others with a policy year of 0.
func (l layout) each(visit func(key, policyYear int, r rate)) {
	for issueAge := range l.issueAges() {
		for year, ages := range l.selects {
			if r := ages.at(issueAge); r.from != nil {
				visit(issueAge+year, year+1, r)
			}
		}
	}
	for key, r := range l.values {
		if r.from != nil {
			visit(key, 0, r)
		}
	}
}

// issueAges is one more than the highest issue age.
func (l layout) issueAges() int {
	return each.Largest(l.selects, func(ages line) int { return len(ages) })
}

var engineAxes = map[source.Axis]compute.Axis{
	source.IssueAge: compute.ByAge, source.AttainedAge: compute.ByAge,
	source.Term: compute.ByAge, source.OtherKey: compute.ByAge, // the one axis whose last entry does not carry on
	source.PolicyYear: compute.ByPolicyYear, source.Duration: compute.ByPolicyYear, source.PolicyMonth: compute.ByPolicyMonth,
	source.StateYear: compute.ByStateYear, source.StateMonth: compute.ByStateMonth,
	source.ProjectionYear: compute.ByProjectionYear, source.ProjectionMonth: compute.ByProjectionMonth, source.Maturity: compute.ByProjectionMonth,
}

// arrange lays out an item's source under Rows, Holds and Interpolate, and makes its table. A
// grid whose columns are not understood makes an empty one, which [Set.Use] refuses.
func (it *item) arrange(rows source.Axis) error {
	it.layout, it.years, it.rowsGiven = layout{axis: compute.ByAge}, nil, rows != ""
	switch t := it.raw; t.Across {
	case source.CalendarYears:
		it.arrangeYears(rows)
	case source.OneColumn, source.PolicyYears:
		axis, err := settleRows(t, rows)
		if err != nil {
			return err
		}
		it.rows = axis
		entries, err := layOut(t, axis)
		if err != nil {
			return err
		}
		it.layout, it.entries = it.convert(entries), it.interpolation.fillAll(holds{unit: it.holds.unit}.convert(entries))
	}
	it.table = it.layout.table(it.name)
	it.table.Force, it.table.Interpolation = it.holds.kind == ofForce, engineInterpolations[it.interpolation]
	if it.years != nil {
		it.table.Improvement = it.years.improvement(it.name, it.layout.values)
	}
	return nil
}

// convert applies Holds and Interpolate. Survivors are filled before they become rates.
func (it *item) convert(entries layout) layout {
	if it.holds.kind == ofSurvivors {
		return it.holds.convert(it.interpolation.fillAll(entries))
	}
	return it.interpolation.fillAll(it.holds.convert(entries))
}

// keyOffset is 1 for durations from 0, which are laid out as policy years, or as months or years in a state.
func keyOffset(t *source.Table, axis source.Axis) int {
	isDuration := axis == source.Duration || axis.IsState() && t.Axis == source.Duration
	if isDuration && len(t.Keys) > 0 && t.Keys[0].From == 0 {
		return 1
	}
	return 0
}

func layOut(t *source.Table, axis source.Axis) (layout, error) {
	l := layout{axis: engineAxes[axis]}
	if t.Across == source.OneColumn {
		l.values = spine(t, 0, keyOffset(t, axis))
		return l, nil
	}
	heads := t.Heads
	last := heads[len(heads)-1]
	switch {
	case last.To > source.MaxAge || t.Keys[len(t.Keys)-1].To > source.MaxAge:
		return l, fmt.Errorf("a select grid may reach age %d and have as many policy years", source.MaxAge)
	case axis == source.AttainedAge && t.Ultimate == nil:
		l.values, l.selects = spine(t, len(heads)-1, 0), make([]line, last.From-1)
		heads = heads[:len(heads)-1]
	case last.Above:
		return l, errors.New("the grid's last column is open, which is clear only with rows by attained age and no other ultimate " +
			"rates; head it Ultimate if row x has the rate at age x+N")
	default:
		l.selects = make([]line, last.To)
		l.values, l.shifted = ultimates(t, axis, last.To)
	}
	for j, head := range heads {
		ages := spine(t, j, 0)
		for year := head.From; year <= head.To; year++ {
			l.selects[year-1] = ages
			if axis == source.AttainedAge {
				l.selects[year-1] = ages[min(year-1, len(ages)):]
			}
		}
	}
	return l, nil
}

func ultimates(t *source.Table, axis source.Axis, period int) (values line, shifted bool) {
	if t.Ultimate == nil {
		return nil, false
	}
	shifted = axis == source.IssueAge && ultimateByIssueAge(t)
	if axis != source.IssueAge || !t.Beside && !shifted {
		return spine(t.Ultimate, 0, 0), false
	}
	// An open issue age says nothing of the ultimate rates at other ages.
	for key, r := range spine(t.Ultimate, 0, 0) {
		if r.from != nil && !r.spread {
			values.set(key+period, r)
		}
	}
	return values, shifted
}

func (l layout) table(name string) *compute.Table {
	t := &compute.Table{Name: name, Axis: l.axis}
	present := func(r rate) bool { return r.from != nil }
	t.First = max(slices.IndexFunc(l.values, present), 0)
	if l.axis != compute.ByAge {
		t.First = max(t.First, 1)
	}
	for key := t.First; key < len(l.values); key++ {
		t.Values = append(t.Values, l.values[key].value)
	}
	for issueAge := range l.issueAges() {
		row := make([]float64, len(l.selects))
		filled := false
		for year, ages := range l.selects {
			row[year], filled = ages.at(issueAge).value, filled || present(ages.at(issueAge))
		}
		if t.Select == nil && !filled {
			t.FirstSelect++
			continue
		}
		t.Select = append(t.Select, row)
	}
	if t.Select == nil && len(l.selects) > 0 {
		t.FirstSelect, t.Select = 0, [][]float64{slices.Repeat([]float64{math.NaN()}, len(l.selects))}
	}
	return t
}
