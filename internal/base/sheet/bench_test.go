package sheet

import (
	"archive/zip"
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

const benchRows = 20_000

// policyFiles returns the same ten columns as a workbook, laid out as Excel lays
// it out, and as CSV.
func policyFiles(t testing.TB) (workbook, text []byte) {
	random := rand.New(rand.NewPCG(1, 1))
	var rows, texts, lines strings.Builder
	for i := range benchRows {
		fmt.Fprintf(&texts, "<si><t>P%07d</t></si>", i)
		fmt.Fprintf(&rows, `<row r="%d" spans="1:10" x14ac:dyDescent="0.25"><c r="A%[1]d" t="s"><v>%d</v></c>`, i+1, i)
		fmt.Fprintf(&lines, "P%07d", i)
		for col := 1; col < 10; col++ {
			value := float64(random.IntN(100_000)) / []float64{1, 1, 100}[col%3]
			fmt.Fprintf(&rows, `<c r="%s" s="%d"><v>%v</v></c>`, Ref(i, col), col%2, value)
			fmt.Fprintf(&lines, ",%v", value)
		}
		rows.WriteString("</row>")
		lines.WriteString("\r\n")
	}
	stored := pack(t, map[string]string{sheetPart: sheetXML(rows.String()), "xl/strings.xml": "<sst>" + texts.String() + "</sst>"})
	parts, err := zip.NewReader(bytes.NewReader(stored), int64(len(stored)))
	if err != nil {
		t.Fatal(err)
	}
	var deflated bytes.Buffer
	archive := zip.NewWriter(&deflated)
	if err := archive.AddFS(parts); err != nil {
		t.Fatal(err)
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return deflated.Bytes(), []byte(lines.String())
}

func scanAll(t testing.TB, data []byte) {
	f, err := OpenBytes("S", data, Options{})
	if err != nil {
		t.Fatal(err)
	}
	rows := 0
	for _, err := range f.Rows("S") {
		if err != nil {
			t.Fatal(err)
		}
		rows++
	}
	if rows != benchRows {
		t.Fatalf("got %d rows, want %d", rows, benchRows)
	}
}

func TestRowsDoNotAllocate(t *testing.T) {
	workbook, text := policyFiles(t)
	for name, data := range map[string][]byte{"workbook": workbook, "text": text} {
		if count := testing.AllocsPerRun(1, func() { scanAll(t, data) }); count > benchRows/10 {
			t.Errorf("%s: %v allocations for %d rows", name, count, benchRows)
		}
	}
}

func BenchmarkRows(b *testing.B) {
	workbook, text := policyFiles(b)
	for i, data := range [][]byte{workbook, text} {
		b.Run([]string{"workbook", "text"}[i], func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				scanAll(b, data)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*benchRows), "ns/row")
		})
	}
}
