package writer

import (
	"path/filepath"
	"regexp"

	"xlval/internal/base/each"
	"xlval/internal/base/look"
	"xlval/internal/base/report"
	"xlval/writer/internal/grid"
)

var cellReference = regexp.MustCompile(`^[A-Z]{1,3}[1-9][0-9]{0,6}(:[A-Z]{1,3}[1-9][0-9]{0,6})?$`)

var severityStyles = [...]*look.Style{
	report.Fatal: &look.Alert, report.Error: &look.Alert, report.Warning: &look.Caution, report.Note: &plain, report.Accepted: &plain,
}

func startChecks(s *sheet) {
	s.startTable(textColumns("Severity", "Sheet", "Cell", "Policy", "Problem", "Code"), 0)
	s.layout.Widths[4], s.layout.Widths[5] = 100, 24
}

// writeChecks lists the problems. A cell is a link if it is in this workbook.
func writeChecks(s *sheet, problems []report.Problem) {
	for _, p := range problems {
		cell := grid.Text(p.Cell, &plain)
		if w := s.out.workbook; w != nil && p.File == "" && w.taken.has(p.Sheet) && cellReference.MatchString(p.Cell) {
			cell.Style = &look.Link
			s.layout.Links = append(s.layout.Links, grid.Link{Row: s.rows + 1, Column: 3, Sheet: p.Sheet, Cell: p.Cell})
		}
		s.row(grid.Text(p.Severity.String(), severityStyles[p.Severity]), grid.Text(sheetOf(p, s.out.inputs), &identifier), cell,
			grid.Text(p.Policy, &identifier), grid.Text(p.Text(), &prose), grid.Text(string(p.Code), &plain))
	}
}

// sheetOf names a sheet of another file as a table's Source would. The file's
// folder is left out, unless it tells two of the inputs apart.
func sheetOf(p report.Problem, inputs []report.File) string {
	if p.File == "" {
		return p.Sheet
	}
	file := filepath.Base(p.File)
	if len(each.Where(inputs, func(input report.File) bool { return filepath.Base(input.Path) == file })) > 1 {
		file = p.File
	}
	if p.Sheet == "" {
		return file
	}
	return file + "!" + p.Sheet
}
