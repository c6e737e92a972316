package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"xlval"
	"xlval/internal/base/report"
)

// printAsRead prints the short form: no places, and only the names of what was
// simply used, read, carried or ignored.
func printAsRead(w io.Writer, readings []xlval.Reading) {
	listed := []string{report.Used, report.Read, report.Carried, report.Ignored}
	for len(readings) > 0 {
		title, names := readings[0].Section, map[string][]string{}
		fmt.Fprintln(w, report.OneLine(title))
		for ; len(readings) > 0 && readings[0].Section == title; readings = readings[1:] {
			if r := readings[0]; slices.Contains(listed, r.Taken) && !strings.HasPrefix(title, report.ProductTitle) {
				names[r.Taken] = append(names[r.Taken], r.Subject)
			} else {
				fmt.Fprintf(w, "  %s: %s\n", report.OneLine(r.Subject), report.OneLine(r.Text))
			}
		}
		for _, taken := range listed {
			if names[taken] != nil {
				fmt.Fprintf(w, "  %s: %s\n", taken, report.OneLine(strings.Join(names[taken], ", ")))
			}
		}
	}
	fmt.Fprintln(w)
}
