package reader_test

import (
	"fmt"
	"strings"
	"testing"

	"xlval/internal/base/sheet"
	"xlval/reader"
)

// officeBook has dates, a keyword and a rating on each row. With many ratings,
// no two rows share a product.
func officeBook(rows, ratings int) sheets {
	var text strings.Builder
	text.WriteString("Policy|Product|Birth date|Issue date|Term|Sum assured|Mode|Rating|Premium")
	for i := range rows {
		fmt.Fprintf(&text, "\nP%07d|Term|19%d-03-%d|20%d-11-%d|20|%d|%s|1.%06d|%d.25",
			i, 60+i%30, 10+i%19, 10+i%15, 10+i%17, 20_000+i, []string{"monthly", "yearly", "quarterly"}[i%3], i%ratings, 100+i%900)
	}
	return plainBook.with(basis("Valuation date|2026-12-31\nMethod|gross premium")).with(flows("Term|premium|survival|premium|{Mode}")).with(sheets{
		"Decrements": "Product|Cause|Table|Multiplier\nTerm|death|0.01|{Rating}\nTerm|lapse|0.05", "Policies": text.String(),
	})
}

func readAll(t testing.TB, paths []string) (count int) {
	book, err := reader.Open(t.Context(), paths, reader.Options{})
	must(t, err)
	defer book.Close()
	for rows, err := range book.Batches(t.Context()) {
		must(t, err)
		count += len(rows)
	}
	return count
}

func TestARowAllocatesNothingOfItsOwn(t *testing.T) {
	allocations := func(rows int) float64 {
		paths := officeBook(rows, 4).write(t)
		return testing.AllocsPerRun(1, func() { equal(t, "rows", readAll(t, paths), rows) })
	}
	if perRow := (allocations(12_000) - allocations(2_000)) / 10_000; perRow > 0.2 {
		t.Errorf("%.2f allocations for each further row", perRow)
	}
}

// BenchmarkRows shows what reading policies adds to scanning their cells.
func BenchmarkRows(b *testing.B) {
	const rows = 50_000
	run := func(name string, book sheets, read func(paths []string)) {
		b.Run(name, func(b *testing.B) {
			paths := book.write(b)
			b.ReportAllocs()
			for b.Loop() {
				read(paths)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*rows), "ns/row")
		})
	}
	run("cells only", officeBook(rows, 4), func(paths []string) {
		file, err := sheet.Open(paths[0], sheet.Options{})
		must(b, err)
		defer file.Close()
		for _, err := range file.Rows("Policies") {
			if err != nil {
				b.Fatal(err)
			}
		}
	})
	run("shared products", officeBook(rows, 4), func(paths []string) { readAll(b, paths) })
	run("a product for each row", officeBook(rows, rows), func(paths []string) { readAll(b, paths) })
	run("formulas", officeBook(rows, rows).with(decrements("Term|death|0.01 * {Rating}")).with(flows(
		`Term|premium|survival|IF({Policy} = "P1", 0, MAX(premium, {Sum assured} / 1000))|{Mode}|{Term} - 5`)), func(paths []string) { readAll(b, paths) })
}
