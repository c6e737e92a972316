// Package report holds what the reader tells the writer and the commands about
// a run's inputs: what they were, and what is wrong with them.
package report

import (
	"time"

	"xlval/internal/base/parse"
)

// Format is the version of the workbook format that this program reads and writes.
const Format = 1

// Inputs describes what a run read.
type Inputs struct {
	// Files has the main workbook first, then further files, table files and
	// the previous valuation.
	Files []File
	// Bases has the main basis first.
	Bases []Basis
	Risks Risks
	// Date is the main basis's valuation date, or zero.
	Date time.Time
	// AmountNames are the policy columns behind compute.Policy.Amounts that are money.
	// They come first; the other numbers that formulas read follow, and have no totals.
	AmountNames []string
	// Shown names the formulas behind compute.Result.Shown.
	Shown []string
	// Reinsured says that a row of Cash flows names a treaty, on any basis.
	Reinsured bool
	// GroupBy names the columns behind compute.Row.Group, whose values are
	// joined by " / ".
	GroupBy []string
	// Carry names the columns behind compute.Row.Facts.
	Carry []string
	// Detail says that some policies get a schedule.
	Detail  bool
	ByCause bool
	// ProjectionPerYear is 0, 1 or 12.
	ProjectionPerYear int
	ProjectionByGroup bool
	// PreviousDate is the valuation date of the previous valuation, or zero.
	PreviousDate time.Time
	// Repriced says that premiums are solved, and on other settings than in the previous valuation.
	Repriced bool
	// Overrides are the --set arguments, as typed.
	Overrides []string
	// AsRead is known only once the policies have been read.
	AsRead []Section
}

// The words on Summary that verify goes by.
const (
	// MovementSection starts the heading of the movement's headline.
	MovementSection = "Movement since "
	// RunSection heads the remarks about the run itself.
	RunSection = "About this run"
	// OutsideLabel stands before each remark that names a [File] that is Outside.
	OutsideLabel = "From outside the workbook's folder"
)

// Risks are those that the bases are stresses for.
type Risks struct {
	// Names are in the order of the bases, and Correlations has a row and a column for each.
	Names        []string
	Correlations [][]float64
	// Sheet is where those come from, or blank if all are 1 for want of one. Unstressed are its other risks.
	Sheet      string
	Unstressed []string
}

// Diversified labels the capital for all risks together.
const Diversified = "Diversified"

// File is one input file.
type File struct {
	// Path is as it was given, and Role what it supplied: "workbook", "previous
	// valuation", "table CSO M", "Policies".
	Path, Role string
	SHA256     string
	// Outside says that the workbook names the file, which lies outside the workbook's folder.
	Outside bool
}

// Basis is one basis as it was in force, and the optional result columns that
// its settings ask for.
type Basis struct {
	Name     string
	Settings []Setting

	Booked, FirstYear, Deferred, Unearned bool
	Exponential, Variance, Cumulant       bool
	ExactAges                             bool

	// NoResults says that the basis has totals, and no Results sheet.
	NoResults bool
	// Risk is the risk that the basis is a stress for, or "". GainsIgnored says that its charge sums only the rises in reserve.
	Risk         string
	GainsIgnored bool
}

// Setting returns the setting of that name, or the zero Setting.
func (b Basis) Setting(name string) Setting {
	for _, setting := range b.Settings {
		if parse.Fold(setting.Name) == parse.Fold(name) {
			return setting
		}
	}
	return Setting{}
}

// Setting is a setting's value as text, and where it came from: "Basis!B3",
// "--set", "default", or the name of the main basis.
type Setting struct{ Name, Value, Source string }
