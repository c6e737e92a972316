package writer

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"io"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// Excel repairs or refuses a package that breaks any rule checked here, though
// LibreOffice and excelize open it.

// node is any XML element.
type node struct {
	XMLName  xml.Name
	Attrs    []xml.Attr `xml:",any,attr"`
	Children []node     `xml:",any"`
	Text     string     `xml:",chardata"`
}

func (n node) attr(name string) string {
	for _, attr := range n.Attrs {
		if attr.Name.Local == name {
			return attr.Value
		}
	}
	return ""
}

func (n node) number(name string) int {
	number, _ := strconv.Atoi(n.attr(name))
	return number
}

// all returns the elements of that name, at any depth.
func (n node) all(name string) (found []node) {
	for _, child := range n.Children {
		if child.XMLName.Local == name {
			found = append(found, child)
		}
		found = append(found, child.all(name)...)
	}
	return found
}

// unzip reads every part, which checks its size and CRC.
func unzip(t testing.TB, content []byte) map[string][]byte {
	t.Helper()
	parts := map[string][]byte{}
	for _, file := range must(zip.NewReader(bytes.NewReader(content), int64(len(content)))).File {
		if parts[file.Name] != nil {
			t.Errorf("%s is in the package twice", file.Name)
		}
		parts[file.Name] = must(io.ReadAll(must(file.Open())))
	}
	return parts
}

func zipUp(parts map[string][]byte) []byte {
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	for name, part := range parts {
		must(must(archive.Create(name)).Write(part))
	}
	must(0, archive.Close())
	return content.Bytes()
}

func parse(t testing.TB, part []byte) (root node) {
	t.Helper()
	if err := xml.Unmarshal(part, &root); err != nil {
		t.Fatalf("%v in %.300s", err, part)
	}
	return root
}

// targets returns the parts that a part's relationships lead to, by their ids.
func targets(t testing.TB, parts map[string][]byte, from string) map[string]string {
	dir, file := path.Split(from)
	found := map[string]string{}
	if list := parts[dir+"_rels/"+file+".rels"]; list != nil {
		for _, r := range parse(t, list).Children {
			target, absolute := strings.CutPrefix(r.attr("Target"), "/")
			if !absolute {
				target = path.Join(dir, target)
			}
			if found[r.attr("Id")] != "" {
				t.Errorf("%s has two relationships called %s", from, r.attr("Id"))
			}
			if r.attr("TargetMode") != "External" {
				found[r.attr("Id")] = target
			}
		}
	}
	return found
}

// sheetParts returns each sheet's part, by the sheet's name.
func sheetParts(t testing.TB, parts map[string][]byte) map[string]string {
	byID, byName := targets(t, parts, "xl/workbook.xml"), map[string]string{}
	for _, sheet := range parse(t, parts["xl/workbook.xml"]).all("sheet") {
		byName[sheet.attr("name")] = byID[sheet.attr("id")]
	}
	return byName
}

func checkPackage(t testing.TB, content []byte) {
	t.Helper()
	parts := unzip(t, content)
	checkRelationships(t, parts)
	checkContentTypes(t, parts)
	checkWorkbook(t, parts)
	styles := parse(t, parts["xl/styles.xml"])
	checkOrder(t, styles, "numFmts fonts fills borders cellStyleXfs cellXfs cellStyles dxfs tableStyles colors extLst")
	sizes := map[string]int{}
	for _, list := range styles.Children {
		if sizes[list.XMLName.Local] = len(list.Children); list.attr("count") != "" && list.number("count") != len(list.Children) {
			t.Errorf("%s has count %s for %d entries", list.XMLName.Local, list.attr("count"), len(list.Children))
		}
	}
	for _, xf := range styles.all("xf") {
		if xf.number("fontId") >= sizes["fonts"] || xf.number("fillId") >= sizes["fills"] || xf.number("borderId") >= sizes["borders"] {
			t.Errorf("a style points past the end of a list: %v", xf.Attrs)
		}
	}
	for name, part := range sheetParts(t, parts) {
		sheet := parse(t, parts[part])
		checkOrder(t, sheet, "sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetProtection autoFilter mergeCells conditionalFormatting "+
			"dataValidations hyperlinks printOptions pageMargins pageSetup headerFooter ignoredErrors drawing legacyDrawing tableParts extLst")
		if slices.ContainsFunc(sheet.all("c"), func(c node) bool { return c.number("s") >= sizes["cellXfs"] }) {
			t.Errorf("%s uses a style that does not exist", name)
		}
		for _, drawing := range sheet.all("drawing") {
			if !strings.Contains(targets(t, parts, part)[drawing.attr("id")], "drawing") {
				t.Errorf("%s has lost its drawing", name)
			}
		}
	}
}

