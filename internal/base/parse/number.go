package parse

import (
	"errors"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Mark is what is known of the decimal mark.
type Mark uint8

// The marks.
const (
	EitherMark  Mark = iota // 1,5 and 1.5 are read; 1,234 and 1.234 are ambiguous
	Point                   // 1,234.5
	Comma                   // 1.234,5
	LikelyPoint             // as EitherMark, but 1.234 has a decimal point
)

// Why text is not a number. Each reads on from the text, as in
// `"1,234" could have ...`; the caller names the setting that settles a doubt.
var (
	ErrNotNumber     = errors.New("is not a number")
	ErrAmbiguousMark = errors.New("could have a decimal mark or a thousands separator")
	ErrOtherMark     = errors.New("does not use the same decimal mark as the rest")
)

// Number reads a number as people write it: with thousands separated by commas,
// points, spaces or apostrophes; a percent or per-mille sign; a currency sign or
// code; a minus before or after, or brackets; an exponent. The result is finite
// and correctly rounded, so "3.5%" is exactly the float that 0.035 is. It does
// not allocate.
func Number(text string, mark Mark) (float64, error) {
	if value, pointed, ok := plain(text); ok && (!pointed || mark == Point || mark == LikelyPoint) {
		return value, nil
	}
	n, ok := splitNumber(text)
	if !ok {
		return 0, ErrNotNumber
	}
	shown, err := n.mark()
	switch {
	case errors.Is(err, ErrAmbiguousMark) && (mark == Point || mark == Comma):
		shown = mark
	case errors.Is(err, ErrAmbiguousMark) && mark == LikelyPoint && strings.Contains(n.digits, "."):
		shown = Point
	case err != nil:
		return 0, err
	case shown == Point && mark == Comma, shown == Comma && mark == Point:
		return 0, ErrOtherMark
	}
	return n.value(shown)
}

// Literal reads a number as programs write it, such as -12.5 or 1E-3, and
// nothing else. It does not allocate.
func Literal[T string | []byte](text T) (float64, bool) {
	if value, _, ok := plain(text); ok {
		return value, true
	}
	for i := range len(text) {
		if c := text[i]; !isDigit(c) && c != '.' && c != '-' && c != '+' && c != 'e' && c != 'E' {
			return 0, false
		}
	}
	value, err := strconv.ParseFloat(string(text), 64)
	if err != nil {
		return 0, false
	}
	return value, true
}

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// plain reads up to 15 digits with a point among them or not. Both the digits
// and the power of ten are exact floats, so their quotient is correctly rounded.
func plain[T string | []byte](text T) (value float64, pointed, ok bool) {
	if len(text) == 0 || len(text) > 15 {
		return 0, false, false
	}
	whole, point := int64(0), -1
	for i := range len(text) {
		switch c := text[i]; {
		case isDigit(c):
			whole = whole*10 + int64(c-'0')
		case c == '.' && point < 0 && i < len(text)-1:
			point = i
		default:
			return 0, false, false
		}
	}
	if point < 0 {
		return float64(whole), false, true
	}
	return float64(whole) / powersOfTen[len(text)-1-point], true, true
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// numeral is a number with its signs taken off.
type numeral struct {
	digits   string // with their separators and decimal mark
	exponent int
	negative bool
	// scaled says that there is an exponent or a percent sign. Nobody writes
	// thousands separators with those, so 3.125% is not in doubt.
	scaled bool
}

const longestNumber = 100

func splitNumber(text string) (n numeral, ok bool) {
	first, last := strings.IndexAny(text, "0123456789"), strings.LastIndexAny(text, "0123456789")
	if first < 0 || last-first > longestNumber {
		return n, false
	}
	if first > 0 && (text[first-1] == '.' || text[first-1] == ',') {
		first--
	}
	n.digits = text[first : last+1]
	if e := strings.IndexAny(n.digits, "eE"); e >= 0 {
		power := n.digits[e+1:]
		if len(power) > 5 || strings.TrimLeft(power, "+-0123456789") != "" {
			return n, false
		}
		exponent, err := strconv.Atoi(power)
		if err != nil {
			return n, false
		}
		n.digits, n.exponent, n.scaled = n.digits[:e], exponent, true
	}
	return n, n.takeSigns(text[:first], text[last+1:])
}

// takeSigns reads what stands before and after the digits: at most one sign or
// pair of brackets, and one unit.
func (n *numeral) takeSigns(before, after string) bool {
	signs, units, brackets := 0, 0, 0
	for side, text := range [2]string{before, after} {
		for text = Trim(text); text != ""; {
			r, size := utf8.DecodeRuneInString(text)
			switch code := currencyLength(text); {
			case r == '-' || r == '−' || r == '–':
				signs, n.negative = signs+1, true
			case r == '+' && side == 0:
				signs++
			case r == '(' && side == 0:
				signs, brackets, n.negative = signs+1, brackets+1, true
			case r == ')' && side == 1:
				brackets--
			case r == '%' && side == 1:
				units, n.exponent, n.scaled = units+1, n.exponent-2, true
			case r == '‰' && side == 1:
				units, n.exponent, n.scaled = units+1, n.exponent-3, true
			case code > 0:
				units, size = units+1, code
			default:
				return false
			}
			text = Trim(text[size:])
		}
	}
	return signs <= 1 && units <= 1 && brackets == 0
}

// Only known codes count as currencies, because "5 yrs" and "250k" are not 5 and 250.
var currencies = strings.Fields(`US$ NZ$ HK$ A$ C$ R$ S$ USD EUR GBP CHF JPY CAD AUD NZD CNY HKD SGD INR ZAR
	SEK NOK DKK PLN CZK HUF BRL MXN kr zł Kč`)

// currencyLength returns the length of the currency sign or code at the start
// of text. A cent sign is none: it changes the value.
func currencyLength(text string) int {
	if r, size := utf8.DecodeRuneInString(text); r != '¢' && unicode.Is(unicode.Sc, r) {
		return size
	}
	for _, code := range currencies {
		if strings.HasPrefix(text, code) {
			return len(code)
		}
	}
	return 0
}

// mark returns the decimal mark that the digits prove, or EitherMark if they
// read the same with both.
func (n numeral) mark() (Mark, error) {
	point, comma := n.fits('.'), n.fits(',')
	switch {
	case point && comma && strings.ContainsAny(n.digits, ".,"):
		return EitherMark, ErrAmbiguousMark
	case point && comma:
		return EitherMark, nil
	case point:
		return Point, nil
	case comma:
		return Comma, nil
	}
	return EitherMark, ErrNotNumber
}

// fits reports whether the digits are well formed with that decimal mark.
func (n numeral) fits(mark byte) bool {
	whole, fraction := n.digits, ""
	if i := strings.IndexByte(whole, mark); i >= 0 {
		whole, fraction = whole[:i], whole[i+1:]
	}
	if leadingDigits(fraction) != len(fraction) || whole == "" && fraction == "" {
		return false
	}
	return leadingDigits(whole) == len(whole) || !n.scaled && isGrouped(whole)
}

func leadingDigits(text string) int {
	count := 0
	for count < len(text) && isDigit(text[count]) {
		count++
	}
	return count
}

// isGrouped reports whether whole is in groups of three with one separator
// throughout, or in the Indian groups of 12,34,567.
func isGrouped(whole string) bool {
	lead := leadingDigits(whole)
	separator, size := utf8.DecodeRuneInString(whole[lead:])
	if lead == 0 || lead > 3 || whole[0] == '0' || !strings.ContainsRune(",. '’\u00a0\u202f\u2009", separator) {
		return false
	}
	threes, twos := true, separator == ',' && lead <= 2
	for rest := whole[lead:]; strings.HasPrefix(rest, whole[lead:lead+size]); {
		group := leadingDigits(rest[size:])
		if rest = rest[size+group:]; rest == "" {
			return group == 3 && (threes || twos)
		}
		threes, twos = threes && group == 3, twos && group == 2
	}
	return false
}

func (n numeral) value(mark Mark) (float64, error) {
	decimal := byte('.')
	if mark == Comma {
		decimal = ','
	}
	literal := make([]byte, 0, longestNumber+16)
	for i := range len(n.digits) {
		if c := n.digits[i]; isDigit(c) {
			literal = append(literal, c)
		} else if c == decimal {
			literal = append(literal, '.')
		}
	}
	if n.exponent != 0 {
		literal = strconv.AppendInt(append(literal, 'e'), int64(n.exponent), 10)
	}
	value, ok := Literal(literal)
	if !ok {
		return 0, ErrNotNumber
	}
	if n.negative && value != 0 {
		value = -value
	}
	return value, nil
}
