package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"xlval/internal/base/each"
	"xlval/internal/base/safefile"
	"xlval/samples"
	"xlval/templates"
)

func (a *app) newCommand() *cobra.Command {
	var sample string
	cmd := &cobra.Command{
		Use:   "new NAME.xlsx",
		Short: "Write the template, or a sample, to start from",
		Long: `Write a workbook that values as it is: the template, with a guide and ready rows
for the usual products, or one of the samples. No file is ever overwritten.

` + sampleList(),
		Example: `  xlval new office.xlsx
  xlval new gerber.xlsx --sample gerber`,
		Args: needs(1, 1, "the name of the new workbook"),
		RunE: func(cmd *cobra.Command, args []string) error {
			content := templates.Bytes()
			if cmd.Flags().Changed("sample") {
				var err error
				if content, err = samples.Bytes(sample); err != nil {
					return fmt.Errorf("%w\n%s", err, sampleList())
				}
			}
			return a.writeNew(args[0], content, samples.Theirs(sample))
		},
	}
	cmd.Flags().StringVar(&sample, "sample", "", "write the sample called `NAME`, not the template")
	names := each.Map(samples.All(), func(s samples.Sample) string { return cobra.CompletionWithDesc(s.Name, s.About) })
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("sample", cobra.FixedCompletions(names, cobra.ShellCompDirectiveNoFileComp)))
	addQuietFlag(cmd, &a.quiet)
	return cmd
}

func sampleList() string {
	list := "Samples:"
	for _, s := range samples.All() {
		list += fmt.Sprintf("\n  %-15s%s", s.Name, s.About)
	}
	return list
}

// writeNew writes a workbook and, if there are any, another system's figures beside it.
func (a *app) writeNew(path string, content, theirs []byte) error {
	switch extension := filepath.Ext(path); {
	case path == "" || os.IsPathSeparator(path[len(path)-1]):
		return fmt.Errorf("give the name of a file, such as %soffice.xlsx", path)
	case extension == "":
		path += ".xlsx"
	case !strings.EqualFold(extension, ".xlsx"):
		return fmt.Errorf("cannot write %s: the name must end in .xlsx", path)
	}
	paths, contents := []string{path}, [][]byte{content}
	if theirs != nil {
		paths, contents = append(paths, strings.TrimSuffix(path, filepath.Ext(path))+".theirs.csv"), append(contents, theirs)
	}
	for _, path := range paths {
		if _, err := os.Lstat(path); err == nil {
			return fmt.Errorf("%s already exists, and is left as it is; give another name", path)
		}
	}
	for i, path := range paths {
		if err := safefile.SaveBytes(contents[i], path, ""); err != nil {
			return err
		}
	}
	if !a.quiet {
		printWritten(a.out, paths)
		fmt.Fprintf(a.out, "Open the workbook in Excel and start at the Guide sheet. To value it: xlval %s\n", quoted(path))
	}
	return nil
}

// quoted returns a path as it must be typed.
func quoted(path string) string {
	if strings.ContainsAny(path, " &()';") {
		return `"` + path + `"`
	}
	return path
}
