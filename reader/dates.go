package reader

import (
	"errors"
	"math/bits"
	"time"

	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
)

// withCentury writes out a year of two digits, if the setting says how.
func (n notation) withCentury(cell sheet.Cell) sheet.Cell {
	if n.firstYear > 0 && cell.Kind == sheet.Text {
		cell.Text = parse.WithCentury(cell.Text, n.firstYear)
	}
	return cell
}

func asFirstYear(v value) (int, error) {
	year, err := asWhole(1800, 2100)(v)
	if err != nil {
		err = errors.New("is not a year of four digits; give the first of the hundred years that are meant, such as 1930")
	}
	return year, err
}

// dateForms counts the forms of a column's dates. Where Excel opens a text file in
// the wrong order of day and month, it swaps the dates that it can, those with a
// day up to 12, and leaves the rest as text.
type dateForms struct {
	// early and late count true dates with a day up to 12 and above, and swappable
	// the early ones whose day is not their month.
	early, late, swappable int
	// earlyTexts and lateTexts count the same for text such as 27/11/2015.
	earlyTexts, lateTexts int
	// days, months and years have a bit for each that a true date has had.
	days, months, years uint64

	firstSwappable int
	firstText      string
}

func (f *dateForms) see(cell sheet.Cell, date time.Time, row int) {
	year, month, day := date.Date()
	switch isText := cell.Kind == sheet.Text && parse.StartsWithDayAndMonth(cell.Text); {
	case isText && day > monthsInYear:
		if f.lateTexts++; f.lateTexts == 1 {
			f.firstText = kept(cell).Text
		}
		return
	case isText:
		f.earlyTexts++
		return
	case day > monthsInYear:
		f.late++
	default:
		if f.early++; day != int(month) {
			if f.swappable++; f.swappable == 1 {
				f.firstSwappable = row
			}
		}
	}
	f.days, f.months, f.years = f.days|1<<day, f.months|1<<month, f.years|1<<(year%64)
}

func (c *column) checkSwappedDates() {
	const (
		remedy = "import the list again with the right order of day and month, or give xlval the text file itself"
		// Among this many dates, it is hardly chance that none has a day up to 12.
		manyTexts = 8
		january   = 1 << time.January
	)
	f, l := &c.forms, c.list
	switch {
	case f.swappable == 0:
	case f.lateTexts > 0 && (f.late == 0 && (f.earlyTexts == 0 || f.early >= manyTexts) || f.earlyTexts == 0 && f.lateTexts >= manyTexts):
		l.log.warn(report.DatesSwapped, c.at(f.firstSwappable), "%s mixes dates with text: %d are text such as %s, with a day above 12, and "+
			"%d are dates with a day up to 12, whose days and months may have been swapped; %s", c.name, f.lateTexts, quote(f.firstText), f.early, remedy)
	case f.late == 0 && f.months == january && bits.OnesCount64(f.days) >= 5 && bits.OnesCount64(f.years) >= 3:
		l.log.warn(report.DatesSwapped, c.at(f.firstSwappable), "every %s is in the first 12 days of a January, as when the first days of "+
			"months have had their days and months swapped; %s", c.name, remedy)
	}
}
