package sheet

import (
	"bytes"
	"strconv"
	"unicode/utf16"
	"unicode/utf8"
)

// appendText appends XML text with its entities and line ends decoded.
func (x *xmlReader) appendText(text, raw []byte) []byte {
	for i := 0; i < len(raw); i++ {
		switch c := raw[i]; {
		case c == '&':
			name, _, closed := bytes.Cut(raw[i+1:], []byte(";"))
			r := entity(name)
			if !closed || r < 0 {
				x.fail(damaged("its XML has a stray \"&\""))
				return text
			}
			text, i = utf8.AppendRune(text, r), i+len(name)+1
		case c != '\r':
			text = append(text, c)
		case i+1 == len(raw) || raw[i+1] != '\n':
			text = append(text, '\n')
		}
	}
	return text
}

var entities = map[string]rune{"amp": '&', "lt": '<', "gt": '>', "quot": '"', "apos": '\''}

// entity returns the character that &name; stands for, or -1.
func entity(name []byte) rune {
	if r, known := entities[string(name)]; known {
		return r
	}
	if digits, ok := bytes.CutPrefix(name, []byte("#x")); ok {
		return codePoint(digits, 16)
	}
	if digits, ok := bytes.CutPrefix(name, []byte("#")); ok {
		return codePoint(digits, 10)
	}
	return -1
}

func codePoint(digits []byte, base int) rune {
	code, err := strconv.ParseUint(string(digits), base, 21)
	if err != nil {
		return -1
	}
	return rune(code)
}

const codeLength = len("_x000D_")

// unescapeCodes undoes, in place, Excel's _x000D_ for characters that XML lacks.
func unescapeCodes(text []byte) []byte {
	if bytes.IndexByte(text, '_') < 0 {
		return text
	}
	plain := text[:0]
	for len(text) > 0 {
		r := leadingCode(text)
		if r < 0 {
			plain, text = append(plain, text[0]), text[1:]
			continue
		}
		text = text[codeLength:]
		if pair := utf16.DecodeRune(r, leadingCode(text)); pair != utf8.RuneError {
			r, text = pair, text[codeLength:]
		}
		plain = utf8.AppendRune(plain, r)
	}
	return plain
}

func leadingCode(text []byte) rune {
	if len(text) < codeLength || text[0] != '_' || text[1] != 'x' || text[codeLength-1] != '_' {
		return -1
	}
	return codePoint(text[2:codeLength-1], 16)
}
