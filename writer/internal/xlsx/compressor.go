package xlsx

import (
	"io"

	"github.com/klauspost/compress/flate"

	"xlval/writer/internal/deflate"
)

// compressor deflates a sheet's XML a chunk at a time. Each chunk stands alone,
// and so can go the way that suits it.
type compressor struct {
	// hints lead from the end of each value in the chunk to that of the one above, and figures counts the numbers.
	hints   []deflate.Hint
	figures int

	byHints  deflate.Encoder
	bySearch *flate.Writer
}

// hint notes that a value ends at a place, and keeps that for the one below. The
// first row of a chunk is given places in the last chunk, which does no harm.
func (c *compressor) hint(at int, above *int) {
	c.hints = append(c.hints, deflate.Hint{At: at, From: *above})
	*above = at
}

// write goes by the hints in a long run of rows that are mostly figures. Words
// repeat in more places than the cell above, so they are worth a search.
func (c *compressor) write(w io.Writer, xml []byte) error {
	hints, isFigures := c.hints, len(xml) >= chunk && 2*c.figures > len(c.hints)
	c.hints, c.figures = c.hints[:0], 0
	if isFigures {
		_, err := w.Write(c.byHints.Block(xml, hints))
		return err
	}
	if c.bySearch == nil {
		c.bySearch = newDeflater(w)
	}
	c.bySearch.Reset(w)
	if _, err := c.bySearch.Write(xml); err != nil {
		return err
	}
	return c.bySearch.Flush()
}
