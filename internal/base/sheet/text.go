package sheet

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/encoding"

	"xlval/internal/base/parse"
)

// textFile is the source of a CSV file or one of its kin.
type textFile struct {
	stored *io.SectionReader
	// encoding is nil for UTF-8, with any field that is not taken as Windows-1252.
	encoding  encoding.Encoding
	isWebPage bool
	dialect
}

const sampleBytes = 64 << 10

func (f *File) openText() error {
	head, err := io.ReadAll(io.LimitReader(f.Content(), 512))
	if err != nil {
		return err
	}
	t := &textFile{stored: f.stored, encoding: wideEncoding(head)}
	if t.encoding != nil && f.stored.Size()%2 != 0 {
		return damaged("it ends in the middle of a character")
	}
	sample, err := io.ReadAll(io.LimitReader(decoded(f.Content(), t.encoding), sampleBytes))
	if err != nil {
		return err
	}
	start := strings.TrimPrefix(string(sample), byteOrderMark)
	if t.isWebPage = isWebTable(start); !t.isWebPage {
		if t.dialect, err = sniff(start); err != nil {
			return err
		}
	} else if t.encoding == nil {
		t.encoding = webEncoding(start)
	}
	f.Format, f.source, f.Mark = CSV, t, t.mark
	f.sheets = []Info{{Name: strings.TrimSuffix(filepath.Base(f.Path), filepath.Ext(f.Path))}}
	return nil
}

func (t *textFile) scan(_ int, yield func(*Row) bool, _ func(Range)) error {
	stored := io.NewSectionReader(t.stored, 0, t.stored.Size())
	if t.isWebPage {
		return scanWebPage(decoded(stored, t.encoding), func(row *Row) bool {
			row.Progress = progress(stored)
			return yield(row)
		})
	}
	records := newRecordReader(decoded(stored, t.encoding), t.separator)
	if t.declared { // Excel does not count the sep= line as a row
		records.next()
		records.index--
	}
	var (
		row     Row
		points  modelPoints
		shape   shape
		aligned = t.aligned.clone()
	)
	for records.next() {
		fields := records.fields
		if aligned != nil {
			fields = aligned.split(fields[0])
		}
		if t.prophet && !points.take(fields, records.index) {
			continue
		}
		row.Cells = asCells(row.Cells, fields)
		if len(row.Cells) == 0 {
			continue
		}
		row.Index, row.Fields, row.Unended = records.index, len(fields), !records.ended
		if err := shape.check(&row); err != nil {
			return err
		}
		if row.Progress = progress(stored); !yield(&row) {
			return nil
		}
	}
	if records.err != nil {
		return records.err
	}
	return points.check()
}

func progress(stored *io.SectionReader) float64 {
	read, _ := stored.Seek(0, io.SeekCurrent)
	return float64(read) / float64(stored.Size())
}

// asCells reuses cells for the fields up to the last that is not blank.
func asCells(cells []Cell, fields []string) []Cell {
	cells, used := reach(cells[:0], len(fields)-1), 0
	for col, field := range fields {
		// ="00123" is how an export makes Excel keep the zeros.
		if len(field) > 2 && field[0] == '=' && field[1] == '"' && strings.IndexByte(field[2:], '"') == len(field)-3 {
			field = field[2 : len(field)-1]
		}
		if cells[col].setText(field, false); cells[col].Kind != Blank {
			used = col + 1
		}
	}
	return cells[:used]
}

// shape follows the number of fields from row to row, to tell a last row that
// was cut from a note below the data or the tip of a triangular table.
type shape struct {
	fields int
	uneven bool
}

func (s *shape) check(row *Row) error {
	if row.Unended && row.Fields < s.fields && !s.uneven && !isFootnote(row) {
		return fmt.Errorf("%w: its last row, %d, stops after %d of %d fields; export it again or, if that row is whole, end it with a line break",
			ErrDamaged, row.Index+1, row.Fields, s.fields)
	}
	s.fields, s.uneven = row.Fields, s.fields > 0 && row.Fields != s.fields
	return nil
}

func isFootnote(row *Row) bool {
	first := parse.Fold(row.Cells[0].Text)
	starts := []string{"total", "sum", "source", "note", "end", "eof", "#", "*", "("}
	return slices.ContainsFunc(starts, func(start string) bool { return strings.HasPrefix(first, start) }) ||
		strings.Count(first, " ") >= 2 || strings.Contains(first, ": ")
}
