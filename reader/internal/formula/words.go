package formula

import (
	"errors"
	"slices"
	"strings"

	"xlval/internal/base/parse"
	"xlval/reader/internal/phrase"
)

// word parses a number, a {Column}, a name or a call.
func (p *parser) word() *Node {
	start := p.pos
	p.pos = p.wordEnd(start)
	text := p.since(start)
	if f, found := functionCalled(text); found && p.peek() == '(' {
		return p.call(start, f)
	}
	if _, isPlain := parse.Literal(text); isPlain || !p.isName(text) {
		if number := p.number(start); number != nil {
			return number
		}
		p.lengthen(start)
	}
	name := p.name(start, p.since(start))
	if len(name.Parts) == 1 && name.Parts[0].IsColumn && p.peek() != '(' {
		return p.node(start, Node{Kind: Column, Text: name.Parts[0].Text})
	}
	return p.keyed(start, name)
}

// number returns nil if the word from start is none. It takes a % along, so that 3.5% is exactly 0.035.
func (p *parser) number(start int) *Node {
	if _, err := phrase.Number(p.since(start), p.mark); errors.Is(err, parse.ErrNotNumber) {
		return nil
	}
	p.take('%')
	number, err := phrase.Number(p.since(start), p.mark)
	if err != nil {
		p.failAt(start, p.since(start), err)
	} else if p.semicolons && p.mark == parse.Point && number >= 1 && strings.HasSuffix(p.since(start), ".000") {
		p.fail(start, "looks like thousands, though this book has decimal points; write it without the thousands separator, or without the decimals")
	}
	return p.node(start, Node{Kind: Number, Number: number})
}

// lengthen carries a word that is no name on over signs, if that makes it one.
func (p *parser) lengthen(start int) {
	const mostSigns = 6
	if p.at(start) == '{' {
		return
	}
	pos := p.pos
	for range mostSigns {
		if pos >= len(p.text) || p.at(pos) == '*' {
			return
		}
		if pos = p.wordEnd(pos + 1); p.isName(parse.Trim(string(p.text[start:pos]))) {
			p.pos = pos
		}
	}
}

func (p *parser) name(start int, text string) *Node {
	parts, err := phrase.Template(text)
	if err != nil {
		p.failAt(start, text, err)
	}
	return p.node(start, Node{Kind: Name, Text: text, Parts: parts})
}

func (p *parser) bracketed() *Node {
	start := p.pos
	length := slices.Index(p.text[start:], ']')
	if length < 0 {
		p.failAt(start, "[", errors.New("is never closed; add a ]"))
		return &Node{}
	}
	p.pos += length + 1
	name := p.name(start, parse.Trim(string(p.text[start+1:start+length])))
	if name.Bracketed = true; name.Text == "" {
		p.fail(start, "holds no name; write one, as in [RP-2014 M]")
	}
	return name
}

// keyed gives a name the key that follows it in brackets, if one does.
func (p *parser) keyed(start int, name *Node) *Node {
	open := p.start()
	if !p.take('(') {
		return name
	}
	name.Args = []*Node{p.within(false, p.comparison)}
	if next := p.peek(); next == ',' || next == ';' {
		p.failAt(start, name.Text, errors.New("is not a function, and a table takes one key"+FunctionHint(name.Text)))
	}
	p.close(open)
	return p.node(start, *name)
}
