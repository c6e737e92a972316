package job

import (
	"math"

	"xlval/compute"
	"xlval/internal/base/capital"
	"xlval/internal/base/report"
	"xlval/reader"
)

// Charges returns nil for a run that has no totals, or no basis that names a risk.
func Charges(inputs report.Inputs, totals *compute.Totals) *capital.Charges {
	if totals == nil {
		return nil
	}
	return capital.Of(inputs, func(basis int) (net, rises float64) { return totals.Changes[basis].Net, totals.Changes[basis].Rises })
}

// reportCapital warns of the charges that cannot be relied on.
func reportCapital(totals *compute.Totals, book *reader.Book) {
	inputs := book.Inputs()
	charges := Charges(inputs, totals)
	if charges == nil {
		return
	}
	for _, s := range charges.Stresses {
		if rows := totals.Changes[s.Index].Unmatched; rows > 0 {
			book.Doubt(&compute.Row{}, s.Index, &compute.Fault{In: compute.InBasis, Field: "Capital risk", Code: string(report.ChargeIncomplete),
				Message: report.Sprintf("the charge of '%s' leaves out %s valued on only one of it and the main basis, so the Capital risk %s may be too low; "+
					"mend what rejects them", s.Name, report.Counted(rows, "row"), s.Risk)})
		}
	}
	if math.IsNaN(charges.Diversified) && !math.IsNaN(charges.Sum) {
		book.Problems().Add(report.Problem{Severity: report.Warning, Code: report.CorrelationsImpossible, Sheet: inputs.Risks.Sheet,
			Message: "with these correlations the sum under the root is negative, so there is no diversified charge; correct them"})
	}
}
