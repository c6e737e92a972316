package sheet

import (
	"bytes"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// wideEncoding returns the UTF-16 or UTF-32 that a file starts in, or nil. Without
// a byte order mark, UTF-16 shows in the zeros of its digits and separators.
func wideEncoding(head []byte) encoding.Encoding {
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(head, []byte("\xff\xfe")), zeros[1] > len(head)/8+4*zeros[0]:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(head, []byte("\xfe\xff")), zeros[0] > len(head)/8+4*zeros[1]:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// decoded returns a file's text in bytes that are ASCII where the text is.
func decoded(stored io.Reader, from encoding.Encoding) io.Reader {
	if from == nil {
		return stored
	}
	return from.NewDecoder().Reader(stored)
}

// asUTF8 reads text that is not UTF-8 as Windows-1252. Judging each field alone
// needs no first pass over the file, and copes with exports joined end to end.
func (a *arena) asUTF8(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	converted := make([]byte, 0, 128)
	for i := range len(text) {
		converted = utf8.AppendRune(converted, charmap.Windows1252.DecodeByte(text[i]))
	}
	return a.keep(converted)
}
