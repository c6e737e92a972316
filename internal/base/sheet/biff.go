package sheet

import (
	"encoding/binary"
	"math"
	"unicode/utf16"
)

// The records of an .xls workbook that bear on the values of cells, as the
// format's specification, [MS-XLS], numbers them.
const (
	recordFormula    = 0x0006
	recordEOF        = 0x000A
	recordDate1904   = 0x0022
	recordFilePass   = 0x002F
	recordContinue   = 0x003C
	recordBoundSheet = 0x0085
	recordMulRK      = 0x00BD
	recordRString    = 0x00D6
	recordXF         = 0x00E0
	recordMergeCells = 0x00E5
	recordSST        = 0x00FC
	recordLabelSST   = 0x00FD
	recordNumber     = 0x0203
	recordLabel      = 0x0204
	recordBoolErr    = 0x0205
	recordString     = 0x0207
	recordRow        = 0x0208
	recordRK         = 0x027E
	recordFormat     = 0x041E
	recordBOF        = 0x0809
)

// biffReader steps through records and the fields in them. Reading past a
// record's end, other than into a Continue record, sets short and gives zeros.
type biffReader struct {
	rest  []byte // the records after this one
	id    int
	body  []byte
	short bool
}

func (r *biffReader) next() bool {
	if r.short || len(r.rest) < 4 {
		return false
	}
	end := 4 + int(binary.LittleEndian.Uint16(r.rest[2:]))
	if end > len(r.rest) {
		return false
	}
	r.id, r.body, r.rest = int(binary.LittleEndian.Uint16(r.rest)), r.rest[4:end], r.rest[end:]
	return true
}

// more reports whether the record has more bytes, here or in its continuation.
func (r *biffReader) more() bool {
	for len(r.body) == 0 {
		if len(r.rest) < 2 || binary.LittleEndian.Uint16(r.rest) != recordContinue || !r.next() {
			return false
		}
	}
	return true
}

// uint reads a little-endian number of size bytes.
func (r *biffReader) uint(size int) (value uint64) {
	for i := range size {
		if !r.more() {
			r.short = true
			return 0
		}
		value, r.body = value|uint64(r.body[0])<<(8*i), r.body[1:]
	}
	return value
}

func (r *biffReader) int(size int) int { return int(r.uint(size) & math.MaxInt32) }

func (r *biffReader) skip(size int) {
	for size > 0 && r.more() {
		step := min(size, len(r.body))
		size, r.body = size-step, r.body[step:]
	}
	r.short = r.short || size > 0
}

// text reads a string whose length takes lengthSize bytes. Its characters take
// one byte or two, and each Continue record that they run into says which anew.
func (r *biffReader) text(lengthSize int) string {
	const wideFlag, phoneticFlag, richFlag = 1, 4, 8
	length, flags := r.int(lengthSize), r.int(1)
	trailer := 0
	if flags&richFlag != 0 {
		trailer += 4 * r.int(2)
	}
	if flags&phoneticFlag != 0 {
		trailer += r.int(4)
	}
	units := make([]uint16, 0, min(length, 64))
	for len(units) < length && !r.short {
		if len(r.body) == 0 {
			flags = r.int(1)
			continue
		}
		units = append(units, uint16(r.uint(1+flags&wideFlag)))
	}
	r.skip(trailer)
	return string(utf16.Decode(units))
}

// rk reads a packed number: 30 bits of an integer or of a float's top, and a
// flag that it is in hundredths.
func (r *biffReader) rk() float64 {
	packed := uint32(r.uint(4))
	value := math.Float64frombits(uint64(packed&^3) << 32)
	if packed&2 != 0 {
		value = float64(int32(packed) >> 2)
	}
	if packed&1 != 0 {
		value /= 100
	}
	return value
}
