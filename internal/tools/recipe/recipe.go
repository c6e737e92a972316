// Package recipe builds the template and the samples from text that can be
// reviewed.
//
// A recipe is a txtar archive with a file for each sheet. A line is a row, with
// "|" between its cells. Numbers, percentages and ISO dates become such cells,
// and all else is text. Three things go beyond that:
//
//   - "from NAME.txt", before the first sheet, starts from another recipe's
//     sheets; one of the same name replaces it.
//   - A sheet whose only line is "@NAME" is made by the code that [lists] names.
//   - The sheet called Guide is prose; see [workbook.addGuide].
package recipe

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"xlval/internal/base/each"

	"github.com/rogpeppe/go-internal/txtar"
)

// sheet is a sheet's name and its rows of text, the header first.
type sheet struct {
	name string
	rows [][]string
}

// read returns the sheets of the recipe at path.
func read(path string) ([]sheet, error) {
	archive, err := txtar.ParseFile(path)
	if err != nil {
		return nil, err
	}
	var sheets []sheet
	for line := range strings.Lines(string(archive.Comment)) {
		if base, ok := strings.CutPrefix(strings.TrimSpace(line), "from "); ok {
			if sheets, err = read(filepath.Join(filepath.Dir(path), base)); err != nil {
				return nil, err
			}
		}
	}
	for _, file := range archive.Files {
		text := strings.TrimSpace(string(file.Data))
		rows := readRows(text)
		if name, byCode := strings.CutPrefix(text, "@"); byCode {
			if lists[name] == nil {
				return nil, fmt.Errorf("%s, sheet %s: no code makes @%s", path, file.Name, name)
			}
			rows = lists[name]()
		}
		if i := slices.IndexFunc(sheets, func(s sheet) bool { return s.name == file.Name }); i >= 0 {
			sheets[i].rows = rows
		} else {
			sheets = append(sheets, sheet{file.Name, rows})
		}
	}
	if len(sheets) == 0 {
		return nil, fmt.Errorf("%s has no sheets", path)
	}
	return sheets, nil
}

func readRows(text string) (rows [][]string) {
	for line := range strings.Lines(text) {
		rows = append(rows, each.Map(strings.Split(line, "|"), strings.TrimSpace))
	}
	return rows
}
