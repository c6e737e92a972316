package spool

import (
	"bytes"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestReadsBackWhatWasWritten(t *testing.T) {
	for _, size := range []int{0, 10, inMemory, 3*inMemory + 17} {
		want := bytes.Repeat([]byte("reserve "), size/8+1)[:size]
		var s Spool
		for piece := range slices.Chunk(want, 4093) {
			if _, err := s.Write(piece); err != nil {
				t.Fatal(err)
			}
		}
		if got, err := io.ReadAll(s.Reader()); err != nil || !bytes.Equal(got, want) || s.Size() != int64(size) {
			t.Errorf("%d bytes came back as %d others: %v", size, len(got), err)
		}
		if size >= inMemory {
			if onDisk, _ := io.ReadAll(io.NewSectionReader(s.file, 0, s.size)); len(onDisk) < inMemory || bytes.Contains(onDisk, []byte("reserve")) {
				t.Errorf("of %d bytes, %d are on the disk, and must not be in the clear", size, len(onDisk))
			}
		}
		s.Discard()
	}
}

func TestHoldsSeveralBlocksInMemory(t *testing.T) {
	want := bytes.Repeat([]byte("reserve"), inMemory/2)
	s := Spool{InMemory: true}
	for piece := range slices.Chunk(want, 4093) {
		if _, err := s.Write(piece); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := io.ReadAll(s.Reader()); err != nil || !bytes.Equal(got, want) || s.file != nil {
		t.Errorf("%d bytes came back as %d others, with the file %v: %v", len(want), len(got), s.file, err)
	}
}

func TestNamesTheFolderThatFails(t *testing.T) {
	missing := filepath.Join(t.TempDir(), "missing")
	t.Setenv("TMPDIR", missing)
	t.Setenv("TMP", missing)
	var s Spool
	if _, err := s.Write(make([]byte, inMemory)); err == nil || !strings.Contains(err.Error(), missing) {
		t.Errorf("got the error %v", err)
	}
}
