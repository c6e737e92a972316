package sheet

import (
	"errors"
	"fmt"
	"strings"

	"xlval/internal/base/parse"
)

// dialect is the layout of a text file.
type dialect struct {
	separator byte
	// declared says that the first line is Excel's "sep=;".
	declared bool
	prophet  bool
	// aligned is set where spaces separate the columns.
	aligned *alignment
	mark    parse.Mark
}

// separators are in order of preference: the comma is last because it also
// stands inside names and numbers.
const separators = "\t;|,"

// sniff finds the layout from the start of a file.
func sniff(sample string) (dialect, error) {
	if err := checkIsTable(sample); err != nil {
		return dialect{}, err
	}
	lines := strings.FieldsFunc(sample, func(r rune) bool { return r == '\n' || r == '\r' })
	var d dialect
	if d.separator, d.declared = declaredSeparator(sample); !d.declared {
		d.separator = likeliestSeparator(sample)
		// "Plan 1,5" splits at its space or at its comma: the way that gives more
		// lines of one length wins, and runs of spaces win a tie.
		aligned, alignedLines := findAlignment(lines)
		if evenLines := countEvenRecords(sample, d.separator); aligned != nil &&
			(alignedLines > evenLines || alignedLines == evenLines && aligned.gap > 1) {
			d.separator, d.aligned = '\n', aligned
		}
	}
	d.prophet = isProphet(lines, d.separator)
	d.mark = d.likelyMark(sample)
	return d, nil
}

// countEvenRecords counts the records that have the commonest number of fields,
// of those with more than one.
func countEvenRecords(sample string, separator byte) (most int) {
	counts := map[int]int{}
	for records := newRecordReader(strings.NewReader(sample), separator); records.next(); {
		if n := len(records.fields); n > 1 {
			counts[n]++
			most = max(most, counts[n])
		}
	}
	return most
}

// likelyMark relies on this: a program that separates fields by commas or spaces
// writes decimal points, unless the file shows a decimal comma somewhere.
func (d dialect) likelyMark(sample string) parse.Mark {
	if d.separator != ',' && d.aligned == nil {
		return parse.EitherMark
	}
	var evidence parse.Evidence
	for records := newRecordReader(strings.NewReader(sample), d.separator); records.next(); {
		fields := records.fields
		if d.aligned != nil {
			fields = strings.Fields(fields[0])
		}
		for _, field := range fields {
			evidence.SeeNumber(field)
		}
	}
	if evidence.Mark(parse.Point) != parse.Point {
		return parse.EitherMark
	}
	return parse.LikelyPoint
}

func checkIsTable(sample string) error {
	start := strings.ToLower(strings.TrimSpace(sample[:min(len(sample), 256)]))
	for _, tag := range []string{"<?xml", "<html", "<!doctype", "<table", "<meta", "<head", "<body", "<div", "<style", "<!--", "<xtbml", "mime-version:"} {
		if strings.HasPrefix(start, tag) {
			return unsupported("XML or a web page (HTML)")
		}
	}
	if strings.HasPrefix(start, "%pdf") || strings.ContainsAny(start, "\x00\x01\x02\x03\x04\x05\x06\x07\x08") {
		return fmt.Errorf("%w: it is neither a workbook nor text; save the data as .xlsx or CSV", ErrUnsupported)
	}
	return nil
}

func declaredSeparator(sample string) (separator byte, declared bool) {
	line := strings.TrimPrefix(sample, `"`)
	if len(line) < 5 || !strings.EqualFold(line[:4], "sep=") || strings.IndexByte(separators+":~^", line[4]) < 0 {
		return 0, false
	}
	return line[4], true
}

// likeliestSeparator returns the separator that yields the most clean fields.
// Counting separators would not do: "40;0,5;0,7" has as many commas as semicolons.
func likeliestSeparator(sample string) byte {
	best, most := byte(','), 0
	for _, separator := range []byte(separators) {
		if strings.IndexByte(sample, separator) < 0 {
			continue
		}
		clean := 0
		for records := newRecordReader(strings.NewReader(sample), separator); records.next(); {
			for _, field := range records.fields {
				// A field holds its own separator only if it was properly quoted.
				// A comma and a space, as in [60, 61), belong to the text unless commas separate.
				if len(records.fields) > 1 && (strings.IndexByte(field, separator) >= 0 || isClean(strings.Replace(field, ", ", " ", 1))) {
					clean++
				}
			}
		}
		if clean > most {
			best, most = separator, clean
		}
	}
	return best
}

// isClean reports whether a field shows no sign of needing to be split further.
func isClean(field string) bool {
	return !strings.ContainsAny(parse.Trim(field), separators+`"`) || isNumber(field)
}

func isNumber(text string) bool {
	_, err := parse.Number(text, parse.EitherMark)
	return !errors.Is(err, parse.ErrNotNumber)
}
