// Command rebuild values the cases in golden/cases again, and writes the golden
// workbooks. Run it by "go generate ./golden", and only on purpose: it accepts
// whatever this version gives.
package main

import (
	"context"
	"log"
	"os"
	"testing/fstest"
	"time"

	"xlval"
	"xlval/golden/internal/cases"
)

func main() {
	log.SetFlags(0)
	names, err := cases.Golden("cases")
	if err != nil {
		log.Fatal("rebuild: ", err)
	}
	for _, name := range names {
		if err := value(name); err != nil {
			log.Fatalf("rebuild: %s: %v", name, err)
		}
	}
}

func value(name string) error {
	input, err := cases.Input("cases", name)
	if err != nil {
		return err
	}
	files, previous := fstest.MapFS{name + ".xlsx": {Data: input}}, cases.Previous(name)
	if previous != "" {
		files[previous] = &fstest.MapFile{}
		if files[previous].Data, err = os.ReadFile(previous); err != nil {
			return err
		}
	}
	// With a fixed version and time, a workbook changes only when its results do.
	_, err = xlval.Value(context.Background(), xlval.Request{FS: files, Paths: []string{name + ".xlsx"}, Previous: previous},
		xlval.Output{Path: name + ".valued.xlsx", Version: "golden", Now: time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)})
	return err
}
