package reconcile

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"xlval/internal/base/look"
	"xlval/internal/base/report"
	"xlval/internal/base/sheet"
)

// The sheets of the report.
const (
	summarySheet     = "Reconciliation"
	leftSheet        = "What is left"
	differencesSheet = "Differences"
	apartSheet       = "Not compared"
)

// page writes the report.
type page struct {
	*look.Sheets
	*Reconciliation
	// amount is the format of our figures, and theirAmount that of theirs.
	amount, theirAmount string
	// width is that of the sheet in hand, in characters, and columns counts its columns.
	width   float64
	columns int
}

// Report returns the workbook. It records a version of xlval, and a time.
func (r *Reconciliation) Report(version string, now time.Time) ([]byte, error) {
	file := excelize.NewFile()
	defer file.Close()
	p := &page{Sheets: look.NewSheets(file, summarySheet), Reconciliation: r, amount: look.Money, theirAmount: look.Money}
	ours, theirs := 0.0, 0.0
	for _, policy := range r.compared {
		ours, theirs = max(ours, math.Abs(policy.ours)), max(theirs, math.Abs(policy.theirs))
	}
	// Factors, and figures in thousands, need more decimals than money.
	const small, fine = 50, "#,##0.000000"
	if ours < small {
		p.amount = fine
	}
	if theirs < small {
		p.theirAmount = fine
	} else if theirs < ours/100 {
		p.theirAmount = "#,##0.000"
	}
	p.summary(version, now)
	p.left()
	p.differences()
	p.notCompared()
	content, err := file.WriteToBuffer()
	if err = cmp.Or(p.Err(), err); err != nil {
		return nil, fmt.Errorf("cannot write the report: %w", err)
	}
	return content.Bytes(), nil
}

// start begins a sheet of text and small tables.
func (p *page) start(name string, widths ...float64) {
	_, err := p.File.NewSheet(name)
	p.Fail(err)
	p.Fail(p.File.SetSheetView(name, 0, &excelize.ViewOptions{ShowGridLines: new(false)}))
	p.Start(name, widths...)
	p.width, p.columns = sum(widths), len(widths)
}

// lineHeight is that of a line of text, in points.
const lineHeight = 13.5

// height returns what a text needs in a width.
func height(text string, width float64) float64 {
	const mostPoints = 409
	return min(mostPoints, 2+lineHeight*math.Ceil(float64(utf8.RuneCountInString(text))/width))
}

// prose writes a text across the sheet.
func (p *page) prose(text string, style look.Style) {
	p.Fail(p.Stream.MergeCell(sheet.Ref(p.Rows, 0), sheet.Ref(p.Rows, p.columns-1)))
	p.Tall(height(text, p.width), p.Text(text, style.Wrapped()))
}

func (p *page) section(title string) {
	p.Row()
	p.Row(p.Text(title, look.Section))
}

// header has so many labels on the left, and then the headers of numbers.
func (p *page) header(labels int, names ...string) { p.Row(p.headerCells(labels, names)...) }

func (p *page) headerCells(labels int, names []string) []excelize.Cell {
	cells := make([]excelize.Cell, len(names))
	for i, name := range names {
		if cells[i] = p.Text(name, look.Header); i >= labels {
			cells[i] = p.Text(name, look.Header.Aligned("right"))
		}
	}
	return cells
}

func (p *page) count(n int, style look.Style) excelize.Cell {
	return p.Number(float64(n), style.As(look.Whole))
}

// money leaves out the sign of what rounds to nothing.
func (p *page) money(x float64, style look.Style) excelize.Cell {
	if math.Abs(x) < 5e-7 {
		x = 0
	}
	return p.Number(x, style.As(p.amount))
}

const labelWidth = 58

