// Package sheet reads the values of cells from workbooks (.xlsx, .xlsm, .xls)
// and from CSV and its kin, as a stream of rows. A file is known by its content,
// not its name. One that is damaged or cut short is an error, never fewer rows.
//
// Rows and columns count from 0 throughout: Ref(0, 0) is "A1".
package sheet

import (
	"archive/zip"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"iter"
	"slices"

	"xlval/internal/base/each"
	"xlval/internal/base/parse"
)

// Format is the kind of a file.
type Format int

// The formats.
const (
	XLSX Format = iota
	XLSM        // with macros
	XLS         // Excel 97-2003
	CSV         // any text file
)

func (f Format) String() string {
	return [...]string{XLSX: "xlsx", XLSM: "xlsm", XLS: "xls", CSV: "csv"}[f]
}

// Calculation is what a workbook says of its formulas.
type Calculation struct {
	// Manual says that a formula keeps its value when the cells that it uses change.
	Manual bool
	// Pending says that the program that wrote the file left it to Excel to
	// calculate, and so may have saved 0 for every formula.
	Pending bool
}

// OwnCalcID is the calculation id of a workbook whose formulas had been calculated
// when xlval asked Excel to calculate them again.
const OwnCalcID = "1"

// Options say how to open a file.
type Options struct {
	// Password is called once, and only if the workbook is encrypted.
	Password func() (string, error)
	// Files is where [Open] looks.
	Files Files
}

// Info describes a worksheet.
type Info struct {
	Name   string
	Hidden bool
}

// Name is a workbook's defined name.
type Name struct {
	Name string
	// Sheet is the sheet that the name belongs to, or blank for the whole workbook.
	Sheet string
	// RefersTo is the formula, without its "=".
	RefersTo string
	Hidden   bool
}

// File is an open file. Its methods may be called from several goroutines.
type File struct {
	Path     string
	Format   Format
	Date1904 bool
	// Password is the one that opened an encrypted workbook, and else blank.
	Password string
	// Mark is what the file's form says of numbers in text, for a column that
	// proves nothing itself: LikelyPoint where commas or spaces separate the
	// fields and no decimal comma is in sight.
	Mark parse.Mark
	// Calculation says how far the values saved with formulas can be trusted.
	Calculation Calculation

	sheets  []Info
	names   []Name
	source  source
	stored  *io.SectionReader
	content *io.SectionReader
	archive *zip.Reader
	closer  io.Closer
	hash    func() (string, error)
}

// source is the reader of one format. scan passes a sheet's rows to yield until
// that returns false, and its merged ranges to merged if that is not nil.
type source interface {
	scan(sheet int, yield func(*Row) bool, merged func(Range)) error
}

// Close releases the file. Windows cannot replace a file until then.
func (f *File) Close() error {
	if f.closer == nil {
		return nil
	}
	return f.closer.Close()
}

// Sheets lists the worksheets in order, without chart sheets. A text file has
// one, with the file's name less its extension.
func (f *File) Sheets() []Info { return f.sheets }

// SheetNames lists the names of [File.Sheets].
func (f *File) SheetNames() []string {
	return each.Map(f.sheets, func(info Info) string { return info.Name })
}

// Names lists the defined names of an .xlsx or .xlsm workbook.
func (f *File) Names() []Name { return f.names }

// Sheet finds a sheet by its exact name or else by its folded one.
func (f *File) Sheet(name string) (Info, bool) {
	index, err := f.find(name)
	if err != nil {
		return Info{}, false
	}
	return f.sheets[index], true
}

func (f *File) find(name string) (int, error) {
	names := f.SheetNames()
	index := slices.Index(names, name)
	if index < 0 {
		index = parse.Index(names, name)
	}
	if index < 0 {
		return 0, fmt.Errorf("%s: %w '%s'%s", f.Path, ErrNoSheet, name, parse.DidYouMean(name, names))
	}
	return index, nil
}

// Rows streams the rows of a sheet that are not empty, in order. The Row and its
// Cells are reused, so copy what must outlive the step. Damage may show only
// at the sheet's end: an error is the last thing yielded, with a nil Row. Each
// range over the result reads the sheet afresh.
func (f *File) Rows(name string) iter.Seq2[*Row, error] { return f.RowsAndMerged(name, nil) }

// RowsAndMerged is [File.Rows], and passes each merged range to a function, before
// the rows or after them.
func (f *File) RowsAndMerged(name string, merged func(Range)) iter.Seq2[*Row, error] {
	return func(yield func(*Row, error) bool) {
		index, err := f.find(name)
		if err != nil {
			yield(nil, err)
			return
		}
		if err := f.source.scan(index, func(row *Row) bool { return yield(row, nil) }, merged); err != nil {
			yield(nil, f.inSheet(index, err))
		}
	}
}

// SHA256 returns the hash of the file as it is stored, in hexadecimal.
func (f *File) SHA256() (string, error) { return f.hash() }

func (f *File) hashStored() (string, error) {
	hash := sha256.New()
	_, err := io.Copy(hash, io.NewSectionReader(f.stored, 0, f.stored.Size()))
	return hex.EncodeToString(hash.Sum(nil)), err
}

// Content returns the file's bytes, decrypted if they were encrypted.
func (f *File) Content() *io.SectionReader {
	return io.NewSectionReader(f.content, 0, f.content.Size())
}

// Package returns the parts of an .xlsx or .xlsm workbook, decrypted and with
// their sizes within the limits. It is nil for other formats.
func (f *File) Package() *zip.Reader { return f.archive }
