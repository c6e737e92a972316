package reader

import (
	"cmp"
	"slices"

	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
)

// arranger gives the rows of one pass over a list as its header describes them:
// each row of a merged block has the block's value, and the rows below a later
// header have their cells in the order of the first.
type arranger struct {
	list *list
	// isMain says that this is the pass that reports.
	isMain bool

	// next is the first of the list's merged blocks that has not been reached.
	next   int
	blocks []mergedBlock
	// section is nil while the columns stand as the first header has them.
	section *section

	filled, moved sheet.Row
}

type mergedBlock struct {
	sheet.Range
	cell sheet.Cell
}

// arrange leaves the row as it is, since the seal is shown it too. What it returns is reused.
func (a *arranger) arrange(row *sheet.Row) *sheet.Row {
	if row.Index <= a.list.header {
		return row
	}
	if len(a.list.merged) > 0 {
		row = a.unmerge(row)
	}
	if !a.list.hasAge(row) && a.takeHeader(row) {
		a.moved = sheet.Row{Index: row.Index, Cells: append(a.moved.Cells[:0], a.list.headerCells...)}
		return &a.moved
	}
	if a.section != nil {
		return a.section.reorder(row, &a.moved, a.list.fields)
	}
	return row
}

// findMerged keeps the merged blocks that span rows below the header.
func (l *list) findMerged() (err error) {
	var all []sheet.Range
	all, l.knowsMerged, err = l.file.MergedAhead(l.name)
	l.merged = slices.DeleteFunc(all, func(block sheet.Range) bool { return !l.spansRows(block) })
	slices.SortStableFunc(l.merged, func(a, b sheet.Range) int { return cmp.Compare(a.Top, b.Top) })
	return err
}

func (l *list) spansRows(block sheet.Range) bool {
	return block.Top > l.header && block.Bottom > block.Top
}

func (l *list) usesColumn(index int) bool {
	return slices.ContainsFunc(l.columns, func(c *column) bool { return c.used && c.index == index })
}

func (a *arranger) unmerge(row *sheet.Row) *sheet.Row {
	l := a.list
	for ; a.next < len(l.merged) && l.merged[a.next].Top <= row.Index; a.next++ {
		if block := l.merged[a.next]; block.Top == row.Index && !blank(row.At(block.Left)) {
			a.blocks = append(a.blocks, mergedBlock{block, kept(row.At(block.Left))})
		}
	}
	a.blocks = slices.DeleteFunc(a.blocks, func(block mergedBlock) bool { return block.Bottom < row.Index })
	if len(a.blocks) == 0 || l.isEmpty(row) {
		return row
	}
	cells := a.filled.Cells[:0]
	cells = append(cells, row.Cells...)
	for _, block := range a.blocks {
		cells = append(cells, make([]sheet.Cell, max(0, block.Left+1-len(cells)))...)
		if !blank(cells[block.Left]) {
			continue
		}
		if cells[block.Left] = block.cell; a.isMain && l.usesColumn(block.Left) {
			l.log.repeated(report.Note, l.at(row.Index, block.Left), "", "the cells %s are merged, so each of their rows is read with the value that they show", block)
		}
	}
	a.filled = *row
	a.filled.Cells = cells
	return &a.filled
}

// warnOfMerged is shown the merged blocks of a long list, after its rows have been read.
func (r *listReader) warnOfMerged(block sheet.Range) {
	if l := r.list; !l.knowsMerged && l.spansRows(block) && block.Top < r.lastPolicy && l.usesColumn(block.Left) {
		problem := l.at(block.Top, block.Left).warning(report.MergedCells, "the cells "+block.String()+
			" are merged, and in so long a list all but the first are read as blank; unmerge them, and fill in each row")
		problem.Key = string(report.MergedCells)
		l.log.problems.Add(problem)
	}
}
