package main

import (
	"fmt"
	"html"
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/accessibility"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

func TestTheFileIsSmallAndItsPolicyAllowsNoAddress(t *testing.T) {
	findBrowser(t) // without one, nothing else needs the page built
	path, err := builtPage()
	check(t, err)
	content, err := os.ReadFile(path)
	check(t, err)
	if len(content) >= 15e6 {
		t.Errorf("the page has %d bytes", len(content))
	}
	// A policy binds only what comes after it.
	found := regexp.MustCompile(`^[^{]*?<head>\s*<meta charset="utf-8">\s*<meta http-equiv="Content-Security-Policy" content="([^"]*)">`).FindSubmatch(content)
	if found == nil {
		t.Fatal("the head does not start with a policy")
	}
	directives := strings.Split(html.UnescapeString(string(found[1])), "; ")
	for _, needed := range []string{"default-src 'none'", "connect-src 'none'", "form-action 'none'", "base-uri 'none'"} {
		if !slices.Contains(directives, needed) {
			t.Errorf("the policy lacks %s", needed)
		}
	}
	harmless := regexp.MustCompile(`^[a-z-]+( ('none'|'sha256-[^']+'|'wasm-unsafe-eval'))+$|^worker-src blob:$`)
	for _, directive := range directives {
		if !harmless.MatchString(directive) {
			t.Errorf("the policy has %s", directive)
		}
	}
}

func TestThePolicyBindsThePageAndItsWorkers(t *testing.T) {
	p := openPage(t)
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("a request has reached the test's server") }))
	defer server.Close()
	request := fmt.Sprintf(`fetch(%q, {mode: "no-cors"}).then(() => "sent", () => "blocked")`, server.URL)
	inWorker := fmt.Sprintf(`new Promise((done) => { new Worker(URL.createObjectURL(new Blob([%q]))).onmessage = (event) => done(event.data); })`, request+".then(postMessage)")
	for _, script := range []string{inWorker, request} {
		if got := evaluate[string](p, script); got != "blocked" {
			t.Errorf("%s: %s", script, got)
		}
	}
	// This also shows that the other tests would notice an attempt.
	check(t, chromedp.Cancel(p.ctx))
	if len(p.mishaps) == 0 || !strings.Contains(<-p.mishaps, server.URL) {
		t.Error("the browser did not tell of what it blocked")
	}
}

// markup would show as bold, and not as itself, if it were ever parsed.
const markup = `<b class="parsed">R&amp;D</b>`

func TestTextStaysTextAndNothingIsStored(t *testing.T) {
	p := openPage(t)
	p.writeBook("book.xlsx", "", map[string][][]string{
		"Basis":      {{"Setting", "Base", markup}, {"Interest", "4%", "5%"}, {"Projection", "yearly"}},
		"Decrements": {{"Product", "Cause", "Table"}, {markup, "death", "0.25"}},
		"Cash flows": {{"Product", "Kind", "On", "Amount"}, {markup, "benefit", "death", "{Sum assured}"}},
		"Policies":   {listColumns, {markup, markup, "40", "1", "5200"}, {"B", markup, markup, "1", "5200"}},
	})
	p.choose(bookInput, "book.xlsx")
	p.click("button[name=policy]")
	for _, part := range []string{"#groups", "#stresses", "#problems", "#read", "#find-result", "#explain-result"} {
		p.shows(part, markup)
	}
	p.save("book.valued.xlsx")
	if evaluate[bool](p, `document.querySelector(".parsed") !== null`) {
		t.Error("a cell's text has become an element")
	}
	if stored := evaluate[int](p, `indexedDB.databases().then((all) => all.length + localStorage.length + sessionStorage.length + document.cookie.length)`); stored > 0 {
		t.Errorf("the browser stores %d things", stored)
	}
}

// tabTo presses Tab until the focus is on an element.
func (p *tab) tabTo(selector string) {
	p.Helper()
	for range 100 {
		if p.press(kb.Tab); evaluate[bool](p, "document.activeElement.matches(`"+selector+"`)") {
			return
		}
	}
	p.Fatalf("Tab does not reach %s", selector)
}

func (p *tab) hasFocusOn(id string) {
	p.Helper()
	if got := evaluate[string](p, "document.activeElement.id"); got != id {
		p.Errorf("the focus is on %q, want %q", got, id)
	}
}

func TestByKeyboardAndWithAScreenReader(t *testing.T) {
	p := openPage(t)
	p.tabTo(bookInput)
	p.picture("keyboard")
	p.tabTo(sample("retentions"))
	p.press(kb.Enter)
	p.wait()
	p.hasFocusOn("summary")
	p.shows("[role=status]", "retentions.xlsx is valued. The total reserve is", "no warnings")
	p.tabTo(`a[download="retentions.valued.xlsx"]`)
	p.press(kb.Enter)
	p.saved("retentions.valued.xlsx")
	p.tabTo(previousInput)
	p.tabTo("input[name=query]")
	p.press("term" + kb.Enter)
	p.wait()
	p.shows("[role=status]", "with 'term' in the id or the product")
	p.tabTo("button[name=policy]")
	p.press(" ")
	p.wait()
	p.hasFocusOn("explain-result")
	p.press(kb.Tab + kb.Enter)
	p.saved("retentions.explained.xlsx")

	evaluate[chromedp.Void](p, `document.querySelectorAll("main details").forEach((fold) => (fold.open = true))`)
	p.picture("unfolded")
	tree, err := chromedp.Call(p.ctx, accessibility.GetFullAXTree, accessibility.GetFullAXTreeParams{})
	check(t, err)
	roles := map[string]bool{}
	named := []string{"button", "link", "textbox", "combobox", "table", "columnheader", "rowheader", "image", "heading", "region", "navigation"}
	for _, node := range tree.Nodes {
		if node.Ignored {
			continue
		}
		role := strings.Trim(string(node.Role.Value), `"`)
		if roles[role] = true; slices.Contains(named, role) && (node.Name == nil || string(node.Name.Value) == `""`) {
			t.Errorf("a %s has no name", role)
		}
	}
	for _, role := range append(named, "banner", "main", "status", "search") {
		if !roles[role] {
			t.Errorf("a screen reader finds no %s", role)
		}
	}
	if faint := evaluate[[]string](p, faintText); len(faint) > 0 {
		t.Errorf("these have a contrast below 4.5: %q", faint)
	}
	// This is the laptop's screen at a zoom of 200%.
	p.do(chromedp.EmulateViewport(683, 325))
	p.picture("zoomed")
}

// faintText lists the texts whose contrast, as WCAG 2 defines it, is too low.
const faintText = `(() => {
	const luminance = (colour) => colour.match(/[\d.]+/g).slice(0, 3).map((c) => c / 255)
		.map((c) => c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4).reduce((sum, c, i) => sum + c * [0.2126, 0.7152, 0.0722][i], 0);
	const ground = (element) => {
		const colour = getComputedStyle(element).backgroundColor;
		return colour === "rgba(0, 0, 0, 0)" ? ground(element.parentElement) : colour;
	};
	return [...document.querySelectorAll("body :not(script, noscript)")].filter((element) => {
		const both = [luminance(getComputedStyle(element).color) + 0.05, luminance(ground(element)) + 0.05];
		return element.textContent && Math.max(...both) / Math.min(...both) < 4.5;
	}).map((element) => element.textContent.slice(0, 40));
})()`
