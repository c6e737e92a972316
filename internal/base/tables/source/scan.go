package source

import (
	"fmt"
	"slices"

	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
)

// maxBlocks bounds the work on a sheet that is all scraps of tables.
const maxBlocks = 2000

// block is a run of keys with the columns of numbers on its right.
type block struct {
	*run
	columns []int
	// headRow is the lowest row of the header.
	headRow int
	// next is the run that ends the block on the right, or nil.
	next *run
}

// Scan finds the tables of a sheet, whatever titles, notes and other tables
// surround them. Each column of numbers beside a column of ages or years is a
// table, but for columns headed by policy years or calendar years, which make a
// grid together.
func (s Sheet) Scan() []*Table {
	if isExport(s.Grid) {
		return s.export()
	}
	found := s.down()
	// A few numbers may count up by chance.
	if !slices.ContainsFunc(found, func(h headed) bool { return len(h.table.Keys) >= 10 || h.table.Axis != Unstated }) {
		if across := s.across(); len(across) > 0 {
			found = across
		}
	}
	return name(found)
}

// Pieces is [Sheet.Scan] with nothing put together: each page is a table, as is each
// age or year of a long select table, and a header is whatever lies just above the
// numbers. A Source may name such a piece, though no listing does.
func (s Sheet) Pieces() []*Table {
	if isExport(s.Grid) {
		return nil
	}
	s.piecemeal = true
	return name(s.down())
}

// down finds the tables whose keys run down the sheet.
func (s Sheet) down() []headed {
	if s.piecemeal {
		return s.blocks(s.runs(), nil, 2*MaxEntries)
	}
	s = s.relabelled(0, s.Width)
	runs, room := s.runs(), 2*MaxEntries
	var found []headed
	// listAt has the long list, if any, that each row belongs to.
	listAt := make([]*longList, len(s.Rows))
	isListed := func(r *run) bool {
		l := listAt[r.top()]
		return l != nil && r.column >= l.left && r.column < l.right
	}
	for _, r := range runs[:min(len(runs), maxBlocks)] {
		if isListed(r) {
			continue
		}
		if l := s.findLongList(r); l != nil {
			found = append(found, s.longTables(l, &room)...)
			for _, row := range r.rows {
				listAt[row] = l
			}
		}
	}
	return joinPages(s.blocks(slices.DeleteFunc(runs, isListed), found, room))
}

// blocks adds the tables beside some runs to those found, while there is room.
func (s Sheet) blocks(runs []*run, found []headed, room int) []headed {
	for i, r := range runs {
		groups, by := s.groups(r)
		if groups == nil {
			continue
		}
		left := r.column + 1
		for slices.Contains(by, left) {
			left++
		}
		b, right := s.block(r, left, runs[i+1:])
		if room -= (r.bottom() - r.top() + 1) * max(right-r.column, 1); room < 0 || i >= maxBlocks {
			room = -1
			break
		}
		b.columns = slices.DeleteFunc(s.columnsOf(b, left, right), func(column int) bool { return slices.Contains(by, column) })
		found = append(found, s.tablesOf(b, groups)...)
	}
	if room < 0 {
		for _, h := range found {
			h.table.Faults = []Issue{tooLarge}
		}
	}
	return found
}

// block returns a block without its columns, and the column that they stop before.
func (s Sheet) block(r *run, left int, later []*run) (b block, right int) {
	b.run, b.headRow = r, r.top()-1
	for b.headRow > 0 && b.headRow >= r.top()-gapRows && len(s.Rows[b.headRow]) == 0 {
		b.headRow--
	}
	for s.At(b.headRow, r.column) == leftOut {
		b.headRow--
	}
	if b.headRow >= 0 {
		right = len(s.Rows[b.headRow])
	}
	right = max(right, each.Largest(r.rows, func(row int) int { return len(s.Rows[row]) }))
	for _, other := range later {
		if other.column >= left && other.top() <= r.bottom() && other.bottom() >= r.top() {
			b.next, right = other, min(right, other.column)
			break
		}
	}
	return b, right
}

