package main

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/systeminfo"
	"github.com/chromedp/chromedp"
)

var benchFiles = flag.String("files", "", "the files that the benchmark values, by their whole paths, with commas")

var peakMemory = regexp.MustCompile(`VmHWM:\s*(\d+) kB`)

// usage sums the processor time of all the browser's processes, and on Linux finds the peak memory of the largest.
func (p *tab) usage() (seconds, megabytes float64) {
	p.Helper()
	found, err := chromedp.CallBrowser(p.ctx, systeminfo.GetProcessInfo, cdp.Empty{})
	check(p, err)
	for _, process := range found.ProcessInfo {
		seconds += process.CPUTime
		status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", process.ID))
		if peak := peakMemory.FindSubmatch(status); peak != nil {
			kilobytes, _ := strconv.ParseFloat(string(peak[1]), 64)
			megabytes = max(megabytes, kilobytes*1024/1e6)
		}
	}
	return seconds, megabytes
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
		before, _ := p.usage()
		start := time.Now()
		p.choose(bookInput, files...)
		page += time.Since(start).Seconds()
		after, megabytes := p.usage()
		pageCPU += after - before
		b.ReportMetric(megabytes, "page-MB")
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
