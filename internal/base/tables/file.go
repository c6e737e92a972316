package tables

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"slices"

	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
	"xlval/internal/base/tables/source"
)

// tableFile is an open file of tables: XTbML, or anything that has sheets.
type tableFile struct {
	// name is the file's path as the user wrote it.
	name, sha256 string
	xtbml        []*source.Table
	book         *sheet.File
	grids        map[string]*sheet.Grid
}

func openTableFile(path, name string, options sheet.Options) (*tableFile, error) {
	data, err := readIfXTbML(options.Files, path)
	if err != nil {
		return nil, err
	}
	f := &tableFile{name: name, grids: map[string]*sheet.Grid{}}
	if data != nil {
		sum := sha256.Sum256(data)
		f.sha256 = hex.EncodeToString(sum[:])
		if f.xtbml, err = source.XTbML(name, data); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		return f, nil
	}
	if f.book, err = sheet.Open(path, options); err != nil {
		return nil, err
	}
	if f.sha256, err = f.book.SHA256(); err != nil {
		f.close()
		return nil, err
	}
	return f, nil
}

// readIfXTbML returns nil for a file of any other kind.
func readIfXTbML(files sheet.Files, path string) ([]byte, error) {
	info, err := files.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a file; name the file that holds the table", path)
	}
	file, err := files.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	start, err := io.ReadAll(io.LimitReader(file, 4096))
	if err != nil || !source.IsXTbML(start) {
		return nil, err
	}
	if info.Size() > source.MaxXTbML {
		return nil, fmt.Errorf("%s: %w: XTbML may have %d MB", path, sheet.ErrTooLarge, source.MaxXTbML>>20)
	}
	rest, err := io.ReadAll(file)
	return slices.Concat(start, rest), err
}

func (f *tableFile) close() {
	if f.book != nil {
		_ = f.book.Close() // only read
	}
}

func (f *tableFile) sheetNames() []string {
	if f.book == nil {
		return nil
	}
	return f.book.SheetNames()
}

// sheet reads a sheet. A mark other than EitherMark is forced on its texts.
func (f *tableFile) sheet(name string, mark parse.Mark) (source.Sheet, error) {
	grid := f.grids[name]
	if grid == nil {
		var err error
		if grid, err = f.book.ReadAll(name); err != nil {
			return source.Sheet{}, err
		}
		f.grids[name] = grid
	}
	if f.book.Format == sheet.CSV {
		name = ""
	}
	return withMark(source.Sheet{Grid: grid, File: f.name, Name: name, Mark: f.book.Mark}, mark), nil
}

func withMark(cells source.Sheet, mark parse.Mark) source.Sheet {
	if mark != parse.EitherMark {
		cells.Mark, cells.Forced = mark, true
	}
	return cells
}