// columnsOf returns the columns that hold numbers, and the empty ones of a grid,
// without which it would seem to have a shorter select period.
func (s Sheet) columnsOf(b block, left, right int) []int {
	var columns []int
	inGrid := false
	for column := left; column < right; column++ {
		head, isHead := readHead(s.At(b.headRow, column))
		before, _ := readHead(s.At(b.headRow, column-1))
		goesOn := inGrid && (isHead && head.From == before.To+1 || s.headsUltimate(b.headRow, column))
		if inGrid = false; goesOn || s.holdsNumbers(b.rows, column) {
			columns, inGrid = append(columns, column), isHead
		}
	}
	return columns
}

// holdsNumbers counts errors and unsaved formulas as numbers, so that a column of
// them is reported and not overlooked.
func (s Sheet) holdsNumbers(rows []int, column int) bool {
	numbers, words := 0, 0
	for _, row := range rows {
		switch cell := s.At(row, column); {
		case cell.Err() != nil || isNumeric(cell):
			numbers++
		case cell.Kind != sheet.Blank && !slices.Contains(notAvailable, cell.Text):
			words++
		}
	}
	return numbers > 0 && numbers >= words
}

func (s Sheet) tablesOf(b block, groups []group) []headed {
	if len(b.columns) == 0 {
		return nil
	}
	var found []headed
	names := s.namesRow(b)
	// Parameters between names and rates are the mark of a supervisor's curves.
	underParameters := names < b.headRow && s.hasNumber(names+1, b.columns) || names+1 < b.headRow && s.hasNumber(names+2, b.columns)
	b.headRow = names
	header := s.header(b)
	resumes := ""
	if b.resumes > 0 {
		resumes = sheet.Ref(b.resumes, b.column)
	}
	notes := s.notes(b)
	sideBySide := make([][]*Table, len(groups))
	mark := proveMark(s.At, b.rows, b.columns, s.Mark)
	var split []Issue
	if last := b.columns[len(b.columns)-1]; len(header.lines) > 0 && s.At(b.headRow, last).Kind == sheet.Blank && s.At(b.headRow-1, last).Kind == sheet.Blank {
		split = s.splitNumbers(b.rows, last)
	}
	for rest := b.columns; len(rest) > 0; {
		shape, width := s.shape(b.headRow, rest)
		columns := rest[:width]
		rest = rest[width:]
		shape.Axis, shape.RowsHeader, shape.Notes = b.axisFor(&shape), b.header, notes
		shape.Assumed = !b.named && shape.Axis == SomeAge
		shape.Faults, shape.Doubts = s.strays(b, columns)
		shape.Faults, shape.Doubts = append(shape.Faults, split...), append(shape.Doubts, b.doubts...)
		if underParameters && shape.Across == OneColumn {
			shape.LikelyAxis = ProjectionYear
		}
		s.curves[[2]int{b.top(), b.column}].mark(&shape)
		for i, g := range groups {
			t := s.cut(shape, g, mark, func(row int) string { return sheet.Ref(row, b.column) })
			found = append(found, headed{t, header.over(columns[0], shape.Across != OneColumn), header.title, g.name, len(sideBySide[i]), resumes})
			sideBySide[i] = append(sideBySide[i], t)
		}
	}
	for _, tables := range sideBySide {
		crossCheck(tables)
	}
	return found
}

// cut gives a shape the rows of a group.
func (s Sheet) cut(shape Table, g group, mark parse.Mark, keyCell func(at int) string) *Table {
	shape.Keys, shape.RowAt = g.keys, g.rows
	s.fill(&shape, mark)
	shape.sortRows(keyCell)
	if shape.Ultimate != nil {
		shape.Ultimate = s.cut(*shape.Ultimate, g, mark, keyCell)
	}
	return &shape
}

