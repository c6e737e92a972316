package sheet

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"
)

// xmlReader steps through the tags of an XML part without allocating, which
// encoding/xml cannot do. It checks that tags pair up and that the part ends
// where its root does. What it returns is valid until the next step.
type xmlReader struct {
	source io.Reader
	buf    []byte
	pos    int
	read   int64
	err    error

	kind       tagKind
	before     span // the text between the last tag and this one
	local      span // the tag's name without its prefix, or a CDATA section's text
	attributes []attribute
	// open holds a hash of the name of each open element.
	open []uint32
	// selfClosed says that the tag was <a/>, whose end is the next step.
	selfClosed bool
	// entries counts the elements and attributes so far.
	entries int
}

type tagKind uint8

const (
	startTag tagKind = iota
	endTag
	cdata
	remark // a comment or a processing instruction
)

type span struct{ from, to int }

type attribute struct{ local, value span }

const xmlBufferBytes = 64 << 10

func (x *xmlReader) bytes(s span) []byte { return x.buf[s.from:s.to] }

func (x *xmlReader) name() []byte { return x.bytes(x.local) }

func (x *xmlReader) is(name string) bool { return string(x.name()) == name }

// attr returns an attribute's value as it is written, or nil.
func (x *xmlReader) attr(name string) []byte {
	for _, a := range x.attributes {
		if string(x.bytes(a.local)) == name {
			return x.bytes(a.value)
		}
	}
	return nil
}

// attrText returns an attribute's value with its escapes undone.
func (x *xmlReader) attrText(name string) string {
	return string(unescapeCodes(x.appendText(nil, x.attr(name))))
}

func (x *xmlReader) flag(name string) bool {
	value := x.attr(name)
	return string(value) == "1" || string(value) == "true"
}

// fail keeps the first error, after which every step returns false.
func (x *xmlReader) fail(err error) { x.err = cmp.Or(x.err, err) }

func (x *xmlReader) depth() int { return len(x.open) }

// child steps to the next child of the element that is open at that depth,
// passing over whatever is left of the last child.
func (x *xmlReader) child(depth int) bool {
	for x.next() && x.depth() >= depth {
		if x.kind == startTag && x.depth() == depth+1 {
			return true
		}
	}
	return false
}

// appendContent appends the text of the element that has just started.
func (x *xmlReader) appendContent(text []byte) []byte {
	for x.next() {
		text = x.appendText(text, x.bytes(x.before))
		switch x.kind {
		case endTag:
			return text
		case cdata:
			text = append(text, x.name()...)
		case startTag:
			x.fail(damaged("a value holds the tag <%.20s>", x.name()))
		case remark:
		}
		if len(text) > maxTokenBytes {
			x.fail(errLongCell)
		}
	}
	return text
}

// finish reads on to the end of the part, where its checksum is verified, and
// returns the first error of the whole reading.
func (x *xmlReader) finish() error {
	for x.next() {
		if x.kind == startTag && x.depth() == 1 {
			x.fail(damaged("its XML goes on after its end"))
		}
	}
	return x.err
}

func (x *xmlReader) next() bool {
	if x.err != nil {
		return false
	}
	if x.selfClosed {
		x.selfClosed, x.kind, x.before, x.open = false, endTag, span{}, x.open[:len(x.open)-1]
		return true
	}
	for !x.scanTag() {
		if x.err != nil || !x.fill() {
			return false
		}
	}
	return x.err == nil
}

// fill reads more of the part behind what has not been scanned.
func (x *xmlReader) fill() bool {
	x.buf, x.pos = x.buf[:copy(x.buf, x.buf[x.pos:])], 0
	if len(x.buf) > maxTokenBytes {
		x.fail(errLongCell)
		return false
	}
	x.buf = slices.Grow(x.buf, max(len(x.buf), xmlBufferBytes-len(x.buf)))
	n, err := readFull(x.source, x.buf[len(x.buf):cap(x.buf)])
	x.buf, x.read = x.buf[:len(x.buf)+n], x.read+int64(n)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		x.fail(damaged("it cannot be unpacked: %v", err))
	case n == 0 && (x.depth() > 0 || x.entries == 0 || len(bytes.TrimSpace(x.buf)) > 0):
		x.fail(damaged("its XML stops before its end"))
	}
	return n > 0 && x.err == nil
}

