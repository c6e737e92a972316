package reconcile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"xlval/internal/base/each"
	"xlval/internal/base/whatif"
)

func (t term) String() string {
	words := t.words(t.x)
	if t.rows != nil {
		subject := t.subject
		if products := slices.Compact(each.Map(t.edited(), func(row whatif.Row) string { return row.Product })); len(products) == 1 {
			subject += " of " + products[0]
		}
		words = strings.Replace(words, "%s", subject, 1)
	}
	if in := t.tested(); in != nil {
		words += " where " + in.String()
	}
	return words
}

// ordered has the presentation first, as the bridge does.
func (h hypothesis) ordered() hypothesis {
	return append(h.presentation(), h.where(func(t term) bool { return t.isValued() })...)
}

func (h hypothesis) String() string { return strings.Join(each.Map(h.ordered(), term.String), "; ") }

// saysSame reports whether two hypotheses name the same causes, in any order.
func (h hypothesis) saysSame(other hypothesis) bool {
	causes := func(h hypothesis) []string { return slices.Sorted(slices.Values(each.Map(h, term.String))) }
	return slices.Equal(causes(h), causes(other))
}

// removes returns the part of the differences, summed without their signs, that a hypothesis takes away.
func (t *trials) removes(h hypothesis) float64 {
	left, f := 0.0, t.value(h).filled(t.policies)
	for i, p := range t.policies {
		if !p.agrees(f.shown(i)) {
			left += math.Abs(p.theirs - f.shown(i))
		}
	}
	return 1 - left/t.left(nil)
}

// explain describes a hypothesis as it fares on all the policies.
func (t *trials) explain(h hypothesis) Explanation {
	e := t.weigh(t.value(nil), t.value(h))
	x := Explanation{Cause: h.String(), Explains: e.explained, Breaks: e.broken, Exact: e.isExact(0), Removes: t.removes(h)}
	if x.Exact { // but perhaps for some policies only, by some of its terms
		x.Cause = strings.Join(each.Map(h.ordered(), func(part term) string {
			if slices.Contains(t.rough, part.candidate) {
				return part.String() + " (not exact)"
			}
			return part.String()
		}), "; ")
	}
	f := t.value(h)
	for i, p := range t.policies {
		if !p.agrees(f.shown(i)) {
			x.Left += f.gap(i, p)
		}
	}
	valued := h.where(func(t term) bool { return t.isValued() })
	changes, v := t.asTyped(valued), h.view(t.view)
	if isApart := func(t term) bool { return t.tested() != nil && t.advice == nil }; slices.ContainsFunc(valued, isApart) {
		// The formulas that keep a change to some policies are offered only if they work.
		if values, _ := t.valueAs(changes, valued, t.policies); !t.same(values, t.value(valued).own) {
			changes = t.asTyped(valued.where(func(t term) bool { return !isApart(t) }))
			for _, apart := range valued.where(isApart) {
				steps := t.adopt(hypothesis{{apart.candidate, apart.x, nil}}.changes(func(string) bool { return true }))
				x.Adopt = append(x.Adopt, "Value apart the policies whose "+apart.scope.String()+". For those: "+strings.Join(steps, ". "))
			}
		}
	}
	x.Adopt = append(t.adopt(changes), x.Adopt...)
	if x.Set = changes.Set; changes.Columns != nil {
		x.Set = slices.DeleteFunc(slices.Clone(x.Set), func(set string) bool { return strings.Contains(set, "={"+madePrefix) })
	}
	if v.basis != t.view.basis {
		x.Adopt = append(x.Adopt, "Give --basis "+quoted(t.inputs.Bases[v.basis].Name))
	}
	// Total reserve is Count times the booked reserve, or times Reserve without one.
	counted := slices.IndexFunc(h, func(t term) bool { return t.slot == countSlot && t.scope == nil })
	if counted >= 0 && (v.against == bookedColumn || v.against == reserveColumn && !t.inputs.Bases[v.basis].Booked) {
		h, v.against = h.without(counted), totalColumn
	}
	if v.against != t.view.against {
		x.Adopt = append(x.Adopt, "Give --against "+quoted(v.against))
	}
	for _, shown := range h.where(func(t term) bool { return t.advice != nil }) {
		advice := shown.advice(shown.x)
		if shown.scope != nil {
			advice += ", where " + shown.scope.String()
		}
		x.Adopt = append(x.Adopt, advice)
	}
	return x
}

// madePrefix starts the name of a policy column that is made to keep a change to some policies.
const madePrefix = "Their "

