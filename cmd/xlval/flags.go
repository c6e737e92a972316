package main

import (
	"errors"
	"fmt"
	"strconv"

	"xlval/internal/base/parse"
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

// tolerance is the value of --abs or --rel.
type tolerance float64

func (t *tolerance) String() string { return strconv.FormatFloat(float64(*t), 'g', -1, 64) }

func (t *tolerance) Type() string { return "number" }

func (t *tolerance) Set(text string) error {
	number, err := parse.Number(text, parse.LikelyPoint)
	if err != nil || number < 0 {
		return errors.New("give a number that is not negative, such as 0.01")
	}
	*t = tolerance(number)
	return nil
}
