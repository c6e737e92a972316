package seal

import (
	"encoding/base64"
	"encoding/binary"
	"errors"
	"strconv"
)

var errChanging = errors.New("the workbook changed while it was being read")

// fingerprint is what a [printer] made of a sheet.
type fingerprint struct {
	rows   []printedRow
	blocks []printedBlock
}

type printedRow struct {
	index, block int32
	sum          uint32
}

type printedBlock struct {
	rows    int
	columns []uint16
}

func (s *Seal) fingerprint(id int) (*fingerprint, error) {
	if s.prints == nil {
		if err := s.readPrints(); err != nil {
			return nil, err
		}
	}
	f, ok := decode(s.prints[id])
	if !ok {
		return nil, s.damaged("a fingerprint cannot be read")
	}
	return f, nil
}

func (s *Seal) readPrints() error {
	prints, pieces := map[int][]byte{}, 0
	for row, err := range s.book.Rows(s.name) {
		if err != nil {
			return err
		}
		switch r := (record{row}); r.text(0) {
		case printRecord:
			id, ok := r.number(1)
			if prints[id], err = base64.StdEncoding.AppendDecode(prints[id], []byte(row.At(2).Text)); err != nil || !ok {
				return s.damaged("row " + strconv.Itoa(row.Index+1) + " cannot be read")
			}
			pieces++
		case endRecord:
			if r.text(1) == strconv.Itoa(pieces) {
				s.prints = prints
			}
		}
	}
	if s.prints == nil {
		return s.damaged("rows are missing")
	}
	return nil
}

func decode(encoded []byte) (f *fingerprint, ok bool) {
	const largest = 1 << 20
	f, next := &fingerprint{}, 0
	for len(encoded) > 0 {
		var head [3]int
		for i := range head {
			n, size := binary.Uvarint(encoded)
			if size <= 0 || n > largest {
				return nil, false
			}
			head[i], encoded = int(n), encoded[size:]
		}
		skipped, rows, columns := head[0], head[1], head[2]
		if next += skipped; next+rows > largest || len(encoded) < 4*rows+2*columns {
			return nil, false
		}
		for range rows {
			f.rows = append(f.rows, printedRow{int32(next), int32(len(f.blocks)), binary.LittleEndian.Uint32(encoded)})
			next, encoded = next+1, encoded[4:]
		}
		block := printedBlock{rows, make([]uint16, columns)}
		for col := range block.columns {
			block.columns[col], encoded = binary.LittleEndian.Uint16(encoded), encoded[2:]
		}
		f.blocks = append(f.blocks, block)
	}
	return f, true
}
