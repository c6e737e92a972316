package xlsx

import (
	"hash/crc32"
	"math"
	"strconv"

	"github.com/klauspost/compress/flate"

	"xlval/internal/base/look"
	"xlval/writer/internal/grid"
	"xlval/writer/internal/spool"
)

// MaxRows is the most rows that Excel allows in a sheet.
const MaxRows = 1 << 20

// chunk is how much XML is gathered before it is compressed.
const chunk = 64 << 10

// Sheet is a new worksheet. Its rows are compressed as they come, and the XML
// before and after them is made last, so that the layout can follow the data.
type Sheet struct {
	Name string
	// Layout may be changed until the book is written, but the height of a row
	// follows from the widths at the time.
	Layout *grid.Layout

	styles  *styles
	columns []column
	rows    int
	// codeName ties the sheet to the module of macros of the one that it replaces.
	codeName string
	tables   []heldTable
	// drawingID is that of the sheet's relation to its charts.
	drawingID        string
	selected         bool
	pending          []byte
	deflater         *flate.Writer
	compressed       spool.Spool
	checksum         uint32
	uncompressedSize int64
}

// column remembers its latest style, which in a table spares nearly every
// look-up, and the most room that its cells have needed.
type column struct {
	style *look.Style
	// tag opens a cell of that style, and format is its number format.
	tag, format string
	// largest is the largest size of a number in that style, and numberWidth the
	// characters needed in earlier styles.
	largest                float64
	numberWidth, textWidth int
}

// NewSheet starts a sheet, which is not part of the book until it is given to
// [Book.Replace]. The caller must Discard it.
func (b *Book) NewSheet(name string, layout *grid.Layout) *Sheet {
	return &Sheet{Name: name, Layout: layout, styles: b.styles, compressed: spool.Spool{InMemory: b.InMemory}}
}

// Rows returns the number of rows so far.
func (s *Sheet) Rows() int { return s.rows }

// Row adds the next row. Cells do not say where they are, which the format
// allows and which leaves less to format and compress.
func (s *Sheet) Row(cells []grid.Cell) error {
	s.rows++
	for len(s.columns) < len(cells) {
		s.columns = append(s.columns, column{tag: "<c"})
	}
	out := strconv.AppendInt(append(s.pending, `<row r="`...), int64(s.rows), 10)
	if height := s.height(cells); height > 0 {
		out = strconv.AppendInt(append(out, `" customHeight="1" ht="`...), int64(height), 10)
	}
	out = append(out, `">`...)
	for i := range cells {
		cell, column := &cells[i], &s.columns[i]
		if cell.Style != column.style {
			s.restyle(column, cell.Style)
		}
		out = append(out, column.tag...)
		switch cell.Kind {
		case grid.IsNumber:
			out = append(grid.AppendNumber(append(out, "><v>"...), cell.Number), "</v></c>"...)
			if size := math.Abs(cell.Number); size > column.largest {
				column.largest = size
			}
		case grid.IsText:
			out = appendText(out, cell.Text)
			if s.rows > 1 && (cell.Style == nil || !cell.Style.Wrap) {
				column.textWidth = max(column.textWidth, len(cell.Text))
			}
		default:
			out = append(out, "/>"...)
		}
	}
	out = append(out, "</row>"...)
	if s.pending = out; len(s.pending) < chunk {
		return nil
	}
	return s.compress()
}

func (s *Sheet) restyle(c *column, style *look.Style) {
	c.numberWidth, c.largest = c.widthOfNumbers(), 0
	c.style, c.tag, c.format = style, "<c", ""
	if style == nil {
		return
	}
	if c.format = style.Format; c.format == look.Money {
		c.format = s.styles.money
	}
	c.tag = `<c s="` + strconv.Itoa(s.styles.id(style.As(c.format))) + `"`
}

func (s *Sheet) compress() error {
	if s.deflater == nil {
		s.deflater = newDeflater(&s.compressed)
	}
	s.checksum = crc32.Update(s.checksum, crc32.IEEETable, s.pending)
	s.uncompressedSize += int64(len(s.pending))
	_, err := s.deflater.Write(s.pending)
	s.pending = s.pending[:0]
	return err
}

// Discard frees what the sheet holds on the disk.
func (s *Sheet) Discard() { s.compressed.Discard() }
