package seal

import (
	"slices"
	"strconv"
	"strings"

	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
)

// A sheet's mark is a defined name that refers to the whole of it. A spreadsheet
// keeps such a name right when the sheet is renamed or loses rows, and gives a
// copy of the sheet only a local name, which does not count.
const (
	markPrefix = "xlval_sheet_"
	sealID     = 0
)

// IsMark reports whether a defined name is one of those by which xlval knows
// its sheets.
func IsMark(name string) bool { return strings.HasPrefix(strings.ToLower(name), markPrefix) }

func mark(id int, name string) sheet.Name {
	return sheet.Name{Name: markPrefix + strconv.Itoa(id), Hidden: true,
		RefersTo: "'" + strings.ReplaceAll(name, "'", "''") + "'!$1:$1048576"}
}

// locate returns the sheet that a mark refers to. Where a program has dropped
// the mark, it goes by the name that the sheet was written under.
func locate(book *sheet.File, id int, written string) (name string, found bool) {
	name = written
	for _, defined := range book.Names() {
		if defined.Sheet == "" && strings.EqualFold(defined.Name, markPrefix+strconv.Itoa(id)) {
			name = sheetOf(defined.RefersTo)
		}
	}
	return named(book, name)
}

// named finds a sheet as a spreadsheet does: whatever its case.
func named(book *sheet.File, name string) (string, bool) {
	for _, info := range book.Sheets() {
		if strings.EqualFold(parse.Trim(info.Name), parse.Trim(name)) {
			return info.Name, true
		}
	}
	return "", false
}

// sheetOf returns the sheet of a reference, even one whose cells are gone: Results!#REF!.
func sheetOf(reference string) string {
	reference = strings.TrimSuffix(reference, "!")
	name := reference[:max(strings.LastIndexByte(reference, '!'), 0)]
	if len(name) > 2 && name[0] == '\'' {
		return strings.ReplaceAll(name[1:len(name)-1], "''", "'")
	}
	return name
}

func (s *Seal) findSheets() error {
	for i := range s.Written {
		written := &s.Written[i]
		name, found := locate(s.book, written.id, written.Name)
		if found {
			var err error
			if found, err = s.hasLabels(name, written.labels); err != nil {
				return err
			}
		}
		if written.Gone = !found; found {
			written.Name = name
		}
	}
	for i := range s.Inputs {
		input := &s.Inputs[i]
		info, found := s.book.Sheet(input.Name)
		if input.Gone = !found; found {
			input.Name = info.Name
		}
	}
	return nil
}

// A sheet's labels are its first few texts. A script that replaces a sheet leaves
// the mark behind, so a marked sheet is xlval's only if most of them are still
// near its top.
const (
	mostLabels   = 12
	longestLabel = 60
	labelRows    = 100
)

func (s *Seal) hasLabels(name string, labels []string) (bool, error) {
	missing, rows := slices.Clone(labels), 0
	for row, err := range s.book.Rows(name) {
		if err != nil {
			return false, err
		}
		for _, cell := range row.Cells {
			missing = slices.DeleteFunc(missing, func(label string) bool { return label == cell.Text })
		}
		if rows++; rows == labelRows || len(missing) == 0 {
			break
		}
	}
	return len(missing) <= len(labels)/2, nil
}
