package reader

import (
	"github.com/gocarina/gocsv"

	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
)

// decode gives a record for each of a form's rows. A record's fields are
// strings, because gocsv's own numbers would turn 1,234 into 1.234.
func decode[Record any](f *form, log *log) ([]Record, error) {
	names := layouts[f.role].columns
	lines := formLines{names}
	for _, r := range f.rows {
		line := make([]string, len(names))
		for i, name := range names {
			cell, at := f.cell(r, name)
			if err := cell.Err(); err != nil {
				if name == formulaColumn {
					err = tookForItsOwn(cell)
				}
				log.problems.Add(at.problem(report.Fatal, complaint(name, cell, err)))
			}
			line[i] = cell.String()
		}
		lines = append(lines, line)
	}
	var records []Record
	return records, gocsv.UnmarshalDecoder(lines, &records)
}

// formLines is a [gocsv.Decoder] of lines that package [sheet] has split.
type formLines [][]string

func (l formLines) GetCSVRows() ([][]string, error) { return l, nil }

// blank reports whether a cell is empty.
func blank(cell sheet.Cell) bool { return cell.Kind == sheet.Blank }
