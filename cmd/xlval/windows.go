package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/spf13/cobra"
)

// pathFlags are the flags that name a file or a folder.
var pathFlags = []string{"output", "csv", "previous"}

// readWindowsPaths has a command, and those under it, do for their paths what the
// shells of Windows leave undone.
func readWindowsPaths(cmd *cobra.Command) {
	for _, sub := range cmd.Commands() {
		readWindowsPaths(sub)
	}
	var paths []string
	check, run := cmd.Args, cmd.RunE
	cmd.Args = func(cmd *cobra.Command, args []string) (err error) {
		if err := unquoteFlags(cmd); err != nil {
			return err
		}
		if paths, err = expand(args); err != nil {
			return err
		}
		return check(cmd, paths)
	}
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return run(cmd, paths) }
}

func unquoteFlags(cmd *cobra.Command) error {
	for _, name := range pathFlags {
		if flag := cmd.Flags().Lookup(name); flag != nil && flag.Changed {
			path, err := unquote(flag.Value.String())
			if err != nil {
				return err
			}
			if err := flag.Value.Set(path); err != nil {
				return err
			}
		}
	}
	return nil
}

// unquote mends "C:\out dir\", whose \" Windows takes for a quote within the name.
// If more was typed after it, that has become part of the name too.
func unquote(path string) (string, error) {
	before, after, _ := strings.Cut(path, `"`)
	if strings.TrimSpace(after) != "" {
		return "", fmt.Errorf(`Windows has joined '%s' to the name '%s'; leave out the \ before its closing quote`, strings.TrimSpace(after), before) //nolint:staticcheck // a proper name
	}
	return before, nil
}

// expand replaces each path that has * or ? by the files that it matches.
func expand(args []string) (paths []string, err error) {
	for _, arg := range args {
		if arg, err = unquote(arg); err != nil {
			return nil, err
		}
		volume := filepath.VolumeName(arg) // which may be \\?\C:
		if !strings.ContainsAny(arg[len(volume):], "*?") {
			paths = append(paths, arg)
			continue
		}
		matches, _ := filepath.Glob(volume + globOf(arg[len(volume):])) // the pattern is well formed
		// Excel keeps a hidden ~$book.xlsx beside an open book.xlsx.
		matches = slices.DeleteFunc(matches, func(path string) bool { return strings.HasPrefix(filepath.Base(path), "~$") })
		if len(matches) == 0 {
			return nil, fmt.Errorf("no file matches %s; check its name and folder", arg)
		}
		paths = append(paths, matches...)
	}
	return paths, nil
}

// globOf makes a pattern ignore case, and take a bracket as itself, as Windows does.
// A part with no wildcard stays as it is, since it may be a short name such as ACTUAR~1.
func globOf(pattern string) string {
	var glob strings.Builder
	for part := range strings.SplitAfterSeq(filepath.FromSlash(pattern), string(filepath.Separator)) {
		isWild := strings.ContainsAny(part, "*?[")
		for _, r := range part {
			if isWild && (r == '[' || unicode.IsLetter(r)) {
				fmt.Fprintf(&glob, "[%c%c]", unicode.ToLower(r), unicode.ToUpper(r))
			} else {
				glob.WriteRune(r)
			}
		}
	}
	return glob.String()
}
