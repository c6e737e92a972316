package sheet

import (
	"errors"
	"fmt"
)

// The limits. Rows, columns and cell length are Excel's own.
const (
	maxRows       = 1 << 20
	maxTextRows   = 1_000_000_000
	maxColumns    = 1 << 14
	maxCellLength = 32767
	maxGridCells  = 2_000_000
	cellBytes     = 32 // the size of a Cell
)

// The kinds of failure, for [errors.Is]. An error's own text names the file and
// the remedy.
var (
	ErrDamaged       = errors.New("the file is damaged or cut short")
	ErrTooLarge      = errors.New("too large to read")
	ErrUnsupported   = errors.New("this kind of file cannot be read")
	ErrNeedsPassword = errors.New("the workbook is encrypted, and no password was given")
	ErrWrongPassword = errors.New("the password is wrong")
	ErrNoSheet       = errors.New("there is no sheet")
)

func damaged(format string, args ...any) error {
	return fmt.Errorf("%w (%s); save or export it again", ErrDamaged, fmt.Sprintf(format, args...))
}

func tooLarge(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrTooLarge, fmt.Sprintf(format, args...))
}

func unsupported(what string) error {
	return fmt.Errorf("%w: it is %s; open it in Excel and save as .xlsx (Excel Workbook)", ErrUnsupported, what)
}
