package golden

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"xlval/golden/internal/match"
	"xlval/internal/base/report"
	"xlval/internal/base/seal"
	"xlval/internal/base/tables"
)

// checkResults looks for edits in each stored result sheet, and compares it with the new one.
// A sheet, a column or a page's line that only the new results have was added by a
// later release, and is no difference: had it been deleted, the seal would say so.
func (v *verifier) checkResults(ctx context.Context) error {
	stored := resultSheets(v.stored.seal.Written)
	for _, of := range stored {
		c := &sheetCheck{verifier: v, of: of, byRow: map[place]int{}}
		if err := c.findEdits(ctx); err != nil {
			return err
		}
		if err := c.compare(ctx); err != nil {
			return err
		}
		for _, edit := range c.edits {
			v.ResultsEdited.add(edit)
		}
	}
	if v.fresh.file == nil {
		return nil
	}
	for _, of := range resultSheets(v.fresh.seal.Written) {
		if v.InputsEdited.Count > 0 && !hasTitle(stored, of.Title) {
			v.Effects.add(Difference{Kind: Added, Sheet: of.Name})
		}
	}
	if v.Effects.Count > 0 && v.ValuedBy != v.CheckedBy {
		v.Notes = append(v.Notes, "the workbook was valued by another version, "+v.ValuedBy+", which may explain some of the changed results")
	}
	return nil
}

// unedited is the list for results that differ though nobody touched them.
func (v *verifier) unedited() *List {
	if v.InputsEdited.Count > 0 {
		return &v.Effects
	}
	return &v.Different
}

// sheetCheck is the check of one result sheet, on all its tabs.
type sheetCheck struct {
	*verifier
	of    seal.Sheet
	edits []Difference
	// byRow has the place in edits of each changed or added row, and lost those of
	// the rows that are gone. With tooMany, there are edits beyond these.
	byRow   map[place]int
	lost    []int
	tooMany bool
	// strangers are the policies that have results but are in no list, and
	// missing the rows that valuing gives and the sheet lacks.
	strangers, missing []Difference
}

type place struct {
	sheet string
	row   int
}

func (c *sheetCheck) findEdits(ctx context.Context) error {
	for _, tab := range c.stored.seal.Written {
		if tab.Title != c.of.Title {
			continue
		}
		edits, more, err := c.editsOf(ctx, tab, c.stored.tabRows(tab.Role, tab.Name))
		if err != nil {
			return err
		}
		c.ResultsEdited.Count += more
		c.tooMany = c.tooMany || more > 0
		for _, edit := range edits {
			if edit.Kind == Gone {
				c.lost = append(c.lost, len(c.edits))
			} else if edit.Kind != Moved {
				c.byRow[place{edit.Sheet, edit.Row}] = len(c.edits)
			}
			c.edits = append(c.edits, edit)
		}
	}
	return nil
}

func (c *sheetCheck) compare(ctx context.Context) error {
	switch {
	case c.fresh.file == nil, c.stored.seal.Tabs(c.of.Title) == nil, c.of.Role == movementRole && c.lacksPrevious:
		return nil
	case c.tooMany:
		c.Notes = append(c.Notes, fmt.Sprintf("%s has too many edits to be compared with the new results", c.of.Name))
		return nil
	case c.fresh.seal.Tabs(c.of.Title) == nil:
		c.unedited().add(Difference{Kind: Gone, Sheet: c.of.Name})
		return nil
	}
	cells, err := c.fresh.resultComparer(ctx, c.of, c.options)
	if err != nil {
		return err
	}
	cells.placeInA, cells.columns.ByPlace = true, true
	cells.isAddition = func(stored, _ *match.Row, pair match.ColumnPair) bool {
		_, edited := c.byRow[place{stored.Sheet, stored.Index + 1}]
		mayBeCleared := edited && stored.Names == nil
		return stored.Lacks(pair.A) && !mayBeCleared
	}
	err = match.Join(ctx, match.Where(c.stored.rows(c.of), c.isRepeatable), match.Where(c.fresh.rows(c.of), c.isRepeatable),
		func(stored, fresh *match.Row) {
			if d, differs := cells.compare(stored, fresh); differs {
				c.sort(d, cmp.Or(stored, fresh))
			}
		})
	c.Cells += cells.compared
	name(c.edits, c.lost, c.missing)
	name(c.InputsEdited.Items, c.lostPolicies, c.strangers)
	return err
}

