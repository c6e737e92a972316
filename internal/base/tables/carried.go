package tables

import (
	"fmt"
	"math"
	"slices"

	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
	"xlval/internal/base/tables/source"
)

// fetchCarried returns the copy of a Source that an earlier run carried, or the given error.
func (l *library) fetchCarried(r request, none error) (*source.Table, error) {
	grid := l.input.Carried
	if grid == nil {
		return nil, none
	}
	for _, text := range []string{r.text, pickedText(r)} {
		top := slices.IndexFunc(grid.Rows, func(cells []sheet.Cell) bool {
			return len(cells) > 1 && cells[0].Text == labelSource && cells[1].Text == text
		})
		if top < 0 {
			continue
		}
		in := &carriedReader{grid: grid, row: top + 1}
		c, ok := in.read(text)
		if !ok {
			return nil, fmt.Errorf("the copy of '%s' is damaged at %s; value the workbook again beside that file",
				r.text, reference("", grid.Name, sheet.Ref(in.row, 0)))
		}
		l.keep(c, r.name)
		return c.table, nil
	}
	return nil, none
}

// carriedReader reads back what [Set.Carry] wrote. Its row is the next to read,
// or the one at fault.
type carriedReader struct {
	grid *sheet.Grid
	row  int
}

func (in *carriedReader) text(column int) string { return in.grid.At(in.row, column).String() }

func (in *carriedReader) read(text string) (carried, bool) {
	c := carried{text: text, sha256: in.text(1)}
	if in.text(0) != labelHash {
		return c, false
	}
	in.row++
	if c.table = in.table(); c.table == nil {
		return c, false
	}
	if in.text(0) == labelUltimate && c.table.Across == source.PolicyYears {
		c.table.Beside = in.text(1) == besideGrid
		in.row++
		if c.table.Ultimate = in.table(); c.table.Ultimate == nil || c.table.Ultimate.Across != source.OneColumn {
			return c, false
		}
	}
	return c, in.text(0) == ""
}

func (in *carriedReader) table() *source.Table {
	t := &source.Table{}
	if !in.attributes(t) || !in.heads(t) {
		return nil
	}
	for ; in.text(0) != "" && in.text(0) != labelUltimate; in.row++ {
		key, ok := source.ReadKey(in.grid.At(in.row, 0))
		if n := len(t.Keys); !ok || n*len(t.Heads) > source.MaxEntries || n > 0 && key.From <= t.Keys[n-1].To && len(t.Faults) == 0 {
			return nil
		}
		if t.Keys = append(t.Keys, key); t.ColumnAt != nil {
			if t.RowAt, ok = in.place(t.RowAt, 1); !ok {
				return nil
			}
		}
		entries := make([]source.Entry, max(len(t.Heads), 1))
		for j := range entries {
			entries[j] = source.ReadEntry(in.grid.At(in.row, 2+j), parse.Point)
		}
		t.Entries = append(t.Entries, entries)
	}
	if len(t.Keys) == 0 {
		return nil
	}
	return t
}

func (in *carriedReader) attributes(t *source.Table) bool {
	known := attributes(t)
	for ; in.text(0) != labelKeys; in.row++ {
		label := in.text(0)
		i := slices.IndexFunc(known, func(a attribute) bool { return a.label == label })
		switch {
		case i >= 0:
			*known[i].text = in.text(1)
		case label == labelLayout:
			t.Turned = in.text(1) == keysAcross
		case label == labelAssumed:
			t.Assumed = true
		case label == labelFault:
			t.Faults = append(t.Faults, source.Issue{Message: in.text(1), Cell: in.text(2)})
		case label == labelDoubt:
			t.Doubts = append(t.Doubts, source.Issue{Message: in.text(1), Cell: in.text(2)})
		default:
			return false
		}
	}
	return slices.Contains(allRows, t.Axis) || t.Axis.IsAge() || t.Axis == source.Unstated || t.Axis == source.Maturity
}

func (in *carriedReader) heads(t *source.Table) bool {
	for column := 2; t.Across != source.OneColumn && (column == 2 || in.text(column) != ""); column++ {
		head, ok := source.ReadKey(in.grid.At(in.row, column))
		if n := len(t.Heads); !ok || n > 0 && head.From <= t.Heads[n-1].To || t.Across == source.PolicyYears && head.From < 1 {
			return false
		}
		t.Heads = append(t.Heads, head)
	}
	if in.row++; in.text(0) != labelPlaces {
		return true
	}
	for j := range max(len(t.Heads), 1) {
		var ok bool
		if t.ColumnAt, ok = in.place(t.ColumnAt, 2+j); !ok {
			return false
		}
	}
	in.row++
	return true
}

// place appends the row or column that a cell numbers from 1.
func (in *carriedReader) place(places []int, column int) ([]int, bool) {
	at := in.grid.At(in.row, column).Number
	return append(places, int(at)-1), at >= 1 && at <= math.MaxInt32 && at == math.Floor(at)
}
