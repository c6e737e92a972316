package formula

import (
	"errors"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"xlval/compute"
	"xlval/internal/base/parse"
)

// end is what the scanner sees past the text.
const end = -1

// signs end a name or a number.
const signs = `+-*/^%=<>()[],;"`

// lookalikes are what word processors and papers put for the signs.
var lookalikes = map[rune]rune{'−': '-', '–': '-', '×': '*', '÷': '/', '“': '"', '”': '"', '„': '"'}

func plainSign(r rune) rune {
	if sign, found := lookalikes[r]; found {
		return sign
	}
	return r
}

func isSign(r rune) bool { return strings.ContainsRune(signs, plainSign(r)) }

// enclosed matches the pieces of a formula in which signs mean nothing.
var enclosed = regexp.MustCompile(`"[^"]*"|\{[^}]*\}|\[[^\]]*\]`)

// HasSign reports whether a text has an operator, a bracket or a quote outside its {Column}s.
func HasSign(text string) bool {
	return strings.ContainsFunc(enclosed.ReplaceAllStringFunc(text, func(piece string) string { return piece[:1] }), isSign)
}

// Numbers returns the pieces of a formula that may be numbers, as evidence of the decimal mark.
func Numbers(text string) []string {
	text = enclosed.ReplaceAllString(text, "x")
	keepsCommas := strings.Contains(text, ";") || !strings.Contains(text, "(")
	return strings.FieldsFunc(text, func(r rune) bool { return isSign(r) && (r != ',' || !keepsCommas) })
}

// scanner is a place in a formula's text, and the first mistake met.
type scanner struct {
	text []rune
	pos  int
	err  error

	mark parse.Mark
	// semicolons says that they part the arguments, and inList that the innermost bracket takes several.
	semicolons, inList bool
}

func newScanner(text string, mark parse.Mark) scanner {
	s := scanner{text: []rune(text), mark: mark, semicolons: strings.Contains(enclosed.ReplaceAllString(text, ""), ";")}
	if s.semicolons && mark == parse.LikelyPoint { // who writes ; may well mean a thousand by 1.000
		s.mark = parse.EitherMark
	}
	return s
}

func (s *scanner) at(pos int) rune {
	if pos < 0 || pos >= len(s.text) {
		return end
	}
	return plainSign(s.text[pos])
}

// start passes over spaces, and returns the place of what comes next.
func (s *scanner) start() int {
	for s.pos < len(s.text) && parse.Trim(string(s.text[s.pos])) == "" {
		s.pos++
	}
	return s.pos
}

func (s *scanner) peek() rune { return s.at(s.start()) }

func (s *scanner) take(sign rune) bool {
	if s.peek() != sign {
		return false
	}
	s.pos++
	return true
}

func (s *scanner) since(start int) string { return parse.Trim(string(s.text[start:s.pos])) }

// operator takes the longest of some operators that comes next.
func (s *scanner) operator(operators map[string]compute.Op) (compute.Op, bool) {
	next := []rune{s.peek(), s.at(s.pos + 1)}
	for length := len(next); length > 0; length-- {
		if op, found := operators[string(next[:length])]; found {
			s.pos += length
			return op, true
		}
	}
	return 0, false
}

func (s *scanner) failAt(start int, found string, err error) {
	if s.err == nil {
		s.err = &Error{start + 1, found, err}
	}
	s.pos = len(s.text)
}

// fail refuses the text from start to here.
func (s *scanner) fail(start int, why string) { s.failAt(start, s.since(start), errors.New(why)) }

// failHere refuses the sign or the word that comes next.
func (s *scanner) failHere(why string) {
	start := s.start()
	s.pos = min(max(s.wordEnd(start), start+1), len(s.text))
	s.fail(start, why)
}

// wordEnd finds the end of a name or a number, which is the next sign that is no part of it.
func (s *scanner) wordEnd(start int) int {
	pos := start
	for ; pos < len(s.text); pos++ {
		if s.text[pos] == '{' {
			pos += max(0, slices.Index(s.text[pos:], '}'))
		} else if isSign(s.text[pos]) && !s.isInNumber(start, pos) {
			break
		}
	}
	return pos
}

// isInNumber reports whether a sign is a number's comma, or that of its exponent.
func (s *scanner) isInNumber(start, pos int) bool {
	if !unicode.IsDigit(s.at(pos + 1)) {
		return false
	}
	switch s.at(pos) {
	case ',':
		return unicode.IsDigit(s.at(pos-1)) && (s.semicolons || s.mark == parse.Comma || !s.inList)
	case '+', '-':
		mantissa, found := strings.CutSuffix(strings.ToLower(string(s.text[start:pos])), "e")
		return found && mantissa != "" && strings.Trim(mantissa, "0123456789.,") == ""
	}
	return false
}

// quoted takes a text, in which two quotes stand for one.
func (s *scanner) quoted() string {
	start := s.pos
	var text []rune
	for s.pos++; s.pos < len(s.text); s.pos++ {
		if s.at(s.pos) == '"' {
			if s.pos++; s.at(s.pos) != '"' {
				return string(text)
			}
		}
		text = append(text, s.text[s.pos])
	}
	s.fail(start, `is never closed; add a "`)
	return ""
}
