// Package cases lists the inputs of the golden workbooks. A case is known by its
// NAME.expected.csv. Its input is NAME.xlsx beside that or, for sample-NAME, the sample.
package cases

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"xlval/internal/base/each"
	"xlval/samples"
)

// ExpectedSuffix follows a case's name in that of its file of expected values.
const ExpectedSuffix = ".expected.csv"

// Names lists the cases in a folder, in order.
func Names(dir string) ([]string, error) {
	names, err := fs.Glob(os.DirFS(dir), "*"+ExpectedSuffix)
	if len(names) == 0 {
		return nil, fmt.Errorf("there are no cases in %s", dir)
	}
	return each.Map(names, func(name string) string { return strings.TrimSuffix(name, ExpectedSuffix) }), err
}

// figuresOnly are the cases that are held to their expected values alone.
var figuresOnly = []string{
	"loan-cover", "long-term-care", "mortgage", "paid-up", "paid-up-option", "pension-plan", "premiums-back", "rate-card", "renewable-term", "with-profits",
}

// Golden lists those of a folder's cases that have a golden workbook.
func Golden(dir string) ([]string, error) {
	names, err := Names(dir)
	return slices.DeleteFunc(names, func(name string) bool { return slices.Contains(figuresOnly, name) }), err
}

// Previous names the golden workbook that a case's Movement starts from, or is "". It comes earlier in [Names].
func Previous(name string) string {
	return map[string]string{"treaty-movement": "sample-retentions.valued.xlsx"}[name]
}

// Input returns a case's workbook.
func Input(dir, name string) ([]byte, error) {
	if sample, is := strings.CutPrefix(name, "sample-"); is {
		return samples.Bytes(sample)
	}
	return os.ReadFile(filepath.Join(dir, name+".xlsx"))
}
