package desk

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"path"
	"regexp"
	"strings"

	"xlval"
	"xlval/cmd/page/internal/view"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/whatif"
)

func (v valuation) reconciler() []view.Node {
	controls := view.El("div.forms", chooser(Reconcile, Theirs, "Choose the other system's file"))
	for _, file := range v.job.filesFor(Theirs) {
		controls.Add(form(Reconcile, view.Say("button", "Reconcile with "+file.Name)))
	}
	return []view.Node{
		view.Note("Compare each policy with another system's figure for it, and find the conventions in which the two differ."),
		controls, Reconcile.place(),
	}
}

func (j Job) reconcile(ctx context.Context) (Reply, error) {
	b, err := j.openBook(ctx)
	if err != nil {
		return Reply{}, err
	}
	again := Reply{View: []view.Node{j.reconcileForm(nil)}}
	theirs := xlval.Theirs{Path: b.theirs, ID: j.Fields["their id"], Column: j.Fields["their column"], Against: j.Fields["against"], Basis: j.Fields["basis"]}
	if err := setTolerance(&theirs, j.Fields["tolerance"]); err != nil {
		return again, err
	}
	var content bytes.Buffer
	found, err := xlval.Reconcile(ctx, b.Request, theirs, xlval.Output{Writer: &content, Version: j.Version})
	if lacking, ok := errors.AsType[*whatif.HeadersError](err); ok && len(lacking.Headers) > 1 {
		question := "Which columns of " + path.Base(b.theirs) + " hold the policy ids and the figures?"
		return Reply{Into: Reconcile, Status: question, View: []view.Node{view.Banner(view.Plain, question), j.reconcileForm(lacking.Headers)}}, nil
	}
	if err = b.after(err); err != nil {
		return again, err
	}
	// The summary has a paragraph on the comparison and one for each cause, before its bridge.
	paragraphs := strings.Split(onThePage(found.Summary), "\n\n")[:1+len(found.Explanations)]
	verdict, counts, _ := strings.Cut(paragraphs[0], "\n")
	causes := strings.Join(paragraphs[1:], "\n")
	tone := view.Caution
	if found.Same {
		tone = view.Good
	}
	name := found.Written[0]
	return Reply{Into: Reconcile, Status: verdict, Files: []File{NewFile(Saved, name, content.Bytes())}, View: []view.Node{
		view.Banner(tone, verdict, view.Download("a.button.primary", name)), outline(onTheSheet(causes)), outline(counts), bridge(found.Bridge),
		view.Folded("Compare "+path.Base(b.theirs)+" in another way", again.View...),
	}}, nil
}

// setTolerance takes an amount, or a part of the figure if it has a per cent sign.
func setTolerance(theirs *xlval.Theirs, text string) error {
	if parse.Trim(text) == "" {
		return nil
	}
	switch number, err := parse.Number(text, parse.LikelyPoint); {
	case err != nil || number < 0:
		return fmt.Errorf("the tolerance is '%s'; give an amount such as 0.01, or a part such as 0.1%%", text)
	case number == 0:
		theirs.Absolute = math.SmallestNonzeroFloat64
	case strings.ContainsAny(text, "%‰"):
		theirs.Relative = number
	default:
		theirs.Absolute = number
	}
	return nil
}

// reconcileForm offers their headers, if it is those that are in doubt. It chooses none, so that none is a guess.
func (j Job) reconcileForm(headers []string) view.Node {
	text := func(name, blank string) view.Node { return view.Input(name, j.Fields[name], blank) }
	header := text
	if headers != nil {
		header = func(name, _ string) view.Node {
			return view.Select(name, append([]string{""}, headers...), j.Fields[name]).With("required", "")
		}
	}
	return form(Reconcile,
		view.Field("Their policy ids", header("their id", "Policy")), view.Field("Their figures", header("their column", "Reserve")),
		view.Field("Our column of Results", text("against", "Reserve")), view.Field("Our basis", text("basis", "the main one")),
		view.Field("Tolerance: an amount, or %", text("tolerance", "their last decimal")), view.Say("button.primary", "Reconcile"))
}

// override is a --set in a step towards their figures, with its basis if it names one.
var override = regexp.MustCompile(`(Give)? --set "(?:([^":=]+):)?([^"=]+)=([^"]*)"`)

// onTheSheet says what to type in place of each override, since the page has no flags.
func onTheSheet(causes string) string {
	return override.ReplaceAllStringFunc(causes, func(flag string) string {
		parts := override.FindStringSubmatch(flag)
		lead, setting := ", and ", parts[3]
		if parts[1] != "" {
			lead = "In Basis, set "
		}
		if parts[2] != "" {
			setting += " under " + parts[2]
		}
		return lead + setting + " to " + parts[4]
	})
}

func bridge(steps []xlval.BridgeStep) view.Node {
	table := view.NewTable("From their total to ours", "From their total to ours", view.Figures("Policies", "Amount")...)
	for _, s := range steps {
		if policies := view.Text(report.Sprintf("%d", s.Policies)); s.Total {
			table.Total(s.Name, policies, money(s.Amount))
		} else {
			table.Row(s.Name, policies, change(s.Amount))
		}
	}
	return table.Node()
}

// outline shows lines that were written for a terminal, with their indents.
func outline(text string) view.Node {
	lines := view.El("div.outline")
	for line := range strings.Lines(text) {
		words := strings.TrimLeft(line, " ")
		lines.Add(view.Say(fmt.Sprintf("p.indent-%d", (len(line)-len(words))/2), strings.TrimSpace(words)))
	}
	return lines
}
