package reader

import (
	"cmp"
	"errors"
	"strings"
	"time"

	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
	"xlval/reader/internal/phrase"
)

// column is a column of a policy list, after the Columns sheet has had its say.
// A nil column is one that the list lacks, and its cells are blank.
type column struct {
	list *list
	name string
	// index is the column's place in a row, or -1 if filler fills it or it is made from others.
	index  int
	filler sheet.Cell
	made   *madeColumn
	// twin is the place of another column of the same name, or 0.
	twin int
	used bool
	// derive, if set, gives the cells of a column that the list lacks, whose problems are shown at another.
	derive  func(*sheet.Row) sheet.Cell
	shownAt *column
	// carried says that Results repeats the column.
	carried bool

	codes      map[string]sheet.Cell
	translated memo[translation]
	texts      memo[string]
	evidence   parse.Evidence
	overruled  bool
	forms      dateForms
}

type translation struct {
	cell  sheet.Cell
	found bool
}

// columnKey is what columns are matched by. The first life's number is optional.
func columnKey(name string) string {
	key := phrase.Key(name)
	if key == "issueage1" || key == "birthdate1" {
		return strings.TrimSuffix(key, "1")
	}
	return key
}

func (c *column) cell(row *sheet.Row) sheet.Cell {
	switch {
	case c == nil:
		return sheet.Cell{}
	case c.derive != nil:
		return c.derive(row)
	case c.made != nil && c.codes != nil:
		return c.translate(c.made.at(row))
	case c.made != nil:
		return c.made.at(row)
	case c.index < 0:
		return c.filler
	case c.codes != nil:
		return c.translate(row.At(c.index))
	}
	return row.At(c.index)
}

func (c *column) translate(cell sheet.Cell) sheet.Cell {
	known := c.translated.of(cell, func() translation {
		value, found := c.codes[codeKey(cmp.Or(cell.String(), blankCode))]
		return translation{value, found}
	})
	if known.found {
		return known.cell
	}
	return cell
}

// text returns a cell's text, which is shared between rows and safe to keep.
func (c *column) text(cell sheet.Cell) string {
	if blank(cell) {
		return ""
	}
	return c.texts.of(cell, func() string { return strings.Clone(cell.String()) })
}

// number reads a cell. Only text that could be read in two ways makes it look at
// the rest of the column, and after that at the setting.
func (c *column) number(cell sheet.Cell) (float64, error) {
	if cell.Kind == sheet.Number && cell.Style != sheet.Date || cell.Kind == sheet.Bool && c.made != nil {
		return cell.Number, nil
	}
	number, err := cell.Float(parse.EitherMark)
	if err == nil || !errors.Is(err, parse.ErrAmbiguousMark) {
		return number, err
	}
	c.list.survey()
	setting := c.list.notation.mark
	mark := c.evidence.ColumnMark(cmp.Or(setting, c.list.file.Mark))
	if setting != parse.EitherMark && mark != parse.EitherMark && mark != setting {
		c.overrule(decimalMark)
	}
	return cell.Float(mark)
}

// date is like number.
func (c *column) date(cell sheet.Cell) (time.Time, error) {
	cell = c.list.notation.withCentury(cell)
	date, err := cell.Date(parse.EitherOrder)
	if err == nil || !errors.Is(err, parse.ErrAmbiguousOrder) {
		return date, err
	}
	c.list.survey()
	setting := c.list.notation.order
	order := c.evidence.Order(setting)
	if setting != parse.EitherOrder && order != parse.EitherOrder && order != setting {
		c.overrule(dateOrder)
	}
	return cell.Date(order)
}

func (c *column) overrule(setting string) {
	if !c.overruled {
		c.overruled = true
		c.list.log.warn(report.NotationOverruled, c.at(c.list.header), "some values of %s can only be read against the setting %s, so the whole column is; "+
			"check them, and the setting", c.name, setting)
	}
}

// at returns the place of the column's cell in a row.
func (c *column) at(row int) place {
	if c.shownAt != nil {
		return c.shownAt.at(row)
	}
	if c.index < 0 {
		return c.list.rowAt(row)
	}
	return c.list.at(row, c.list.sections.place(row, c.index))
}
