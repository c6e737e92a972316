package parse

import "strings"

// Evidence gathers what the texts of one column prove about its decimal mark
// and its order of day and month. The zero value has seen nothing.
//
// Show it the whole column, then read each text with the Mark or Order that it
// gives. Where the texts contradict each other it gives "either", so that each
// text that is plain by itself is still read, and the rest are ambiguous.
type Evidence struct {
	points, commas, dayFirst, monthFirst bool
}

// SeeNumber takes note of a text that should be a number.
func (e *Evidence) SeeNumber(text string) {
	if !strings.ContainsAny(text, ".,") {
		return
	}
	if _, _, ok := plain(text); ok && e.points {
		return
	}
	if n, ok := splitNumber(text); ok {
		mark, _ := n.mark()
		e.points, e.commas = e.points || mark == Point, e.commas || mark == Comma
	}
}

// SeeDate takes note of a text that should be a date.
func (e *Evidence) SeeDate(text string) {
	if d, err := splitDate(Trim(text)); err == nil {
		order, _ := d.order()
		e.dayFirst, e.monthFirst = e.dayFirst || order == DayFirst, e.monthFirst || order == MonthFirst
	}
}

// Mark returns the mark that the texts prove, or otherwise if they prove nothing.
func (e *Evidence) Mark(otherwise Mark) Mark {
	switch {
	case e.points && e.commas:
		return EitherMark
	case e.points:
		return Point
	case e.commas:
		return Comma
	}
	return otherwise
}

// Order returns the order that the texts prove, or otherwise if they prove nothing.
func (e *Evidence) Order(otherwise Order) Order {
	switch {
	case e.dayFirst && e.monthFirst:
		return EitherOrder
	case e.dayFirst:
		return DayFirst
	case e.monthFirst:
		return MonthFirst
	}
	return otherwise
}
