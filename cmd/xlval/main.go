// Command xlval values life insurance and annuity policies straight from Excel.
// Run "xlval help" for its commands; docs/commands.md is the reference.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"slices"
	"syscall"
	"time"

	"github.com/inconshreveable/mousetrap"
	"github.com/spf13/cobra"

	"xlval"
	"xlval/internal/base/defect"
	"xlval/internal/base/safefile"
)

// The exit statuses.
const (
	statusDone   = 0
	statusDoubt  = 1 // done, but policies were rejected or differences found
	statusFailed = 2
)

// version is stamped in by the release script.
var version string

func main() {
	// Cobra would refuse a start from Explorer, which is how a workbook is dropped on the program.
	cobra.MousetrapHelpText = ""
	ctx, stop := signal.NotifyContext(context.Background(), stopSignals()...)
	app := &app{in: os.Stdin, out: os.Stdout, errs: os.Stderr, fromExplorer: mousetrap.StartedByExplorer()}
	context.AfterFunc(ctx, func() { time.AfterFunc(grace, abandon) })
	// A run's heap grows from nothing to tens of megabytes in its first second. This
	// memory, which is never touched, spares it a dozen collections on the way.
	headroom := make([]byte, 48<<20)
	stopProfile := startProfile()
	status := app.run(ctx, os.Args[1:])
	stopProfile()
	runtime.KeepAlive(headroom)
	stop()
	os.Exit(status)
}

// stopSignals includes a closed terminal's, unless nohup has turned that off.
func stopSignals() []os.Signal {
	if signal.Ignored(syscall.SIGHUP) {
		return []os.Signal{os.Interrupt, syscall.SIGTERM}
	}
	return []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP}
}

// grace is how long an interrupted run has to unwind by itself. Some steps, such
// as encryption or a wait for a slow disk, cannot be cancelled.
const grace = 600 * time.Millisecond

func abandon() {
	safefile.DiscardAll()
	fmt.Fprintln(os.Stderr, "\nxlval: interrupted")
	os.Exit(statusFailed)
}

// app is one run of the program.
type app struct {
	in        io.Reader
	out, errs io.Writer
	// fromExplorer says that the console will close as soon as the program ends.
	fromExplorer bool
	// json, quiet and strict are the flags of those names.
	json, quiet, strict bool
	// status is the exit status of a command that ran to its end.
	status int
	// printedJSON keeps standard output to one JSON document.
	printedJSON bool
}

// run carries out a command line and returns the exit status.
func (a *app) run(ctx context.Context, args []string) int {
	if a.fromExplorer {
		defer a.holdWindow(ctx)
		args = workbooksFirst(args)
	}
	root := a.rootCommand()
	root.SetArgs(args)
	err := guard(func() error { return root.ExecuteContext(ctx) })
	if err == nil {
		return a.status
	}
	err = plain(err)
	// A mistake in the flags stops them from being read as far as --json.
	if (a.json || slices.Contains(args, "--json")) && !a.printedJSON {
		_ = a.printJSON(newRunJSON(xlval.Outcome{}, err))
	}
	fmt.Fprintln(a.errs, "xlval:", err)
	return statusFailed
}

const debugVariable = "XLVAL_DEBUG"

// guard turns a panic into an error.
func guard(work func() error) (err error) {
	defer defect.Catch(&err, func() string { return "the command" })
	return work()
}

// panicked is an error that was a panic, in any goroutine.
type panicked interface {
	error
	Stack() []byte
}

// plain words an interruption or a panic for the user. A panic leaves no unfinished file.
func plain(err error) error {
	if cause, ok := errors.AsType[panicked](err); ok {
		safefile.DiscardAll()
		err = fmt.Errorf("%w\nThis is a fault in xlval %s itself. Please report it, with the details that %s=1 prints", err, programVersion(), debugVariable)
		if os.Getenv(debugVariable) != "" {
			err = fmt.Errorf("%w\n%s", err, cause.Stack())
		}
	} else if errors.Is(err, context.Canceled) {
		return errors.New("interrupted; nothing was written")
	}
	return err
}

// programVersion is the stamped version, or else the one that the Go toolchain
// took from the repository.
func programVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
