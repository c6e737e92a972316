package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
)

func check(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

// runIn runs xlval in a folder, which must end with an exit status up to worst, and returns its standard output.
func runIn(t *testing.T, dir string, worst int, args ...string) []byte {
	t.Helper()
	var errs bytes.Buffer
	process := exec.CommandContext(t.Context(), "xlval", args...)
	process.Dir, process.Stderr = dir, &errs
	out, err := process.Output()
	if status := process.ProcessState.ExitCode(); status < 0 || status > worst {
		t.Fatalf("xlval %q: %v\n%s%s", args, err, out, &errs)
	}
	return out
}

var carriedFiles = []string{"Basis.csv", "Decrements.csv", "Cash flows.csv", "Tables.csv"}

// release1Runs has the further files and flags with which each workbook in golden/release1 was valued.
var release1Runs = map[string][]string{
	"opening.valued.xlsx": slices.Concat(carriedFiles, []string{"Policies 2024.csv"}),
	"closing.valued.xlsx": slices.Concat(carriedFiles, []string{"Policies 2025.csv", "Movements.csv", "--set=Interest=4%", "--previous=opening.valued.xlsx"}),
	"states.valued.xlsx":  {"--set=Method=FPT", "--set=Interim=mid-terminal"},
	"template.valued.xlsx": {"--set=By cause=yes", "--set=Projection=yearly", "--set=Interim=mean", "--set=Floor=zero", "--set=Capital=500000",
		"--set=Ruin probability=0.5%", "--set=Variance loading=0.00001", "--set=Cumulants=3", "--set=Factors=Term", "--set=Detail=A001, A011"},
}

func copyOfRelease1(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	check(t, os.CopyFS(dir, os.DirFS(filepath.Join("..", "..", "golden", "release1"))))
	return dir
}

func TestWorkbooksOfRelease1ValueToTheSameFigures(t *testing.T) {
	for book, args := range release1Runs {
		t.Run(book, func(t *testing.T) {
			t.Parallel()
			dir := copyOfRelease1(t)
			runIn(t, dir, statusDone, slices.Concat([]string{book, "-o", "again.xlsx"}, args)...)
			runIn(t, dir, statusDone, "diff", book, "again.xlsx")
		})
	}
}

// No time passes between a valuation and itself, so the reserve opens and closes at the stored total.
func TestWorkbooksOfRelease1ServeAsPrevious(t *testing.T) {
	for book, total := range map[string]float64{
		"opening.valued.xlsx": 67103.31, "closing.valued.xlsx": 97575.31, "states.valued.xlsx": 81610.11, "template.valued.xlsx": 603793.85,
	} {
		t.Run(book, func(t *testing.T) {
			t.Parallel()
			dir := copyOfRelease1(t)
			runIn(t, dir, statusDone, slices.Concat([]string{book, "-o", "again.xlsx"}, release1Runs[book])...)
			out := runIn(t, dir, statusDone, slices.Concat([]string{"again.xlsx", "--json", "-o", "next.xlsx"}, release1Runs[book], []string{"--previous", book})...)
			var outcome struct {
				Movement struct{ Opening, Closing, Unexplained float64 }
			}
			check(t, json.Unmarshal(out, &outcome))
			if m := outcome.Movement; !(max(math.Abs(m.Opening-total), math.Abs(m.Closing-total), math.Abs(m.Unexplained)) <= 0.005) {
				t.Errorf("got %+v, want no movement from %v", m, total)
			}
		})
	}
}
