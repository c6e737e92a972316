package report

// Origin is the cells that one policy was read from.
type Origin struct {
	Policy Line
	// Rows are its product's on the main basis, and OnBasis those on the bases where they differ.
	Rows
	OnBasis map[string]Rows
}

// Rows are a product's rows as they were typed, with their {Column}s. Decrements and
// CashFlows go with the product's by their order, and Formulas by their Ref.
type Rows struct{ Decrements, CashFlows, Formulas []Line }

// On returns the origin with the rows of a basis.
func (o Origin) On(basis string) Origin {
	if rows, differ := o.OnBasis[basis]; differ {
		o.Rows = rows
	}
	return o
}

// Line is a row of an input sheet.
type Line struct {
	// File is blank for the main workbook, and Row counts from 1.
	File, Sheet string
	Row         int
	// Ref is that of the decrement, cash flow or formula that the row became.
	Ref int
	// Fields are in the sheet's order.
	Fields []Field
}

// Field is a cell as text, with its column's name and its place, such as
// "Policies!C7". A policy's names and values are those that Columns makes them.
type Field struct{ Name, Place, Text string }
