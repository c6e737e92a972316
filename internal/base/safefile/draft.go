// Package safefile saves files in a way that never damages one that exists.
package safefile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"syscall"
	"time"
)

// Draft is a temporary file beside its target, which it replaces in one step.
// Until then a kill or a full disk leaves the target as it was.
type Draft struct {
	// path is the target as the user named it, and target the file behind any links.
	path, target string
	file         *os.File
	closed       bool
}

// live holds the drafts that are neither committed nor discarded.
var live = struct {
	sync.Mutex
	drafts map[*Draft]bool
}{drafts: map[*Draft]bool{}}

// NewDraft starts a file that is to replace path, and gives it the permissions
// of the file that is there. It fails if that file is open in Excel or read-only.
func NewDraft(path string) (*Draft, error) {
	d := &Draft{path: path, target: path}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		d.target = target
	}
	existing, err := d.inspectTarget()
	if err != nil {
		return nil, err
	}
	mode := fs.FileMode(0o666)
	if existing != nil {
		mode = existing.Mode().Perm()
	}
	name := filepath.Join(filepath.Dir(d.target), ".xlval-"+rand.Text()[:12]+".tmp")
	if d.file, err = os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode); err != nil {
		return nil, d.explain(err)
	}
	live.Lock()
	live.drafts[d] = true
	live.Unlock()
	if existing != nil {
		// This undoes the umask. Some network drives have no permissions to set.
		_ = d.file.Chmod(mode)
	}
	return d, nil
}

// CheckWritable says whether path could be replaced now, so that a command can
// fail before its long work.
func CheckWritable(path string) error {
	draft, err := NewDraft(path)
	if err == nil {
		draft.Discard()
	}
	return err
}

// Same reports whether two paths lead to one existing file.
func Same(a, b string) bool {
	first, err := os.Stat(a)
	if err != nil {
		return false
	}
	second, err := os.Stat(b)
	return err == nil && os.SameFile(first, second)
}

// inspectTarget returns what is at the target, or nil if nothing is.
func (d *Draft) inspectTarget() (fs.FileInfo, error) {
	info, err := os.Stat(d.target)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, d.explain(err)
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("cannot write %s: it is a folder or a device; give the name of a file", d.path)
	}
	dir, name := filepath.Split(d.target)
	for _, lock := range []struct{ program, name string }{{"Excel", "~$" + name}, {"LibreOffice", ".~lock." + name + "#"}} {
		if _, err := os.Lstat(dir + lock.name); err == nil {
			return nil, fmt.Errorf("%s is open in %s: close it and run again (if it is not open, delete the leftover hidden file %s)",
				d.path, lock.program, dir+lock.name)
		}
	}
	return info, d.explain(patiently(func() error {
		probe, err := os.OpenFile(d.target, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return probe.Close()
	}))
}

func (d *Draft) Write(p []byte) (int, error) {
	n, err := d.file.Write(p)
	return n, d.explain(err)
}

// Close puts the draft safely on the disk without touching the target. Closing
// several drafts before committing any keeps a full disk from mixing two runs.
func (d *Draft) Close() error {
	if d.closed {
		return nil
	}
	if err := d.file.Sync(); err != nil {
		return d.explain(err)
	}
	d.closed = true
	return d.explain(d.file.Close())
}

// Commit closes the draft and puts it in the target's place.
func (d *Draft) Commit() error {
	if err := d.Close(); err != nil {
		return err
	}
	// The target may have been opened since the draft was started.
	if _, err := d.inspectTarget(); err != nil {
		return err
	}
	return d.explain(patiently(d.rename))
}

func (d *Draft) rename() error {
	live.Lock()
	defer live.Unlock()
	if err := os.Rename(d.file.Name(), d.target); err != nil {
		return err
	}
	delete(live.drafts, d)
	return nil
}

// The errors that Windows gives for a file that another program has open.
const accessDenied, sharingViolation, lockViolation syscall.Errno = 5, 32, 33

// patiently tries a step for two seconds while Windows refuses it. A virus scanner,
// a preview or a synchronised folder holds a file for a moment only.
func patiently(step func() error) error {
	const tries, pause = 40, 50 * time.Millisecond
	err := step()
	for range tries {
		if runtime.GOOS != "windows" || !errors.Is(err, accessDenied) && !errors.Is(err, sharingViolation) && !errors.Is(err, lockViolation) {
			break
		}
		time.Sleep(pause)
		err = step()
	}
	return err
}

// Discard removes the draft. After Commit it does nothing, so it can be deferred.
func (d *Draft) Discard() {
	live.Lock()
	defer live.Unlock()
	if live.drafts[d] {
		d.remove()
	}
}

// DiscardAll removes every draft, after which none of them can be committed. It
// is for a program that must exit before its work has unwound, and may be called
// from any goroutine.
func DiscardAll() {
	live.Lock()
	defer live.Unlock()
	for d := range live.drafts {
		d.remove()
	}
}

func (d *Draft) remove() {
	delete(live.drafts, d)
	_ = d.file.Close()
	_ = os.Remove(d.file.Name())
}

// explain words a failure for the user, who has never seen the draft's name.
func (d *Draft) explain(err error) error {
	if err == nil {
		return nil
	}
	var errno syscall.Errno
	if !errors.As(err, &errno) {
		return fmt.Errorf("cannot write %s: %w", d.path, err)
	}
	switch {
	case runtime.GOOS == "windows" && (errno == sharingViolation || errno == lockViolation):
		return fmt.Errorf("%s is open in Excel or another program: close it and run again", d.path)
	case errors.Is(errno, fs.ErrNotExist):
		return fmt.Errorf("cannot write %s: the folder %s does not exist", d.path, filepath.Dir(d.path))
	case errors.Is(errno, fs.ErrPermission):
		return fmt.Errorf("cannot write %s: it or its folder is read-only, or another program has it open (%w)", d.path, errno)
	}
	return fmt.Errorf("cannot write %s: %w", d.path, errno)
}
