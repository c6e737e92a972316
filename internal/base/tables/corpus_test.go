package tables

import (
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// published returns the folder of other people's files. The values expected of
// them were read from the files apart from this package.
func published(t *testing.T) string {
	t.Helper()
	root := os.Getenv("XLVAL_CORPUS")
	if root == "" {
		t.Skip("XLVAL_CORPUS is not set")
	}
	return filepath.Join(root, "data")
}

func TestPublishedRates(t *testing.T) {
	dir := published(t)
	for row, points := range map[string][]point{
		"usa_annuities.xls!'2012 IAR'#2012 IAM Mortality qx(2012)":                        {{65, 1, 0.008106}},
		"usa_annuities.xls!'2012 IAR'!A5:A125, D5:D125":                                   {{65, 1, 0.008106}},
		"rp2014_with_mp_scale.xlsx!RP2014#Total Males Healthy Annuitant":                  {{65, 1, 0.011013}, {49, 1, none}},
		"dav1994r_decimal_comma.csv#Basis M":                                              {{65, 1, 0.010928}},
		"dav1994r_decimal_comma.csv#AV Basis F 1955":                                      {{110, 1, 0.225167}, {109, 1, 0.219967}},
		"italy2000_lx.xlsx#SIM2000|survivors":                                             {{65, 1, 1 - 82786.0/84144}},
		"italy2000_lx.xlsx#SIF2000|survivors":                                             {{111, 1, 1}, {112, 1, none}},
		"soa_export_t1152.csv":                                                            {{40, 3, 0.00045}, {40, 26, 0.00966}},
		"lifelib_select_tables.xlsx!T3289 then lifelib_select_tables.xlsx!Ultimate#T3289": {{40, 3, 0.00079}, {95, 26, 1}},
		"lifelib_select_tables.xlsx!T3289||issue age":                                     {{40, 3, 0.00079}},
		"lifelib_input.xlsx!Mortality#1 M":                                                {{40, 1, 0.00128}},
		"lifelib_input.xlsx!Mortality!E7:E137, F7:F137":                                   {{40, 1, 0.00128}},
		"xtbml/t3287.xml":               {{40, 1, 0.00031}, {40, 26, 0.01064}},
		"xtbml/t1136.xml":               {{40, 1, 0.00079}, {99, 23, none}},
		"xtbml/t1076.xml":               {{40, 1, 0.0005}, {0, 1, none}},
		"xtbml/t42.xml":                 {{40, 1, 0.00302}, {100, 1, none}},
		"xtbml/t3252.xml":               {{90, 31, 0.5}},
		"xtbml/t2585.xml":               {{65, 1, 0.008106}},
		"xtbml/t3123.xml#1":             {{65, 1, 0.008277}},
		"xtbml/t3123.xml#2":             {{65, 1, 0.011013}},
		"xtbml/t2360.xml||attained age": {{50, 2, 0.002732}},
		"xtbml/t2319.xml":               {{40, 2, 0.000873}},
		"xtbml/t1447.xml":               {{40, 1, 0.00059}},
		"xtbml/t750.xml":                {{0, 1, 0.1}},
		"xtbml/t1505.xml#1":             {{0, 1, 0.11}},
		"xtbml/t359.xml":                {{42, 1, 0.00136}, {41, 1, none}},
		"xtbml/t1586.xml":               {{65, 1, 0.01014}},
		"xtbml/t1041.xml":               {{40, 26, 0.01006}},
	} {
		t.Run(row, func(t *testing.T) {
			checkPoints(t, load(Input{Dir: dir}, "Tables", declared(row)).must(t, "T", AsDecrement), points...)
		})
	}
}

func TestPublishedImprovement(t *testing.T) {
	dir := published(t)
	for _, test := range []struct {
		scale     string
		age, year int
		want      float64
	}{
		{"xtbml/t2583.xml", 65, 0, 0.015},
		{"xtbml/t2583.xml", 120, 0, 0},
		{"xtbml/t3610.xml", 65, 2020, -0.0025},
		{"rp2014_with_mp_scale.xlsx!Improvement Male", 65, 2019, 0.0045},
		{"rp2014_with_mp_scale.xlsx!Improvement Male", 3, 2032, 0.01},
	} {
		b := load(Input{Dir: dir}, "Tables", declared("xtbml/t2585.xml|||"+test.scale+"|2012"))
		im := b.must(t, "T", AsDecrement).Improvement
		if got := im.Rates[test.age-im.FirstAge][test.year-im.FirstYear]; got != test.want {
			t.Errorf("%+v: got %v", test, got)
		}
		b.quiet(t)
	}
}

func TestPublishedRefusals(t *testing.T) {
	dir := published(t)
	for row, want := range map[string]string{
		"xtbml/t47.xml": "selection factors", "xtbml/t2921.xml|survivors": "survivors in steps", "xtbml/t2921.xml": "survivors in steps",
		"xtbml/t1158.xml#3": "claim terminations", "xtbml/t2583.xml": "improvement scale", "xtbml/t3610.xml": "improvement scale",
		"xtbml/t2360.xml": "set Rows", "xtbml/t3123.xml": "holds 3 tables", "italy2000_lx.xlsx#SIM2000": "should be 'survivors'",
	} {
		b := load(Input{Dir: dir}, "Tables", declared(row))
		if table, _ := b.Use("T", AsDecrement); table != nil {
			t.Errorf("%s was accepted", row)
		}
		b.says(t, want)
	}
}

// The published annuity-due of [50] at 4% is 17.454.
func TestAM92AsListed(t *testing.T) {
	table := checkPasted(t, filepath.Join(published(t), "xtbml", "t2360.xml")).finds[0].table
	annuity, value := 0.0, 1.0
	for year := 1; value > 0; year++ {
		annuity += value
		value *= (1 - rateOf(table, 50, year)) / 1.04
	}
	if !(math.Abs(annuity-17.454) <= 0.0005) || value != 0 {
		t.Errorf("the annuity is %v", annuity)
	}
}

func TestPublishedRowsPaste(t *testing.T) {
	for _, pattern := range []string{"xtbml/*.xml", "*.csv", "*.xls", "italy*", "lifelib*", "rp2014*"} {
		paths, _ := filepath.Glob(filepath.Join(published(t), pattern))
		if len(paths) == 0 {
			t.Errorf("no file is %s", pattern)
		}
		for _, path := range paths {
			checkPasted(t, path)
		}
	}
}

// TestCollection sweeps the XTbML files in the folder that XLVAL_XTBML names, and
// logs how many tables and files are good for each use.
func TestCollection(t *testing.T) {
	dir := os.Getenv("XLVAL_XTBML")
	if dir == "" {
		t.Skip("XLVAL_XTBML is not set")
	}
	paths, _ := filepath.Glob(filepath.Join(dir, "*.xml"))
	tables, files := map[string]int{}, map[string]int{}
	for _, path := range paths {
		kinds := map[string]bool{}
		for _, f := range checkPasted(t, path).finds {
			use, _, _ := f.verdict()
			kind, _, _ := strings.Cut(use, ":")
			if f.guessed {
				kind += ", once Rows is set"
			}
			tables[kind]++
			kinds[kind] = true
		}
		for kind := range kinds {
			files[kind]++
		}
	}
	if len(paths) == 0 {
		t.Fatalf("%s has no XTbML", dir)
	}
	t.Logf("%d files", len(paths))
	for _, kind := range slices.Sorted(maps.Keys(tables)) {
		t.Logf("%5d tables in %4d files: %s", tables[kind], files[kind], kind)
	}
}
