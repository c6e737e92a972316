package desk

import (
	"path"
	"strings"

	"xlval"
	"xlval/cmd/page/internal/view"
	"xlval/internal/base/report"
)

func (v valuation) problems() []view.Node {
	if len(v.Problems) == 0 {
		return []view.Node{view.Note("None was found.")}
	}
	return []view.Node{problemTable(v.Problems)}
}

func problemTable(problems []xlval.Problem) view.Node {
	table := view.NewTable("Problems", "Sheet and cell", view.Words("Severity"), view.Words("What was found, and what to do"))
	for _, p := range problems[:min(len(problems), mostRows)] {
		message := view.El("span")
		if p.Policy != "" {
			message.Add(view.Say("b", "Policy "+p.Policy+": "))
		}
		message.Add(view.Text(report.Problem{Message: onThePage(p.Message), Count: p.Count}.Text()))
		if p.Code != "" {
			message.Add(view.Text(" "), view.Say("code", p.Code))
		}
		table.Row(placeOf(p), view.Say("span.severity."+p.Severity, p.Severity), message)
	}
	return view.El("div.problems", table.Node(), leftOut(len(problems), "problem"))
}

// placeOf leaves out a sheet that only repeats its file's name, as that of a text file does.
func placeOf(p xlval.Problem) string {
	place := p.Sheet
	switch {
	case p.Sheet == strings.TrimSuffix(p.File, path.Ext(p.File)):
		place = p.Cell
	case p.Cell != "":
		place += "!" + p.Cell
	}
	return strings.TrimSpace(p.File + " " + place)
}

// asRead folds each section of the sheet As read.
func (v valuation) asRead() []view.Node {
	folds := view.El("div.readings")
	for left := v.AsRead; len(left) > 0; {
		title := left[0].Section
		table := view.NewTable(title, "Subject", view.Words("Taken as"), view.Words("What that means"), view.Words("Place"))
		for ; len(left) > 0 && left[0].Section == title; left = left[1:] {
			table.Row(left[0].Subject, view.Text(left[0].Taken), view.Text(onThePage(left[0].Text)), view.Text(left[0].Place))
		}
		folds.Add(view.Folded(title, table.Node()))
	}
	return []view.Node{view.Note("How each product, table, column and sheet was understood. A slip that breaks no rule shows here."), folds}
}