func (p *page) summary(version string, now time.Time) {
	p.start(summarySheet, labelWidth, 14, 19, 19, 19)
	p.Fail(p.File.SetPageLayout(summarySheet, &excelize.PageLayoutOptions{Orientation: new("portrait")}))
	p.Row(p.Text("Reconciliation", look.Title))
	ours := fmt.Sprintf("xlval's %s on the basis %s", p.Against, p.Basis)
	if date := p.Outcome.Inputs.Bases[p.basis].Setting("Valuation date"); date.Source != "default" {
		ours += " at " + date.Value
	}
	p.prose(fmt.Sprintf("%s, against the column %s of %s. Figures agree %s.", ours, cmp.Or(p.request.Column, reserveColumn), p.theirs.Path, p.Tolerance), look.Note)
	style := look.Caution
	if p.Same() {
		style = look.Good
	}
	p.Row()
	p.prose(p.Verdict, style)

	p.Row()
	p.header(1, "Policies", "Number")
	for _, line := range p.Lines() {
		p.Row(p.Text(line.Name, look.Plain), p.count(line.Policies, look.Plain))
	}
	for _, note := range p.Notes {
		p.prose(note, look.Note)
	}
	p.explanations()
	p.bridge()
	p.largest()
	p.section("About this run")
	about := func(name, value string) { p.prose(name+": "+value, look.Plain) }
	about("xlval "+version, now.Format(time.RFC3339))
	for _, override := range p.Outcome.Inputs.Overrides {
		about("--set", override)
	}
	for _, file := range p.Files() {
		about(file.Path+" ("+file.Role+")", "SHA-256 "+file.SHA256)
	}
	if p.Outcome.Problems.Has(report.Warning) {
		p.prose("Valuing the book gave errors or warnings, which xlval check lists.", look.Caution)
	}
	p.Fail(p.Stream.Flush())
}

func (p *page) explanations() {
	if p.Explanations == nil {
		return
	}
	p.section("Explanations")
	p.header(1, "Cause", "Explains", "Then differ", "Left, without signs", "Difference removed")
	for i, x := range p.Explanations {
		cause, top := x.Cause, look.Style{Wrap: true, RuleAbove: i > 0}
		if i > 0 {
			cause = "Or, for the same figures: " + cause
		} else if !x.Exact {
			cause = p.lead() + cause
		}
		strong := top
		strong.Bold = true
		p.Tall(height(cause, labelWidth), p.Text(cause, strong), p.count(x.Explains, top), p.count(p.Differ-x.Explains+x.Breaks, top),
			p.money(x.Left, top), p.Number(x.Removes, top.As(look.Percent)))
		p.Row(p.Text("To adopt it:", look.Plain))
		for n, step := range x.Adopt {
			p.prose(fmt.Sprintf("    %d. %s", n+1, step), look.Plain)
		}
	}
	p.prose("The whole book was valued with each explanation. That shows what their system does, and not which of the two is right.", look.Note)
}

func (p *page) bridge() {
	p.section("From their total to ours")
	p.header(1, "Step", "Policies", "Amount")
	from := p.Rows
	for i, step := range p.Bridge {
		style := look.Plain.Wrapped()
		style.Bold, style.RuleAbove = step.Total, step.Total && i > 0
		amount := p.money(step.Amount, style)
		if step.Total && i > 0 {
			amount.Formula, from = fmt.Sprintf("SUM(%s:%s)", sheet.Ref(from, 2), sheet.Ref(p.Rows-1, 2)), p.Rows
		}
		p.Tall(height(step.Name, labelWidth), p.Text(step.Name, style), p.count(step.Policies, style), amount)
	}
	for _, policy := range p.compared {
		if policy.count != 1 && p.Against != totalColumn {
			p.prose("These are sums of the column, in which a row counts once, whatever its Count.", look.Note)
			break
		}
	}
}

func (p *page) largest() {
	if p.Largest == nil {
		return
	}
	ours := "Ours"
	if p.section("The largest differences"); p.Explanations != nil {
		ours = "Ours, explained"
	}
	p.header(2, "Policy", "Product", "Theirs", ours, "Difference")
	for _, d := range p.Largest {
		theirs := look.Plain.As(p.theirAmount)
		p.Row(p.Text(d.Policy, look.Plain.As(look.AsText)), p.Text(d.Product, look.Plain), p.Number(d.Theirs, theirs), p.Number(d.Explained, theirs), p.Number(d.Explained-d.Theirs, theirs))
	}
	p.prose("To see the first as formulas, run: "+p.Explain, look.Plain)
}

