package main

import (
	"archive/zip"
	"bufio"
	"errors"
	"fmt"
	"html"
	"io"
	"iter"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/klauspost/compress/flate"
)

// writeFile buffers what write writes. The buffer keeps its first failure, so
// write need not check each step.
func writeFile(path string, write func(*bufio.Writer) error) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(file, 1<<16)
	return errors.Join(write(out), out.Flush(), file.Close())
}

// writeCSV writes rows whose text needs no quotes.
func writeCSV(path string, rows iter.Seq[[]cell]) error {
	return writeFile(path, func(out *bufio.Writer) error {
		var line []byte
		for row := range rows {
			line = line[:0]
			for _, c := range row {
				switch c.kind {
				case numeric:
					line = strconv.AppendFloat(line, c.number, 'f', -1, 64)
				case dated:
					line = serialZero.AddDate(0, 0, int(c.number)).AppendFormat(line, time.DateOnly)
				default:
					line = append(line, c.text...)
				}
				line = append(line, ',')
			}
			line[len(line)-1] = '\n'
			if _, err := out.Write(line); err != nil {
				return err
			}
		}
		return nil
	})
}

const (
	declaration   = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\n"
	mainSpace     = `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
	relationships = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	mediaType     = "application/vnd.openxmlformats-officedocument.spreadsheetml."
	// styles has a plain style and a date's.
	styles = `<styleSheet ` + mainSpace + `><fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>` +
		`<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>` +
		`<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>` +
		`<cellXfs count="2"><xf xfId="0"/><xf numFmtId="14" xfId="0" applyNumberFormat="1"/></cellXfs>` +
		`<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`
)

// writeWorkbook writes sheets as Excel does, with cell references and shared
// strings. excelize streams only inline strings, and needs over a gigabyte for a
// full sheet.
func writeWorkbook(path string, sheets []table) error {
	return writeFile(path, func(out *bufio.Writer) error {
		archive := zip.NewWriter(out)
		archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, flate.DefaultCompression) })
		var failure error
		add := func(name string, write func(*bufio.Writer)) {
			part, err := archive.Create(name)
			if err == nil {
				buffer := bufio.NewWriterSize(part, 1<<16)
				fmt.Fprint(buffer, declaration)
				write(buffer)
				err = buffer.Flush()
			}
			failure = errors.Join(failure, err)
		}
		for _, part := range structure(sheets) {
			add(part.name, func(w *bufio.Writer) { fmt.Fprint(w, part.xml) })
		}
		var shared sharedStrings
		for i, s := range sheets {
			add(fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1), func(w *bufio.Writer) { writeSheet(w, s, &shared) })
		}
		add("xl/sharedStrings.xml", func(w *bufio.Writer) { writeStrings(w, sheets) })
		return errors.Join(failure, archive.Close())
	})
}

type part struct{ name, xml string }

// structure returns the parts that name the others.
func structure(sheets []table) []part {
	const link = `<Relationship Id="%s" Type="` + relationships + `/%s" Target="%s"/>`
	const override = `<Override PartName="/xl/%s" ContentType="` + mediaType + `%s+xml"/>`
	const linksStart = `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">`
	var types, links, tabs strings.Builder
	fmt.Fprintf(&types, override, "workbook.xml", "sheet.main")
	declare := func(id, kind, target string) {
		fmt.Fprintf(&types, override, target, kind)
		fmt.Fprintf(&links, link, id, kind, target)
	}
	declare("styles", "styles", "styles.xml")
	declare("strings", "sharedStrings", "sharedStrings.xml")
	for i, s := range sheets {
		declare(fmt.Sprint("rId", i+1), "worksheet", fmt.Sprintf("worksheets/sheet%d.xml", i+1))
		fmt.Fprintf(&tabs, `<sheet name="%s" sheetId="%d" r:id="rId%[2]d"/>`, s.name, i+1)
	}
	return []part{
		{"[Content_Types].xml", `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">` +
			`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
			`<Default Extension="xml" ContentType="application/xml"/>` + types.String() + `</Types>`},
		{"_rels/.rels", linksStart + fmt.Sprintf(link, "rId1", "officeDocument", "xl/workbook.xml") + `</Relationships>`},
		{"xl/workbook.xml", `<workbook ` + mainSpace + ` xmlns:r="` + relationships + `"><sheets>` + tabs.String() + `</sheets></workbook>`},
		{"xl/_rels/workbook.xml.rels", linksStart + links.String() + `</Relationships>`},
		{"xl/styles.xml", styles},
	}
}

// sharedStrings numbers texts in order of first use, and keeps only the repeated ones.
type sharedStrings struct {
	count    int
	repeated map[string]int
}

func (s *sharedStrings) index(c cell) (index int, first bool) {
	if index, seen := s.repeated[c.text]; seen {
		return index, false
	}
	if s.repeated == nil {
		s.repeated = map[string]int{}
	}
	if c.kind == repeatedText {
		s.repeated[c.text] = s.count
	}
	s.count++
	return s.count - 1, true
}

func writeSheet(out *bufio.Writer, s table, shared *sharedStrings) {
	fmt.Fprint(out, `<worksheet `+mainSpace+`><sheetData>`)
	var line []byte
	var number int64
	for row := range s.rows {
		number++
		line = append(strconv.AppendInt(append(line[:0], `<row r="`...), number, 10), `">`...)
		for column, c := range row {
			if c.kind == blank {
				continue
			}
			line = strconv.AppendInt(append(append(line, `<c r="`...), byte('A'+column)), number, 10)
			value := c.number
			if c.kind == dated {
				line = append(line, `" s="1`...)
			} else if c.kind != numeric {
				index, _ := shared.index(c)
				line, value = append(line, `" t="s`...), float64(index)
			}
			line = append(strconv.AppendFloat(append(line, `"><v>`...), value, 'f', -1, 64), `</v></c>`...)
		}
		_, _ = out.Write(append(line, `</row>`...)) // Flush reports a failure
	}
	fmt.Fprint(out, `</sheetData></worksheet>`)
}

// writeStrings goes through the sheets again, so that no list of a million ids is held.
func writeStrings(out *bufio.Writer, sheets []table) {
	fmt.Fprint(out, `<sst `+mainSpace+`>`)
	var shared sharedStrings
	for _, s := range sheets {
		for row := range s.rows {
			for _, c := range row {
				if c.text == "" {
					continue
				}
				if _, first := shared.index(c); first {
					fmt.Fprint(out, `<si><t>`, html.EscapeString(c.text), `</t></si>`)
				}
			}
		}
	}
	fmt.Fprint(out, `</sst>`)
}
