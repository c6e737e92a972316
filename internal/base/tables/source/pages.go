package source

import (
	"cmp"
	"slices"
	"strings"

	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
)

// joinPages makes one table of those whose keys go on under the same header,
// further down the sheet or beside the first.
func joinPages(found []headed) []headed {
	type ending struct {
		header, group string
		place, next   int
	}
	var joined []headed
	open := map[ending]int{}
	for _, h := range found {
		at := ending{h.lowest(), h.group, h.place, h.table.Keys[0].From}
		i, follows := open[at]
		if delete(open, at); follows && joined[i].goesOn(h) {
			joined[i].table.extend(h.table, joined[i].resumes)
			joined[i].resumes = h.resumes
		} else {
			i, joined = len(joined), append(joined, h)
		}
		if last := h.table.Keys[len(h.table.Keys)-1]; !last.Above && at.header != "" {
			at.next = last.To + 1
			open[at] = i
		}
	}
	return joined
}

func (h headed) lowest() string {
	if len(h.headers) == 0 {
		return joinWords(h.table.RowsHeader, string(h.table.Across))
	}
	return h.headers[len(h.headers)-1]
}

// goesOn reports whether nothing above a later table says that it is another.
func (h headed) goesOn(next headed) bool {
	a, b := h.table, next.table
	first, later := parse.Fold(h.title), parse.Fold(next.title)
	sameTitle := later == "" || first != "" && (strings.Contains(later, first) || strings.Contains(first, later)) || continuedWords.MatchString(later)
	sameHeaders := len(next.headers) <= len(h.headers) && slices.Equal(next.headers, h.headers[len(h.headers)-len(next.headers):])
	return sameTitle && sameHeaders && a.RowsHeader == b.RowsHeader && a.Across == b.Across && slices.Equal(a.Heads, b.Heads) && a.Beside == b.Beside &&
		(a.Ultimate == nil) == (b.Ultimate == nil)
}

// extend adds the rows of the next page, and drops the doubt at the cell where that starts.
// A table in several columns of the sheet names its entries by their keys alone.
func (t *Table) extend(next *Table, resumes string) {
	t.Keys, t.Entries = slices.Concat(t.Keys, next.Keys), slices.Concat(t.Entries, next.Entries)
	if t.RowAt = slices.Concat(t.RowAt, next.RowAt); t.ColumnAt == nil || !slices.Equal(t.ColumnAt, next.ColumnAt) {
		t.RowAt, t.ColumnAt = nil, nil
	}
	t.Faults = slices.Concat(t.Faults, next.Faults)
	t.Doubts = slices.DeleteFunc(slices.Concat(t.Doubts, next.Doubts), func(issue Issue) bool { return issue.Cell == resumes })
	if t.Axis == Unstated && next.Axis == SomeAge && runsAsAges(t.Keys) {
		t.Axis, t.Assumed = SomeAge, next.Assumed
	}
	t.Proof = cmp.Or(t.Proof, next.Proof)
	if t.Ultimate != nil {
		t.Ultimate.extend(next.Ultimate, resumes)
	}
}

// across finds the curves and life tables whose keys run along a row, as where each date has a row of yields.
func (s Sheet) across() []headed {
	if len(s.Rows)*s.Width > MaxEntries {
		return nil
	}
	turned := &sheet.Grid{Name: s.Grid.Name, Rows: make([][]sheet.Cell, s.Width), Width: len(s.Rows)}
	for row, cells := range s.Rows {
		for column, cell := range cells {
			if cell.Kind != sheet.Blank {
				turned.Rows[column] = append(append(turned.Rows[column], make([]sheet.Cell, row-len(turned.Rows[column]))...), cell)
			}
		}
	}
	s.Grid = turned
	found := slices.DeleteFunc(s.down(), func(h headed) bool {
		t := h.table
		return t.Across != OneColumn || t.Axis != Maturity && t.LikelyAxis != ProjectionYear && (len(t.Keys) < 10 || t.Assumed || t.Axis == Unstated && Suggests(t.RowsHeader) != Term)
	})
	for _, h := range found {
		t := h.table
		t.Turned, t.Faults, t.Doubts = true, turnIssues(t.Faults), turnIssues(t.Doubts)
	}
	return found
}

func turnIssues(issues []Issue) []Issue {
	issues = slices.Clone(issues)
	for i, issue := range issues {
		if at, ok := sheet.ParseRange(issue.Cell + ":" + issue.Cell); ok {
			issues[i].Cell = sheet.Ref(at.Left, at.Top)
		}
	}
	return issues
}
