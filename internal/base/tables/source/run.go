package source

import (
	"slices"

	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
)

const (
	// headerRows is the most rows that a header may have.
	headerRows = 4
	// gapRows is the most rows without a key that a table may have where it skips keys.
	gapRows = 2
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
	named bool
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
	for column, rows := range keyed {
		for len(rows) > 0 {
			r := s.follow(column, rows)
			rows = rows[len(r.rows):]
			if r.axis, r.named = s.axisAbove(r.top(), column); s.isAxis(r) {
				found = append(found, r)
			}
		}
	}
	return found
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
			if key.From <= last.From || !adjoins && row > r.bottom()+1+gapRows {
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
	if s.startsGrid(r.top(), r.column) {
		return false
	}
	if r.named {
		return highest < earliestYear && (highest <= MaxAge || !r.axis.IsAge() || r.even())
	}
	return len(r.keys) >= 3 && highest <= MaxAge && r.even() &&
		(!isNumeric(s.At(r.top(), r.column-1)) || !isNumeric(s.At(r.bottom(), r.column-1)))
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
// year, by the columns on its left or else the one on its right. It also returns
// the last column that this takes up. A list whose keys repeat without any such
// order, like the ages of policies, has no groups.
func (s Sheet) groups(r *run) (groups []group, lastColumn int) {
	distinct := map[Key]bool{}
	for _, key := range r.keys {
		distinct[key] = true
	}
	if len(distinct) < len(r.keys) {
		for _, span := range [][2]int{{-1, -1}, {-2, -1}, {-3, -1}, {1, 1}} {
			if groups = s.groupBy(r, r.column+span[0], r.column+span[1]); groups != nil {
				return groups, r.column + max(span[1], 0)
			}
		}
	}
	if 2*len(distinct) < len(r.keys) {
		return nil, r.column
	}
	if year := s.groupBy(r, r.column-1, r.column-1); len(year) == 1 && parse.Fold(s.At(r.top()-1, r.column-1).Text) == "year" {
		return year, r.column
	}
	return []group{{rows: r.rows, keys: r.keys}}, r.column
}

// groupBy returns nil unless the columns from left to right make groups of some
// size in which no key repeats.
func (s Sheet) groupBy(r *run, left, right int) []group {
	type member struct {
		name string
		key  Key
	}
	var groups []group
	index, seen := map[string]int{}, map[member]bool{}
	for i, row := range r.rows {
		name := ""
		for column := left; column <= right; column++ {
			name = joinWords(name, s.At(row, column).String())
		}
		if name == "" || seen[member{name, r.keys[i]}] {
			return nil
		}
		seen[member{name, r.keys[i]}] = true
		if _, known := index[name]; !known {
			index[name], groups = len(groups), append(groups, group{name: name})
		}
		g := &groups[index[name]]
		g.rows, g.keys = append(g.rows, row), append(g.keys, r.keys[i])
	}
	if len(r.rows) < 3*len(groups) {
		return nil
	}
	return groups
}
