package seal

import (
	"slices"

	"xlval/internal/base/sheet"
)

// locator finds the cells that differ in changed rows, on a second pass.
type locator struct {
	*alignment
	at int
	// blocks are those that may hold a changed row.
	blocks map[int32]*recount
}

// recount is a block's column sums as they were, less what they are now.
type recount struct {
	rest    []uint16
	rows    int
	changed []changedRow
}

type changedRow struct {
	index int
	// rest is the row's sum as it was, less what it is now.
	rest   uint16
	doubts []doubt
}

func newLocator(a *alignment) *locator {
	l := &locator{alignment: a, blocks: map[int32]*recount{}}
	for i, used := range a.used {
		if block := a.was.rows[i].block; !used && l.blocks[block] == nil {
			l.blocks[block] = &recount{rest: slices.Clone(a.was.blocks[block].columns)}
		}
	}
	return l
}

func (l *locator) add(row *sheet.Row) error {
	if l.at == len(l.rows) {
		return errChanging
	}
	aligned := &l.rows[l.at]
	l.at++
	if aligned.old == none || !aligned.changed && l.blocks[l.was.rows[aligned.old].block] == nil {
		return nil
	}
	l.hashes.of(row)
	if aligned.changed {
		if aligned.old = l.origin(aligned); aligned.old == none {
			return nil
		}
		l.used[aligned.old] = true
	}
	old := l.was.rows[aligned.old]
	block := l.blocks[old.block]
	if aligned.changed {
		block.changed = append(block.changed, changedRow{row.Index, uint16(old.sum - l.hashes.sum()), l.hashes.doubts()})
	} else {
		l.hashes.fit(func(sum uint32) bool { return sum == old.sum })
	}
	block.subtract(l.hashes.cells)
	return nil
}

// origin chooses the old row that the current one was changed from, if any. Where
// rows also came or went next to it, it goes by the cells that they share.
func (l *locator) origin(row *alignedRow) int32 {
	const reach = 20
	first, end := row.old, row.old+row.choices
	for before := l.at - 2; before >= 0 && l.rows[before].changed && before > l.at-2-reach; before-- {
		first = max(first, l.rows[before].old+1)
	}
	if first == end || l.used[first] {
		return none
	}
	// rivals are the changed rows that follow, and need an old row too.
	rivals := 0
	for rivals <= reach && l.at+rivals < len(l.rows) && l.rows[l.at+rivals].changed {
		rivals++
	}
	if int(end-first) == rivals+1 || rivals > reach || l.was.blocks[l.was.rows[first].block].rows > 1 {
		return first
	}
	best, most := int32(none), (len(l.hashes.cells)+1)/2
	for old := first; old < min(end, first+reach); old++ {
		if shared := l.hashes.shared(l.was.blocks[l.was.rows[old].block].columns); shared > most {
			best, most = old, shared
		}
	}
	return best
}

func (r *recount) subtract(hashes []uint32) {
	r.rows++
	for len(r.rest) < len(hashes) {
		r.rest = append(r.rest, 0)
	}
	for col, hash := range hashes {
		r.rest[col] -= uint16(hash)
	}
}

func (l *locator) changes() (edits []Edit) {
	for block := range l.was.blocks {
		r := l.blocks[int32(block)]
		if r == nil {
			continue
		}
		r.excuseRounding()
		for _, row := range r.changed {
			edit := Edit{Change: Changed, Row: row.index}
			if r.rows == l.was.blocks[block].rows {
				edit.Columns = r.columnsOf(row)
			}
			edits = append(edits, edit)
		}
	}
	return edits
}

// excuseRounding clears a column that differs only because a number in a changed
// row was also cut to 15 digits.
func (r *recount) excuseRounding() {
	for i, row := range r.changed {
		for _, d := range row.doubts {
			if r.rest[d.col] == uint16(d.shift) {
				r.rest[d.col] = 0
				r.changed[i].rest -= uint16(d.shift)
			}
		}
	}
}

// columnsOf crosses the changed rows of a block with its changed columns. With
// several of each, an edit that is alone in its row and its column is known by
// moving both sums alike.
func (r *recount) columnsOf(row changedRow) (columns []int) {
	for col, rest := range r.rest {
		if rest != 0 {
			columns = append(columns, col)
		}
	}
	if len(r.changed) == 1 || len(columns) == 1 {
		return columns
	}
	if col := slices.Index(r.rest, row.rest); col >= 0 && row.rest != 0 {
		return []int{col}
	}
	return nil
}
