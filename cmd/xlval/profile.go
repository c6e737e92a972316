package main

import (
	"fmt"
	"os"
	"runtime/pprof"
)

// startProfile records a CPU profile in the file that XLVAL_PROFILE names, if it
// names one. default.pgo, which guides the compiler, is made of such profiles.
func startProfile() (stop func()) {
	path := os.Getenv("XLVAL_PROFILE")
	if path == "" {
		return func() {}
	}
	file, err := os.Create(path)
	if err == nil {
		err = pprof.StartCPUProfile(file)
	}
	return func() {
		if err == nil {
			pprof.StopCPUProfile()
			err = file.Close()
		}
		if err != nil {
			fmt.Fprintln(os.Stderr, "xlval: no profile was written:", err)
		}
	}
}
