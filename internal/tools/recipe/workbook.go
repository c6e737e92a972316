package recipe

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"xlval/internal/base/look"
	"xlval/internal/base/parse"
	cells "xlval/internal/base/sheet"
)

// workbook is a workbook being built. It keeps its first failure.
type workbook struct {
	file   *excelize.File
	styles *look.Styles
	err    error
}

func (w *workbook) check(err error) { w.err = cmp.Or(w.err, err) }

// build returns the workbook that holds the sheets.
func build(sheets []sheet) ([]byte, error) {
	file := excelize.NewFile()
	w := &workbook{file: file, styles: look.NewStyles(file)}
	w.check(file.SetSheetName("Sheet1", sheets[0].name))
	w.check(file.SetDocProps(&excelize.DocProperties{Creator: "xlval"}))
	for _, s := range sheets {
		_, err := file.NewSheet(s.name)
		w.check(err)
		if s.name == "Guide" {
			w.addGuide(s)
			w.fitToPage(s, "portrait")
		} else {
			w.addTable(s)
			w.addHelp(s)
			w.fitToPage(s, "landscape")
		}
	}
	w.check(w.styles.Err())
	content, err := file.WriteToBuffer()
	if w.check(err); w.err != nil {
		return nil, w.err
	}
	return content.Bytes(), nil
}

func (w *workbook) fitToPage(s sheet, orientation string) {
	w.check(w.file.SetSheetProps(s.name, &excelize.SheetPropsOptions{FitToPage: new(true)}))
	w.check(w.file.SetPageLayout(s.name, &excelize.PageLayoutOptions{Orientation: &orientation, FitToWidth: new(1), FitToHeight: new(0)}))
}

// columnStyles also reach the rows that a user adds: an id typed as 00123 stays so.
var columnStyles = map[string]look.Style{
	"Policy":       look.Plain.As(look.AsText),
	"Sum assured":  look.Plain.As(look.Whole),
	"Income":       look.Plain.As(look.Whole),
	"Premium":      look.Plain.As(look.Money).Aligned("right"),
	"Birth date":   look.Plain.As(look.Date),
	"Birth date 2": look.Plain.As(look.Date),
	"Issue date":   look.Plain.As(look.Date),
	"Sex":          look.Plain.Aligned("center"),
	"Sex 2":        look.Plain.Aligned("center"),
	"Frequency":    look.Plain.Aligned("center"),
	"State":        look.Plain.Aligned("center"),
	"Notes":        look.Note,
}

// columnStyle sets the assumptions, whose columns mix numbers and words, to the left.
func columnStyle(sheetName, header string) look.Style {
	style, special := columnStyles[header]
	if !special && slices.Contains([]string{"Basis", "Decrements", "Cash flows"}, sheetName) {
		return look.Plain.Aligned("left")
	}
	return style
}

func (w *workbook) addTable(s sheet) {
	header := s.rows[0]
	for col, name := range header {
		w.check(w.file.SetColStyle(s.name, cells.ColumnName(col), w.styles.ID(columnStyle(s.name, name))))
		w.check(w.file.SetColWidth(s.name, cells.ColumnName(col), cells.ColumnName(col), s.width(col)))
		w.set(s.name, 0, col, name, look.Header.Aligned(s.headerAlignment(col)))
	}
	for row := 1; row < len(s.rows); row++ {
		if len(s.rows[row]) > len(header) {
			w.check(fmt.Errorf("sheet %s, row %d has more cells than the header", s.name, row+1))
			return
		}
		w.addRow(s, row)
	}
	w.check(w.file.SetPanes(s.name, &excelize.Panes{Freeze: true, XSplit: 1, YSplit: 1, TopLeftCell: "B2", ActivePane: "bottomRight"}))
}

// addRow rules off the first row of each product.
func (w *workbook) addRow(s sheet, row int) {
	header, texts := s.rows[0], s.rows[row]
	ruled := header[0] == "Product" && row > 1 && texts[0] != s.rows[row-1][0]
	for col, name := range header {
		style := columnStyle(s.name, name)
		style.RuleAbove = ruled
		if col < len(texts) && texts[col] != "" {
			value, shown := typed(texts[col], style)
			w.set(s.name, row, col, value, shown)
		} else if ruled {
			w.set(s.name, row, col, nil, style)
		}
	}
}

func (w *workbook) set(sheetName string, row, col int, value any, style look.Style) {
	ref := cells.Ref(row, col)
	w.check(w.file.SetCellValue(sheetName, ref, value))
	w.check(w.file.SetCellStyle(sheetName, ref, ref, w.styles.ID(style)))
}

// typed returns the value that Excel would make of the text, and the style that shows it.
func typed(text string, style look.Style) (any, look.Style) {
	if style.Format == look.AsText {
		return text, style
	}
	if number, ok := parse.Literal(text); ok {
		return number, style
	}
	if digits, ok := strings.CutSuffix(text, "%"); ok {
		if number, err := strconv.ParseFloat(digits+"e-2", 64); err == nil {
			return number, style.As(look.Percent)
		}
	}
	if date, err := time.Parse(time.DateOnly, text); err == nil {
		return date, style.As(look.Date)
	}
	return text, style
}

// headerAlignment puts a header over its column's first value.
func (s sheet) headerAlignment(col int) string {
	style := columnStyle(s.name, s.rows[0][col])
	if style.Align != "" {
		return style.Align
	}
	for _, row := range s.rows[1:] {
		if col < len(row) && row[col] != "" {
			if value, _ := typed(row[col], style); value != row[col] {
				return "right"
			}
			break
		}
	}
	return "left"
}

// width fits a column's longest text, with room for separators and a drop-down's arrow.
func (s sheet) width(col int) float64 {
	longest := 0
	for _, row := range s.rows {
		if col < len(row) {
			longest = max(longest, len([]rune(row[col])))
		}
	}
	if columnStyles[s.rows[0][col]].Format == look.Money {
		longest += 2
	}
	return float64(min(longest+3, longest*9/10+6))
}
