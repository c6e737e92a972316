package golden

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"xlval/compute"
	"xlval/internal/base/seal"
	"xlval/internal/base/tables"
)

// compareTables goes by the rates as the valuation takes them, so it does not
// matter which sheet or file they came from, or whether they are per 1000.
func (d *differ) compareTables() {
	a, b := d.a.book.Tables(), d.b.book.Tables()
	for _, name := range b.Names() {
		was, declared := a.Lookup(name)
		now, _ := b.Lookup(name)
		if !declared {
			d.Assumptions.add(Difference{Kind: Added, Sheet: seal.Tables, Item: name})
		} else if changes := d.changedRates(b, was, now); changes != nil {
			d.Assumptions.add(Difference{Kind: Changed, Sheet: seal.Tables, Item: name, Cells: changes})
		}
	}
	for _, name := range a.Names() {
		if _, declared := b.Lookup(name); !declared {
			d.Assumptions.add(Difference{Kind: Gone, Sheet: seal.Tables, Item: name})
		}
	}
}

var axisNames = [...]string{compute.Constant: "entry", compute.ByAge: "age", compute.ByPolicyYear: "policy year",
	compute.ByProjectionYear: "projection year", compute.ByProjectionMonth: "projection month", compute.ByPolicyMonth: "policy month",
	compute.ByStateYear: "state year", compute.ByStateMonth: "state month"}

// formOf describes all of a table but its entries.
func formOf(t *compute.Table) (form string) {
	switch {
	case t == nil:
		return "cannot be read"
	case t.Law != nil && t.Law.Omega != 0:
		form = fmt.Sprintf("De Moivre(%d)", t.Law.Omega)
	case t.Law != nil:
		form = fmt.Sprintf("Makeham(%v, %v, %v)", t.Law.A, t.Law.B, t.Law.C)
	case t.Force:
		form = "forces by " + axisNames[t.Axis]
	default:
		form = "rates by " + axisNames[t.Axis]
	}
	form += [...]string{compute.Linear: ", linear", compute.LogLinear: ", log-linear"}[t.Interpolation]
	if t.Improvement != nil {
		form += fmt.Sprintf(", improved from %d", t.Improvement.BaseYear)
	}
	return form
}

// entry is a place in a table, or in its improvement.
type entry struct {
	improvement bool
	// key is the attained age, or the year or month. year is the policy year of a
	// select rate or the calendar year of an improvement, and otherwise 0.
	key, year int
}

func entriesOf(t *compute.Table) map[entry]float64 {
	entries := map[entry]float64{}
	for i, rate := range t.Values {
		entries[entry{key: t.First + i}] = rate
	}
	for i, rates := range t.Select {
		for k, rate := range rates {
			entries[entry{key: t.FirstSelect + i + k, year: k + 1}] = rate
		}
	}
	if scale := t.Improvement; scale != nil {
		for i, rates := range scale.Rates {
			for j, rate := range rates {
				entries[entry{true, scale.FirstAge + i, scale.FirstYear + j}] = rate
			}
		}
	}
	maps.DeleteFunc(entries, func(_ entry, rate float64) bool { return math.IsNaN(rate) })
	return entries
}

func (d *differ) changedRates(set *tables.Set, a, b *compute.Table) (changes []Change) {
	if formOf(a) != formOf(b) {
		changes = append(changes, Change{Name: "form", Was: &Value{Text: formOf(a)}, Now: Value{Text: formOf(b)}})
	}
	if a == nil || b == nil {
		return changes
	}
	before, after := entriesOf(a), entriesOf(b)
	all := maps.Clone(before)
	maps.Copy(all, after)
	for _, at := range slices.SortedFunc(maps.Keys(all), compareEntries) {
		var was, now Value
		was.Number, was.IsNumber = before[at]
		now.Number, now.IsNumber = after[at]
		if was.IsNumber != now.IsNumber || !d.options.sameNumber(was.Number, now.Number) {
			cell, name := at.describe(set, b)
			changes = append(changes, Change{Cell: cell, Name: name, Was: &was, Now: now})
		}
	}
	return changes
}

func compareEntries(a, b entry) int {
	switch {
	case a.improvement == b.improvement:
		return cmp.Or(cmp.Compare(a.key, b.key), cmp.Compare(a.year, b.year))
	case a.improvement:
		return 1
	}
	return -1
}

func (e entry) describe(set *tables.Set, t *compute.Table) (cell, name string) {
	name = fmt.Sprintf("%s %d", axisNames[t.Axis], e.key)
	switch {
	case e.improvement && e.year > 0:
		return set.ImprovementOrigin(t.Name, e.key, e.year), fmt.Sprintf("improvement at %s in %d", name, e.year)
	case e.improvement:
		return set.ImprovementOrigin(t.Name, e.key, e.year), "improvement at " + name
	case e.year > 0:
		return set.Origin(t.Name, e.key, e.year), fmt.Sprintf("%s, policy year %d", name, e.year)
	}
	const pastSelection = 1000
	return set.Origin(t.Name, e.key, pastSelection), name
}
