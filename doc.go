// Package xlval values the policies in a workbook, as the xlval program does:
//
//	outcome, err := xlval.Value(ctx, xlval.Request{Paths: []string{"office.xlsx"}}, xlval.Output{})
//
// writes office.valued.xlsx, and returns the totals and the problems. [Check]
// does the same but writes nothing. With [Request.FS] and [Output.Writer] the
// files come from memory and the workbook goes there, and no disk is needed.
// [Reconcile] compares the policies with another system's figures, and looks for
// the cause of the difference. [Explain] writes a policy's valuation as Excel formulas.
//
// A mistake in a cell is not a Go error but a [Problem]. A nil error does not
// mean that every policy was valued: ask [Outcome.Complete].
//
// Package compute values policies that are given as Go values, and package
// golden verifies and compares valued workbooks. Later releases may add fields
// to these structs, so name the fields that you set.
package xlval
