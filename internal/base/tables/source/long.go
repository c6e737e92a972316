package source

import (
	"cmp"
	"fmt"
	"slices"

	"xlval/internal/base/sheet"
)

// A list is told apart by at most mostClasses columns, within classReach of its keys.
const mostClasses, classReach = 6, 20

// classColumns returns the fewest columns near a run, such as sex and smoker, that
// with the given ones leave no key twice in a group. It returns false if none do.
func (s Sheet) classColumns(r *run, given ...int) ([]int, bool) {
	var classes []int
	for distance := 1; distance <= classReach; distance++ {
		for _, column := range [2]int{r.column - distance, r.column + distance} {
			if len(classes) < mostClasses && !slices.Contains(given, column) && s.isClass(r, column) {
				classes = append(classes, column)
			}
		}
	}
	suffice := func(columns []int) bool { return s.split(r, slices.Concat(given, columns)) != nil }
	if !suffice(classes) {
		return nil, false
	}
	for i := len(classes) - 1; i >= 0; i-- {
		if fewer := slices.Delete(slices.Clone(classes), i, i+1); suffice(fewer) {
			classes = fewer
		}
	}
	slices.Sort(classes)
	return classes, true
}

// isClass reports whether a column has a few words or whole numbers, over and over.
func (s Sheet) isClass(r *run, column int) bool {
	values := map[sheet.Cell]bool{}
	for _, row := range r.rows {
		cell := s.At(row, column)
		if values[cell] {
			continue
		}
		if _, isKey := ReadKey(cell); !isKey && !isWords(cell) || 3*len(values) >= len(r.rows) {
			return false
		}
		values[cell] = true
	}
	return len(values) > 1
}

// split groups a run by the values of some columns, and returns nil if a key repeats in a group.
func (s Sheet) split(r *run, columns []int) []group {
	type member struct {
		name string
		key  Key
	}
	seen := map[member]bool{}
	groups := s.gather(r, columns)
	for _, g := range groups {
		for _, key := range g.keys {
			if seen[member{g.name, key}] {
				return nil
			}
			seen[member{g.name, key}] = true
		}
	}
	return groups
}

func (s Sheet) gather(r *run, columns []int) []group {
	var groups []group
	index := map[string]int{}
	for i, row := range r.rows {
		name := ""
		for _, column := range columns {
			name = joinWords(name, s.At(row, column).String())
		}
		if _, known := index[name]; !known {
			index[name], groups = len(groups), append(groups, group{name: name})
		}
		g := &groups[index[name]]
		g.rows, g.keys = append(g.rows, row), append(g.keys, r.keys[i])
	}
	return groups
}

// longList is a select table with a row for each age and policy year.
type longList struct {
	block
	years, left, right int
	classes            []int
}

// findLongList returns nil unless a run is the ages of such a list.
func (s Sheet) findLongList(r *run) *longList {
	l := &longList{block: block{run: r, headRow: r.top() - 1}, years: -1, left: r.column, right: r.column + 1}
	if !r.axis.IsAge() && Suggests(r.header) != IssueAge || !r.repeats() {
		return nil
	}
	for l.left > r.column-classReach && s.At(l.headRow, l.left-1).Kind != sheet.Blank {
		l.left--
	}
	for l.right < r.column+classReach && s.At(l.headRow, l.right).Kind != sheet.Blank {
		l.right++
	}
	var others []int
	for column := l.left; column < l.right; column++ {
		header := s.At(l.headRow, column).Text
		switch axis, named := AxisOf(header); {
		case column == r.column:
		case l.years < 0 && (axis == PolicyYear || axis == Duration || !named && Suggests(header) == Duration):
			l.years = column
		case axis == IssueAge:
			return nil // that column's run makes the table
		case !named && s.holdsNumbers(r.rows, column):
			others = append(others, column)
		}
	}
	if l.years < 0 || !s.countsYears(r, l.years) {
		return nil
	}
	var ok bool
	l.classes, ok = s.classColumns(r, l.years)
	l.columns = slices.DeleteFunc(others, func(column int) bool {
		return column < r.column && column < l.years || slices.Contains(l.classes, column)
	})
	if !ok || len(l.columns) == 0 {
		return nil
	}
	return l
}

