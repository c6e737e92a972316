// Package defect turns a panic into an error that keeps the panic's stack. A
// caller cannot recover a panic from another goroutine, and must still be able
// to clean up.
package defect

import (
	"fmt"
	"runtime/debug"
)

// Error is a panic that was caught.
type Error struct {
	message string
	stack   []byte
}

func (e *Error) Error() string { return e.message }

// Stack is that of the goroutine that panicked, at the panic.
func (e *Error) Stack() []byte { return e.stack }

// Catch puts a panic in *err, as an [*Error]. It must itself be the deferred
// call. doing names the work, such as "the run", and is asked only after a panic.
func Catch(err *error, doing func() string) {
	if cause := recover(); cause != nil {
		*err = &Error{fmt.Sprintf("%s met a defect in this program: %v", doing(), cause), debug.Stack()}
	}
}
