package recipe

import (
	_ "embed" // for help.txtar
	"fmt"
	"strings"

	"github.com/rogpeppe/go-internal/txtar"
	"github.com/xuri/excelize/v2"

	cells "xlval/internal/base/sheet"
)

//go:embed help.txtar
var helpText []byte

// help is the note and the drop-down list of a column, or of a row of Basis.
type help struct{ note, choices string }

// helpFor returns a sheet's help, by the name of the column or setting.
func helpFor(sheetName string) map[string]help {
	helps := map[string]help{}
	for _, file := range txtar.Parse(helpText).Files {
		if strings.HasPrefix(sheetName, file.Name) {
			for _, row := range readRows(string(file.Data)) {
				helps[row[0]] = help{note: row[2], choices: row[1]}
			}
		}
	}
	return helps
}

const lastRow = excelize.TotalRows - 1

func (w *workbook) addHelp(s sheet) {
	helps := helpFor(s.name)
	for col, name := range s.rows[0] {
		w.addNote(s.name, cells.Ref(0, col), helps[name].note)
		w.addChoices(s.name, cells.Range{Top: 1, Left: col, Bottom: lastRow, Right: col}, helps[name].choices)
	}
	if s.name != "Basis" {
		return
	}
	lastBasis := len(s.rows[0]) - 1
	if s.rows[0][lastBasis] == "Notes" {
		lastBasis--
	}
	for row := 1; row < len(s.rows); row++ {
		w.addChoices(s.name, cells.Range{Top: row, Left: 1, Bottom: row, Right: lastBasis}, helps[s.rows[row][0]].choices)
	}
}

func (w *workbook) addNote(sheetName, ref, note string) {
	if note == "" {
		return
	}
	const pixelsWide, charactersWide, pixelsPerLine = 320, 45, 18
	w.check(w.file.AddComment(sheetName, excelize.Comment{Cell: ref, Author: "xlval", Text: note,
		Width: pixelsWide, Height: uint(pixelsPerLine * (linesFor(note, charactersWide) + 1))}))
}

// addChoices offers a list, given with commas or as "=" and a range. It does not
// enforce it, because {Column} and forms such as beta(2, 3) are allowed too.
func (w *workbook) addChoices(sheetName string, area cells.Range, choices string) {
	if choices == "" {
		return
	}
	list := excelize.NewDataValidation(true)
	list.Sqref = area.String()
	if source, ok := strings.CutPrefix(choices, "="); ok {
		list.SetSqrefDropList(source)
	} else if err := list.SetDropList(strings.Split(choices, ", ")); err != nil {
		w.check(fmt.Errorf("the list %q: %w", choices, err))
	}
	w.check(w.file.AddDataValidation(sheetName, list))
}
