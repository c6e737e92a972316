package xlsx

import (
	"archive/zip"
	"fmt"
	"io"
	"net/url"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/klauspost/compress/flate"
)

const (
	mainNamespace      = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
	relationsNamespace = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	officeType         = "application/vnd.openxmlformats-officedocument."
	contentTypesPart   = "[Content_Types].xml"

	// largestListing bounds the parts that are parsed, which in real workbooks
	// stay under a few megabytes.
	largestListing = 64 << 20
)

// part is a file in the package. It is written from its sheet or its tree, or
// else from its content followed by the rest of its source.
type part struct {
	name    string
	sheet   *Sheet
	tree    *element
	content []byte
	source  *zip.File
}

// parts is the package: its files, their types and their relationships.
type parts struct {
	list []*part
	// index is by the name in lower case, as part names ignore case.
	index map[string]*part
	types *element
}

func openParts(r io.ReaderAt, size int64) (*parts, error) {
	archive, err := zip.NewReader(r, size)
	if err != nil {
		return nil, err
	}
	archive.RegisterDecompressor(zip.Deflate, flate.NewReader)
	ps := &parts{index: map[string]*part{}}
	for _, file := range archive.File {
		name := strings.TrimPrefix(strings.ReplaceAll(file.Name, `\`, "/"), "/")
		if !strings.HasSuffix(name, "/") && ps.find(name) == nil {
			ps.put(&part{name: name, source: file})
		}
	}
	if ps.types, err = ps.edit(contentTypesPart); err != nil {
		return nil, err
	}
	// Mail filters know a workbook by its first part.
	at := slices.Index(ps.list, ps.find(contentTypesPart))
	ps.list[0], ps.list[at] = ps.list[at], ps.list[0]
	return ps, nil
}

func (ps *parts) find(name string) *part { return ps.index[strings.ToLower(name)] }

func (ps *parts) put(p *part) {
	ps.list = append(ps.list, p)
	ps.index[strings.ToLower(p.name)] = p
}

// add gives a new part the first free name of a pattern, and a content type.
func (ps *parts) add(pattern, contentType string, p *part) string {
	for n := 1; p.name == "" || ps.find(p.name) != nil || ps.find(relationsOf(p.name)) != nil; n++ {
		p.name = fmt.Sprintf(pattern, n)
	}
	ps.put(p)
	ps.setType(p.name, contentType)
	return p.name
}

func (ps *parts) setType(name, contentType string) {
	ps.removeType(name)
	ps.types.add("Override", "PartName", "/"+name, "ContentType", contentType)
}

func (ps *parts) removeType(name string) {
	ps.types.remove(func(e *element) bool { return strings.EqualFold(e.get("PartName"), "/"+name) })
}

func (ps *parts) typeOf(name string) (contentType string) {
	for _, e := range ps.types.children {
		if strings.EqualFold(e.get("PartName"), "/"+name) {
			return e.get("ContentType")
		}
		if strings.EqualFold("."+e.get("Extension"), path.Ext(name)) {
			contentType = e.get("ContentType")
		}
	}
	return contentType
}

// read parses a part, which is still copied as it was.
func (ps *parts) read(name string) (*element, error) {
	p := ps.find(name)
	switch {
	case p == nil:
		return nil, fmt.Errorf("%s is missing", name)
	case p.tree != nil:
		return p.tree, nil
	case p.source.UncompressedSize64 > largestListing:
		return nil, fmt.Errorf("%s is over %d MB", name, largestListing>>20)
	}
	text, err := readStart(p.source, largestListing)
	if err != nil {
		return nil, err
	}
	tree, err := parseElement(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return tree, nil
}

// edit parses a part, which is then written from the tree returned.
func (ps *parts) edit(name string) (*element, error) {
	tree, err := ps.read(name)
	if err == nil {
		ps.find(name).tree = tree
	}
	return tree, err
}

// readStart returns up to limit bytes of a file.
func readStart(file *zip.File, limit int64) ([]byte, error) {
	r, err := file.Open()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Name, err)
	}
	defer r.Close()
	text, err := io.ReadAll(io.LimitReader(r, limit))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Name, err)
	}
	return text, nil
}

// relation leads from one part to another. Its kind is the last word of its type.
type relation struct{ id, kind, target string }

// relationsOf names the part that lists a part's relations; "" is the package.
func relationsOf(name string) string {
	dir, file := path.Split(name)
	return dir + "_rels/" + file + ".rels"
}

// relations returns those that stay inside the package.
func (ps *parts) relations(from string) ([]relation, error) {
	if ps.find(relationsOf(from)) == nil {
		return nil, nil
	}
	list, err := ps.read(relationsOf(from))
	if err != nil {
		return nil, err
	}
	var all []relation
	for _, e := range list.children {
		if e.get("TargetMode") != "External" {
			all = append(all, relation{e.get("Id"), path.Base(e.get("Type")), ps.resolve(from, e.get("Target"))})
		}
	}
	return all, nil
}

func (ps *parts) resolve(from, target string) string {
	if target = strings.ReplaceAll(target, `\`, "/"); !strings.HasPrefix(target, "/") {
		target = path.Join("/", path.Dir(from), target)
	}
	target = target[1:]
	if plain, err := url.PathUnescape(target); err == nil && ps.find(target) == nil {
		return plain
	}
	return target
}

// relate adds a relation to a list that is new or being edited, and returns its id.
func (ps *parts) relate(from, kind, to string) string {
	if ps.find(relationsOf(from)) == nil {
		list := new(element).make("Relationships", "xmlns", "http://schemas.openxmlformats.org/package/2006/relationships")
		ps.put(&part{name: relationsOf(from), tree: list})
		if ps.typeOf(relationsOf(from)) == "" {
			ps.setType(relationsOf(from), "application/vnd.openxmlformats-package.relationships+xml")
		}
	}
	list, used := ps.find(relationsOf(from)).tree, map[string]bool{}
	for _, e := range list.children {
		used[e.get("Id")] = true
	}
	n := 1
	for used["rId"+strconv.Itoa(n)] {
		n++
	}
	id := "rId" + strconv.Itoa(n)
	list.add("Relationship", "Id", id, "Type", relationsNamespace+"/"+kind, "Target", relative(from, to))
	return id
}

// relative returns the way from one part to another, as Excel writes it.
func relative(from, to string) string {
	up := ""
	for dir := path.Dir(from); dir != "."; dir = path.Dir(dir) {
		if rest, inside := strings.CutPrefix(to, dir+"/"); inside {
			return up + rest
		}
		up += "../"
	}
	return up + to
}

// reach adds to found the parts that relations lead to from a part, and that part.
func (ps *parts) reach(from string, found map[*part]bool) error {
	if p := ps.find(from); p != nil {
		if found[p] {
			return nil
		}
		found[p] = true
	}
	if p := ps.find(relationsOf(from)); p != nil {
		found[p] = true
	}
	relations, err := ps.relations(from)
	for _, r := range relations {
		if err == nil && ps.find(r.target) != nil {
			err = ps.reach(r.target, found)
		}
	}
	return err
}

// cut removes some of the relations of a part that is being edited, and with
// them the parts that nothing else leads to, unless they are spared.
func (ps *parts) cut(from string, ids map[string]bool, spared []string) error {
	before, after := map[*part]bool{}, map[*part]bool{}
	if err := ps.reach("", before); err != nil {
		return err
	}
	ps.find(relationsOf(from)).tree.remove(func(e *element) bool { return ids[e.get("Id")] })
	for _, root := range append(spared, "") {
		if err := ps.reach(root, after); err != nil {
			return err
		}
	}
	var kept []*part
	for _, p := range ps.list {
		if before[p] && !after[p] {
			delete(ps.index, strings.ToLower(p.name))
			ps.removeType(p.name)
		} else {
			kept = append(kept, p)
		}
	}
	ps.list = kept
	return nil
}
