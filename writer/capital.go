package writer

import (
	"math"
	"slices"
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

// capitalPage is the Capital sheet. Only its first table has a risk's bare name in
// column A, so that a lookup or a sum by that name finds the charge and nothing else.
type capitalPage struct {
	*sheet
	*capital.Charges
	inputs report.Inputs
	totals *compute.Totals
}

// changeOn returns a basis's change, which is blank in totals that have none.
func changeOn(changes []compute.Change, basis int) compute.Change {
	if basis < len(changes) {
		return changes[basis]
	}
	return compute.Change{Net: math.NaN(), Rises: math.NaN()}
}

func chargesOf(inputs report.Inputs, totals *compute.Totals) *capital.Charges {
	return capital.Of(inputs, func(basis int) (net, rises float64) {
		change := changeOn(totals.Changes, basis)
		return change.Net, change.Rises
	})
}

func (p capitalPage) write() {
	const fewestColumns = 11
	p.startPage(26, max(fewestColumns, 1+len(p.Largest)), 15)
	p.layout.Widths[1] = 20
	p.layout.OnePage = true
	p.chargeTable(p.Charges)
	p.diversification()
	p.measuredAgainst()
	p.skipTo(chartRows + 2)
	place := grid.Area{Top: 1, Left: 5, Bottom: p.rows, Right: len(p.layout.Widths)}
	p.chargeAlerts(p.Charges, p.totals)
	p.stresses()
	if len(p.totals.Groups) > 1 {
		p.byGroup()
	}
	if len(p.Largest) > 1 {
		p.correlations()
	}
	p.drawCharges(place)
}

// chargeTable has a row for each risk, and one for all together.
func (s *sheet) chargeTable(charges *capital.Charges) {
	s.row(headers(2, "Risk", "Basis", "Charge")...)
	for _, stress := range charges.Largest {
		s.row(append(texts(stress.Risk, stress.Name), grid.Number(stress.Charge(), &money))...)
	}
	s.row(asTotal(append(texts(report.Diversified, ""), grid.Number(charges.Diversified, &money)))...)
}

// chargeAlerts says what makes the charges unfit to be used.
func (s *sheet) chargeAlerts(charges *capital.Charges, totals *compute.Totals) {
	if math.IsNaN(charges.Diversified) {
		s.note("There is no diversified charge: with these correlations, the sum under the root is negative.", look.Alert)
	}
	if rows := totals.Bases[0].Rejected; rows > 0 {
		s.note(report.Sprintf("THE CHARGES ARE INCOMPLETE: they leave out %s that the main basis rejects.", report.Counted(rows, "row")), look.Alert)
	}
	for _, stress := range charges.Stresses {
		if rows := changeOn(totals.Changes, stress.Index).Unmatched; rows > 0 {
			s.note(report.Sprintf("The charge of %s leaves out %s valued on only one of it and the main basis.", stress.Name, report.Counted(rows, "row")), look.Alert)
		}
	}
}

func (p capitalPage) diversification() {
	saved := p.Diversified - p.Sum
	amount := func(label string, x float64, style *look.Style) line {
		return append(texts(label, ""), grid.Number(x, style))
	}
	p.section("What diversification saves")
	p.row(amount("Sum of the charges", p.Sum, &money)...)
	p.row(amount("Diversification", saved, &money)...)
	p.row(amount("Share of the sum", -saved/p.Sum, &percent)...)
}

func (p capitalPage) measuredAgainst() {
	p.section("Measured against")
	p.row(texts("Main basis", p.inputs.Bases[0].Name)...)
	if date := p.inputs.Date; !date.IsZero() {
		p.row(texts("Valuation date", date.Format(time.DateOnly))...)
	}
}

// numbered is a risk's label below the first table.
func (p capitalPage) numbered(risk string) string {
	return strconv.Itoa(1+slices.Index(p.inputs.Risks.Names, risk)) + ". " + risk
}

func (p capitalPage) stresses() {
	reserve := "reserve"
	if len(p.totals.Reinsurance) > 0 {
		reserve = "retained reserve"
	}
	p.section("Each stress")
	p.row(headers(2, "Risk", "Basis", "Rises", "Falls", "Net change", "Gains", "Charge")...)
	for _, s := range p.Stresses {
		gains := "offset"
		if s.GainsIgnored {
			gains = "ignored"
		}
		cells := append(texts(p.numbered(s.Risk), s.Name), grid.Number(s.Rises, &money), grid.Number(s.Net-s.Rises, &money), grid.Number(s.Net, &money),
			grid.Text(gains, &toTheRight), grid.Number(s.Charge(), &money))
		if slices.ContainsFunc(p.Largest, func(largest capital.Stress) bool { return largest.Index == s.Index }) {
			cells[len(cells)-1].Style = new(strong.As(look.Money))
		}
		p.row(cells...)
	}
	p.note("Rises and Falls sum the changes in each policy's "+reserve+", times Count, before any Interim and Floor.", look.Note)
	p.note("The charge is Rises where gains are ignored, and else any net rise. The largest for each risk, in bold, is the one that counts.", look.Note)
}

func (p capitalPage) riskHeaders(label string) line {
	return append(headers(1, label), headers(0, each.Map(p.inputs.Risks.Names, p.numbered)...)...)
}

// byGroup splits each risk's charge. The last of many groups stands for all that are not shown.
func (p capitalPage) byGroup() {
	groups := largestGroups(p.totals)
	p.section("Charges by " + groupHeader(p.inputs))
	p.row(p.riskHeaders("Part of the book")...)
	charges := each.Map(p.Largest, capital.Stress.Charge)
	rest := slices.Clone(charges)
	for g, group := range groups {
		parts := rest
		if g < len(groups)-1 || len(groups) == len(p.totals.Groups) {
			parts = make([]float64, len(rest))
			for r, s := range p.Largest {
				change := changeOn(group.Changes, s.Index)
				parts[r] = s.Part(change.Net, change.Rises)
				rest[r] -= parts[r]
			}
		}
		p.row(labelled("In "+groupName(group.Group), &money, parts...)...)
	}
	p.row(asTotal(labelled("Whole book", &money, charges...))...)
	p.note("Each is the group's part of the stress that counts for the whole book, and not what the group would need by itself.", look.Note)
}

func (p capitalPage) correlations() {
	risks := p.inputs.Risks
	p.section("Correlations used")
	p.row(p.riskHeaders("Between")...)
	for i, risk := range risks.Names {
		p.row(labelled(p.numbered(risk), new(look.Plain.As("0.00##")), risks.Correlations[i]...)...)
	}
	p.note("The diversified charge is the square root of the sum, over all pairs of risks, of their correlation times both charges.", look.Note)
	if risks.Sheet == "" {
		p.note("There is no Correlations sheet, so all are 1 and nothing is diversified.", look.Caution)
	}
	if len(risks.Unstressed) > 0 {
		p.note("No basis is a stress for these risks of "+risks.Sheet+", so they have no charge: "+strings.Join(risks.Unstressed, ", ")+".", look.Note)
	}
}

func (p capitalPage) drawCharges(place grid.Area) {
	if math.IsNaN(p.Diversified) {
		return
	}
	bars := each.Map(p.Largest, func(s capital.Stress) bar { return bar{label: p.numbered(s.Risk), amount: s.Charge()} })
	bars = append(bars, bar{"Sum", p.Sum, true}, bar{"Diversified away", p.Diversified - p.Sum, false}, bar{"Diversified charge", p.Diversified, true})
	p.waterfall(place, "From the separate charges to the diversified one", "Total", bars)
}

// capital is the headline of the Capital sheet.
func (s summary) capital() {
	s.section("Capital from the stresses")
	s.chargeTable(s.charges)
	s.chargeAlerts(s.charges, s.totals)
	s.note("The "+s.capitalSheet+" sheet shows how these come about.", look.Note)
}
