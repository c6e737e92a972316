package tables

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"xlval/internal/base/each"
	"xlval/internal/base/sheet"
	"xlval/internal/base/tables/source"
)

// CarriedSheet is the name that the sheet of [Set.Carry] asks for.
const CarriedSheet = "Carried rates"

// CarriedRow is a row of the carried sheet. Its cells are blank, text or numbers.
type CarriedRow struct {
	Cells   []sheet.Cell
	Heading bool
}

// carried is a table from an outside file, under the Source that named it. It is
// kept as the file has it, so that Holds and Rows apply to the copy as they did to the file.
type carried struct {
	text, sha256 string
	table        *source.Table
}

// The labels in the first column of the carried sheet.
const (
	labelSource   = "Source"
	labelUltimate = "Ultimate rates"
	labelHash     = "SHA-256"
	labelFault    = "Fault"
	labelDoubt    = "Doubt"
	labelAssumed  = "Rows assumed"
	labelKeys     = "Key"
	labelPlaces   = "Place in file"

	besideGrid  = "beside the grid"
	ownAges     = "by age"
	keysAcross  = "keys across"
	labelLayout = "Layout"
)

// attribute is a text of a table that has a row of its own.
type attribute struct {
	label string
	text  *string
}

func attributes(t *source.Table) []attribute {
	return []attribute{
		{"File", &t.File}, {"Sheet", &t.Sheet}, {"Table", &t.Name}, {"Called", &t.Label}, {"Title", &t.Title},
		{"Rows", (*string)(&t.Axis)}, {"Columns", (*string)(&t.Across)}, {"Content", (*string)(&t.Content)}, {"Scaling factor", &t.Scaling},
		{"Rows headed", &t.RowsHeader}, {"Columns beside it show", (*string)(&t.Proof)},
	}
}

// Carry lays out, from A1, what was taken from outside files, so that a valued
// workbook can be valued again alone. It is nil if nothing was.
func (s *Set) Carry() []CarriedRow {
	if len(s.library.taken) == 0 {
		return nil
	}
	rows := []CarriedRow{
		textRow(true, CarriedSheet),
		textRow(false, "Copies of the tables that came from other files, as those files have them, before Holds and Improvement. Do not edit them."),
	}
	for _, c := range s.library.taken {
		rows = append(rows, CarriedRow{}, textRow(true, labelSource, c.text), textRow(false, labelHash, c.sha256))
		rows = append(rows, tableRows(c.table)...)
		if u := c.table.Ultimate; u != nil {
			rows = append(rows, textRow(true, labelUltimate, map[bool]string{true: besideGrid, false: ownAges}[c.table.Beside]))
			rows = append(rows, tableRows(u)...)
		}
	}
	return rows
}

func textRow(heading bool, texts ...string) CarriedRow {
	// Far below what a cell can hold.
	const longest = 2000
	row := CarriedRow{Heading: heading}
	for _, text := range texts {
		row.Cells = append(row.Cells, sheet.TextCell(strings.ToValidUTF8(text[:min(len(text), longest)], "")))
	}
	return row
}

// tableRows gives the attributes, and then the grid: keys down the first column
// and across its header, and beside each its row or column in the file.
func tableRows(t *source.Table) []CarriedRow {
	var rows []CarriedRow
	for _, a := range attributes(t) {
		if *a.text != "" {
			rows = append(rows, textRow(false, a.label, *a.text))
		}
	}
	if t.Assumed {
		rows = append(rows, textRow(false, labelAssumed, "ages"))
	}
	if t.Turned {
		rows = append(rows, textRow(false, labelLayout, keysAcross))
	}
	for _, issue := range t.Faults {
		rows = append(rows, textRow(false, labelFault, issue.Message, issue.Cell))
	}
	for _, issue := range t.Doubts {
		rows = append(rows, textRow(false, labelDoubt, issue.Message, issue.Cell))
	}
	header, places := textRow(true, labelKeys, labelPlaces), textRow(false, labelPlaces, "")
	header.Cells = append(header.Cells, each.Map(t.Heads, keyCell)...)
	if t.Heads == nil {
		header.Cells = append(header.Cells, sheet.TextCell("Value"))
	}
	for _, column := range t.ColumnAt {
		places.Cells = append(places.Cells, numberCell(float64(column+1)))
	}
	if rows = append(rows, header); t.RowAt != nil {
		rows = append(rows, places)
	}
	for i, key := range t.Keys {
		cells := []sheet.Cell{keyCell(key), {}}
		if t.RowAt != nil {
			cells[1] = numberCell(float64(t.RowAt[i] + 1))
		}
		rows = append(rows, CarriedRow{Cells: append(cells, each.Map(t.Entries[i], entryCell)...)})
	}
	return rows
}

func numberCell(number float64) sheet.Cell { return sheet.Cell{Kind: sheet.Number, Number: number} }

func keyCell(key source.Key) sheet.Cell {
	if key == (source.Key{From: key.From, To: key.From}) {
		return numberCell(float64(key.From))
	}
	return sheet.TextCell(key.String())
}

// entryCell writes as text a number that needs more than the 15 digits which a
// spreadsheet saves, so that every entry comes back to the bit.
func entryCell(entry source.Entry) sheet.Cell {
	switch {
	case entry.Err != nil:
		return flawCell(entry)
	case math.IsNaN(entry.Value):
		return sheet.Cell{}
	case entry.Signed:
		return sheet.TextCell(percentText(entry.Value))
	}
	if short, _ := strconv.ParseFloat(strconv.FormatFloat(entry.Value, 'g', 15, 64), 64); short == entry.Value {
		return numberCell(entry.Value)
	}
	return sheet.TextCell(strconv.FormatFloat(entry.Value, 'g', -1, 64))
}

// flawCell quotes a text that was no number, lest it be read as one later.
func flawCell(entry source.Entry) sheet.Cell {
	if errors.Is(entry.Err, source.ErrNotAvailable) {
		return sheet.TextCell(entry.Shown)
	}
	return textRow(false, "unreadable: "+entry.Shown).Cells[0]
}

// percentText moves the decimal point in the digits, where multiplying would round.
func percentText(value float64) string {
	whole, fraction, _ := strings.Cut(strconv.FormatFloat(math.Abs(value), 'f', -1, 64), ".")
	fraction += "00"
	text := strings.TrimRight(strings.TrimLeft(whole+fraction[:2], "0")+"."+fraction[2:], "0")
	if text = strings.TrimSuffix(text, "."); text == "" || text[0] == '.' {
		text = "0" + text
	}
	if math.Signbit(value) {
		text = "-" + text
	}
	return text + "%"
}