// isRepeatable leaves out the rows that tell of the run's circumstances and not
// of its inputs. They are still checked for edits.
func (c *sheetCheck) isRepeatable(row *match.Row) bool {
	switch c.of.Role {
	case runRole:
		return row.Section != "Input files" && !slices.Contains([]string{"Version", "Time"}, row.At(0).Text)
	case asReadRole:
		// It names files, and sheets that the workbook has no copy of.
		return false
	case summaryRole:
		// The first line only counts what is in Checks.
		return row.Index > 0 && row.Section != report.RunSection && (!c.lacksPrevious || !strings.HasPrefix(row.Section, report.MovementSection))
	case checksRole:
		return row.Heading || row.At(row.Column("Severity")).Text == report.Error.String() || c.isAboutInputs(row)
	}
	return true
}

// isAboutInputs says whether a warning or a note should come again. One that a
// table's file or the previous valuation may have caused need not, without that file.
func (c *sheetCheck) isAboutInputs(row *match.Row) bool {
	about := row.At(row.Column("Sheet")).Text
	return !c.lacksPrevious && c.stored.seal.Tabs(tables.CarriedSheet) == nil && !c.stored.seal.Owns(about) && !c.fresh.seal.Owns(about)
}

// sort puts a difference between the stored and the new results down to an edit, if it can.
func (c *sheetCheck) sort(d Difference, row *match.Row) {
	if at, edited := c.byRow[place{d.Sheet, d.Row}]; edited && d.Kind != Added {
		if d.Cells = c.explain(&c.edits[at], d.Cells); len(d.Cells) == 0 {
			return
		}
	}
	switch {
	case d.Kind == Gone && c.of.Title == resultsRole && len(c.strangers) <= mostKept:
		c.strangers = append(c.strangers, d)
	case d.Kind == Added && len(c.missing) <= mostKept:
		c.missing = append(c.missing, d)
	}
	switch {
	case d.Kind != Changed && len(c.edits) > 0:
		// An edit of a key or a heading leaves other rows without partners.
	case c.InputsEdited.Count == 0 && d.Kind == Added && isPage(c.of.Role):
		// A later release has added the line.
	case c.InputsEdited.Count == 0 && isWording(c.of, d, row):
		c.Wording.add(d)
	default:
		c.unedited().add(d)
	}
}

// explain gives an edit the values that its cells should have, and returns the
// differences in the row's other cells.
func (c *sheetCheck) explain(edit *Difference, differences []Change) (rest []Change) {
	located := edit.Cells != nil
	for _, difference := range differences {
		at := slices.IndexFunc(edit.Cells, func(c Change) bool { return c.Cell == difference.Cell })
		switch {
		case at < 0 && located:
			rest = append(rest, difference)
		case c.InputsEdited.Count > 0:
		case at < 0:
			edit.Cells = append(edit.Cells, Change{Cell: difference.Cell, Name: difference.Name, Was: &difference.Now, Now: *difference.Was})
		default:
			edit.Cells[at].Was = &difference.Now
		}
	}
	return rest
}

// name says which rows are gone, where just as many were left without a partner.
func name(edits []Difference, lost []int, unpartnered []Difference) {
	if len(lost) != len(unpartnered) {
		return
	}
	for i, at := range lost {
		edits[at].Policy, edits[at].Item = unpartnered[i].Policy, unpartnered[i].Item
	}
}
