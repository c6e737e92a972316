package main

import (
	"flag"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/systeminfo"
	"github.com/chromedp/chromedp"
)

var benchFiles = flag.String("files", "", "the files that the benchmark values, by their whole paths, with commas")

// processorTime sums that of all the browser's processes.
func (p *tab) processorTime() (seconds float64) {
	p.Helper()
	found, err := chromedp.CallBrowser(p.ctx, systeminfo.GetProcessInfo, cdp.Empty{})
	check(p, err)
	for _, process := range found.ProcessInfo {
		seconds += process.CPUTime
	}
	return seconds
}

// BenchmarkAgainstTheProgram times a page that has just been opened, from the choice of the
// files to the link that saves, in turn with the whole process of the program on one worker.
func BenchmarkAgainstTheProgram(b *testing.B) {
	if *benchFiles == "" {
		b.Skip("give -files")
	}
	files := strings.Split(*benchFiles, ",")
	program, err := buildProgram("-pgo=auto")
	check(b, err)
	var page, pageCPU, native, nativeCPU float64
	for b.Loop() {
		p := openPage(b)
		start, used := time.Now(), p.processorTime()
		p.choose(bookInput, files...)
		page, pageCPU = page+time.Since(start).Seconds(), pageCPU+p.processorTime()-used
		p.shows("#summary", "Total reserve")
		check(b, chromedp.Cancel(p.ctx))

		start = time.Now()
		process := exec.Command(program, append(files, "--workers", "1", "-o", filepath.Join(p.dir, "native.xlsx"))...)
		check(b, process.Run())
		native, nativeCPU = native+time.Since(start).Seconds(), nativeCPU+(process.ProcessState.UserTime()+process.ProcessState.SystemTime()).Seconds()
	}
	b.ReportMetric(0, "ns/op")
	for unit, seconds := range map[string]float64{"page-s": page, "page-cpu-s": pageCPU, "program-s": native, "program-cpu-s": nativeCPU} {
		b.ReportMetric(seconds/float64(b.N), unit)
	}
	b.ReportMetric(page/native, "times")
	b.ReportMetric(pageCPU/nativeCPU, "times-cpu")
}
