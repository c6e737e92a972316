package reader

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
	"xlval/reader/internal/formula"
	"xlval/reader/internal/phrase"
)

// number binds the arithmetic from a node down to the cells, tests and IFs that it reads, which become amounts of a policy.
func (k *maker) number(n *formula.Node) numberOf {
	if operand := k.operand(n); operand != nil {
		return operand
	}
	var operands []numberOf
	var bind func(n *formula.Node) *compute.Formula
	bind = func(n *formula.Node) *compute.Formula {
		if n.Kind == formula.Number {
			return number(n.Number)
		}
		if operand := k.operand(n); operand != nil {
			operands = append(operands, operand)
			return &compute.Formula{Op: compute.OpAmount, Index: len(operands) - 1}
		}
		if n.Kind == formula.Percent {
			return operation(compute.OpDivide, bind(n.Args[0]), number(100))
		}
		bound := operation(n.Op)
		for _, arg := range n.Args {
			bound.Args = append(bound.Args, bind(arg))
		}
		return bound
	}
	tree := bind(n)
	return k.calculation(tree, operands...)
}

// calculation has the engine work out a tree whose amounts are the operands, once for each set of their values.
func (k *maker) calculation(tree *compute.Formula, operands ...numberOf) numberOf {
	type outcome struct {
		value float64
		err   error
	}
	var outcomes memo[outcome]
	policy := &compute.Policy{Amounts: make([]float64, len(operands))}
	return func(row *sheet.Row) (_ float64, err error) {
		outcomes.start()
		for i, operand := range operands {
			if policy.Amounts[i], err = operand(row); err != nil {
				return 0, err
			}
			outcomes.add(numberCell(policy.Amounts[i]))
		}
		known := outcomes.get(func() outcome {
			x, err := tree.Fixed(policy, nil)
			if err != nil {
				err = k.fail(nil, "no value", err.Error())
			}
			return outcome{x, err}
		})
		return known.value, known.err
	}
}

// operand returns nil for a node that is arithmetic.
func (k *maker) operand(n *formula.Node) numberOf {
	switch {
	case n.Kind == formula.Number:
		return constant(n.Number)
	case k.isTruthWord(n):
		return constant(words[parse.Fold(n.Text)].Number)
	case n.Kind == formula.Column:
		return k.numberIn(n, false)
	case n.Kind == formula.Percent && n.Args[0].Kind == formula.Column:
		return k.calculation(operation(compute.OpDivide, &compute.Formula{Op: compute.OpAmount}, number(100)), k.numberIn(n.Args[0], true))
	case isIf(n):
		return choose(k.number(n.Args[0]), k.number(n.Args[1]), k.number(n.Args[2]))
	case isTest(n):
		return k.test(n)
	case (n.IsComparison() || n.Op == compute.OpSubtract) && n.Args[0].Kind == formula.Column && n.Args[1].Kind == formula.Column:
		return k.betweenColumns(n)
	case n.Kind == formula.Name && n.Args != nil:
		return k.entry(n)
	case n.Kind == formula.Name || n.Kind == formula.Reference:
		k.mistakes = append(k.mistakes, n.Errorf("cannot make a column; write a column as {%s}, text in double quotes, and a table with its key, as in Tariff({Issue age})", n.Source))
		return constant(0)
	case n.Kind == formula.Text:
		k.mistakes = append(k.mistakes, n.Errorf("is text, where a number is needed; text can be compared with a column, or be the formula's value"))
		return constant(0)
	}
	return nil
}

func constant(x float64) numberOf { return func(*sheet.Row) (float64, error) { return x, nil } }

func (k *maker) numberIn(n *formula.Node, takesPercent bool) numberOf {
	c, read := k.source(n, n.Text)
	return func(row *sheet.Row) (float64, error) {
		cell, err := read(row)
		switch {
		case err != nil || cell.Kind == sheet.Bool:
			return cell.Number, err
		case takesPercent && (cell.Style == sheet.Percent || strings.HasSuffix(cell.Text, "%")):
			return 0, k.refuse(c, cell, errPercentTwice)
		}
		x, err := c.number(cell)
		if k.countsDays && (err != nil || x >= firstDateAsDigits || c.holdsDates()) {
			var date time.Time
			date, err = c.date(cell)
			x = dayNumber(date)
		}
		if err != nil {
			return 0, k.refuse(c, cell, err)
		}
		return x, nil
	}
}

