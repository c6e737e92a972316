// Package explain writes the valuation of chosen policies as a workbook of
// plain formulas, whose results it compares with the engine's.
//
// The engine says when things happen, in a [trace.Policy]. What they are worth
// is worked out here a second time, by the formulas themselves.
package explain

import (
	"context"
	"errors"
	"time"

	"xlval/internal/job"
)

// Request says which policies of a book to explain, and where.
type Request struct {
	job.Request
	// Policies are ids. Sample asks for so many policies besides, drawn with Seed.
	Policies []string
	Sample   int
	Seed     uint64
	// Basis names the basis; blank is the main one.
	Basis string
	// Path is the workbook to write. Version and Now are recorded in it.
	Path    string
	Version string
	Now     time.Time
}

// Outcome is what a run did. Its job.Outcome is that of valuing the whole book,
// and its Written is empty if no policy could be explained.
type Outcome struct {
	job.Outcome
	Policies []Policy
}

// Policy is how one policy fared.
type Policy struct {
	ID, Product string
	// Chosen says why it is there: "asked for", "largest of its product",
	// "large reserve" or "at random".
	Chosen string
	// Sheet is its first sheet, or blank if it could not be explained.
	Sheet string
	// Reserve is the engine's, and Formula that of the sheet.
	Reserve, Formula float64
	// OK says that every figure on the sheet is within half a cent of the engine's.
	OK bool
	// Message says why a policy is not OK or has no sheet.
	Message string
}

// Run values a book, and writes the workbook for the policies chosen. An id that
// is not in the book is an error; a rejected or expired policy has a Message.
func Run(context.Context, Request) (Outcome, error) { return Outcome{}, errors.ErrUnsupported }
