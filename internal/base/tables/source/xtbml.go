package source

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"

	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
)

// MaxXTbML is the size of the largest XTbML file that is read.
const MaxXTbML = 32 << 20

type xtbmlFile struct {
	XMLName xml.Name `xml:"XTbML"`
	ID      string   `xml:"ContentClassification>TableIdentity"`
	Name    string   `xml:"ContentClassification>TableName"`
	Content string   `xml:"ContentClassification>ContentType"`
	Tables  []struct {
		Scaling     string      `xml:"MetaData>ScalingFactor"`
		Description string      `xml:"MetaData>TableDescription"`
		Axes        []string    `xml:"MetaData>AxisDef>AxisName"`
		Values      []xtbmlAxis `xml:"Values>Axis"`
	} `xml:"Table"`
}

type xtbmlAxis struct {
	Key    string      `xml:"t,attr"`
	Inner  []xtbmlAxis `xml:"Axis"`
	Values []struct {
		Key  string `xml:"t,attr"`
		Text string `xml:",chardata"`
	} `xml:"Y"`
}

// IsXTbML reports whether a file's first bytes are those of XTbML.
func IsXTbML(start []byte) bool {
	start, _ = fromUTF16(start)
	text := bytes.TrimLeft(start, "\ufeff \t\r\n")
	return bytes.HasPrefix(text, []byte("<")) && bytes.Contains(text, []byte("<XTbML"))
}

// fromUTF16 returns text in UTF-8 if a byte order mark says that it is in UTF-16, and else as it is.
func fromUTF16(data []byte) (text []byte, wasWide bool) {
	if !bytes.HasPrefix(data, []byte("\xff\xfe")) && !bytes.HasPrefix(data, []byte("\xfe\xff")) {
		return data, false
	}
	text, _ = unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Bytes(data) // what is not UTF-16 is replaced
	return text, true
}

// XTbML reads the format of the Society of Actuaries' collection. It goes by the
// keys of the values, since the ranges that files declare are sometimes wrong.
func XTbML(file string, data []byte) ([]*Table, error) {
	data, wasWide := fromUTF16(data)
	decoder := xml.NewDecoder(bytes.NewReader(data))
	decoder.CharsetReader = func(label string, input io.Reader) (io.Reader, error) {
		if wasWide {
			return input, nil
		}
		encoding, err := htmlindex.Get(label)
		if err != nil {
			return nil, err
		}
		return encoding.NewDecoder().Reader(input), nil
	}
	var x xtbmlFile
	if err := decoder.Decode(&x); err != nil {
		return nil, fmt.Errorf("%w: %w", sheet.ErrDamaged, err)
	}
	doc := document{id: joinWords(x.ID), name: joinWords(x.Name), content: joinWords(x.Content)}
	room := MaxEntries
	for _, table := range x.Tables {
		p := part{Table: &Table{File: file, Title: joinWords(table.Description)}, axes: table.Axes, scaling: table.Scaling}
		points := map[[2]int]Entry{}
		for _, axis := range table.Values {
			if err := axis.collect(nil, points); err != nil {
				return nil, err
			}
		}
		if err := spread(p.Table, points, &room); err != nil {
			return nil, err
		}
		doc.parts = append(doc.parts, p)
	}
	return doc.tables(), nil
}

// noKey is the second key of a value in a table with one axis.
const noKey = -1

func (a xtbmlAxis) collect(outer []string, points map[[2]int]Entry) error {
	if a.Key != "" {
		outer = append(outer, a.Key)
	}
	if len(outer) > 1 {
		return errors.New("it has a table with more than two axes; save the part that you need as a sheet")
	}
	for _, inner := range a.Inner {
		if err := inner.collect(outer, points); err != nil {
			return err
		}
	}
	for _, y := range a.Values {
		at := [2]int{noKey, noKey}
		for i, text := range append(outer, y.Key) {
			key, ok := ReadKey(sheet.TextCell(text))
			if !ok {
				return fmt.Errorf("%w: the key %q is not a whole number from 0 to %d", sheet.ErrDamaged, text, maxKey)
			}
			at[i] = key.From
		}
		if _, twice := points[at]; twice {
			return fmt.Errorf("%w: a table has the key %q twice", sheet.ErrDamaged, y.Key)
		}
		points[at] = ReadEntry(sheet.TextCell(y.Text), parse.Point)
	}
	return nil
}
