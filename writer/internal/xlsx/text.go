package xlsx

import (
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// longestText is the most UTF-16 units that Excel holds in a cell.
const longestText = 32767

// CellText returns as much of a text as a cell holds.
func CellText(text string) string {
	if len(text) <= longestText {
		return text
	}
	return Shorten(text, longestText)
}

// appendText appends the rest of a text cell, whose tag is still open. The
// string is inline, so that the workbook's shared strings are left alone.
func appendText(dst []byte, text string) []byte {
	text = CellText(text)
	if text[0] <= ' ' || text[len(text)-1] <= ' ' {
		dst = append(dst, ` t="inlineStr"><is><t xml:space="preserve">`...)
	} else {
		dst = append(dst, ` t="inlineStr"><is><t>`...)
	}
	plain := 0
	for plain < len(text) && isPlain[text[plain]] {
		plain++
	}
	dst = appendEscaped(append(dst, text[:plain]...), text[plain:])
	return append(dst, `</t></is></c>`...)
}

var isPlain = func() (plain [256]bool) {
	for c := byte(' '); c < utf8.RuneSelf; c++ {
		plain[c] = c != '&' && c != '<' && c != '>' && c != '_'
	}
	return plain
}()

// appendEscaped writes a character that XML forbids as _xHHHH_, the way Excel
// does, and so must also escape the underscore of text that looks like that.
func appendEscaped(dst []byte, text string) []byte {
	for i, r := range text {
		switch {
		case r == '&':
			dst = append(dst, "&amp;"...)
		case r == '<':
			dst = append(dst, "&lt;"...)
		case r == '>':
			dst = append(dst, "&gt;"...)
		case r < ' ' && r != '\n' && r != '\t', r == 0xFFFE, r == 0xFFFF, r == '_' && looksEscaped(text[i:]):
			dst = fmt.Appendf(dst, "_x%04X_", r)
		default:
			dst = utf8.AppendRune(dst, r)
		}
	}
	return dst
}

// looksEscaped does not ask for the closing underscore, which the escape of the
// next character might supply.
func looksEscaped(text string) bool {
	return len(text) >= 7 && text[1] == 'x' && strings.Trim(text[2:6], "0123456789abcdefABCDEF") == ""
}

// Shorten cuts text to a number of characters, counted as Excel counts them.
func Shorten(text string, limit int) string {
	for i, r := range text {
		if limit -= utf16.RuneLen(r); limit < 0 {
			return text[:i]
		}
	}
	return text
}
