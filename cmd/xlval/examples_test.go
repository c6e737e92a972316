package main

import (
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

var (
	// A command is a line of a code block or a help text, or a span of code that names a file.
	commandLine = regexp.MustCompile(`^ *xlval (\S+(?: \S+)*)`)
	commandSpan = regexp.MustCompile("`(?:xlval|go run ./cmd/xlval) ([^`]*\\.(?:xlsx|csv)[^`]*)`")
	placeholder = regexp.MustCompile(`\b[A-Z]+\.(valued|xlsx|csv)|\b(BOOK|FILE|DIR)\b`)
	argument    = regexp.MustCompile(`"[^"]*"|\S+`)
)

func commandsIn(page string) (commands []string) {
	fenced := false
	for line := range strings.Lines(page) {
		if strings.HasPrefix(line, "```") {
			fenced = !fenced
		}
		found := commandSpan.FindAllStringSubmatch(line, -1)
		if fenced || strings.HasPrefix(line, "  ") {
			found = append(found, commandLine.FindAllStringSubmatch(line, 1)...)
		}
		for _, match := range found {
			if command, _, _ := strings.Cut(match[1], " > "); !placeholder.MatchString(command) {
				commands = append(commands, command)
			}
		}
	}
	return commands
}

// Each page's commands run in order, in a folder of their own. A page that
// shows the very same commands as another need not run them again.
func TestTheCommandsThatAreShownRun(t *testing.T) {
	t.Parallel()
	pages := map[string]string{}
	for _, path := range append(matching(t, "../../docs/*.md"), "../../README.md") {
		content, err := os.ReadFile(path)
		check(t, err)
		pages[filepath.Base(path)] = string(content)
	}
	root := new(app).rootCommand()
	for _, command := range append(root.Commands(), root) {
		pages[command.CommandPath()+" --help"] = command.Example
	}
	for _, name := range []string{"README.md", "explain.md", "xlval explain --help"} {
		if len(commandsIn(pages[name])) < 3 {
			t.Errorf("the commands of %s are not found", name)
		}
	}
	stock := readersFiles(t)
	var tried [][]string
	for _, name := range slices.Sorted(maps.Keys(pages)) {
		commands := commandsIn(pages[name])
		if slices.ContainsFunc(tried, func(other []string) bool { return slices.Equal(other, commands) }) {
			continue
		}
		tried = append(tried, commands)
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			for _, command := range commands {
				runShown(t, dir, stock, command)
			}
		})
	}
}

// runShown takes from the stock any input that no earlier command has made.
func runShown(t *testing.T, dir, stock, command string) {
	t.Helper()
	// Explaining one policy drawn at random tries the command as well as twenty do.
	args := argument.FindAllString(strings.Replace(command, "--sample 20 ", "--sample 1 ", 1), -1)
	for i := range args {
		args[i] = strings.Trim(args[i], `"`)
		from, to := filepath.Join(stock, args[i]), filepath.Join(dir, args[i])
		if _, err := os.Stat(to); err == nil || args[0] == "new" {
			continue
		}
		if content, err := os.ReadFile(from); err == nil {
			check(t, os.MkdirAll(filepath.Dir(to), 0o777), os.WriteFile(to, content, 0o666))
		} else if _, err := os.Stat(from); err == nil {
			check(t, os.CopyFS(to, os.DirFS(from)))
		}
	}
	worst := statusDone
	if args[0] == "diff" || args[0] == "reconcile" {
		worst = statusDoubt
	}
	runIn(t, dir, worst, args...)
}

// readersFiles makes the files that the examples take their reader to have.
func readersFiles(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	for _, folder := range []string{"samples", "archive", "golden", "signed-off"} {
		check(t, os.Mkdir(filepath.Join(dir, folder), 0o777))
	}
	for _, command := range []string{
		"new office.xlsx --sample office", "new samples/office.xlsx --sample office", "new book.xlsx", "new basis.xlsx",
		"new november.xlsx --sample november", "new december.xlsx --sample december",
		"office.xlsx", "november.xlsx -o archive/november.valued.xlsx", "december.xlsx --previous archive/november.valued.xlsx",
		"book.xlsx -o signed.valued.xlsx", "book.xlsx -o golden/book.valued.xlsx", "book.xlsx -o signed-off/book.valued.xlsx",
	} {
		runIn(t, dir, statusDone, strings.Fields(command)...)
	}
	write(t, filepath.Join(dir, "policies.csv"), []byte("Policy,Product,Sex,Birth date,Issue date,Term,Sum assured,Premium,Frequency,Rating\n"+
		"X1,Term,F,1980-01-01,2020-01-01,20,100000,400,yearly,1\n"))
	write(t, filepath.Join(dir, "t2360.xml"), []byte(`<XTbML><Table><MetaData><AxisDef id="Age"><ScaleType>Age</ScaleType></AxisDef></MetaData>`+
		`<Values><Axis><Y t="40">0.01</Y><Y t="41">0.02</Y></Axis></Values></Table></XTbML>`))
	rates := excelize.NewFile()
	check(t, rates.SetSheetName("Sheet1", "Rates"), rates.SetSheetRow("Rates", "A1", &[]string{"Age", "Spare"}),
		rates.SetSheetRow("Rates", "A2", &[]float64{40, 0.01}), rates.SetSheetRow("Rates", "A3", &[]float64{41, 0.02}), rates.SetSheetRow("Rates", "A4", &[]float64{42, 0.03}),
		rates.SaveAs(filepath.Join(dir, "rates.xlsx")), rates.SaveAs(filepath.Join(dir, "life tables.xlsx")), rates.Close())
	return dir
}
