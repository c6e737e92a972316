package source

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
)

// label is a key in any words, as "65 år" or "[30 ; 31[", which only the rest of its column explains.
type label struct {
	// words is the text without its numbers, and blank for a plain number.
	words    string
	from, to int
	isRange  bool
	// at lists the cells, one after another, that have this label.
	at []int
}

var labelPattern = regexp.MustCompile(`^([^\d]*)(\d{1,3})(?:([^\d]+)(\d{1,3}))?([^\d]*)$`)

func readLabel(cell sheet.Cell) (label, bool) {
	if isNumeric(cell) {
		key, ok := ReadKey(cell)
		return label{from: key.From, to: key.From}, ok
	}
	if len(cell.Text) > 60 {
		return label{}, false
	}
	match := labelPattern.FindStringSubmatch(parse.Fold(cell.Text))
	if match == nil {
		return label{}, false
	}
	l := label{words: strings.ReplaceAll(match[1]+"#"+match[3]+match[5], " ", ""), isRange: match[4] != ""}
	l.from, _ = strconv.Atoi(match[2])
	if l.to = l.from; l.isRange {
		l.to, _ = strconv.Atoi(match[4])
	}
	return l, l.to >= l.from
}

// plainKeys rewrites a stretch of labels that count up as keys that [ReadKey]
// knows. Words that most rows share mean nothing. A range that ends where the next
// starts stops short of its end. Other words make the last row open, and the first
// too if its number is the second's, as in "menos de 1", "1 año".
func plainKeys(cells []sheet.Cell) {
	labels := labelsOf(cells)
	counts, touch := stepsOf(labels)
	if !counts {
		return
	}
	uses := map[string]int{}
	for _, l := range labels {
		uses[l.words]++
	}
	for i, l := range labels {
		if l.isRange && touch {
			labels[i].to = max(l.from, l.to-1)
		} else if _, known := ReadKey(cells[l.at[0]]); known {
			continue
		}
		if key, inLine := keyOf(labels, i); inLine || uses[l.words] >= 3 {
			for _, at := range l.at {
				cells[at] = sheet.TextCell(key.String())
			}
		}
	}
}

// stepsOf reports whether most labels count up, and whether most ranges end where the next starts.
func stepsOf(labels []label) (counts, touch bool) {
	regular, touching, ranges := 0, 0, 0
	for i := 1; i < len(labels); i++ {
		before, from := labels[i-1], labels[i].from
		if step := from - before.from; step == 1 || step == 5 || before.isRange && from >= before.to && from <= before.to+1 {
			regular++
		}
		if before.isRange {
			if ranges++; before.to == from {
				touching++
			}
		}
	}
	return regular >= 2 && 2*regular >= len(labels), 2*touching > ranges
}

// keyOf returns a label's key, and whether it is in line with the one before or after it.
func keyOf(labels []label, i int) (key Key, inLine bool) {
	l, next := labels[i], -1
	if i+1 < len(labels) {
		next = labels[i+1].from
	}
	follows := i > 0 && (l.from == labels[i-1].to+1 || l.from == labels[i-1].from+5)
	unusual := !l.isRange && (i == 0 || l.words != labels[i-1].words)
	if unusual && !follows && l.from > 0 && next == l.from {
		return Key{From: l.from - 1, To: l.from - 1, Below: true}, true
	}
	return Key{From: l.from, To: l.to, Above: unusual && follows && next <= l.from && opensEnd(l.words, labels[i-1].words)}, follows || next == l.to+1
}

// opensEnd tells further words from the mark of a footnote, and from the ending of a plural.
func opensEnd(words, usual string) bool {
	return strings.ContainsAny(words, "+>≥∞-[") || strings.ContainsFunc(strings.Replace(words, usual, "", 1), unicode.IsLetter)
}

