package parse

import (
	"errors"
	"strings"
)

// Evidence gathers what the texts of one column prove about its decimal mark
// and its order of day and month. The zero value has seen nothing.
//
// Show it the whole column, then read each text with the Mark or Order that it
// gives. Where the texts contradict each other it gives "either", so that each
// text that is plain by itself is still read, and the rest are ambiguous.
type Evidence struct {
	points, commas, dayFirst, monthFirst bool
	// shortWhole and longWhole say that a number had no mark at all, and two or three digits, or more.
	shortWhole, longWhole bool
	// paddedPoint and paddedComma say that one which reads in two ways ended in 0, as 7,250 does.
	paddedPoint, paddedComma bool
}

// SeeNumber takes note of a text that should be a number.
func (e *Evidence) SeeNumber(text string) {
	if !strings.ContainsAny(text, ".,") {
		if n, ok := splitNumber(text); ok && leadingDigits(n.digits) == len(n.digits) {
			e.shortWhole, e.longWhole = e.shortWhole || len(n.digits) > 1, e.longWhole || len(n.digits) > 3
		}
		return
	}
	if _, _, ok := plain(text); ok && e.points {
		return
	}
	if n, ok := splitNumber(text); ok {
		mark, err := n.mark()
		if errors.Is(err, ErrAmbiguousMark) && strings.HasSuffix(n.digits, "0") {
			comma := strings.Contains(n.digits, ",")
			e.paddedPoint, e.paddedComma = e.paddedPoint || !comma, e.paddedComma || comma
		}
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

// ColumnMark is [Evidence.Mark] for numbers that were all written in one format. If
// nothing else settles the mark, 950 beside 18,000 shows that the comma parts thousands:
// with a decimal comma the first would be 950,000, or else the second 18.
func (e *Evidence) ColumnMark(otherwise Mark) Mark {
	if e.shortWhole && !e.longWhole && e.paddedComma != e.paddedPoint {
		switch {
		case e.paddedComma && (otherwise == EitherMark || otherwise == LikelyPoint):
			otherwise = Point
		case e.paddedPoint && otherwise == EitherMark:
			otherwise = Comma
		}
	}
	return e.Mark(otherwise)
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
