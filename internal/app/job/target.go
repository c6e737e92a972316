package job

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"xlval/internal/base/sheet"
)

const valuedTag = ".valued"

// workbookPath returns the workbook to write, or "" if only CSV files are wanted.
func (o Output) workbookPath(main string, format sheet.Format, previous string) (string, error) {
	path := o.Path
	switch {
	case o.InPlace && format != sheet.XLSX && format != sheet.XLSM:
		return "", fmt.Errorf("--in-place needs an .xlsx or .xlsm workbook, and %s is not one; leave it out, or give -o", main)
	case o.InPlace:
		path = main
	case path != "" && SameFile(path, main):
		return "", fmt.Errorf("-o names the input itself, %s; give another name, or --in-place to add the results to it", main)
	case path == "" && o.CSVDir == "":
		path = valuedName(main, format)
	}
	if SameFile(path, previous) {
		return "", fmt.Errorf("the results would replace the previous valuation, %s; give them another name with -o", previous)
	}
	return path, nil
}

// valuedName is NAME.valued.xlsx for NAME.xlsx, and for NAME.valued.xlsx too: a
// valued workbook is brought up to date, not copied under a longer name.
func valuedName(path string, format sheet.Format) string {
	extension := ".xlsx"
	if format == sheet.XLSM {
		extension = ".xlsm"
	}
	if strings.HasSuffix(strings.ToLower(path), valuedTag+extension) {
		return path
	}
	return Stem(path) + valuedTag + extension
}

// Stem is a path without its extension and without ".valued".
func Stem(path string) string {
	stem := strings.TrimSuffix(path, filepath.Ext(path))
	if tag := filepath.Ext(stem); strings.EqualFold(tag, valuedTag) {
		return strings.TrimSuffix(stem, tag)
	}
	return stem
}

// SameFile reports whether two paths lead to one existing file.
func SameFile(a, b string) bool {
	first, err := os.Stat(a)
	if err != nil {
		return false
	}
	second, err := os.Stat(b)
	return err == nil && os.SameFile(first, second)
}
