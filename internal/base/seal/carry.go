package seal

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
)

// CopyRole is the role of the sheet that a [Copy] is written to.
const CopyRole = "Carried sheet"

// carriedFile is an input file whose sheets the valued workbook has copies of.
type carriedFile struct {
	path, sha256   string
	format         sheet.Format
	mark           parse.Mark
	date1904, main bool
	copies         []*Copy
	// source is set only while the copies are being made.
	source *sheet.File
}

// Copy is an input sheet from another file, to be written into the valued workbook.
type Copy struct {
	// Title is the name that the copy asks for.
	Title string

	file   *carriedFile
	name   string
	merged []sheet.Range
	// holdsTables says that merged cells matter, as they do in a table's header.
	holdsTables bool
	// shift is the days from a date in the file to the same date in the workbook.
	shift float64
}

func (s *Sealer) carry(input Input, main *sheet.File) {
	at := slices.IndexFunc(s.files, func(f *carriedFile) bool { return f.source == input.File })
	if at < 0 {
		f := input.File
		at, s.files = len(s.files), append(s.files, &carriedFile{
			source: f, path: f.Path, format: f.Format, mark: f.Mark, date1904: f.Date1904, main: f == main})
	}
	file := s.files[at]
	at = slices.IndexFunc(file.copies, func(c *Copy) bool { return c.name == input.Name })
	if at < 0 {
		at, file.copies = len(file.copies), append(file.copies, &Copy{
			Title: fmt.Sprintf("Carried %d %s", len(s.Copies())+1, input.Role), file: file, name: input.Name, merged: input.Merged,
			shift: dateShift(file.date1904, main.Package() != nil && main.Date1904)})
	}
	file.copies[at].holdsTables = file.copies[at].holdsTables || input.Role == Tables
}

func dateShift(from1904, to1904 bool) float64 {
	const days = 1462
	switch {
	case from1904 && !to1904:
		return days
	case to1904 && !from1904:
		return -days
	}
	return 0
}

// Copies lists the sheets that the workbook must carry to be valued again alone.
func (s *Sealer) Copies() []*Copy {
	return slices.Concat(each.Map(s.files, func(file *carriedFile) []*Copy { return file.copies })...)
}

// Write passes each row of the copy to write, from the first and with the empty
// ones. The cells are blank, text or numbers in the [Format] given, and are reused.
func (c *Copy) Write(ctx context.Context, write func([]sheet.Cell) error) error {
	if c.holdsTables {
		grid, err := c.file.source.ReadAll(c.name)
		if err != nil {
			return err
		}
		c.merged = grid.Merged
	}
	var notes rowNotes
	next := 0
	return eachRow(ctx, c.file.source, c.name, func(row *sheet.Row) error {
		for ; next < row.Index; next++ {
			if err := write(nil); err != nil {
				return err
			}
		}
		next++
		return write(notes.flatten(row, c.shift))
	})
}

// Format returns the number format that keeps the meaning of a copied cell. It
// is blank for General.
func Format(cell sheet.Cell) string {
	switch cell.Style {
	case sheet.Date:
		return `yyyy\-mm\-dd`
	case sheet.Percent:
		return "0.00%"
	case sheet.Padded:
		return strings.Repeat("0", int(cell.Width))
	default:
		return ""
	}
}

// The words of a file's record.
var (
	formatWords = []string{sheet.XLSX: "xlsx", sheet.XLSM: "xlsm", sheet.XLS: "xls", sheet.CSV: "csv"}
	markWords   = []string{parse.EitherMark: "either", parse.Point: "point", parse.Comma: "comma", parse.LikelyPoint: "likely point"}
)

const mainWord, furtherWord = "main", "further"

func (f *carriedFile) records() ([][]string, error) {
	hash, err := f.source.SHA256()
	place, epoch := furtherWord, 1900
	if f.main {
		place = mainWord
	}
	if f.date1904 {
		epoch = 1904
	}
	rows := [][]string{{fileRecord, f.path, hash, place, formatWords[f.format], markWords[f.mark], strconv.Itoa(epoch)}}
	for _, c := range f.copies {
		row := []string{copyRecord, c.Title, c.name}
		for ranges := range slices.Chunk(c.merged, 1000) {
			row = append(row, strings.Join(each.Map(ranges, sheet.Range.String), " "))
		}
		rows = append(rows, row)
	}
	return rows, err
}

func (s *Seal) readFile(r record) bool {
	format, mark := slices.Index(formatWords, r.text(4)), slices.Index(markWords, r.text(5))
	s.files = append(s.files, &carriedFile{path: r.text(1), sha256: r.text(2), main: r.text(3) == mainWord,
		format: sheet.Format(format), mark: parse.Mark(mark), date1904: r.text(6) == "1904"})
	return format >= 0 && mark >= 0
}

func (s *Seal) readCopy(r record) bool {
	if len(s.files) == 0 {
		return false
	}
	file := s.files[len(s.files)-1]
	c := &Copy{Title: r.text(1), name: r.text(2), file: file, shift: dateShift(file.date1904, s.book.Date1904)}
	file.copies = append(file.copies, c)
	for text := range strings.FieldsSeq(strings.Join(r.from(3), " ")) {
		merged, ok := sheet.ParseRange(text)
		if c.merged = append(c.merged, merged); !ok {
			return false
		}
	}
	return true
}
