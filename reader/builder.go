package reader

import (
	"errors"
	"fmt"
	"strings"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
	"xlval/reader/internal/phrase"
)

// finding is a problem met in building a product or a basis.
type finding struct {
	severity report.Severity
	code     report.Code
	// at is the assumption's place, and column the policy's cell that it drew on, or -1.
	at      place
	column  int
	message string
	// kind is the same for findings that differ only in the value found.
	kind string
}

// builder turns entries into values. With no policy, it checks all that does not
// depend on one, and puts stand-ins for the rest.
type builder struct {
	model *model
	// columns are a list's, by the model's numbering, and row is a policy's. Both may be nil.
	columns  []*column
	row      *sheet.Row
	findings []finding
	scope    scope
	// products are those built for the policy so far, since their formulas may name each other.
	products map[*productForm]*compute.Product
	// broken says that some value was wrong, and has only a stand-in.
	broken bool
}

var errNoColumn = errors.New("is not a column of this list; add it, or give it a Value in a Columns sheet")

func (b *builder) fail(e *entry, found sheet.Cell, err error) {
	b.failOn(e, e.firstColumn(), found, err)
}

func (b *builder) failOn(e *entry, column int, found sheet.Cell, err error) {
	b.broken = true
	subject := e.field
	if b.row == nil {
		e.broken = true
	} else if column >= 0 && (e.isColumn() || found.Kind != sheet.Text) {
		subject = b.model.columns[column]
	}
	if errors.Is(err, errReported) {
		return
	}
	b.findings = append(b.findings, finding{report.Error, "", e.at, column, complaint(subject, found, err), e.field + err.Error()})
}

func (b *builder) warn(code report.Code, e *entry, found sheet.Cell, doubt string) {
	if b.row == nil || e.isOpen() {
		b.findings = append(b.findings, finding{report.Warning, code, e.at, e.firstColumn(), complaint(e.field, found, errors.New(doubt)), doubt})
	}
}

// resolve puts the policy's cells into an entry. It reports false if the value is not known.
func (b *builder) resolve(e *entry) (value, bool) {
	switch {
	case e.broken || e.isOpen() && b.row == nil:
		b.broken = b.broken || e.broken
		return value{}, false
	case e.isColumn():
		return b.policyValue(e, e.parts[0].column)
	case e.isOpen():
		return b.fill(e)
	case e.cell.Err() != nil:
		b.fail(e, e.cell, e.cell.Err())
		return value{}, false
	}
	return value{cell: e.cell, mark: e.mark}, true
}

func (b *builder) policyValue(e *entry, column int) (value, bool) {
	c := b.columns[column]
	cell := c.cell(b.row)
	err := cell.Err()
	if c == nil {
		err = errNoColumn
	} else if cell == agesDiffer {
		err = errAgesDiffer
	}
	if err != nil {
		b.failOn(e, column, cell, err)
	}
	return value{cell, e.mark, c}, err == nil
}

// fill joins an entry's text and the policy's cells.
func (b *builder) fill(e *entry) (value, bool) {
	var text strings.Builder
	for i, p := range e.parts {
		if p.column < 0 {
			text.WriteString(p.text)
			continue
		}
		v, known := b.policyValue(e, p.column)
		switch {
		case !known:
			return value{}, false
		case v.cell.Style == sheet.Percent && i+1 < len(e.parts) && strings.HasPrefix(parse.Trim(e.parts[i+1].text), "%"):
			b.failOn(e, p.column, v.cell, errPercentTwice)
			return value{}, false
		}
		text.WriteString(v.text())
	}
	return value{cell: sheet.TextCell(text.String()), mark: e.mark}, true
}

// read gives an entry's value. For a blank it gives T's zero, and if the value
// is not known, the stand-in.
func read[T any](b *builder, e *entry, standIn T, convert func(value) (T, error)) T {
	return need(b, e, standIn, "", convert)
}

// need is read for an entry that has no default, and says what is wanted in it.
func need[T any](b *builder, e *entry, standIn T, wanted string, convert func(value) (T, error)) (result T) {
	v, known := b.resolve(e)
	var err error
	switch {
	case !known:
		return standIn
	case !blank(v.cell):
		if result, err = convert(v); err != nil {
			err = b.model.withChoices(e, v.text(), err)
		}
	case v.column != nil && e.field == zillmerAllowance:
		err = fmt.Errorf("%w; give 0 where there is no allowance, or write it as IF({%s} = \"\", 0, ...)", sheet.ErrBlank, v.column.name)
	case wanted != "":
		err = fmt.Errorf("%w; give %s", sheet.ErrBlank, wanted)
	}
	if err != nil {
		b.fail(e, v.cell, err)
		return standIn
	}
	return result
}

func asText(v value) (string, error) { return v.text(), nil }

func asKeyword[T comparable](words phrase.Keywords[T]) func(value) (T, error) {
	return func(v value) (T, error) { return words.Read(v.text()) }
}

func asPhrase[T any](parser func(string, parse.Mark) (T, error)) func(value) (T, error) {
	return func(v value) (T, error) { return parser(v.text(), v.mark) }
}

func asWhole(least, most int) func(value) (int, error) {
	return func(v value) (int, error) {
		number, err := v.number()
		if err != nil {
			return 0, err
		}
		return phrase.Whole(number, least, most)
	}
}

// doubtfulMultiple is the least multiplier or scale that is more likely a percentage.
const doubtfulMultiple = 25

const soManyTimes = "is taken as so many times; if a percentage is meant, write it with %"

// asMultiple reads a multiplier or a scale, which may have been meant in percent.
func (b *builder) asMultiple(e *entry) func(value) (*float64, error) {
	return func(v value) (*float64, error) {
		number, err := v.number()
		if err == nil && number >= doubtfulMultiple {
			b.warn(report.PercentAsNumber, e, v.cell, soManyTimes)
		}
		return &number, err
	}
}
