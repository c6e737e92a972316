package writer

import "xlval/internal/base/look"

// The styles of the result sheets. Cells point at them, which lets a table
// tell by one comparison that a column's style has not changed.
var (
	plain      = look.Plain
	identifier = look.Plain.As(look.AsText)
	prose      = look.Plain.Wrapped()
	money      = look.Plain.As(look.Money)
	whole      = look.Plain.As(look.Whole)
	years      = look.Plain.As(look.Years)
	rate       = look.Plain.As(look.Rate)
	percent    = look.Plain.As(look.Percent)
	scientific = look.Plain.As(look.Scientific)
	day        = look.Plain.As(look.Date)
	variance   = look.Plain.As("0.0000E+00")
	toTheRight = look.Plain.Aligned("right").Wrapped()
	centred    = look.Plain.Aligned("center")
	toTheLeft  = look.Plain.Aligned("left")

	centredYears  = years.Aligned("center")
	centredHeader = look.Header.Aligned("center")
	rightHeader   = look.Header.Aligned("right")
	section       = look.Section
	rejected      = look.Alert
	remarkLabel   = look.Style{Bold: true, Color: look.Amber, Fill: look.PaleAmber}
	strong        = look.Style{Bold: true}
)

// totalOf returns a style as it is in a row of totals.
func totalOf(style *look.Style) *look.Style {
	total := look.Total
	total.Format, total.Align, total.Wrap = style.Format, style.Align, style.Wrap
	return &total
}
