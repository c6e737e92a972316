package reader

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
	"xlval/reader/internal/formula"
)

// isTest reports whether a node is a comparison that the reader settles, since
// the engine knows no text: one with a text, or of two columns for equality.
func isTest(n *formula.Node) bool {
	if !n.IsComparison() {
		return false
	}
	left, right := n.Args[0].Kind, n.Args[1].Kind
	return left == formula.Text || right == formula.Text || left == formula.Column && right == formula.Column && isEquality(n)
}

func isEquality(n *formula.Node) bool { return n.Op == compute.OpEqual || n.Op == compute.OpUnequal }

func checkTest(n *formula.Node) []error {
	for _, side := range n.Args {
		if side.Kind != formula.Text && side.Kind != formula.Column {
			return []error{side.Errorf(`cannot be compared with text; only a policy's column can, as in {Smoker} = "Y"`)}
		}
		_, isDate := isoDate(side.Text)
		if side.Kind == formula.Text && !isEquality(n) && !isDate && strings.Trim(side.Text, "0123456789.,/-% ") == "" {
			return []error{side.Errorf(`would be put in order as text; write a number without quotes, and a date as "2024-12-31"`)}
		}
	}
	return nil
}

func isoDate(text string) (time.Time, bool) {
	if len(text) != len(time.DateOnly) || text[len("2006")] != '-' {
		return time.Time{}, false
	}
	date, err := time.Parse(time.DateOnly, text)
	return date, err == nil
}

// test settles a comparison for the builder's policy.
func (b *builder) test(x *expression, n *formula.Node) (bool, error) {
	var sides [2]value
	for i, side := range n.Args {
		leaf := x.leaves[side]
		if sides[i].cell = leaf.cell; !leaf.isOpen() {
			continue
		}
		c := b.columns[leaf.firstColumn()]
		sides[i] = value{cell: c.cell(b.row), column: c}
		if c == nil {
			return false, errors.New(side.Text + " " + errNoColumn.Error())
		} else if err := sides[i].cell.Err(); err != nil {
			return false, errors.New(complaint(side.Text, sides[i].cell, err))
		}
	}
	return passes(n, sides)
}

// passes settles a comparison whose sides have been read.
func passes(n *formula.Node, sides [2]value) (bool, error) {
	order, err := compare(sides[0], sides[1], isEquality(n))
	signs := [...][]compute.Op{
		{compute.OpLess, compute.OpLessOrEqual, compute.OpUnequal},
		{compute.OpEqual, compute.OpLessOrEqual, compute.OpGreaterOrEqual},
		{compute.OpGreater, compute.OpGreaterOrEqual, compute.OpUnequal},
	}
	return slices.Contains(signs[order+1], n.Op), err
}

// compare orders two values as dates if one is the text of a date, as numbers if both are columns that hold
// them, and else as text in any case. Where only equality matters, the sign of a difference means nothing.
func compare(a, b value, equality bool) (int, error) {
	if a.column == nil && b.column != nil {
		order, err := compare(b, a, equality)
		return -order, err
	}
	if date, isDate := isoDate(b.cell.Text); isDate && a.column != nil && b.column == nil && (!equality || !blank(a.cell)) {
		own, err := a.column.date(a.cell)
		if err != nil {
			return 0, errors.New(complaint(a.column.name, a.cell, err))
		}
		return own.Compare(date), nil
	}
	if b.column != nil {
		x, xErr := a.number()
		if y, yErr := b.number(); xErr == nil && yErr == nil {
			return cmp.Compare(x, y), nil
		}
	}
	left, right := a.cell.String(), b.cell.String()
	switch isASCII := utf8.RuneCountInString(right) == len(right); {
	case strings.EqualFold(left, right):
		return 0, nil
	case equality && isASCII:
		return 1, nil
	}
	return strings.Compare(parse.Fold(left), parse.Fold(right)), nil
}

// verdict is what a test adds to the key of a policy's shape. That is not the cell, which may be an id.
func verdict(met bool, err error) sheet.Cell {
	switch {
	case err != nil:
		return sheet.TextCell(err.Error())
	case met:
		return sheet.Cell{Kind: sheet.Bool}
	}
	return sheet.Cell{}
}
