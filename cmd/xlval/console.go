package main

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const passwordVariable = "XLVAL_PASSWORD"

// terminal returns the descriptor of a stream, and whether it is a terminal.
func terminal(stream any) (int, bool) {
	file, ok := stream.(*os.File)
	if !ok {
		return 0, false
	}
	descriptor := int(file.Fd())
	return descriptor, term.IsTerminal(descriptor)
}

// password returns the source of the password for encrypted workbooks, which
// asks at most once.
func (a *app) password(ctx context.Context) func() (string, error) {
	return sync.OnceValues(func() (string, error) {
		if password := os.Getenv(passwordVariable); password != "" {
			return password, nil
		}
		descriptor, ok := terminal(a.in)
		if !ok {
			return "", fmt.Errorf("put its password in the environment variable %s, or run in a terminal to be asked", passwordVariable)
		}
		// An interruption leaves ReadPassword waiting, with the echo off.
		state, err := term.GetState(descriptor)
		if err != nil {
			return "", err
		}
		defer func() {
			_ = term.Restore(descriptor, state)
			fmt.Fprintln(a.errs)
		}()
		fmt.Fprint(a.errs, "The workbook is encrypted. Password: ")
		typed, err := await(ctx, func() ([]byte, error) { return term.ReadPassword(descriptor) })
		return string(typed), err
	})
}

// await returns what read does, or gives up on it when ctx ends.
func await(ctx context.Context, read func() ([]byte, error)) ([]byte, error) {
	var (
		line []byte
		err  error
	)
	done := make(chan struct{})
	go func() {
		line, err = read()
		close(done)
	}()
	select {
	case <-done:
		return line, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// holdWindow keeps a console that Explorer opened on the screen until it has been read.
func (a *app) holdWindow(ctx context.Context) {
	fmt.Fprint(a.errs, "\nPress Enter to close this window.")
	_, _ = await(ctx, func() ([]byte, error) { return bufio.NewReader(a.in).ReadBytes('\n') })
}

// workbooksFirst moves the first workbook to the front of files that were dropped
// together, whose order the user does not choose.
func workbooksFirst(args []string) []string {
	missing := func(path string) bool { _, err := os.Stat(path); return err != nil }
	first := slices.IndexFunc(args, func(path string) bool {
		return slices.Contains(workbookExtensions, strings.TrimPrefix(strings.ToLower(filepath.Ext(path)), "."))
	})
	if first < 0 || slices.ContainsFunc(args, missing) {
		return args
	}
	return slices.Concat(args[first:first+1], args[:first], args[first+1:])
}

// progress is a bar on the terminal. A nil one shows nothing.
type progress struct {
	bar *progressbar.ProgressBar
	// from keeps the bar from flashing up on a quick run.
	from time.Time
}

const progressSteps = 1000

func (a *app) newProgress() *progress {
	if _, ok := terminal(a.errs); !ok || a.quiet || a.json {
		return nil
	}
	return &progress{
		from: time.Now().Add(300 * time.Millisecond),
		bar: progressbar.NewOptions(progressSteps,
			progressbar.OptionSetWriter(a.errs), progressbar.OptionSetDescription("Valuing"),
			progressbar.OptionSetTheme(progressbar.ThemeASCII), progressbar.OptionThrottle(100*time.Millisecond)),
	}
}

// show stops short of the end, because the files are still to be finished then.
func (p *progress) show(part float64) {
	if p != nil && time.Now().After(p.from) {
		_ = p.bar.Set(min(int(part*progressSteps), progressSteps-1))
	}
}

func (p *progress) clear() {
	if p != nil {
		_ = p.bar.Clear()
	}
}
