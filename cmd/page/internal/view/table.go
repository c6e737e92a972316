package view

// Column heads a column of a table.
type Column struct {
	Header string
	// Kind is the cells' class: blank for figures, "words" or "bar".
	Kind string
}

// Words is a column of text.
func Words(header string) Column { return Column{header, "words"} }

// Figures are columns of numbers.
func Figures(headers ...string) (columns []Column) {
	for _, header := range headers {
		columns = append(columns, Column{Header: header})
	}
	return columns
}

// BarColumn holds [Bars]. It repeats a column of figures, so a screen reader skips it.
var BarColumn = Column{Kind: "bar"}

// Table is a table whose first column heads its rows.
type Table struct {
	title   string
	columns []Column
	rows    []Node
}

// NewTable starts a table. Its title is for screen readers, and first is the header over the rows' names.
func NewTable(title, first string, columns ...Column) *Table {
	return &Table{title: title, columns: append([]Column{Words(first)}, columns...)}
}

// Row adds a row. Any cells that it lacks at the end are blank.
func (t *Table) Row(name string, cells ...Node) { t.add("tr", name, cells) }

// Total adds a row that stands out.
func (t *Table) Total(name string, cells ...Node) { t.add("tr.total", name, cells) }

func (t *Table) add(kind, name string, cells []Node) {
	row := El(kind, Say("th.words", name).With("scope", "row"))
	for i, column := range t.columns[1:] {
		cell := column.cell("td")
		if i < len(cells) {
			cell.Add(cells[i])
		}
		row.Add(cell)
	}
	t.rows = append(t.rows, row)
}

func (c Column) cell(tag string) Node {
	switch c.Kind {
	case "":
		return El(tag)
	case BarColumn.Kind:
		return El("td.bar").With("aria-hidden", "true")
	}
	return El(tag + "." + c.Kind)
}

// Node returns the table in a frame that scrolls if it must.
func (t *Table) Node() Node {
	head := El("tr")
	for _, column := range t.columns {
		cell := column.cell("th")
		if column != BarColumn {
			cell = cell.With("scope", "col")
			cell.Add(Text(column.Header))
		}
		head.Add(cell)
	}
	return El("div.scroll", El("table", Say("caption.unseen", t.title), El("thead", head), El("tbody", t.rows...)))
}
