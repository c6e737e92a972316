package phrase

import (
	"errors"
	"fmt"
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
	YearsInState
	MonthsInState
)

var (
	agePrefix  = regexp.MustCompile(`(?i)^age(?:$|[^\pL])`)
	unitSuffix = regexp.MustCompile(`(?i)[^\pL]((?:(years?)|months?)([\s\p{Z}]+in[\s\p{Z}]+state)?)$`)
	inState    = regexp.MustCompile(`(?i)[^\pL]in[\s\p{Z}]+(the[\s\p{Z}]+)?(state|claim)$`)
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
	switch isYears, isInState := found[2] != "", found[3] != ""; {
	case isYears && isInState:
		unit = YearsInState
	case isInState:
		unit = MonthsInState
	case !isYears:
		unit = Months
	}
	return strings.TrimSuffix(text, found[1]), unit
}

// ErrStateUnit is for a time in a state whose unit is lacking, or is neither months nor years.
var ErrStateUnit = errors.New("is not a time in a state; write it in months or years, as in 3 months in state, which stands for 13 weeks, or 2 years in state")

// SpeaksOfState reports whether a text ends as a time in a state does, or nearly so.
func SpeaksOfState(text string) bool { return inState.MatchString(text) }

// IsMonths reports whether the unit is months, since issue or in a state.
func (u Unit) IsMonths() bool { return u == Months || u == MonthsInState }

// IsInState reports whether the unit counts from the entry into a state.
func (u Unit) IsInState() bool { return u == YearsInState || u == MonthsInState }

// Write gives a number in the unit, as [Moment] reads it.
func (u Unit) Write(number float64) string {
	forms := [...]string{Years: "%s", Months: "%s months", Age: "age %s", YearsInState: "%s years in state", MonthsInState: "%s months in state"}
	return fmt.Sprintf(forms[u], Plain(number))
}

// IsWholeTerm reports whether a text is a word for the whole term.
func IsWholeTerm(text string) bool {
	key := Key(text)
	return key == "term" || key == "life" || key == "maturity"
}
