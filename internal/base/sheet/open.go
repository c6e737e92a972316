package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"strings"
	"sync"
)

// Open opens a file of any [Format]. Close it when done.
func Open(path string, options Options) (*File, error) {
	info, err := options.Files.Stat(path)
	if err != nil {
		return nil, cannotOpen(path, err)
	}
	if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s: this is a folder or a device; name a file", path)
	}
	stored, err := options.Files.Open(path)
	if err != nil {
		return nil, cannotOpen(path, err)
	}
	content, ok := stored.(io.ReaderAt)
	if !ok {
		defer stored.Close()
		data, err := io.ReadAll(stored)
		if err != nil {
			return nil, cannotOpen(path, err)
		}
		return OpenBytes(path, data, options)
	}
	f, err := open(path, io.NewSectionReader(content, 0, info.Size()), options)
	if err != nil {
		_ = stored.Close()
		return nil, err
	}
	f.closer = stored
	return f, nil
}

// OpenBytes opens a file that is held in memory; path only names it.
func OpenBytes(path string, data []byte, options Options) (*File, error) {
	return open(path, inMemory(data), options)
}

func inMemory(data []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
}

func cannotOpen(path string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s: %w; check its name and folder", path, fs.ErrNotExist)
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return fmt.Errorf("%s: cannot open it: %w", path, err)
}

const (
	zipSignature      = "PK\x03\x04"
	compoundSignature = "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
)

func open(path string, stored *io.SectionReader, options Options) (*File, error) {
	f := &File{Path: path, stored: stored, content: stored}
	f.hash = sync.OnceValues(f.hashStored)
	head, err := io.ReadAll(io.LimitReader(f.Content(), int64(len(compoundSignature))))
	switch extension := strings.ToLower(filepath.Ext(path)); {
	case err != nil:
	case len(head) == 0:
		err = damaged("it is empty")
	case bytes.HasPrefix(head, []byte(zipSignature)):
		err = f.openPackage()
	case string(head) == compoundSignature:
		err = f.openCompound(options)
	case extension == ".xlsx" || extension == ".xlsm":
		err = damaged("it is named %s, but is not a workbook", extension)
	default:
		err = f.openText()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return f, nil
}
