// Command bench reproduces the figures in docs/performance.md. It builds xlval,
// makes its own large books from a fixed seed, and prints the median time and the
// peak memory of whole runs, and the ratios between them.
//
//	go run ./internal/tools/bench                       everything, at full size
//	go run ./internal/tools/bench -only term,office     some rows
//	go run ./internal/tools/bench -rows 2000 -large 20000 -csv 50000 -repeats 1
//
// The valuation step is timed in this process, so give go run the flag
// -pgo cmd/xlval/default.pgo to have it compiled as it is in xlval.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"xlval/internal/base/each"
)

// settings are the command's flags.
type settings struct {
	rows, large, csv, step, repeats           int
	only, dir, xlval, baseline, closeBaseline string
}

func main() {
	log.SetFlags(0)
	var s settings
	flag.IntVar(&s.rows, "rows", 100_000, "policies in an ordinary book")
	flag.IntVar(&s.large, "large", 1_048_575, "policies in a large book")
	flag.IntVar(&s.csv, "csv", 10_000_000, "policies in the largest CSV file")
	flag.IntVar(&s.step, "step", 1_000_000, "policies on which the valuation step is timed alone")
	flag.IntVar(&s.repeats, "repeats", 3, "runs of which the median is taken")
	flag.StringVar(&s.only, "only", "", "measure only these, with commas: "+strings.Join(names(settings{}.trials()), ", "))
	flag.StringVar(&s.dir, "dir", "", "keep the books in this folder (default: a temporary one)")
	flag.StringVar(&s.xlval, "xlval", "", "the program to time (default: build ./cmd/xlval)")
	flag.StringVar(&s.baseline, "baseline", "", "another program to time on the term book, run as `COMMAND` BOOK.xlsx OUT.xlsx")
	flag.StringVar(&s.closeBaseline, "close-baseline", "", "the same for the month end, run as `COMMAND` BOOK.xlsx OUT.xlsx")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, s)
	stop()
	if err != nil {
		log.Fatal("bench: ", err)
	}
}

func run(ctx context.Context, s settings) error {
	trials, err := s.chosen()
	if err != nil {
		return err
	}
	if s.dir == "" {
		if s.dir, err = os.MkdirTemp("", "xlval-bench-"); err != nil {
			return err
		}
		defer func() { _ = os.RemoveAll(s.dir) }()
	} else if err := os.MkdirAll(s.dir, 0o777); err != nil {
		return err
	}
	if s.xlval == "" {
		s.xlval = filepath.Join(s.dir, "xlval.exe") // a name that runs on every system
		if output, err := exec.CommandContext(ctx, "go", "build", "-o", s.xlval, "xlval/cmd/xlval").CombinedOutput(); err != nil {
			return fmt.Errorf("building xlval: %w\n%s", err, output)
		}
	}
	fmt.Printf("%s/%s, %d processors, %s, medians of %d\n\n", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), runtime.Version(), s.repeats)
	fmt.Println("| Name | Work | Rows | Seconds | CPU seconds | Peak MB | Ratio of times |\n|---|---|--:|--:|--:|--:|---|")
	measured := map[string]measurement{}
	for _, t := range trials {
		m, err := s.measure(ctx, t)
		if err != nil {
			return fmt.Errorf("%s: %w", t.name, err)
		}
		measured[t.name] = m
		fmt.Println(t.line(m, measured))
	}
	return nil
}

// chosen returns the trials that -only names, with those that they are compared with.
func (s settings) chosen() ([]trial, error) {
	if min(s.rows, s.large, s.csv/10, s.step, s.repeats) < 1 {
		return nil, errors.New("sizes and repeats must be at least 1, and -csv at least 10")
	}
	trials := slices.DeleteFunc(s.trials(), func(t trial) bool { return t.form == otherProgram && t.program == "" })
	if s.only == "" {
		return trials, nil
	}
	wanted := strings.Split(s.only, ",")
	for _, name := range wanted {
		if !slices.Contains(names(trials), name) {
			return nil, fmt.Errorf("-only has %q; choose from %s", name, strings.Join(names(trials), ", "))
		}
	}
	for _, t := range slices.Backward(trials) {
		if slices.Contains(wanted, t.name) {
			wanted = append(wanted, t.against)
		}
	}
	return slices.DeleteFunc(trials, func(t trial) bool { return !slices.Contains(wanted, t.name) }), nil
}

func names(trials []trial) []string {
	return each.Map(trials, func(t trial) string { return t.name })
}
