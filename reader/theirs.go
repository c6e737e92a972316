package reader

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
	"xlval/internal/base/whatif"
	"xlval/reader/internal/phrase"
)

// Theirs reads another system's figures, from any file that could be a policy list.
// The book's Decimal mark holds there too, and so do the headers that its Columns give Policy.
func (b *Book) Theirs(ctx context.Context, source whatif.Source) (whatif.Figures, error) {
	path, tab := source.Path, ""
	if file, name := splitSheetName(path); file != "" && !b.sources.isFile(path) {
		path, tab = file, name
	}
	figures := whatif.Figures{Path: path}
	file, err := sheet.Open(path, b.sources.options)
	if err != nil {
		return figures, err
	}
	defer file.Close()
	lists, err := b.findTheirs(file, tab, source)
	if err != nil {
		return figures, err
	}
	// Sheets named as policy lists are all read. Of any others, one is.
	chosen := slices.DeleteFunc(slices.Clone(lists), func(t *theirList) bool { return t.role != policiesRole })
	if len(chosen) == 0 {
		chosen = lists[max(0, slices.IndexFunc(lists, func(t *theirList) bool { return t.hasName(source.Sheet) })):][:1]
	}
	for _, t := range lists {
		if !slices.Contains(chosen, t) {
			figures.Unread = append(figures.Unread, t.name)
		} else if err := t.read(ctx, &figures); err != nil {
			return figures, err
		}
	}
	figures.SHA256, err = file.SHA256()
	return figures, err
}

// theirList is a list that has figures, and no policies.
type theirList struct {
	*list
	figure *column
	// isID and isFigure know the two headers.
	isID, isFigure func(sheet.Cell) bool
}

// findTheirs returns the sheets that have both headers. If none has, the error says what they have.
func (b *Book) findTheirs(file *sheet.File, tab string, source whatif.Source) (lists []*theirList, _ error) {
	if _, found := file.Sheet(tab); tab != "" && !found {
		_, err := file.ReadAll(tab)
		return nil, err
	}
	id, figure := cmp.Or(source.ID, policyColumn), cmp.Or(source.Column, "Reserve")
	is := func(name string) func(sheet.Cell) bool {
		return func(cell sheet.Cell) bool { return phrase.Key(cell.String()) == phrase.Key(name) }
	}
	isID := func(cell sheet.Cell) bool {
		return is(id)(cell) || source.ID == "" && cell.Kind == sheet.Text && named(policyColumn, b.rules.names(cell.Text)) != ""
	}
	var nearest []sheet.Cell
	likeness := func(cells []sheet.Cell) (words int) {
		for _, cell := range cells {
			if _, err := cell.Float(parse.LikelyPoint); isID(cell) || is(figure)(cell) {
				words += sheetWidth
			} else if cell.Kind == sheet.Text && err != nil {
				words++
			}
		}
		return words
	}
	for _, info := range file.Sheets() {
		in := newInput(file, info.Name, false)
		if tab != "" && !in.hasName(tab) {
			continue
		}
		top, err := in.top()
		if err != nil {
			return nil, err
		}
		t := &theirList{list: &list{input: in, log: &log{}, notation: b.model.notation}, isID: isID, isFigure: is(figure)}
		if slices.ContainsFunc(top, func(row sheet.Row) bool { return t.takeHeader(&row) }) {
			lists = append(lists, t)
		}
		for _, row := range top {
			if likeness(row.Cells) > likeness(nearest) {
				nearest = row.Cells
			}
		}
	}
	if lists != nil {
		return lists, nil
	}
	var lacking, flags []string
	if !slices.ContainsFunc(nearest, isID) {
		lacking, flags = append(lacking, quote(id)), append(flags, "that of the ids with --id")
	}
	if !slices.ContainsFunc(nearest, is(figure)) || lacking == nil {
		lacking, flags = append(lacking, quote(figure)), append(flags, "that of the figures with --column")
	}
	headers := (&list{headerCells: nearest}).headers()
	return nil, &whatif.HeadersError{Headers: headers, Message: fmt.Sprintf("%s has no column %s; name %s. Its headers are: %s",
		file.Path, inWords(lacking, "or"), inWords(flags, "and"), cmp.Or(strings.Join(each.Map(headers, quote), ", "), "none"))}
}

