package source

import (
	"fmt"
	"slices"

	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
)

const (
	// headerRows is the most rows that a header may have.
	headerRows = 4
	// gapRows is the most rows without a key that a table may have where it skips keys.
	gapRows = 2
	// manyKeys is more than a column of classes or scenarios commonly has.
	manyKeys = 20
)

// run is a stretch of keys down a column: the spine of a block of tables.
type run struct {
	column int
	rows   []int
	keys   []Key
	// gaps are the rows inside the run that have no key.
	gaps []int
	// resumes is the row, or 0, at which the keys go on under another header.
	resumes int
	axis    Axis
	// named says that a header names the axis.
	named  bool
	header string
	doubts []Issue
}

// repeats reports whether a key comes more than once.
func (r *run) repeats() bool { return r.distinct() < len(r.keys) }

func (r *run) distinct() int {
	keys := map[Key]bool{}
	for _, key := range r.keys {
		keys[key] = true
	}
	return len(keys)
}

func (r *run) top() int    { return r.rows[0] }
func (r *run) bottom() int { return r.rows[len(r.rows)-1] }

// runs returns the stretches of keys that look like an axis, by column and then by row.
func (s Sheet) runs() []*run {
	keyed := make([][]int, s.Width)
	for row, cells := range s.Rows {
		for column, cell := range cells {
			if _, ok := ReadKey(cell); ok {
				keyed[column] = append(keyed[column], row)
			}
		}
	}
	var found []*run
	// onLeft has, for each row, the last run found that passes through it.
	onLeft := make([]*run, len(s.Rows))
	for column, rows := range keyed {
		for len(rows) > 0 {
			r := s.follow(column, rows)
			rows = rows[len(r.rows):]
			r.axis, r.named = s.axisAbove(r.top(), column)
			r.header = s.rowsHeader(r)
			if !s.piecemeal && (s.headsGrid(r.top(), column) || s.isAmongRates(r)) {
				continue
			}
			if s.isAxis(r) || !s.piecemeal && s.isUnnamedAxis(r, onLeft[r.top()]) {
				found = append(found, r)
				for _, row := range r.rows {
					onLeft[row] = r
				}
			}
		}
	}
	return found
}

// isAmongRates reports whether a run is only the few whole numbers in a column of others.
func (s Sheet) isAmongRates(r *run) bool {
	others := slices.DeleteFunc(slices.Clone(r.gaps), func(row int) bool { return !isNumeric(s.At(row, r.column)) })
	return !r.named && len(others) > 2*len(r.keys)
}

// follow returns the run that starts at the first of the rows, all of which have
// keys. It goes on past empty rows, subheadings and a repeated header.
func (s Sheet) follow(column int, rows []int) *run {
	r := &run{column: column}
	for i, row := range rows {
		key, _ := ReadKey(s.At(row, column))
		if i > 0 && row > r.bottom()+1 {
			last := r.keys[i-1]
			adjoins := key.From == last.To+1
			if key.From <= last.From || !adjoins && row > r.bottom()+1+gapRows && s.At(row-1, column) != leftOut {
				break
			}
			gaps, same := s.gapsBefore(r, row)
			if !same {
				if adjoins {
					r.resumes = row
				}
				break
			}
			r.gaps = append(r.gaps, gaps...)
		}
		r.rows, r.keys = append(r.rows, row), append(r.keys, key)
	}
	return r
}

// gapsBefore returns the rows between a run and a later row, less repeats of its
// header. The table is not the same if they hold another header, or another
// title above that repeat.
func (s Sheet) gapsBefore(r *run, next int) (gaps []int, same bool) {
	titled, repeated := false, false
	for row := r.bottom() + 1; row < next; row++ {
		own, beside := s.At(row, r.column), s.At(row, r.column+1)
		_, namesAxis := AxisOf(own.Text)
		switch {
		case own == leftOut:
		case r.top() > 0 && len(s.Rows[row]) > 0 && slices.Equal(s.Rows[row], s.Rows[r.top()-1]):
			repeated = true
		case namesAxis || beside.Kind == sheet.Text && !isNumeric(beside):
			return nil, false
		default:
			gaps, titled = append(gaps, row), titled || own.Kind == sheet.Text
		}
	}
	return gaps, !titled || !repeated
}

func (s Sheet) axisAbove(top, column int) (Axis, bool) {
	for row := top - 1; row >= top-headerRows && !isNumeric(s.At(row, column)); row-- {
		if axis, ok := AxisOf(s.At(row, column).Text); ok {
			return axis, true
		}
	}
	return Unstated, false
}

// isAxis tells keys from a column of whole numbers. Without a header to say so,
// keys must rise evenly and have no numbers on their left.
func (s Sheet) isAxis(r *run) bool {
	highest := slices.MaxFunc(r.keys, func(a, b Key) int { return a.To - b.To }).To
	if s.curves[[2]int{r.top(), r.column}] != nil {
		return true
	}
	if s.startsGrid(r.top(), r.column) {
		return false
	}
	if r.named {
		return highest < earliestYear && (highest <= MaxAge || !r.axis.IsAge() || r.even())
	}
	return len(r.keys) >= 3 && highest <= MaxAge && r.even() &&
		(!isNumeric(s.At(r.top(), r.column-1)) && s.At(r.top(), r.column-1) != leftOut || !isNumeric(s.At(r.bottom(), r.column-1)))
}

