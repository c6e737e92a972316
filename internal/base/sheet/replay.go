package sheet

import "xlval/internal/base/parse"

// Replayed describes a file whose cells were kept elsewhere, such as in a valued
// workbook.
type Replayed struct {
	Path, SHA256 string
	Format       Format
	Date1904     bool
	Mark         parse.Mark
	Sheets       []Info
	// Scan passes the rows of Sheets[sheet] to yield until that returns false, and
	// its merged ranges to merged if that is not nil.
	Scan func(sheet int, yield func(*Row) bool, merged func(Range)) error
}

// Replay returns a File that reads like the original, but has no Content and no Package.
func Replay(r Replayed) *File {
	f := &File{Path: r.Path, Format: r.Format, Date1904: r.Date1904, Mark: r.Mark, sheets: r.Sheets, source: r, content: inMemory(nil)}
	f.hash = func() (string, error) { return r.SHA256, nil }
	return f
}

func (r Replayed) scan(sheet int, yield func(*Row) bool, merged func(Range)) error {
	return r.Scan(sheet, func(row *Row) bool {
		for i := range row.Cells {
			cell := &row.Cells[i]
			cell.date1904 = r.Date1904 && (cell.Kind == Number || cell.Kind == Text)
		}
		return yield(row)
	}, merged)
}
