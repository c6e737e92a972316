package main

import (
	"io"
	"os"
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

func TestWindowsPaths(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"a.valued.xlsx", "B.VALUED.XLSX", "~$a.valued.xlsx", "[old] c.xlsx"} {
		if err := os.WriteFile(name, nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for line, want := range map[string]string{
		`*.valued.xlsx`:           "B.VALUED.XLSX|a.valued.xlsx|",
		`[old]*|?.Valued.xlsx`:    "[old] c.xlsx|B.VALUED.XLSX|a.valued.xlsx|",
		`signed off"`:             "signed off|",
		`x|--csv|out dir"`:        "x|out dir",
		`x|--csv|*`:               "x|*",
		`*.csv`:                   "no file matches *.csv",
		`x|--csv|out dir" --json`: "Windows has joined '--json' to the name 'out dir'",
	} {
		var got, csv string
		cmd := &cobra.Command{Args: cobra.ArbitraryArgs, RunE: func(_ *cobra.Command, args []string) error {
			got = strings.Join(append(args, csv), "|")
			return nil
		}}
		cmd.Flags().StringVar(&csv, "csv", "", "")
		cmd.SetOut(io.Discard)
		cmd.SetErr(io.Discard)
		cmd.SetArgs(strings.Split(line, "|"))
		readWindowsPaths(cmd)
		if err := cmd.Execute(); err != nil {
			got, _, _ = strings.Cut(err.Error(), ";")
		}
		if got != want {
			t.Errorf("%s gives %q, want %q", line, got, want)
		}
	}
}