func labelsOf(cells []sheet.Cell) []label {
	var labels []label
	for i, cell := range cells {
		if n := len(labels); n > 0 && cell == cells[labels[n-1].at[0]] {
			labels[n-1].at = append(labels[n-1].at, i)
		} else if l, ok := readLabel(cell); ok {
			l.at = []int{i}
			labels = append(labels, l)
		}
	}
	return labels
}

func isWords(cell sheet.Cell) bool { return cell.Kind == sheet.Text && !isNumeric(cell) }

// relabelled returns the sheet with the labels and terms of some columns as plain keys.
func (s Sheet) relabelled(left, right int) Sheet {
	grid := *s.Grid
	grid.Rows = slices.Clone(grid.Rows)
	s.written, s.Grid, s.curves = s.Grid, &grid, map[[2]int]*curve{}
	copied := make([]bool, len(grid.Rows))
	stretches := make([][]int, right)
	end := func(column int) {
		rows := stretches[column]
		if stretches[column] = rows[:0]; len(rows) < 3 {
			return
		}
		for i, cell := range s.relabel(rows, column) {
			if row := rows[i]; cell != s.At(row, column) {
				if !copied[row] {
					grid.Rows[row], copied[row] = slices.Clone(grid.Rows[row]), true
				}
				grid.Rows[row][column] = cell
			}
		}
	}
	for row, cells := range grid.Rows {
		lastNumber := len(cells) - 1
		for lastNumber >= 0 && !isNumeric(cells[lastNumber]) {
			lastNumber--
		}
		for column := left; column < min(right, len(cells)); column++ {
			switch cell := cells[column]; {
			case cell.Kind == sheet.Blank:
			case column < lastNumber && (cell.Kind == sheet.Number || strings.ContainsFunc(cell.Text, unicode.IsDigit) || isOvernight(cell)):
				stretches[column] = append(stretches[column], row)
			default:
				end(column)
			}
		}
	}
	for column := left; column < right; column++ {
		end(column)
	}
	return s
}

// relabel returns the cells that stand for a stretch of a column, or nil if it is left as it is.
func (s Sheet) relabel(rows []int, column int) []sheet.Cell {
	header := s.headerAbove(rows[0], column)
	worded := slices.ContainsFunc(rows, func(row int) bool { return isWords(s.At(row, column)) })
	left := s.At(rows[0], column-1)
	if _, isKey := ReadKey(left); !worded && (isKey || isNumeric(left) || left == leftOut) && Suggests(header) != Term {
		return nil
	}
	if s.headsGrid(rows[0], column) {
		return nil
	}
	cells := make([]sheet.Cell, len(rows))
	for i, row := range rows {
		cells[i] = s.At(row, column)
	}
	c := plainTerms(cells, header, func(i int) string { return sheet.Ref(rows[i], column) })
	if c == nil {
		plainKeys(cells)
		return cells
	}
	for _, row := range rows {
		s.curves[[2]int{row, column}] = c
	}
	return cells
}

// headsGrid reports whether a number stands beside the header of some ages, and so heads a column of entries.
func (s Sheet) headsGrid(row, column int) bool {
	axis, _ := AxisOf(s.At(row, column-1).Text)
	_, keyBelow := ReadKey(s.At(row+1, column-1))
	return axis.IsAge() && keyBelow && isNumeric(s.At(row, column))
}

// rowsHeader returns the words above a run, or its last label if that alone speaks of months.
func (s Sheet) rowsHeader(r *run) string {
	header := s.headerAbove(r.top(), r.column)
	if last := cmp.Or(s.written, s.Grid).At(r.bottom(), r.column).Text; Suggests(last) == PolicyMonth && Suggests(header) != PolicyMonth {
		return last
	}
	return header
}

// headerAbove returns the nearest words above a cell.
func (s Sheet) headerAbove(top, column int) string {
	for row := top - 1; row >= top-headerRows && !isNumeric(s.At(row, column)); row-- {
		if cell := s.At(row, column); cell.Text != "" && cell != leftOut {
			return joinWords(cell.Text)
		}
	}
	return ""
}
