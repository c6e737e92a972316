// Package seal writes and reads the hidden sheet that makes a valued workbook
// self-contained. It records which sheets xlval wrote, what the run needs to be
// repeated, and a fingerprint of every input and result cell.
//
// The layout is part of workbook format 1, and docs/seal.md defines it.
package seal

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
)

// SheetName is the name that the hidden sheet asks for, and its first cell.
const SheetName = "xlval seal"

// The first cell of each later row of the hidden sheet.
const (
	versionRecord  = "version"
	setRecord      = "set"
	previousRecord = "previous"
	fileRecord     = "file"
	copyRecord     = "copy"
	sheetRecord    = "sheet"
	inputRecord    = "input"
	printRecord    = "print"
	endRecord      = "end"
)

// Run is what a valuation was given besides its sheets.
type Run struct {
	Version string
	// Overrides are the --set arguments, as typed.
	Overrides []string
	// Previous is the path, as it was given, of the workbook that Movement
	// started from, or blank.
	Previous, PreviousSHA256 string
}

// Sheet is a fingerprinted sheet: one that xlval wrote, or an input.
type Sheet struct {
	// Name is what the sheet is called now, or was called if it is Gone.
	Name string
	Gone bool
	// Role is the usual name of sheets of its kind, such as "Results", and Title
	// the name that it asked for, such as "Results Stress". A sheet that runs past
	// Excel's last row goes on in others with the same Title. Both are blank for
	// an input.
	Role, Title string
	// File and Original say what a sheet with [CopyRole] is a copy of.
	File, Original string

	id     int
	labels []string
}

// Seal is what a valued workbook records of its run. A nil Seal is that of a
// workbook that was never valued.
type Seal struct {
	Run
	// Written are the sheets that xlval wrote, and Inputs those of the user's own
	// that it read.
	Written, Inputs []Sheet

	book  *sheet.File
	name  string
	files []*carriedFile
	// prints is by the sheets' ids, and nil until one is needed.
	prints map[int][]byte
}

// Read returns the seal of a workbook, or nil if it has none. It leaves the
// fingerprints unread, so its cost does not grow with the book.
func Read(book *sheet.File) (*Seal, error) {
	if book.Package() == nil {
		return nil, nil
	}
	name, found := locate(book, sealID, SheetName)
	if !found {
		return nil, nil
	}
	s := &Seal{book: book, name: name}
	if err := s.readRecords(); errors.Is(err, errNotASeal) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	s.nameOriginals()
	return s, s.findSheets()
}

var errNotASeal = errors.New("not a seal")

func (s *Seal) readRecords() error {
	started := false
	for row, err := range s.book.Rows(s.name) {
		switch {
		case err != nil:
			return err
		case !started:
			if err := s.checkFormat(row); err != nil {
				return err
			}
			started = true
		case row.At(0).Text == printRecord || row.At(0).Text == endRecord:
			return nil
		case !s.readRecord(record{row}):
			return s.damaged("row " + strconv.Itoa(row.Index+1) + " cannot be read")
		}
	}
	if !started {
		return errNotASeal
	}
	return s.damaged("its last rows are missing")
}

func (s *Seal) checkFormat(first *sheet.Row) error {
	if first.At(0).Text != SheetName {
		return errNotASeal
	}
	if format := first.At(1).String(); format != strconv.Itoa(report.Format) {
		return fmt.Errorf("%s was valued in workbook format %s, and this xlval knows only format %d; use a newer xlval",
			s.book.Path, format, report.Format)
	}
	return nil
}

// readRecord passes over a kind of record that it does not know, so that later
// versions can add some.
func (s *Seal) readRecord(r record) bool {
	switch r.text(0) {
	case versionRecord:
		s.Version = r.text(1)
	case setRecord:
		s.Overrides = append(s.Overrides, r.text(1))
	case previousRecord:
		s.Previous, s.PreviousSHA256 = r.text(1), r.text(2)
	case fileRecord:
		return s.readFile(r)
	case copyRecord:
		return s.readCopy(r)
	case sheetRecord:
		id, ok := r.number(1)
		s.Written = append(s.Written, Sheet{id: id, Name: r.text(2), Role: r.text(3), Title: r.text(4), labels: r.from(5)})
		return ok
	case inputRecord:
		id, ok := r.number(1)
		s.Inputs = append(s.Inputs, Sheet{id: id, Name: r.text(2)})
		return ok
	}
	return true
}

func (s *Seal) damaged(how string) error {
	return fmt.Errorf("%s: the hidden sheet '%s' has been changed (%s); restore the workbook, or delete that sheet and the result sheets and value it again",
		s.book.Path, s.name, how)
}

// Owns reports whether xlval wrote the sheet of that name.
func (s *Seal) Owns(name string) bool { return slices.Contains(s.Owned(), name) }

// Owned lists the sheets in the workbook that xlval wrote, the hidden one too.
func (s *Seal) Owned() []string {
	if s == nil {
		return nil
	}
	names := []string{s.name}
	for _, written := range s.Written {
		if !written.Gone {
			names = append(names, written.Name)
		}
	}
	return names
}

// Tabs lists, in order, the sheets that hold what was written under a title:
// "Results" is the main basis. It is nil unless all of them are there.
func (s *Seal) Tabs(title string) []string {
	if s == nil {
		return nil
	}
	var names []string
	for _, written := range s.Written {
		if written.Title != title || written.Role == "" {
			continue
		}
		if written.Gone {
			return nil
		}
		names = append(names, written.Name)
	}
	return names
}
