package desk

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"xlval"
	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/seal"
	"xlval/internal/base/sheet"
	"xlval/reader"
)

// lockedError says that none of the passwords opens a file.
type lockedError struct{ name string }

func (e *lockedError) Error() string { return e.name + " needs a password" }

// input is a file in the folder, with what a first look at it shows.
type input struct {
	path, password string
	sheets         []string
	isWorkbook     bool
	// lastRun names the other files whose sheets a valued workbook's run read.
	lastRun []string
}

// look opens a file to see its sheets. One that cannot be read has none, and is left for the run to report.
func (j Job) look(into *folder, file File) (in input, err error) {
	content := file.Read()
	if in.path, err = into.put(file.Role, file.Name, content); err != nil {
		return in, err
	}
	in.isWorkbook = slices.Contains([]string{".xlsx", ".xlsm", ".xls"}, strings.ToLower(path.Ext(file.Name)))
	opened, err := sheet.OpenBytes(file.Name, content, sheet.Options{})
	for left := j.Passwords; errors.Is(err, sheet.ErrNeedsPassword) || errors.Is(err, sheet.ErrWrongPassword); left = left[1:] {
		if len(left) == 0 {
			return in, &lockedError{file.Name}
		}
		in.password = left[0]
		opened, err = sheet.OpenBytes(file.Name, content, sheet.Options{Password: in.givePassword})
	}
	if err == nil {
		in.sheets, in.lastRun = opened.SheetNames(), filesOfLastRun(opened)
	}
	return in, nil
}

func filesOfLastRun(file *sheet.File) (names []string) {
	mark, err := seal.Read(file)
	if err != nil || mark == nil {
		return nil
	}
	for _, written := range mark.Written {
		if name := path.Base(strings.ReplaceAll(written.File, `\`, "/")); written.Role == seal.CopyRole && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

func (in input) givePassword() (string, error) { return in.password, nil }

func (in input) has(name string) bool { return parse.Index(in.sheets, name) >= 0 }

func (in input) isValued() bool { return in.has(seal.SheetName) }

// isXML is true of the Society of Actuaries' tables, which have no sheets and count only where a Source names them.
func (in input) isXML() bool {
	return in.sheets == nil && slices.Contains([]string{".xml", ".xtbml"}, strings.ToLower(path.Ext(in.path)))
}

// fitness ranks files as the main workbook.
func (in input) fitness() (points int) {
	for _, is := range []bool{in.has(seal.Basis), !in.isValued(), in.isWorkbook, !in.isXML()} {
		if points *= 2; is {
			points++
		}
	}
	return points
}

// book is the chosen files, sorted into a request.
type book struct {
	xlval.Request
	folder *folder
	main   input
	// rest are the files that were chosen with the main workbook, but for last month's.
	rest []input
	// theirs is the path of the other system's file, in a job that needs it.
	theirs string
}

// openBook works out what each file is, since a user who drops several does not choose their order.
func (j Job) openBook(ctx context.Context) (*book, error) {
	b := &book{folder: newFolder()}
	b.Request = xlval.Request{FS: b.folder, Workers: 1, Progress: j.progress()}
	inputs := map[Role][]input{}
	for _, role := range []Role{Book, Previous, Theirs} {
		if role == Previous && j.Task != Value && j.Task != Movement || role == Theirs && j.Task != Reconcile {
			continue
		}
		for _, file := range j.filesFor(role) {
			in, err := j.look(b.folder, file)
			if err != nil {
				return nil, err
			}
			inputs[role] = append(inputs[role], in)
		}
	}
	last, err := b.sort(inputs[Book])
	if err != nil {
		return nil, err
	}
	used := slices.Concat([]input{b.main}, b.rest, inputs[Theirs])
	if last = append(inputs[Previous], last...); len(last) > 0 && (j.Task == Value || j.Task == Movement) {
		b.Previous, used = last[0].path, append(used, last[0])
	}
	if theirs := inputs[Theirs]; len(theirs) > 0 {
		b.theirs = theirs[0].path
	}
	if err := b.takePassword(used); err != nil {
		return nil, err
	}
	b.choosePaths(ctx)
	return b, nil
}

// sort finds the main workbook, and returns any valued one beside it, which is last month's.
func (b *book) sort(inputs []input) (last []input, _ error) {
	if len(inputs) == 0 {
		return nil, errors.New("no workbook has been chosen")
	}
	slices.SortFunc(inputs, func(a, b input) int { return strings.Compare(a.path, b.path) })
	b.main = slices.MaxFunc(inputs, func(a, b input) int { return cmp.Compare(a.fitness(), b.fitness()) })
	others := each.Where(inputs, func(in input) bool { return in.path != b.main.path })
	b.rest, last = each.Where(others, func(in input) bool { return !in.isValued() }), each.Where(others, input.isValued)
	if valued := each.Where(inputs, input.isValued); len(valued) > 1 {
		return nil, fmt.Errorf("%s and %s have both been valued, and the page cannot tell which is last month's; "+
			"choose this month's files first, and then add last month's workbook under Movement", valued[0].path, valued[1].path)
	}
	return last, nil
}

// takePassword finds the one password that serves all the files of a run.
func (b *book) takePassword(inputs []input) error {
	locked := each.Where(inputs, func(in input) bool { return in.password != "" })
	for _, in := range locked {
		if in.password != locked[0].password {
			return fmt.Errorf("%s and %s have different passwords, and one must serve all the files of a run; give them the same one in Excel", locked[0].path, in.path)
		}
		b.Password = in.givePassword
	}
	return nil
}

// choosePaths leaves out the files that the workbook fetches for itself, as one does on
// the command line. It lets the reader show which they are.
func (b *book) choosePaths(ctx context.Context) {
	pathsOf := func(test func(input) bool) []string {
		return append([]string{b.main.path}, each.Map(each.Where(b.rest, test), func(in input) string { return in.path })...)
	}
	assumptions := pathsOf(func(in input) bool {
		return !in.isWorkbook && slices.ContainsFunc([]string{seal.Basis, seal.Tables, seal.Decrements, seal.CashFlows, seal.Columns, seal.Formulas}, in.has)
	})
	if len(assumptions) <= len(b.rest) {
		if trial, err := reader.Open(ctx, assumptions, reader.Options{FS: b.folder, Password: b.Password}); err == nil {
			_ = trial.Close() // it is in memory
		}
	}
	b.Paths = pathsOf(func(in input) bool {
		return slices.Contains(assumptions, in.path) || !in.isXML() && b.folder.reached[in.path] == ""
	})
	clear(b.folder.reached)
}

// after puts a clash of paths before the error that it has led to, or that it should have.
func (b *book) after(err error) error { return cmp.Or(b.folder.clash, err) }

// unused lists the files that the run never opened.
func (b *book) unused() (names []string) {
	for _, in := range b.rest {
		if b.folder.reached[in.path] == "" {
			names = append(names, in.path)
		}
	}
	return names
}
