package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"xlval/internal/base/report"
	"xlval/templates"
)

func write(t *testing.T, name string, content []byte) {
	t.Helper()
	if err := os.WriteFile(name, content, 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestDroppedFilesAreValuedAndTheWindowWaits(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "my office.xlsx", templates.Bytes())
	write(t, "Rates more.csv", []byte("Policy year,Spare\n1,0.5\n"))
	var console bytes.Buffer
	keys := strings.NewReader("\n")
	app := &app{in: keys, out: &console, errs: &console, fromExplorer: true}
	if status := app.run(t.Context(), []string{"Rates more.csv", "my office.xlsx"}); status != statusDone {
		t.Errorf("exit status %d", status)
	}
	if want := "Wrote my office.valued.xlsx\n\nPress Enter to close this window."; !strings.HasSuffix(console.String(), want) || keys.Len() > 0 {
		t.Errorf("%d keys unread, after:\n%s", keys.Len(), &console)
	}
}

func TestTheWindowWaitsAfterAFailureToo(t *testing.T) {
	var console bytes.Buffer
	app := &app{in: strings.NewReader("\n"), out: &console, errs: &console, fromExplorer: true}
	status := app.run(t.Context(), []string{"absent.xlsx"})
	if text := console.String(); status != statusFailed || !strings.Contains(text, "absent.xlsx") || !strings.HasSuffix(text, "close this window.") {
		t.Errorf("exit status %d, after:\n%s", status, text)
	}
}

type faultyOutput struct{}

func (faultyOutput) Write([]byte) (int, error) { panic("out of order") }

func TestAPanicIsAPlainMessage(t *testing.T) {
	t.Setenv(debugVariable, "")
	var errs bytes.Buffer
	status := (&app{out: faultyOutput{}, errs: &errs}).run(t.Context(), []string{"--version"})
	if text := errs.String(); status != statusFailed || !strings.Contains(text, "out of order") || strings.Contains(text, "goroutine") {
		t.Errorf("exit status %d, after:\n%s", status, text)
	}
}

func TestAPanicInAnyGoroutineShowsItsStackOnRequest(t *testing.T) {
	t.Setenv(debugVariable, "1")
	var errs bytes.Buffer
	(&app{out: faultyOutput{}, errs: &errs}).run(t.Context(), []string{"--version"})
	if !strings.Contains(errs.String(), "faultyOutput.Write") {
		t.Errorf("got:\n%s", &errs)
	}
	elsewhere := make(chan error)
	go func() { elsewhere <- guard(func() error { _, err := faultyOutput{}.Write(nil); return err }) }()
	if text := plain(fmt.Errorf("a.xlsx: %w", <-elsewhere)).Error(); !strings.Contains(text, "faultyOutput.Write") {
		t.Errorf("got:\n%s", text)
	}
}

func TestASignalLeavesNoPartialFile(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a test cannot send a signal on Windows")
	}
	// No two of these policies share any work, so the run is long.
	policies := []byte("Policy,Product,Issue age,Rate\n")
	for i := range 200_000 {
		policies = fmt.Appendf(policies, "%d,Annuity,20,0.03%06d\n", i, i)
	}
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		t.Chdir(t.TempDir())
		write(t, "Policies.csv", policies)
		write(t, "Basis.csv", []byte("Setting,Base\nInterest,{Rate}\n"))
		write(t, "Decrements.csv", []byte("Product,Cause,Table\nAnnuity,death,Law\n"))
		write(t, "Tables.csv", []byte("Table,Source\nLaw,Constant(0.01)\n"))
		write(t, "Cash flows.csv", []byte("Product,Item,Kind,On,Amount,Paid\nAnnuity,Annuity,benefit,survival,1,monthly\n"))
		inputs := matching(t, "*")
		write(t, "earlier.xlsx", []byte("earlier results"))
		before := matching(t, "*")

		status, errs := interrupt(t, signal, append(inputs, "-o", "earlier.xlsx", "--csv", "results"))
		if status != statusFailed || !strings.Contains(errs, "interrupted") {
			t.Errorf("%v: exit status %d, after:\n%s", signal, status, errs)
		}
		after := slices.DeleteFunc(append(matching(t, "*"), matching(t, "*/*")...), func(name string) bool { return name == "results" })
		if kept, _ := os.ReadFile("earlier.xlsx"); string(kept) != "earlier results" || !slices.Equal(before, after) {
			t.Errorf("%v: the folder holds %q, and the target %.20q", signal, after, kept)
		}
	}
}

// interrupt runs xlval, and signals it once it has begun to write.
func interrupt(t *testing.T, signal os.Signal, args []string) (status int, errs string) {
	t.Helper()
	var output bytes.Buffer
	process := exec.CommandContext(t.Context(), "xlval", args...)
	process.Stderr = &output
	if err := process.Start(); err != nil {
		t.Fatal(err)
	}
	done := make(chan error)
	go func() { done <- process.Wait() }()
	for len(matching(t, "results/*")) == 0 {
		select {
		case err := <-done:
			t.Fatalf("xlval ended before it was interrupted: %v\n%s", err, &output)
		case <-time.After(2 * time.Millisecond):
		}
	}
	if err := process.Process.Signal(signal); err != nil {
		t.Fatal(err)
	}
	if exit, ok := errors.AsType[*exec.ExitError](<-done); ok {
		status = exit.ExitCode()
	}
	return status, output.String()
}

func matching(t *testing.T, pattern string) []string {
	t.Helper()
	names, err := filepath.Glob(pattern)
	if err != nil {
		t.Fatal(err)
	}
	return names
}

func TestMoney(t *testing.T) {
	for amount, want := range map[float64]string{-1234567.891: "-1,234,567.89", -0.001: "+0.00", 999.999: "+1,000.00"} {
		if got := report.Signed(amount); got != want {
			t.Errorf("%v is shown as %s, want %s", amount, got, want)
		}
	}
}
