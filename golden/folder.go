package golden

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Workbooks returns the paths with each folder replaced by the valued workbooks
// in it and below it, in order of name. A folder that has none is an error.
func Workbooks(paths []string) ([]string, error) {
	var all []string
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			all = append(all, path)
			continue
		}
		before := len(all)
		err := fs.WalkDir(os.DirFS(path), ".", func(name string, entry fs.DirEntry, err error) error {
			if name = filepath.Join(path, filepath.FromSlash(name)); err == nil && !entry.IsDir() && mayBeValued(name) {
				all = append(all, name)
			}
			return err
		})
		if err != nil {
			return nil, fmt.Errorf("cannot search the folder %s: %w", path, err)
		}
		if len(all) == before {
			return nil, fmt.Errorf("the folder %s holds no valued workbook", path)
		}
	}
	return all, nil
}

// mayBeValued passes over only what plainly is not, so that a golden workbook
// that is damaged or has lost its seal is reported and not missed.
func mayBeValued(path string) bool {
	name := strings.ToLower(filepath.Base(path))
	extension := filepath.Ext(name)
	if extension != ".xlsx" && extension != ".xlsm" || strings.HasPrefix(name, "~$") || strings.HasPrefix(name, ".") {
		return false
	}
	if strings.HasSuffix(name, ".valued"+extension) {
		return true
	}
	book, err := open(path, Options{})
	if err != nil {
		return true
	}
	defer book.file.Close()
	return book.seal != nil
}
