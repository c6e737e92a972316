package writer

import (
	"slices"

	"xlval/internal/base/each"
	"xlval/internal/base/look"
	"xlval/writer/internal/grid"
)

// sheet is a result sheet on its way to a CSV file, to the workbook, or to both.
// A failure to write is kept in its output, and stops all later rows.
type sheet struct {
	out *output
	// kind is its entry in tabOrder, and name what it is called unless the user
	// has a sheet of that name.
	kind, name string
	layout     grid.Layout
	// header is repeated on each further tab of a table.
	header []grid.Cell
	rows   int
	csv    *csvFile
	// tabs holds the rows in the workbook: more than one past Excel's limit.
	tabs []tab
}

// row adds the next row. It keeps no reference to the cells.
func (s *sheet) row(cells ...grid.Cell) {
	if s.out.err != nil {
		return
	}
	s.rows++
	if s.csv != nil {
		s.out.fail(s.csv.row(cells, len(s.layout.Widths)))
	}
	if s.tabs == nil {
		return
	}
	if s.tabs[len(s.tabs)-1].Rows() == s.out.rowLimit {
		s.overflow()
	}
	s.out.fail(s.tabs[len(s.tabs)-1].row(cells))
}

func (s *sheet) overflow() {
	// Charts and links stay with the first tab.
	layout := s.layout
	layout.Charts, layout.Links, layout.RepeatedRow = nil, nil, 0
	s.addTab(s.title(), &layout)
	if s.header != nil {
		s.out.fail(s.tabs[len(s.tabs)-1].row(s.header))
	}
}

func (s *sheet) addTab(name string, layout *grid.Layout) {
	w := s.out.workbook
	added := tab{Sheet: w.newSheet(name, layout)}
	added.fits = w.fitsOn(added.Name)
	if w.sealer != nil {
		added.print = w.sealer.Tab(s.kind, s.name, added.Name)
	}
	s.tabs = append(s.tabs, added)
}

// title is the name by which other sheets mention this one.
func (s *sheet) title() string {
	if s.tabs == nil {
		return s.name
	}
	return s.tabs[0].Name
}

// textColumns returns the columns of a table that hold text.
func textColumns(headers ...string) []column {
	return each.Map(headers, func(header string) column { return column{header, &identifier} })
}

// column is a column of a table.
type column struct {
	header string
	style  *look.Style
}

// startTable writes the header of a data sheet.
func (s *sheet) startTable(columns []column, frozen int) {
	const filterButton, narrowest, widest = 4, 9, 15
	s.layout = grid.Layout{Table: true, FrozenColumns: frozen, Landscape: true}
	for _, c := range columns {
		// The filter's button would hide the end of a header set to the right.
		style := &centredHeader
		if c.style == &identifier {
			style = &look.Header
		}
		s.header = append(s.header, grid.Text(c.header, style))
		s.layout.Widths = append(s.layout.Widths, float64(min(max(len(c.header)+filterButton, narrowest), widest)))
	}
	s.row(s.header...)
}

// figure is a column of numbers taken from a T.
type figure[T any] struct {
	column
	of func(*T) float64
}

func withFigures[T any](columns []column, figures []figure[T]) []column {
	return slices.Concat(columns, each.Map(figures, func(f figure[T]) column { return f.column }))
}

func appendFigures[T any](cells []grid.Cell, figures []figure[T], from *T) []grid.Cell {
	for i := range figures {
		cells = append(cells, grid.Number(figures[i].of(from), figures[i].style))
	}
	return cells
}