// table ends a sheet of rows under a header, and says how many did not fit.
func (p *page) table(name string, columns, omitted int) {
	if p.Rows > 1 {
		area := sheet.Range{Bottom: p.Rows - 1, Right: columns - 1}
		p.Fail(p.Stream.AddTable(&excelize.Table{Range: area.String(), Name: strings.ReplaceAll(name, " ", "_"), ShowRowStripes: new(false)}))
	}
	if omitted > 0 {
		p.Row()
		p.Row(p.Text(report.Sprintf("Not listed: %d more.", omitted), look.Note))
	}
	p.Fail(p.Stream.Flush())
}

func (p *page) startTable(name string, labels int, headers []string, widths ...float64) {
	p.Start(name, widths...)
	p.Fail(p.File.SetDefinedName(&excelize.DefinedName{Name: "_xlnm.Print_Titles", RefersTo: "'" + name + "'!$1:$1", Scope: name}))
	p.Fail(p.Stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
	p.Tall(2+2*lineHeight, p.headerCells(labels, headers)...) // the filter's buttons take the second line
}

// differences lists the policies that differ: first those that still do, and then those that are explained.
func (p *page) differences() {
	const most = 20_000
	order := p.ranked()
	left := len(order)
	var explained []int
	for i, policy := range p.compared {
		if !policy.agrees(policy.ours) && policy.agrees(p.explained.shown(i)) {
			explained = append(explained, i)
		}
	}
	before := figures{asValued(p.compared).own, p.explained.factor}
	if order = append(order, before.largestFirst(explained, p.compared)...); order == nil {
		return
	}
	headers := []string{"Policy", "Product", "Outcome", "Their row", "Age", "Duration", "Theirs", "Ours", "Difference", "Ours, explained", "Left"}
	if p.Explanations == nil {
		headers = headers[:len(headers)-2]
	}
	p.startTable(differencesSheet, 3, headers, 16, 20, 14, 12, 8, 12, 17, 17, 17, 18, 17)
	for n, i := range order[:min(most, len(order))] {
		policy, outcome := p.compared[i], "explained"
		if n < left {
			outcome = "differs"
		}
		theirs := p.explained.theirs(i, policy)
		p.Row([]excelize.Cell{
			p.Text(policy.id, look.Plain.As(look.AsText)), p.Text(policy.product, look.Plain), p.Text(outcome, look.Plain),
			p.Number(float64(p.theirs.Lines[policy.line].Row), look.Plain), p.Number(math.Floor(policy.age), look.Plain), p.Number(policy.duration, look.Plain.As("0.00")),
			p.Number(policy.theirs, look.Plain.As(p.theirAmount)), p.money(policy.ours, look.Plain), p.money(policy.ours-theirs, look.Plain),
			p.money(p.explained.own[i], look.Plain), p.money(p.explained.own[i]-theirs, look.Plain),
		}[:len(headers)]...)
	}
	p.table(differencesSheet, len(headers), len(order)-most)
}

// notCompared lists all the rest, on as many sheets as it takes.
func (p *page) notCompared() {
	const mostRows = 1<<20 - 1
	headers := []string{"Policy", "Product", "Kind", "Why", "Their sheet", "Their row", "Theirs", "Ours"}
	for first := 0; first < len(p.apart); first += mostRows {
		name := apartSheet
		if first > 0 {
			name = fmt.Sprint(name, " ", first/mostRows+1)
		}
		const whyWidth = 70
		p.startTable(name, 5, headers, 16, 20, 13, whyWidth, 16, 12, 17, 17)
		for _, s := range p.apart[first:min(first+mostRows, len(p.apart))] {
			top, cells := look.Plain.Wrapped(), make([]excelize.Cell, len(headers))
			cells[2], cells[3] = p.Text(strayNames[s.kind], top), p.Text(s.why, top)
			if s.policy != nil {
				cells[0], cells[1], cells[7] = p.Text(s.policy.id, top.As(look.AsText)), p.Text(s.policy.product, top), p.money(s.policy.ours, top)
			}
			if s.line != nil {
				cells[0], cells[4] = p.Text(s.line.ID, top.As(look.AsText)), p.Text(p.theirs.Sheets[s.line.Sheet], top)
				cells[5], cells[6] = p.Number(float64(s.line.Row), top), p.Number(s.line.Figure, top.As(p.theirAmount))
			}
			p.Row(cells...)
		}
		p.table(name, len(headers), 0)
	}
}
