package reader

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
	"xlval/internal/base/seal"
	"xlval/internal/base/sheet"
	"xlval/internal/base/tables"
)

// sources is the files of a run and their sheets.
type sources struct {
	options sheet.Options
	// opened are the files to close. The first is the one that the run was started on.
	opened []*sheet.File
	seal   *seal.Seal
	// asRun says that the files are a valued workbook's copies.
	asRun  bool
	files  []*sheet.File
	inputs []*input
	// namedPaths has the path by which Policy sheets fetches a file, under the file's Path.
	namedPaths map[string]string
	// tables are another reading's, if this is one with changes.
	tables *tables.Set
}

func (s *sources) open(paths []string, asRun bool) error {
	main, err := s.openFile(paths[0])
	if err != nil {
		return err
	}
	if s.seal, err = seal.Read(main); err != nil {
		return err
	}
	files := []*sheet.File{main}
	if s.asRun = asRun && s.seal != nil; s.asRun {
		if files, err = s.seal.Files(); err != nil {
			return err
		}
	}
	for _, file := range files {
		if file == main {
			s.add(file, s.seal)
		} else {
			s.add(file, nil)
		}
	}
	for _, path := range paths[1:] {
		if err := s.openFurther(path); err != nil {
			return err
		}
	}
	return nil
}

func (s *sources) openFile(path string) (*sheet.File, error) {
	file, err := sheet.Open(path, s.options)
	if err == nil {
		s.opened = append(s.opened, file)
	}
	return file, err
}

func (s *sources) openFurther(path string) error {
	file, err := s.openFile(path)
	if err != nil {
		return err
	}
	mark, err := seal.Read(file)
	if err == nil {
		s.add(file, mark)
	}
	return err
}

// add takes in a file's sheets, but for those that xlval wrote.
func (s *sources) add(file *sheet.File, written *seal.Seal) {
	for _, info := range file.Sheets() {
		if !written.Owns(info.Name) {
			s.inputs = append(s.inputs, newInput(file, info.Name, len(s.files) == 0))
		}
	}
	s.files = append(s.files, file)
	s.tellApart()
}

func (s *sources) where(test func(*input) bool) []*input { return each.Where(s.inputs, test) }

func (s *sources) withRole(r role) []*input {
	return s.where(func(in *input) bool { return in.role == r })
}

// fit shows the first rows of each chosen sheet that has no role yet to a function that may give it one.
func (s *sources) fit(chosen func(*input) bool, fit func(*input, []sheet.Row)) error {
	for _, in := range s.where(func(in *input) bool { return in.role == "" && chosen(in) }) {
		top, err := in.top()
		if err != nil {
			return err
		}
		fit(in, top)
	}
	return nil
}

// isIdle reports whether no sheet of an input's file has a role.
func (s *sources) isIdle(in *input) bool {
	return !slices.ContainsFunc(s.inputs, func(other *input) bool { return other.file == in.file && other.role != "" })
}

// otherFilesOfLastRun names what a valued workbook was valued with, if it is now given alone.
func (s *sources) otherFilesOfLastRun() string {
	if s.seal == nil || len(s.files) > 1 {
		return ""
	}
	files, _ := s.seal.Files() // damaged copies only cost the hint
	others := each.Where(files, func(file *sheet.File) bool { return file != s.files[0] })
	return strings.Join(each.Map(others, func(file *sheet.File) string { return baseName(file.Path) }), ", ")
}

// isFile takes what may not be looked at for a file, so that opening it says so.
func (s *sources) isFile(path string) bool {
	info, err := s.options.Files.Stat(path)
	return err == nil && info.Mode().IsRegular() || errors.Is(err, fs.ErrPermission)
}

func (s *sources) names() []string {
	return each.Map(s.inputs, func(in *input) string { return in.name })
}

