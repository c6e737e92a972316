package sheet

// readPlainCell takes the next cell in one step if it is written as nearly every
// program writes nearly every cell, <c r="A1" s="2" t="s"><v>3</v></c>, which
// saves four steps of the XML reader. Anything else, a cell cut by the buffer's
// end included, is left untouched for readCell.
func (w *worksheet) readPlainCell() bool {
	x := w.x
	rest := x.buf[x.pos:]
	if x.selfClosed || x.err != nil || x.depth() != 3 || !startsWith(rest, "<c") {
		return false
	}
	var ref, style, valueType, value []byte
	if rest = rest[2:]; startsWith(rest, ` r="`) {
		ref, rest = cutQuoted(rest[4:])
	}
	if startsWith(rest, ` s="`) {
		style, rest = cutQuoted(rest[4:])
	}
	if startsWith(rest, ` t="`) {
		valueType, rest = cutQuoted(rest[4:])
	}
	stored := storedCell{valueType: typeOf(valueType), hasValue: true}
	switch {
	case startsWith(rest, "><v>"):
		if value, rest = cutPlainText(rest[4:]); !startsWith(rest, "</v></c>") {
			return false
		}
		rest = rest[len("</v></c>"):]
	case startsWith(rest, "><is><t>"):
		if value, rest = cutPlainText(rest[8:]); !startsWith(rest, "</t></is></c>") {
			return false
		}
		stored.valueType, rest = textValue, rest[len("</t></is></c>"):]
	default:
		return false
	}
	x.pos = len(x.buf) - len(rest)
	stored.style, _ = wholeNumber(style)
	w.moveTo(ref)
	w.put(stored, value)
	return true
}

func startsWith(text []byte, start string) bool {
	return len(text) >= len(start) && string(text[:len(start)]) == start
}

func cutQuoted(text []byte) (value, rest []byte) {
	for i, c := range text {
		if c == '"' {
			return text[:i], text[i+1:]
		}
	}
	return nil, nil
}

// cutPlainText stops at a tag, or at the first thing that needs decoding.
func cutPlainText(text []byte) (value, rest []byte) {
	for i, c := range text {
		if c == '<' || c == '&' || c == '\r' {
			return text[:i], text[i:]
		}
	}
	return nil, nil
}
