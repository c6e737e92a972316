package writer

import "xlval/internal/book"

// The styles of the result sheets. Cells point at them, which lets a table
// tell by one comparison that a column's style has not changed.
var (
	plain      = book.Plain
	identifier = book.Plain.As(book.AsText)
	prose      = book.Plain.Wrapped()
	money      = book.Plain.As(book.Money)
	whole      = book.Plain.As(book.Whole)
	years      = book.Plain.As(book.Years)
	rate       = book.Plain.As(book.Rate)
	percent    = book.Plain.As(book.Percent)
	scientific = book.Plain.As(book.Scientific)
	variance   = book.Plain.As("0.0000E+00")
	toTheRight = book.Plain.Aligned("right").Wrapped()
	centred    = book.Plain.Aligned("center")
	toTheLeft  = book.Plain.Aligned("left")

	centredHeader = book.Header.Aligned("center")
	rightHeader   = book.Header.Aligned("right")
	section       = book.Section
	rejected      = book.Alert
	strong        = book.Style{Bold: true}
)

// totalOf returns a style as it is in a row of totals.
func totalOf(style *book.Style) *book.Style {
	total := book.Total
	total.Format, total.Align, total.Wrap = style.Format, style.Align, style.Wrap
	return &total
}
