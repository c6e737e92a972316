package xlval_test

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"xlval"
	"xlval/compute"
	"xlval/golden"
	"xlval/reader"
	"xlval/samples"
	"xlval/templates"
	"xlval/writer"
)

func errorOf[T any](_ T, err error) error { return err }

// template puts book.xlsx in a new working folder, and opens it with the zero Options.
func template(t *testing.T) *reader.Book {
	t.Helper()
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("book.xlsx", templates.Bytes(), 0o666))
	book, err := reader.Open(t.Context(), []string{"book.xlsx"}, reader.Options{})
	must(t, err)
	t.Cleanup(func() { must(t, book.Close()) })
	return book
}

func TestAZeroValueThatCannotWorkSaysWhatIsMissing(t *testing.T) {
	ctx, inputs := t.Context(), template(t).Inputs()
	toFile := writer.Options{Path: "out.xlsx"}
	started, err := writer.New(writer.Source{}, inputs, toFile)
	must(t, err)
	inFS := xlval.Request{FS: fstest.MapFS{}, Paths: []string{"a.xlsx"}}
	for i, test := range []struct {
		err  error
		want string
	}{
		{errorOf(xlval.Value(ctx, xlval.Request{}, xlval.Output{})), "Request.Paths"},
		{errorOf(xlval.Check(ctx, xlval.Request{})), "Request.Paths"},
		{errorOf(xlval.Check(ctx, xlval.Request{Paths: []string{""}})), "Request.Paths"},
		{errorOf(xlval.Value(ctx, inFS, xlval.Output{})), "Output.Writer"},
		{errorOf(xlval.Value(ctx, inFS, xlval.Output{InPlace: true})), "Request.FS"},
		{errorOf(xlval.Value(ctx, inFS, xlval.Output{Path: "b.xlsx", Writer: io.Discard})), "Output.Path"},
		{errorOf(reader.Open(ctx, nil, reader.Options{})), "no workbook"},
		{errorOf(writer.New(writer.Source{}, inputs, writer.Options{})), "Options.Path"},
		{errorOf(writer.New(writer.Source{}, inputs, writer.Options{Writer: io.Discard, CSVDir: "csv"})), "Options.Path"},
		{errorOf(writer.New(writer.Source{}, writer.Outcome{}.Inputs, toFile)), "Inputs.Bases"},
		{errorOf(writer.New(writer.Source{Package: bytes.NewReader(templates.Bytes())}, inputs, toFile)), "Source.Size"},
		{errorOf(started.Finish(ctx, writer.Outcome{})), "Outcome.Totals"},
		{errorOf(golden.Verify(ctx, "", golden.Options{})), "check its name"},
		{errorOf(golden.Diff(ctx, "", "", golden.Options{})), "check its name"},
		{errorOf(samples.Bytes(samples.Sample{}.Name)), "no sample"},
	} {
		if test.err == nil || !strings.Contains(test.err.Error(), test.want) {
			t.Errorf("case %d: got %v, want an error with %q", i, test.err, test.want)
		}
	}
	if (xlval.Outcome{}).Complete() {
		t.Error("the zero Outcome is complete")
	}
}

func TestAZeroBookSaysThatItWasNotOpened(t *testing.T) {
	var book reader.Book
	fault := &compute.Fault{In: compute.InBasis, Message: "wrong"}
	row := compute.Row{Results: []compute.Result{{Fault: fault}}}
	book.Report(&row)
	book.Doubt(&row, 0, fault)
	book.Query(compute.Query{ID: "1"})
	if book.Main() != nil || book.Tables() != nil || len(book.Sheets())+len(book.AsRead())+len(book.Factors())+len(book.Inputs().Bases) > 0 || book.Progress() != 0 {
		t.Error("the zero Book holds something")
	}
	for what, said := range map[string]string{
		"Problems": fmt.Sprint(book.Problems().All()),
		"Origins":  fmt.Sprint(errorOf(book.Origins(t.Context(), []compute.Row{row}))),
		"Batches":  fmt.Sprint(errorOf(book.Portfolio().Value(t.Context(), book.Batches(t.Context()), nil))),
	} {
		if !strings.Contains(said, "reader.Open") {
			t.Errorf("%s gave %s", what, said)
		}
	}
	must(t, book.Close())
}

func TestZeroOptionsWork(t *testing.T) {
	template(t)
	outcome, err := xlval.Value(t.Context(), xlval.Request{Paths: []string{"book.xlsx"}}, xlval.Output{})
	must(t, err)
	verification, err := golden.Verify(t.Context(), "book.valued.xlsx", golden.Options{})
	must(t, err)
	comparison, err := golden.Diff(t.Context(), "book.xlsx", "book.valued.xlsx", golden.Options{})
	must(t, err)
	if !outcome.Complete() || !verification.OK() || verification.Policies != outcome.Totals.Rows || !comparison.Same() {
		t.Errorf("got %+v, %+v and %+v", outcome, verification, comparison)
	}
}

func TestAZeroRowIsRejectedAndAZeroTimeIsNow(t *testing.T) {
	book := template(t)
	book.Report(&compute.Row{})
	results, err := writer.New(writer.Source{}, book.Inputs(), writer.Options{CSVDir: "."})
	must(t, err)
	must(t, results.Rows([]compute.Row{{}}))
	totals := &compute.Totals{Bases: make([]compute.Total, len(book.Inputs().Bases))}
	must(t, errorOf(results.Finish(t.Context(), writer.Outcome{Inputs: book.Inputs(), Totals: totals})))
	rows, err := os.ReadFile("Results.csv")
	must(t, err)
	run, err := os.ReadFile("Run.csv")
	must(t, err)
	if !bytes.Contains(rows, []byte(compute.Rejected.String())) || bytes.Contains(run, []byte(time.Time{}.Format(time.DateOnly))) {
		t.Errorf("got:\n%s\n%s", rows, run)
	}
}
