package main

import (
	"cmp"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/target"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/xuri/excelize/v2"

	"xlval/cmd/page/web"
	"xlval/internal/base/safefile"
)

const (
	bookInput     = "#files"
	moreInput     = "#more"
	verifyInput   = "#to-verify"
	previousInput = "input[data-role=previous]"
	theirsInput   = "input[data-role=theirs]"

	password = "Überschuss 7"
)

var amount = regexp.MustCompile(`-?[\d,]+\.\d\d\b`)

// showsAsPrinted holds the page to every amount that the native program prints for a run.
func (p *tab) showsAsPrinted(status int, args ...string) {
	p.Helper()
	printed := amount.FindAllString(p.xlval(status, append(args, "-o", "native.xlsx")...), -1)
	if len(printed) == 0 {
		p.Fatalf("xlval %v prints no amount", args)
	}
	p.shows("#value-result", printed...)
}

func sample(name string) string { return fmt.Sprintf("button[name=sample][value=%s]", name) }

// writeBook writes the assumptions of a one-year term policy that is worth a quarter of its sum, over 1.04.
func (p *tab) writeBook(name, password string, sheets map[string][][]string) {
	p.Helper()
	book := excelize.NewFile()
	defer book.Close()
	for title, usual := range map[string][][]string{
		"Basis":      {{"Setting", "Base"}, {"Interest", "4%"}},
		"Decrements": {{"Product", "Cause", "Table"}, {"Term", "death", "0.25"}},
		"Cash flows": {{"Product", "Kind", "On", "Amount"}, {"Term", "benefit", "death", "{Sum assured}"}},
	} {
		if sheets[title] == nil {
			sheets[title] = usual
		}
	}
	for title, rows := range sheets {
		_, err := book.NewSheet(title)
		check(p, err)
		for i, row := range rows {
			check(p, book.SetSheetRow(title, fmt.Sprint("A", i+1), &row))
		}
	}
	check(p, safefile.Save(book, p.path(name), password))
}

var (
	listColumns = []string{"Policy", "Product", "Issue age", "Term", "Sum assured"}
	listHeader  = strings.Join(listColumns, ",") + "\n"
)

func TestAMonthEnd(t *testing.T) {
	p := openPage(t)
	p.picture("start")
	// This is a small book at two dates, with treaties.
	p.xlval(0, "new", "opening.xlsx", "--sample", "retentions")
	later, err := os.ReadFile("../../../golden/cases/treaty-movement.xlsx")
	check(t, err)
	p.write("closing.xlsx", string(later))
	p.choose(bookInput, "opening.xlsx")
	p.showsAsPrinted(0, "opening.xlsx")
	p.xlval(0, "verify", p.save("opening.valued.xlsx"))

	p.drop("closing.xlsx")
	p.shows("#summary", "closing.xlsx")
	p.choose(previousInput, "opening.xlsx")
	p.shows("#movement", "opening.xlsx is not a valued workbook")
	p.choose(previousInput, "opening.valued.xlsx")
	p.picture("movement")
	p.showsAsPrinted(0, "closing.xlsx", "--previous", "opening.valued.xlsx")
	p.save("closing.valued.xlsx")
	verdict := p.xlval(0, "verify", "closing.valued.xlsx")
	if strings.Contains(verdict, "not computed again") {
		t.Error(verdict)
	}

	p.choose(verifyInput, "closing.valued.xlsx", "opening.valued.xlsx")
	p.shows("#verify-result", strings.Split(verdict, "\n")...)
	p.shows("#verify-result", "opening.valued.xlsx: verified")
}

func TestAnEditedWorkbookIsNotVerified(t *testing.T) {
	p := openPage(t)
	p.xlval(0, "new", "book.xlsx", "--sample", "hickman")
	p.xlval(0, "book.xlsx")
	edited, err := excelize.OpenFile(p.path("book.valued.xlsx"))
	check(t, err)
	check(t, cmp.Or(edited.SetCellValue("Results", "J3", 25000), edited.Save(), edited.Close()))
	p.choose(bookInput, "book.valued.xlsx")
	p.click("button[name=only]")
	p.shows("#verify-result", p.xlval(1, "verify", "book.valued.xlsx"))
	p.picture("not-verified")
}

