package main

import (
	"fmt"
	"os"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
)

func (a *app) rootCommand() *cobra.Command {
	var flags valueFlags
	root := &cobra.Command{
		Use:   "xlval BOOK [FILE...]",
		Short: "Value life insurance and annuity policies straight from Excel",
		Long: `xlval values life insurance and annuity policies straight from Excel.
"xlval BOOK" is short for "xlval value BOOK".

Exit status: 0 done; 1 done, but policies were rejected or differences found;
2 could not run. An encrypted workbook's password is taken from ` + passwordVariable + `,
or asked for.`,
		Example: `  xlval new office.xlsx    write a workbook to start from
  xlval office.xlsx        value it, into office.valued.xlsx`,
		Version:           fmt.Sprintf("%s (workbook format %d)", programVersion(), report.Format),
		Args:              cobra.ArbitraryArgs,
		ValidArgsFunction: completeFiles(inputExtensions...),
		PersistentPreRunE: refuseBlankFlags,
		SilenceErrors:     true,
		SilenceUsage:      true,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 && cmd.Flags().NFlag() == 0 {
				return cmd.Help()
			}
			if err := needs(1, unlimited, "a workbook")(cmd, args); err != nil {
				return err
			}
			if err := mistypedCommand(cmd, args[0]); err != nil {
				return err
			}
			return a.value(cmd.Context(), args, flags)
		},
	}
	a.addValueFlags(root, &flags)
	root.SetOut(a.out)
	root.SetErr(a.errs)
	root.SetVersionTemplate("xlval {{.Version}}\n")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		// "xlval explian BOOK --policy 1" fails on its flag, but the command is to blame.
		if words := cmd.Flags().Args(); cmd == root && len(words) > 0 {
			if mistyped := mistypedCommand(root, words[0]); mistyped != nil {
				return mistyped
			}
		}
		return usageError(cmd, err.Error())
	})
	root.AddCommand(a.valueCommand(), a.checkCommand(), a.newCommand(), a.verifyCommand(), a.diffCommand(), a.explainCommand(), a.reconcileCommand(), a.tablesCommand())
	if runtime.GOOS == "windows" {
		readWindowsPaths(root)
	}
	return root
}

// mistypedCommand returns an error for a word that looks like no file's name
// and is no file.
func mistypedCommand(root *cobra.Command, word string) error {
	if _, err := os.Stat(word); err == nil || strings.ContainsAny(word, `./\`) {
		return nil
	}
	commands := each.Where(root.Commands(), func(command *cobra.Command) bool { return !command.Hidden })
	hint := parse.DidYouMean(word, each.Map(commands, (*cobra.Command).Name))
	if _, err := os.Stat(word + ".xlsx"); err == nil {
		hint = fmt.Sprintf("; did you mean '%s.xlsx'?", word)
	} else if word == "version" {
		hint = "; did you mean '--version'?"
	}
	return usageError(root, fmt.Sprintf("there is no command or file '%s'%s", word, hint))
}

// refuseBlankFlags catches a script's unset variable, which would otherwise send
// the results somewhere else or drop a step without a word.
func refuseBlankFlags(cmd *cobra.Command, _ []string) error {
	for _, name := range pathFlags {
		if flag := cmd.Flags().Lookup(name); flag != nil && flag.Changed && flag.Value.String() == "" {
			return usageError(cmd, "--"+name+" is blank; give it a name, or leave it out")
		}
	}
	return nil
}

func usageError(cmd *cobra.Command, message string) error {
	return fmt.Errorf("%s\nRun '%s --help' for examples", message, cmd.CommandPath())
}

// unlimited, as the most arguments that a command takes, allows any number.
const unlimited = -1

// needs checks the number of arguments, and says in words what they should be.
func needs(least, most int, what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < least:
			return usageError(cmd, "give "+what)
		case most != unlimited && len(args) > most:
			return usageError(cmd, fmt.Sprintf("give only %s; put a name with spaces in quotes", what))
		}
		return nil
	}
}

// The kinds of file that the shell is told to complete.
var (
	workbookExtensions = []string{"xlsx", "xlsm"}
	inputExtensions    = []string{"xlsx", "xlsm", "xls", "csv", "tsv", "txt", "rpt"}
)

func completeFiles(extensions ...string) cobra.CompletionFunc {
	return cobra.FixedCompletions(extensions, cobra.ShellCompDirectiveFilterFileExt)
}
