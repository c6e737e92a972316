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
	var verdicts []string
	for _, in := range inputs {
		verdict, nodes := j.verifyOne(ctx, files, in)
		verdicts = append(verdicts, verdict)
		card.Add(nodes...)
	}
	return Reply{Into: Verify, View: []view.Node{card}, Status: strings.Join(verdicts, " ")}, nil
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
		return err.Error(), []view.Node{j.failure(err)}
	}
	verdict, findings, _ := strings.Cut(brief.String(), "\n")
	tone := view.Alert
	switch {
	case found.OK() && findings == "":
		tone = view.Good
	case found.OK():
		tone = view.Caution
	}
	nodes := []view.Node{view.Banner(tone, verdict), outline(findings)}
	if _, all, _ := strings.Cut(full.String(), "\n"); all != findings {
		nodes = append(nodes, view.Folded("More of each list", view.El("div.scroll", outline(all))))
	}
	if strings.Contains(findings, "--previous") {
		nodes = append(nodes, view.Note("Here, press Verify again and choose both workbooks together."))
	}
	return verdict, nodes
}
