package writer

import (
	"xlval/internal/base/safefile"
	"xlval/writer/internal/grid"
)

// csvFile is a sheet being written as CSV.
type csvFile struct {
	path    string
	draft   *safefile.Draft
	pending []byte
}

// newCSVFile starts with a byte order mark, without which Excel misreads accents.
func newCSVFile(path string) (*csvFile, error) {
	draft, err := safefile.NewDraft(path)
	if err != nil {
		return nil, err
	}
	return &csvFile{path: path, draft: draft, pending: []byte("\uFEFF")}, nil
}

func (f *csvFile) row(cells []grid.Cell, width int) error {
	const chunk = 128 << 10
	if f.pending = grid.AppendCSV(f.pending, cells, width); len(f.pending) < chunk {
		return nil
	}
	return f.flush()
}

func (f *csvFile) flush() error {
	_, err := f.draft.Write(f.pending)
	f.pending = f.pending[:0]
	return err
}

func (f *csvFile) close() error {
	if err := f.flush(); err != nil {
		return err
	}
	return f.draft.Close()
}
