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
	// doubt is why Holds is not sure, if it is not.
	doubt string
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
	f.rowsText, f.guessed = f.guessRows()
	if f.err = f.arrange(f.rowsText); f.err != nil {
		f.holds = holds{kind: ofRates}
		return
	}
	switch j := f.judge(); {
	case t.Scaling != "":
	case f.isScale() && f.says(exponentialWords):
		f.holds = holds{ofForce, j.unit}
	default:
		f.holds, f.doubt = j.holds, j.doubt
	}
	if f.err = f.arrange(f.rowsText); t.Across == source.PolicyYears {
		f.rowsText = f.rows
	}
}

// guessRows returns what to write under Rows, and whether the source leaves that open.
func (f *find) guessRows() (rows source.Axis, guessed bool) {
	t := f.raw
	_, err := settleRows(t, "")
	switch {
	case t.Across == source.CalendarYears:
		return f.guessYears()
	case t.Across != source.OneColumn && t.Across != source.PolicyYears:
		return "", false
	case errors.Is(err, errSelectRows) && t.Heads[len(t.Heads)-1].Above && source.Suggests(t.RowsHeader) != source.IssueAge:
		return source.AttainedAge, true
	case errors.Is(err, errSelectRows):
		return cmp.Or(t.LikelyAxis, source.IssueAge), true
	case t.Across == source.PolicyYears && errors.Is(err, errUnstatedRows):
		return source.IssueAge, true
	case t.Across == source.PolicyYears || !errors.Is(err, errUnstatedRows) && !t.Assumed:
		return "", false
	}
	return f.guessColumn()
}

// claimWords in a header say that its months or years count from the start of a claim.
var claimWords = regexp.MustCompile(`\b(claims?|in state|disab\pL+|sick\pL*|incapacit\pL+|invalid\pL+)`)

// guessColumn is for one column whose header names no axis.
func (f *find) guessColumn() (rows source.Axis, guessed bool) {
	t := f.raw
	switch said, first, last := source.Suggests(t.RowsHeader), t.Keys[0].From, t.Keys[len(t.Keys)-1].To; {
	case f.isCurve() && (said == source.PolicyMonth || last > source.MaxAge):
		return source.ProjectionMonth, true
	case f.isCurve():
		return source.ProjectionYear, said != source.Term
	case claimWords.MatchString(parse.Fold(t.RowsHeader)) && said == source.PolicyMonth:
		return source.StateMonth, true
	case claimWords.MatchString(parse.Fold(t.RowsHeader)) && said != source.SomeAge && said != source.IssueAge:
		return source.StateYear, true
	case said == source.PolicyMonth:
		return source.PolicyMonth, true
	case said == source.IssueAge:
		return source.IssueAge, true
	case said == source.Term:
		return source.OtherKey, true
	case t.Assumed && mayBeAges(t):
		return "", false
	case said == source.SomeAge || said != source.Duration && (first > 1 || first == 1 && last >= 90 || weigh(t, true).isMortality()):
		return source.AttainedAge, true
	case first == 0:
		return source.Duration, true
	}
	return source.PolicyYear, true
}

// guessYears leaves Rows blank for a scale, which needs none.
func (f *find) guessYears() (rows source.Axis, guessed bool) {
	t := f.raw
	e := weigh(t, true)
	switch said := f.saidYears(); {
	case f.isScale() || !e.isMortality() && (said == "" || e.lowest < 0):
		return "", false
	case said != "":
		return said, false
	case e.falls() || t.Heads[len(t.Heads)-1].To < 2000:
		return byBirthYear, true
	}
	return byCalendarYear, true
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
