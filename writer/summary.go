package writer

import (
	"cmp"
	"math"
	"strconv"
	"strings"
	"time"

	"xlval/compute"
	"xlval/internal/base/capital"
	"xlval/internal/base/each"
	"xlval/internal/base/look"
	"xlval/internal/base/report"
	"xlval/writer/internal/grid"
)

// summary is the one page that is handed over. The cells down to the control
// totals never move, so that formulas can point at them.
type summary struct {
	*sheet
	inputs   report.Inputs
	totals   *compute.Totals
	problems []report.Problem
	// These are the titles of other sheets, blank for one that the run lacks.
	checks, allGroups, movementSheet string
	results                          []string
	// charges is nil, and capitalSheet blank, unless a basis names a risk.
	charges      *capital.Charges
	capitalSheet string
	// unsplit is the number of valued rows that the totals by cause leave out.
	unsplit int
}

func (s summary) write() {
	columns := 1 + len(s.groupFigures())
	if len(s.totals.Causes) > 0 {
		columns = max(columns, 1+len(splitFigures))
	}
	s.startPage(32, columns, 14)
	s.layout.Widths[1] = 19
	s.layout.OnePage = true
	status, style := s.status()
	if s.pointer() != "" && style == look.Good {
		style = look.Caution
	}
	s.banner(status+s.pointer(), style)
	s.row(grid.Text("Valuation summary", &look.Title))
	s.row()
	s.valuation()
	s.rowsRead()
	s.controlTotals()
	s.rowsExcluded()
	s.shownTotals()
	groups := largestGroups(s.totals)
	s.byGroup(groups)
	s.reinsurance(groups)
	if len(s.totals.Bases) > 1 {
		s.byBasis()
		s.byBasisAndGroup(groups)
	}
	if s.charges != nil {
		s.capital()
	}
	if s.totals.Risk != nil {
		s.risk(s.totals.Risk)
	}
	if len(s.totals.Causes) > 0 {
		s.byCause()
	}
	if s.totals.Movement != nil {
		s.movement()
	}
	s.aboutRun()
}

// status says first of all whether the totals can be relied on.
func (s summary) status() (string, look.Style) {
	rows := report.Counted(s.totals.Rows, "row")
	for i, total := range s.totals.Bases {
		switch {
		case total.Rejected == 0:
		case i == 0:
			return report.Sprintf("TOTALS ARE INCOMPLETE: %d of %s rejected, and left out. See the %s sheet.", total.Rejected, rows, s.checks), look.Alert
		default:
			return report.Sprintf("TOTALS ARE INCOMPLETE on basis %s: %d of %s rejected, and left out. See the %s sheet.",
				s.inputs.Bases[i].Name, total.Rejected, rows, s.checks), look.Alert
		}
	}
	if s.totals.Rows == 0 {
		return "There are no policies to value.", look.Caution
	}
	warnings := len(each.Where(s.problems, func(p report.Problem) bool { return p.Severity < report.Note }))
	if warnings > 0 {
		return report.Sprintf("No row was rejected. See the %s sheet for %s.", s.checks, report.Counted(warnings, "warning")), look.Caution
	}
	return "No row was rejected, and Checks has no warnings.", look.Good
}

func (s summary) valuation() {
	basis, total := s.inputs.Bases[0], s.totals.Bases[0]
	date := "not given"
	if !s.inputs.Date.IsZero() {
		date = s.inputs.Date.Format(time.DateOnly)
	}
	s.row(headers(1, "Valuation", "")...)
	s.row(labelledText("Valuation date", date)...)
	s.row(labelledText("Basis", basis.Name)...)
	s.row(labelledText("Method", basis.Setting("Method").Value)...)
	s.row(labelledText("Interest", asPercentage(basis.Setting("Interest").Value))...)
	reserve := asTotal(labelled("Total reserve", &money, total.Reserve))
	if basis.Booked {
		reserve = append(reserve, grid.Text("as booked", new(look.Note.Aligned("center"))))
	}
	s.row(reserve...)
	s.row(labelled("of which negative reserves", &money, total.Negative)...)
}

// asPercentage turns 0.039 into 3.9%, and leaves other text, such as a table's name.
func asPercentage(setting string) string {
	if x, err := strconv.ParseFloat(setting, 64); err == nil && math.Abs(x) < 1 {
		return strconv.FormatFloat(100*x, 'g', 12, 64) + "%"
	}
	return setting
}

func (s summary) rowsRead() {
	total := s.totals.Bases[0]
	s.row()
	s.row(headers(1, "Policy rows", "")...)
	s.row(labelled("Valued", &whole, float64(total.Valued))...)
	s.row(labelled("Expired", &whole, float64(total.Expired))...)
	s.row(labelled("Rejected", &whole, float64(total.Rejected))...)
	read := asTotal(labelled("Rows read", &whole, float64(s.totals.Rows)))
	if total.Excluded > 0 {
		read = append(read, grid.Text(report.Sprintf("%d excluded", total.Excluded), new(look.Note.Aligned("center"))))
	}
	s.row(read...)
}

