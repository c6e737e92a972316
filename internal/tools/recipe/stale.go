package recipe

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
)

// Stale builds each recipe NAME.txt in dir, and returns by path each NAME.xlsx
// that is missing there or differs, with the content that it should have.
func Stale(dir string) (map[string][]byte, error) {
	recipes, err := filepath.Glob(filepath.Join(dir, "*.txt"))
	if err != nil {
		return nil, err
	}
	stale := map[string][]byte{}
	for _, path := range recipes {
		sheets, err := read(path)
		if err != nil {
			return nil, err
		}
		fresh, err := build(sheets)
		if err != nil {
			return nil, err
		}
		path = strings.TrimSuffix(path, ".txt") + ".xlsx"
		if committed, err := os.ReadFile(path); err != nil || !sameParts(committed, fresh) {
			stale[path] = fresh
		}
	}
	return stale, nil
}

// sameParts compares two packages unpacked, because compression varies with the
// version of Go.
func sameParts(a, b []byte) bool {
	first, err := unpack(a)
	if err != nil {
		return false
	}
	second, err := unpack(b)
	return err == nil && maps.EqualFunc(first, second, bytes.Equal)
}

func unpack(content []byte) (map[string][]byte, error) {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, err
	}
	parts := map[string][]byte{}
	for _, file := range archive.File {
		if parts[file.Name], err = fs.ReadFile(archive, file.Name); err != nil {
			return nil, err
		}
	}
	return parts, nil
}
