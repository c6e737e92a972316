package formula

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/xuri/excelize/v2"

	"xlval/internal/base/look"
	"xlval/internal/base/sheet"
)

const (
	usualWidth = 12.5
	lineHeight = 13.5
)

// Write streams a sheet that has been laid out, as have those that it refers to.
// The file must have an empty sheet of its name.
func (s *Sheet) Write(file *excelize.File, styles *look.Styles) error {
	if err := errors.Join(s.setPage(file), s.setLinks(file)); err != nil {
		return err
	}
	stream, err := file.NewStreamWriter(s.Name)
	if err != nil {
		return err
	}
	// excelize lists the widths in the reverse order of the calls, and a sheet needs them ascending.
	for i := len(s.columns); i > 0; i-- {
		if err := stream.SetColWidth(i, i, cmp.Or(s.columns[i-1].Width, usualWidth)); err != nil {
			return err
		}
	}
	if s.Title != "" {
		if err := s.writeHead(stream, styles); err != nil {
			return err
		}
	}
	for _, row := range s.rows {
		cells := make([]any, len(s.columns))
		for _, c := range row.cells {
			cells[c.at.column.place] = c.streamed(s, styles)
		}
		if err := stream.SetRow(fmt.Sprint("A", row.number), cells, excelize.RowOpts{Height: row.Height}); err != nil {
			return err
		}
	}
	return errors.Join(stream.Flush(), styles.Err())
}

func (c *cell) streamed(on *Sheet, styles *look.Styles) excelize.Cell {
	style := *cmp.Or(c.style, &look.Plain)
	streamed := excelize.Cell{StyleID: styles.ID(style.As(cmp.Or(style.Format, c.at.column.Format))), Value: c.ref.value + 0}
	if c.label || c.ref.text != "" {
		streamed.Value = c.ref.text
	}
	if c.formula != nil {
		streamed.Formula = c.formula.Formula(on)
	}
	return streamed
}

func (s *Sheet) setLinks(file *excelize.File) error {
	for _, row := range s.rows {
		for _, c := range row.cells {
			var err error
			switch {
			case c.link:
				err = file.SetCellHyperLink(s.Name, c.at.address(s), c.at.text+"!A1", "Location")
			case !c.label && c.at.text != "":
				err = s.colourVerdict(file, c.at.address(s))
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// Passed is the text of a check that holds. A formula that gives it is green,
// and one that gives any other text is red.
const Passed = "OK"

func (s *Sheet) colourVerdict(file *excelize.File, name string) error {
	var rules []excelize.ConditionalFormatOptions
	for _, rule := range []struct {
		test  string
		style look.Style
	}{{"==", look.Good}, {"!=", look.Alert}} {
		id, err := file.NewConditionalStyle(&excelize.Style{
			Font: &excelize.Font{Color: rule.style.Color}, Fill: rule.style.Excelize().Fill})
		if err != nil {
			return err
		}
		rules = append(rules, excelize.ConditionalFormatOptions{Type: "cell", Criteria: rule.test, Value: `"` + Passed + `"`, Format: &id})
	}
	return file.SetConditionalFormat(s.Name, name, rules)
}

func (s *Sheet) setPage(file *excelize.File) error {
	const a4, columnsToAPage = 9, 24
	size, landscape, fit, across, down, grid := a4, "landscape", true, 1+len(s.columns)/columnsToAPage, 0, s.Title != ""
	err := errors.Join(
		file.SetSheetProps(s.Name, &excelize.SheetPropsOptions{FitToPage: &fit}),
		file.SetSheetView(s.Name, 0, &excelize.ViewOptions{ShowGridLines: &grid}),
		file.SetHeaderFooter(s.Name, &excelize.HeaderFooterOptions{OddFooter: "&L&A&R&P"}),
		file.SetPageLayout(s.Name, &excelize.PageLayoutOptions{Size: &size, Orientation: &landscape, FitToWidth: &across, FitToHeight: &down}))
	if err != nil || s.Title == "" {
		return err
	}
	// Repeating the frozen columns too would cost LibreOffice about a second for each sheet that it opens.
	return file.SetDefinedName(&excelize.DefinedName{
		Name: "_xlnm.Print_Titles", RefersTo: fmt.Sprintf("%s!$%d:$%d", s.Name, headRows-1, headRows), Scope: s.Name})
}

func (s *Sheet) writeHead(stream *excelize.StreamWriter, styles *look.Styles) error {
	panes := &excelize.Panes{Freeze: true, XSplit: s.Frozen, YSplit: headRows, TopLeftCell: sheet.Ref(headRows, s.Frozen), ActivePane: "bottomRight"}
	groups, headings, lines := make([]any, len(s.columns)), make([]any, len(s.columns)), 1
	for i, column := range s.columns {
		if column.Group != "" && (i == 0 || column.Group != s.columns[i-1].Group) {
			groups[i] = excelize.Cell{StyleID: styles.ID(look.Style{Bold: true, Color: look.Navy}), Value: column.Group}
		}
		style := look.Header
		if column.Format != "" {
			style = style.Aligned("right")
		}
		headings[i] = excelize.Cell{StyleID: styles.ID(style), Value: column.Subject + column.Heading}
		lines = max(lines, linesOf(column.Subject+column.Heading, cmp.Or(column.Width, usualWidth)))
	}
	return errors.Join(
		stream.SetPanes(panes),
		stream.SetRow("A1", []any{excelize.Cell{StyleID: styles.ID(look.Section), Value: s.Title}}),
		stream.SetRow("A2", []any{excelize.Cell{StyleID: styles.ID(look.Note), Value: s.Note}}),
		stream.SetRow("A3", groups),
		stream.SetRow("A4", headings, excelize.RowOpts{Height: lineHeight * float64(lines)}))
}

// linesOf returns about how many lines a text takes in a column of some width.
func linesOf(text string, width float64) int {
	lines, used := 1, -1
	for word := range strings.FieldsSeq(text) {
		if used += 1 + len(word); float64(used) > width && used > len(word) {
			lines, used = lines+1, len(word)
		}
	}
	return min(lines, 12)
}

// Fit makes a row tall enough for a text that wraps in a column.
func (r *Row) Fit(column Column, text string) {
	r.Height = max(r.Height, lineHeight*float64(linesOf(text, cmp.Or(column.Width, usualWidth))))
}
