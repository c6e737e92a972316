package match

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"xlval/internal/base/each"
	"xlval/internal/base/sheet"
)

// Table is a sheet with one header over rows of data.
type Table struct {
	File  *sheet.File
	Sheet string
	// Header is the header's row, or -1 for the first with three texts or more.
	Header int
	// Policy is the column of the policy's id, or -1 for the one headed Policy.
	Policy int
	// Keys name the other columns that tell rows apart. Some may be absent.
	Keys []string
}

// headingKey is shared by all headings, which therefore pair up in order.
const headingKey = "\x01"

// Rows yields the table's rows. The header and whatever is above it are headings.
func (t Table) Rows(yield func(*Row, error) bool) {
	row := Row{Layout: &Layout{Sheet: t.Sheet, Policy: -1}, Heading: true, key: headingKey}
	inData := false
	for read, err := range t.File.Rows(t.Sheet) {
		if err != nil {
			yield(nil, err)
			return
		}
		row.Row, row.Heading = *read, !inData
		if inData {
			row.key = row.label()
		} else if inData = read.Index == t.Header || t.Header < 0 && isHeader(read.Cells); inData {
			row.Layout = t.layout(read.Cells)
		}
		if !yield(&row, nil) {
			return
		}
	}
}

func (t Table) layout(header []sheet.Cell) *Layout {
	l := &Layout{Sheet: t.Sheet, Names: texts(header), Policy: t.Policy}
	if l.Policy < 0 {
		l.Policy = l.Column("Policy")
	}
	l.Keys = each.Map(t.Keys, l.Column)
	return l
}

func texts(cells []sheet.Cell) []string {
	return each.Map(cells, func(cell sheet.Cell) string { return strings.Clone(cell.String()) })
}

func isHeader(cells []sheet.Cell) bool {
	const fewest = 3
	hasNumber := slices.ContainsFunc(cells, func(cell sheet.Cell) bool { return cell.Kind == sheet.Number })
	return !hasNumber && len(each.Where(cells, func(cell sheet.Cell) bool { return cell.Kind == sheet.Text })) >= fewest
}

// Page is a sheet that is laid out for people: blocks with blank rows between
// them, each with a heading, perhaps a header, and rows labelled in column A.
type Page struct {
	File  *sheet.File
	Sheet string
}

// Rows yields the page's rows, keyed by their block's heading and their label.
func (p Page) Rows(yield func(*Row, error) bool) {
	row := Row{Layout: &Layout{Sheet: p.Sheet, Policy: -1, Keys: []int{0}}, Row: sheet.Row{Index: -1}}
	for read, err := range p.File.Rows(p.Sheet) {
		if err != nil {
			yield(nil, err)
			return
		}
		if read.Index > row.Index+1 {
			row.Layout = &Layout{Sheet: p.Sheet, Section: strings.Clone(read.At(0).String()), Policy: -1, Keys: []int{0}}
		}
		row.Row, row.Heading = *read, len(read.Cells) == 1 && read.Cells[0].Kind == sheet.Text
		if row.Names == nil && isHeader(read.Cells) {
			headed := *row.Layout
			headed.Names = texts(read.Cells)
			row.Layout, row.Heading = &headed, true
		}
		row.key = row.Section + row.label()
		if !yield(&row, nil) {
			return
		}
	}
}

// Concat yields the rows of one source after another.
func Concat(sources ...Source) Source {
	return func(yield func(*Row, error) bool) {
		for _, source := range sources {
			for row, err := range source {
				if !yield(row, err) || err != nil {
					return
				}
			}
		}
	}
}

// Where yields the rows that pass a test.
func Where(source Source, keep func(*Row) bool) Source {
	return func(yield func(*Row, error) bool) {
		for row, err := range source {
			if (err != nil || keep(row)) && !yield(row, err) {
				return
			}
		}
	}
}

// Each visits the rows of a source, until it fails or the context is done.
func Each(ctx context.Context, source Source, visit func(*Row)) error {
	for row, err := range source {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		visit(row)
	}
	return nil
}
