package compute

import (
	"math"
	"time"
)

// sameInstant is how close two times, in years, must be to count as one.
const sameInstant = 1e-9

func daysIn(year int, month time.Month) int {
	// Months before January and after December belong to the neighbouring years.
	year, month = year+int(month+11)/12-1, (month+11)%12+1
	if month == time.February && year%4 == 0 && (year%100 != 0 || year%400 == 0) {
		return 29
	}
	return [...]int{31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31}[month-1]
}

// monthsBetween returns the whole months from start to end, and the part of the
// next month that has gone. A month is full on the start's day, or on the last
// day of a month that is too short for it. Before the start, whole is negative.
func monthsBetween(start, end time.Time) (whole int, part float64) {
	startYear, startMonth, startDay := start.Date()
	year, month, day := end.Date()
	whole = 12*(year-startYear) + int(month-startMonth)
	if day < min(startDay, daysIn(year, month)) {
		whole, month = whole-1, month-1
		day += daysIn(year, month)
	}
	last := min(startDay, daysIn(year, month))
	next := daysIn(year, month) + min(startDay, daysIn(year, month+1))
	return whole, float64(day-last) / float64(next-last)
}

// yearsBetween returns a policy's duration at a date.
func yearsBetween(issued, date time.Time) float64 {
	whole, part := monthsBetween(issued, date)
	return (float64(whole) + part) / 12
}

// Age returns a person's whole age on a date, or -1 before the birth.
func (basis AgeBasis) Age(born, on time.Time) int {
	months, _ := monthsBetween(born, on)
	if months < 0 {
		return -1
	}
	switch basis {
	case NearestBirthday:
		months += 6
	case NextBirthday:
		months += 12
	case LastBirthday:
	}
	return months / 12
}

// snap moves a time onto a whole month that it all but falls on.
func snap(t float64) float64 {
	if month := math.Round(12*t) / 12; math.Abs(t-month) <= sameInstant {
		return month + 0 // never -0
	}
	return t
}

// yearBefore returns the calendar year that lies so many years before a date.
func yearBefore(date time.Time, years float64) int {
	year, month, day := date.Date()
	months := float64(month-1) + float64(day-1)/float64(daysIn(year, month))
	return year + floor(months/12-years)
}

// floor and ceil round a time, and take one that all but falls on a whole number as that number.
func floor(t float64) int { return int(math.Floor(t + sameInstant)) }
func ceil(t float64) int  { return int(math.Ceil(t - sameInstant)) }
