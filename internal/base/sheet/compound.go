package sheet

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/richardlehane/mscfb"
	"github.com/xuri/excelize/v2"
)

// openCompound opens the container that holds both .xls and encrypted workbooks.
func (f *File) openCompound(options Options) error {
	if f.stored.Size() > maxCompoundBytes {
		return tooLarge("an encrypted or .xls workbook may have up to %d MB", maxCompoundBytes>>20)
	}
	if err := checkCompoundHeader(f.stored); err != nil {
		return err
	}
	container, err := mscfb.New(f.stored)
	if err != nil {
		return damaged("its container cannot be read")
	}
	for _, stream := range container.File {
		switch {
		case len(stream.Path) > 0: // an embedded object
		case stream.Size < 0 || stream.Size > f.stored.Size():
			return damaged("it is shorter than its contents")
		case stream.Name == "EncryptedPackage":
			return f.openEncrypted(options)
		case stream.Name == "Workbook" || stream.Name == "WORKBOOK":
			records := make([]byte, stream.Size)
			if _, err := io.ReadFull(stream, records); err != nil {
				return damaged("it is shorter than its contents")
			}
			return f.openXLS(records)
		}
	}
	return unsupported("a workbook of Excel 95 or earlier, or another kind of Office document")
}

// checkCompoundHeader refuses counts of sectors that the file has no room for,
// since mscfb allocates by them.
func checkCompoundHeader(stored *io.SectionReader) error {
	const headerSize, smallestSector = 76, 512
	header := make([]byte, headerSize)
	if _, err := stored.ReadAt(header, 0); err != nil {
		return damaged("its container cannot be read")
	}
	for _, offset := range []int{40, 44, 64, 72} {
		if int64(binary.LittleEndian.Uint32(header[offset:])) > stored.Size()/smallestSector {
			return damaged("it is shorter than its contents")
		}
	}
	return nil
}

// builtInPassword is the one that Excel tries before it asks. It encrypts with
// it a workbook that is protected but has no password to open.
const builtInPassword = "VelvetSweatshop"

func (f *File) openEncrypted(options Options) error {
	encrypted := make([]byte, f.stored.Size())
	if _, err := io.ReadFull(f.Content(), encrypted); err != nil {
		return err
	}
	plain, err := decrypt(encrypted, builtInPassword)
	if errors.Is(err, ErrWrongPassword) {
		if f.Password, err = askPassword(options); err == nil {
			plain, err = decrypt(encrypted, f.Password)
		}
	}
	if err != nil {
		return err
	}
	f.content = inMemory(plain)
	return f.openPackage()
}

func askPassword(options Options) (string, error) {
	if options.Password == nil {
		return "", ErrNeedsPassword
	}
	password, err := options.Password()
	switch {
	case err != nil:
		return "", fmt.Errorf("%w: %w", ErrNeedsPassword, err)
	case password == "":
		return "", ErrNeedsPassword
	}
	return password, nil
}

func decrypt(encrypted []byte, password string) ([]byte, error) {
	plain, err := excelize.Decrypt(encrypted, &excelize.Options{Password: password})
	switch {
	case errors.Is(err, excelize.ErrUnsupportedEncryptMechanism), errors.Is(err, excelize.ErrUnknownEncryptMechanism):
		return nil, unsupported("protected by a sensitivity label or rights management, which must be taken off")
	case err != nil:
		return nil, damaged("it cannot be decrypted")
	case !bytes.HasPrefix(plain, []byte(zipSignature)):
		// excelize does not check the password: a wrong one gives noise.
		return nil, fmt.Errorf("%w; capitals matter in it", ErrWrongPassword)
	}
	return plain, nil
}