// shape returns the table, without rows, that starts at the first of the
// columns, and how many of them it takes up. Its axis is blank unless the heads show it.
func (s Sheet) shape(headRow int, columns []int) (Table, int) {
	var heads []Key
	for _, column := range columns {
		head, ok := readHead(s.At(headRow, column))
		if n := len(heads); !ok || head.Below || n > 0 && (head.From <= heads[n-1].To || heads[n-1].Above) {
			break
		}
		heads = append(heads, head)
	}
	width := len(heads)
	t := Table{Heads: heads, ColumnAt: columns[:width]}
	closed := width < len(columns) && s.headsUltimate(headRow, columns[width])
	switch {
	case width > 1 && heads[0].From >= earliestYear:
		t.Across = CalendarYears
	case (width > 1 || width == 1 && closed) && heads[0].From <= 1 && heads[width-1].To <= MaxAge:
		t.Across, t.Axis = PolicyYears, notationAxis(s.At(headRow, columns[width-1]).Text)
		countFromOne(heads)
		if closed || t.Axis == AttainedAge && width < len(columns) && parse.Fold(s.At(headRow, columns[width]).Text) == "qx" {
			t.Ultimate, t.Beside = &Table{Axis: Age, ColumnAt: columns[width : width+1]}, true
			width++
		}
	default:
		return Table{ColumnAt: columns[:1]}, 1
	}
	return t, width
}

// headsUltimate also looks a row up, where a merged header has its text.
func (s Sheet) headsUltimate(headRow, column int) bool {
	cell := s.At(headRow, column)
	if cell.Kind == sheet.Blank {
		cell = s.At(headRow-1, column)
	}
	return isUltimate(cell.Text)
}

// countFromOne turns durations, which start at 0, into policy years.
func countFromOne(heads []Key) {
	if heads[0].From == 0 {
		for i := range heads {
			heads[i].From++
			heads[i].To++
		}
	}
}

// axisFor adds what the layout proves to what the header says. Published select
// tables end in a column of attained ages x+N, which makes x the issue age. Keys
// that have no header are ages if they run as no years of a policy would.
func (b block) axisFor(t *Table) Axis {
	if t.Axis != "" && b.axis != IssueAge && b.axis != AttainedAge {
		return t.Axis
	}
	if t.Beside && b.next != nil && b.next.top() == b.top() && b.next.column == t.Ultimate.ColumnAt[0]+1 &&
		b.next.keys[0].From == b.keys[0].From+t.Heads[len(t.Heads)-1].To {
		return IssueAge
	}
	if !b.named && (t.Across != OneColumn || runsAsAges(b.keys)) {
		return SomeAge
	}
	return b.axis
}

func runsAsAges(keys []Key) bool {
	first, last := keys[0].From, keys[len(keys)-1].To
	return last <= MaxAge && (first >= 10 || first != 1 && last >= 80)
}

// strays reports the rows in and just after a block that have numbers and no key.
func (s Sheet) strays(b block, columns []int) (faults, doubts []Issue) {
	for _, row := range b.gaps {
		if s.hasNumber(row, columns) {
			faults = append(faults, badKey(s.At(row, b.column), row, b.column))
		}
	}
	if b.resumes > 0 {
		doubts = append(doubts, Issue{sheet.Ref(b.resumes, b.column), fmt.Sprintf("the ages or years go on here under another header, "+
			"and are taken for another table; if they are the same one, remove what lies between rows %d and %d", b.bottom()+1, b.resumes+1)})
	}
	after := b.bottom() + 1
	cell := s.At(after, b.column)
	_, startsNext := AxisOf(cell.Text)
	switch {
	case !s.hasNumber(after, columns) || isTotal(cell) || startsNext || cell == leftOut:
	case cell.Kind == sheet.Blank:
		doubts = append(doubts, Issue{sheet.Ref(after, b.column), fmt.Sprintf("row %d has numbers but no age or year, and is "+
			"left out; fill it in if the table goes on", after+1)})
	default:
		faults = append(faults, badKey(cell, after, b.column))
	}
	return faults, doubts
}
