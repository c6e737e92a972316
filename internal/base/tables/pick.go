package tables

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/tables/source"
)

// pick returns the one table that an address means: the only one, the one after
// its #, or else the one with the name that it is declared under (then byName).
func pick(found []*source.Table, a address, r request) (t *source.Table, byName bool, err error) {
	if len(found) == 0 {
		return nil, false, fmt.Errorf("no table was found in '%s'; it needs a column of ages or years with rates on its right, "+
			"or give two ranges, as in Sheet!A8:A108, C8:C108", r.text)
	}
	if a.pick == "" && len(found) == 1 {
		return found[0], false, nil
	}
	wanted, byName := cmp.Or(a.pick, r.name), a.pick == ""
	// The tables of the collection are named by numbers, which no declared name means.
	matches := matching(found, wanted, !byName)
	if len(matches) == 1 && (!byName || !matches[0].FromCollection()) {
		return matches[0], byName, nil
	}
	names := each.Map(found, func(t *source.Table) string { return t.Name })
	switch {
	case len(matches) > 1 && matches[0].Sheet != matches[len(matches)-1].Sheet:
		return nil, false, fmt.Errorf("several sheets of '%s' have a table '%s'; name the sheet in Source, as in %s#%s",
			a.file, wanted, reference(a.file, matches[0].Sheet, ""), wanted)
	case byName:
		return nil, false, fmt.Errorf("'%s' holds %d tables: %s; pick one in Source, as in %s#%s ('xlval tables' describes them)",
			r.text, len(found), listOf(names), reference(a.file, found[0].Sheet, ""), names[0])
	}
	return nil, false, fmt.Errorf("'%s' does not name one table; there are %s%s", r.text, listOf(names), parse.DidYouMean(wanted, names))
}

// matching finds tables by name, in its own case if that matters. If loosely, it
// goes on to one calendar year of a grid, and then to a table's headers together.
func matching(found []*source.Table, written string, loosely bool) []*source.Table {
	var exact, named, titled, columns []*source.Table
	wanted := parse.Fold(written)
	for _, t := range found {
		title := parse.Fold(strings.ReplaceAll(t.Title, " / ", " "))
		if t.Name == written {
			exact = append(exact, t)
		}
		if parse.Fold(t.Name) == wanted {
			named = append(named, t)
		}
		if !t.FromCollection() && (title == wanted || strings.HasSuffix(title, " "+wanted)) {
			titled = append(titled, t)
		}
		if t.Across != source.CalendarYears {
			continue
		}
		for j, head := range t.Heads {
			if year := head.String(); wanted == year || wanted == parse.Fold(t.Name+" "+year) {
				columns = append(columns, t.Column(j))
			}
		}
	}
	switch {
	case len(exact) == 1 && !slices.ContainsFunc(named, func(t *source.Table) bool { return t.Sheet != exact[0].Sheet }):
		return exact
	case len(named) > 0 || !loosely:
		return named
	case len(columns) > 0:
		return columns
	}
	return titled
}

// pickedText is the Source that says outright what the request's name picked.
func pickedText(r request) string { return r.text + "#" + r.name }

// listOf quotes the first few of some names.
func listOf(names []string) string {
	const most = 8
	text := "'" + strings.Join(slices.Clip(names[:min(len(names), most)]), "', '") + "'"
	if len(names) > most {
		text += fmt.Sprintf(" and %d more", len(names)-most)
	}
	return text
}
