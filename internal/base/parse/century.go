package parse

import "strconv"

// WithCentury writes out a year of two digits that ends a date, as in 27-Nov-15,
// as one of the hundred years that start with firstYear. Other text is returned as it is.
func WithCentury(text string, firstYear int) string {
	var year dateField
	rest := text
	for i := range 3 {
		var ok bool
		if year, rest, ok = nextDateField(rest); !ok || i == 0 && year.digits > 2 {
			return text
		}
	}
	if year.digits != 2 {
		return text
	}
	full := firstYear + (year.value-firstYear%100+100)%100
	return text[:len(text)-len(rest)-2] + strconv.Itoa(full) + rest
}
