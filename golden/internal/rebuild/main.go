// Command rebuild values each case in golden/cases again, and writes the golden
// workbooks. Run it by "go generate ./golden", and only on purpose: it accepts
// whatever this version gives.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"time"

	"xlval"
	"xlval/golden/internal/cases"
)

func main() {
	log.SetFlags(0)
	if err := rebuild(); err != nil {
		log.Fatal("rebuild: ", err)
	}
}

func rebuild() error {
	home, err := os.Getwd()
	if err != nil {
		return err
	}
	names, err := cases.Names(filepath.Join(home, "cases"))
	if err != nil {
		return err
	}
	// The inputs are valued from their own folder, so that Run shows only their names.
	work, err := os.MkdirTemp("", "xlval-golden-")
	if err != nil {
		return err
	}
	defer func() { _, _ = os.Chdir(home), os.RemoveAll(work) }()
	if err := os.Chdir(work); err != nil {
		return err
	}
	for _, name := range names {
		if err := value(home, name); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

func value(home, name string) error {
	input, err := cases.Input(filepath.Join(home, "cases"), name)
	if err != nil {
		return err
	}
	if err := os.WriteFile(name+".xlsx", input, 0o666); err != nil {
		return err
	}
	// With a fixed version and time, a workbook changes only when its results do.
	_, err = xlval.Value(context.Background(), xlval.Request{Paths: []string{name + ".xlsx"}},
		xlval.Output{Path: filepath.Join(home, name+".valued.xlsx"), Version: "golden", Now: time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)})
	return err
}
