package desk

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"xlval/cmd/page/internal/view"
	"xlval/golden"
)

// fewDifferences is how many lines of each list are shown before more are asked for.
const fewDifferences = 8

// verify checks each workbook, or only the one that a field names. Any of them
// may be the one that another's movement started from.
func (j Job) verify(ctx context.Context) (Reply, error) {
	files := newFolder()
	var inputs []input
	for _, file := range slices.Concat(j.filesFor(Book), j.filesFor(Previous)) {
		in, err := j.look(files, file)
		if err != nil {
			return Reply{}, err
		}
		if only := j.Fields["only"]; only == "" || only == in.path {
			inputs = append(inputs, in)
		}
	}
	card := view.El("section.card", view.Say("h2", "Verification")).With("aria-label", "Verification")
	var verdicts, needless []string
	for _, in := range inputs {
		if slices.ContainsFunc(inputs, in.isInputOf) {
			needless = append(needless, in.path)
			continue
		}
		verdict, nodes := j.verifyOne(ctx, files, in)
		verdicts = append(verdicts, verdict)
		card.Add(nodes...)
	}
	if needless != nil {
		card.Add(view.Note("Not looked at, since a valued workbook is verified from its own copy of its inputs: " + strings.Join(needless, ", ") + "."))
	}
	return Reply{Into: Verify, View: []view.Node{card}, Status: strings.Join(verdicts, " ")}, nil
}

// isInputOf reports whether a file has no results of its own, and only came along with a valued workbook.
func (in input) isInputOf(other input) bool {
	return other.isValued() && !in.isValued() && (!in.isWorkbook || slices.Contains(other.lastRun, in.path))
}

func (j Job) verifyOne(ctx context.Context, files *folder, in input) (verdict string, _ []view.Node) {
	options := golden.Options{FS: files.MapFS, Version: j.Version, Workers: 1, Progress: j.progress()}
	if in.password != "" {
		options.Password = in.givePassword
	}
	var brief, full strings.Builder
	found, err := golden.Verify(ctx, in.path, options)
	if err == nil {
		err = cmp.Or(found.WriteText(&brief, fewDifferences), found.WriteText(&full, mostRows))
	}
	if err != nil {
		return onThePage(err.Error()), []view.Node{j.failure(in.path+" could not be verified", err)}
	}
	verdict, findings, _ := strings.Cut(onThePage(brief.String()), "\n")
	tone := view.Alert
	switch {
	case found.OK() && findings == "":
		tone = view.Good
	case found.OK():
		tone = view.Caution
	}
	nodes := []view.Node{view.Banner(tone, verdict), outline(findings)}
	if _, all, _ := strings.Cut(onThePage(full.String()), "\n"); all != findings {
		nodes = append(nodes, view.Folded("More of each list", view.El("div.scroll", outline(all))))
	}
	return verdict, nodes
}