func TestTheTemplateAndTheSamples(t *testing.T) {
	p := openPage(t)
	for _, name := range []string{"template", "office", "capital"} {
		p.click(sample(name))
		p.picture(name)
		p.save(name + ".xlsx")
		p.showsAsPrinted(0, name+".xlsx")
		p.xlval(0, "verify", p.save(name+".valued.xlsx"))
	}
	p.click(sample("migration"))
	p.click("#reconcile form button")
	p.shows("#reconcile-result", "Which columns of migration.theirs.csv")
}

func TestFindExplainAndReconcile(t *testing.T) {
	p := openPage(t)
	p.writeBook("book.xlsx", "", map[string][][]string{})
	// Their system discounts at 5%, and lacks the last policy.
	list, theirs := listHeader, "POL_NO,MATH_RES\n"
	for i := 1; i <= 40; i++ {
		if list += fmt.Sprintf("P%d,Term,40,1,%d\n", i, 5200*i); i < 40 {
			theirs += fmt.Sprintf("P%d,%.2f\n", i, 1300*float64(i)/1.05)
		}
	}
	p.write("policies.csv", list)
	p.write("theirs.csv", theirs)
	p.choose(bookInput, "book.xlsx", "policies.csv")
	p.do(chromedp.SendKeys(chromedp.CSS("input[name=query]"), "p17"+kb.Enter))
	p.wait()
	p.shows("#find-result", "Found 1 row", "P17 Term valued 21,250.00")
	p.click("button[name=policy][value=P17]")
	p.shows("#explain-result", "P17 Term 21,250.00 21,250.00 OK")
	p.picture("explain")
	p.hasRow(p.save("book.explained.xlsx"), "Contents", "P17", "OK")

	p.choose(theirsInput, "theirs.csv")
	p.picture("headers")
	p.do(chromedp.SetValue(chromedp.CSS(`select[name="their id"]`), "POL_NO"), chromedp.SetValue(chromedp.CSS(`select[name="their column"]`), "MATH_RES"))
	p.click("#reconcile-result button")
	printed := p.xlval(1, "reconcile", "book.xlsx", "policies.csv", "theirs.csv", "--id", "POL_NO", "--column", "MATH_RES", "-o", "native.xlsx")
	p.shows("#reconcile-result", append(amount.FindAllString(printed, -1), "Cause: Interest=5%", "In Basis, set Interest to 5%", "only ours: P40")...)
	p.picture("reconcile")
	p.hasRow(p.save("book.reconciled.xlsx"), "Not compared", "P40")
}

// hasRow looks in a workbook for a row with some cells.
func (p *tab) hasRow(path, sheet string, cells ...string) {
	p.Helper()
	book, err := excelize.OpenFile(path)
	check(p, err)
	defer book.Close()
	rows, err := book.GetRows(sheet)
	check(p, err)
	if !slices.ContainsFunc(rows, func(row []string) bool {
		return !slices.ContainsFunc(cells, func(cell string) bool { return !slices.Contains(row, cell) })
	}) {
		p.Errorf("%s has no row with %q: %v", sheet, cells, rows)
	}
}

