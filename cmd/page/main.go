//go:build js && wasm

// Command page is xlval as WebAssembly, for the page that docs/page.md describes. A
// worker starts it for one job, and is then thrown away with all its memory.
// "go run ./internal/tools/page" puts it in one file with the folder web.
package main

import (
	"context"
	"encoding/json"
	"runtime/debug"
	"syscall/js"

	"xlval/cmd/page/internal/desk"
)

// version is stamped in by the builder.
var version string

func main() {
	// The collector shares the one thread with the work, so it runs seldom, until the
	// heap is large enough to trouble a laptop.
	debug.SetGCPercent(300)
	debug.SetMemoryLimit(1 << 30)

	host := js.Global().Get("host") // the Host of web/types.d.ts
	var job desk.Job
	if err := json.Unmarshal([]byte(host.Get("job").String()), &job); err != nil {
		panic(err)
	}
	for i := range job.Files {
		job.Files[i].Read = func() []byte {
			array := host.Call("read", i)
			content := make([]byte, array.Length())
			js.CopyBytesToGo(content, array)
			return content
		}
	}
	job.Version, job.Progress = version, func(part float64) { host.Call("progress", part) }

	reply := desk.Do(context.Background(), job)
	for _, file := range reply.Files {
		content := file.Read()
		array := js.Global().Get("Uint8Array").New(len(content))
		js.CopyBytesToJS(array, content)
		host.Call("write", string(file.Role), file.Name, array)
	}
	text, err := json.Marshal(reply)
	if err != nil {
		panic(err)
	}
	host.Call("reply", string(text))
}