// readFull differs from io.ReadFull in that a short read at the true end gives
// io.EOF, so that io.ErrUnexpectedEOF is left to mean a cut stream.
func readFull(source io.Reader, buf []byte) (n int, err error) {
	for n < len(buf) && err == nil {
		var more int
		more, err = source.Read(buf[n:])
		n += more
	}
	return n, err
}

// scanTag takes the next tag, or returns false if it is not whole in the buffer.
func (x *xmlReader) scanTag() bool {
	buf, i := x.buf, x.pos
	for i < len(buf) && buf[i] != '<' {
		i++
	}
	if i+1 >= len(buf) {
		return false
	}
	x.before = span{x.pos, i}
	i++
	x.kind = startTag
	switch buf[i] {
	case '!', '?':
		return x.scanSection(i)
	case '/':
		x.kind = endTag
		i++
	}
	local, hash := i, uint32(0)
	for ; i < len(buf) && !endsName[buf[i]]; i++ {
		if hash = hash*31 + uint32(buf[i]); buf[i] == ':' {
			local = i + 1
		}
	}
	x.local, x.attributes = span{local, i}, x.attributes[:0]
	if i < len(buf) && buf[i] != '>' {
		i = x.scanAttributes(i)
	}
	if i >= len(buf) {
		return false
	}
	x.pos = i + 1
	x.nest(hash, buf[i-1] == '/')
	return true
}

func (x *xmlReader) nest(hash uint32, selfClosed bool) {
	last := len(x.open) - 1
	switch {
	case x.kind == startTag && last < maxDepth && x.local.to > x.local.from:
		x.open, x.selfClosed = append(x.open, hash), selfClosed
		x.entries += 1 + len(x.attributes)
	case x.kind == endTag && last >= 0 && x.open[last] == hash:
		x.open = x.open[:last]
	default:
		x.fail(damaged("the tag <%.20s> is out of place", x.name()))
	}
}

var endsName = [256]bool{' ': true, '\t': true, '\n': true, '\r': true, '/': true, '>': true, '=': true, '<': true}

// scanAttributes returns the place of the tag's ">", or the buffer's end.
func (x *xmlReader) scanAttributes(i int) int {
	buf := x.buf
	for i < len(buf) && buf[i] != '>' {
		if buf[i] <= ' ' || buf[i] == '/' {
			i++
			continue
		}
		local := span{from: i}
		for ; i < len(buf) && !endsName[buf[i]]; i++ {
			if buf[i] == ':' {
				local.from = i + 1
			}
		}
		for local.to = i; i < len(buf) && (buf[i] == '=' || buf[i] <= ' '); {
			i++
		}
		if i == len(buf) {
			break
		}
		quote, from := buf[i], i+1
		if quote != '"' && quote != '\'' {
			x.fail(damaged("the tag <%.20s> is malformed", x.name()))
			return len(buf)
		}
		for i++; i < len(buf) && buf[i] != quote; {
			i++
		}
		x.attributes = append(x.attributes, attribute{local, span{from, i}})
		i++
	}
	return i
}

// scanSection takes what starts with "<!" or "<?".
func (x *xmlReader) scanSection(i int) bool {
	const cdataStart = "![CDATA["
	rest, end := x.buf[i:], "?>"
	x.kind = remark
	switch {
	case bytes.HasPrefix(rest, []byte("!--")):
		end = "-->"
	case bytes.HasPrefix(rest, []byte(cdataStart)):
		x.kind, end, i = cdata, "]]>", i+len(cdataStart)
	case rest[0] == '!' && len(rest) >= len(cdataStart):
		x.fail(damaged("its XML declares a document type, which no workbook does"))
		return false
	}
	length := bytes.Index(x.buf[i:], []byte(end))
	if length < 0 {
		return false
	}
	x.local, x.pos = span{i, i + length}, i+length+len(end)
	return true
}