func TestListsAndTablesInFilesOfTheirOwn(t *testing.T) {
	p := openPage(t)
	p.writeBook("office.xlsx", "", map[string][][]string{
		"Tables":     {{"Table", "Source"}, {"Deaths", `tables\deaths.csv`}},
		"Decrements": {{"Product", "Cause", "Table"}, {"Term", "death", "Deaths"}},
	})
	p.write("tables/deaths.csv", "Age,q\n40,0.25\n41,0.26\n42,0.27\n")
	p.write("extract.csv", listHeader+"A,Term,40,1,5200\nB,Term,forty,1,5200\n")
	p.choose(bookInput, "extract.csv", "office.xlsx")
	p.shows("#value-result", "Nothing was valued", "Tables!B2", "there is no file")
	p.picture("broken")
	p.choose(moreInput, "tables/deaths.csv")
	p.shows("#summary", "1,250.00", "incomplete: 1 of 2 rows rejected")
	p.shows("#problems", "extract.csv C3 error Policy B")
	p.picture("rejected")
	p.xlval(0, "verify", p.save("office.valued.xlsx"))
}

func TestFilesComeOneByOneAndCanBeRemoved(t *testing.T) {
	p := openPage(t)
	remove := func(name string) { p.click(fmt.Sprintf(`button[aria-label="Remove %s"]`, name)) }
	p.writeBook("office.xlsx", "", map[string][][]string{})
	p.writeBook("next.xlsx", "", map[string][][]string{"Basis": {{"Setting", "Base"}, {"Interest", "0%"}}})
	p.write("extract.csv", listHeader+"A,Term,40,1,5200\n")
	p.write("memo.pdf", "%PDF-1.4")
	p.drop("office.xlsx")
	p.drop("extract.csv")
	p.shows("#summary", "1,250.00")
	p.choose(moreInput, "memo.pdf")
	p.shows("#value-result", "Nothing was valued")
	p.shows("#held", "office.xlsx", "extract.csv", "memo.pdf")
	remove("memo.pdf")
	p.shows("#summary", "1,250.00")
	p.choose(moreInput, "next.xlsx")
	p.shows("#summary", "1,300.00")

	p.drop(p.save("next.valued.xlsx"))
	p.shows("#value-result", "also read: extract.csv")
	p.click("button[name=only]")
	if p.shows("#verify-result", "next.valued.xlsx: verified"); p.text("#value-result") != "" {
		t.Error("the verdict stands above", p.text("#value-result"))
	}
	remove("next.valued.xlsx")
	p.shows("#start", "Drop a workbook here")
	p.hasFocusOn("files")
}

func TestBarsAreAlikeAndNoTileStandsAlone(t *testing.T) {
	p := openPage(t)
	p.click(sample("capital"))
	evaluate[chromedp.Void](p, `document.querySelector("#stresses tbody th").append(" and a name that is long enough to wrap".repeat(3))`)
	if !evaluate[bool](p, `new Set([...document.querySelectorAll(".bar rect")].map((bar) => Math.round(bar.getBoundingClientRect().height))).size === 1`) {
		t.Error("the bars differ in thickness")
	}
	// A treaty brings a fifth tile, and a movement a sixth.
	for tiles := 4; tiles <= 6; tiles++ {
		if evaluate[bool](p, `[...document.querySelectorAll(".tiles > div")].some((tile) => tile.offsetWidth > 0.6 * tile.parentElement.offsetWidth)`) {
			t.Errorf("one of %d tiles has a row to itself", tiles)
		}
		evaluate[chromedp.Void](p, `document.querySelector(".tiles").append(document.querySelector(".tiles > :last-child").cloneNode(true))`)
	}
}

func TestAPasswordIsAskedForWhenItIsNeeded(t *testing.T) {
	p := openPage(t)
	unlock := func(asked, typed string) {
		p.shows("dialog[open]", asked)
		p.press(typed + kb.Enter)
		p.until(`document.getElementById("password").value === ""`)
		p.wait()
	}
	policies := func() map[string][][]string {
		return map[string][][]string{"Policies": {listColumns, {"A", "Term", "40", "1", "5200"}}}
	}
	p.writeBook("locked.xlsx", password, policies())
	p.writeBook("open.xlsx", "", policies())
	p.xlval(0, "locked.xlsx", "-o", "last.xlsx")

	p.choose(bookInput, "locked.xlsx")
	p.picture("password")
	p.press(kb.Escape)
	p.until(`document.getElementById("work").hidden`)
	p.shows("#notice-result", "Cancelled")
	p.hasFocusOn("notice-result")

	p.choose(bookInput, "open.xlsx")
	p.choose(previousInput, "last.xlsx")
	unlock("last.xlsx is encrypted", "wrong")
	unlock("does not open last.xlsx", password)
	p.shows("#movement", "Opening reserve 1,250.00")

	p.choose(bookInput, "locked.xlsx")
	p.shows("#summary", "1,250.00")
	saved := p.save("locked.valued.xlsx")
	if _, err := excelize.OpenFile(saved); err == nil {
		t.Error("the valued workbook is not encrypted")
	}
	p.xlval(0, "verify", saved)
}

