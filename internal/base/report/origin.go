package report

// Origin is the cells that one policy was read from. Its Decrements and
// CashFlows go with those of its product, and keep their {Column}s.
type Origin struct {
	Policy                Line
	Decrements, CashFlows []Line
}

// Line is a row of an input sheet.
type Line struct {
	// File is blank for the main workbook, and Row counts from 1.
	File, Sheet string
	Row         int
	// Fields are in the sheet's order.
	Fields []Field
}

// Field is a cell as text, with its column's name and its place, such as
// "Policies!C7". A policy's names and values are those that Columns makes them.
type Field struct{ Name, Place, Text string }
