package reader

import (
	"errors"
	"slices"

	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
	"xlval/reader/internal/phrase"
)

var (
	yesOrNo     = phrase.Either("no|false|0", "yes|true|1")
	projections = phrase.NewKeywords([]phrase.Word[int]{
		{Spellings: "no|none|false", Means: 0}, {Spellings: "yearly|annual|yes|true", Means: 1}, {Spellings: "monthly", Means: 12},
	})
	marks = phrase.NewKeywords([]phrase.Word[parse.Mark]{
		{Spellings: "point|.|dot|period", Means: parse.Point}, {Spellings: "comma|,", Means: parse.Comma},
		{Spellings: "by column", Means: parse.EitherMark},
	})
	orders = phrase.NewKeywords([]phrase.Word[parse.Order]{
		{Spellings: "day first|DMY", Means: parse.DayFirst}, {Spellings: "month first|MDY", Means: parse.MonthFirst},
		{Spellings: "by column", Means: parse.EitherOrder},
	})
)

// runSetting reads a setting of the whole run, which no policy has a say in.
func runSetting[T any](s *basisSheet, m *model, name string, convert func(value) (T, error)) T {
	given := s.bases[0].cells[name]
	e := &entry{field: name, at: given.at, cell: given.cell, mark: s.mark(m.notation.mark)}
	b := &builder{model: m}
	var zero T
	result := read(b, e, zero, func(v value) (T, error) {
		if parts, _ := phrase.Template(v.cell.Text); name != groupBy && name != carry && slices.ContainsFunc(parts, func(p phrase.Part) bool { return p.IsColumn }) {
			return zero, errors.New("is for the whole run, so it cannot come from a policy's column; write it out")
		}
		return convert(v)
	})
	m.logFindings(b.findings)
	return result
}

func asList(v value) ([]string, error) { return phrase.List(v.cell.String()), nil }

// isOnly reports whether a list is just one word.
func isOnly(list []string, words ...string) bool {
	return len(list) == 1 && named(list[0], words) != ""
}

// detailChoice says which policies get a schedule.
type detailChoice struct {
	at  place
	all bool
	// ids are those asked for, in order, and met those found so far.
	ids []string
	met map[string]bool
	// column, if not negative, is the model's column that says yes for a policy.
	column int
}

func readDetail(s *basisSheet, m *model) detailChoice {
	given := s.bases[0].cells[detail]
	choice := detailChoice{at: given.at, column: -1}
	if e := m.newEntry(detail, given.cell, given.at, parse.EitherMark); e.isColumn() {
		choice.column = e.firstColumn()
		return choice
	}
	ids := runSetting(s, m, detail, asList)
	if choice.all = isOnly(ids, "all"); choice.all || len(ids) == 0 || isOnly(ids, "none") {
		return choice
	}
	choice.ids, choice.met = ids, map[string]bool{}
	for _, id := range ids {
		choice.met[id] = false
	}
	return choice
}

func (d *detailChoice) isAny() bool { return d.all || d.ids != nil || d.column >= 0 }

// wants reports whether a policy is named, and notes that it was found.
func (d *detailChoice) wants(id string) bool {
	if _, asked := d.met[id]; asked {
		d.met[id] = true
		return true
	}
	return d.all
}

func (d *detailChoice) reportUnmet(log *log) {
	for _, id := range d.ids {
		if !d.met[id] {
			log.warn(report.DetailUnmatched, d.at, "Detail names the policy %s, but no policy has that id; correct it, with any leading zeros", quote(id))
		}
	}
}

// asChosen reads a cell of the column that Detail names.
func asChosen(cell sheet.Cell) (bool, error) {
	switch text := parse.Fold(cell.String()); text {
	case "", "none", "n":
		return false, nil
	case "all", "y", "x":
		return true, nil
	default:
		return yesOrNo.Read(text)
	}
}

// readGroupBy returns the names of the columns that totals are grouped by.
func readGroupBy(s *basisSheet, m *model) []string {
	names := runSetting(s, m, groupBy, asList)
	if len(names) == 0 {
		return []string{productColumn}
	}
	for i, name := range names {
		if parts, _ := phrase.Template(name); len(parts) == 1 {
			name = parts[0].Text
		}
		names[i] = m.columns[m.useColumn(name, s.bases[0].cells[groupBy].at)]
	}
	return names
}
