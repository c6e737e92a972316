package formula

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"xlval/compute"
	"xlval/internal/base/parse"
)

// Parse reads a formula. isName, which may be nil, says whether a text is, or with its
// {Column}s filled may be, a name of the book's. It only settles what could be read in two
// ways: EUR 1 as a name or as money, and RP-2014 as one name where RP is none.
func Parse(text string, mark parse.Mark, isName func(string) bool) (*Node, error) {
	if length := utf8.RuneCountInString(text); length > MaxLength {
		return nil, fmt.Errorf("has %d characters, and a formula may have %d; move parts of it to the Formulas sheet", length, MaxLength)
	}
	if strings.HasPrefix(parse.Trim(text), "=") {
		return nil, errors.New("starts with =, which is for Excel's own formulas; leave it out")
	}
	p := &parser{scanner: newScanner(text, mark), isName: isName}
	if isName == nil {
		p.isName = func(string) bool { return false }
	}
	tree := p.comparison()
	if p.peek() != end {
		p.unexpected()
	}
	if p.err != nil {
		return nil, p.err
	}
	return tree, nil
}

// parser descends through the grammar, whose levels are those of Excel:
//
//	comparison = sum [ ("=" | "<>" | "<" | "<=" | ">" | ">=") sum ]
//	sum        = product { ("+" | "-") product }
//	product    = power { ("*" | "/") power }
//	power      = signed [ "^" signed ]
//	signed     = ("+" | "-") signed | operand { "%" }
//	operand    = number | text | "(" comparison ")" | name [ "(" arguments ")" ]
//
// After a mistake it stands at the end of the text, and so winds up by itself.
type parser struct {
	scanner
	isName func(string) bool
	depth  int
}

var (
	comparisons = map[string]compute.Op{
		"=": compute.OpEqual, "<>": compute.OpUnequal, "<": compute.OpLess, "<=": compute.OpLessOrEqual,
		">": compute.OpGreater, ">=": compute.OpGreaterOrEqual,
	}
	sums     = map[string]compute.Op{"+": compute.OpAdd, "-": compute.OpSubtract}
	products = map[string]compute.Op{"*": compute.OpMultiply, "/": compute.OpDivide}
)

// IsComparison reports whether a node compares its two Args.
func (n *Node) IsComparison() bool {
	return n.Kind == Operation && n.Op >= compute.OpEqual && n.Op <= compute.OpGreaterOrEqual
}

// node completes a node that runs from start to here.
func (p *parser) node(start int, n Node) *Node {
	n.At, n.Source = start+1, p.since(start)
	return &n
}

func (p *parser) operation(start int, op compute.Op, args ...*Node) *Node {
	return p.node(start, Node{Kind: Operation, Op: op, Args: args})
}

func (p *parser) comparison() *Node {
	start := p.start()
	left := p.sum()
	op, found := p.operator(comparisons)
	if !found {
		return left
	}
	compared := p.operation(start, op, left, p.sum())
	second := p.start()
	if _, again := p.operator(comparisons); again {
		p.fail(second, "follows another comparison; "+infixRemedy)
	}
	return compared
}

func (p *parser) sum() *Node     { return p.chain(sums, p.product) }
func (p *parser) product() *Node { return p.chain(products, p.power) }

func (p *parser) chain(operators map[string]compute.Op, next func() *Node) *Node {
	start := p.start()
	left := next()
	for {
		op, found := p.operator(operators)
		if !found {
			return left
		}
		left = p.operation(start, op, left, next())
	}
}

func (p *parser) power() *Node {
	start, negated := p.start(), p.peek() == '-'
	base := p.signed()
	if !p.take('^') {
		return base
	}
	power := p.operation(start, compute.OpPower, base, p.signed())
	switch {
	case negated || base.Op == compute.OpNegate && p.text[start] == '+':
		p.fail(start, "Excel and textbooks read differently; add brackets, as in -(x^2) or (-x)^2")
	case p.take('^'):
		p.signed()
		p.fail(start, "Excel and textbooks read differently; add brackets, as in (x^y)^z or x^(y^z)")
	}
	return power
}

func (p *parser) signed() *Node {
	start := p.start()
	p.depth++
	defer func() { p.depth-- }()
	switch {
	case p.depth > MaxDepth+1:
		p.failHere(fmt.Sprintf("lies more than %d levels deep; move parts of the formula to the Formulas sheet", MaxDepth))
		return &Node{}
	case p.take('+'):
		return p.signed()
	case p.take('-'):
		return p.operation(start, compute.OpNegate, p.signed())
	}
	operand := p.operand()
	if p.take('%') {
		return p.node(start, Node{Kind: Percent, Args: []*Node{operand}})
	}
	return operand
}

func (p *parser) operand() *Node {
	start := p.start()
	switch next := p.peek(); {
	case p.take('('):
		inner := p.within(false, p.comparison)
		p.close(start)
		return inner
	case next == '"':
		return p.node(start, Node{Kind: Text, Text: p.quoted()})
	case next == '[':
		return p.keyed(start, p.bracketed())
	case next == end || isSign(next):
		p.failHere("needs a number, a name or a bracket in that place; check the signs around it")
		return &Node{}
	}
	return p.word()
}

// within parses the inside of a bracket, in which commas may part arguments.
func (p *parser) within(isList bool, inside func() *Node) *Node {
	outer := p.inList
	p.inList = isList
	defer func() { p.inList = outer }()
	return inside()
}

// close takes the bracket that matches the one at open.
func (p *parser) close(open int) {
	switch {
	case p.take(')'):
	case p.peek() == end:
		p.failAt(open, "(", errors.New("is never closed; add a )"))
	default:
		p.unexpected()
	}
}

var (
	afterNumber = regexp.MustCompile(`\d\s*%$`)
	infix       = regexp.MustCompile(`(?i)[\w)"}]\s+(and|or)\s`)
)

const infixRemedy = "join tests as in AND(20 < age, age < 65) or OR(a, b)"

func (p *parser) unexpected() {
	switch p.peek() {
	case ')':
		p.failHere("closes no bracket; remove it, or add a (")
	case ',', ';':
		p.failHere("parts arguments, and stands outside a function's brackets; check the brackets")
	default:
		remedy := "put an operator such as * between them"
		if before := p.since(0); strings.HasSuffix(before, "%") && !afterNumber.MatchString(before) {
			remedy = "% is per cent, and a remainder is MOD(x, divisor)"
		} else if infix.MatchString(string(p.text)) {
			remedy = infixRemedy
		}
		p.failHere("cannot follow what stands before it; " + remedy)
	}
}
