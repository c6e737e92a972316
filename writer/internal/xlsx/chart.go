package xlsx

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"xlval/internal/base/look"
	"xlval/writer/internal/grid"
)

// addCharts gives a sheet's part a drawing that holds its charts.
func (b *Book) addCharts(sheetPart string, sheet *Sheet) error {
	drawing := &part{}
	b.parts.add("xl/drawings/drawing%d.xml", officeType+"drawing+xml", drawing)
	sheet.drawingID = b.parts.relate(sheetPart, "drawing", drawing.name)
	var anchors strings.Builder
	for i, chart := range sheet.Layout.Charts {
		content, err := chartXML(sheet.Name, chart)
		if err != nil {
			return fmt.Errorf("chart %q: %w", chart.Title, err)
		}
		name := b.parts.add("xl/charts/chart%d.xml", officeType+"drawingml.chart+xml", &part{content: content})
		fmt.Fprintf(&anchors, anchorXML, chart.Place.Left-1, chart.Place.Top-1, chart.Place.Right, chart.Place.Bottom,
			i+2, i+1, escape(printable(chart.Title)), b.parts.relate(drawing.name, "chart", name))
	}
	drawing.content = fmt.Appendf(nil, drawingXML, anchors.String())
	return nil
}

const drawingXML = declaration + `<xdr:wsDr xmlns:xdr="http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing"` +
	` xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main">%s</xdr:wsDr>`

// anchorXML keeps a chart's size when the rows under it are filtered.
const anchorXML = `<xdr:twoCellAnchor editAs="oneCell">` +
	`<xdr:from><xdr:col>%d</xdr:col><xdr:colOff>0</xdr:colOff><xdr:row>%d</xdr:row><xdr:rowOff>0</xdr:rowOff></xdr:from>` +
	`<xdr:to><xdr:col>%d</xdr:col><xdr:colOff>0</xdr:colOff><xdr:row>%d</xdr:row><xdr:rowOff>0</xdr:rowOff></xdr:to>` +
	`<xdr:graphicFrame macro=""><xdr:nvGraphicFramePr><xdr:cNvPr id="%d" name="Chart %d" descr="%s"/><xdr:cNvGraphicFramePr/></xdr:nvGraphicFramePr>` +
	`<xdr:xfrm><a:off x="0" y="0"/><a:ext cx="0" cy="0"/></xdr:xfrm>` +
	`<a:graphic><a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/chart">` +
	`<c:chart xmlns:c="http://schemas.openxmlformats.org/drawingml/2006/chart" xmlns:r="` + relationsNamespace + `" r:id="%s"/>` +
	`</a:graphicData></a:graphic></xdr:graphicFrame><xdr:clientData/></xdr:twoCellAnchor>`

// chartXML has excelize draw the chart in an empty workbook, and takes its part.
func chartXML(sheet string, chart grid.Chart) ([]byte, error) {
	scratch := excelize.NewFile()
	defer scratch.Close()
	var combined []*excelize.Chart
	if chart.Labels != nil {
		combined = append(combined, labelLine(sheet, chart))
	}
	if err := scratch.AddChart(scratch.GetSheetName(0), "A1", excelizeChart(sheet, chart), combined...); err != nil {
		return nil, err
	}
	stored, _ := scratch.Pkg.Load("xl/charts/chart1.xml")
	content, found := stored.([]byte)
	if !found {
		return nil, errors.New("excelize made no chart part")
	}
	if chart.Kind == grid.Lines {
		content = categoryAxisOnly.ReplaceAll(content, []byte(`<crossBetween val="midCat"/>`))
		content = textAbscissa.ReplaceAll(content, []byte(`<xVal><numRef>$1</numRef></xVal>`))
	}
	if at := lineLabels.FindIndex(content); at != nil && chart.Labels != nil {
		content = slices.Insert(content, at[1], labelsXML(chart.Labels)...)
	}
	return content, nil
}

