package defect

import (
	"bytes"
	"errors"
	"io"
	"testing"
)

func caught(work func() error) (err error) {
	defer Catch(&err, func() string { return "the test" })
	return work()
}

func breakDown() error { panic("out of order") }

func TestAPanicKeepsItsStack(t *testing.T) {
	found, ok := errors.AsType[*Error](caught(breakDown))
	if !ok || found.Error() != "the test met a defect in this program: out of order" || !bytes.Contains(found.Stack(), []byte("breakDown")) {
		t.Errorf("got %v", found)
	}
}

func TestAnErrorIsLeftAlone(t *testing.T) {
	if err := caught(func() error { return io.EOF }); !errors.Is(err, io.EOF) {
		t.Errorf("got %v", err)
	}
}
