package safefile

import (
	"fmt"
	"io"

	"github.com/xuri/excelize/v2"
)

// Save writes a workbook to path through a temporary file. A password that is
// not blank encrypts it.
func Save(file *excelize.File, path, password string) error {
	content, err := file.WriteToBuffer()
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return SaveBytes(content.Bytes(), path, password)
}

// SaveBytes is [Save] for a workbook that is already a zip package.
func SaveBytes(content []byte, path, password string) error {
	draft, err := NewDraft(path)
	if err != nil {
		return err
	}
	defer draft.Discard()
	if err := WritePackage(draft, content, password); err != nil {
		return err
	}
	return draft.Commit()
}

// Deliver gives a zip package to w, or saves it at path if w is nil.
func Deliver(content []byte, w io.Writer, path, password string) error {
	if w != nil {
		return WritePackage(w, content, password)
	}
	return SaveBytes(content, path, password)
}

// WritePackage writes a whole zip package, encrypted if there is a password.
// The plain content never reaches the disk.
func WritePackage(w io.Writer, content []byte, password string) (err error) {
	if password != "" {
		if content, err = excelize.Encrypt(content, &excelize.Options{Password: password}); err != nil {
			return fmt.Errorf("cannot encrypt the workbook: %w", err)
		}
	}
	_, err = w.Write(content)
	return err
}