func TestFilesThatCannotBeValued(t *testing.T) {
	p := openPage(t)
	p.xlval(0, "new", "whole.xlsx")
	whole, err := os.ReadFile(p.path("whole.xlsx"))
	check(t, err)
	for name, content := range map[string]string{"cut.xlsx": string(whole[:len(whole)/2]), "empty.xlsx": "", "letter.xlsx": "Dear Sir", "quote.csv": "a,\"b\nc"} {
		p.write(name, content)
		p.choose(bookInput, "whole.xlsx")
		p.choose(bookInput, name)
		p.shows("#value-result", strings.TrimPrefix(p.xlval(2, name), "xlval: "))
		if p.text("a[download]") != "" {
			t.Errorf("after %s there is still something to save", name)
		}
	}

	p.write("large.csv", "")
	check(t, os.Truncate(p.path("large.csv"), web.MostMegabytes*1e6))
	p.choose(bookInput, "whole.xlsx", "large.csv")
	p.shows("#notice-result", fmt.Sprintf("more than %d MB", web.MostMegabytes), "Use the xlval program")
}

func (p *tab) workers() int {
	p.Helper()
	found, err := chromedp.CallBrowser(p.ctx, target.GetTargets, target.GetTargetsParams{})
	check(p, err)
	return len(slices.DeleteFunc(found.TargetInfos, func(info *target.Info) bool { return info.Type != "worker" }))
}

func TestCancelStopsTheWork(t *testing.T) {
	p := openPage(t)
	// Under Risk aversion each policy has a pass of its own, so the whole list would take minutes.
	p.writeBook("slow.xlsx", "", map[string][][]string{
		"Basis":      {{"Setting", "Base"}, {"Interest", "4%"}, {"Risk aversion", "0.00001"}},
		"Decrements": {{"Product", "Cause", "Table"}, {"Term", "death", "0.01"}},
	})
	list := []byte(listHeader)
	for i := range 500_000 {
		list = fmt.Appendf(list, "P%d,Term,30,60,%d\n", i, 1000+i)
	}
	p.write("policies.csv", string(list))
	p.click(sample("template"))
	p.give(bookInput, "slow.xlsx", "policies.csv")
	p.until(`document.getElementById("progress").value > 0`)
	p.picture("working")
	if p.workers() != 1 || evaluate[string](p, `document.activeElement.id`) != "cancel" {
		t.Fatalf("while it works, there are %d workers, or the focus is not on Cancel", p.workers())
	}
	p.press(kb.Enter)
	p.wait()
	p.shows("#notice-result", "Cancelled")
	p.hasFocusOn("summary")
	for p.workers() > 0 {
		p.until("true")
	}
	p.shows("#held", "template.xlsx")
	p.xlval(0, "verify", p.save("template.valued.xlsx"))
	p.click("button[name=policy]")
	p.shows("#explain-result", "OK")
}

func TestAWantOfMemoryPointsToTheProgram(t *testing.T) {
	p := openPage(t, chromedp.Flag("js-flags", "--wasm-max-mem-pages=1000")) // 65 MB
	p.write("policies.csv", listHeader+strings.Repeat("\n", 45e6))
	p.choose(bookInput, "policies.csv")
	p.shows("#notice-result", "for want of memory", "Use the xlval program")
}
