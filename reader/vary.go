package reader

import (
	"cmp"
	"context"
	"slices"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
	"xlval/internal/base/whatif"
)

// variation holds in memory what a book is read from, to read it again with changes.
type variation struct {
	book *Book
	// grids are the sheets of assumptions.
	grids map[*input]*sheet.Grid
	// tops has each list's rows down to its header, and kept some of its policies, by Ref.
	tops map[*input][]sheet.Row
	kept map[int64]sheet.Row
}

// Vary returns a function that reads the book again as if some changes had been typed
// into it. That gives only the rows with the Refs that it is asked for, in rising order,
// which must be among those named here; or else, for nil, all. Call Vary after
// [Book.Batches] has ended. The function may be called from several goroutines, while
// this book is open, and the books that it gives need no closing.
func (b *Book) Vary(ctx context.Context, refs []int64) (func(changes whatif.Changes, refs []int64) (*Book, error), error) {
	v := &variation{book: b, grids: map[*input]*sheet.Grid{}, tops: map[*input][]sheet.Row{}, kept: map[int64]sheet.Row{}}
	for _, row := range b.model.rows {
		v.grids[row.form.input] = &sheet.Grid{Rows: row.form.grid.Rows, Width: row.form.grid.Width} // its merged blocks are filled in
	}
	for _, in := range b.sources.inputs {
		if v.grids[in] == nil && in.read && !slices.Contains([]role{"", policiesRole, tablesRole, movementsRole}, in.role) {
			grid, err := in.file.ReadAll(in.name)
			if err != nil {
				return nil, err
			}
			v.grids[in] = grid
		}
	}
	for _, l := range b.model.lists {
		top, err := l.top()
		if err != nil {
			return nil, err
		}
		v.tops[l.input] = slices.DeleteFunc(top, func(row sheet.Row) bool { return row.Index > l.header })
	}
	return v.read, b.revisit(ctx, refs, func(i int, _ *list, row *sheet.Row) {
		own := *row
		own.Cells = make([]sheet.Cell, len(row.Cells))
		for c, cell := range row.Cells {
			own.Cells[c] = kept(cell)
		}
		v.kept[refs[i]] = own
	})
}

// revisit shows a function the rows that have some Refs, which are in rising order.
func (b *Book) revisit(ctx context.Context, refs []int64, visit func(i int, l *list, row *sheet.Row)) error {
	for next := 0; next < len(refs); {
		l, _ := b.listOf(&compute.Row{Ref: refs[next]})
		arranged, first := arranger{list: l}, next
		for row, err := range l.file.Rows(l.name) {
			if err := cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
			if row = arranged.arrange(row); refs[next] == refs[first]>>rowBits<<rowBits|int64(row.Index) {
				visit(next, l, row)
				if next++; next == len(refs) || refs[next]>>rowBits != refs[first]>>rowBits {
					break
				}
			}
		}
		next = max(next, first+1) // the file has changed, and lost the row
	}
	return nil
}

func (v *variation) read(changes whatif.Changes, refs []int64) (*Book, error) {
	from := &v.book.sources
	b := newBook(from.options)
	s := &b.sources
	s.tables, s.files = v.book.model.tables, from.files[:1]
	for _, in := range from.inputs {
		again := *in
		switch list := slices.IndexFunc(v.book.model.lists, func(l *list) bool { return l.input == in }); {
		case v.grids[in] != nil:
			again.file = replay(in, v.edited(in, changes.Cells), v.grids[in].Merged)
		case list < 0:
			continue
		case refs != nil:
			rows := slices.Clone(v.tops[in])
			for _, ref := range refs {
				if int(ref>>rowBits) == list {
					rows = append(rows, v.kept[ref])
				}
			}
			again.file = replay(in, rows, nil)
		}
		again.hasCodePage = true
		s.inputs = append(s.inputs, &again)
	}
	if len(changes.Columns) > 0 {
		s.inputs = append(s.inputs, madeColumns(changes.Columns))
	}
	// The lists have been chosen already.
	err := b.readOpened(slices.Concat(v.book.inputs.Overrides, changes.Set, []string{policySheets + "="}))
	if err != nil || b.log.problems.Has(report.Fatal) {
		return b, err
	}
	for i, l := range b.model.lists {
		for _, c := range l.columns {
			if whole := v.book.model.lists[i].column(c.name); whole != nil {
				c.evidence = whole.evidence
			}
		}
	}
	return b, nil
}

// edited returns the rows of a sheet of assumptions, with new entries.
func (v *variation) edited(in *input, cells []whatif.Cell) (rows []sheet.Row) {
	grid := slices.Clone(v.grids[in].Rows)
	put := func(r, c int, cell sheet.Cell) {
		grid[r] = append(slices.Clone(grid[r]), make([]sheet.Cell, max(0, c+1-len(grid[r])))...)
		grid[r][c] = cell
	}
	var added []string
	for _, entry := range cells {
		row := v.book.model.rows[entry.Ref-1]
		if row.form.input != in {
			continue
		}
		c, found := row.form.columns[entry.Column]
		if !found {
			if !slices.Contains(added, entry.Column) {
				added = append(added, entry.Column)
			}
			c = v.grids[in].Width + slices.Index(added, entry.Column)
			put(in.header, c, sheet.TextCell(entry.Column))
		}
		cell := sheet.TextCell(entry.Text)
		if number, err := parse.Number(entry.Text, parse.Point); err == nil {
			cell = sheet.Cell{Kind: sheet.Number, Number: number}
		}
		put(row.index, c, cell)
	}
	for r, cells := range grid {
		for len(cells) > 0 && blank(cells[len(cells)-1]) {
			cells = cells[:len(cells)-1]
		}
		if len(cells) > 0 {
			rows = append(rows, sheet.Row{Index: r, Cells: cells})
		}
	}
	return rows
}

func madeColumns(columns []whatif.Made) *input {
	line := func(r int, column, formula string) sheet.Row {
		return sheet.Row{Index: r, Cells: []sheet.Cell{sheet.TextCell(column), sheet.TextCell(formula)}}
	}
	rows := []sheet.Row{line(0, "Column", formulaColumn)}
	for _, made := range columns {
		rows = append(rows, line(len(rows), made.Column, made.Formula))
	}
	in := newInput(&sheet.File{}, string(columnsRole), true)
	in.file = replay(in, rows, nil)
	return in
}

// replay returns a file like an input's, in which its sheet has some rows.
func replay(in *input, rows []sheet.Row, merged []sheet.Range) *sheet.File {
	scan := func(_ int, yield func(*sheet.Row) bool, tell func(sheet.Range)) error {
		for i := 0; tell != nil && i < len(merged); i++ {
			tell(merged[i])
		}
		var cells []sheet.Cell
		for _, row := range rows {
			cells = append(cells[:0], row.Cells...)
			if row.Cells = cells; !yield(&row) {
				break
			}
		}
		return nil
	}
	f := in.file
	return sheet.Replay(sheet.Replayed{Path: f.Path, Format: f.Format, Date1904: f.Date1904, Mark: f.Mark, Sheets: []sheet.Info{{Name: in.name}}, Scan: scan})
}
