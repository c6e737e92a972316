// Package phrase reads the small languages of the assumption sheets: {Column}
// placeholders, amounts, timings, moments and keywords.
//
// Each error reads on from the text that caused it, as in
// `"unifrom" is not a timing`, and ends with the remedy.
package phrase

import (
	"errors"
	"strings"

	"xlval/internal/base/parse"
)

// Part is a piece of a cell's text, or the name of a policy column.
type Part struct {
	Text     string
	IsColumn bool
}

var errBraces = errors.New("has braces that do not pair up around a name; write a policy column as {Sum assured}")

// Template splits a text at its {Column} placeholders.
func Template(text string) ([]Part, error) {
	var parts []Part
	for text != "" {
		before, rest, opened := strings.Cut(text, "{")
		name, after, closed := strings.Cut(rest, "}")
		name = parse.Trim(name)
		if strings.Contains(before, "}") || opened && (!closed || Key(name) == "" || strings.Contains(name, "{")) {
			return nil, errBraces
		}
		if before != "" {
			parts = append(parts, Part{Text: before})
		}
		if opened {
			parts = append(parts, Part{Text: name, IsColumn: true})
		}
		text = after
	}
	return parts, nil
}

// Factors splits an amount at each * that is not in a column's name.
func Factors(text string) []string {
	var factors []string
	start, inName := 0, false
	for i := range len(text) {
		switch text[i] {
		case '{', '}':
			inName = text[i] == '{'
		case '*':
			if !inName {
				factors = append(factors, parse.Trim(text[start:i]))
				start = i + 1
			}
		}
	}
	return append(factors, parse.Trim(text[start:]))
}

// List splits a text at its commas or semicolons, and drops blank items.
func List(text string) []string {
	var items []string
	for item := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' || r == ';' }) {
		if item = parse.Trim(item); item != "" {
			items = append(items, item)
		}
	}
	return items
}
