package report

import (
	"strings"
	"unicode"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

// Sprintf puts thousands separators in numbers.
var Sprintf = message.NewPrinter(language.English).Sprintf

// Counted gives a number with its noun: "1 row", "1,200 rows".
func Counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return Sprintf("%d %ss", n, noun)
}

// OneLine blanks the line breaks and terminal codes that a cell's text may hold.
func OneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}
