package sheet_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"xlval/internal/base/sheet"
)

func readPage(page string) (string, error) {
	file, err := sheet.OpenBytes("export.xls", []byte(page), sheet.Options{})
	if err != nil {
		return "", err
	}
	var rows []string
	for row, err := range file.Rows("export") {
		if err != nil {
			return "", err
		}
		var cells []string
		for _, cell := range row.Cells {
			cells = append(cells, cell.Text)
		}
		rows = append(rows, fmt.Sprint(row.Index+1, ":", strings.Join(cells, "|")))
	}
	return strings.Join(rows, " "), nil
}

func TestWebPages(t *testing.T) {
	for page, want := range map[string]string{
		"<div><table><tr><th>Issue<br>age</th><th> A &amp; <b>B</b></th></tr><tr><td>&nbsp;</td><td>1</td></tr></table></div>": "1:Issue age|A & B 2:|1",
		"Report<br><TABLE><TR><TD>a<TD>b<TR><TR><TD>c</TABLE>":                                                                 "1:a|b 3:c",
		"<table><tr><td rowspan=2>a<td colspan=2>b<td>c<tr><td>d<td>e<tr><td>f</table>":                                        "1:a|b||c 2:a|d|e 3:f",
		`<table><tr><td x:num="0.0125">1%</td><td x:num>7<script>8</script></td></tr></table>`:                                 "1:0.0125|7",
		"<meta charset=windows-1251><table><tr><td>\xc4\xe0</table>":                                                           "1:Да",
		"<meta charset=iso-8859-1><table><tr><td>Décès</table>":                                                                "1:Décès",
		"<table><tr><td>Title</td></tr><tr><td><table><tr><td>a<td>b</table></td></tr></table>":                                "1:Title 3:a|b",
		"Policy,Notes\n1,<td>x\n": "1:Policy|Notes 2:1|<td>x",
	} {
		if got, err := readPage(page); got != want || err != nil {
			t.Errorf("%s: got %q, %v; want %q", page, got, err, want)
		}
	}
	if _, err := readPage("<table><tr><td>a</td></tr>"); !errors.Is(err, sheet.ErrDamaged) {
		t.Errorf("a page that is cut short: got %v", err)
	}
}