// asTyped returns the changes that value all policies at once as a hypothesis does. What
// holds only for some becomes an IF: in its cell if that takes formulas, and else in Columns.
func (c *catalogue) asTyped(h hypothesis) (changes whatif.Changes) {
	literal := func(text string) string {
		if _, isNumber := numberIn(text); isNumber && c.Comma {
			return strings.Replace(text, ".", ",", 1)
		} else if isNumber || isColumn(text) {
			return text
		}
		return `"` + text + `"`
	}
	test := func(s *scope) string {
		tests := s.tests(func(column, value string) string {
			return "{" + column + "} = " + literal(strings.Replace(value, "(blank)", "", 1))
		})
		if len(tests) == 1 {
			return tests[0]
		}
		return c.call("AND", tests...)
	}
	// byColumn returns an entry that is one thing in a scope, and another outside it.
	byColumn := func(name string, s *scope, inside, outside string) string {
		made := whatif.Made{Column: madePrefix + strings.ToLower(name), Formula: c.call("IF", test(s), literal(inside), literal(outside))}
		if i := slices.IndexFunc(changes.Columns, func(known whatif.Made) bool { return known.Formula == made.Formula }); i >= 0 {
			return "{" + changes.Columns[i].Column + "}"
		} else if slices.ContainsFunc(changes.Columns, func(known whatif.Made) bool { return known.Column == made.Column }) {
			made.Column += fmt.Sprint(" ", len(changes.Columns)+1)
		}
		changes.Columns = append(changes.Columns, made)
		return "{" + made.Column + "}"
	}
	for _, t := range h {
		for _, set := range (hypothesis{t}).changes(func(string) bool { return false }).Set {
			label, value, _ := strings.Cut(set, "=")
			setting := label[strings.LastIndex(label, ":")+1:]
			outside := c.standing(setting)
			if i := slices.IndexFunc(changes.Set, func(earlier string) bool { return strings.HasPrefix(earlier, label+"=") }); i >= 0 {
				outside, changes.Set = changes.Set[i][len(label)+1:], slices.Delete(changes.Set, i, i+1)
			}
			if t.scope != nil {
				value = byColumn(setting, t.scope, value, outside)
			}
			changes.Set = append(changes.Set, label+"="+value)
		}
		for _, made := range t.made {
			if t.scope != nil {
				made.Formula = c.call("IF", test(t.scope), made.Formula, "{"+made.Column+"}")
			}
			changes.Columns = append(changes.Columns, made)
		}
		for _, row := range t.edited() {
			cell := cellOf(&changes, row, t.column)
			switch text := t.entry(cell.Text, t.x); {
			case t.tested() == nil:
				cell.Text = text
			case slices.Contains([]string{"Amount", "Table", "Multiplier"}, t.column):
				cell.Text = c.call("IF", test(t.tested()), text, cmp.Or(cell.Text, "1"))
			default:
				cell.Text = byColumn(t.column, t.tested(), text, cell.Text)
			}
		}
	}
	return changes
}

// standing returns a setting as the book gives it, or blank for a default.
func (c *catalogue) standing(setting string) string {
	if given := c.inputs.Bases[c.basis].Setting(setting); given.Source != "default" {
		return given.Value
	}
	return ""
}

// adopt says what to type for some changes.
func (c *catalogue) adopt(changes whatif.Changes) (steps []string) {
	for _, made := range changes.Columns {
		steps = append(steps, fmt.Sprintf("In the sheet Columns, add a row with the Column %s and the Formula %s", made.Column, made.Formula))
	}
	if changes.Set != nil {
		steps = append(steps, "Give "+strings.Join(each.Map(changes.Set, func(set string) string { return "--set " + quoted(set) }), " "))
	}
	type entry struct{ sheet, column, text string }
	var entries []entry
	rows, all := map[entry][]whatif.Row{}, slices.Concat(c.Decrements, c.CashFlows)
	for _, cell := range changes.Cells {
		row := all[slices.IndexFunc(all, func(row whatif.Row) bool { return row.Ref == cell.Ref })]
		e := entry{row.Sheet, cell.Column, cell.Text}
		if rows[e] == nil {
			entries = append(entries, e)
		}
		rows[e] = append(rows[e], row)
	}
	for _, e := range entries {
		cells := strings.Join(each.Map(rows[e], func(row whatif.Row) string { return cmp.Or(row.Cells[e.column], fmt.Sprint("row ", row.Number)) }), ", ")
		switch {
		case rows[e][0].Cells[e.column] == "":
			steps = append(steps, fmt.Sprintf("In %s, under a new header %s, in %s, type: %s", e.sheet, e.column, cells, e.text))
		case e.text == "":
			steps = append(steps, fmt.Sprintf("In %s, clear %s (%s)", e.sheet, cells, e.column))
		default:
			steps = append(steps, fmt.Sprintf("In %s, in %s (%s), type: %s", e.sheet, cells, e.column, e.text))
		}
	}
	return steps
}
