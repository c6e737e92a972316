package xlsx

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"

	"xlval/internal/base/look"
)

var stylesOrder = []string{"numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs"}

var builtInFormats = map[string]int{"": 0, "0": 1, "0.00": 2, "#,##0": 3, "#,##0.00": 4, "0%": 9, "0.00%": 10, "0.00E+00": 11, "@": 49}

// styles adds house styles after the workbook's own, which keep their numbers.
// An entry that an earlier run added is used again.
type styles struct {
	root *element
	ids  map[look.Style]int
	// money is the format that stands in for look.Money.
	money string
	// entries holds the text of each list's entries.
	entries map[*element][]string
}

// newStyles fills in the entries that Excel reserves, where a list lacks them.
func newStyles(root *element) *styles {
	s := &styles{root: root, money: look.Money, ids: map[look.Style]int{}, entries: map[*element][]string{}}
	reserve := func(name string, entries ...*element) {
		list := root.section(name, stylesOrder)
		list.children = append(list.children, entries[min(len(entries), len(list.children)):]...)
		list.set("count", strconv.Itoa(len(list.children)))
	}
	plain := []string{"numFmtId", "0", "fontId", "0", "fillId", "0", "borderId", "0"}
	reserve("fonts", s.font(look.Style{Size: 11}))
	reserve("fills", s.fill("none", ""), s.fill("gray125", ""))
	reserve("borders", s.border(look.Plain))
	reserve("cellStyleXfs", root.make("xf", plain...))
	reserve("cellXfs", root.make("xf", append(plain, "xfId", "0")...))
	return s
}

// ShowMoneyAs replaces the house format of amounts, in the cells still to come.
func (b *Book) ShowMoneyAs(format string) { b.styles.money = format }

// id returns the number by which cells refer to a style.
func (s *styles) id(style look.Style) int {
	if id, known := s.ids[style]; known {
		return id
	}
	fill := 0
	if style.Fill != "" {
		fill = s.place("fills", s.fill("solid", style.Fill))
	}
	xf := s.root.make("xf", "numFmtId", strconv.Itoa(s.format(style.Format)),
		"fontId", strconv.Itoa(s.place("fonts", s.font(style))), "fillId", strconv.Itoa(fill),
		"borderId", strconv.Itoa(s.place("borders", s.border(style))), "xfId", "0",
		"applyNumberFormat", "1", "applyFont", "1", "applyFill", "1", "applyBorder", "1", "applyAlignment", "1")
	alignment := xf.add("alignment", "horizontal", cmp.Or(style.Align, "general"), "vertical", "top")
	if style.Wrap {
		alignment.set("wrapText", "1")
	}
	s.ids[style] = s.place("cellXfs", xf)
	return s.ids[style]
}

// place returns an entry's index in a list, adding it if it is not there.
func (s *styles) place(name string, entry *element) int {
	list, text := s.root.child(name), entry.String()
	for _, child := range list.children[len(s.entries[list]):] {
		s.entries[list] = append(s.entries[list], child.String())
	}
	if at := slices.Index(s.entries[list], text); at >= 0 {
		return at
	}
	list.children = append(list.children, entry)
	list.set("count", strconv.Itoa(len(list.children)))
	return len(list.children) - 1
}

var formatDefinition = regexp.MustCompile(`numFmt [^>]*numFmtId="(\d+)"`)

func (s *styles) format(code string) int {
	if id, builtIn := builtInFormats[code]; builtIn {
		return id
	}
	list := s.root.section("numFmts", stylesOrder)
	for _, format := range list.children {
		if format.get("formatCode") == code {
			return format.number("numFmtId")
		}
	}
	// Conditional formats define numbers too, outside the list.
	id := 164
	for _, match := range formatDefinition.FindAllStringSubmatch(s.root.String(), -1) {
		used, _ := strconv.Atoi(match[1])
		id = max(id, used+1)
	}
	list.add("numFmt", "numFmtId", strconv.Itoa(id), "formatCode", code)
	list.set("count", strconv.Itoa(len(list.children)))
	return id
}

func (s *styles) font(style look.Style) *element {
	font := s.root.make("font")
	if style.Bold {
		font.add("b")
	}
	if style.Italic {
		font.add("i")
	}
	if style.Underline {
		font.add("u")
	}
	font.add("sz", "val", strconv.Itoa(cmp.Or(style.Size, look.FontSize)))
	if style.Color != "" {
		font.add("color", "rgb", "FF"+style.Color)
	}
	font.add("name", "val", look.Font)
	font.add("family", "val", "2")
	return font
}

func (s *styles) fill(pattern, color string) *element {
	fill := s.root.make("fill")
	if patternFill := fill.add("patternFill", "patternType", pattern); color != "" {
		patternFill.add("fgColor", "rgb", "FF"+color)
		patternFill.add("bgColor", "indexed", "64")
	}
	return fill
}

func (s *styles) border(style look.Style) *element {
	border := s.root.make("border")
	for _, side := range []string{"left", "right", "top", "bottom", "diagonal"} {
		if edge := border.add(side); side == "top" && style.RuleAbove || side == "bottom" && style.RuleBelow {
			edge.set("style", "thin")
			edge.add("color", "rgb", "FF"+look.Grey)
		} else if side == "bottom" && style.FaintRuleBelow {
			edge.set("style", "thin")
			edge.add("color", "rgb", "FF"+look.PaleGrey)
		}
	}
	return border
}
