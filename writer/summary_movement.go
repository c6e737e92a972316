package writer

import (
	"time"

	"xlval/compute"
	"xlval/internal/base/look"
	"xlval/internal/base/report"
)

// movement is the headline of the Movement sheet, with its steps gathered into a few.
func (s summary) movement() {
	m := s.totals.Movement.Total
	since := "the previous valuation"
	if !s.inputs.PreviousDate.IsZero() {
		since = s.inputs.PreviousDate.Format(time.DateOnly)
	}
	s.section(report.MovementSection + since)
	s.row(headers(1, "Step", "Reserve")...)
	s.row(asTotal(labelled("Opening reserve", &money, m.Opening))...)
	s.row(labelled("Expected cash flows and interest", &money, m.Premiums+m.Interest+m.Benefits+m.Expenses)...)
	s.row(labelled("Exits against expected", &money, m.Exits)...)
	s.row(labelled("New business", &money, m.NewBusiness)...)
	s.row(labelled("Change of assumptions", &money, m.InterestChange+m.OtherAssumptions)...)
	s.row(labelled("Policy data, rejected, restated", &money, m.Data+m.Rejected+m.Restated)...)
	s.row(labelled("Interim method and floor", &money, m.Booking)...)
	isSmall := negligible(m.Unexplained, movement{Movement: s.totals.Movement}.size())
	s.row(append(labelled("Unexplained", &money, m.Unexplained), verdict(isSmall, "TOO LARGE"))...)
	s.row(asTotal(labelled("Closing reserve", &money, m.Closing))...)
	s.row(labelled("Closing less opening", &money, m.Closing-m.Opening)...)
	if ceded := s.totals.Movement.Ceded; ceded != nil {
		s.cededMovement(since, m, ceded.Total)
	}
	s.note("The "+s.movementSheet+" sheet has each step, by group too.", look.Note)
}

func (s summary) cededMovement(since string, gross, ceded compute.Steps) {
	whole := movement{Movement: s.totals.Movement}
	s.section(report.MovementSection + since + ", with reinsurance")
	s.row(headers(1, "Step", "Gross", "Ceded", "Retained")...)
	s.row(grossAndCeded("Opening reserve", gross.Opening, ceded.Opening)...)
	s.row(grossAndCeded("Closing less opening", gross.Closing-gross.Opening, ceded.Closing-ceded.Opening)...)
	s.row(append(grossAndCeded("of which unexplained", gross.Unexplained, ceded.Unexplained), verdict(whole.isAllExplained(), "TOO LARGE"))...)
	s.row(asTotal(grossAndCeded("Closing reserve", gross.Closing, ceded.Closing))...)
	if s.inputs.Bases[0].Booked {
		s.note(retainedAsBooked, look.Note)
	}
}
