package sheet

import (
	"strings"
	"unicode/utf8"
)

// appendRichText appends the text of an <si> or <is> that has just started: its
// runs joined, without the phonetic guides that Japanese text carries.
func (x *xmlReader) appendRichText(text []byte) []byte {
	for depth := x.depth(); x.child(depth); {
		switch {
		case x.is("t"):
			text = x.appendContent(text)
		case x.is("r"):
			text = x.appendRichText(text)
		}
	}
	return text
}

// cellText finishes a cell's text in place, and checks it.
func (x *xmlReader) cellText(text []byte) []byte {
	text = unescapeCodes(text)
	if len(text) > maxCellLength && utf8.RuneCount(text) > maxCellLength {
		x.fail(errLongCell)
		return nil
	}
	if !utf8.Valid(text) {
		x.fail(damaged("it holds text that is not UTF-8"))
	}
	return text
}

// sharedStrings holds a workbook's texts end to end, at four bytes apiece on
// top of their own, and with few pointers for the garbage collector to follow.
type sharedStrings struct {
	chunks []string
	// ends has each text's chunk in its high bits and its end there in the low.
	ends []uint32
}

const chunkBits = 20

func readSharedStrings(x *xmlReader) (*sharedStrings, error) {
	var shared sharedStrings
	var chunk, text []byte
	for x.child(0); x.child(1); {
		if !x.is("si") {
			continue
		}
		text = x.cellText(x.appendRichText(text[:0]))
		if len(chunk)+len(text) >= 1<<chunkBits {
			shared.chunks, chunk = append(shared.chunks, string(chunk)), chunk[:0]
		}
		chunk = append(chunk, text...)
		shared.ends = append(shared.ends, uint32(len(shared.chunks)<<chunkBits|len(chunk)))
		if len(shared.ends) > maxTexts || len(shared.chunks)<<chunkBits >= maxTextBytes {
			return nil, tooLarge("a workbook may hold %d different texts, of %d MB in all; move the policies to a CSV file", maxTexts, maxTextBytes>>20)
		}
	}
	shared.chunks = append(shared.chunks, string(chunk))
	return &shared, x.finish()
}

func (s *sharedStrings) at(index int) string {
	const low = 1<<chunkBits - 1
	start, end := uint32(0), s.ends[index]
	if index > 0 && s.ends[index-1]>>chunkBits == end>>chunkBits {
		start = s.ends[index-1]
	}
	return s.chunks[end>>chunkBits][start&low : end&low]
}

// arena makes lasting strings of passing bytes, with one allocation for many.
type arena struct{ block strings.Builder }

func (a *arena) keep(text []byte) string {
	const blockBytes = 16 << 10
	if a.block.Cap()-a.block.Len() < len(text) {
		a.block.Reset()
		a.block.Grow(max(blockBytes, len(text)))
	}
	start := a.block.Len()
	a.block.Write(text)
	return a.block.String()[start:]
}