// sheetWidth is more columns than a sheet has.
const sheetWidth = 1 << 15

// takeHeader reports whether a row has both headers, and then reads the rows below by it.
func (t *theirList) takeHeader(row *sheet.Row) bool {
	id, figure := slices.IndexFunc(row.Cells, t.isID), slices.IndexFunc(row.Cells, t.isFigure)
	if id < 0 || figure < 0 || id == figure {
		return false
	}
	if t.id == nil {
		t.header, t.headerCells, t.fields = row.Index, slices.Clone(row.Cells), row.Fields
		t.id, t.figure = &column{list: t.list, used: true}, &column{list: t.list, name: row.Cells[figure].String(), used: true}
		t.columns = []*column{t.id, t.figure}
	}
	t.id.index, t.figure.index = id, figure
	return true
}

func (t *theirList) read(ctx context.Context, figures *whatif.Figures) error {
	for c, cell := range t.headerCells {
		if c > t.figure.index && t.isFigure(cell) {
			return fmt.Errorf("%s: the column %s stands twice, here and in column %s; remove or rename one",
				t.at(t.header, c), quote(t.figure.name), sheet.ColumnName(t.figure.index))
		}
	}
	var surveyErr error
	t.survey = sync.OnceFunc(func() { surveyErr = t.gatherEvidence(ctx) })
	var ids store
	for row, err := range t.file.Rows(t.name) {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if row.Index <= t.header || t.isEmpty(row) && !t.isShifted(row) {
			continue
		}
		line := whatif.Line{ID: ids.id(t.id.cell(row)), Figure: math.NaN(), Sheet: int32(len(figures.Sheets)), Row: int32(row.Index + 1)}
		cell := t.figure.cell(row)
		number, err := t.figure.number(cell)
		switch {
		case err != nil && t.takeHeader(row):
			continue
		case t.isShifted(row):
			line.Problem = fieldCount(row.Fields, t.fields)
		case err != nil:
			line.Problem = complaint(t.figure.name, cell, err)
		default:
			line.Figure = number
			line.Decimals, line.Padded = shownDecimals(cell, number)
		}
		switch id := t.id.cell(row); {
		case isTotalsLabel(id), blank(id) && slices.ContainsFunc(row.Cells, isTotalsLabel):
			line.Aside = "a row of totals"
		case isRemark(row.Cells):
			line.Aside, line.ID = "a remark", strings.Clone(row.Cells[len(row.Cells)-1].Text)
		case row.Index == t.header+1 && err != nil && !hasDigit(line.ID):
			line.Aside = "more of the header"
		}
		figures.Lines = append(figures.Lines, line)
	}
	figures.Sheets = append(figures.Sheets, t.name)
	return surveyErr
}

// shownDecimals counts a figure's decimals, to Excel's 15 digits, and says whether a text has zeros after them.
func shownDecimals(cell sheet.Cell, number float64) (decimals int8, padded bool) {
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(math.Abs(number), 'e', 14, 64), "e")
	exponent, _ := strconv.Atoi(power)
	significant := len(strings.TrimRight(strings.Replace(mantissa, ".", "", 1), "0"))
	needed := max(0, significant-1-exponent)
	digits := strings.Map(func(r rune) rune {
		if r < '0' || r > '9' {
			return -1
		}
		return r
	}, cell.Text[:max(0, strings.IndexAny(cell.Text+"e", "eE"))])
	shown := needed
	if written := len(strings.TrimLeft(digits, "0")); number != 0 && written <= 15 {
		shown = max(needed, written-1-exponent)
	}
	return int8(min(shown, math.MaxInt8)), shown > needed
}
