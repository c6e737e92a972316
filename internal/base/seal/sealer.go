package seal

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"xlval/internal/base/each"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
)

// The roles of input sheets. Tables is that of every sheet that declares or holds rates.
const (
	Basis        = "Basis"
	Policies     = "Policies"
	Decrements   = "Decrements"
	CashFlows    = "Cash flows"
	Formulas     = "Formulas"
	Columns      = "Columns"
	Movements    = "Movements"
	Tables       = "Tables"
	Correlations = "Correlations"
)

// Input is a sheet that a run reads.
type Input struct {
	File       *sheet.File
	Name, Role string
	// Header is the row of the column names, and Key the column of the policy's
	// id, or -1.
	Header, Key int
	// Merged are the merged ranges that bear on the reading of a policy list.
	Merged []sheet.Range
}

// Sealer makes the seal of a workbook that is being written. [Sealer.Watch] may
// be called from one goroutine while another writes the sheets.
type Sealer struct {
	run    Run
	inputs []*ownInput
	files  []*carriedFile
	tabs   []*Tab
}

// ownInput is an input sheet that stays in the valued workbook.
type ownInput struct {
	Input
	printer
	watched bool
}

// New starts the seal of a run on a main file. Inputs from other files, or from
// a main file that is no .xlsx or .xlsm, become [Sealer.Copies].
func New(run Run, main *sheet.File, inputs []Input) *Sealer {
	s := &Sealer{run: run}
	for _, input := range inputs {
		switch {
		case input.File != main || main.Package() == nil:
			s.carry(input, main)
		case s.own(input.File, input.Name) == nil:
			s.inputs = append(s.inputs, &ownInput{Input: input})
		}
	}
	return s
}

func (s *Sealer) own(file *sheet.File, name string) *ownInput {
	for _, input := range s.inputs {
		if input.File == file && input.Name == name {
			return input
		}
	}
	return nil
}

// Watch fingerprints a row as it is read, which spares [Sealer.Finish] a second
// pass over the sheet. It must be given all of a sheet's rows, or none.
func (s *Sealer) Watch(file *sheet.File, name string, row *sheet.Row) {
	if input := s.own(file, name); input != nil {
		input.watched = true
		input.addRow(row)
	}
}

// Tab fingerprints a sheet as it is written, from its first row.
type Tab struct {
	sheet Sheet
	print printer
	row   int
}

// Tab starts a sheet. Role and title are those of a [Sheet].
func (s *Sealer) Tab(role, title, name string) *Tab {
	t := &Tab{sheet: Sheet{Name: name, Role: role, Title: title}}
	s.tabs = append(s.tabs, t)
	return t
}

// Number adds a cell to the current row. Columns count from 0.
func (t *Tab) Number(col int, x float64) { t.print.add(t.row, col, numberHash(col, coarse(x))) }

// Text adds a cell to the current row.
func (t *Tab) Text(col int, text string) {
	if text = parse.Trim(text); text == "" {
		return
	}
	t.print.add(t.row, col, textHash(col, text))
	if labels := t.sheet.labels; len(labels) < mostLabels && t.row < labelRows/2 && len(text) <= longestLabel &&
		!strings.ContainsAny(text, "\r\n\t") && !slices.Contains(labels, text) {
		t.sheet.labels = append(t.sheet.labels, strings.Clone(text))
	}
}

// EndRow goes on to the next row. Call it for a blank row too.
func (t *Tab) EndRow() {
	t.print.endRow()
	t.row++
}

// Finish returns the rows of the hidden sheet, which is to have the given name,
// and the defined names that mark it and every [Tab].
func (s *Sealer) Finish(ctx context.Context, name string) (rows [][]string, marks []sheet.Name, err error) {
	rows, marks = s.runRecords(), []sheet.Name{mark(sealID, name)}
	for _, file := range s.files {
		records, err := file.records()
		if err != nil {
			return nil, nil, err
		}
		rows = append(rows, records...)
	}
	var prints [][]string
	for i, tab := range s.tabs {
		id := i + 1
		marks = append(marks, mark(id, tab.sheet.Name))
		rows = append(rows, append([]string{sheetRecord, strconv.Itoa(id), tab.sheet.Name, tab.sheet.Role, tab.sheet.Title}, tab.sheet.labels...))
		prints = append(prints, printRecords(id, &tab.print)...)
	}
	for i, input := range s.inputs {
		if err := input.complete(ctx); err != nil {
			return nil, nil, err
		}
		id := len(s.tabs) + i + 1
		rows = append(rows, []string{inputRecord, strconv.Itoa(id), input.Name})
		prints = append(prints, printRecords(id, &input.printer)...)
	}
	return slices.Concat(rows, prints, [][]string{{endRecord, strconv.Itoa(len(prints))}}), marks, nil
}

func (s *Sealer) runRecords() [][]string {
	rows := [][]string{
		{SheetName, strconv.Itoa(report.Format), "xlval keeps this sheet to know its own sheets and to verify the workbook. Leave it as it is."},
		{versionRecord, s.run.Version},
	}
	for _, override := range s.run.Overrides {
		rows = append(rows, []string{setRecord, override})
	}
	if s.run.Previous != "" {
		rows = append(rows, []string{previousRecord, s.run.Previous, s.run.PreviousSHA256})
	}
	return rows
}

func (input *ownInput) complete(ctx context.Context) error {
	if input.watched {
		return nil
	}
	return eachRow(ctx, input.File, input.Name, func(row *sheet.Row) error {
		input.addRow(row)
		return nil
	})
}

func eachRow(ctx context.Context, file *sheet.File, name string, visit func(*sheet.Row) error) error {
	for row, err := range file.Rows(name) {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if err := visit(row); err != nil {
			return err
		}
	}
	return nil
}

func printRecords(id int, p *printer) [][]string {
	return each.Map(p.finish(), func(piece string) []string { return []string{printRecord, strconv.Itoa(id), piece} })
}