// firstDateAsDigits parts dates written as 20241231 from numbers of days.
const firstDateAsDigits = 1e7

// dayNumber counts days as a spreadsheet does.
func dayNumber(date time.Time) float64 {
	const secondsInDay, unixEpoch = 24 * 60 * 60, 25569
	return float64(date.Unix()/secondsInDay + unixEpoch)
}

// betweenColumns binds the difference or the order of two columns, which may both hold dates.
func (k *maker) betweenColumns(n *formula.Node) numberOf {
	tree := operation(n.Op, &compute.Formula{Op: compute.OpAmount}, &compute.Formula{Op: compute.OpAmount, Index: 1})
	asNumbers := k.calculation(tree, k.numberIn(n.Args[0], false), k.numberIn(n.Args[1], false))
	a, readA := k.source(n, n.Args[0].Text)
	b, readB := k.source(n, n.Args[1].Text)
	days := func(c *column, read cellOf) numberOf {
		return func(row *sheet.Row) (float64, error) {
			cell, err := read(row)
			if err != nil {
				return 0, err
			}
			date, err := c.date(cell)
			if err != nil {
				return 0, k.refuse(c, cell, err)
			}
			return dayNumber(date), nil
		}
	}
	asDates := k.calculation(tree, days(a, readA), days(b, readB))
	isDate := func(c *column, read cellOf, row *sheet.Row) bool {
		cell, _ := read(row)
		if _, err := c.number(cell); err == nil {
			return c.holdsDates()
		}
		_, isDate := roughDate(cell)
		return isDate || cell.Style == sheet.Date
	}
	return func(row *sheet.Row) (float64, error) {
		if isDate(a, readA, row) || isDate(b, readB, row) {
			return asDates(row)
		}
		return asNumbers(row)
	}
}

func (k *maker) test(n *formula.Node) numberOf {
	if mistakes := checkTest(n); mistakes != nil {
		k.mistakes = append(k.mistakes, mistakes...)
		return constant(0)
	}
	var columns [2]*column
	var reads [2]cellOf
	for i, side := range n.Args {
		if side.Kind == formula.Column {
			columns[i], reads[i] = k.source(side, side.Text)
		} else {
			reads[i] = k.cell(side)
		}
	}
	return func(row *sheet.Row) (float64, error) {
		var sides [2]value
		for i, read := range reads {
			cell, err := read(row)
			if err != nil {
				return 0, err
			}
			sides[i] = value{cell: cell, column: columns[i]}
		}
		switch met, err := passes(n, sides); {
		case err != nil:
			return 0, k.fail(cmp.Or(columns[:]...), "test", err.Error())
		case met:
			return 1, nil
		}
		return 0, nil
	}
}

// entry binds a table by key, whose name may hold columns.
func (k *maker) entry(n *formula.Node) numberOf {
	key := k.number(n.Args[0])
	lookUp := func(name string) (numberOf, error) {
		tree, err := k.model.byKey(name, &compute.Formula{Op: compute.OpAmount})
		if err != nil {
			return nil, err
		}
		return k.calculation(tree, key), nil
	}
	if !slices.ContainsFunc(n.Parts, func(part phrase.Part) bool { return part.IsColumn }) {
		entry, err := lookUp(n.Text)
		if err != nil {
			k.mistakes = append(k.mistakes, err)
			return constant(0)
		}
		return entry
	}
	var parts []cellOf
	for _, part := range n.Parts {
		read := func(*sheet.Row) (sheet.Cell, error) { return sheet.Cell{Kind: sheet.Text, Text: part.Text}, nil }
		if part.IsColumn {
			_, read = k.source(n, part.Text)
		}
		parts = append(parts, read)
	}
	var entries memo[numberOf]
	cells := make([]sheet.Cell, len(parts))
	return func(row *sheet.Row) (x float64, err error) {
		for i, read := range parts {
			if cells[i], err = read(row); err != nil {
				return 0, err
			}
		}
		entries.start()
		for _, cell := range cells {
			entries.add(cell)
		}
		return entries.get(func() numberOf {
			name := ""
			for _, cell := range cells {
				name += cell.String()
			}
			entry, err := lookUp(parse.Trim(name))
			if err == nil {
				return entry
			} else if !errors.Is(err, errReported) {
				err = k.fail(nil, name, err.Error())
			}
			return func(*sheet.Row) (float64, error) { return 0, err }
		})(row)
	}
}
