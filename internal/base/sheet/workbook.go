package sheet

import (
	"archive/zip"
	"bytes"
	"strings"
	"sync"
)

// workbook is the source of an .xlsx or .xlsm file.
type workbook struct {
	sheets   []*zip.File
	looks    []look
	shared   func() (*sharedStrings, error)
	date1904 bool
	// neverCalculated says that the program that wrote the file put 0 for the
	// value of each formula, and left it to Excel to find the true one.
	neverCalculated bool
}

func (f *File) openPackage() error {
	archive, all, err := openArchive(f.content)
	if err != nil {
		return err
	}
	main, err := mainPart(all)
	if err != nil {
		return err
	}
	links, err := all.relations(main)
	if err != nil {
		return err
	}
	book := &workbook{shared: func() (*sharedStrings, error) { return &sharedStrings{}, nil }}
	if err := f.readWorkbook(book, all, main, links); err != nil {
		return err
	}
	if part := all.find(targetOfKind(links, "sharedStrings")); part != nil {
		book.shared = sync.OnceValues(func() (*sharedStrings, error) { return readSharedStrings(openXML(part)) })
	}
	if styles := targetOfKind(links, "styles"); styles != "" {
		if book.looks, err = readStyles(all.openStructure(styles)); err != nil {
			return err
		}
	}
	f.archive, f.source, f.Date1904 = archive, book, book.date1904
	if f.Format, err = packageFormat(all); err != nil {
		return err
	}
	return checkSmallParts(archive)
}

func mainPart(all parts) (string, error) {
	switch {
	case all.find("mimetype") != nil && all.find("content.xml") != nil:
		return "", unsupported("an OpenDocument file (.ods)")
	case all.find("_rels/.rels") == nil && all.find("[Content_Types].xml") == nil:
		return "", unsupported("a zip archive or a Numbers file; take the workbook out of it")
	}
	links, err := all.relations("")
	if err != nil {
		return "", err
	}
	main := targetOfKind(links, "officeDocument")
	switch {
	case main == "":
		return "", damaged("it names no workbook")
	case strings.HasSuffix(main, ".bin"):
		return "", unsupported("a binary workbook (.xlsb)")
	}
	return main, nil
}

func packageFormat(all parts) (Format, error) {
	format := XLSX
	x := all.openStructure("[Content_Types].xml")
	for x.child(0); x.child(1) && x.isFew(); {
		if bytes.HasSuffix(x.attr("ContentType"), []byte(".macroEnabled.main+xml")) {
			format = XLSM
		}
	}
	return format, x.finish()
}

func (f *File) readWorkbook(book *workbook, all parts, main string, links []relation) error {
	x := all.openStructure(main)
	if x.child(0) && !x.is("workbook") {
		return unsupported("an Office document, but not a workbook")
	}
	for _, a := range x.attributes {
		if string(x.bytes(a.value)) == "http://purl.oclc.org/ooxml/spreadsheetml/main" {
			return unsupported("a Strict Open XML workbook")
		}
	}
	var tabs []string
	for x.child(1) {
		switch string(x.name()) {
		case "workbookPr":
			book.date1904 = x.flag("date1904")
		case "calcPr":
			id := string(x.attr("calcId"))
			f.Calculation = Calculation{Manual: string(x.attr("calcMode")) == "manual", Pending: x.flag("fullCalcOnLoad") && id != OwnCalcID}
			// The id is the one that XlsxWriter, and so pandas, always writes.
			book.neverCalculated = f.Calculation.Pending && id == "124519"
		case "sheets":
			tabs = f.readSheetList(x, book, all, links)
		case "definedNames":
			f.readNames(x, tabs)
		}
	}
	if x.isFew() && len(tabs) == 0 {
		return damaged("it has no sheets")
	}
	return x.finish()
}

// readSheetList returns the names of all tabs, chart sheets too.
func (f *File) readSheetList(x *xmlReader, book *workbook, all parts, links []relation) (tabs []string) {
	byID := map[string]relation{}
	for _, link := range links {
		byID[link.id] = link
	}
	named := map[string]bool{}
	for x.child(2) && x.isFew() {
		name, state, link := x.attrText("name"), x.attrText("state"), byID[x.attrText("id")]
		tabs = append(tabs, name)
		hidden := state == "hidden" || state == "veryHidden"
		switch part := all.find(link.target); {
		case named[name]:
			x.fail(damaged("it has two sheets named '%s'", name))
		case link.kind != "worksheet" && link.kind != "", link.id == "" && hidden:
			// A chart sheet, a dialog, or a module of old macros.
		case part == nil:
			x.fail(damaged("sheet '%s' is missing", name))
		default:
			f.sheets, book.sheets = append(f.sheets, Info{name, hidden}), append(book.sheets, part)
		}
		named[name] = true
	}
	return tabs
}

func (f *File) readNames(x *xmlReader, tabs []string) {
	for x.child(2) && x.isFew() {
		name := Name{Name: x.attrText("name"), Hidden: x.flag("hidden")}
		if tab, ok := wholeNumber(x.attr("localSheetId")); ok && tab < len(tabs) {
			name.Sheet = tabs[tab]
		}
		name.RefersTo = strings.TrimPrefix(string(x.appendContent(nil)), "=")
		f.names = append(f.names, name)
	}
}
