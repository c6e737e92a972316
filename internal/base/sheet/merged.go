package sheet

import (
	"bytes"
	"io"
)

// mostSearchedBytes bounds the XML that is unpacked twice to learn a sheet's merged
// ranges, which follow its cells. It holds some 20,000 policies.
const mostSearchedBytes = 8 << 20

// MergedAhead returns a sheet's merged ranges, where they are to be had at little
// cost before its rows are read. For a long sheet, known is false, and
// [File.RowsAndMerged] gives them after the last row.
func (f *File) MergedAhead(name string) (merged []Range, known bool, err error) {
	index, err := f.find(name)
	if err != nil {
		return nil, false, err
	}
	wantsRows := false
	switch source := f.source.(type) {
	case *textFile:
		return nil, true, nil
	case *workbook:
		if source.sheets[index].UncompressedSize64 > mostSearchedBytes {
			return nil, false, nil
		}
		if wantsRows = true; !mentions(openXML(source.sheets[index]).source, "mergeCell") {
			return nil, true, nil
		}
	}
	err = f.source.scan(index, func(*Row) bool { return wantsRows }, func(block Range) { merged = append(merged, block) })
	if err != nil {
		return nil, false, f.inSheet(index, err)
	}
	return merged, true, nil
}

// mentions leaves it to the reading of the rows to report damage.
func mentions(part io.Reader, word string) bool {
	if part == nil {
		return false
	}
	block := make([]byte, xmlBufferBytes)
	for {
		n, err := readFull(part, block[len(word):])
		if found := bytes.Contains(block[:len(word)+n], []byte(word)); found || err != nil {
			return found
		}
		copy(block, block[n:])
	}
}
