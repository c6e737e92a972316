package tables

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
	"xlval/internal/base/tables/source"
)

// library finds the table that a Source names, reading each sheet and file once.
type library struct {
	input    Input
	problems *report.Problems
	// grids has the user's sheets that were asked for, and nil for an unreadable one.
	grids   map[int]*sheet.Grid
	opened  map[string]*tableFile
	scanned map[scanKey][]*source.Table
	// files and taken are what came from outside the workbook.
	files []report.File
	taken []carried
}

type scanKey struct {
	grid   *sheet.Grid
	mark   parse.Mark
	pieces bool
}

// request asks for a Source on behalf of a named table.
type request struct {
	text, name string
	mark       parse.Mark
	warn       func(message string)
}

var errNoSource = errors.New("there is no sheet, file or law")

func newLibrary(input Input, problems *report.Problems) *library {
	return &library{
		input: input, problems: problems,
		grids: map[int]*sheet.Grid{}, opened: map[string]*tableFile{}, scanned: map[scanKey][]*source.Table{},
	}
}

func (l *library) close() {
	for _, f := range l.opened {
		f.close()
	}
	l.opened, l.scanned = nil, nil
}

// grid reads one of the user's sheets, and reports it if it is unreadable.
func (l *library) grid(i int) *sheet.Grid {
	if _, asked := l.grids[i]; !asked {
		own := l.input.Sheets[i]
		grid, err := own.Read()
		if err != nil {
			grid = nil
			l.problems.Add(report.Problem{Severity: report.Fatal, File: own.File, Sheet: own.Name, Message: err.Error()})
		}
		if l.grids[i] = grid; grid != nil && len(grid.Hidden) > 0 {
			l.problems.Add(report.Problem{
				Severity: report.Note, File: own.File, Sheet: own.Name, Cell: sheet.Ref(grid.Hidden[0], 0),
				Message: "hidden rows are read like the others; delete them if they should not count", Count: len(grid.Hidden),
			})
		}
	}
	return l.grids[i]
}

func (l *library) ownSheet(i int, mark parse.Mark) source.Sheet {
	own := l.input.Sheets[i]
	return withMark(source.Sheet{Grid: l.grid(i), File: own.File, Name: own.Name, Mark: own.Mark}, mark)
}

func (l *library) ownIndex(name string) int {
	return slices.IndexFunc(l.input.Sheets, func(own Sheet) bool { return parse.Fold(own.Name) == parse.Fold(name) })
}

func (l *library) hasSheet(name string) bool { return l.ownIndex(name) >= 0 }

// ratesColumn reads a column of a Rates sheet again, with a decimal mark.
func (l *library) ratesColumn(t *source.Table, mark parse.Mark) *source.Table {
	i := slices.IndexFunc(l.input.Sheets, func(own Sheet) bool { return own.File == t.File && own.Name == t.Sheet })
	columns, _ := l.ownSheet(i, mark).Rates()
	return columns[slices.IndexFunc(columns, func(c source.Column) bool { return c.ColumnAt[0] == t.ColumnAt[0] })].Table
}

// fetch returns the table of a Source, with its ultimate rates if it names them.
func (l *library) fetch(r request) (*source.Table, error) {
	parts := splitSource(r.text)
	if len(parts) == 1 || l.hasSheet(r.text) {
		return l.fetchOne(r)
	}
	r.text = parts[0]
	grid, gridErr := l.fetchOne(r)
	r.text = parts[1]
	ultimate, err := l.fetchOne(r)
	if err = errors.Join(gridErr, err); err != nil {
		return nil, errors.New(strings.ReplaceAll(err.Error(), "\n", "; and "))
	}
	return withUltimate(grid, ultimate)
}

func withUltimate(grid, ultimate *source.Table) (*source.Table, error) {
	switch {
	case grid.Across != source.PolicyYears:
		return nil, errors.New("what comes before 'then' must be a select grid, with a column for each policy year")
	case ultimate.Across != source.OneColumn || !ultimate.Axis.IsAge() && ultimate.Axis != source.Unstated || ultimate.Axis == source.IssueAge:
		return nil, errors.New("what comes after 'then' must be one column of rates by attained age")
	}
	joined := *grid
	joined.Ultimate, joined.Beside = ultimate, false
	return &joined, nil
}

func (l *library) fetchOne(r request) (*source.Table, error) {
	a, err := parseAddress(r.text)
	if l.hasSheet(r.text) {
		a = address{sheet: r.text}
	} else if err != nil {
		return nil, fmt.Errorf("'%s': %w", r.text, err)
	}
	if a.file != "" {
		return l.fetchOutside(a, r)
	}
	i := l.ownIndex(a.sheet)
	switch {
	case i < 0:
		return nil, fmt.Errorf("%w '%s'%s", errNoSource, r.text, l.suggestSource(r.text))
	case l.grid(i) == nil:
		return nil, fmt.Errorf("the sheet '%s' could not be read", a.sheet)
	}
	t, _, err := l.take([]source.Sheet{l.ownSheet(i, r.mark)}, a, r)
	return t, err
}

func (l *library) suggestSource(text string) string {
	names := []string{"Makeham", "Gompertz", "Constant", "De Moivre"}
	for _, own := range l.input.Sheets {
		names = append(names, own.Name)
	}
	if end := strings.IndexAny(text, "!#("); end > 0 {
		text = text[:end]
	}
	return cmp.Or(parse.DidYouMean(text, names), "; write a sheet's name, a file's with its extension, or a law such as Makeham(A, B, c)")
}

