package sheet

import (
	"errors"
	"fmt"
)

// The limits of a sheet. Rows, columns and cell length are Excel's own.
const (
	maxRows       = 1 << 20
	maxTextRows   = 1_000_000_000
	maxColumns    = 1 << 14
	maxCellLength = 32767
	maxSheetCells = 300_000_000
	maxGridCells  = 2_000_000
	cellBytes     = 32      // the size of a Cell
	maxTokenBytes = 4 << 20 // one tag or text of XML, or one record of a text file
	maxDepth      = 100     // of XML elements
)

// The limits of a workbook, which bound the memory and time that it can cost.
const (
	maxParts            = 20_000
	maxDirectoryBytes   = 8 << 20
	maxPackageBytes     = 16 << 30
	maxPartBytes        = 4 << 30
	maxRatio            = 300 // of inflated to stored size; real sheets stay under 50
	maxStructureBytes   = 32 << 20
	maxStructureEntries = 1_500_000
	maxTexts            = 10_000_000
	maxTextBytes        = 192 << 20
	maxCompoundBytes    = 200 << 20
)

var (
	errLongCell    = tooLarge("a cell has more than %d characters", maxCellLength)
	errManyColumns = tooLarge("it has more than %d columns", maxColumns)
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
