package main

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// The tests skip without Chromium, unless browserVariable names a browser. If
// picturesVariable names a folder, they leave screenshots in it.
const browserVariable, picturesVariable = "XLVAL_BROWSER", "XLVAL_SCREENSHOTS"

// scratch holds the page and the program, which are built once.
var scratch string

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "xlval-page-test-"); err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	m.Run()
}

var (
	builtPage = sync.OnceValues(func() (string, error) {
		// Looking at the sources tells go test that its cached result rests on them.
		err := filepath.WalkDir("../../../cmd", func(_ string, _ fs.DirEntry, err error) error { return err })
		path := filepath.Join(scratch, "xlval.html")
		return path, cmp.Or(err, build(path, "v0.0.0-test"))
	})
	builtProgram = sync.OnceValues(func() (string, error) { return buildProgram("-pgo=off") })
)

func buildProgram(pgo string) (string, error) {
	path := filepath.Join(scratch, "xlval"+pgo+".exe") // a name that runs on every system
	if output, err := exec.Command("go", "build", pgo, "-o", path, "xlval/cmd/xlval").CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w\n%s", err, output)
	}
	return path, nil
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// tab is the page, opened from the disk in a browser of its own on a laptop's screen.
type tab struct {
	testing.TB
	ctx context.Context
	// dir holds the user's files, and downloads what the page saves.
	dir, downloads string
	// mishaps has the first, which fails the test when it ends.
	mishaps chan string
}

// watch notes, in every test, any request, anything that the page's policy blocks, and any fault in its script.
func (p *tab) watch(event any) {
	var mishap string
	switch e := event.(type) {
	case *network.EventRequestWillBeSent:
		if !strings.HasPrefix(e.Request.URL, "blob:") && !strings.HasSuffix(e.Request.URL, "/xlval.html") {
			mishap = "a request for " + e.Request.URL
		}
	case *log.EventEntryAdded:
		if e.Entry.Level == "error" {
			mishap = e.Entry.Text
		}
	case *runtime.EventExceptionThrown:
		mishap = e.ExceptionDetails.Text
	}
	if mishap != "" && len(p.mishaps) == 0 {
		p.mishaps <- mishap
	}
}

func findBrowser(t testing.TB) string {
	t.Helper()
	chromium, err := exec.LookPath(cmp.Or(os.Getenv(browserVariable), "chromium"))
	if err != nil && os.Getenv(browserVariable) == "" {
		t.Skip("there is no chromium; " + browserVariable + " may name another such browser")
	}
	check(t, err)
	return chromium
}

func openPage(t testing.TB, flags ...chromedp.ExecAllocatorOption) *tab {
	t.Helper()
	chromium := findBrowser(t)
	page, err := builtPage()
	check(t, err)
	p := &tab{TB: t, dir: t.TempDir(), downloads: t.TempDir(), mishaps: make(chan string, 1)}
	t.Cleanup(func() {
		if len(p.mishaps) > 0 {
			t.Error("the browser tells of", <-p.mishaps)
		}
	})
	ctx, stop := context.WithTimeout(context.Background(), 5*time.Minute)
	t.Cleanup(stop)
	flags = append(flags, chromedp.ExecPath(chromium), chromedp.DisableGPU, chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true))
	ctx, stop = chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:], flags...)...)
	t.Cleanup(stop)
	p.ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)
	check(t, chromedp.Listen(p.ctx, p.watch))
	// A screen of 1366 by 768 leaves this much under the browser's bars.
	p.do(chromedp.EmulateViewport(1366, 650), chromedp.Navigate((&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(page), "/")}).String()))
	_, err = chromedp.CallBrowser(p.ctx, browser.SetDownloadBehavior,
		browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: p.downloads})
	check(t, err)
	return p
}

func (p *tab) do(actions ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	ctx, stop := context.WithTimeout(p.ctx, time.Minute)
	defer stop()
	check(p, chromedp.Do(ctx, actions...))
}

func evaluate[T any](p *tab, script string) T {
	p.Helper()
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
	check(p, err)
	return value
}

// until waits for a condition in the page.
func (p *tab) until(condition string) {
	p.Helper()
	for !evaluate[bool](p, "Boolean("+condition+")") {
		time.Sleep(30 * time.Millisecond)
	}
}

