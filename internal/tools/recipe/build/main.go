// Command build makes NAME.xlsx from each recipe NAME.txt in the current folder,
// unless it is up to date. "go generate" runs it.
package main

import (
	"log"

	"xlval/internal/base/safefile"
	"xlval/internal/tools/recipe"
)

func main() {
	log.SetFlags(0)
	stale, err := recipe.Stale(".")
	if err != nil {
		log.Fatal(err)
	}
	for path, content := range stale {
		if err := safefile.SaveBytes(content, path, ""); err != nil {
			log.Fatal(err)
		}
	}
}
