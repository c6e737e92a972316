package main

import (
	"fmt"
	"strconv"
)

// mostWorkers is far above any machine's processors. Each worker holds batches
// in memory, so a slip such as 100000 is refused.
const mostWorkers = 1024

// workerCount is the value of --workers; 0 is one for each processor.
type workerCount int

func (w *workerCount) String() string { return strconv.Itoa(int(*w)) }

func (w *workerCount) Type() string { return "int" }

func (w *workerCount) Set(text string) error {
	count, err := strconv.Atoi(text)
	if err != nil || count < 0 || count > mostWorkers {
		return fmt.Errorf("give a whole number from 1 to %d", mostWorkers)
	}
	*w = workerCount(count)
	return nil
}
