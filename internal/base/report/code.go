package report

import (
	"slices"
	"strings"
)

// Code names a kind of warning. Users type codes into their workbooks, so a
// released one keeps its name and meaning. docs/warnings.md explains each.
type Code string

var codes []Code

func newCode(name string) Code {
	codes = append(codes, Code(name))
	return Code(name)
}

// Codes lists every code.
func Codes() []Code { return slices.Clone(codes) }

// CodeOf returns the code that the engine's code for a warning starts with, or
// "". What follows a colon only keeps warnings of one kind apart.
func CodeOf(engineCode string) Code {
	name, _, _ := strings.Cut(engineCode, ": ")
	if !slices.Contains(codes, Code(name)) {
		return ""
	}
	return Code(name)
}

// Policy lists.
var (
	ColumnMissing     = newCode("column-missing")
	ColumnOverruled   = newCode("column-overruled")
	NoPolicies        = newCode("no-policies")
	PremiumBlank      = newCode("premium-blank")
	NotationOverruled = newCode("notation-overruled")
	GroupUnreadable   = newCode("group-unreadable")
	DetailUnmatched   = newCode("detail-unmatched")
	StateBlank        = newCode("state-blank")
	Outlier           = newCode("outlier")
)

// Rows that are read and should not be, or the reverse.
var (
	NotInForce      = newCode("not-in-force")
	PaidUpPays      = newCode("paid-up-pays")
	ListIgnored     = newCode("list-ignored")
	FileNotGiven    = newCode("file-not-given")
	ExamplePolicies = newCode("example-policies")
	MergedCells     = newCode("merged-cells")
	SecondHeader    = newCode("second-header")
)

// What other programs do to a file.
var (
	DatesSwapped      = newCode("dates-swapped")
	ListCutShort      = newCode("list-cut-short")
	IDsChanged        = newCode("ids-changed")
	ManualCalculation = newCode("manual-calculation")
	NeverCalculated   = newCode("never-calculated")
)

// Sheets and settings.
var (
	SheetIgnored     = newCode("sheet-ignored")
	CellsIgnored     = newCode("cells-ignored")
	MappingUnused    = newCode("mapping-unused")
	SettingIgnored   = newCode("setting-ignored")
	NoFactors        = newCode("no-factors")
	ResultSheetStale = newCode("result-sheet-stale")
)

// Units.
var (
	PercentAsNumber    = newCode("percent-as-number")
	InterestHigh       = newCode("interest-high")
	PercentTwice       = newCode("percent-twice")
	ScaleAsChange      = newCode("scale-as-change")
	PremiumOutOfLine   = newCode("premium-out-of-line")
	DeathsOutOfLine    = newCode("deaths-out-of-line")
	TimeNotYears       = newCode("time-not-years")
	TimeFromIssue      = newCode("time-from-issue")
	AgeAlreadyPassed   = newCode("age-already-passed")
	MostlyExpired      = newCode("mostly-expired")
	InstalmentAsAmount = newCode("instalment-as-amount")
	MixedCurrencies    = newCode("mixed-currencies")
	BasisUnlikeName    = newCode("basis-unlike-name")
	StressCarriesOn    = newCode("stress-carries-on")
	RoundedTime        = newCode("rounded-time")
)

// Products.
var (
	NoDecrements        = newCode("no-decrements")
	ExitBeforeMaturity  = newCode("exit-before-maturity")
	TableNamedAsKeyword = newCode("table-named-as-keyword")
	FormulaDoubtful     = newCode("formula-doubtful")
	FormulaUnused       = newCode("formula-unused")
	RowTwice            = newCode("row-twice")
	PremiumUncollected  = newCode("premium-uncollected")
	PaysNothing         = newCode("pays-nothing")
	LapseOfOneLife      = newCode("lapse-of-one-life")
	WhileDoubtful       = newCode("while-doubtful")
	StateTimeDoubtful   = newCode("state-time-doubtful")
	ExpenseDoubtful     = newCode("expense-doubtful")
	StateUnreachable    = newCode("state-unreachable")
	ExpensesLeftOut     = newCode("expenses-left-out")
	ScaleMissesCause    = newCode("scale-misses-cause")
	ScaleNotPriced      = newCode("scale-not-priced")
)

// Treaties.
var (
	TreatyDoubtful   = newCode("treaty-doubtful")
	TreatyOneWay     = newCode("treaty-one-way")
	CededAboveClaims = newCode("ceded-above-claims")
)

// Tables.
var (
	TableClosed         = newCode("table-closed")
	TableLayout         = newCode("table-layout")
	TableUnit           = newCode("table-unit")
	SelectPolicyYears   = newCode("select-policy-years")
	RateOutOfLine       = newCode("rate-out-of-line")
	TableGaps           = newCode("table-gaps")
	TableFileAbsent     = newCode("table-file-absent")
	ImprovementDoubtful = newCode("improvement-doubtful")
)

// Figures.
var (
	NegativePremium  = newCode("negative-premium")
	NothingDue       = newCode("nothing-due")
	GuaranteeAssumed = newCode("guarantee-assumed")
	InterimInexact   = newCode("interim-inexact")
	SplitNotMethod   = newCode("split-not-method")
	SplitUndefined   = newCode("split-undefined")
	LeftOut          = newCode("left-out")
)

// Capital.
var (
	CorrelationsImpossible = newCode("correlations-impossible")
	ChargeIncomplete       = newCode("charge-incomplete")
)

// Movement.
var (
	TotalShifted       = newCode("total-shifted")
	PreviousRecomputed = newCode("previous-recomputed")
	OpeningRestated    = newCode("opening-restated")
	GoneWithoutExit    = newCode("gone-without-exit")
	ListedDespiteExit  = newCode("listed-despite-exit")
	StateDisagrees     = newCode("state-disagrees")
	EntryDisagrees     = newCode("entry-disagrees")
	UnknownExitCause   = newCode("unknown-exit-cause")
	UnknownExitPolicy  = newCode("unknown-exit-policy")
	MovementUnsplit    = newCode("movement-unsplit")
)
