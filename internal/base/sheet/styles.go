package sheet

import (
	"math"
	"strings"

	"xlval/internal/base/each"
)

// look is what a number format gives to a [Cell].
type look struct {
	style Style
	width uint8
}

// numberFormats holds the looks of a workbook's own formats by their ids.
type numberFormats map[int]look

func (formats numberFormats) look(id int) look {
	if own, ok := formats[id]; ok {
		return own
	}
	switch {
	case id == 9, id == 10, id == 67, id == 68:
		return look{style: Percent}
	case 14 <= id && id <= 22, 27 <= id && id <= 36, 45 <= id && id <= 47, 50 <= id && id <= 58, 71 <= id && id <= 81:
		return look{style: Date}
	}
	return look{}
}

func lookOf(code string) look {
	symbols := strings.ToLower(formatSymbols(code))
	// The zeros of "ss.000" are a time's, and the letters of "General" no date's.
	clock, _, _ := strings.Cut(symbols, "s.0")
	switch {
	case strings.Contains(symbols, "general"), strings.Contains(symbols, "standard"):
		return look{}
	case strings.ContainsAny(symbols, "ymdhs") && !strings.ContainsAny(clock, "0#?"):
		return look{style: Date}
	case strings.Contains(symbols, "%"):
		return look{style: Percent}
	case len(symbols) > 1 && len(symbols) <= math.MaxUint8 && strings.Trim(symbols, "0") == "":
		return look{Padded, uint8(len(symbols))}
	}
	return look{}
}

// formatSymbols returns the first section of a format code without its literal
// text, colours, conditions and locale.
func formatSymbols(code string) string {
	var symbols []byte
	for code != "" && code[0] != ';' {
		c, rest := code[0], code[1:]
		switch c {
		case '"':
			_, rest, _ = strings.Cut(rest, `"`)
		case '[':
			_, rest, _ = strings.Cut(rest, "]")
		case '\\', '_', '*':
			rest = rest[min(1, len(rest)):]
		default:
			symbols = append(symbols, c)
		}
		code = rest
	}
	return string(symbols)
}

// readStyles returns the look of each cell style.
func readStyles(x *xmlReader) ([]look, error) {
	formats := numberFormats{}
	var ids []int
	for x.child(0); x.child(1); {
		isFormats, isStyles := x.is("numFmts"), x.is("cellXfs")
		for x.child(2) && x.isFew() {
			id, _ := wholeNumber(x.attr("numFmtId"))
			if isFormats {
				formats[id] = lookOf(x.attrText("formatCode"))
			} else if isStyles {
				ids = append(ids, id)
			}
		}
	}
	x.isFew()
	return each.Map(ids, formats.look), x.finish()
}

// setNumber makes a blank cell a number in one of the workbook's styles.
func (c *Cell) setNumber(value float64, looks []look, style int, date1904 bool) {
	c.Kind, c.date1904 = Number, date1904
	if value != 0 { // minus zero stays zero
		c.Number = value
	}
	if style < len(looks) {
		c.Style, c.Width = looks[style].style, looks[style].width
	}
}
