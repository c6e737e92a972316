package sheet

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
)

var (
	anyTag          = regexp.MustCompile(`<[a-zA-Z!?]`)
	cellTag         = regexp.MustCompile(`(?i)<t[dh][\s>]`)
	declaredCharset = regexp.MustCompile(`(?i)<meta[^>]*charset\s*=\s*["']?([\w-]+)`)
)

// isWebTable asks for a tag in the first line, so as to pass over a CSV file with HTML in its notes.
func isWebTable(sample string) bool {
	first, _, _ := strings.Cut(strings.TrimSpace(sample), "\n")
	return anyTag.MatchString(first) && cellTag.MatchString(sample)
}

// webEncoding returns the code page that a page declares, or nil. Text that is
// UTF-8 is read so, whatever is declared.
func webEncoding(sample string) encoding.Encoding {
	match := declaredCharset.FindStringSubmatch(sample)
	if match == nil || strings.HasPrefix(strings.ToLower(match[1]), "utf") || len(notUTF8([]byte(sample))) == 0 && !isASCII(sample) {
		return nil
	}
	declared, _ := htmlindex.Get(match[1]) // an unknown name declares nothing
	return declared
}

// webPage is one pass over the tables of a web page, which many systems export
// under the name .xls. They are read as one sheet, each below the last.
type webPage struct {
	row Row
	// spans are the cells of rows above that reach down into later ones, by column.
	spans map[int]rowSpan
	texts arena
	// tables counts those that are open.
	tables int

	// The rest describes the cell being read.
	inCell           bool
	col, wide, tall  int
	text, exactValue []byte
}

type rowSpan struct {
	cell    Cell
	lastRow int
}

func scanWebPage(page io.Reader, yield func(*Row) bool) error {
	p := webPage{row: Row{Index: -1}, spans: map[int]rowSpan{}}
	z := html.NewTokenizer(page)
	z.SetMaxBuf(maxTokenBytes)
	for isCode := false; ; {
		switch kind := z.Next(); kind {
		case html.ErrorToken:
			return p.finish(z.Err())
		case html.TextToken:
			if p.inCell && !isCode {
				p.text = append(p.text, z.Text()...)
			}
		case html.StartTagToken, html.SelfClosingTagToken, html.EndTagToken:
			name, _ := z.TagName()
			tag := atom.Lookup(name)
			isCode = kind == html.StartTagToken && (tag == atom.Script || tag == atom.Style)
			if !p.takeTag(z, tag, kind != html.EndTagToken, yield) {
				return nil
			}
		default:
		}
		if len(p.text) > maxTokenBytes {
			return errLongCell
		}
		if p.col >= maxColumns {
			return errManyColumns
		}
	}
}

func (p *webPage) finish(err error) error {
	switch {
	case errors.Is(err, html.ErrBufferExceeded):
		return errLongCell
	case !errors.Is(err, io.EOF):
		return err
	case p.tables > 0 || p.inCell || len(p.row.Cells) > 0:
		return damaged("it is a web page (HTML) whose table is never closed")
	}
	return nil
}

// takeTag reports whether more rows are wanted. A cell or a row needs no closing tag.
func (p *webPage) takeTag(z *html.Tokenizer, tag atom.Atom, opens bool, yield func(*Row) bool) bool {
	switch tag {
	case atom.Br, atom.P, atom.Div:
		p.text = append(p.text, ' ')
	case atom.Td, atom.Th:
		if p.endCell(); opens {
			p.startCell(z)
		}
	case atom.Tr, atom.Table:
		if p.endCell(); len(p.row.Cells) > 0 {
			p.endRow()
			if !yield(&p.row) {
				return false
			}
		}
		p.row.Cells, p.col = p.row.Cells[:0], 0
		switch {
		case tag == atom.Table && opens:
			p.tables++
		case tag == atom.Table:
			p.tables--
			clear(p.spans)
		case opens:
			p.row.Index++
		}
	default:
	}
	return true
}

func (p *webPage) startCell(z *html.Tokenizer) {
	for p.isSpanned(p.col) {
		p.col++
	}
	p.inCell, p.wide, p.tall, p.text, p.exactValue = true, 1, 1, p.text[:0], p.exactValue[:0]
	p.row.Index = max(p.row.Index, 0)
	for more := true; more; {
		var name, value []byte
		name, value, more = z.TagAttr()
		switch count, _ := wholeNumber(value); string(name) {
		case "colspan":
			p.wide = max(count, 1)
		case "rowspan":
			p.tall = max(count, 1)
		case "x:num": // Excel's own pages keep a number here, and show it rounded
			p.exactValue = append(p.exactValue, value...)
		}
	}
}

func (p *webPage) isSpanned(col int) bool {
	span, found := p.spans[col]
	return found && span.lastRow >= p.row.Index
}

func (p *webPage) endCell() {
	if !p.inCell {
		return
	}
	text := p.text
	if len(p.exactValue) > 0 {
		text = p.exactValue
	}
	cell := TextCell(p.texts.asUTF8(string(bytes.Join(bytes.Fields(text), []byte(" ")))))
	p.put(p.col, cell)
	for col := p.col; p.tall > 1 && col < min(p.col+p.wide, maxColumns); col++ {
		p.spans[col], cell = rowSpan{cell, p.row.Index + p.tall - 1}, Cell{}
	}
	p.inCell, p.col, p.text = false, p.col+p.wide, p.text[:0]
}

func (p *webPage) endRow() {
	for col, span := range p.spans {
		if span.lastRow >= p.row.Index {
			p.put(col, span.cell)
		} else {
			delete(p.spans, col)
		}
	}
}

func (p *webPage) put(col int, cell Cell) {
	if cell.Kind != Blank {
		p.row.Cells = reach(p.row.Cells, col)
		p.row.Cells[col] = cell
	}
}
