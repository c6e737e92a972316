package xlval

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"xlval/internal/app/job"
	"xlval/internal/base/safefile"
	"xlval/internal/base/seal"
	"xlval/internal/base/sheet"
	"xlval/reader"
	"xlval/writer"
)

// Output says where the results go. The zero Output is NAME.valued.xlsx beside
// the main workbook. No file is replaced until all are complete.
type Output struct {
	// The valued workbook goes to at most one of these: the file Path, the main
	// workbook itself, or Writer. Under Writer no temporary file is used, so memory
	// grows with the list; after an error, discard what it was given.
	Path    string
	InPlace bool
	Writer  io.Writer
	// CSVDir is a folder that gets each result sheet as CSV. Given alone, it means
	// that no workbook is written.
	CSVDir string
	// Version and Now are recorded in the results. A zero Now is the present.
	Version string
	Now     time.Time
}

func (o Output) check(request Request) error {
	switch {
	case o.InPlace && o.Path != "", o.Writer != nil && (o.InPlace || o.Path != ""):
		return errors.New("give only one of Output.Path, Output.InPlace and Output.Writer")
	case request.FS != nil && (o.InPlace || o.Path == "" && o.Writer == nil && o.CSVDir == ""):
		return errors.New("nothing can be written into Request.FS; give Output.Writer, Output.Path or Output.CSVDir")
	}
	return nil
}

func (o Output) now() time.Time {
	if o.Now.IsZero() {
		return time.Now()
	}
	return o.Now
}

// reportPath returns the name of a workbook that reports on a book, once it is known to be writable.
func (o Output) reportPath(request Request, what, ending string) (string, error) {
	if o.InPlace || o.CSVDir != "" || request.Previous != "" {
		return "", errors.New(what + " takes no Output.InPlace, Output.CSVDir or Request.Previous")
	}
	if err := cmp.Or(request.check(), o.check(request)); err != nil {
		return "", err
	}
	path := cmp.Or(o.Path, job.Stem(request.Paths[0])+ending)
	if o.Writer != nil {
		return path, nil
	}
	return path, safefile.CheckWritable(path)
}

// spares makes sure that a report would not replace an input.
func (o Output) spares(path string, inputs []string) error {
	if o.Writer == nil && slices.ContainsFunc(inputs, func(input string) bool { return safefile.Same(input, path) }) {
		return fmt.Errorf("cannot write %s: it is an input; give another name with -o", path)
	}
	return nil
}

func (o Output) newWriter(book *reader.Book, request Request, password string) (*writer.Writer, error) {
	main, inputs := book.Main(), book.Inputs()
	path, err := o.workbookPath(request.Paths[0], main.Format, request.Previous)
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
	options := writer.Options{Path: path, Writer: o.Writer, CSVDir: o.CSVDir, Password: password, Version: o.Version, Now: o.Now}
	if path != "" {
		run := seal.Run{Version: o.Version, Overrides: inputs.Overrides, Previous: request.Previous}
		for _, file := range inputs.Files {
			if file.Path == run.Previous {
				run.PreviousSHA256 = file.SHA256
			}
		}
		options.Seal, options.Rates = seal.New(run, main, book.Sheets()), book.Tables().Carry()
		book.Watch(options.Seal.Watch)
	}
	return writer.New(source, inputs, options)
}

// workbookPath returns the workbook to write, or "" if only CSV files are wanted.
func (o Output) workbookPath(main string, format sheet.Format, previous string) (string, error) {
	path := o.Path
	switch {
	case o.Writer != nil:
		return valuedName(main, format), nil
	case o.InPlace && format != sheet.XLSX && format != sheet.XLSM:
		return "", fmt.Errorf("--in-place needs an .xlsx or .xlsm workbook, and %s is not one; leave it out, or give -o", main)
	case o.InPlace:
		path = main
	case safefile.Same(path, main):
		return "", fmt.Errorf("-o names the input itself, %s; give another name, or --in-place to add the results to it", main)
	case path == "" && o.CSVDir == "":
		path = valuedName(main, format)
	}
	if safefile.Same(path, previous) {
		return "", fmt.Errorf("the results would replace the previous valuation, %s; give them another name with -o", previous)
	}
	return path, nil
}

// valuedName is NAME.valued.xlsx for NAME.xlsx, and for NAME.valued.xlsx too: a
// valued workbook is brought up to date, not copied under a longer name.
func valuedName(path string, format sheet.Format) string {
	ending := job.ValuedTag + ".xlsx"
	if format == sheet.XLSM {
		ending = job.ValuedTag + ".xlsm"
	}
	if strings.HasSuffix(strings.ToLower(path), ending) {
		return path
	}
	return job.Stem(path) + ending
}
