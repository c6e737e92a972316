// Package xlsx adds sheets to a workbook without reading its cells.
//
// A workbook is a zip package. This package edits only the parts that list
// sheets, names, styles and content types, and copies the rest as they are. So
// the cost does not grow with the user's policy list, and nothing that it does
// not understand can be lost.
package xlsx

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"

	"xlval/internal/base/each"

	"github.com/xuri/excelize/v2"
)

const (
	plainWorkbookType = officeType + "spreadsheetml.sheet.main+xml"
	macroWorkbookType = "application/vnd.ms-excel.sheet.macroEnabled.main+xml"
)

var workbookOrder = []string{"fileVersion", "fileSharing", "workbookPr", "AlternateContent", "revisionPtr",
	"workbookProtection", "bookViews", "sheets", "functionGroups", "externalReferences", "definedNames", "calcPr"}

// Book is a workbook that is being added to.
type Book struct {
	// InMemory forbids temporary files. Set it before any sheet is started.
	InMemory bool

	parts *parts
	// path names the workbook part, and root is its content.
	path   string
	root   *element
	styles *styles
	// sheetParts is by the id of the relation from the workbook.
	sheetParts map[string]string
}

// Open reads a workbook's listings. r must stay open until the book is written.
func Open(r io.ReaderAt, size int64) (*Book, error) {
	parts, err := openParts(r, size)
	if err != nil {
		return nil, err
	}
	b := &Book{parts: parts, sheetParts: map[string]string{}}
	if err := b.openWorkbook(); err != nil {
		return nil, err
	}
	if _, err := parts.edit(relationsOf(b.path)); err != nil {
		return nil, err
	}
	relations, err := parts.relations(b.path)
	if err != nil {
		return nil, err
	}
	var stylesPart string
	for _, r := range relations {
		if b.sheetParts[r.id] = r.target; r.kind == "styles" {
			stylesPart = r.target
		}
	}
	return b, b.openStyles(stylesPart)
}

func (b *Book) openWorkbook() error {
	relations, err := b.parts.relations("")
	if err != nil {
		return err
	}
	at := slices.IndexFunc(relations, func(r relation) bool { return r.kind == "officeDocument" })
	if at < 0 {
		return errors.New("it holds no workbook")
	}
	b.path = relations[at].target
	if b.root, err = b.parts.edit(b.path); err != nil {
		return err
	}
	for _, attr := range b.root.attrs {
		if strings.HasPrefix(attr.Value, "http://purl.oclc.org/ooxml/") {
			return errors.New("it is in the Strict Open XML format")
		}
	}
	if b.root.child("sheets") == nil {
		return errors.New("it lists no sheets")
	}
	return nil
}

func (b *Book) openStyles(name string) error {
	if name == "" {
		name = "xl/styles.xml"
		b.parts.relate(b.path, "styles", name)
	}
	if b.parts.find(name) == nil {
		b.parts.put(&part{name: name, tree: new(element).make("styleSheet", "xmlns", mainNamespace)})
		b.parts.setType(name, officeType+"spreadsheetml.styles+xml")
	}
	root, err := b.parts.edit(name)
	if err == nil {
		b.styles = newStyles(root)
	}
	return err
}

// Date1904 reports whether the workbook counts its dates from 1904.
func (b *Book) Date1904() bool {
	properties := b.root.child("workbookPr")
	return properties != nil && slices.Contains([]string{"1", "true"}, properties.get("date1904"))
}

// Blank returns a workbook with no sheets.
func Blank() (*Book, error) {
	file := excelize.NewFile()
	defer file.Close()
	if err := file.SetDocProps(&excelize.DocProperties{Creator: "xlval"}); err != nil {
		return nil, err
	}
	content, err := file.WriteToBuffer()
	if err != nil {
		return nil, err
	}
	b, err := Open(bytes.NewReader(content.Bytes()), int64(content.Len()))
	if err != nil {
		return nil, err
	}
	return b, b.Replace(b.SheetNames(), nil)
}

// SheetNames returns the names of the sheets, in the order of their tabs.
func (b *Book) SheetNames() []string {
	return each.Map(b.root.child("sheets").children, func(tab *element) string { return tab.get("name") })
}

// partOf returns the part of the sheet of that name, or nil.
func (b *Book) partOf(name string) *part {
	for _, sheet := range b.root.child("sheets").children {
		if sheet.get("name") == name {
			return b.parts.find(b.sheetParts[sheet.get("id")])
		}
	}
	return nil
}

// RemoveNames removes the defined names that are unwanted, whatever their scope.
func (b *Book) RemoveNames(unwanted func(name string) bool) {
	b.root.section("definedNames", workbookOrder).remove(func(e *element) bool { return unwanted(e.get("name")) })
}

// AddHiddenName defines a name for the whole workbook. Call it before [Book.Replace].
func (b *Book) AddHiddenName(name, refersTo string) {
	b.root.section("definedNames", workbookOrder).add("definedName", "name", name, "hidden", "1").inner = escape(refersTo)
}

// AllowMacros makes the workbook an .xlsm or an .xlsx. It fails rather than
// give a workbook with macros a type under which Excel would refuse it.
func (b *Book) AllowMacros(allow bool) error {
	if allow {
		b.parts.setType(b.path, macroWorkbookType)
		return nil
	}
	relations, err := b.parts.relations(b.path)
	if err != nil {
		return err
	}
	for _, r := range relations {
		if r.kind == "vbaProject" || strings.HasSuffix(r.kind, "Macrosheet") {
			return errors.New("the workbook has macros, which an .xlsx file cannot hold")
		}
	}
	b.parts.setType(b.path, plainWorkbookType)
	return nil
}
