package seal

import (
	"encoding/base64"
	"encoding/binary"
	"slices"

	"xlval/internal/base/sheet"
)

// A sheet's fingerprint is a run of blocks of consecutive rows. A block holds the
// sum of the cells' hashes along each row, which finds an edit, and down each
// column, which places it. The first cells of a sheet go in blocks of one row,
// where every edit is placed exactly; the rest cost little over 4 bytes a row.
const (
	exactCells = 50_000
	blockRows  = 64
)

// printer makes the fingerprint of one sheet.
type printer struct {
	// pieces is the fingerprint so far as its cells hold it, but for the rest that is still in encoded.
	pieces  []string
	encoded []byte
	cells   int
	// end is the row after the last encoded block, and start the open block's first.
	start, end int
	rows       []uint32
	columns    []uint16
	// sum and filled belong to the row that is being added.
	sum    uint32
	filled bool
}

func (p *printer) add(row, col int, hash uint32) {
	if !p.filled {
		p.startRow(row)
	}
	for len(p.columns) <= col {
		p.columns = append(p.columns, 0)
	}
	p.columns[col] += uint16(hash)
	p.sum += hash
}

func (p *printer) startRow(row int) {
	if row != p.start+len(p.rows) || len(p.rows) == blockRows || p.cells < exactCells {
		p.closeBlock()
		p.start = row
	}
	p.filled = true
}

func (p *printer) endRow() {
	if p.filled {
		p.rows = append(p.rows, p.sum)
	}
	p.sum, p.filled = 0, false
}

func (p *printer) addRow(row *sheet.Row) {
	for col := range row.Cells {
		if cell := &row.Cells[col]; cell.Kind != sheet.Blank {
			p.add(row.Index, col, cellHash(col, cell))
		}
	}
	p.endRow()
}

func (p *printer) closeBlock() {
	if len(p.rows) == 0 {
		return
	}
	for _, n := range [...]int{p.start - p.end, len(p.rows), len(p.columns)} {
		p.encoded = binary.AppendUvarint(p.encoded, uint64(n))
	}
	for _, sum := range p.rows {
		p.encoded = binary.LittleEndian.AppendUint32(p.encoded, sum)
	}
	for _, sum := range p.columns {
		p.encoded = binary.LittleEndian.AppendUint16(p.encoded, sum)
	}
	p.cells += len(p.rows) * len(p.columns)
	p.end = p.start + len(p.rows)
	p.rows, p.columns = p.rows[:0], p.columns[:0]
	for len(p.encoded) >= pieceBytes {
		p.cutPiece()
	}
}

// pieceBytes is as much as fits a cell in base 64.
const pieceBytes = 24_000

func (p *printer) cutPiece() {
	size := min(len(p.encoded), pieceBytes)
	var text [pieceBytes / 3 * 4]byte
	p.pieces = append(p.pieces, string(base64.StdEncoding.AppendEncode(text[:0], p.encoded[:size])))
	p.encoded = slices.Delete(p.encoded, 0, size)
}

// finish returns the whole fingerprint, in pieces.
func (p *printer) finish() []string {
	if p.closeBlock(); len(p.encoded) > 0 {
		p.cutPiece()
	}
	return p.pieces
}
