package sheet

import (
	"errors"
	"io"
	"slices"
	"strings"
	"unicode/utf8"
)

// recordReader splits text into records. Fields are slices of one string for a
// whole block of the file, so that none needs an allocation, as each record of
// encoding/csv does. Unlike that, it keeps empty lines, which count as rows, and
// takes a lone CR for a line's end.
type recordReader struct {
	source io.Reader
	// separator is '\n' to take each line whole.
	separator byte
	buf       []byte
	block     string // what is left of the text read so far
	isUTF8    bool
	atEnd     bool
	err       error
	texts     arena

	// index is that of the record last read, and ended says whether a line break
	// followed it.
	index  int
	fields []string
	ended  bool
}

const (
	textBlockBytes = 128 << 10
	byteOrderMark  = "\ufeff"
)

func newRecordReader(source io.Reader, separator byte) *recordReader {
	return &recordReader{source: source, separator: separator, index: -1}
}

func (r *recordReader) next() bool {
	r.index++
	for r.err == nil && (r.block != "" || !r.atEnd) {
		// A mark starts the file, and each export that was appended to it.
		r.block = strings.TrimPrefix(r.block, byteOrderMark)
		if length, whole := r.split(); whole {
			r.block = r.block[length:]
			r.checkFields(length)
			return r.err == nil
		}
		if r.err == nil {
			r.fill()
		}
	}
	return false
}

func (r *recordReader) fill() {
	if len(r.block) > maxTokenBytes {
		r.err = tooLarge("row %d is longer than %d MB; look for a quote that is never closed", r.index+1, maxTokenBytes>>20)
		return
	}
	r.buf = slices.Grow(append(r.buf[:0], r.block...), max(len(r.block), textBlockBytes))
	n, err := readFull(r.source, r.buf[len(r.buf):cap(r.buf)])
	r.block, r.atEnd = string(r.buf[:len(r.buf)+n]), err != nil
	r.isUTF8 = utf8.ValidString(r.block)
	switch {
	case r.atEnd && !errors.Is(err, io.EOF):
		r.err = err
	case strings.IndexByte(r.block, 0) >= 0:
		r.err = damaged("it holds bytes that are not text, in or after row %d", r.index+1)
	case r.atEnd:
		r.block = strings.TrimSuffix(r.block, "\x1a") // the end-of-file mark of DOS
	}
}

// split takes the fields of the block's first record, if all of it is there.
func (r *recordReader) split() (length int, whole bool) {
	text, separator := r.block, r.separator
	r.fields = r.fields[:0]
	for i := 0; len(r.fields) <= maxColumns; i++ {
		start := i
		for i < len(text) && text[i] == ' ' {
			i++
		}
		field, quoted := "", i < len(text) && text[i] == '"' && separator != '\n'
		if quoted {
			if field, i, quoted = r.quoted(i); i < 0 {
				return 0, false
			}
		}
		for i < len(text) && text[i] != separator && text[i] != '\n' && text[i] != '\r' {
			i++
		}
		if !quoted {
			field = text[start:i]
		}
		r.fields = append(r.fields, field)
		if i == len(text) || text[i] == '\n' || text[i] == '\r' {
			return r.endLine(i)
		}
	}
	r.err = errManyColumns
	return 0, false
}

// endLine takes the line break at i. The "\r\r\n" that Python's csv module can
// write on Windows is two, with an empty row between.
func (r *recordReader) endLine(i int) (length int, whole bool) {
	rest := r.block[i:]
	r.ended = rest != ""
	switch {
	case strings.HasPrefix(rest, "\r\n"):
		return i + 2, true
	case rest == "" || rest == "\r":
		return len(r.block), r.atEnd
	}
	return i + 1, true
}

// quoted reads the field whose opening quote is at start, and returns the place
// after it, or -1 if its end is not in the block. A field such as `"A" table`
// turns out not to be a quoted one.
func (r *recordReader) quoted(start int) (field string, end int, isQuoted bool) {
	text, doubled := r.block, false
	for end = start + 1; ; end, doubled = end+1, true {
		length := strings.IndexByte(text[end:], '"')
		if length < 0 {
			if r.atEnd {
				r.err = damaged("the quote that opens cell %s is never closed", Ref(r.index, len(r.fields)))
			}
			return "", -1, false
		}
		if end += length + 1; end == len(text) || text[end] != '"' {
			break
		}
	}
	field = text[start+1 : end-1]
	for end < len(text) && text[end] == ' ' {
		end++
	}
	if end < len(text) && text[end] != r.separator && text[end] != '\n' && text[end] != '\r' {
		if strings.ContainsAny(field, "\r\n") {
			r.err = damaged("the quote that opens cell %s is not closed in its row", Ref(r.index, len(r.fields)))
			return "", -1, false
		}
		return "", end, false
	}
	if doubled {
		field = strings.ReplaceAll(field, `""`, `"`)
	}
	return field, end, true
}

func (r *recordReader) checkFields(length int) {
	if r.index >= maxTextRows {
		r.err = tooLarge("it has more than %d rows", maxTextRows)
	}
	if len(r.fields) > maxColumns {
		r.err = errManyColumns
	}
	if r.isUTF8 && length <= maxCellLength {
		return
	}
	for col, field := range r.fields {
		r.fields[col] = r.texts.asUTF8(field)
		if len(field) > maxCellLength && utf8.RuneCountInString(field) > maxCellLength {
			r.err = tooLarge("cell %s has more than %d characters", Ref(r.index, col), maxCellLength)
		}
	}
}