// take returns the table that an address means on some sheets, and whether it was
// the request's name that picked it.
func (l *library) take(sheets []source.Sheet, a address, r request) (t *source.Table, byName bool, err error) {
	if a.hasRanges {
		if len(sheets) != 1 {
			return nil, false, fmt.Errorf("'%s' does not say which sheet; write it as file.xlsx!Sheet!A8:A108, C8:C108", r.text)
		}
		if t, err = sheets[0].Ranges(a.keys, a.entries); err != nil {
			err = fmt.Errorf("'%s': %w", r.text, err)
		}
		return t, false, err
	}
	whole := l.scan(sheets, r.mark, false)
	if t, byName, err = pick(whole, a, r); err == nil {
		return t, byName, nil
	}
	piece, byName, pieceErr := pick(l.scan(sheets, r.mark, true), a, r)
	if pieceErr != nil {
		return nil, false, err
	}
	if slices.ContainsFunc(whole, func(t *source.Table) bool {
		return t.Sheet == piece.Sheet && slices.Equal(t.RowAt, piece.RowAt) && slices.Equal(t.ColumnAt, piece.ColumnAt) && slices.Equal(t.Keys, piece.Keys)
	}) {
		return piece, byName, nil
	}
	part := *piece
	part.Doubts = append(slices.Clip(part.Doubts), source.Issue{Cell: part.Cell(0, 0), Message: "this seems to be only a piece of a table, " +
		"such as one page or one issue age; run 'xlval tables' on its file, and paste the row that it prints"})
	return &part, byName, nil
}

func (l *library) scan(sheets []source.Sheet, mark parse.Mark, pieces bool) (found []*source.Table) {
	for _, cells := range sheets {
		key := scanKey{cells.Grid, mark, pieces}
		if _, done := l.scanned[key]; !done && pieces {
			l.scanned[key] = cells.Pieces()
		} else if !done {
			l.scanned[key] = cells.Scan()
		}
		found = append(found, l.scanned[key]...)
	}
	return found
}

// fetchOutside reads a table from a file, or else from the rates that were carried.
func (l *library) fetchOutside(a address, r request) (*source.Table, error) {
	if l.input.AsRun {
		return l.fetchCarried(r, fmt.Errorf("the workbook carries no rates for '%s'; value it again beside that file", r.text))
	}
	f, err := l.open(a.file)
	if errors.Is(err, fs.ErrNotExist) {
		t, err := l.fetchCarried(r, l.absent(a.file))
		if err == nil {
			r.warn(fmt.Sprintf("the file '%s' is absent, so the copy of its rates in this workbook is used; put it back to use the file", a.file))
		}
		return t, err
	}
	if err != nil {
		return nil, err
	}
	t, byName, err := l.takeFrom(f, a, r)
	if err != nil {
		return nil, err
	}
	c := carried{text: r.text, sha256: f.sha256, table: t}
	if byName {
		c.text = pickedText(r)
	}
	l.keep(c, r.name)
	return t, nil
}

func (l *library) takeFrom(f *tableFile, a address, r request) (t *source.Table, byName bool, err error) {
	if f.book == nil {
		if a.sheet != "" || a.hasRanges {
			return nil, false, fmt.Errorf("'%s' is XTbML, which has no sheets or cells; pick a table as in %s#2", a.file, a.file)
		}
		return pick(f.xtbml, a, r)
	}
	names := f.sheetNames()
	if a.sheet != "" {
		info, ok := f.book.Sheet(a.sheet)
		if !ok {
			return nil, false, fmt.Errorf("'%s' has no sheet '%s', but has %s", a.file, a.sheet, listOf(names))
		}
		names = []string{info.Name}
	}
	sheets := make([]source.Sheet, len(names))
	for i, name := range names {
		if sheets[i], err = f.sheet(name, r.mark); err != nil {
			return nil, false, err
		}
	}
	return l.take(sheets, a, r)
}

func (l *library) open(name string) (*tableFile, error) {
	if f := l.opened[name]; f != nil {
		return f, nil
	}
	f, err := openTableFile(sheet.From(l.input.Dir, name), name, l.input.Options)
	if err == nil {
		l.opened[name] = f
	}
	return f, err
}

func (l *library) absent(name string) error {
	folder, base := filepath.Split(sheet.From(l.input.Dir, name))
	entries, _ := fs.ReadDir(l.input.Files, filepath.Clean(folder)) // a missing folder has nothing to suggest
	names := each.Map(entries, fs.DirEntry.Name)
	return fmt.Errorf("there is no file '%s'; put it beside the workbook, or give its path from there%s", name, parse.DidYouMean(base, names))
}

// keep notes a table from outside, once, and its file.
func (l *library) keep(c carried, name string) {
	if !slices.ContainsFunc(l.taken, func(other carried) bool { return other.text == c.text }) {
		l.taken = append(l.taken, c)
	}
	i := slices.IndexFunc(l.files, func(f report.File) bool { return f.Path == c.table.File })
	switch {
	case i < 0:
		l.files = append(l.files, report.File{Path: c.table.File, Role: "table " + name, SHA256: c.sha256})
	case !strings.HasSuffix(l.files[i].Role, " "+name):
		l.files[i].Role += ", " + name
	}
}