// labelLine is an unseen line along the tops of stacked columns, whose points hold their labels.
func labelLine(sheet string, chart grid.Chart) *excelize.Chart {
	chart.Series = []grid.Series{chart.LabelsAt}
	line := excelizeChart(sheet, chart)
	line.Type, line.Series[0].Line = excelize.Line, excelize.LineOptions{Type: excelize.LineNone}
	return line
}

// labelsXML gives each point a text of its own, which excelize cannot.
func labelsXML(labels []string) (xml []byte) {
	for i, label := range labels {
		xml = fmt.Appendf(xml, `<dLbl><idx val="%d"/><tx><rich><a:bodyPr/><a:p><a:r><a:rPr lang="en-US" sz="900"/><a:t>%s</a:t></a:r></a:p></rich></tx>`+
			`<dLblPos val="t"/><showLegendKey val="0"/><showVal val="1"/><showCatName val="0"/><showSerName val="0"/>`+
			`<showPercent val="0"/><showBubbleSize val="0"/></dLbl>`, i, escape(label))
	}
	return xml
}

var lineLabels = regexp.MustCompile(`<lineChart>.*?<dLbls>`)

// In a scatter chart, excelize treats the x values as text, and gives their axis
// elements that the schema allows on a category axis only.
var (
	categoryAxisOnly = regexp.MustCompile(`<auto val=.*?</noMultiLvlLbl>`)
	textAbscissa     = regexp.MustCompile(`<xVal><strRef>(.*?)</strRef></xVal>`)
)

func excelizeChart(sheet string, chart grid.Chart) *excelize.Chart {
	font := excelize.Font{Family: look.Font, Size: 9, Color: look.Grey}
	drawn := &excelize.Chart{
		Type:       [...]excelize.ChartType{grid.Columns: excelize.Col, grid.StackedColumns: excelize.ColStacked, grid.Lines: excelize.Scatter}[chart.Kind],
		Title:      title(chart.Title, excelize.Font{Family: look.Font, Size: 11, Bold: true, Color: look.Navy}),
		Legend:     excelize.ChartLegend{Position: "bottom", Font: &font},
		VaryColors: new(false),
		GapWidth:   new(uint(max(60, 600/(chart.Categories.Bottom-chart.Categories.Top+2)))), // few columns need not be fat
		XAxis:      excelize.ChartAxis{Font: font, TickLabelPosition: excelize.ChartTickLabelLow, Title: title(chart.Axis, font)},
		YAxis: excelize.ChartAxis{Font: font, MajorGridLines: chart.Kind == grid.Lines, Minimum: chart.Minimum, Maximum: chart.Maximum,
			NumFmt: excelize.ChartNumFmt{CustomNumFmt: chart.Format}},
	}
	if len(chart.Series) == 1 || chart.Kind == grid.StackedColumns {
		drawn.Legend.Position = "none"
	}
	if chart.Kind == grid.Columns {
		drawn.PlotArea = excelize.ChartPlotArea{ShowVal: true, NumFmt: drawn.YAxis.NumFmt}
	}
	for _, series := range chart.Series {
		fill := excelize.Fill{Type: "pattern", Pattern: 1}
		if series.Color != "" {
			fill.Color = []string{series.Color}
		}
		drawn.Series = append(drawn.Series, excelize.ChartSeries{
			Name: series.Name.On(sheet), Categories: chart.Categories.On(sheet), Values: series.Values.On(sheet),
			Fill: fill, Line: excelize.LineOptions{Type: excelize.LineSolid, Width: 2}, Marker: excelize.ChartMarker{Symbol: "none"},
			DataLabel: excelize.ChartDataLabel{Font: excelize.Font{Family: look.Font, Size: 9, Color: "000000"}},
		})
	}
	return drawn
}

func title(text string, font excelize.Font) excelize.ChartTitle {
	if text == "" {
		return excelize.ChartTitle{}
	}
	return excelize.ChartTitle{Paragraph: []excelize.RichTextRun{{Text: printable(text), Font: &font}}}
}

// printable replaces the characters that XML forbids.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' || r == 0xFFFE || r == 0xFFFF {
			return ' '
		}
		return r
	}, text)
}
