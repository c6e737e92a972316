package plausible

import (
	"fmt"
	"math"

	"xlval/compute"
	"xlval/internal/base/report"
)

// Shifts warns of each control total that has moved since the previous valuation
// by more than 10%, or by 2% a month if that is more. movement may be nil.
func Shifts(movement *compute.Movement, inputs report.Inputs) []report.Problem {
	if movement == nil {
		return nil
	}
	const leastShift, shiftPerMonth, hoursPerMonth = 0.10, 0.02, 730.5
	limit := leastShift
	if !inputs.Date.IsZero() && !inputs.PreviousDate.IsZero() {
		limit = max(limit, shiftPerMonth*inputs.Date.Sub(inputs.PreviousDate).Hours()/hoursPerMonth)
	}
	var problems []report.Problem
	compare := func(total string, before, now float64) {
		// An amount that is new this month has nothing to be compared with.
		if before == 0 || !(math.Abs(now-before) > limit*math.Abs(before)) {
			return
		}
		problems = append(problems, report.Problem{Severity: report.Warning, Code: report.TotalShifted, Message: fmt.Sprintf(
			"%s has moved by %+.1f%% since the previous valuation, from %s to %s; check that the extract is complete and in the same units",
			total, 100*(now-before)/math.Abs(before), figure(before, exact(before)), figure(now, exact(now)))})
	}
	opening, closing := movement.Opening, movement.Closing
	compare("the number of policies", opening.Count, closing.Count)
	if !inputs.Repriced {
		compare("the total premium", opening.Premium, closing.Premium)
	}
	for i := range min(len(inputs.AmountNames), len(opening.Amounts), len(closing.Amounts)) {
		compare("the total of "+inputs.AmountNames[i], opening.Amounts[i], closing.Amounts[i])
	}
	return problems
}
