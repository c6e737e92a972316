package desk

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"strings"
	"testing/fstest"

	"xlval"
	"xlval/cmd/page/internal/view"
	"xlval/internal/base/report"
	"xlval/samples"
	"xlval/templates"
)

// template is the field "sample" of a job that starts from the template.
const template = "template"

func (j Job) value(ctx context.Context) (reply Reply, err error) {
	if name := j.Fields["sample"]; name != "" {
		if j.Files, err = j.sampleFiles(ctx, name); err != nil {
			return reply, err
		}
		reply.Files = slices.Clone(j.Files)
	}
	b, err := j.openBook(ctx)
	if err != nil {
		return reply, err
	}
	var content bytes.Buffer
	policies := newIndex()
	b.Rows = policies.add
	outcome, err := xlval.Value(ctx, b.Request, xlval.Output{Writer: &content, Version: j.Version})
	if err = b.after(err); err != nil {
		if errors.Is(err, xlval.ErrBroken) {
			reply.View = []view.Node{problemTable(outcome.Problems)}
			if j.Task == Value && len(b.rest) == 0 && b.main.lastRun != nil {
				return askForLastRun(b.main, reply.View), nil
			}
		}
		if j.Task == Value {
			reply.View = append(reply.View, offerToVerify(b))
		}
		return reply, err
	}
	v := valuation{Outcome: outcome, job: j, book: b}
	index := policies.finish()
	if v.largest, _, err = search(index, ""); err != nil {
		return reply, err
	}
	_, verdict := v.verdict()
	if reply.Into, reply.View, reply.Focus = Value, v.view(), "summary"; j.Task == Movement {
		reply.Focus = "movement"
	}
	reply.Status = report.Sprintf("%s is valued. The total reserve is %s. %s", b.main.path, report.Money(v.main().Reserve), verdict)
	reply.Files = append(reply.Files, NewFile(Saved, outcome.Written[0], content.Bytes()), NewFile(Index, "policies", index))
	return reply, nil
}

// offerToVerify keeps someone who was sent a valued workbook from taking new figures for a check of the old.
func offerToVerify(b *book) view.Node {
	if !b.main.isValued() {
		return view.Node{}
	}
	return view.Banner(view.Plain, b.main.path+" had been valued before. Valuing it afresh drops any overrides of that run, and does not check the results that it stored.",
		verifyButton(b.main))
}

// askForLastRun answers a valued workbook that came without the files that it needs. Its
// copies of them are not valued in their place, since they may be out of date.
func askForLastRun(main input, problems []view.Node) Reply {
	text := main.path + " has been valued. You can verify it as it is. To value it afresh, drop what its run also read: " + strings.Join(main.lastRun, ", ") + "."
	return Reply{Into: Value, Status: text, View: []view.Node{view.Banner(view.Plain, text, verifyButton(main)), view.Folded("What it lacks", problems...)}}
}

func verifyButton(in input) view.Node {
	return form(Verify, view.Say("button", "Verify its stored results").With("name", "only", "value", in.path))
}

func form(task Task, controls ...view.Node) view.Node {
	return view.El("form", controls...).With("data-task", string(task))
}

// sampleFiles returns the template or a sample, with whatever shows what it is for.
func (j Job) sampleFiles(ctx context.Context, name string) ([]File, error) {
	if name == template {
		return []File{NewFile(Book, "template.xlsx", templates.Bytes())}, nil
	}
	content, err := samples.Bytes(name)
	if err != nil {
		return nil, err
	}
	files := []File{NewFile(Book, name+".xlsx", content)}
	if theirs := samples.Theirs(name); theirs != nil {
		files = append(files, NewFile(Theirs, name+".theirs.csv", theirs))
	}
	if name != "december" {
		return files, nil
	}
	if content, err = samples.Bytes("november"); err != nil {
		return nil, err
	}
	var valued bytes.Buffer
	november := xlval.Request{Paths: []string{"november.xlsx"}, FS: fstest.MapFS{"november.xlsx": {Data: content}}}
	_, err = xlval.Value(ctx, november, xlval.Output{Writer: &valued, Version: j.Version})
	return append(files, NewFile(Previous, "november.valued.xlsx", valued.Bytes())), err
}
