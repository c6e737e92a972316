package reader_test

import (
	"os"
	"path/filepath"
	"testing"

	"xlval/reader"
)

func TestFilesOutsideTheFolderAreMarked(t *testing.T) {
	for name, outside := range map[string]bool{"": false, "data/": false, "data/../": false, "../": true, `..\`: true} {
		paths := plainBook.with(sheets{
			"Basis":      "Setting|Base\nInterest|0.05\nPolicy sheets|" + name + "agency.csv",
			"Policies":   "",
			"Tables":     "Table|Source\nq|" + name + "q.csv",
			"Decrements": "Product|Cause|Table\nTerm|death|q",
		}).write(t)
		for _, folder := range []string{".", "..", "data"} {
			folder = filepath.Join(filepath.Dir(paths[0]), folder)
			must(t, os.MkdirAll(folder, 0o700))
			must(t, os.WriteFile(filepath.Join(folder, "agency.csv"), []byte("Policy,Product,Issue age,Term,Sum assured\nP1,Term,40,1,1000\n"), 0o600))
			must(t, os.WriteFile(filepath.Join(folder, "q.csv"), []byte("Age,q\n40,0.01\n41,0.02\n42,1\n"), 0o600))
		}
		o := loadFiles(t, paths, reader.Options{})
		if outside {
			o.expect(t, "note : agency.csv', which is outside its folder", "note : q.csv', which is outside its folder")
		} else {
			o.expect(t)
		}
		files := o.Inputs().Files
		equal(t, name+" files", [3]bool{files[0].Outside, files[1].Outside, files[2].Outside}, [3]bool{false, outside, outside})
	}
}
