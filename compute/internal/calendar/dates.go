package calendar

import "time"

func daysIn(year int, month time.Month) int {
	// Months before January and after December belong to the neighbouring years.
	year, month = year+int(month+11)/12-1, (month+11)%12+1
	if month == time.February && year%4 == 0 && (year%100 != 0 || year%400 == 0) {
		return 29
	}
	return [...]int{31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31}[month-1]
}

// MonthsBetween returns the whole months from start to end, and the part of the
// next month that has gone. A month is full on the start's day, or on the last
// day of a month that is too short for it. Before the start, whole is negative.
func MonthsBetween(start, end time.Time) (whole int, part float64) {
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

// YearsBetween returns a policy's duration at a date.
func YearsBetween(issued, date time.Time) float64 {
	whole, part := MonthsBetween(issued, date)
	return (float64(whole) + part) / 12
}

// YearBefore returns the calendar year that lies so many years before a date.
func YearBefore(date time.Time, years float64) int {
	year, month, day := date.Date()
	months := float64(month-1) + float64(day-1)/float64(daysIn(year, month))
	return year + Floor(months/12-years)
}
