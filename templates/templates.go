// Package templates holds the workbook that "xlval new" writes. It is built from
// template.txt.
package templates

import _ "embed" // for template.xlsx

//go:generate go run xlval/internal/tools/recipe/build

//go:embed template.xlsx
var template string

// Bytes returns the template, an .xlsx file that values as it is.
func Bytes() []byte { return []byte(template) }
