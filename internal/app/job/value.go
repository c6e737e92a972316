package job

import (
	"context"
	"time"

	"xlval/internal/base/report"
	"xlval/internal/base/seal"
	"xlval/reader"
	"xlval/writer"
)

// Request names the inputs of a run.
type Request struct {
	// Paths has the main workbook first, then the files that supply more sheets.
	Paths []string
	Read  reader.Options
	Options
}

// RememberPassword returns a function that gives the password that has opened an
// input so far, or "". Output is encrypted with it even if the main workbook was
// not, because it repeats what the other files hold.
func (r *Request) RememberPassword() func() string {
	var used string
	if ask := r.Read.Password; ask != nil {
		r.Read.Password = func() (string, error) {
			password, err := ask()
			used = password
			return password, err
		}
	}
	return func() string { return used }
}

// Output says where the results go. With none of Path, InPlace and CSVDir, they
// go to NAME.valued.xlsx beside the main workbook.
type Output struct {
	Path    string
	InPlace bool
	CSVDir  string
	// Version and Now are recorded in the results.
	Version string
	Now     time.Time
}

// Check finds every problem that [Value] would, and writes nothing. It values
// the policies too, because only that shows which would be rejected.
func Check(ctx context.Context, request Request) (Outcome, error) {
	book, err := reader.Open(ctx, request.Paths, request.Read)
	if err != nil {
		return Outcome{}, err
	}
	defer book.Close()
	return Run(ctx, book, request.Options, nil)
}

// Value values a book and writes the results. After an error, nothing is written.
func Value(ctx context.Context, request Request, output Output) (Outcome, error) {
	password := request.RememberPassword()
	book, err := reader.Open(ctx, request.Paths, request.Read)
	if err != nil {
		return Outcome{}, err
	}
	defer book.Close()
	if book.Problems().Has(report.Fatal) {
		return Run(ctx, book, request.Options, nil)
	}
	results, err := newWriter(book, request, output, password())
	if err != nil {
		return Outcome{}, err
	}
	defer results.Abort()
	outcome, err := Run(ctx, book, request.Options, results.Rows)
	if err != nil {
		return outcome, err
	}
	outcome.Written, err = results.Finish(ctx, writer.Outcome{
		Inputs: outcome.Inputs, Totals: outcome.Totals, Factors: outcome.Factors, Problems: outcome.Problems})
	return outcome, err
}

func newWriter(book *reader.Book, request Request, output Output, password string) (*writer.Writer, error) {
	main, inputs := book.Main(), book.Inputs()
	path, err := output.workbookPath(request.Paths[0], main.Format, request.Read.Previous)
	if err != nil {
		return nil, err
	}
	var source writer.Source
	if main.Package() != nil {
		content := main.Content()
		source = writer.Source{Package: content, Size: content.Size(), Release: book.Close}
		if source.Earlier, err = seal.Read(main); err != nil {
			return nil, err
		}
	}
	options := writer.Options{Path: path, CSVDir: output.CSVDir, Password: password, Version: output.Version, Now: output.Now}
	if path != "" {
		options.Seal = seal.New(describeRun(inputs, request, output), main, book.Sheets())
		options.Rates = book.Tables().Carry()
		book.Watch(options.Seal.Watch)
	}
	return writer.New(source, inputs, options)
}

func describeRun(inputs report.Inputs, request Request, output Output) seal.Run {
	run := seal.Run{Version: output.Version, Overrides: inputs.Overrides, Previous: request.Read.Previous}
	for _, file := range inputs.Files {
		if file.Path == run.Previous {
			run.PreviousSHA256 = file.SHA256
		}
	}
	return run
}
