package tables

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"xlval/compute"
	"xlval/internal/base/report"
	"xlval/internal/base/tables/source"
)

// WriteText describes each table, and ends with rows for the Tables sheet, their
// cells parted by tabs.
func (l *Listing) WriteText(w io.Writer) error {
	out := bufio.NewWriter(w)
	say := func(format string, args ...any) { _, _ = fmt.Fprintf(out, format, args...) } // Flush has any error
	say("%s holds %d %s.\n", printable(l.file), len(l.finds), map[bool]string{true: "table", false: "tables"}[len(l.finds) == 1])
	for _, reason := range l.skipped {
		say("Skipped: %s\n", printable(reason))
	}
	var rows []string
	for _, f := range l.finds {
		use, remarks, usable := f.verdict()
		say("\n%s\n", f.name)
		for _, line := range append(f.describe(), [2]string{"Use", use}) {
			say("  %-7s %s\n", line[0], printable(line[1]))
		}
		for _, remark := range remarks {
			say("  %-7s %s\n", "Check", printable(remark))
		}
		if usable {
			rows = append(rows, strings.Join([]string{f.name, printable(f.text), f.holds.String(), string(f.rowsText)}, "\t"))
		}
	}
	if len(rows) > 0 {
		say("\nRows to paste into the Tables sheet, with the file beside the workbook. Holds is a guess.\n\n%s\n%s\n",
			strings.Join(fieldNames[:fieldImprovement], "\t"), strings.Join(rows, "\n"))
	}
	return out.Flush()
}

func (f find) describe() [][2]string {
	t := f.raw
	var lines [][2]string
	if t.Title != "" && t.Title != f.name {
		lines = append(lines, [2]string{"Title", t.Title})
	}
	if t.RowAt != nil {
		lines = append(lines, [2]string{"Cells", reference("", t.Sheet, t.Cell(0, 0)+":"+t.Cell(len(t.RowAt)-1, len(t.ColumnAt)-1))})
	}
	axes := span(string(f.axis()), t.Keys)
	if t.InSteps() {
		axes += " in steps"
	}
	if f.rowsText == byBirthYear {
		axes += ", by " + span("year of birth", t.Heads)
	} else if t.Across != source.OneColumn {
		axes += ", by " + span(string(t.Across), t.Heads)
	}
	switch {
	case t.Beside:
		axes += ", then an ultimate column"
	case t.Ultimate != nil:
		axes += ", then ultimate " + span("age", t.Ultimate.Keys)
	}
	held := f.holds.String()
	if t.Content != "" {
		held = string(t.Content)
	} else if t.Proof == source.YearsLived {
		held = "years lived, L(x)"
	}
	return append(lines, [2]string{"Axes", axes}, [2]string{"Holds", held + valueRange(t)})
}

func (f find) axis() source.Axis {
	switch axis := f.raw.Axis; {
	case f.rowsText != "" && f.years == nil:
		return f.rowsText
	case axis.IsAge() && axis != source.IssueAge:
		return source.Age
	default:
		return axis
	}
}

func span(axis string, keys []source.Key) string {
	return fmt.Sprintf("%s %s to %s", axis, keys[0], keys[len(keys)-1])
}

func valueRange(t *source.Table) string {
	lowest, highest := math.Inf(1), math.Inf(-1)
	for ; t != nil; t = t.Ultimate {
		for _, number := range t.Numbers() {
			lowest, highest = min(lowest, number), max(highest, number)
		}
	}
	if lowest > highest {
		return ""
	}
	return fmt.Sprintf(", from %s to %s", shortNumber(lowest, 6), shortNumber(highest, 6))
}

// shortNumber rounds to some significant digits, and writes no exponent.
func shortNumber(value float64, digits int) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', digits, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// verdict says what a table is good for, by the checks that a valuation makes.
func (f find) verdict() (use string, remarks []string, usable bool) {
	t := f.raw
	if f.err != nil {
		return "refused: " + f.err.Error(), nil, false
	}
	if f.guessed {
		remarks = append(remarks, f.doubtOfRows())
	}
	if f.doubt != "" {
		remarks = append(remarks, f.doubt+"; Holds settles it")
	}
	byAge := f.table.Axis == compute.ByAge && t.Across == source.OneColumn || t.Across == source.CalendarYears
	if byAge && f.isScale() {
		if f.holds.kind != ofForce && f.says(trendWord) {
			remarks = append(remarks, "a trend F is applied as (1 - F)^t; set Holds to 'force' if it is published as exp(-F t)")
		}
		return "as an improvement scale, under Improvement; not as a decrement", remarks, true
	}
	if f.isCurve() {
		interest := f.check(AsInterest)
		if !interest.failed {
			return "as Interest", append(remarks, interest.messages(report.Warning)...), true
		}
		remarks = append(remarks, "it is refused as Interest: "+interest.messages(report.Fatal)[0])
	}
	switch decrement, factor := f.check(AsDecrement), f.check(AsFactor); {
	case t.Across == source.CalendarYears && decrement.failed:
		return "not as it is: " + decrement.messages(report.Fatal)[0], remarks, true
	case !decrement.failed:
		return "as a decrement", append(remarks, decrement.messages(report.Warning)...), true
	case f.rows == source.IssueAge && f.isKeyed() && !factor.failed:
		return "as a factor of an Amount, the same in every policy year; or by key, as in " + f.name + "({Issue age})", remarks, true
	case f.isKeyed() && !f.check(ByKey).failed:
		return "only by key, in a formula such as " + f.name + "({Term})", remarks, true
	case factor.failed:
		return "refused: " + factor.messages(report.Fatal)[0], remarks, false
	default:
		return "as a factor of an Amount; refused as a decrement: " + decrement.messages(report.Fatal)[0],
			append(remarks, factor.messages(report.Warning)...), true
	}
}

