package reader

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
)

// place is where an input stands. The file is blank for the main workbook.
type place struct{ file, sheet, cell string }

func (p place) String() string {
	if p.cell != "" {
		return strings.TrimSpace(p.file + " " + p.sheet + "!" + p.cell)
	}
	return strings.TrimSpace(p.file + " " + p.sheet)
}

// brief leaves out a sheet that only repeats its file's name, as that of a text file does.
func (p place) brief() string {
	if p.cell == "" && p.sheet == strings.TrimSuffix(p.file, filepath.Ext(p.file)) {
		return p.file
	}
	return p.String()
}

func (p place) problem(severity report.Severity, message string) report.Problem {
	return report.Problem{Severity: severity, File: p.file, Sheet: p.sheet, Cell: p.cell, Message: message}
}

func (p place) warning(code report.Code, message string) report.Problem {
	problem := p.problem(report.Warning, message)
	problem.Code = code
	return problem
}

// log records the problems of a book.
type log struct{ problems report.Problems }

func (l *log) fatal(at place, format string, args ...any) {
	l.problems.Add(at.problem(report.Fatal, fmt.Sprintf(format, args...)))
}

func (l *log) warn(code report.Code, at place, format string, args ...any) {
	l.problems.Add(at.warning(code, fmt.Sprintf(format, args...)))
}

func (l *log) note(at place, format string, args ...any) {
	l.problems.Add(at.problem(report.Note, fmt.Sprintf(format, args...)))
}

// repeated records a problem that is joined with others of its kind on the sheet.
func (l *log) repeated(severity report.Severity, at place, kind, format string, args ...any) {
	problem := at.problem(severity, fmt.Sprintf(format, args...))
	problem.Key = format + kind
	l.problems.Add(problem)
}

// quote shows a user's text in a message, cut short if it is long.
func quote(text string) string {
	const longest = 60
	if runes := []rune(text); len(runes) > longest {
		text = string(runes[:longest]) + "…"
	}
	return "'" + strings.ReplaceAll(text, "\n", " ") + "'"
}

// sentence is an error that stands alone. Others read on from the value that caused them.
type sentence string

func (s sentence) Error() string { return string(s) }

// complaint says what is wrong with the value of a field, and names the setting
// that settles a doubt.
func complaint(field string, found sheet.Cell, err error) string {
	if whole := sentence(""); errors.As(err, &whole) {
		return string(whole)
	}
	message := field
	if found.Kind != sheet.Blank {
		message += " " + quote(found.String())
	}
	message += " " + err.Error()
	switch {
	case errors.Is(err, parse.ErrAmbiguousMark):
		message += "; set Decimal mark in Basis to point or comma, and use that mark throughout the column"
	case errors.Is(err, parse.ErrAmbiguousOrder):
		message += "; set Date order in Basis to day first or month first, and use that order throughout the column"
	case errors.Is(err, parse.ErrShortYear):
		message += ", or set " + shortYears + " in Basis to the first of the hundred years that are meant, such as 1930"
	case errors.Is(err, parse.ErrNotNumber):
		message += "; correct it"
	}
	return message
}

// hint ends a message with the name that was probably meant, or else a remedy.
func hint(name string, candidates []string, remedy string) string {
	return cmp.Or(parse.DidYouMean(name, candidates), "; "+remedy)
}
