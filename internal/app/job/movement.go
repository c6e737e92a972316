package job

import (
	"fmt"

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
	for step, amount := range map[string]float64{"Changes to policy data": movement.Unraised.Data, "Change of other assumptions": movement.Unraised.OtherAssumptions} {
		if amount != 0 {
			book.Problems().Add(report.Problem{Severity: report.Note, Sheet: "Cash flows", Message: fmt.Sprintf("in Movement, %.2f of %s comes from Growth from valuation: "+
				"an anniversary has passed, and the amounts are what they were; if they have grown, raise them", amount, step)})
		}
	}
}