// loadTables hands package tables every sheet that a Source could name.
func (s *sources) loadTables(log *log) (*tables.Set, error) {
	if s.tables != nil {
		return s.tables, nil
	}
	if err := s.fitTables(); err != nil {
		return nil, err
	}
	book := s.opened[0]
	load := tables.Input{Dir: filepath.Dir(book.Path), Options: s.options, AsRun: s.asRun}
	var failure error
	for _, in := range s.where(func(in *input) bool { return in.tablesName != "" && (in.role == "" || in.role == tablesRole) }) {
		load.Sheets = append(load.Sheets, tables.Sheet{File: in.fileName, Name: in.tablesName, Mark: in.file.Mark, Read: func() (*sheet.Grid, error) {
			in.role, in.read = tablesRole, true
			grid, err := in.file.ReadAll(in.name)
			failure = cmp.Or(failure, err)
			return grid, err
		}})
	}
	if tabs := s.seal.Tabs(tables.CarriedSheet); len(tabs) > 0 {
		if load.Carried, failure = book.ReadAll(tabs[0]); failure != nil {
			return nil, failure
		}
	}
	set := tables.Load(load, &log.problems)
	return set, failure
}

// fitTables goes by the header of each text file that is left, unless Tables
// names it as a Source: a select grid has the header of a sheet of rates.
func (s *sources) fitTables() error {
	err := s.fit((*input).isText, (*input).fitTables)
	for _, declaring := range s.where(func(in *input) bool { return named(in.tablesName, []string{seal.Tables}) != "" }) {
		grid, err := declaring.file.ReadAll(declaring.name)
		if err != nil {
			return err
		}
		for _, in := range s.where(func(in *input) bool { return in.tablesName != in.name && in != declaring && isSource(grid, in) }) {
			in.role, in.tablesName = "", in.name
		}
	}
	return err
}

func isSource(declarations *sheet.Grid, in *input) bool {
	column := -1
	for _, cells := range declarations.Rows {
		if column < 0 {
			column = slices.IndexFunc(cells, func(cell sheet.Cell) bool { return parse.Fold(cell.Text) == "source" })
		} else if column < len(cells) {
			if source, _, _ := strings.Cut(cells[column].Text, "!"); in.isCalled(strings.Trim(source, "'")) {
				return true
			}
		}
	}
	return false
}

// describe lists the files with what each supplied, and reports a further one that supplied nothing.
func (s *sources) describe(tableFiles []report.File, log *log) ([]report.File, error) {
	var described []report.File
	for i, file := range s.files {
		var roles []string
		for _, in := range s.where(func(in *input) bool { return in.file == file && in.role != "" }) {
			if !slices.Contains(roles, string(in.role)) {
				roles = append(roles, string(in.role))
			}
		}
		isTableFile := slices.ContainsFunc(tableFiles, func(t report.File) bool { return baseName(t.Path) == filepath.Base(file.Path) })
		if i == 0 {
			roles = []string{"workbook"}
		} else if len(roles) == 0 && !isTableFile {
			log.fatal(place{file: filepath.Base(file.Path)}, "the file supplies nothing: neither its name nor its header is that of an input "+
				"sheet; if it holds policies, name it in the setting Policy sheets and map its headers in a Columns sheet")
		}
		hash, err := file.SHA256()
		if err != nil {
			return nil, fmt.Errorf("%s: %w", file.Path, err)
		}
		if len(roles) > 0 {
			described = append(described, report.File{Path: file.Path, Role: strings.Join(roles, ", "), SHA256: hash})
		}
	}
	return append(described, tableFiles...), nil
}

// checkNames warns of an ignored sheet whose name is all but that of an optional one.
func (s *sources) checkNames(log *log) {
	for _, in := range s.withRole("") {
		for _, r := range []role{columnsRole, movementsRole, tablesRole} {
			if in.fileName == "" && len(s.withRole(r)) == 0 && parse.Distance(parse.Fold(in.name), parse.Fold(string(r))) == 1 {
				log.warn(report.SheetIgnored, in.whole(), "the sheet is ignored; did you mean to call it '%s'?", r)
			}
		}
	}
}
