package phrase

import (
	"regexp"
	"strings"
)

// Unit is what the number in a time counts.
type Unit uint8

// The units.
const (
	Years Unit = iota // since issue
	Months
	Age
)

var (
	agePrefix  = regexp.MustCompile(`(?i)^age(?:$|[^\pL])`)
	unitSuffix = regexp.MustCompile(`(?i)[^\pL](years?|months?)$`)
)

// CutUnit takes the unit off a time. Spaces stand for one in front, so that the rest keeps its place.
func CutUnit(text string) (number string, unit Unit) {
	if agePrefix.MatchString(text) {
		return "   " + text[len("age"):], Age
	}
	found := unitSuffix.FindStringSubmatch(text)
	if found == nil {
		return text, Years
	}
	if strings.HasPrefix(strings.ToLower(found[1]), "month") {
		unit = Months
	}
	return strings.TrimSuffix(text, found[1]), unit
}

// Write gives a number in the unit, as [Moment] reads it.
func (u Unit) Write(number float64) string {
	return [...]string{Years: Plain(number), Months: Plain(number) + " months", Age: "age " + Plain(number)}[u]
}

// IsWholeTerm reports whether a text is a word for the whole term.
func IsWholeTerm(text string) bool {
	key := Key(text)
	return key == "term" || key == "life" || key == "maturity"
}
