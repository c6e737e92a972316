package golden

import (
	"context"
	"math"
	"slices"
	"strings"

	"xlval/golden/internal/match"
	"xlval/internal/base/each"
	"xlval/internal/base/seal"
	"xlval/internal/base/sheet"
	"xlval/internal/base/tables"
)

// The roles of the result sheets that need rules of their own.
const (
	summaryRole         = "Summary"
	resultsRole         = "Results"
	projectionRole      = "Projection"
	capitalRole         = "Capital"
	movementRole        = "Movement"
	checksRole          = "Checks"
	asReadRole          = "As read"
	groupProjectionRole = "Projection by group"
	runRole             = "Run"
	retiredRole         = "Retired"
)

// resultKeys has the result sheets that are tables, with the columns besides
// Policy that tell their rows apart. Any other is a page.
var resultKeys = map[string][]string{
	resultsRole:         nil,
	"Schedule":          {"Year", "State"},
	"By cause":          {"Cause"},
	groupProjectionRole: {"Group", "Year", "Month"},
	checksRole:          {"Severity", "Sheet", "Cell"},
}

func isPage(role string) bool { _, isTable := resultKeys[role]; return !isTable }

// valued is an open workbook. Its seal is nil if it was never valued.
type valued struct {
	file *sheet.File
	seal *seal.Seal
}

func open(path string, options Options) (valued, error) {
	return withSeal(sheet.Open(path, options.forSheet()))
}

func withSeal(file *sheet.File, err error) (valued, error) {
	if err != nil {
		return valued{}, err
	}
	mark, err := seal.Read(file)
	if err != nil {
		_ = file.Close() // the first error is the one that matters
		return valued{}, err
	}
	return valued{file, mark}, nil
}

func isCarried(written seal.Sheet) bool {
	return written.Role == seal.CopyRole || written.Role == tables.CarriedSheet
}

// resultSheets lists the result sheets among those written, each by its first
// tab. The results of the bases come first.
func resultSheets(written []seal.Sheet) []seal.Sheet {
	var bases, others []seal.Sheet
	for _, of := range written {
		switch {
		case isCarried(of) || of.Role == retiredRole || hasTitle(bases, of.Title) || hasTitle(others, of.Title):
		case of.Role == resultsRole:
			bases = append(bases, of)
		default:
			others = append(others, of)
		}
	}
	return append(bases, others...)
}

func hasTitle(sheets []seal.Sheet, title string) bool {
	return slices.ContainsFunc(sheets, func(s seal.Sheet) bool { return s.Title == title })
}

// rows yields all tabs of a result sheet.
func (v valued) rows(of seal.Sheet) match.Source {
	tabs := each.Map(v.seal.Tabs(of.Title), func(name string) match.Source { return v.tabRows(of.Role, name) })
	return match.Concat(tabs...)
}

func (v valued) tabRows(role, name string) match.Source {
	if keys, isTable := resultKeys[role]; isTable {
		return match.Table{File: v.file, Sheet: name, Header: -1, Policy: -1, Keys: keys}.Rows
	}
	return match.Page{File: v.file, Sheet: name}.Rows
}

// resultComparer compares the cells of a result sheet. On a page of totals, a line
// such as Movement's unexplained rest holds only the rounding of other lines, so
// two figures agree if both are that small.
func (v valued) resultComparer(ctx context.Context, of seal.Sheet, options Options) (*comparer, error) {
	if !slices.Contains([]string{capitalRole, movementRole, projectionRole, groupProjectionRole, summaryRole}, of.Role) {
		return &comparer{same: options.sameResult}, nil
	}
	rounding, controlSize := 0.0, 0.0
	err := match.Each(ctx, v.rows(of), func(row *match.Row) {
		if of.Role == projectionRole && row.Names == nil {
			controlSize = max(controlSize, row.Largest())
		}
		for col, cell := range row.Cells {
			if !strings.HasSuffix(row.Name(col), "variance") {
				rounding = max(rounding, roundingOfTotals*math.Abs(cell.Number))
			}
		}
	})
	isRounding := func(cell sheet.Cell) bool { return cell.Kind == sheet.Number && math.Abs(cell.Number) <= rounding }
	return &comparer{controlSize: controlSize, same: func(a, b sheet.Cell, size float64) bool {
		return options.sameResult(a, b, size) || isRounding(a) && isRounding(b)
	}}, err
}

// isWording reports whether a difference in a row touches no figure and no
// policy's status, but only what a page, Checks or a Reason says in words.
func isWording(of seal.Sheet, d Difference, row *match.Row) bool {
	if of.Role == resultsRole && d.Kind == Changed {
		return !slices.ContainsFunc(d.Cells, func(c Change) bool { return c.Name != "Reason" })
	}
	if !isPage(of.Role) {
		return of.Role == checksRole
	}
	if d.Kind == Changed {
		return !slices.ContainsFunc(d.Cells, func(c Change) bool { return c.Was.IsNumber || c.Now.IsNumber })
	}
	return !slices.ContainsFunc(row.Cells, func(cell sheet.Cell) bool { return cell.Kind == sheet.Number })
}
