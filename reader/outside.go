package reader

import (
	"path/filepath"
	"slices"
	"strings"

	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
)

// markOutside notes the files that the workbook itself names, as a table's Source
// or in Policy sheets, and that lie outside its folder. Whoever values a workbook
// that was sent to them has not chosen those files, yet the result carries their contents.
func (b *Book) markOutside() {
	s := &b.sources
	tableFiles := b.model.tables.Files()
	for i := range b.inputs.Files[1:] {
		file := &b.inputs.Files[i+1]
		name := s.namedPaths[file.Path]
		if slices.ContainsFunc(tableFiles, func(t report.File) bool { return t.Path == file.Path }) {
			name = file.Path
		}
		if file.Outside = name != "" && isOutside(name, filepath.Dir(s.opened[0].Path)); file.Outside {
			b.log.note(place{file: baseName(file.Path)}, "the workbook takes %s from %s, which is outside its folder; "+
				"the valued workbook carries a copy, so make sure that it is meant before you pass that on", file.Role, quote(name))
		}
	}
}

// isOutside reports whether a path, as a workbook on any system writes it, leads out of the workbook's folder.
func isOutside(name, folder string) bool {
	path := filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	if filepath.IsLocal(path) {
		return strings.Contains(path, ":") // a drive of another system
	}
	folder, err := filepath.Abs(folder)
	within, relErr := filepath.Rel(folder, sheet.From(folder, name))
	return err != nil || relErr != nil || !filepath.IsLocal(within)
}
