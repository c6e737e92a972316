// Command page builds the page that docs/page.md describes, with Go alone.
//
//	go run ./internal/tools/page                     writes xlval.html
//	go run ./internal/tools/page -version v1.0.0 -o dist/xlval_v1.0.0.html
//
// Its tests drive the page in Chromium.
package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"xlval/cmd/page/web"
)

const program = "xlval/cmd/page"

func main() {
	log.SetFlags(0)
	path := flag.String("o", "xlval.html", "the file to write")
	version := flag.String("version", "devel", "the version that the page shows, and records in its results")
	flag.Parse()
	if err := build(*path, *version); err != nil {
		log.Fatal("page: ", err)
	}
	fmt.Println("Wrote", *path)
}

func build(path, version string) error {
	root, err := goFor("env", "GOROOT")
	if err != nil {
		return err
	}
	root = strings.TrimSpace(root)
	support, err := os.ReadFile(filepath.Join(root, "lib", "wasm", "wasm_exec.js"))
	if err != nil {
		return err
	}
	parts := web.Build{Version: version, Support: string(support)}
	if parts.Program, err = compile(version); err != nil {
		return err
	}
	if parts.Notices, err = notices(root); err != nil {
		return err
	}
	var page bytes.Buffer
	if err := web.Write(&page, parts); err != nil {
		return err
	}
	return os.WriteFile(path, page.Bytes(), 0o666)
}

// goFor runs the go command for the browser.
func goFor(args ...string) (string, error) {
	command := exec.Command("go", args...)
	command.Env, command.Stderr = append(os.Environ(), "GOOS=js", "GOARCH=wasm"), os.Stderr
	output, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w", args[0], err)
	}
	return string(output), nil
}

// compile returns the program, packed with gzip.
func compile(version string) ([]byte, error) {
	dir, err := os.MkdirTemp("", "xlval-page-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	path := filepath.Join(dir, "xlval.wasm")
	if _, err := goFor("build", "-trimpath", "-ldflags", "-s -w -X main.version="+version, "-o", path, program); err != nil {
		return nil, err
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, err = packer.Write(content)
	err = errors.Join(err, packer.Close())
	return packed.Bytes(), err
}

var licence = regexp.MustCompile(`(?i)^(licen[sc]e|copying|notice)`)

// notices returns the licences of Go and of each module in the program, as those licences require.
func notices(goRoot string) (string, error) {
	listed, err := goFor("list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}", program)
	if err != nil {
		return "", err
	}
	var text strings.Builder
	for _, line := range append([]string{"Go " + goRoot}, slices.Compact(slices.Sorted(strings.Lines(listed)))...) {
		module, dir, _ := strings.Cut(strings.TrimSpace(line), " ")
		entries, err := os.ReadDir(dir)
		if err != nil {
			return "", err
		}
		fmt.Fprintf(&text, "==== %s\n\n", module)
		for _, entry := range entries {
			if entry.Type().IsRegular() && licence.MatchString(entry.Name()) {
				content, err := os.ReadFile(filepath.Join(dir, entry.Name()))
				if err != nil {
					return "", err
				}
				fmt.Fprintf(&text, "%s\n", content)
			}
		}
	}
	return text.String(), nil
}
