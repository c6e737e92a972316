package sheet

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"xlval/internal/base/parse"
)

// isProphet reports whether a line marked "!" comes before one marked "*".
func isProphet(lines []string, separator byte) bool {
	header := false
	for _, line := range lines {
		marker, _, split := strings.Cut(line, string(rune(separator)))
		marker = strings.Trim(marker, `" `)
		if split && header && marker == "*" {
			return true
		}
		header = header || split && isHeaderMarker(marker)
	}
	return false
}

// isHeaderMarker knows "!", and the "!2" of a table with two key columns.
func isHeaderMarker(marker string) bool { return strings.TrimRight(marker, "0123456789") == "!" }

// modelPoints picks the header and the data out of a Prophet file, whose other
// lines are settings and comments.
type modelPoints struct {
	width, count int
	declared     int  // by the NUMLINES line
	unreadable   bool // that line has no number
	unmarked     int  // the first row, counted from 1, that looks like data but has no "*"
}

// take reports whether a record is the header or data, and blanks its marker so
// that the other fields keep their columns.
func (m *modelPoints) take(fields []string, index int) bool {
	marker := parse.Trim(fields[0])
	fields[0] = ""
	switch {
	case marker == "*":
		m.count++
		return true
	case isHeaderMarker(marker):
		m.width = len(fields)
		return true
	case strings.EqualFold(marker, "NUMLINES") && len(fields) > 1:
		count, ok := parse.Literal(cmp.Or(parse.Trim(fields[1]), "0"))
		m.declared, m.unreadable = m.declared+int(count), m.unreadable || !ok
	case strings.EqualFold(marker, "VARIABLE_TYPES"), marker == "&", strings.HasPrefix(marker, "#"):
	case len(fields) == m.width && m.unmarked == 0 && parse.Trim(strings.Join(fields, "")) != "":
		m.unmarked = index + 1
	}
	return false
}

func (m *modelPoints) check() error {
	switch {
	case m.unmarked > 0:
		return fmt.Errorf("row %d looks like a model point, but does not start with *; mark it with * to value it, or with # to leave it out", m.unmarked)
	case m.unreadable:
		return errors.New("NUMLINES is not a number, so it cannot show that the file is whole; correct it, or remove that line")
	case m.declared > 0 && m.declared != m.count:
		return damaged("NUMLINES says %d, but %d rows are marked *", m.declared, m.count)
	}
	return nil
}
