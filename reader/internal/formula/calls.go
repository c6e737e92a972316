package formula

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"xlval/compute"
	"xlval/internal/base/parse"
)

// function is a word that takes from least to most arguments.
type function struct {
	name        string
	kind        Kind
	op          compute.Op
	least, most int
	example     string
}

const many = MaxLength

var functions = []function{
	{"MIN", Operation, compute.OpMin, 2, many, "MIN(a, b)"},
	{"MAX", Operation, compute.OpMax, 2, many, "MAX(a, b)"},
	{"IF", Operation, compute.OpIf, 2, 3, "IF(test, a, b)"},
	{"AND", Operation, compute.OpAnd, 1, many, "AND(a, b)"},
	{"OR", Operation, compute.OpOr, 1, many, "OR(a, b)"},
	{"NOT", Operation, compute.OpNot, 1, 1, "NOT(test)"},
	{"ABS", Operation, compute.OpAbs, 1, 1, "ABS(x)"},
	{"INT", Operation, compute.OpInt, 1, 1, "INT(x)"},
	{"ROUND", Operation, compute.OpRound, 2, 2, "ROUND(x, digits)"},
	{"MOD", Operation, compute.OpMod, 2, 2, "MOD(x, divisor)"},
	{"EXP", Operation, compute.OpExp, 1, 1, "EXP(x)"},
	{"LN", Operation, compute.OpLn, 1, 1, "LN(x)"},
	{"paid", Reference, compute.OpPaid, 1, 1, "paid(Item)"},
	{"previous", Reference, compute.OpPrevious, 1, 1, "previous(Name)"},
	{"premium", Reference, compute.OpPremium, 1, 1, "premium(Basis)"},
	{"reserve", Reference, compute.OpReserve, 1, 3, "reserve(Basis), reserve(Basis, time) or reserve(Basis, time, Product)"},
}

func functionCalled(name string) (function, bool) {
	i := slices.IndexFunc(functions, func(f function) bool { return strings.EqualFold(f.name, name) })
	if i < 0 {
		return function{}, false
	}
	return functions[i], true
}

// Functions lists the words that take arguments.
func Functions() []string {
	names := make([]string, len(functions))
	for i, f := range functions {
		names[i] = f.name
	}
	return names
}

// standIns say how to write some of Excel's other functions.
var standIns = map[string]string{
	"POWER": "x^y", "SQRT": "x^0.5", "SUM": "a + b", "PRODUCT": "a * b", "LOG": "LN(x) / LN(10)", "IFS": "one IF inside another",
	"IFERROR": "an IF that tests for the error", "ROUNDDOWN": "INT(x)", "FLOOR": "INT(x)", "TRUNC": "INT(x)", "ROUNDUP": "-INT(-x)", "CEILING": "-INT(-x)",
	"VLOOKUP": "Table(key)", "XLOOKUP": "Table(key)", "LOOKUP": "Table(key)", "INDEX": "Table(key)",
}

// FunctionHint ends a message about a function that there is not.
func FunctionHint(name string) string {
	if standIn := standIns[strings.ToUpper(name)]; standIn != "" {
		return "; write " + standIn
	}
	if meant := parse.DidYouMean(name, Functions()); meant != "" {
		return meant
	}
	return "; the functions are " + strings.Join(Functions(), ", ")
}

// call parses a function's brackets. An IF with no third argument gets 0 for it, as in Excel.
func (p *parser) call(start int, f function) *Node {
	open := p.start()
	p.take('(')
	var args []*Node
	var commas []int
	for {
		argument := p.comparison
		if isTime := f.op == compute.OpReserve && len(args) == 1; f.kind == Reference && !isTime {
			argument = p.label
		}
		args = append(args, p.within(f.most > 1, argument))
		if p.take(',') {
			commas = append(commas, p.pos-1)
		} else if !p.take(';') {
			break
		}
	}
	p.close(open)
	if len(args) < f.least || len(args) > f.most {
		p.fail(start, fmt.Sprintf("has the wrong number of arguments; write %s, with ; for , where numbers have commas", f.example))
	}
	p.checkCommas(start, f, commas)
	if f.op == compute.OpIf && len(args) == f.least {
		args = append(args, &Node{At: p.pos})
	}
	return p.node(start, Node{Kind: f.kind, Op: f.op, Args: args})
}

// label parses the name of an item, a formula, a basis or a product, which may hold signs.
func (p *parser) label() *Node {
	start := p.start()
	switch p.peek() {
	case '[':
		return p.bracketed()
	case '"':
		return p.name(start, p.quoted())
	}
	for depth := 0; p.pos < len(p.text) && (depth > 0 || !strings.ContainsRune(",;)", p.text[p.pos])); p.pos++ {
		switch p.text[p.pos] {
		case '(', '{':
			depth++
		case ')', '}':
			depth--
		}
	}
	if p.since(start) == "" {
		p.failHere("needs a name in that place; give one, as in paid(Premium) or reserve(Tariff)")
	}
	return p.name(start, p.since(start))
}

var (
	commaInNumber = regexp.MustCompile(`\d,\d`)
	// thousands and zeroLed match from the digit before a comma.
	thousands = regexp.MustCompile(`^\d,\d{3}(\D|$)`)
	zeroLed   = regexp.MustCompile(`^\d,0\d`)
	timesZero = regexp.MustCompile(`[*/^]\s*0$`)
)

// checkCommas refuses a call whose commas may be meant otherwise than they were read, as in MIN(x, 2,500).
func (p *parser) checkCommas(start int, f function, commas []int) {
	if len(commas) == 0 || p.err != nil {
		return
	}
	isTight := func(comma int) bool { return unicode.IsDigit(p.at(comma-1)) && unicode.IsDigit(p.at(comma+1)) }
	isSpaced := func(comma int) bool { return p.at(comma+1) == ' ' }
	doubtful := (p.semicolons || p.mark == parse.Comma) && commaInNumber.MatchString(enclosed.ReplaceAllString(p.since(start), "x"))
	for i, comma := range commas {
		around := string(p.text[comma-1 : p.pos])
		switch {
		case !isTight(comma):
		case zeroLed.MatchString(around), timesZero.MatchString(string(p.text[start:comma])):
			doubtful = true
		case len(commas) < f.least: // without this comma the call would be short of arguments
		case f.most == many:
			doubtful = doubtful || thousands.MatchString(around) || slices.ContainsFunc(commas, isSpaced) || p.mark != parse.Point
		default:
			doubtful = doubtful || slices.ContainsFunc(commas[:i], isSpaced)
		}
	}
	if doubtful {
		p.fail(start, "has a comma that could part two arguments or belong to a number; "+
			"write numbers without thousands separators, and part the arguments with a comma and a space, or with ; under decimal commas")
	}
}
