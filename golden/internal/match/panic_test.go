package match

import (
	"bytes"
	"errors"
	"testing"

	"xlval/internal/base/defect"
)

func brokenSource(func(*Row, error) bool) { panic("out of order") }

func TestAPanicInASourceKeepsItsStack(t *testing.T) {
	err := Join(t.Context(), brokenSource, brokenSource, func(_, _ *Row) {})
	if found, ok := errors.AsType[*defect.Error](err); !ok || !bytes.Contains(found.Stack(), []byte("brokenSource")) {
		t.Errorf("got %v", err)
	}
}
