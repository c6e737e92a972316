package main

import (
	"archive/zip"
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"html"
	"io"
	"iter"
	"os"
	"strconv"

	"github.com/klauspost/compress/flate"
	"github.com/xuri/excelize/v2"

	"xlval/internal/base/each"
	"xlval/internal/base/sheet"
)

func writeCSV(path string, rows iter.Seq[[]cell]) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	out := csv.NewWriter(file)
	for row := range rows {
		_ = out.Write(each.Map(row, cell.String)) // Error reports a failure
	}
	out.Flush()
	return errors.Join(out.Error(), file.Close())
}

const (
	mainSpace   = `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
	stringsPart = "xl/sharedStrings.xml"
)

// writeWorkbook writes sheets as Excel does, with cell references and shared
// strings. excelize streams only inline strings, and needs over a gigabyte for a
// full sheet, so it makes only the parts around them.
func writeWorkbook(path string, sheets []table) error {
	empty, err := emptyWorkbook(sheets)
	if err != nil {
		return err
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	archive := zip.NewWriter(file)
	archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, flate.DefaultCompression) })
	shared, written := &sharedStrings{places: map[string]int{}}, map[string]bool{stringsPart: true}
	for i, s := range sheets {
		name := fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1)
		written[name] = true
		err = errors.Join(err, writePart(archive, name, func(out io.Writer) { writeSheet(out, s, shared) }))
	}
	err = errors.Join(err, writePart(archive, stringsPart, func(out io.Writer) { writeStrings(out, sheets) }))
	for _, part := range empty.File {
		if !written[part.Name] {
			err = errors.Join(err, archive.Copy(part))
		}
	}
	return errors.Join(err, archive.Close(), file.Close())
}

// emptyWorkbook has the sheets without their cells, and a date's style as number 1.
func emptyWorkbook(sheets []table) (*zip.Reader, error) {
	file := excelize.NewFile()
	defer file.Close()
	err := file.SetSheetName("Sheet1", sheets[0].name)
	for _, s := range sheets[1:] {
		_, failure := file.NewSheet(s.name)
		err = errors.Join(err, failure)
	}
	_, styleErr := file.NewStyle(&excelize.Style{NumFmt: 14})
	// A text makes excelize declare the part of the shared strings.
	textErr := file.SetCellStr(sheets[0].name, "A1", "text")
	content, writeErr := file.WriteToBuffer()
	if err := errors.Join(err, styleErr, textErr, writeErr); err != nil {
		return nil, err
	}
	return zip.NewReader(bytes.NewReader(content.Bytes()), int64(content.Len()))
}

// writePart buffers what write writes. The buffer keeps its first failure, so
// write need not check each step.
func writePart(archive *zip.Writer, name string, write func(io.Writer)) error {
	part, err := archive.Create(name)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(part, 1<<16)
	fmt.Fprintln(out, `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>`)
	write(out)
	return out.Flush()
}

// sharedStrings numbers texts in order of first use.
type sharedStrings struct {
	count  int
	places map[string]int
}

// index does not keep the first column's texts, which may be a million ids.
func (s *sharedStrings) index(text string, column int) (place int, first bool) {
	if place, seen := s.places[text]; seen {
		return place, false
	}
	if column > 0 {
		s.places[text] = s.count
	}
	s.count++
	return s.count - 1, true
}

// writeStrings goes through the sheets again, so that no list of those ids is held.
func writeStrings(out io.Writer, sheets []table) {
	fmt.Fprint(out, `<sst `+mainSpace+`>`)
	shared := sharedStrings{places: map[string]int{}}
	for _, s := range sheets {
		for row := range s.rows {
			for column, c := range row {
				if c.Kind != sheet.Text {
					continue
				}
				if _, first := shared.index(c.Text, column); first {
					fmt.Fprint(out, `<si><t>`, html.EscapeString(c.Text), `</t></si>`)
				}
			}
		}
	}
	fmt.Fprint(out, `</sst>`)
}

func writeSheet(out io.Writer, s table, shared *sharedStrings) {
	fmt.Fprint(out, `<worksheet `+mainSpace+`><sheetData>`)
	number := 0
	for row := range s.rows {
		number++
		fmt.Fprintf(out, `<row r="%d">`, number)
		for column, c := range row {
			attribute, value := "", c.Number
			switch {
			case c.Kind == sheet.Blank:
				continue
			case c.Kind == sheet.Text:
				place, _ := shared.index(c.Text, column)
				attribute, value = ` t="s"`, float64(place)
			case c.Style == sheet.Date:
				attribute = ` s="1"`
			}
			fmt.Fprintf(out, `<c r="%c%d"%s><v>%s</v></c>`, 'A'+column, number, attribute, strconv.FormatFloat(value, 'f', -1, 64))
		}
		fmt.Fprint(out, `</row>`)
	}
	fmt.Fprint(out, `</sheetData></worksheet>`)
}
