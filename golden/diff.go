package golden

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"xlval/golden/internal/match"
	"xlval/internal/base/report"
	"xlval/internal/base/seal"
	"xlval/internal/base/sheet"
	"xlval/reader"
)

// Comparison is what [Diff] found. In each [Change], Was is A's value and Now is B's.
type Comparison struct {
	A        string  `json:"a"`
	B        string  `json:"b"`
	Absolute float64 `json:"absolute_tolerance"`
	Relative float64 `json:"relative_tolerance"`
	// Assumptions are settings, rows of products and mappings, and tables.
	Assumptions List `json:"assumptions"`
	// Policies are those added, gone or changed, by size of effect if both
	// workbooks are valued, and then the changes to the recorded exits.
	Policies List `json:"policies"`
	// Added, Gone and Changed count the policies.
	Added   int `json:"policies_added"`
	Gone    int `json:"policies_gone"`
	Changed int `json:"policies_changed"`
	// Results has an entry for each result sheet, the main basis's first.
	Results []SheetComparison `json:"results,omitzero"`
	Notes   []string          `json:"notes,omitzero"`

	password string
}

// SheetComparison is the differences in one result sheet, the largest first. Only
// 5,000 are kept for any sheet but the main basis's results.
type SheetComparison struct {
	Sheet string `json:"sheet"`
	// TotalReserve is given for the results of a basis.
	TotalReserve *Change `json:"total_reserve,omitzero"`
	// CededReserve is the sum of Count times Ceded reserve, where either workbook cedes anything.
	CededReserve *Change `json:"ceded_reserve,omitzero"`
	List
}

// Same reports whether no difference was found.
func (c *Comparison) Same() bool {
	differs := func(s SheetComparison) bool { return s.Count > 0 }
	return c.Assumptions.Count+c.Policies.Count == 0 && !slices.ContainsFunc(c.Results, differs)
}

// Diff compares the inputs of two workbooks and, if both are valued, their stored
// results. It matches by setting, product, table and age, and policy, so the order
// of rows and columns plays no part. A valued workbook counts as it was run: with
// its overrides, and its copies of what came from other files.
func Diff(ctx context.Context, a, b string, options Options) (*Comparison, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	d := &differ{options: options, Comparison: &Comparison{A: a, B: b, Absolute: options.Absolute, Relative: options.Relative}}
	var err error
	if d.a, err = d.openSide(ctx, a); err != nil {
		return nil, err
	}
	defer d.a.close()
	if d.b, err = d.openSide(ctx, b); err != nil {
		return nil, err
	}
	defer d.b.close()
	d.compareSettings()
	for _, role := range []string{seal.Decrements, seal.CashFlows, seal.Formulas, seal.Columns} {
		if err := d.compareRows(ctx, role, &d.Assumptions); err != nil {
			return nil, err
		}
	}
	d.compareCorrelations()
	d.compareTables()
	if err := d.comparePolicies(ctx); err != nil {
		return nil, err
	}
	if err := d.compareResults(ctx); err != nil {
		return nil, err
	}
	if err := d.compareRows(ctx, seal.Movements, &d.Policies); err != nil {
		return nil, err
	}
	return d.Comparison, nil
}

// differ is one run of [Diff].
type differ struct {
	*Comparison
	options Options
	a, b    side
}

// side is one of the two workbooks.
type side struct {
	valued
	book *reader.Book
}

func (s side) close() {
	_, _ = s.book.Close(), s.file.Close() // they were only read
}

func (d *differ) openSide(ctx context.Context, path string) (side, error) {
	stored, err := open(path, d.options)
	if err != nil {
		return side{}, err
	}
	book, err := reader.Open(ctx, []string{path}, reader.Options{AsRun: true, Password: d.options.passwordOf(stored.file), FS: d.options.FS})
	if err != nil {
		_ = stored.file.Close() // the first error is the one that matters
		return side{}, err
	}
	s := side{stored, book}
	if len(book.Sheets()) == 0 {
		s.close()
		return side{}, fmt.Errorf("%s has none of xlval's input sheets, such as Basis or Policies, so there is nothing to compare", path)
	}
	if book.Problems().Has(report.Fatal) {
		d.Notes = append(d.Notes, path+" cannot be valued as it stands, and is compared as far as it can be read; xlval check says why")
	}
	d.password = cmp.Or(d.password, stored.file.Password)
	return s, nil
}

// inputRows yields the data of all sheets with a role.
func (s side) inputRows(role string) match.Source {
	var sheets []match.Source
	for _, input := range s.book.Sheets() {
		if input.Role == role {
			sheets = append(sheets, inputTable(input, input.File, input.Name).Rows)
		}
	}
	return match.Where(match.Concat(sheets...), func(row *match.Row) bool {
		if row.Heading {
			return false
		}
		for col, cell := range row.Cells {
			if cell.Kind != sheet.Blank && !isNotes(row.Name(col)) {
				return true
			}
		}
		return false
	})
}

// compareInput is [comparer.compare] without the columns that nothing reads.
func compareInput(cells *comparer, a, b *match.Row) (Difference, bool) {
	d, differs := cells.compare(a, b)
	d.Cells = slices.DeleteFunc(d.Cells, func(c Change) bool { return c.Name == "" || isNotes(c.Name) })
	for i := range d.Cells {
		*d.Cells[i].Was, d.Cells[i].Now = d.Cells[i].Was.asRead(), d.Cells[i].Now.asRead()
	}
	return d, differs && (d.Kind != Changed || len(d.Cells) > 0)
}

func (d *differ) inputComparer() *comparer {
	return &comparer{same: func(a, b sheet.Cell, _ float64) bool { return d.options.sameInput(a, b) }}
}

func (d *differ) comparePolicies(ctx context.Context) error {
	cells := d.inputComparer()
	counts := map[Kind]*int{Added: &d.Added, Gone: &d.Gone, Changed: &d.Changed}
	return match.Join(ctx, d.a.inputRows(seal.Policies), d.b.inputRows(seal.Policies), func(a, b *match.Row) {
		if difference, differs := compareInput(cells, a, b); differs {
			*counts[difference.Kind]++
			d.Policies.add(difference)
		}
	})
}
