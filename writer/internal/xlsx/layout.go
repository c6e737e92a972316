package xlsx

import (
	"fmt"
	"math"
	"strings"
	"unicode/utf8"

	"xlval/internal/base/look"
	"xlval/writer/internal/grid"
)

const (
	narrowestColumn, widestColumn = 9, 100
	// mostLinks is Excel's limit for a sheet.
	mostLinks = 65530
)

// head returns the XML before the rows. Here and in tail the elements are in
// the schema's order.
func (s *Sheet) head() string {
	var xml strings.Builder
	fmt.Fprintf(&xml, `%s<worksheet xmlns="%s" xmlns:r="%s"><sheetPr`, declaration, mainNamespace, relationsNamespace)
	if s.codeName != "" {
		fmt.Fprintf(&xml, ` codeName="%s"`, s.codeName)
	}
	fmt.Fprintf(&xml, `><tabColor rgb="FF%s"/><pageSetUpPr fitToPage="1"/></sheetPr><dimension ref="%s"/>`, look.Navy, s.area())
	xml.WriteString(`<sheetViews>` + s.view() + `</sheetViews><sheetFormatPr defaultRowHeight="15"/><cols>`)
	for i := range max(len(s.columns), len(s.Layout.Widths), 1) {
		fmt.Fprintf(&xml, `<col min="%d" max="%[1]d" width="%g" customWidth="1"/>`, i+1, s.width(i))
	}
	return xml.String() + `</cols><sheetData>`
}

func (s *Sheet) area() grid.Area {
	return grid.Area{Top: 1, Left: 1, Bottom: max(s.rows, 1), Right: max(len(s.columns), 1)}
}

func (s *Sheet) view() string {
	view := `<sheetView workbookViewId="0"`
	if s.selected {
		view += ` tabSelected="1"`
	}
	if !s.Layout.Table {
		return view + fmt.Sprintf(` showGridLines="%t"/>`, s.Layout.Gridlines)
	}
	split, pane := "", "bottomLeft"
	if s.Layout.FrozenColumns > 0 {
		split, pane = fmt.Sprintf(` xSplit="%d"`, s.Layout.FrozenColumns), "bottomRight"
	}
	return view + fmt.Sprintf(`><pane%s ySplit="1" topLeftCell="%s" activePane="%s" state="frozen"/>`+
		`<selection pane="%[3]s" activeCell="%[2]s" sqref="%[2]s"/></sheetView>`, split, grid.At(2, s.Layout.FrozenColumns+1), pane)
}

func (s *Sheet) width(i int) float64 {
	width := float64(narrowestColumn)
	if i < len(s.Layout.Widths) {
		width = s.Layout.Widths[i]
	}
	if i < len(s.columns) {
		width = max(width, float64(s.columns[i].widthOfNumbers()))
		if s.Layout.Table {
			width = max(width, float64(s.columns[i].textWidth+2))
		}
	}
	return min(width, widestColumn)
}

// widthOfNumbers is the room in which no number of the column shows as ####.
func (c *column) widthOfNumbers() int {
	if c.largest == 0 || c.format == "" || strings.Contains(c.format, "E") {
		return c.numberWidth // General and scientific formats fit any usual width
	}
	const signAndMargin = 2
	width := max(int(math.Log10(c.largest)), 0) + 1
	if strings.Contains(c.format, "%") {
		width += 2
	}
	if strings.Contains(c.format, ",") {
		width += (width - 1) / 3
	}
	if point := strings.IndexByte(c.format, '.'); point >= 0 {
		width += len(c.format) - point
	}
	return max(c.numberWidth, width+signAndMargin)
}

// height returns a row's height in points, or 0 if the usual one will do.
// Programs differ in whether they fit rows to their text on opening.
func (s *Sheet) height(cells []grid.Cell) (points int) {
	const usual, perLine, tallest = 15, 13, 409
	for i := range cells {
		switch style := cells[i].Style; {
		case style == nil:
		case style.Size > 0:
			points = max(points, style.Size*3/2)
		case style.Wrap && i < len(s.Layout.Widths):
			points = max(points, perLine*countLines(cells[i].Text, int(s.Layout.Widths[i]))+usual-perLine)
		}
	}
	if points <= usual {
		return 0
	}
	return min(points, tallest)
}

// countLines estimates the lines that text takes when it wraps between words.
func countLines(text string, width int) (lines int) {
	for paragraph := range strings.Lines(text) {
		used := -1
		lines++
		for word := range strings.FieldsSeq(paragraph) {
			length := utf8.RuneCountInString(word)
			if used > 0 && used+1+length > width {
				lines, used = lines+1, -1
			}
			for used += 1 + length; used > width; used -= width {
				lines++
			}
		}
	}
	return lines
}

// hasFilter is false under an Excel table, which has its own and allows no other.
func (s *Sheet) hasFilter() bool { return s.Layout.Table && len(s.tables) == 0 }

// printArea keeps a chart beside a table from shrinking the table's pages.
func (s *Sheet) printArea() string {
	areas := s.area().On(s.Name)
	for _, chart := range s.Layout.Charts {
		areas += "," + chart.Place.On(s.Name)
	}
	return areas
}

// tail returns the XML after the rows.
func (s *Sheet) tail() string {
	var xml strings.Builder
	xml.WriteString(`</sheetData>`)
	if s.hasFilter() {
		fmt.Fprintf(&xml, `<autoFilter ref="%s"/>`, s.area())
	}
	if links := s.Layout.Links; len(links) > 0 {
		xml.WriteString(`<hyperlinks>`)
		for _, link := range links[:min(len(links), mostLinks)] {
			fmt.Fprintf(&xml, `<hyperlink ref="%s" location="%s"/>`, grid.At(link.Row, link.Column), escape(grid.Quote(link.Sheet)+"!"+link.Cell))
		}
		xml.WriteString(`</hyperlinks>`)
	}
	orientation, pagesLong := "portrait", 0
	if s.Layout.Landscape {
		orientation = "landscape"
	}
	if s.Layout.OnePage {
		pagesLong = 1
	}
	xml.WriteString(`<pageMargins left="0.5" right="0.5" top="0.6" bottom="0.7" header="0.3" footer="0.3"/>`)
	fmt.Fprintf(&xml, `<pageSetup paperSize="9" fitToHeight="%d" orientation="%s"/>`, pagesLong, orientation)
	xml.WriteString(`<headerFooter><oddFooter>` + escape("&L&8&F&C&8&A&R&8Page &P of &N") + `</oddFooter></headerFooter>`)
	// An id such as 00123 is text on purpose, and needs no green corner.
	fmt.Fprintf(&xml, `<ignoredErrors><ignoredError sqref="%s" numberStoredAsText="1"/></ignoredErrors>`, s.area())
	if s.drawingID != "" {
		fmt.Fprintf(&xml, `<drawing r:id="%s"/>`, s.drawingID)
	}
	if len(s.tables) > 0 {
		fmt.Fprintf(&xml, `<tableParts count="%d">`, len(s.tables))
		for _, table := range s.tables {
			fmt.Fprintf(&xml, `<tablePart r:id="%s"/>`, table.id)
		}
		xml.WriteString(`</tableParts>`)
	}
	return xml.String() + `</worksheet>`
}
