package reader

import (
	"slices"
	"strings"

	"xlval/internal/base/report"
	"xlval/internal/base/seal"
	"xlval/internal/base/sheet"
)

// lastRunSheets returns, by file, the sheets of a role that a valued workbook's last run had from further files.
func (s *sources) lastRunSheets(r role) (paths []string, sheets map[string][]string) {
	if s.seal == nil || s.asRun {
		return nil, nil
	}
	sheets = map[string][]string{}
	for _, written := range s.seal.Written {
		if written.Role == seal.CopyRole && strings.HasSuffix(written.Title, " "+string(r)) && !slices.Contains(sheets[written.File], written.Original) {
			if sheets[written.File] == nil {
				paths = append(paths, written.File)
			}
			sheets[written.File] = append(sheets[written.File], written.Original)
		}
	}
	return paths, sheets
}

// checkLastRun makes sure that a valued workbook loses no input by being valued
// again. As many files as before are taken to be next month's.
func (b *Book) checkLastRun(namesLists bool) error {
	s := &b.sources
	for _, r := range []role{policiesRole, columnsRole, decrementsRole, cashFlowsRole} {
		paths, sheets := s.lastRunSheets(r)
		given := slices.DeleteFunc(slices.Clone(s.files[1:]), func(file *sheet.File) bool {
			return !slices.ContainsFunc(s.withRole(r), func(in *input) bool { return in.file == file })
		})
		if len(given) >= len(paths) || len(s.withRole(r)) == 0 && r != columnsRole { // which is an error
			continue
		}
		for _, path := range paths {
			if slices.ContainsFunc(given, func(file *sheet.File) bool { return path == likeliest(paths, file.Path) }) {
				continue
			}
			if r == policiesRole && len(given) == 0 && !namesLists {
				if carried, err := b.addCarriedLists(path, sheets[path]); err != nil {
					return err
				} else if carried {
					continue
				}
			}
			b.log.warn(report.FileNotGiven, place{file: baseName(path)}, "the last run of this workbook also read %s from this file, and this run "+
				"does not; give it after the workbook on the command line, unless it is meant to be left out", r)
		}
	}
	return nil
}

// addCarriedLists values the workbook's copy of a file's lists, unless that is gone or they have been pasted into its own.
func (b *Book) addCarriedLists(path string, names []string) (bool, error) {
	s, m := &b.sources, b.model
	files, _ := s.seal.Files() // damaged copies are as good as none
	at := slices.IndexFunc(files, func(file *sheet.File) bool { return file.Path == path })
	if at < 1 {
		return false, nil
	}
	var lists []*list
	for _, name := range names {
		in := newInput(files[at], name, false)
		in.role = policiesRole
		l, err := openList(in, b.rules, m.notation, b.log)
		if err != nil || l == nil || slices.ContainsFunc(m.lists, l.overlaps) {
			return false, err
		}
		lists = append(lists, l)
	}
	for _, l := range lists {
		s.inputs, m.lists = append(s.inputs, l.input), append(m.lists, l)
	}
	s.files = append(s.files, files[at])
	s.tellApart()
	b.log.warn(report.FileNotGiven, place{file: baseName(path)}, "the last run of this workbook also read this file, so its policies are valued "+
		"from the workbook's copy, as they were then; give the file after the workbook on the command line, or name the lists in the setting Policy sheets")
	return true, nil
}

// overlaps reports whether another list has any of the first ids of this one.
func (l *list) overlaps(other *list) bool {
	top, _ := l.top() // it has been read before
	ids := map[string]bool{}
	for _, row := range top {
		if row.Index > l.header && l.hasAge(&row) {
			ids[l.own(l.id, &row).String()] = true
		}
	}
	delete(ids, "")
	for row, err := range other.file.Rows(other.name) {
		if err == nil && ids[other.own(other.id, row).String()] {
			return true
		}
	}
	return false
}
