// Package cases lists the inputs of the golden workbooks. A case is known by its
// NAME.expected.csv. Its input is NAME.xlsx beside that or, for sample-NAME, the sample.
package cases

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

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
	for i, name := range names {
		names[i] = strings.TrimSuffix(name, ExpectedSuffix)
	}
	return names, err
}

// Input returns a case's workbook.
func Input(dir, name string) ([]byte, error) {
	if sample, is := strings.CutPrefix(name, "sample-"); is {
		return samples.Bytes(sample)
	}
	return os.ReadFile(filepath.Join(dir, name+".xlsx"))
}
