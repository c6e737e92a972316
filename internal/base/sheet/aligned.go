package sheet

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// alignment splits lines whose columns are lined up with spaces.
type alignment struct {
	// gap is the least number of spaces between two fields: 2 lets a field hold
	// several words.
	gap int
	// columns are where the fields stood in the last full line, in characters.
	columns []span

	places []span
	fields []string
}

// findAlignment returns nil unless most lines are words and numbers with only
// spaces between them. fitting counts the lines that have all the columns.
func findAlignment(lines []string) (a *alignment, fitting int) {
	spaced, filled := 0, 0
	for _, line := range lines {
		words := strings.Fields(line)
		if len(words) > 0 {
			filled++
		}
		if len(words) > 1 && !strings.Contains(line, "\t") && slices.ContainsFunc(words, isNumber) &&
			!slices.ContainsFunc(words, func(word string) bool { return !isClean(word) }) {
			spaced++
		}
	}
	if 2*spaced < filled || spaced == 0 {
		return nil, 0
	}
	wide, wideLines := usualColumns(lines, 2)
	narrow, narrowLines := usualColumns(lines, 1)
	switch {
	case max(wideLines, narrowLines) < 2:
		return nil, 0
	case wideLines >= narrowLines:
		return wide, wideLines
	}
	return narrow, narrowLines
}

// usualColumns returns the alignment of the commonest number of fields, and how
// many lines have that number.
func usualColumns(lines []string, gap int) (usual *alignment, most int) {
	first, counts := map[int]*alignment{}, map[int]int{}
	for _, line := range lines {
		a := &alignment{gap: gap}
		a.cut(line)
		n := len(a.fields)
		if n < 2 {
			continue
		}
		if counts[n]++; counts[n] == 1 {
			first[n] = &alignment{gap: gap, columns: a.places}
		}
		if counts[n] > most {
			usual, most = first[n], counts[n]
		}
	}
	return usual, most
}

func (a *alignment) clone() *alignment {
	if a == nil {
		return nil
	}
	return &alignment{gap: a.gap, columns: slices.Clone(a.columns)}
}

// cut finds a line's fields and their places.
func (a *alignment) cut(line string) {
	a.fields, a.places = a.fields[:0], a.places[:0]
	start, at, spaces := 0, 0, a.gap
	for i, r := range line {
		if at++; r == ' ' || r == '\t' {
			spaces++
			continue
		}
		if spaces >= a.gap {
			start, a.fields, a.places = i, append(a.fields, ""), append(a.places, span{from: at - 1})
		}
		last := len(a.fields) - 1
		_, size := utf8.DecodeRuneInString(line[i:])
		a.fields[last], a.places[last].to, spaces = line[start:i+size], at, 0
	}
}

// split returns a line's fields. In a line with too few, each goes to the column
// that it stands under, so that a blank shifts nothing. A line that does not fit
// the columns, such as a title, is one field.
func (a *alignment) split(line string) []string {
	a.cut(line)
	if len(a.fields) == len(a.columns) && len(a.fields) <= maxColumns {
		copy(a.columns, a.places)
		return a.fields
	}
	if len(a.fields) == 0 {
		return nil
	}
	if len(a.fields) > len(a.columns) || len(a.columns) > maxColumns {
		return []string{line}
	}
	fields, col := make([]string, len(a.columns)), 0
	for i, place := range a.places {
		for col < len(a.columns) && a.columns[col].to <= place.from {
			col++
		}
		if col == len(a.columns) || a.columns[col].from >= place.to || col+1 < len(a.columns) && a.columns[col+1].from < place.to {
			return []string{line}
		}
		fields[col] = a.fields[i]
		col++
	}
	return fields
}