// wait waits until the page has done its job, or asks for a password.
func (p *tab) wait() {
	p.Helper()
	p.until(`document.querySelector("#work[hidden], dialog[open]")`)
}

func (p *tab) path(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(p.dir, name)
}

func (p *tab) paths(names []string) (paths []string) {
	for _, name := range names {
		paths = append(paths, p.path(name))
	}
	return paths
}

// give puts files in an input, and choose waits for the result too.
func (p *tab) give(selector string, names ...string) {
	p.Helper()
	p.do(chromedp.SetUploadFiles(chromedp.CSS(selector), p.paths(names)))
}

func (p *tab) choose(selector string, names ...string) {
	p.Helper()
	p.give(selector, names...)
	p.wait()
}

// drop drags files from outside the browser on to the top of the page.
func (p *tab) drop(names ...string) {
	p.Helper()
	for _, step := range []input.DispatchDragEventType{"dragEnter", "dragOver", "drop"} {
		data := &input.DragData{Items: []*input.DragDataItem{}, Files: p.paths(names), DragOperationsMask: 1}
		_, err := chromedp.Call(p.ctx, input.DispatchDragEvent, input.DispatchDragEventParams{Type: step, X: 1000, Y: 90, Data: data})
		check(p, err)
	}
	p.until(`document.getElementById("status").textContent`)
	p.wait()
}

func (p *tab) click(selector string) {
	p.Helper()
	p.do(chromedp.Click(chromedp.CSS(selector)))
	p.wait()
}

func (p *tab) press(keys string) {
	p.Helper()
	p.do(chromedp.KeyEvent(keys))
}

// save follows a download link, and returns the path of the file.
func (p *tab) save(name string) string {
	p.Helper()
	p.do(chromedp.Click(chromedp.CSS(fmt.Sprintf("a[download=%q]", name))))
	return p.saved(name)
}

// saved waits for a download, which gets its name when it is whole, and moves it among the user's files.
func (p *tab) saved(name string) string {
	p.Helper()
	for {
		if info, err := os.Stat(filepath.Join(p.downloads, name)); err == nil && info.Size() > 0 {
			check(p, os.Rename(filepath.Join(p.downloads, name), p.path(name)))
			return p.path(name)
		}
		check(p, p.ctx.Err())
		time.Sleep(30 * time.Millisecond)
	}
}

func (p *tab) text(selector string) string {
	p.Helper()
	return evaluate[string](p, fmt.Sprintf(`document.querySelector(%q)?.innerText ?? ""`, selector))
}

// shows looks for each text in an element, however it is spaced.
func (p *tab) shows(selector string, wanted ...string) {
	p.Helper()
	words := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	text := words(p.text(selector))
	for _, want := range wanted {
		if !strings.Contains(text, words(want)) {
			p.Fatalf("%s lacks %q. The page shows:\n%s", selector, want, cmp.Or(text, words(p.text("main"))))
		}
	}
}

// xlval runs the native program among the user's files, and returns what it prints.
func (p *tab) xlval(status int, args ...string) string {
	p.Helper()
	program, err := builtProgram()
	check(p, err)
	command := exec.Command(program, args...)
	command.Dir, command.Env = p.dir, append(os.Environ(), "XLVAL_PASSWORD="+password)
	output, _ := command.CombinedOutput()
	if got := command.ProcessState.ExitCode(); got != status {
		p.Fatalf("xlval %v: exit status %d, want %d\n%s", args, got, status, output)
	}
	return string(output)
}

func (p *tab) write(name, content string) {
	p.Helper()
	check(p, os.MkdirAll(filepath.Dir(p.path(name)), 0o777))
	check(p, os.WriteFile(p.path(name), []byte(content), 0o666))
}

// picture checks that the page fits the screen's width, and takes it as it is seen and whole.
func (p *tab) picture(name string) {
	p.Helper()
	if evaluate[bool](p, `document.documentElement.scrollWidth > innerWidth`) {
		p.Errorf("%s is wider than the screen", name)
	}
	if dir := os.Getenv(picturesVariable); dir != "" {
		for ending, take := range map[string]chromedp.Action[[]byte]{".png": chromedp.CaptureScreenshot(), "-whole.png": chromedp.FullScreenshot(100)} {
			image, err := chromedp.Run(p.ctx, take)
			check(p, cmp.Or(err, os.WriteFile(filepath.Join(dir, name+ending), image, 0o666)))
		}
	}
}
