package tables

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"xlval/compute"
	"xlval/internal/base/parse"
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
			rows = append(rows, strings.Join([]string{f.name, printable(f.text), string(f.holds), string(f.rowsText)}, "\t"))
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
	if t.Across != source.OneColumn {
		axes += ", by " + span(string(t.Across), t.Heads)
	}
	switch {
	case t.Beside:
		axes += ", then an ultimate column"
	case t.Ultimate != nil:
		axes += ", then ultimate " + span("age", t.Ultimate.Keys)
	}
	held := string(f.holds)
	if t.Content != "" {
		held = string(t.Content)
	}
	return append(lines, [2]string{"Axes", axes}, [2]string{"Holds", held + valueRange(t)})
}

func (f find) axis() source.Axis {
	switch axis := f.raw.Axis; {
	case f.rowsText != "":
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

var scaleWords = regexp.MustCompile(`improvement|projection scale|\bscale (mp|aa|bb|g2?)\b|\btrend\b`)

// verdict says what a table is good for, by the checks that a valuation makes.
func (f find) verdict() (use string, remarks []string, usable bool) {
	t := f.raw
	if f.err != nil {
		return "refused: " + f.err.Error(), nil, false
	}
	if f.guessed {
		remarks = append(remarks, f.doubtOfRows())
	}
	byAge := f.table.Axis == compute.ByAge && t.Across == source.OneColumn || t.Across == source.CalendarYears
	isScale := t.Content == source.Improvement || !t.FromCollection() && scaleWords.MatchString(parse.Fold(t.Title))
	decrement, factor := f.check(AsDecrement), f.check(AsFactor)
	switch {
	case byAge && isScale:
		return "as an improvement scale, under Improvement; not as a decrement", remarks, true
	case t.Across == source.CalendarYears:
		return "not as it is: " + decrement.messages(report.Fatal)[0], remarks, true
	case f.isKeyed() && !f.check(ByKey).failed:
		return "only by key, in a formula such as " + f.name + "({Issue age})", remarks, true
	case factor.failed:
		return "refused: " + factor.messages(report.Fatal)[0], remarks, false
	case decrement.failed:
		return "as a factor of an Amount; refused as a decrement: " + decrement.messages(report.Fatal)[0],
			append(remarks, factor.messages(report.Warning)...), true
	}
	return "as a decrement", append(remarks, decrement.messages(report.Warning)...), true
}

// doubtOfRows gives a rate by which to tell the two readings of a select grid apart.
func (f find) doubtOfRows() string {
	doubt := fmt.Sprintf("the source does not say what its rows are, so Rows '%s' is a guess", f.rowsText)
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
	if f.err != nil || f.refusal(AsFactor) != "" {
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
