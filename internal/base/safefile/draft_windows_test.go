package safefile

import (
	"os"
	"testing"
	"time"
)

func TestCommitWaitsForAReader(t *testing.T) {
	path := oldFile(t)
	reader, err := os.Open(path)
	check(t, err)
	if SaveBytes([]byte("new"), path, "") == nil {
		t.Fatal("a file that is held open was replaced")
	}
	wantContent(t, path, "old", 1)

	draft, err := NewDraft(path)
	check(t, err)
	check(t, WritePackage(draft, []byte("new"), ""))
	check(t, draft.Close())
	time.AfterFunc(300*time.Millisecond, func() { _ = reader.Close() })
	check(t, draft.Commit())
	wantContent(t, path, "new", 1)
}
