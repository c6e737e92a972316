package reader_test

import (
	"os"
	"path/filepath"
	"testing"

	"xlval/reader"
)

// inFolders returns the plain book's path, with files of one policy each around it.
func inFolders(t *testing.T, changes sheets, ids map[string]string) string {
	book := plainBook.with(changes).write(t)[0]
	for name, id := range ids {
		path := filepath.Join(filepath.Dir(book), name)
		must(t, os.MkdirAll(filepath.Dir(path), 0o700))
		content := []byte("Policy,Product,Issue age,Term,Sum assured\n" + id + ",Term,40,1,1000\n")
		if filepath.Ext(name) == ".xlsx" {
			content = sheets{"Policies": "Policy|Product|Issue age|Term|Sum assured\n" + id + "|Term|40|1|1000"}.workbook(t, []string{"Policies"})
		}
		must(t, os.WriteFile(path, content, 0o600))
	}
	return book
}

func TestPolicySheetsTellsFilesApart(t *testing.T) {
	book := inFolders(t, sheets{"Policies": ""}, map[string]string{"a/x.csv": "A", "b/x.csv": "B", "x.csv": "X", "old/a/x.csv": "O",
		"a/w.xlsx": "WA", "b/w.xlsx": "WB", "Acme, Inc; Ltd/p.csv": "C", "O'Neil/!new/p.csv": "N", "y z.csv": "Y", "y_z.csv": "Z"})
	for _, test := range []struct{ names, given, want string }{
		{`a\x.csv, b\x.csv`, "", "A B"},
		{`b/x.csv; a/x.csv`, "", "B A"},
		{`a\x.csv, x.csv, old\a\x.csv`, "", "A X O"},
		{`x.csv, a\x.csv`, "a/x.csv", "A X"},
		{`a\x.csv, b\x.csv`, "b/x.csv", "B A"},
		{`a\x.csv, b\..\a\x.csv`, "", "A"},
		{`x.csv`, "b/x.csv", "B"},
		{`moved\x.csv`, "b/x.csv", "B"},
		{`y z.csv, y_z.csv`, "", "Y Z"},
		{`a\w.xlsx!Policies, b\w.xlsx`, "", "WA WB"},
		{`"Acme, Inc; Ltd\p.csv", O'Neil\!new\p.csv`, "", "C N"},
		{"\"a\\x.csv\"\n“b\\x.csv”", "", "A B"},
		{`"a\w.xlsx"!Policies, 'b\w.xlsx'!'Policies'`, "", "WA WB"},
	} {
		paths := []string{book}
		if test.given != "" {
			paths = append(paths, filepath.Join(filepath.Dir(book), test.given))
		}
		o := loadFiles(t, paths, reader.Options{Set: []string{"Policy sheets=" + test.names}}).expect(t)
		equal(t, test.names, each(o, id), test.want)
	}
}

func TestNamesakeDoesNotHideAMissingFile(t *testing.T) {
	book := inFolders(t, sheets{"Policies": ""}, map[string]string{"a/x.csv": "A"})
	for _, paths := range [][]string{{book}, {book, filepath.Join(filepath.Dir(book), "a", "x.csv")}} {
		for _, names := range []string{`a\x.csv, b\x.csv`, `b\x.csv, a\x.csv`, `a\x.csv, x.csv`} {
			loadFiles(t, paths, reader.Options{Set: []string{"Policy sheets=" + names}}).expect(t, "fatal --set: no such sheet or file holds policies")
		}
	}
}

func TestPolicySheetsMayNameANamesakeOfTheWorkbook(t *testing.T) {
	book := inFolders(t, nil, map[string]string{"old/book.xlsx": "OLD"})
	o := loadFiles(t, []string{book}, reader.Options{Set: []string{`Policy sheets=old\book.xlsx!Policies`}})
	equal(t, "ids", each(o, id), "OLD")
}

func TestColumnsTellsFilesApart(t *testing.T) {
	book := inFolders(t, sheets{"Policies": "", "Columns": "Column|Value|Sheet\nCount|2|a\\x.csv\nCount|3|b/x.csv"}, map[string]string{"a/x.csv": "A", "b/x.csv": "B"})
	o := loadFiles(t, []string{book}, reader.Options{Set: []string{`Policy sheets=a\x.csv, b\x.csv`}}).expect(t)
	equal(t, "counts", [2]float64{o.rows[0].Count, o.rows[1].Count}, [2]float64{2, 3})
}