// rowsExcluded stands apart from the other counts, whose cells must not move.
func (s summary) rowsExcluded() {
	if excluded := s.totals.Bases[0].Excluded; excluded > 0 {
		s.row()
		s.row(headers(1, "Rows whose Include is no", "")...)
		s.row(labelled("Excluded", &whole, float64(excluded))...)
	}
}

func (s summary) controlTotals() {
	control := s.totals.Control
	s.row()
	s.row(headers(1, "Control totals of valued rows", "")...)
	s.row(labelled("Count", countStyle(control.Count), control.Count)...)
	s.row(labelled("Premium", &money, control.Premium)...)
	for i, name := range s.inputs.AmountNames {
		s.row(labelled(name, &money, entry(control.Amounts, i))...)
	}
}

// countStyle shows decimals for model points that stand for parts of policies.
func countStyle(count float64) *look.Style {
	if count == math.Trunc(count) {
		return &whole
	}
	return &money
}

// entry returns one of a list of sums, which stops at the last that was added to.
func entry(sums []float64, i int) float64 {
	if i < len(sums) {
		return sums[i]
	}
	return 0
}

func groupHeader(inputs report.Inputs) string {
	return cmp.Or(strings.Join(inputs.GroupBy, " / "), "Product")
}

func (s summary) groupFigures() []figure[compute.Total] {
	figures := totalFigures(countStyle(s.totals.Bases[0].Count))
	if s.inputs.Bases[0].Booked {
		return append(figures, bookingFigures...)
	}
	return figures
}

// bookingNote says how the table by group adds up.
func bookingNote(basis report.Basis) string {
	return report.Sprintf("Reserve is as booked: PV benefits + PV expenses - PV premiums, which is Before booking, plus what booking adds (Interim: %s; Floor: %s).",
		basis.Setting("Interim").Value, basis.Setting("Floor").Value)
}

// byGroup writes the main basis by group, and charts it beside the blocks above.
func (s summary) byGroup(groups []compute.GroupTotal) {
	place := grid.Area{Top: 4, Left: 4, Bottom: min(s.rows, 22), Right: len(s.layout.Widths)}
	figures := s.groupFigures()
	s.section("Reserve by " + groupHeader(s.inputs))
	s.row(headersOf(groupHeader(s.inputs), figures)...)
	header, largest := s.rows, 0.0
	for _, group := range groups {
		s.row(appendFigures(labelled(groupName(group.Group), nil), figures, &group.Bases[0])...)
		largest = max(largest, math.Abs(group.Bases[0].Reserve))
	}
	if len(groups) > 0 {
		s.chart(grid.Chart{
			Title: "Reserve by " + groupHeader(s.inputs), Place: place, Format: axisFormat(largest), Categories: grid.Column(1, header+1, s.rows),
			Series: []grid.Series{{Name: grid.At(header, 2), Values: grid.Column(2, header+1, s.rows), Color: mainColor}},
		})
	}
	s.row(asTotal(appendFigures(labelled("Total", nil), figures, &s.totals.Bases[0]))...)
	if s.inputs.Bases[0].Booked {
		s.note(bookingNote(s.inputs.Bases[0]), look.Note)
	}
	if s.allGroups != "" {
		s.note(report.Sprintf("These are the largest. All %d groups are on the %s sheet.", len(s.totals.Groups), s.allGroups), look.Note)
	}
}

func (s summary) byCause() {
	s.section("Net premium, reserve and variance by cause")
	s.row(headersOf("Cause", splitFigures)...)
	sums := make([]float64, len(splitFigures))
	for _, cause := range s.totals.Causes {
		s.row(withWideVariances(appendFigures(labelled(cause.Cause, nil), splitFigures, &cause))...)
		for i, f := range splitFigures {
			sums[i] += f.of(&cause)
		}
	}
	total := labelled("Total", &money, sums...)
	const independentVariance = 3
	total[independentVariance] = grid.Text("", &money)
	s.row(asTotal(withWideVariances(total))...)
	s.note("The independent parts are correlated, so their variances have no total.", look.Note)
	if s.inputs.Bases[0].Booked {
		s.note("The reserves by cause are before booking.", look.Note)
	}
	if s.unsplit > 0 {
		s.note(report.Sprintf("These totals leave out %s that cannot be split by cause. See the %s sheet.", report.Counted(s.unsplit, "valued row"), s.checks), look.Caution)
	}
}

// withWideVariances shows a portfolio's variances with an exponent, as in full
// they would stretch the page.
func withWideVariances(cells line) line {
	for i := 3; i < len(cells); i += 3 {
		cells[i].Style = &variance
	}
	return cells
}
