package tables

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/tables/source"
)

// flaw is the entries of a source that have the same thing wrong.
type flaw struct {
	err                error
	code               report.Code
	row, column, count int
}

// entries reports what is wrong with the keys and cells of a source.
func (c *check) entries(t *source.Table) {
	for _, issue := range t.Faults {
		c.atCell(fatal, t, issue.Cell, issue.Message)
	}
	for _, issue := range t.Doubts {
		c.atCell(report.TableLayout, t, issue.Cell, issue.Message)
	}
	for _, f := range flaws(t) {
		c.atCell(f.code, t, t.Cell(f.row, f.column), fmt.Sprintf("%q at %s%s %v%s",
			t.Entries[f.row][f.column].Shown, t.Describe(f.row, f.column), others(f.count), f.err, f.remedy()))
	}
	if t.Ultimate != nil {
		c.entries(t.Ultimate)
	}
}

// flaws lists the first few bad entries one by one, and the rest by kind. Tables
// that share their rows are often padded with #N/A, so that is fatal only between rates.
func flaws(t *source.Table) []flaw {
	const oneByOne = 10
	var all []flaw
	spans := numberSpans(t)
	for i, row := range t.Entries {
		for j, entry := range row {
			if entry.Err == nil {
				continue
			}
			f := flaw{entry.Err, fatal, i, j, 1}
			if errors.Is(f.err, source.ErrNotAvailable) && (i < spans[j][0] || i > spans[j][1]) {
				f.code = report.TableGaps
			}
			same := slices.IndexFunc(all, func(other flaw) bool { return errors.Is(other.err, f.err) && other.code == f.code })
			if same >= 0 && (f.code == report.TableGaps || len(all) >= oneByOne) {
				all[same].count++
			} else {
				all = append(all, f)
			}
		}
	}
	return all
}

// numberSpans returns the first and last row that has a number, for each column.
func numberSpans(t *source.Table) [][2]int {
	spans := slices.Repeat([][2]int{{len(t.Entries), -1}}, max(len(t.Heads), 1))
	for i, row := range t.Entries {
		for j, entry := range row {
			if !math.IsNaN(entry.Value) {
				spans[j] = [2]int{min(spans[j][0], i), i}
			}
		}
	}
	return spans
}

func (f flaw) remedy() string {
	switch {
	case f.code == report.TableGaps:
		return ", so a policy that needs it is rejected"
	case errors.Is(f.err, parse.ErrAmbiguousMark):
		return "; set Decimal mark in the Tables sheet to 'point' or 'comma'"
	case errors.Is(f.err, source.ErrNotAvailable), errors.Is(f.err, parse.ErrNotNumber), errors.Is(f.err, parse.ErrOtherMark):
		return "; type the value"
	}
	return ""
}
