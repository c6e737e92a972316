package source

import (
	"fmt"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
)

func TestXTbMLEncodingsAndScalingFactors(t *testing.T) {
	const file = `<?xml version="1.0" encoding="%s"?><XTbML><Table><MetaData><ScalingFactor>%s</ScalingFactor><TableDescription>Deaths</TableDescription>` +
		`<AxisDef><AxisName>Age</AxisName></AxisDef></MetaData><Values><Axis><Y t="40">0.001</Y><Y t="41">0.002</Y></Axis></Values></Table></XTbML>`
	for _, test := range []struct {
		encoding.Encoding
		label, factor, want string
	}{
		{unicode.UTF8, "utf-8", "0.0", ""},
		{unicode.UTF8, "utf-8", " 0.00E+00 ", ""},
		{unicode.UTF8, "utf-8", "3.0", "3.0"},
		{unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16", "0", ""},
		{unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "utf-8", "", ""}, // as Notepad leaves it
		{unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "UTF-16", "0", ""},
	} {
		data, err := test.NewEncoder().Bytes(fmt.Appendf(nil, file, test.label, test.factor))
		if err != nil || !IsXTbML(data[:151]) {
			t.Fatalf("%v: not taken for XTbML: %v", test, err)
		}
		tables, err := XTbML("t.xml", data)
		if err != nil || len(tables) != 1 || len(tables[0].Keys) != 2 || tables[0].Scaling != test.want {
			t.Errorf("%v: got %+v, %v", test, tables, err)
		}
	}
}
