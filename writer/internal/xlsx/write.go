package xlsx

import (
	"archive/zip"
	"bufio"
	"bytes"
	"context"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"strings"

	"github.com/klauspost/compress/flate"

	"xlval/writer/internal/spool"
)

// Write writes the package. Parts that have not changed are copied without
// being inflated.
func (b *Book) Write(ctx context.Context, w io.Writer) error {
	buffered := bufio.NewWriterSize(interruptible{ctx, w}, 256<<10)
	out := &archive{zip: zip.NewWriter(buffered), deflater: newDeflater(nil), inMemory: b.InMemory}
	for _, p := range b.parts.list {
		var err error
		switch {
		case p.sheet != nil:
			err = out.sheet(p.name, p.sheet)
		case p.tree != nil:
			err = out.compress(ctx, p.name, strings.NewReader(declaration+p.tree.String()))
		case p.source == nil:
			err = out.compress(ctx, p.name, bytes.NewReader(p.content))
		case p.content != nil:
			err = out.patch(ctx, p)
		default:
			err = out.copy(p)
		}
		if err != nil {
			return err
		}
	}
	if err := out.zip.Close(); err != nil {
		return err
	}
	return buffered.Flush()
}

// interruptible fails once its context is done.
type interruptible struct {
	ctx context.Context
	io.Writer
}

func (w interruptible) Write(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.Writer.Write(p)
}

func newDeflater(w io.Writer) *flate.Writer {
	deflater, _ := flate.NewWriter(w, flate.BestSpeed) // only a wrong level fails
	return deflater
}

// archive writes entries whose sizes are known beforehand, as Excel's own are.
type archive struct {
	inMemory bool
	zip      *zip.Writer
	deflater *flate.Writer
}

func (a *archive) entry(header zip.FileHeader, raw io.Reader) error {
	if header.UncompressedSize64 >= math.MaxUint32 {
		return fmt.Errorf("%s would pass 4 GB, which Excel may not open: write CSV files instead", header.Name)
	}
	const deflateVersion, firstOfJanuary1980 = 20, 1<<5 | 1
	header.CreatorVersion, header.ReaderVersion = deflateVersion, deflateVersion
	header.ModifiedDate = firstOfJanuary1980 //nolint:staticcheck // CreateRaw does not look at Modified
	w, err := a.zip.CreateRaw(&header)
	if err == nil {
		_, err = io.Copy(w, raw)
	}
	return err
}

func (a *archive) copy(p *part) error {
	raw, err := p.source.OpenRaw()
	if err != nil {
		return err
	}
	return a.entry(zip.FileHeader{Name: p.name, Method: p.source.Method, CRC32: p.source.CRC32,
		CompressedSize64: p.source.CompressedSize64, UncompressedSize64: p.source.UncompressedSize64}, raw)
}

// patch writes a part whose first bytes are replaced by as many others.
func (a *archive) patch(ctx context.Context, p *part) error {
	rest, err := p.source.Open()
	if err != nil {
		return err
	}
	defer rest.Close()
	if _, err := io.CopyN(io.Discard, rest, int64(len(p.content))); err != nil {
		return err
	}
	return a.compress(ctx, p.name, io.MultiReader(bytes.NewReader(p.content), rest))
}

func (a *archive) compress(ctx context.Context, name string, content io.Reader) error {
	compressed := spool.Spool{InMemory: a.inMemory}
	defer compressed.Discard()
	a.deflater.Reset(&compressed)
	checksum := crc32.NewIEEE()
	size, err := io.Copy(interruptible{ctx, io.MultiWriter(checksum, a.deflater)}, content)
	if err != nil {
		return err
	}
	if err := a.deflater.Close(); err != nil {
		return err
	}
	return a.entry(zip.FileHeader{Name: name, Method: zip.Deflate, CRC32: checksum.Sum32(),
		CompressedSize64: uint64(compressed.Size()), UncompressedSize64: uint64(size)}, compressed.Reader())
}

// sheet puts the head in front of the rows that were compressed earlier. A
// deflate stream that is flushed but not closed ends on a whole byte, and
// another may follow it.
func (a *archive) sheet(name string, s *Sheet) error {
	s.pending = append(s.pending, s.tail()...)
	if err := s.compress(); err != nil {
		return err
	}
	if err := s.deflater.Close(); err != nil {
		return err
	}
	head, compressedHead := []byte(s.head()), new(bytes.Buffer)
	a.deflater.Reset(compressedHead)
	if _, err := a.deflater.Write(head); err != nil {
		return err
	}
	if err := a.deflater.Flush(); err != nil {
		return err
	}
	return a.entry(zip.FileHeader{
		Name: name, Method: zip.Deflate,
		CRC32:              joinChecksums(crc32.ChecksumIEEE(head), s.checksum, s.uncompressedSize),
		CompressedSize64:   uint64(int64(compressedHead.Len()) + s.compressed.Size()),
		UncompressedSize64: uint64(int64(len(head)) + s.uncompressedSize),
	}, io.MultiReader(compressedHead, s.compressed.Reader()))
}

// joinChecksums returns the CRC-32 of two texts, one after the other. The CRC is
// linear, so the first acts on the whole as it would through as many zero bytes
// as the second has. The complements undo those that crc32.Update makes.
func joinChecksums(first, second uint32, secondSize int64) uint32 {
	zeros, shifted := make([]byte, min(secondSize, chunk)), ^first
	for ; secondSize > 0; secondSize -= chunk {
		shifted = crc32.Update(shifted, crc32.IEEETable, zeros[:min(secondSize, chunk)])
	}
	return ^shifted ^ second
}
