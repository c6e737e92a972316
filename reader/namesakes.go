package reader

import (
	"path"
	"slices"
	"strings"

	"xlval/internal/base/parse"
)

// baseName is a path's last part, whichever system's slashes it has.
func baseName(path string) string { return path[strings.LastIndexAny(path, `/\`)+1:] }

func pathParts(name string) []string {
	return strings.Split(path.Clean(strings.ReplaceAll(name, `\`, "/")), "/")
}

// sharedEnd counts the last parts that two paths have in common. Paths are compared
// as text, since those that a valued workbook records may be of another machine.
func sharedEnd(a, b string) (n int) {
	first, second := pathParts(a), pathParts(b)
	for n < min(len(first), len(second)) && parse.Fold(first[len(first)-1-n]) == parse.Fold(second[len(second)-1-n]) {
		n++
	}
	return n
}

// tellApart gives the sheets of further files as much of their paths as is needed
// where files in several folders have one name.
func (s *sources) tellApart() {
	for _, in := range s.inputs {
		in.namesakes = nil
		shared := 0
		for i, other := range s.files {
			if n := sharedEnd(in.file.Path, other.Path); n > 0 && other != in.file {
				if in.namesakes = append(in.namesakes, other.Path); i > 0 {
					shared = max(shared, n)
				}
			}
		}
		if parts := pathParts(in.file.Path); in.fileName != "" {
			in.fileName = strings.Join(parts[max(0, len(parts)-1-shared):], "/")
		}
	}
}

// isFile reports whether a path ends in the name of the sheet's file, and fits no namesake better.
func (in *input) isFile(name string) bool {
	shared := sharedEnd(name, in.file.Path)
	return shared > 0 && !slices.ContainsFunc(in.namesakes, func(other string) bool { return sharedEnd(name, other) > shared })
}

// likeliest returns the one of some paths that is most like another, or "" if none has its file's name.
func likeliest(paths []string, like string) (best string) {
	most := 0
	for _, path := range paths {
		if shared := sharedEnd(path, like); shared > most {
			best, most = path, shared
		}
	}
	return best
}