// doubtOfRows gives a rate by which to tell the two readings of a select grid apart.
func (f find) doubtOfRows() string {
	doubt := fmt.Sprintf("the source does not say what its rows are, so Rows '%s' is a guess", f.rowsText)
	if f.years != nil {
		return fmt.Sprintf("the source does not say whether its years are calendar years or years of birth, so Rows '%s' is a guess", f.rowsText)
	}
	if f.raw.Across != source.PolicyYears {
		return doubt
	}
	age := f.raw.Keys[len(f.raw.Keys)/2].From
	if r := f.layout.at(age+1, 2); !math.IsNaN(r.value) {
		doubt += fmt.Sprintf("; it gives %s for issue age %d in policy year 2, to compare with the published table", shortNumber(r.value, 10), age)
	}
	return doubt
}

// messages returns the problems of a severity, without the table's name.
func (c *check) messages(severity report.Severity) []string {
	var texts []string
	for _, p := range c.problems {
		if p.Severity == severity {
			texts = append(texts, strings.TrimPrefix(p.Cell+": ", ": ")+strings.TrimPrefix(p.Message, fmt.Sprintf("table '%s': ", c.name)))
		}
	}
	return texts
}

// WriteCSV prints each rate, as Table,Age,Policy year,Calendar year,Rate, under the
// Holds and Rows that are guessed. A table that gives no yearly rates has its own
// entries printed.
func (l *Listing) WriteCSV(w io.Writer) error {
	out := csv.NewWriter(w)
	_ = out.Write([]string{"Table", "Age", "Policy year", "Calendar year", "Rate"}) // Error has any error
	for _, f := range l.finds {
		f.records(func(name, age, policyYear, calendarYear string, value float64) {
			if !math.IsNaN(value) && !math.IsInf(value, 0) {
				_ = out.Write([]string{name, age, policyYear, calendarYear, shortNumber(value, 15)})
			}
		})
	}
	out.Flush()
	return out.Error()
}

type recorder func(name, age, policyYear, calendarYear string, value float64)

func (f find) records(record recorder) {
	if g := f.years; g != nil {
		for age := range f.layout.values {
			for j, ages := range g.columns {
				if year := g.first + j; g.byBirth && !ages.at(age).spread {
					record(f.name, strconv.Itoa(age), "", strconv.Itoa(year+age), ages.at(age).value)
				} else if !ages.at(age).spread {
					record(f.name, strconv.Itoa(age), "", strconv.Itoa(year), ages.at(age).value)
				}
			}
		}
		return
	}
	if f.err != nil || f.refusal(AsFactor) != "" && !f.holds.kind.isInterest() {
		f.rawRecords(record)
		return
	}
	f.layout.each(func(key, policyYear int, r rate) {
		switch at := strconv.Itoa(key); {
		case r.spread:
		case f.layout.axis == compute.ByPolicyYear:
			record(f.name, "", at, "", r.value)
		case f.layout.axis != compute.ByAge:
			record(fmt.Sprintf("%s, %s %d", f.name, f.axis(), key), "", "", "", r.value)
		case policyYear == 0:
			record(f.name, at, "", "", r.value)
		default:
			record(f.name, at, strconv.Itoa(policyYear), "", r.value)
		}
	})
}

// rawRecords puts a key that has no column of its own after the table's name.
func (f find) rawRecords(record recorder) {
	t := f.raw
	for i, row := range t.Entries {
		name, age := f.name, strconv.Itoa(t.Keys[i].From)
		if !t.Axis.IsAge() {
			name, age = fmt.Sprintf("%s, row %s", name, age), ""
		}
		for j, entry := range row {
			switch t.Across {
			case source.OneColumn:
				record(name, age, "", "", entry.Value)
			case source.CalendarYears:
				record(name, age, "", strconv.Itoa(t.Heads[j].From), f.holds.scaled(entry))
			default:
				record(fmt.Sprintf("%s, %s %s", name, t.Across, t.Heads[j]), age, "", "", entry.Value)
			}
		}
	}
}
