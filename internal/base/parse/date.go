package parse

import (
	"errors"
	"math"
	"strings"
	"time"
	"unicode"
)

// Order is what is known of the order of day and month.
type Order uint8

// The orders.
const (
	EitherOrder Order = iota // 13/02/2024 and 02/13/2024 are read; 01/02/2024 is ambiguous
	DayFirst
	MonthFirst
)

// Why text or a number is not a date. Each reads on from the text, as the
// errors of [Number] do.
var (
	ErrNotDate        = errors.New("is not a date; write it as 2024-12-31")
	ErrAmbiguousOrder = errors.New("could have the day first or the month first")
	ErrOtherOrder     = errors.New("does not have day and month in the same order as the rest")
	ErrShortYear      = errors.New("does not say its century; write the year with four digits")
	ErrEarlySerial    = errors.New("is too small for a date; write it as 2024-12-31")
)

const (
	firstYear, lastYear = 1800, 9999
	// A bare number up to this is more likely a year, an age or a code for "none"
	// than a day before 1906.
	largestBareYear = 2200
	lastSerial      = 2958465 // 9999-12-31
)

// Serial returns the day that a cell shown as a date stands for, at midnight
// UTC like every date here. The 1900 system counts a 29 February 1900 that never was.
func Serial(serial float64, date1904 bool) (time.Time, error) {
	const secondsPerDay, serialOf1970, daysTo1904 = 86400, 25569, 1462
	// Half a second takes in a midnight that arithmetic left just short.
	days := math.Floor(serial + 0.5/secondsPerDay)
	switch {
	case days < 1:
		return time.Time{}, ErrEarlySerial
	case date1904:
		days += daysTo1904
	case days == 60:
		return time.Time{}, ErrNotDate
	case days < 60:
		days++
	}
	if !(days <= lastSerial) {
		return time.Time{}, ErrNotDate
	}
	return time.Unix(int64(days-serialOf1970)*secondsPerDay, 0).UTC(), nil
}

// NumberDate reads a number that is not shown as a date: yyyymmdd, or a serial.
// One small enough to be a year is refused.
func NumberDate(number float64, date1904 bool) (time.Time, error) {
	if number >= firstYear*1e4 && number < 1e8 && number == math.Floor(number) {
		digits := int(number)
		return calendarDay(digits/1e4, digits/100%100, digits%100)
	}
	if number <= largestBareYear {
		return time.Time{}, ErrEarlySerial
	}
	// Six digits are yyyymm or yymmdd: as serials they lie past the year 2173.
	if number >= 1e5 {
		return time.Time{}, ErrNotDate
	}
	return Serial(number, date1904)
}

// Date reads a date written as 2024-12-31, 31/12/2024, 12/31/2024, 31 Dec 2024,
// December 31st, 2024, 31DEC2024, 20241231 or a serial. A time of day after it
// is dropped. Dates in digits are read without allocating.
func Date(text string, order Order, date1904 bool) (time.Time, error) {
	text = Trim(text)
	if number, _, ok := plain(text); ok {
		return NumberDate(number, date1904)
	}
	d, err := splitDate(text)
	if err != nil {
		return time.Time{}, err
	}
	shown, err := d.order()
	switch {
	case errors.Is(err, ErrAmbiguousOrder) && order != EitherOrder:
		shown = order
	case err != nil:
		return time.Time{}, err
	case shown != EitherOrder && order != EitherOrder && shown != order:
		return time.Time{}, ErrOtherOrder
	}
	if shown == MonthFirst {
		d.day, d.month = d.month, d.day
	}
	return calendarDay(d.year, d.month, d.day)
}

func calendarDay(year, month, day int) (time.Time, error) {
	if year < firstYear || year > lastYear || month < 1 || month > 12 || day < 1 {
		return time.Time{}, ErrNotDate
	}
	date := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if day > 28 && date.Day() != day {
		return time.Time{}, ErrNotDate
	}
	return date, nil
}

// dateParts is a date as written, taken as day first if swappable.
type dateParts struct {
	year, month, day int
	swappable        bool
}

