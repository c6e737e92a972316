// Package web holds the page's document, style and scripts, and puts them in one file with the program.
package web

import (
	"crypto/sha256"
	_ "embed" // for the four files
	"encoding/base64"
	"io"
	"slices"
	"strings"
	"text/template"

	"xlval/internal/base/each"
	"xlval/samples"
)

// MostMegabytes is the most that the files of one job may come to. docs/page.md has the measurements behind it.
const MostMegabytes = 50

var (
	//go:embed page.html
	document string
	//go:embed page.css
	style string
	//go:embed page.js
	script string
	//go:embed worker.js
	worker string
)

// Build is what a build of the program brings to the page.
type Build struct {
	Version string
	// Program is the WebAssembly, packed with gzip, and Support the wasm_exec.js of the Go that compiled it.
	Program []byte
	Support string
	// Notices are the licences of the libraries in it.
	Notices string
}

// featured are the samples that are offered first, in words that suit the page.
var featured = []samples.Sample{
	{Name: "office"},
	{Name: "december", About: "a month end, with the movement since November"},
	{Name: "migration", About: "an office, with an old system's figures to reconcile"},
	{Name: "capital"},
	{Name: "retentions"},
}

// Write writes the page.
func Write(w io.Writer, build Build) error {
	all := samples.All()
	first := each.Map(featured, func(sample samples.Sample) samples.Sample {
		at := slices.IndexFunc(all, func(s samples.Sample) bool { return s.Name == sample.Name })
		if sample.About == "" {
			sample = all[at]
		}
		all = slices.Delete(all, at, at+1)
		return sample
	})
	page, err := template.New("page").Parse(document)
	if err != nil {
		return err
	}
	return page.Execute(w, struct {
		Build
		Policy, Style, Script, Worker, Engine string
		Featured, Others                      []samples.Sample
		MostMegabytes                         int
	}{build, policy(), style, script, build.Support + worker, base64.StdEncoding.EncodeToString(build.Program), first, all, MostMegabytes})
}

// policy lets the page run its own script and style, and a worker made from its own
// text, which inherits the policy. It allows no address at all.
func policy() string {
	hash := func(text string) string {
		sum := sha256.Sum256([]byte(text))
		return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
	}
	return strings.Join([]string{
		"default-src 'none'", "connect-src 'none'", "form-action 'none'", "base-uri 'none'",
		"script-src " + hash(script) + " 'wasm-unsafe-eval'", "style-src " + hash(style), "worker-src blob:",
	}, "; ")
}
