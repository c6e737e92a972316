package reader

import (
	"cmp"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
)

// A name in Policy sheets ends at a comma, a semicolon or a line break, but not within
// the quotes that Explorer puts round a path, or those that Excel puts round a sheet.
var (
	listedName   = regexp.MustCompile(`\s*(?:'[^']*'!)?(?:"[^"]*"|“[^”]*”|!'[^']*'|[^,;\n])+`)
	doubleQuotes = strings.NewReplacer(`"`, "", "“", "", "”", "")
)

func asSheetNames(v value) (names []string, _ error) {
	for _, name := range listedName.FindAllString(v.cell.String(), -1) {
		if name = parse.Trim(name); strings.HasPrefix(name, `"`) || strings.HasPrefix(name, "“") {
			name = parse.Trim(doubleQuotes.Replace(name))
		}
		if name != "" {
			names = append(names, name)
		}
	}
	return names, nil
}

// choosePolicies settles which sheets hold policies. Names, if given, replace the
// workbooks' sheets called Policies; a further file that would otherwise supply
// nothing goes by its header.
func (s *sources) choosePolicies(names []string, at place, rules mapping, log *log) error {
	fitPolicies := func(in *input, top []sheet.Row) { in.fitPolicies(top, rules) }
	meant := make([][]*input, len(names))
	for i, name := range names {
		var err error
		if meant[i], err = s.sheetsMeant(name, names); err != nil {
			return err
		}
	}
	if err := s.chooseCodePages(log); err != nil {
		return err
	}
	for _, in := range s.withRole(policiesRole) {
		if len(names) > 0 && !in.isText() && !slices.Contains(slices.Concat(meant...), in) {
			if in.role, in.passedOver = "", true; in.fileName == "" {
				log.note(in.whole(), "the sheet is not read, since Policy sheets does not name it")
			}
		}
	}
	for i, name := range names {
		called := func(in *input) bool {
			return slices.Contains(meant[i], in) && (in.role == "" || in.role == policiesRole)
		}
		if found := s.where(called); len(found) == 1 {
			found[0].role = policiesRole
		} else if err := s.fit(called, fitPolicies); err != nil {
			return err
		}
		switch {
		case slices.ContainsFunc(s.withRole(policiesRole), called):
		case s.asRun:
			log.fatal(at, "Policy sheets names %s, but the run read no policies from it; value the workbook again", quote(name))
		default:
			log.fatal(at, "Policy sheets names %s, but no such sheet or file holds policies%s", quote(name), hint(name, s.names(),
				"correct it, put it in double quotes if a comma is part of it, or give the file after the workbook on the command line"))
		}
	}
	return s.fit(func(in *input) bool { return in.fileName != "" && s.isIdle(in) || in.isText() }, fitPolicies)
}

// filePart is all of a name in Policy sheets but its !sheet.
func filePart(name string) string {
	file, tab := splitSheetName(name)
	return cmp.Or(file, tab)
}

func (s *sources) pathOf(name string) string {
	return sheet.From(filepath.Dir(s.opened[0].Path), filePart(name))
}

// sheetsMeant returns the sheets that one of the names in Policy sheets means. A name
// with a folder means the file that is there. Failing that, a sheet or a file of the
// name that is open already will do, unless another of the names means it.
func (s *sources) sheetsMeant(name string, names []string) ([]*input, error) {
	path, hasFolder := s.pathOf(name), baseName(filePart(name)) != filePart(name)
	isAnothers := func(in *input) bool {
		return slices.ContainsFunc(names, func(other string) bool {
			if s.asRun { // there are only the recorded paths to go by
				return hasFolder && in.isCalled(other) && sharedEnd(filePart(other), in.file.Path) > sharedEnd(filePart(name), in.file.Path)
			}
			its := s.pathOf(other)
			return its != path && (in.standsFor == its || s.options.Files.Same(its, in.file.Path) && (hasFolder || in.isCalled(other)))
		})
	}
	open := s.where(func(in *input) bool { return in.isCalled(name) && (in.hasName(name) || !isAnothers(in)) })
	if !s.asRun && s.isFile(path) && (hasFolder || len(open) == 0) {
		return s.fetch(name)
	}
	for _, in := range open {
		if in.hasName(name) {
			continue
		}
		if in.standsFor = path; s.asRun {
			s.namedPaths[in.file.Path] = filePart(name)
		}
	}
	return open, nil
}

// fetch returns the sheets that a name picks out of its file, which is opened
// unless it is open. Nothing else is then read from it.
func (s *sources) fetch(name string) ([]*input, error) {
	path := s.pathOf(name)
	at := slices.IndexFunc(s.files, func(file *sheet.File) bool { return s.options.Files.Same(path, file.Path) })
	file, tab := splitSheetName(name)
	isPicked := func(in *input) bool { return file == "" || in.hasName(tab) }
	if at < 0 {
		before := len(s.inputs)
		if err := s.openFurther(path); err != nil {
			return nil, err
		}
		at, s.namedPaths[path] = len(s.files)-1, filePart(name)
		for _, in := range s.inputs[before:] {
			if in.role != policiesRole || !isPicked(in) {
				in.role, in.tablesName, in.passedOver = "", "", true
			}
		}
	}
	return s.where(func(in *input) bool { return in.file == s.files[at] && isPicked(in) }), nil
}
