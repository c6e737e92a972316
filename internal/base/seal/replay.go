package seal

import (
	"fmt"
	"slices"

	"xlval/internal/base/sheet"
)

// Files returns the input files as the run had them, the main one first. That is
// the valued workbook itself unless the run began from a CSV or .xls file. The
// others are read from their copies, and last as long as the workbook is open.
func (s *Seal) Files() ([]*sheet.File, error) {
	files := []*sheet.File{s.book}
	for _, carried := range s.files {
		file, err := s.replay(carried)
		if err != nil {
			return nil, err
		}
		if carried.main {
			files[0] = file
		} else {
			files = append(files, file)
		}
	}
	return files, nil
}

func (s *Seal) replay(f *carriedFile) (*sheet.File, error) {
	var sheets []sheet.Info
	for _, c := range f.copies {
		if s.Tabs(c.Title) == nil {
			return nil, fmt.Errorf("%s: the sheet '%s', which was its copy of '%s' from %s, is gone; restore the workbook, or value it again with that file",
				s.book.Path, c.Title, c.name, f.path)
		}
		sheets = append(sheets, sheet.Info{Name: c.name})
	}
	return sheet.Replay(sheet.Replayed{
		Path: f.path, SHA256: f.sha256, Format: f.format, Date1904: f.date1904, Mark: f.mark, Sheets: sheets,
		Scan: func(i int, yield func(*sheet.Row) bool, merged func(sheet.Range)) error {
			for _, cells := range f.copies[i].merged {
				if merged != nil {
					merged(cells)
				}
			}
			return s.scanCopy(f.copies[i], yield)
		},
	}), nil
}

func (s *Seal) scanCopy(c *Copy, yield func(*sheet.Row) bool) error {
	const rowsPerTab = 1 << 20
	var notes rowNotes
	var row sheet.Row
	tabs := s.Tabs(c.Title)
	for i, tab := range tabs {
		for copied, err := range s.book.Rows(tab) {
			if err != nil {
				return err
			}
			row = notes.restore(copied, c.shift)
			row.Index, row.Progress = row.Index+i*rowsPerTab, (row.Progress+float64(i))/float64(len(tabs))
			if !yield(&row) {
				return nil
			}
		}
	}
	return nil
}

func (s *Seal) nameOriginals() {
	for i := range s.Written {
		written := &s.Written[i]
		for _, file := range s.files {
			if at := slices.IndexFunc(file.copies, func(c *Copy) bool { return c.Title == written.Title }); at >= 0 {
				written.File, written.Original = file.path, file.copies[at].name
			}
		}
	}
}
