package source

import (
	"errors"
	"math"
	"slices"
	"strings"

	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
)

// ErrNotAvailable is the error of an entry that says there is no rate, as #N/A does.
var ErrNotAvailable = errors.New("gives no rate")

// Entry is one value of a table.
type Entry struct {
	// Value is NaN for a blank, and where Err is set.
	Value float64
	// Err says why the text that is Shown is no number, and reads on from it.
	Err   error
	Shown string
	// Signed says that the cell shows a percent or per-mille sign, which Value
	// already allows for.
	Signed bool
}

// Blank reports whether the source has nothing here.
func (e Entry) Blank() bool { return e.Err == nil && math.IsNaN(e.Value) }

var notAvailable = []string{"#N/A", "N/A", "n/a", "NA", ".", "..", "...", "-", "–", "—"}

// ReadEntry reads a cell, and any text in it with the given decimal mark.
func ReadEntry(cell sheet.Cell, mark parse.Mark) Entry {
	if cell.Kind == sheet.Blank {
		return Entry{Value: math.NaN()}
	}
	value, err := cell.Float(mark)
	if slices.Contains(notAvailable, cell.Text) {
		err = ErrNotAvailable
	}
	if err != nil {
		return Entry{Value: math.NaN(), Err: err, Shown: cell.String()}
	}
	return Entry{Value: value, Signed: cell.Style == sheet.Percent || strings.ContainsAny(cell.Text, "%‰")}
}

// isNumeric reports whether a cell is a number under some decimal mark.
func isNumeric(cell sheet.Cell) bool {
	_, err := cell.Float(parse.EitherMark)
	return err == nil || errors.Is(err, parse.ErrAmbiguousMark)
}

// Sheet is a grid of cells, with where it lies and how its text is read.
type Sheet struct {
	*sheet.Grid
	// File and Name go into the tables that are found.
	File, Name string
	// Mark is the decimal mark of texts that prove none. If Forced, it is that of all texts.
	Mark   parse.Mark
	Forced bool

	// curves has the cells whose terms were rewritten, by row and column.
	curves map[[2]int]*curve
	// written is the grid before its labels were rewritten, or nil.
	written *sheet.Grid
	// piecemeal is set by [Sheet.Pieces].
	piecemeal bool
}

// fill reads the entries of a table whose places are set. Its own texts settle
// their decimal mark, or else the given one does.
func (s Sheet) fill(t *Table, otherwise parse.Mark) {
	at := func(row, column int) sheet.Cell {
		if t.Turned {
			row, column = column, row
		}
		return s.At(row, column)
	}
	mark := s.Mark
	if !s.Forced {
		mark = proveMark(at, t.RowAt, t.ColumnAt, otherwise)
	}
	t.File, t.Sheet = s.File, s.Name
	t.Entries = make([][]Entry, len(t.RowAt))
	for i, row := range t.RowAt {
		t.Entries[i] = make([]Entry, len(t.ColumnAt))
		for j, column := range t.ColumnAt {
			t.Entries[i][j] = ReadEntry(at(row, column), mark)
		}
	}
}

func proveMark(at func(row, column int) sheet.Cell, rows, columns []int, otherwise parse.Mark) parse.Mark {
	var evidence parse.Evidence
	for _, row := range rows {
		for _, column := range columns {
			if cell := at(row, column); cell.Kind == sheet.Text {
				evidence.SeeNumber(cell.Text)
			}
		}
	}
	return evidence.ColumnMark(otherwise)
}

func (s Sheet) hasNumber(row int, columns []int) bool {
	return slices.ContainsFunc(columns, func(column int) bool { return isNumeric(s.At(row, column)) })
}

func isTotal(cell sheet.Cell) bool {
	word, _, _ := strings.Cut(strings.TrimRight(parse.Fold(cell.Text), ":"), " ")
	return slices.Contains([]string{"total", "totals", "sum", "checksum", "check", "average", "mean", "grand"}, word)
}
