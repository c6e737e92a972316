package tables

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
	"xlval/internal/base/tables/source"
)

// Listing is the tables found in a file.
type Listing struct {
	file  string
	finds []find
	// skipped says which sheets could not be read, and why.
	skipped []string
}

// find is a table with the row of Tables that is guessed for it.
type find struct {
	*item
	text string
	// rowsText is what to write under Rows.
	rowsText source.Axis
	// guessed says that the source does not settle the rows.
	guessed bool
	// err says why no row of Tables can load it.
	err error
}

// Find lists the tables in a file of any kind. The error means that the file
// is unreadable or holds no table.
func Find(path string, options sheet.Options) (*Listing, error) {
	l := &Listing{file: filepath.Base(path)}
	f, err := openTableFile(path, l.file, options)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no file %s; check its name and folder", path)
	}
	if err != nil {
		return nil, err
	}
	defer f.close()
	found := f.xtbml
	for _, name := range f.sheetNames() {
		cells, err := f.sheet(name, parse.EitherMark)
		switch {
		case errors.Is(err, sheet.ErrTooLarge):
			l.skipped = append(l.skipped, err.Error())
		case err != nil:
			return nil, err
		default:
			found = append(found, cells.Scan()...)
		}
	}
	if len(found) == 0 {
		return nil, errors.New(strings.Join(append(l.skipped, path+": no table was found; a table is a column of ages or years "+
			"with numbers on its right. For any other layout, give two ranges as its Source"), "; "))
	}
	l.guess(found)
	return l, nil
}

func (l *Listing) guess(found []*source.Table) {
	perSheet := map[string]int{}
	for _, t := range found {
		perSheet[t.Sheet]++
	}
	address := func(t *source.Table) string {
		// Pasted, such a start would make a formula.
		text := reference(l.file, t.Sheet, "")
		if strings.ContainsAny(text[:1], "=+-@'") {
			text = "./" + text
		}
		if perSheet[t.Sheet] > 1 {
			text += "#" + t.Name
		}
		return text
	}
	for i, name := range suggestNames(l.file, found, perSheet) {
		t := found[i]
		f := find{item: &item{name: name, raw: t}, text: address(t)}
		if ultimate := ultimateFor(t, found); ultimate != nil {
			f.raw, _ = withUltimate(t, ultimate)
			f.text += " then " + address(ultimate)
		}
		f.guessMeaning()
		l.finds = append(l.finds, f)
	}
}

// ultimateFor finds, for a select grid that has a sheet to itself, a column
// elsewhere that is named after that sheet.
func ultimateFor(grid *source.Table, found []*source.Table) *source.Table {
	if grid.Across != source.PolicyYears || grid.Ultimate != nil {
		return nil
	}
	for _, t := range found {
		if t.Sheet != grid.Sheet && parse.Fold(t.Name) == parse.Fold(grid.Sheet) {
			if _, err := withUltimate(grid, t); err == nil {
				return t
			}
		}
	}
	return nil
}

func (f *find) guessMeaning() {
	t := f.raw
	f.holds = likelyHolds(t)
	if t.Scaling != "" {
		f.holds = ""
	}
	switch f.err = f.arrange(""); {
	case errors.Is(f.err, errSelectRows) && t.Heads[len(t.Heads)-1].Above:
		f.rowsText = source.AttainedAge
	case errors.Is(f.err, errSelectRows):
		f.rowsText = cmp.Or(t.LikelyAxis, source.IssueAge)
	case errors.Is(f.err, errUnstatedRows) && t.Across == source.PolicyYears:
		f.rowsText = source.IssueAge
	case errors.Is(f.err, errUnstatedRows) && t.Keys[0].From == 0:
		f.rowsText = source.Duration
	case errors.Is(f.err, errUnstatedRows) && t.Keys[0].From == 1 && t.Keys[len(t.Keys)-1].To < 90:
		f.rowsText = source.PolicyYear
	case errors.Is(f.err, errUnstatedRows):
		f.rowsText = source.AttainedAge
	default:
		if f.err == nil && t.Across == source.PolicyYears {
			f.rowsText = f.rows
		}
		return
	}
	f.guessed, f.err = true, f.arrange(f.rowsText)
}

var (
	unfitInName = regexp.MustCompile(`[*{}"]|^[\s=+\-@']+`)
	cellName    = regexp.MustCompile(`^[A-Z]{1,3}\d+$`)
)

// suggestNames returns a distinct name for each table, fit for an Amount.
func suggestNames(file string, found []*source.Table, perSheet map[string]int) []string {
	stem := strings.TrimSuffix(file, filepath.Ext(file))
	names, count := make([]string, len(found)), map[string]int{}
	for i, t := range found {
		name, home := cleanName(cmp.Or(t.Label, t.Name)), cleanName(cmp.Or(t.Sheet, stem))
		_, err := parse.Number(name, parse.LikelyPoint)
		switch {
		case name == "" || t.Title == "" && perSheet[t.Sheet] == 1 && !t.FromCollection():
			name = home
		case err == nil || t.Title == "" && cellName.MatchString(name):
			name = home + " " + name
		}
		if _, err := parse.Number(name, parse.LikelyPoint); err == nil || name == "" {
			name = strings.TrimSpace("Table " + name)
		}
		names[i] = name
		count[parse.Fold(name)]++
	}
	taken := map[string]bool{}
	for i, t := range found {
		if home := cleanName(t.Sheet); count[parse.Fold(names[i])] > 1 && home != names[i] {
			names[i] = strings.TrimSpace(home + " " + names[i])
		}
		for n, base := 2, names[i]; taken[parse.Fold(names[i])]; n++ {
			names[i] = fmt.Sprintf("%s %d", base, n)
		}
		taken[parse.Fold(names[i])] = true
	}
	return names
}

func cleanName(name string) string {
	for {
		cleaned := strings.Join(strings.Fields(unfitInName.ReplaceAllString(printable(name), "")), " ")
		if cleaned == name {
			return name
		}
		name = cleaned
	}
}

// printable keeps a file's text from steering the terminal.
func printable(text string) string {
	return string(slices.DeleteFunc([]rune(text), unicode.IsControl))
}