// order returns the order that the date proves, or EitherOrder if it reads the
// same in both.
func (d dateParts) order() (Order, error) {
	if !d.swappable || d.day == d.month {
		return EitherOrder, nil
	}
	_, notDayFirst := calendarDay(d.year, d.month, d.day)
	_, notMonthFirst := calendarDay(d.year, d.day, d.month)
	switch {
	case notDayFirst == nil && notMonthFirst == nil:
		return EitherOrder, ErrAmbiguousOrder
	case notDayFirst == nil:
		return DayFirst, nil
	case notMonthFirst == nil:
		return MonthFirst, nil
	}
	return EitherOrder, ErrNotDate
}

// dateField is a run of digits or, with none, the name of a month.
type dateField struct{ value, digits int }

func (f dateField) isShort() bool { return f.digits == 1 || f.digits == 2 }

func splitDate(text string) (dateParts, error) {
	var fields [3]dateField
	for i := range fields {
		var ok bool
		if fields[i], text, ok = nextDateField(text); !ok {
			return dateParts{}, ErrNotDate
		}
	}
	a, b, c := fields[0], fields[1], fields[2]
	switch {
	case !isTimeOfDay(text) || !c.isShort() && c.digits != 4 || b.digits > 2:
	case a.digits == 4 && c.isShort():
		return dateParts{year: a.value, month: b.value, day: c.value}, nil
	case a.digits > 2 || a.digits == 0 && b.digits == 0:
	case c.digits == 2:
		return dateParts{}, ErrShortYear
	case a.digits == 0:
		return dateParts{year: c.value, month: a.value, day: b.value}, nil
	default:
		return dateParts{year: c.value, month: b.value, day: a.value, swappable: b.digits > 0}, nil
	}
	return dateParts{}, ErrNotDate
}

func nextDateField(text string) (field dateField, rest string, ok bool) {
	for text != "" {
		if digits := leadingDigits(text); digits > 0 {
			value, _, _ := plain(text[:min(digits, 5)])
			return dateField{int(value), digits}, text[digits:], true
		}
		if strings.IndexByte("-/., ", text[0]) >= 0 {
			text = text[1:]
			continue
		}
		if rest = strings.TrimLeftFunc(text, unicode.IsSpace); rest != text {
			text = rest
			continue
		}
		rest = strings.TrimLeftFunc(text, unicode.IsLetter)
		month, known := dateWords[strings.ToLower(text[:len(text)-len(rest)])]
		if !known || month > 0 {
			return dateField{value: month}, rest, known
		}
		text = rest
	}
	return dateField{}, "", false
}

// isTimeOfDay reports whether what follows a date is nothing, or a time such as
// "T09:30:00Z" or " 9:30 AM".
func isTimeOfDay(text string) bool {
	if text == "" || text == "." || text == "Z" {
		return true
	}
	clock := strings.TrimLeft(text, "T ,:")
	hours := leadingDigits(clock)
	if clock == text || hours < 1 || hours > 2 || !strings.HasPrefix(clock[hours:], ":") {
		return false
	}
	zone := strings.TrimLeft(clock, "0123456789:.,+- \u202f")
	return zone == "" || zone == "Z" || zone == "UTC" || zone == "GMT" || strings.EqualFold(zone, "am") || strings.EqualFold(zone, "pm")
}

// dateWords gives the month that a word names in English, German, French,
// Spanish, Italian or Dutch, and 0 for a word that may stand in a date unread.
var dateWords = func() map[string]int {
	words := map[string]int{}
	for month, names := range [...]string{
		`st nd rd th of the de er monday tuesday wednesday thursday friday saturday sunday mon tue wed thu fri sat sun`,
		"jan january januar jänner janvier janv enero ene gennaio gen januari",
		"feb february februar février févr febrero febbraio februari",
		"mar march märz mär mrz mars marzo maart mrt",
		"apr april avril avr abril abr aprile",
		"may mai mayo maggio mag mei",
		"jun june juni juin junio giugno giu",
		"jul july juli juillet juil julio luglio lug",
		"aug august août agosto ago augustus",
		"sep sept september septembre septiembre settembre set",
		"oct october okt oktober octobre octubre ottobre ott",
		"nov november novembre noviembre",
		"dec december dez dezember décembre déc diciembre dic dicembre",
	} {
		for name := range strings.FieldsSeq(names) {
			words[name] = month
		}
	}
	return words
}()

// StartsWithDayAndMonth reports whether a date in text has both in digits before
// its year, as 27/11/2015 has, so that their order is a matter of custom.
func StartsWithDayAndMonth(date string) bool {
	first := leadingDigits(date)
	return (first == 1 || first == 2) && len(date) > first+1 && isDigit(date[first+1])
}
