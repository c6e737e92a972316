package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"
)

// Severity says what a problem does to a run.
type Severity int

// The severities, the gravest first.
const (
	Fatal   Severity = iota // nothing can be valued: exit status 2
	Error                   // a policy is rejected: exit status 1
	Warning                 // figures stand, but deserve a look
	Note
	Accepted // a warning that the user has accepted
)

func (s Severity) String() string {
	return [...]string{Fatal: "error", Error: "error", Warning: "warning", Note: "note", Accepted: "accepted"}[s]
}

// Problem is a mistake or doubt in an input, with its place and its remedy.
type Problem struct {
	Severity Severity
	// Code is a warning's kind. Other problems have none.
	Code Code
	// About is the product, table, column or basis that a warning is about, if
	// there is one. An [Acceptance] may be narrowed to it.
	About string
	// File is blank for the main workbook.
	File, Sheet, Cell string
	Policy            string
	// Message says what was found and what to do.
	Message string
	// Key joins problems that are the same but for their row. If blank, only
	// problems with the same place and message are joined.
	Key string
	// Count is how many problems were joined; the place is the first one's.
	Count int
}

// Text is the message with the count of problems that it stands for.
func (p Problem) Text() string {
	if p.Count > 1 {
		return fmt.Sprintf("%s (%d rows in all)", p.Message, p.Count)
	}
	return p.Message
}

func (p Problem) String() string { return p.Line(p.Severity.String()) }

// Line gives the place and the text, after a word for the severity.
func (p Problem) Line(severity string) string {
	place := p.Sheet
	if p.Cell != "" {
		place += "!" + p.Cell
	}
	if p.Policy != "" {
		place += " (policy " + p.Policy + ")"
	}
	text := p.Text()
	if p.Code != "" {
		text += " [" + string(p.Code) + "]"
	}
	if place = strings.TrimSpace(p.File + " " + place); place == "" {
		return fmt.Sprintf("%s: %s", severity, text)
	}
	return fmt.Sprintf("%s: %s: %s", severity, place, text)
}

// Problems collects problems from any number of goroutines, and keeps one of
// each kind. The zero value is empty.
type Problems struct {
	mu          sync.Mutex
	list        []Problem
	index       map[Problem]int
	acceptances []Acceptance
}

// Add records a problem.
func (ps *Problems) Add(p Problem) {
	key := Problem{Severity: p.Severity, Code: p.Code, File: p.File, Sheet: p.Sheet, Key: p.Key}
	if p.Key == "" {
		key.Cell, key.Policy, key.Message = p.Cell, p.Policy, p.Message
	}
	p.Count = max(p.Count, 1)
	ps.mu.Lock()
	defer ps.mu.Unlock()
	if i, seen := ps.index[key]; seen {
		if p.Key != "" {
			ps.list[i].Count += p.Count
		}
		return
	}
	if ps.index == nil {
		ps.index = map[Problem]int{}
	}
	ps.index[key] = len(ps.list)
	ps.list = append(ps.list, p)
}

// All returns the problems by severity and then by place, so that their order
// does not depend on which goroutine came first.
func (ps *Problems) All() []Problem {
	ps.mu.Lock()
	defer ps.mu.Unlock()
	all := slices.Clone(ps.list)
	for i, p := range all {
		all[i].Severity = ps.severityOf(p)
	}
	slices.SortFunc(all, func(a, b Problem) int {
		aColumn, aRow := splitCell(a.Cell)
		bColumn, bRow := splitCell(b.Cell)
		return cmp.Or(cmp.Compare(a.Severity, b.Severity), cmp.Compare(a.File, b.File), cmp.Compare(a.Sheet, b.Sheet),
			compareCounted(aRow, bRow), compareCounted(aColumn, bColumn),
			cmp.Compare(a.Policy, b.Policy), cmp.Compare(a.Message, b.Message))
	})
	return all
}

// Has reports whether there is a problem of that severity.
func (ps *Problems) Has(severity Severity) bool {
	ps.mu.Lock()
	defer ps.mu.Unlock()
	return slices.ContainsFunc(ps.list, func(p Problem) bool { return ps.severityOf(p) == severity })
}

func splitCell(cell string) (column, row string) {
	column = strings.TrimRight(cell, "0123456789")
	return column, cell[len(column):]
}

// compareCounted orders row numbers, or column letters.
func compareCounted(a, b string) int {
	return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
}
