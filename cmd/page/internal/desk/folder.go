package desk

import (
	"fmt"
	"io/fs"
	"path"
	"strings"
	"testing/fstest"
)

// folder stands in for the disk. A browser tells a file's name and not where it was, so
// a path in the workbook means the chosen file of that name, whatever the case.
type folder struct {
	fstest.MapFS
	// chosen has the book's files by their names in lower case, and reached the path by
	// which each has been asked for.
	chosen, reached map[string]string
	// clash is set if two paths led to one file, which can be right for only one of them.
	clash error
}

func newFolder() *folder {
	return &folder{MapFS: fstest.MapFS{}, chosen: map[string]string{}, reached: map[string]string{}}
}

// put adds a file, and returns its path. Last month's workbook and the other
// system's file go in folders of their own if their names are taken.
func (f *folder) put(role Role, name string, content []byte) (string, error) {
	switch _, taken := f.chosen[strings.ToLower(name)]; {
	case taken && role == Book:
		return "", fmt.Errorf("two of the files are called %s, and the page cannot tell them apart; rename one", name)
	case taken:
		name = path.Join(string(role), name)
	case role == Book:
		f.chosen[strings.ToLower(name)] = name
	}
	f.MapFS[name] = &fstest.MapFile{Data: content}
	return name, nil
}

// OpenLoose makes the folder a [sheet.Loose].
func (f *folder) OpenLoose(asked string) (fs.File, error) {
	name, isChosen := f.chosen[strings.ToLower(path.Base(asked))]
	if !isChosen || asked != name && f.MapFS[asked] != nil {
		return f.Open(asked)
	}
	if first, ok := f.reached[name]; ok && !strings.EqualFold(first, asked) {
		f.clash = fmt.Errorf("the workbook takes files from both %s and %s, and the page cannot tell them apart, since a browser hides folders; "+
			"give the files different names, or use the program", first, asked)
		return nil, f.clash
	}
	f.reached[name] = asked
	return f.Open(name)
}
