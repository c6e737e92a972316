package explain

import (
	fx "xlval/internal/app/explain/internal/formula"
	"xlval/internal/base/look"
)

// probability shows the small rates of a month, or of one node.
const probability = "0.00000000"

func column(rank int, group, heading, format string) fx.Column {
	return fx.Column{Rank: rank, Group: group, Heading: heading, Format: format}
}

func wide(c fx.Column, width float64) fx.Column {
	c.Width = width
	return c
}

// of returns the column that one cause, life or cash flow has in a family of them.
func of(family fx.Column, index int, name string) fx.Column {
	family.Index, family.Subject = index, name
	return family
}

// The measures of risk stand to the right of every part of the loss.
const rankVariance, rankRisk = 1 << 20, 1<<20 + 100

// The columns of the sheets of periods and of nodes. They share one order, since
// a period that has only one point at which to leave takes that point's columns in.
var (
	colState     = wide(column(1, "", "State", ""), 13)
	colYear      = wide(column(2, "", "Policy year", look.Integer), 7)
	colAge       = wide(column(3, "", "", look.Integer), 6)
	colPoint     = wide(column(4, "", "Point", ""), 11)
	colFrom      = wide(column(5, "Time", "Part of year at start", look.Years), 8)
	colTo        = wide(column(6, "Time", "Part of year at end", look.Years), 8)
	colStart     = wide(column(7, "Time", "Duration at start", look.Years), 9)
	colEnd       = wide(column(8, "Time", "Duration at end", look.Years), 9)
	colGone      = column(5, "Time", "Part of year gone", probability)
	colLeft      = column(6, "Time", "Part of year left", look.Scientific)
	colTime      = wide(column(7, "Time", "Duration", look.Years), 9)
	colWeight    = column(9, "Time", "Weight, in years", probability)
	colRate      = column(10, "Each cause alone", ": yearly rate", probability)
	colOpening   = column(11, "Each cause alone", ": chance at start", probability)
	colOwnFrom   = column(12, "Each cause alone", ": survival from anniversary to start", probability)
	colOwnTo     = column(13, "Each cause alone", ": survival from anniversary to end", probability)
	colOwn       = column(14, "Each cause alone", ": survival from anniversary", probability)
	colForce     = column(15, "Each cause alone", ": force", probability)
	colClosing   = column(16, "Each cause alone", ": chance at end", probability)
	colThere     = column(20, "Probabilities, from the period's start", "No exit so far", probability)
	colExits     = column(21, "Probabilities, from the period's start", ": exits", probability)
	colAllExits  = column(22, "Probabilities, from the period's start", "All exits", probability)
	colSurvival  = column(23, "Probabilities, from the period's start", "Survival to end", probability)
	colInterest  = wide(column(30, "Discount", "Interest", "0.0000%"), 9)
	colDiscount  = column(31, "Discount", "Discount over period", probability)
	colToPayment = column(32, "Discount", ": discount from payment", probability)
	colToPoint   = column(33, "Discount", "Discount to period's start", probability)
	colToOrigin  = column(34, "Since the valuation date", "Discount to valuation date", probability)
	colInForce   = column(35, "Since the valuation date", "No exit up to start", probability)
	colPresent   = column(36, "Since the valuation date", "In force, discounted", probability)

	// These are repeated for each part of the loss.
	colAdvance   = column(1, "Cash flows", ": paid at start", look.Money)
	colClaim     = column(2, "Cash flows", ": per exit, discounted", look.Money)
	colStream    = column(3, "Cash flows", ": for the weight, discounted", look.Money)
	colExpected  = column(4, "Cash flows", ": expected, discounted", look.Money)
	colArrears   = column(5, "Cash flows", ": paid at end", look.Money)
	colAfterMove = column(10, "Reserve", ": reserve in the new state", look.Money)
	colShare     = column(11, "Reserve", "Share of the reserve paid", probability)
	colGrowth    = column(12, "Reserve", "Integrating factor", probability)
	colOutgo     = column(13, "Reserve", "Expected outgo", look.Money)
	colInner     = column(14, "Reserve", "Reserve here, discounted", look.Money)
	colMoves     = column(15, "Reserve", "Other states: expected reserve", look.Money)
	colStay      = column(16, "Reserve", "Value if in force at end, discounted", look.Money)
	colInitial   = column(17, "Reserve", "Reserve after payments at start", look.Money)
	colReserve   = column(18, "Reserve", "Reserve at start", look.Money)

	colNetStream     = column(rankVariance, "Variance", "Net continuous outgo", look.Money)
	colAccrued       = column(rankVariance+1, "Variance", "Continuous outgo so far", look.Money)
	colLoss          = column(rankVariance+2, "Variance", ": loss on exit", look.Money)
	colExitSquares   = wide(column(rankVariance+3, "Variance", "Variance from exits", look.Money), 18)
	colStaySquares   = wide(column(rankVariance+4, "Variance", "Variance from survivors", look.Money), 18)
	colInnerVariance = wide(column(rankVariance+5, "Variance", "Variance here, discounted", look.Money), 18)
	colVariance      = wide(column(rankVariance+6, "Variance", "Variance at start", look.Money), 18)

	colAversion     = column(rankRisk, "Exponential reserve", "Risk aversion, discounted", look.Scientific)
	colRiskLoss     = column(rankRisk+1, "Exponential reserve", ": loss on exit, with risk", look.Money)
	colRiskStay     = column(rankRisk+2, "Exponential reserve", "Loss if in force at end, with risk", look.Money)
	colLargest      = column(rankRisk+3, "Exponential reserve", "Largest loss", look.Money)
	colExitRisk     = column(rankRisk+4, "Exponential reserve", "Exponential term of exits", probability)
	colStayRisk     = column(rankRisk+5, "Exponential reserve", "Exponential term of survivors", probability)
	colLaterRisk    = column(rankRisk+6, "Exponential reserve", "Exponential terms from here on", probability)
	colLaterChances = column(rankRisk+7, "Exponential reserve", "Their probabilities", probability)
	colInnerRisk    = column(rankRisk+8, "Exponential reserve", "Exponential reserve here, discounted", look.Money)
	colRisk         = column(rankRisk+9, "Exponential reserve", "Exponential reserve at start", look.Money)
)

// The kinds of constant. An input can be changed; a fixed number decided the
// rows, and a pasted one is the engine's.
var (
	inputStyle  = look.Input
	fixedStyle  = look.Style{Color: look.Grey, Fill: "F2F2F2"}
	pastedStyle = look.Caution
	strongStyle = look.Style{Bold: true}
)
