package job

import (
	"fmt"
	"math"

	"xlval/compute"
	"xlval/internal/base/report"
	"xlval/reader"
)

// reportMovement lists each policy whose data and exits disagree, and notes what
// its steps owe to growth. Queries are not joined, because each needs an answer of its own.
func reportMovement(movement *compute.Movement, book *reader.Book) {
	if movement == nil {
		return
	}
	for _, query := range movement.Queries {
		book.Query(query)
	}
	warnOfRestatement(movement, "reserve", book.Problems())
	if movement.Ceded != nil {
		warnOfRestatement(movement.Ceded, "ceded reserve", book.Problems())
	}
	for step, amount := range map[string]float64{"Changes to policy data": movement.Unraised.Data, "Change of other assumptions": movement.Unraised.OtherAssumptions} {
		if amount != 0 {
			book.Problems().Add(report.Problem{Severity: report.Note, Sheet: "Cash flows", Message: fmt.Sprintf("in Movement, %.2f of %s comes from Growth from valuation: "+
				"an anniversary has passed, and the amounts are what they were; if they have grown, raise them", amount, step)})
		}
	}
}

// warnOfRestatement speaks if the previous valuation's inputs no longer give the
// reserve that it stores, in all or, where the differences cancel, in a group.
func warnOfRestatement(movement *compute.Movement, reserve string, problems *report.Problems) {
	for _, part := range append([]compute.GroupMovement{{Steps: movement.Total}}, movement.Groups...) {
		if !(math.Abs(part.Restated) >= 0.005) {
			continue
		}
		if part.Group != "" {
			reserve += " of '" + part.Group + "'"
		}
		problems.Add(report.Problem{Severity: report.Warning, Code: report.OpeningRestated, Message: fmt.Sprintf(
			"the opening %s is restated by %s: the previous valuation stores %s, but its inputs give %s; verify that workbook, "+
				"which has either been edited or was valued by a release with a figure that has since been corrected",
			reserve, report.Signed(part.Restated), report.Money(part.Opening), report.Money(part.Opening+part.Restated))})
		return
	}
}
