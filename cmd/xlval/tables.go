package main

import (
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"xlval/internal/base/safefile"
	"xlval/internal/base/sheet"
	"xlval/internal/base/tables"
)

func (a *app) tablesCommand() *cobra.Command {
	var asCSV bool
	var output string
	cmd := &cobra.Command{
		Use:   "tables FILE",
		Short: "List the tables in a file, each with a row to paste into Tables",
		Long: `List the tables found in FILE: XTbML, the SOA's CSV export, a workbook, CSV or
aligned text. Each comes with a row for the Tables sheet. Finding a table is a
guess, so check that row before you paste it.`,
		Example: `  xlval tables t2360.xml
  xlval tables "life tables.xlsx" --csv > rates.csv
  xlval tables "life tables.xlsx" -o read.xlsx`,
		Args: needs(1, 1, "one file of tables"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if safefile.Same(output, args[0]) {
				return usageError(cmd, "--output is the file of tables itself; give another name")
			}
			if output != "" && !strings.EqualFold(filepath.Ext(output), ".xlsx") {
				return usageError(cmd, "--output is a workbook; end its name in .xlsx")
			}
			listing, err := tables.Find(args[0], sheet.Options{Password: a.password(cmd.Context())})
			if err != nil {
				return err
			}
			if output != "" {
				if err := listing.Save(output); err != nil {
					return err
				}
			}
			if asCSV {
				return listing.WriteCSV(a.out)
			}
			return listing.WriteText(a.out)
		},
	}
	cmd.Flags().BoolVar(&asCSV, "csv", false, "print each rate: Table,Age,Policy year,Calendar year,Rate")
	cmd.Flags().StringVarP(&output, "output", "o", "", "also write the tables as read, each with a chart, to the workbook `FILE`")
	return cmd
}
