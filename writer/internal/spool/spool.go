// Package spool holds bytes that are written once and read back later, in
// bounded memory.
package spool

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"xlval/internal/base/each"
)

// inMemory is the most that a spool holds before it moves to a file.
const inMemory = 1 << 20

// Spool keeps its content in memory while it is small, and in a temporary file
// after that. The file is encrypted with a key that only this process has, so
// that the results of a protected workbook never lie on the disk in the clear.
// The zero Spool is empty and ready.
type Spool struct {
	// InMemory keeps the content off the disk, however large it grows.
	InMemory bool

	// held has the full blocks under InMemory. One that grew would leave its old copies behind.
	held    [][]byte
	pending []byte
	size    int64
	file    *os.File
	key     cipher.Block
	stream  cipher.Stream
}

// Size returns the number of bytes written.
func (s *Spool) Size() int64 { return s.size }

func (s *Spool) Write(p []byte) (int, error) {
	if size := len(s.pending) + len(p); size > cap(s.pending) && size > inMemory/16 && size < inMemory {
		// Growing by small steps from here would touch five times the memory.
		s.pending = append(make([]byte, 0, inMemory+inMemory/16), s.pending...)
	}
	s.pending = append(s.pending, p...)
	s.size += int64(len(p))
	if s.InMemory && len(s.pending) >= inMemory {
		s.held, s.pending = append(s.held, slices.Clone(s.pending)), s.pending[:0]
	} else if len(s.pending) >= inMemory {
		if err := s.spill(); err != nil {
			return 0, fmt.Errorf("cannot keep results in the temporary folder %s: %w", os.TempDir(), err)
		}
	}
	return len(p), nil
}

func (s *Spool) spill() error {
	if s.file == nil {
		if err := s.create(); err != nil {
			return err
		}
	}
	s.stream.XORKeyStream(s.pending, s.pending)
	_, err := s.file.Write(s.pending)
	s.pending = s.pending[:0]
	return err
}

func (s *Spool) create() (err error) {
	var key [16]byte
	_, _ = rand.Read(key[:]) // it never fails
	if s.key, err = aes.NewCipher(key[:]); err != nil {
		return err
	}
	s.stream = s.keyStream()
	s.file, err = vanishingFile()
	return err
}

// vanishingFile opens a temporary file that goes when it is closed, so that not
// even a kill leaves it behind.
func vanishingFile() (*os.File, error) {
	const flags, windowsDeleteOnClose = os.O_RDWR | os.O_CREATE | os.O_EXCL, 0x04000000
	name := filepath.Join(os.TempDir(), "xlval-"+rand.Text()+".tmp")
	if runtime.GOOS == "windows" {
		return os.OpenFile(name, flags|windowsDeleteOnClose, 0o600)
	}
	file, err := os.OpenFile(name, flags, 0o600)
	if err != nil {
		return nil, err
	}
	return file, os.Remove(name)
}

// keyStream starts from a zero counter, which is safe as the key is used once.
func (s *Spool) keyStream() cipher.Stream { return cipher.NewCTR(s.key, make([]byte, aes.BlockSize)) }

// Reader returns a reader of all that has been written.
func (s *Spool) Reader() io.Reader {
	if s.file == nil {
		return io.MultiReader(each.Map(append(slices.Clip(s.held), s.pending), func(block []byte) io.Reader { return bytes.NewReader(block) })...)
	}
	spilled := io.NewSectionReader(s.file, 0, s.size-int64(len(s.pending)))
	return io.MultiReader(cipher.StreamReader{S: s.keyStream(), R: spilled}, bytes.NewReader(s.pending))
}

// Discard empties the spool and removes its file.
func (s *Spool) Discard() {
	if s.file != nil {
		_ = s.file.Close()
	}
	*s = Spool{}
}
