package reader

import (
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
)

// savedValues is what has been seen of the formulas that a run reads from one
// file. xlval takes the values saved with them, which the file may not vouch for.
type savedValues struct {
	first, firstZero place
	zeros            int
	// isCalculated says that some formula has a value that no program would have made up.
	isCalculated bool
}

func isDoubtful(file *sheet.File) bool { return file.Calculation != sheet.Calculation{} }

func (s *scan) seeFormula(in *input, row, col int, cell sheet.Cell) {
	if !cell.Formula || cell.Kind == sheet.Uncached {
		return
	}
	saved := s.saved[in.file]
	if saved == nil {
		saved = &savedValues{first: in.at(row, col)}
		s.saved[in.file] = saved
	}
	if cell.String() != "0" && (cell.Kind != sheet.Number || cell.Number != 0) {
		saved.isCalculated = true
	} else if saved.zeros++; saved.zeros == 1 {
		saved.firstZero = in.at(row, col)
	}
}

// seeFormulas looks at the cells of a policy that count.
func (r *listReader) seeFormulas() {
	for _, c := range r.list.columns {
		if cell := r.list.own(c, r.row); c.used && cell.Formula {
			r.seeFormula(r.list.input, r.row.Index, r.list.sections.place(r.row.Index, c.index), cell)
		}
	}
}

// seeAssumptions looks at the other sheets that are read, but for their titles and notes.
func (s *scan) seeAssumptions() error {
	for _, in := range s.book.sources.where(func(in *input) bool { return in.read && in.role != policiesRole && isDoubtful(in.file) }) {
		notes := map[int]bool{}
		for row, err := range in.file.Rows(in.name) {
			if err != nil {
				return err
			}
			for col, cell := range row.Cells {
				if row.Index == in.header && isNotes(cell.Text) {
					notes[col] = true
				} else if row.Index >= in.header && !notes[col] {
					s.seeFormula(in, row.Index, col, cell)
				}
			}
		}
	}
	return nil
}

func (s *scan) checkCalculation() {
	for file, saved := range s.saved {
		if file.Calculation.Manual {
			s.book.log.warn(report.ManualCalculation, saved.first, "the workbook's calculation is manual, so the values saved with this and other "+
				"formulas may be stale; in Excel, set Calculation Options to Automatic to recalculate them, and save")
		}
		if file.Calculation.Pending && !saved.isCalculated {
			problem := saved.firstZero.warning(report.NeverCalculated, "the formula is read as 0, but seems never to have been calculated: "+
				"the program that wrote the workbook left that to Excel; open it in Excel, let it calculate, and save it")
			problem.Count = saved.zeros
			s.book.log.problems.Add(problem)
		}
	}
}
