package main

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/xuri/excelize/v2"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"xlval": main})
}

// TestScripts runs each scenario in testdata/script as a user would.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 filepath.Join("testdata", "script"),
		RequireExplicitExec: true,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits, "set": setCell, "sheets": listSheets, "encrypt": encrypt, "files": listFiles, "json": jsonField,
		},
	})
}

// exits STATUS ARG... runs xlval, which must end with that exit status.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	status := 0
	if err := ts.Exec("xlval", args[1:]...); err != nil {
		exit, ok := err.(*exec.ExitError) //nolint:errorlint // testscript does not wrap it
		if !ok {
			ts.Fatalf("%v", err)
		}
		status = exit.ExitCode()
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}

func openWorkbook(ts *testscript.TestScript, name string) *excelize.File {
	file, err := excelize.OpenFile(ts.MkAbs(name), excelize.Options{Password: ts.Getenv(passwordVariable)})
	ts.Check(err)
	return file
}

// set BOOK SHEET CELL VALUE edits a workbook.
func setCell(ts *testscript.TestScript, _ bool, args []string) {
	file := openWorkbook(ts, args[0])
	if number, err := strconv.ParseFloat(args[3], 64); err == nil {
		ts.Check(file.SetCellValue(args[1], args[2], number))
	} else {
		ts.Check(file.SetCellValue(args[1], args[2], args[3]))
	}
	ts.Check(file.Save())
}

// sheets BOOK prints a workbook's sheets, one to a line.
func listSheets(ts *testscript.TestScript, _ bool, args []string) {
	fmt.Fprintln(ts.Stdout(), strings.Join(openWorkbook(ts, args[0]).GetSheetList(), "\n"))
}

// encrypt BOOK PASSWORD encrypts a workbook in place.
func encrypt(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(openWorkbook(ts, args[0]).Save(excelize.Options{Password: args[1]}))
}

// files NAME... checks that the current folder holds just these files, hidden ones included.
func listFiles(ts *testscript.TestScript, _ bool, want []string) {
	var found []string
	ts.Check(fs.WalkDir(os.DirFS(ts.MkAbs(".")), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			found = append(found, path)
		}
		return err
	}))
	if strings.Join(found, "|") != strings.Join(want, "|") {
		ts.Fatalf("the folder holds %q, want %q", found, want)
	}
}

// json FILE PATH VALUE checks a field, such as bases.0.name, of a file that is one JSON document.
func jsonField(ts *testscript.TestScript, _ bool, args []string) {
	var value any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(args[0])), &value))
	for step := range strings.SplitSeq(args[1], ".") {
		switch parent := value.(type) {
		case map[string]any:
			value = parent[step]
		case []any:
			index, err := strconv.Atoi(step)
			ts.Check(err)
			value = parent[index]
		default:
			ts.Fatalf("%s has nothing at %s", args[0], args[1])
		}
	}
	if got := fmt.Sprint(value); got != args[2] {
		ts.Fatalf("%s is %s, want %s", args[1], got, args[2])
	}
}
