package sheet

import (
	"archive/zip"
	"bufio"
	"fmt"
	"io"
	"net/url"
	"path"
	"strings"

	"github.com/klauspost/compress/flate"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// parts are the files of a workbook's archive, by partKey.
type parts map[string]*zip.File

func partKey(name string) string {
	return strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "/"))
}

func (p parts) find(name string) *zip.File {
	if part, ok := p[partKey(name)]; ok {
		return part
	}
	unescaped, _ := url.PathUnescape(name)
	return p[partKey(unescaped)]
}

func openArchive(content *io.SectionReader) (*zip.Reader, parts, error) {
	directory := &boundedReader{ReaderAt: content, left: maxDirectoryBytes}
	archive, err := zip.NewReader(directory, content.Size())
	switch {
	case directory.left < 0 || err == nil && len(archive.File) > maxParts:
		return nil, nil, tooLarge("it has more than %d parts", maxParts)
	case err != nil:
		return nil, nil, damaged("its list of contents is missing")
	}
	directory.opened = true
	archive.RegisterDecompressor(zip.Deflate, func(r io.Reader) io.ReadCloser {
		return flate.NewReader(bufio.NewReaderSize(r, 32<<10))
	})
	all := parts{}
	for _, part := range archive.File {
		if all[partKey(part.Name)] != nil && !strings.HasSuffix(part.Name, "/") {
			return nil, nil, damaged("it has two parts named %s", part.Name)
		}
		all[partKey(part.Name)] = part
	}
	return archive, all, checkSizes(archive)
}

// boundedReader stops archive/zip from loading a directory of millions of parts.
type boundedReader struct {
	io.ReaderAt
	left int
	// opened lifts the bound once the directory has been read.
	opened bool
}

func (b *boundedReader) ReadAt(p []byte, offset int64) (int, error) {
	if !b.opened {
		b.left -= len(p)
	}
	if b.left < 0 {
		return 0, ErrTooLarge
	}
	return b.ReaderAt.ReadAt(p, offset)
}

// checkSizes judges parts by their declared sizes, which archive/zip holds them to.
func checkSizes(archive *zip.Reader) error {
	var total uint64
	for _, part := range archive.File {
		size := part.UncompressedSize64
		switch total += size; {
		case size > maxPartBytes || total > maxPackageBytes:
			return tooLarge("a workbook may unpack to %d GB, and one sheet to %d GB; move the policies to a CSV file", maxPackageBytes>>30, maxPartBytes>>30)
		case size > maxStructureBytes && size/maxRatio > part.CompressedSize64:
			return tooLarge("%s unpacks to %d MB, over %d times its stored size", part.Name, size>>20, maxRatio)
		}
	}
	return nil
}

// checkSmallParts verifies checksums where that is quick, so that damage to a
// chart or a sheet of notes is not copied into the output unseen. A large part
// is verified when it is read.
func checkSmallParts(archive *zip.Reader) error {
	const small = 2 << 20
	budget := uint64(32 * small)
	for _, part := range archive.File {
		if part.UncompressedSize64 > min(small, budget) {
			continue
		}
		budget -= part.UncompressedSize64
		content, err := part.Open()
		if err == nil {
			_, err = io.Copy(io.Discard, content)
			_ = content.Close()
		}
		if err != nil {
			return damaged("%s cannot be unpacked: %v", part.Name, err)
		}
	}
	return nil
}

// openXML starts to read a part. The part holds nothing that needs closing.
func openXML(part *zip.File) *xmlReader {
	content, err := part.Open()
	if err != nil {
		return &xmlReader{err: damaged("%s cannot be unpacked: %v", part.Name, err)}
	}
	source := bufio.NewReaderSize(content, 16)
	if mark, _ := source.Peek(2); string(mark) == "\xff\xfe" || string(mark) == "\xfe\xff" {
		return &xmlReader{source: transform.NewReader(source, unicode.BOMOverride(transform.Nop))}
	}
	return &xmlReader{source: source}
}

// openStructure starts to read a part that describes the workbook, such as its
// styles. Saving the workbook parses these whole, so they have a limit of their own.
func (p parts) openStructure(name string) *xmlReader {
	part := p.find(name)
	switch {
	case part == nil:
		return &xmlReader{err: damaged("%s is missing", name)}
	case part.UncompressedSize64 > maxStructureBytes:
		return &xmlReader{err: tooLarge("%s unpacks to more than %d MB", name, maxStructureBytes>>20)}
	}
	return openXML(part)
}

// isFew holds a part that describes the workbook to its limit of entries.
func (x *xmlReader) isFew() bool {
	if x.entries > maxStructureEntries {
		x.fail(tooLarge("its styles, names or links have more than %d entries", maxStructureEntries))
	}
	return x.err == nil
}

// relation is a link from one part to another; kind is the last word of its type.
type relation struct{ id, kind, target string }

// relations returns the links from a part, or from the package if owner is blank.
func (p parts) relations(owner string) ([]relation, error) {
	folder, name := path.Split(owner)
	x := p.openStructure(fmt.Sprintf("%s_rels/%s.rels", folder, name))
	var links []relation
	for x.child(0); x.child(1) && x.isFew(); {
		target := strings.ReplaceAll(string(x.appendText(nil, x.attr("Target"))), `\`, "/")
		if !strings.HasPrefix(target, "/") {
			target = path.Join(folder, target)
		}
		links = append(links, relation{x.attrText("Id"), path.Base(x.attrText("Type")), strings.TrimPrefix(target, "/")})
	}
	return links, x.finish()
}

func targetOfKind(links []relation, kind string) string {
	for _, link := range links {
		if link.kind == kind {
			return link.target
		}
	}
	return ""
}