// countsYears reports whether a column has policy years from 0 or 1, and else only the marks of ultimate rates.
func (s Sheet) countsYears(r *run, column int) bool {
	years := map[int]bool{}
	for _, row := range r.rows {
		cell := s.At(row, column)
		if key, ok := ReadKey(cell); ok && key.To <= MaxAge && !key.Below {
			years[key.From] = true
		} else if cell.Kind != sheet.Blank && !isUltimate(cell.Text) {
			return false
		}
	}
	return len(years) > 1 && (years[0] || years[1])
}

// longTables makes a select grid of each column of a list, for each class. Its entries have no cells.
func (s Sheet) longTables(l *longList, room *int) []headed {
	var found []headed
	header := s.header(block{run: &run{column: l.left - 1}, columns: l.columns, headRow: l.headRow})
	mark := proveMark(s.At, l.rows, l.columns, s.Mark)
	if s.Forced {
		mark = s.Mark
	}
	faults, doubts := s.strays(l.block, l.columns)
	for _, g := range s.gather(l.run, l.classes) {
		for _, column := range l.columns {
			t := s.pivot(l, g, func(row int) Entry { return ReadEntry(s.At(row, column), mark) }, room)
			if t != nil {
				t.Faults, t.Doubts = slices.Concat(t.Faults, faults), doubts
				found = append(found, headed{table: t, headers: header.over(column, false), title: s.titleAbove(l.headRow-1, l.left), group: g.name})
			}
		}
	}
	return found
}

func (s Sheet) pivot(l *longList, g group, entry func(row int) Entry, room *int) *Table {
	t := &Table{File: s.File, Sheet: s.Name, Axis: SomeAge, Across: PolicyYears, RowsHeader: l.header}
	if l.axis == IssueAge || l.axis == AttainedAge {
		t.Axis = l.axis
	} else if Suggests(l.header) == IssueAge {
		t.Axis = IssueAge
	}
	selects, ultimates := map[[2]int]Entry{}, map[[2]int]Entry{}
	ages, years := map[int]Key{}, map[int]Key{}
	for i, row := range g.rows {
		age := g.keys[i]
		year, isSelect := ReadKey(s.At(row, l.years))
		if isSelect {
			selects[[2]int{age.From, year.From}], years[year.From] = entry(row), year
		} else {
			ultimates[[2]int{age.From, noKey}] = entry(row)
		}
		ages[age.From] = age
	}
	if len(selects) == 0 || spread(t, selects, room) != nil {
		return nil
	}
	restore(t, t.Keys, ages)
	restore(t, t.Heads, years)
	countFromOne(t.Heads)
	if len(ultimates) > 0 {
		t.Ultimate, t.Beside = &Table{File: s.File, Sheet: s.Name, Axis: Age}, t.Axis == IssueAge
		if spread(t.Ultimate, ultimates, room) != nil {
			return nil
		}
		restore(t, t.Ultimate.Keys, ages)
	}
	// By attained age, the youngest row has only the first year, which rows by issue age never do.
	if t.Axis == SomeAge && len(t.Heads) > 1 && t.Entries[0][1].Blank() && !t.Entries[len(t.Keys)-1][len(t.Heads)-1].Blank() {
		t.Axis = AttainedAge
	}
	return t
}

// restore gives keys back their bands and open ends.
func restore(t *Table, keys []Key, written map[int]Key) {
	for i := range keys {
		keys[i] = cmp.Or(written[keys[i].From], keys[i])
		if i > 0 && t.Faults == nil && (keys[i-1].Above || keys[i-1].To >= keys[i].From) {
			t.Faults = []Issue{{"", fmt.Sprintf("the rows for %s overlap those for %s; give each once", keys[i], keys[i-1])}}
		}
	}
}