// isUnnamedAxis finds the axes that a header does not name and [Sheet.isAxis] passes
// over: the terms of a curve, the months of a long contract, ages that repeat, a
// second page beside the first, and ages after row numbers. left is the run before it, or nil.
func (s Sheet) isUnnamedAxis(r, left *run) bool {
	if r.named || len(r.keys) < 3 || s.startsGrid(r.top(), r.column) {
		return false
	}
	highest := slices.MaxFunc(r.keys, func(a, b Key) int { return a.To - b.To }).To
	said := Suggests(r.header)
	switch {
	case highest >= earliestYear:
		return false
	case left == nil && (said == Term || said == PolicyMonth):
		return slices.IsSortedFunc(r.keys, func(a, b Key) int { return a.From - b.From })
	case highest > MaxAge:
		return false
	case said == IssueAge && r.repeats(), left != nil && r.header != "" && r.header == left.header && r.even():
		return true
	case !r.countsUp():
		return false
	case left == nil:
		return r.distinct() >= manyKeys
	}
	return s.followsRowNumbers(r, left)
}

// countsUp reports whether ten or more keys rise by 1, but for where they repeat or start again.
func (r *run) countsUp() bool {
	rises := 0
	for i := 1; i < len(r.keys); i++ {
		switch key := r.keys[i]; {
		case key.From == r.keys[i-1].To+1:
			rises++
		case key != r.keys[i-1] && key != r.keys[0]:
			return false
		}
	}
	return rises >= 9
}

// followsRowNumbers chooses between two columns that count up, and leaves a doubt unless a header settles it.
func (s Sheet) followsRowNumbers(r, left *run) bool {
	offset := r.keys[0].From - left.keys[0].From
	header := parse.Fold(left.header)
	if left.keys[0].From > 1 || left.named && header != "x" || left.repeats() || len(left.rows) != len(r.rows) || !left.countsUp() ||
		offset == 0 && !r.repeats() || !s.hasNumber(r.top(), []int{r.column + 1, r.column + 2}) {
		return false
	}
	numbers := rowNumberWords.MatchString(header) && r.header != "" || Suggests(r.header) == SomeAge && Suggests(left.header) == Unstated && offset != 1
	taken, other := r, left
	if !numbers && (offset == 1 || left.named || Suggests(left.header) != Unstated) {
		taken, other = left, r
	}
	if !numbers && (offset != 1 || Suggests(left.header) == Unstated && !left.named) {
		taken.doubts = []Issue{{sheet.Ref(taken.top(), taken.column), fmt.Sprintf("two columns count up by 1, and this one is taken for the rows; "+
			"the other, from %s, may be the ages. Give two ranges as Source to settle it", sheet.Ref(other.top(), other.column))}}
	}
	return taken == r
}

// startsGrid reports whether a cell is the first of a row of years that heads a
// grid, where a caption such as Duration would make its column look like an axis.
func (s Sheet) startsGrid(row, column int) bool {
	head, _ := ReadKey(s.At(row, column))
	next, isHead := ReadKey(s.At(row, column+1))
	_, keyBeside := ReadKey(s.At(row, column-1))
	_, keyBelow := ReadKey(s.At(row+1, column-1))
	_, keyFurther := ReadKey(s.At(row+2, column-1))
	return !keyBeside && (keyBelow || keyFurther) && (isHead && next.From == head.To+1 || s.headsUltimate(row, column+1))
}

// even reports whether the keys mostly rise by 1 or by 5.
func (r *run) even() bool {
	regular := 0
	for i := 1; i < len(r.keys); i++ {
		if step := r.keys[i].From - r.keys[i-1].From; step == 1 || step == 5 {
			regular++
		}
	}
	return 4*regular >= 3*(len(r.keys)-1)
}

// group is the rows of a run that share a year, a sex or the like.
type group struct {
	name string
	rows []int
	keys []Key
}

// groups splits a run whose keys repeat, as in a file with a life table for each
// year, by the columns on its left, or the one on its right, or else any near it. It
// also returns those columns. A list whose keys repeat without any such order, like
// the ages of policies, has no groups.
func (s Sheet) groups(r *run) (groups []group, by []int) {
	distinct, c := r.distinct(), r.column
	if distinct < len(r.keys) {
		for _, by := range [][]int{{c - 1}, {c - 2, c - 1}, {c - 3, c - 2, c - 1}, {c + 1}} {
			if groups = s.groupBy(r, by); groups != nil && (s.piecemeal || by[0] < c || s.isClass(r, c+1) || isWords(s.At(r.top(), c+1))) {
				return groups, by
			}
		}
		if !s.piecemeal && (r.named || distinct >= manyKeys) {
			by, ok := s.classColumns(r)
			if groups = s.groupBy(r, by); ok && groups != nil {
				return groups, by
			}
		}
	}
	if 2*distinct < len(r.keys) {
		return nil, nil
	}
	if year := s.groupBy(r, []int{c - 1}); len(year) == 1 && parse.Fold(s.At(r.top()-1, c-1).Text) == "year" {
		return year, nil
	}
	return []group{{rows: r.rows, keys: r.keys}}, nil
}

// groupBy returns nil unless some columns make groups of some size in which no key repeats.
func (s Sheet) groupBy(r *run, columns []int) []group {
	groups := s.split(r, columns)
	if len(r.rows) < 3*len(groups) || slices.ContainsFunc(groups, func(g group) bool { return g.name == "" }) {
		return nil
	}
	return groups
}