func checkOrder(t testing.TB, root node, schema string) {
	t.Helper()
	last := 0
	for _, child := range root.Children {
		at := slices.Index(strings.Fields(schema), child.XMLName.Local)
		if at < last || child.XMLName.Space != root.XMLName.Space && child.XMLName.Local != "AlternateContent" {
			t.Errorf("%v is out of place in %s", child.XMLName, root.XMLName.Local)
		}
		last = at
	}
}

func checkRelationships(t testing.TB, parts map[string][]byte) {
	t.Helper()
	reached := map[string]bool{"[Content_Types].xml": true}
	for queue := []string{""}; len(queue) > 0; queue = queue[1:] {
		dir, file := path.Split(queue[0])
		reached[dir+"_rels/"+file+".rels"] = true
		for _, target := range targets(t, parts, queue[0]) {
			if parts[target] == nil {
				t.Errorf("%s leads to %s, which is missing", queue[0], target)
			} else if !reached[target] {
				reached[target], queue = true, append(queue, target)
			}
		}
	}
	for name, part := range parts {
		if !reached[name] {
			t.Errorf("%s is an orphan", name)
		}
		if !strings.HasSuffix(name, ".xml") {
			continue
		}
		for _, axis := range parse(t, part).all("valAx") {
			checkOrder(t, axis, "axId scaling delete axPos majorGridlines title numFmt majorTickMark minorTickMark tickLblPos spPr txPr crossAx crosses crossBetween")
		}
	}
}

func checkContentTypes(t testing.TB, parts map[string][]byte) {
	t.Helper()
	typed := map[string]bool{}
	for _, entry := range parse(t, parts["[Content_Types].xml"]).Children {
		key := strings.TrimPrefix(entry.attr("PartName"), "/") + entry.attr("Extension")
		if typed[key] || entry.attr("PartName") != "" && parts[key] == nil {
			t.Errorf("the content type of %s is there twice, or without its part", key)
		}
		typed[key] = true
	}
	for name := range parts {
		if extension := path.Ext(name)[1:]; !typed[name] && name != "[Content_Types].xml" && (!typed[extension] || extension == "xml") {
			t.Errorf("%s has no content type of its own", name)
		}
	}
}

func checkWorkbook(t testing.TB, parts map[string][]byte) {
	t.Helper()
	workbook, byName := parse(t, parts["xl/workbook.xml"]), sheetParts(t, parts)
	checkOrder(t, workbook, "fileVersion workbookPr AlternateContent workbookProtection bookViews sheets definedNames calcPr pivotCaches extLst")
	sheets, seen := workbook.all("sheet"), map[string]bool{}
	once := func(key string) {
		if seen[strings.ToLower(key)] {
			t.Errorf("%s is there twice", key)
		}
		seen[strings.ToLower(key)] = true
	}
	for i, sheet := range sheets {
		name := sheet.attr("name")
		once("sheet " + name)
		once("id " + sheet.attr("sheetId"))
		if len([]rune(name)) > 31 || strings.ContainsAny(name, `[]:*?/\`) || strings.Trim(name, "'") != name {
			t.Errorf("%q is not a legal name for a sheet", name)
		}
		selected := slices.ContainsFunc(parse(t, parts[byName[name]]).all("sheetView"), func(view node) bool {
			return view.attr("tabSelected") == "1" || view.attr("tabSelected") == "true"
		})
		if active := i == workbook.all("workbookView")[0].number("activeTab"); selected != active || active != strings.HasPrefix(name, "Summary") && active {
			t.Errorf("%s: selected is %v and active is %v, but the workbook must open on Summary alone", name, selected, active)
		}
	}
	for _, name := range workbook.all("definedName") {
		once("name " + name.attr("name") + " of " + name.attr("localSheetId"))
		if at := name.number("localSheetId"); at >= len(sheets) || strings.HasPrefix(name.attr("name"), "_xlnm.") &&
			!strings.HasPrefix(strings.ReplaceAll(name.Text, "'", ""), strings.ReplaceAll(sheets[at].attr("name"), "'", "")+"!") {
			t.Errorf("%s = %s belongs to the wrong sheet", name.attr("name"), name.Text)
		}
	}
}
