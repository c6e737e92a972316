package reader

import (
	"cmp"
	"context"
	"errors"

	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
	"xlval/reader/internal/phrase"
)

const includeColumn = "Include"

var (
	inclusions = phrase.Either("no|n|false|0", "yes|y|true|1")
	errInclude = errors.New("is neither yes nor no; correct it, or map it in a Columns sheet")
)

// inclusion is a list's column Include. It may be a column of the user's own, and then leaves nothing out.
type inclusion struct {
	*column
	// isNamed says that the assumptions use it as they would any column.
	isNamed bool
	// other returns the first row whose cell is no yes or no, or 0. It is set while the list is read.
	other   func() int
	answers memo[choice]
	// isOwn says that it has turned out to be the user's.
	isOwn bool
}

// counts reports whether a column is this one, and says which rows are valued.
func (in *inclusion) counts(c *column) bool {
	return c == in.column && !in.isOwn && (!in.isNamed || c.made != nil)
}

// isDeclared says that the Columns sheet has made the column what it is, so it can have no other meaning.
func (in *inclusion) isDeclared() bool {
	return in.index < 0 || in.codes != nil || columnKey(in.list.headerCells[in.index].String()) != columnKey(in.name)
}

func (in *inclusion) read(row *sheet.Row) (included bool, err error) {
	cell := in.cell(row)
	if blank(cell) || cell.Err() != nil {
		return blank(cell), cell.Err()
	}
	answer := in.answers.of(cell, func() choice {
		if chosen, err := inclusions.Read(cell.String()); err == nil {
			return choice{chosen: chosen}
		}
		return choice{err: errInclude}
	})
	return answer.chosen, answer.err
}

// findOther reads the list a second time, since one policy's fate depends on what the whole column holds.
func (in *inclusion) findOther(ctx context.Context) (int, error) {
	l := in.list
	rows := arranger{list: l}
	for row, err := range l.file.Rows(l.name) {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return 0, err
		}
		if row = rows.arrange(row); row.Index <= l.header {
			continue
		}
		if _, err := in.read(row); errors.Is(err, errInclude) && !l.isEmpty(row) && l.extra(row, l.hasAge(row)) == "" && !l.isShifted(row) {
			return row.Index, nil
		}
	}
	return 0, nil
}

// ownMeaning says why the column is the user's own, if it is.
func (in *inclusion) ownMeaning() string {
	switch {
	case in.made != nil:
	case in.isNamed:
		return "the assumptions use it as a column of your own"
	case in.twin > 0:
		return "the header has it twice"
	case !in.isDeclared() && in.other() > 0:
		return in.at(in.other()).String() + " is neither yes nor no"
	}
	return ""
}

// isExcluded reads Include, and rejects a row of which it cannot tell.
func (r *listReader) isExcluded() bool {
	in := &r.list.include
	if in.column == nil {
		return false
	}
	included, err := in.read(r.row)
	switch {
	case included:
	case in.isOwn || in.ownMeaning() != "":
		in.isOwn = true
		r.notExcluded.add(&r.line)
	case err != nil:
		r.refuse(in.column, err)
	default:
		return true
	}
	return false
}

func (r *listReader) reportInclude() {
	if in := &r.list.include; r.notExcluded.count > 0 {
		r.notExcluded.report(report.Warning, report.ColumnOverruled, r.list, in.column, "Include does not say yes, but the policy is valued, because "+
			in.ownMeaning()+"; mend that to have rows left out, or else rename the column")
	}
}
