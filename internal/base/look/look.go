// Package look holds the house styles, which every workbook that xlval writes shares.
package look

import (
	"cmp"

	"github.com/xuri/excelize/v2"
)

// The house font and colours.
const (
	Font     = "Calibri"
	FontSize = 10

	Navy      = "1F3864"
	White     = "FFFFFF"
	Grey      = "595959"
	PaleGrey  = "D9D9D9"
	InputBlue = "0000FF"
	LinkBlue  = "0563C1"
	Red       = "C00000"
	PaleRed   = "FDE9E7"
	Amber     = "7F6000"
	PaleAmber = "FFF2CC"
	Green     = "375623"
	PaleGreen = "E2EFDA"
)

// The house number formats.
const (
	Money      = "#,##0.00"
	Whole      = "#,##0"
	Integer    = "0"
	Years      = "0.0000"
	Rate       = "0.000000"
	Percent    = "0.00%"
	Scientific = "0.00E+00"
	Date       = `yyyy\-mm\-dd`
	AsText     = "@"
)

// Style is the look of a cell. The zero Style is plain text in the house font.
type Style struct {
	// Format is an Excel number format; blank is General.
	Format string
	// Size is in points; 0 is FontSize.
	Size                    int
	Bold, Italic, Underline bool
	// Color and Fill are RRGGBB.
	Color, Fill string
	// Align is "left", "center" or "right"; blank goes by the cell's type.
	Align string
	// Wrap lets text run over several lines, from the top of the cell.
	Wrap                 bool
	RuleAbove, RuleBelow bool
	// FaintRuleBelow parts rows of several lines from one another.
	FaintRuleBelow bool
}

// The house styles.
var (
	Plain   = Style{}
	Title   = Style{Size: 16, Bold: true, Color: Navy}
	Section = Style{Size: 11, Bold: true, Color: Navy}
	Header  = Style{Bold: true, Color: White, Fill: Navy, Wrap: true}
	Total   = Style{Bold: true, RuleAbove: true}
	Note    = Style{Italic: true, Color: Grey}
	Input   = Style{Color: InputBlue}
	Link    = Style{Underline: true, Color: LinkBlue}
	Good    = Style{Bold: true, Color: Green, Fill: PaleGreen}
	Caution = Style{Color: Amber, Fill: PaleAmber}
	Alert   = Style{Bold: true, Color: Red, Fill: PaleRed}
)

// As returns the style with a number format.
func (s Style) As(format string) Style {
	s.Format = format
	return s
}

// Aligned returns the style with an alignment.
func (s Style) Aligned(align string) Style {
	s.Align = align
	return s
}

// Wrapped returns the style with text that runs over several lines.
func (s Style) Wrapped() Style {
	s.Wrap = true
	return s
}

// Excelize returns the style as excelize's NewStyle takes it.
func (s Style) Excelize() *excelize.Style {
	style := &excelize.Style{
		Font:      &excelize.Font{Family: Font, Size: float64(cmp.Or(s.Size, FontSize)), Bold: s.Bold, Italic: s.Italic, Color: s.Color},
		Alignment: &excelize.Alignment{Horizontal: s.Align, WrapText: s.Wrap},
	}

	if s.Underline {
		style.Font.Underline = "single"
	}
	if s.Wrap {
		style.Alignment.Vertical = "top"
	}
	if s.Format != "" {
		style.CustomNumFmt = &s.Format
	}
	if s.Fill != "" {
		style.Fill = excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{s.Fill}}
	}
	if s.RuleAbove {
		style.Border = append(style.Border, excelize.Border{Type: "top", Style: 1, Color: Grey})
	}
	if s.RuleBelow {
		style.Border = append(style.Border, excelize.Border{Type: "bottom", Style: 1, Color: Grey})
	}
	if s.FaintRuleBelow {
		style.Border = append(style.Border, excelize.Border{Type: "bottom", Style: 1, Color: PaleGrey})
	}
	return style
}

// Styles adds styles to a workbook as they are first used.
type Styles struct {
	file *excelize.File
	ids  map[Style]int
	err  error
}

// NewStyles returns the styles of a workbook.
func NewStyles(file *excelize.File) *Styles {
	return &Styles{file: file, ids: map[Style]int{}}
}

// ID returns the workbook's number for a style. A failure is kept for [Styles.Err].
func (s *Styles) ID(style Style) int {
	id, known := s.ids[style]
	if !known && s.err == nil {
		id, s.err = s.file.NewStyle(style.Excelize())
		s.ids[style] = id
	}
	return id
}

// Err returns the first failure to add a style.
func (s *Styles) Err() error { return s.err }
