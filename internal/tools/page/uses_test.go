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
	p.xlval(0, "new", "november.xlsx", "--sample", "november")
	p.xlval(0, "new", "december.xlsx", "--sample", "december")
	p.choose(bookInput, "november.xlsx")
	p.showsAsPrinted(0, "november.xlsx")
	p.xlval(0, "verify", p.save("november.valued.xlsx"))

	p.drop("december.xlsx")
	p.shows("#summary", "december.xlsx")
	p.choose(previousInput, "november.xlsx")
	p.shows("#movement", "november.xlsx is not a valued workbook")
	p.choose(previousInput, "november.valued.xlsx")
	p.picture("movement")
	p.showsAsPrinted(0, "december.xlsx", "--previous", "november.valued.xlsx")
	if verdict := p.xlval(0, "verify", p.save("december.valued.xlsx")); strings.Contains(verdict, "not computed again") {
		t.Error(verdict)
	}

	p.choose(verifyInput, "december.valued.xlsx", "november.valued.xlsx")
	p.shows("#verify-result", strings.Split(p.xlval(0, "verify", "december.valued.xlsx", "november.valued.xlsx"), "\n")...)

	edited, err := excelize.OpenFile(p.path("november.valued.xlsx"))
	check(t, err)
	check(t, cmp.Or(edited.SetCellValue("Basis", "B3", 0.05), edited.SaveAs(p.path("edited.xlsx")), edited.Close()))
	p.choose(bookInput, "edited.xlsx")
	p.click("button[name=only]")
	p.shows("#verify-result", "edited.xlsx: NOT verified", "Inputs edited since the run", "Basis!B3")
	p.picture("not-verified")
}

func TestTheTemplateAndTheSamples(t *testing.T) {
	p := openPage(t)
	for _, name := range []string{"template", "office", "capital", "retentions"} {
		p.click(sample(name))
		p.picture(name)
		p.save(name + ".xlsx")
		p.showsAsPrinted(0, name+".xlsx")
		p.xlval(0, "verify", p.save(name+".valued.xlsx"))
	}
	p.click(sample("december"))
	p.shows("#movement", "Since 2025-11-30", "Closing reserve")
}

func TestFindExplainAndReconcile(t *testing.T) {
	p := openPage(t)
	p.xlval(0, "new", "book.xlsx", "--sample", "migration")
	p.choose(bookInput, "book.xlsx")
	p.do(chromedp.SendKeys(chromedp.CSS("input[name=query]"), "p0417"+kb.Enter))
	p.wait()
	p.shows("#find-result", "Found 1 row", "P0417 Endowment valued")
	p.click("button[name=policy][value=P0417]")
	p.shows("#explain-result", amount.FindAllString(p.xlval(0, "explain", "book.xlsx", "--policy", "P0417", "-o", "native.xlsx"), -1)...)
	p.picture("explain")
	explained, err := excelize.OpenFile(p.save("book.explained.xlsx"))
	check(t, err)
	defer explained.Close()
	if rows, _ := explained.GetRows("Contents"); !slices.ContainsFunc(rows, func(row []string) bool { return slices.Contains(row, "P0417") && slices.Contains(row, "OK") }) {
		t.Errorf("the contents are %v", rows)
	}

	p.choose(theirsInput, "book.theirs.csv")
	p.picture("headers")
	p.do(chromedp.SetValue(chromedp.CSS(`select[name="their id"]`), "POL_NO"), chromedp.SetValue(chromedp.CSS(`select[name="their column"]`), "MATH_RES"))
	p.click("#reconcile-result button")
	printed, _, _ := strings.Cut(p.xlval(1, "reconcile", "book.xlsx", "book.theirs.csv", "--id", "POL_NO", "--column", "MATH_RES", "-o", "native.xlsx"), "The largest")
	p.shows("#reconcile-result", append(amount.FindAllString(printed, -1), "Cause: Age basis=nearest birthday", "741 differ")...)
	p.picture("reconcile")
	report, err := excelize.OpenFile(p.save("book.reconciled.xlsx"))
	check(t, err)
	check(t, report.Close())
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
	p.shows("#problems", "extract.csv extract!C3 error Policy B")
	p.picture("rejected")
	p.xlval(0, "verify", p.save("office.valued.xlsx"))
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
	p.shows("#value-result", "Cancelled")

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
	p.choose(bookInput, "whole.xlsx")
	for name, content := range map[string]string{"cut.xlsx": string(whole[:len(whole)/2]), "empty.xlsx": "", "letter.xlsx": "Dear Sir", "quote.csv": "a,\"b\nc"} {
		p.write(name, content)
		p.choose(bookInput, name)
		p.shows("#value-result", strings.TrimPrefix(p.xlval(2, name), "xlval: "))
		if p.text("a[download]") != "" {
			t.Errorf("after %s there is still something to save", name)
		}
	}

	p.write("large.csv", "")
	check(t, os.Truncate(p.path("large.csv"), web.MostMegabytes*1e6))
	p.choose(bookInput, "whole.xlsx", "large.csv")
	p.shows("#value-result", fmt.Sprintf("more than %d MB", web.MostMegabytes), "Use the xlval program")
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
	p.give(bookInput, "slow.xlsx", "policies.csv")
	p.until(`document.getElementById("progress").value > 0`)
	p.picture("working")
	if p.workers() != 1 || evaluate[string](p, `document.activeElement.id`) != "cancel" {
		t.Fatalf("while it works, there are %d workers, or the focus is not on Cancel", p.workers())
	}
	p.press(kb.Enter)
	p.wait()
	p.shows("#value-result", "Cancelled")
	for p.workers() > 0 {
		p.until("true")
	}
	p.click(sample("template"))
	p.shows("#summary", "Total reserve")
}
