package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"xlval/compute"
	"xlval/reader"
	"xlval/templates"
)

// measurement is the cost of a run. Zero stands for what was not measured.
type measurement struct {
	wall, cpu time.Duration
	peakBytes int64
}

// measure returns a trial's median times and its highest peak of memory.
func (s settings) measure(ctx context.Context, t trial) (measurement, error) {
	paths, err := s.inputs(t)
	if err != nil {
		return measurement{}, err
	}
	command, status := s.command(t, paths), 0
	if t.form == reconciled || t.form == noisy {
		if command, err = s.reconciliation(ctx, t, paths[0]); err != nil {
			return measurement{}, err
		}
		status = 1
	}
	if t.form == withPrevious {
		previous, err := s.valuedNovember(ctx, t.rows)
		if err != nil {
			return measurement{}, err
		}
		command = append(command, "--previous", previous)
	}
	var walls, cpus []time.Duration
	var peak int64
	for range s.repeats {
		var m measurement
		if t.form == stepAlone {
			m, err = timeStep(ctx, paths, t.workers)
		} else {
			m, err = timeProcess(ctx, command, status)
		}
		if err != nil {
			return measurement{}, err
		}
		walls, cpus, peak = append(walls, m.wall), append(cpus, m.cpu), max(peak, m.peakBytes)
	}
	return measurement{median(walls), median(cpus), peak}, nil
}

func (s settings) valuedNovember(ctx context.Context, rows int) (string, error) {
	paths, err := s.inputs(trial{book: &november, rows: rows})
	valued := filepath.Join(s.dir, "november.valued.xlsx")
	if err == nil {
		_, err = timeProcess(ctx, []string{s.xlval, "value", "--quiet", paths[0], "-o", valued}, 0)
	}
	return valued, err
}

func median(times []time.Duration) time.Duration {
	slices.Sort(times)
	return (times[len(times)/2] + times[(len(times)-1)/2]) / 2
}

// inputs makes a trial's files and returns their paths.
func (s settings) inputs(t trial) ([]string, error) {
	if t.form == newTemplate {
		path := filepath.Join(s.dir, "template.xlsx")
		return []string{path}, os.WriteFile(path, templates.Bytes(), 0o666)
	}
	stem := filepath.Join(s.dir, fmt.Sprintf("%s-%d", t.book.name, t.rows))
	if t.form != csvToCSV {
		sheets := append([]table{{"Policies", t.book.policies(t.rows)}}, t.book.assumptions...)
		if t.form == withPrevious {
			sheets = append(sheets, exits(t.rows))
		}
		return []string{stem + ".xlsx"}, writeWorkbook(stem+".xlsx", sheets)
	}
	paths := []string{stem + "-basis.xlsx", stem + ".csv"}
	if err := writeWorkbook(paths[0], t.book.assumptions); err != nil {
		return nil, err
	}
	return paths, writeCSV(paths[1], t.book.policies(t.rows))
}

func (s settings) command(t trial, paths []string) []string {
	output := filepath.Join(s.dir, "valued.xlsx")
	if t.form == otherProgram {
		return append(strings.Fields(t.program), paths[0], output)
	}
	command := append([]string{s.xlval, "value", "--quiet"}, paths...)
	for _, setting := range t.set {
		command = append(command, "--set", setting)
	}
	if t.form == csvToCSV {
		return append(command, "--csv", filepath.Join(s.dir, "results"))
	}
	return append(command, "-o", output)
}

// timeProcess fails on any exit status but the one that is due, since rejecting policies is quick.
func timeProcess(ctx context.Context, command []string, status int) (measurement, error) {
	process := exec.CommandContext(ctx, command[0], command[1:]...)
	start := time.Now()
	output, err := process.CombinedOutput()
	if process.ProcessState.ExitCode() != status {
		return measurement{}, fmt.Errorf("%s: %w\n%s", strings.Join(command, " "), cmp.Or(err, errors.New("exit status 0")), output)
	}
	state := process.ProcessState
	return measurement{time.Since(start), state.UserTime() + state.SystemTime(), peakBytes(state)}, nil
}

// timeStep reads a book afresh, so that no work is left from an earlier run,
// and then times the engine on it.
func timeStep(ctx context.Context, paths []string, workers int) (measurement, error) {
	book, err := reader.Open(ctx, paths, reader.Options{})
	if err != nil {
		return measurement{}, err
	}
	defer book.Close()
	var batches [][]compute.Row
	for batch, err := range book.Batches(ctx) {
		if err != nil {
			return measurement{}, err
		}
		batches = append(batches, batch)
	}
	portfolio := book.Portfolio()
	portfolio.Workers = workers
	runtime.GC()
	start := time.Now()
	totals, err := portfolio.Value(ctx, func(yield func([]compute.Row, error) bool) {
		for _, batch := range batches {
			if !yield(batch, nil) {
				return
			}
		}
	}, func([]compute.Row) error { return nil })
	if err == nil && (totals.Rows == 0 || totals.Bases[0].Rejected > 0) {
		err = fmt.Errorf("policies were rejected; run xlval check %s", paths[0])
	}
	return measurement{wall: time.Since(start)}, err
}
