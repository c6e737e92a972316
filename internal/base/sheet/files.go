package sheet

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
)

// Files opens files by the system's paths: those in FS, or on the disk if it is nil.
type Files struct{ FS fs.FS }

// Loose is an FS whose files have lost their folders, as those that a browser is given have.
// It is asked for any path, even one that leads out of the workbook's folder.
type Loose interface {
	OpenLoose(slashedPath string) (fs.File, error)
}

// From returns the path of a file that a workbook in dir names. Either slash is
// accepted, since workbooks travel between systems.
func From(dir, name string) string {
	name = filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	switch {
	case filepath.IsAbs(name), filepath.VolumeName(name) != "":
		return name
	case strings.HasPrefix(name, string(filepath.Separator)): // on Windows, the root of the workbook's drive
		return filepath.VolumeName(dir) + name
	}
	return filepath.Join(dir, name)
}

// Open opens a file or a folder.
func (f Files) Open(name string) (fs.File, error) {
	if f.FS == nil {
		return os.Open(name)
	}
	within := path.Clean(filepath.ToSlash(name))
	if loose, ok := f.FS.(Loose); ok {
		return loose.OpenLoose(within)
	}
	if fs.ValidPath(within) {
		return f.FS.Open(within)
	}
	return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist}
}

// Stat does not open a file on the disk, since a pipe would wait for its writer.
func (f Files) Stat(name string) (fs.FileInfo, error) {
	if f.FS == nil {
		return os.Stat(name)
	}
	file, err := f.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return file.Stat()
}

// Same reports whether two paths lead to one existing file.
func (f Files) Same(a, b string) bool {
	first, err := f.Stat(a)
	if err != nil {
		return false
	}
	second, err := f.Stat(b)
	return err == nil && (os.SameFile(first, second) || filepath.Clean(a) == filepath.Clean(b))
}
