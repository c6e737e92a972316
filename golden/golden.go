// Package golden checks valued workbooks. [Verify] values the inputs in one again
// and compares its stored results, and [Diff] says what differs between two.
//
// The package's folder holds xlval's own golden workbooks, and its README.md says
// where their values were confirmed.
package golden

import (
	"errors"
	"fmt"
	"io/fs"
	"math"

	"xlval/internal/base/sheet"
)

//go:generate go run ./internal/rebuild

// Options say how workbooks are read and compared.
type Options struct {
	// Two results agree if they differ by no more than Absolute, or than Relative
	// times the larger, or than rounding can explain. In [Diff], Relative applies
	// to inputs too. Absolute does not, since an amount of money would hide any
	// change in a rate.
	Absolute, Relative float64
	// Password is asked for the password of an encrypted workbook.
	Password func() (string, error)
	// FS, if set, stands in for the disk. [Verify] then uses no temporary file, so
	// memory grows with the list.
	FS fs.FS

	// The rest serve only [Verify].

	// Previous is where to find the workbook that Movement started from, if it is
	// neither beside the valued one nor where it was.
	Previous string
	// Version is this program's, for the report.
	Version string
	// Workers is the number of goroutines that value; 0 is one for each processor.
	Workers int
	// Progress, if set, is told what part of the policies has been valued.
	Progress func(float64)
}

func (o Options) check() error {
	for _, tolerance := range []float64{o.Absolute, o.Relative} {
		if !(tolerance >= 0) || math.IsInf(tolerance, 0) {
			return fmt.Errorf("a tolerance must be a number from 0 up, not %v", tolerance)
		}
	}
	if o.Relative >= 1 {
		return errors.New("a relative tolerance of 1 or more would let almost anything pass; for 1%, give 0.01")
	}
	return nil
}

// forSheet says how to open a file.
func (o Options) forSheet() sheet.Options {
	return sheet.Options{Password: o.Password, Files: sheet.Files{FS: o.FS}}
}

// passwordOf spares the user a second prompt for a file that is already open.
func (o Options) passwordOf(file *sheet.File) func() (string, error) {
	if file.Password == "" {
		return o.Password
	}
	return func() (string, error) { return file.Password, nil }
}
