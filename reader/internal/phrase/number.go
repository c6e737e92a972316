package phrase

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"xlval/internal/base/parse"
)

// Number reads a number. The mark decides only where the text leaves a doubt.
func Number(text string, mark parse.Mark) (float64, error) {
	number, err := parse.Number(text, parse.EitherMark)
	if errors.Is(err, parse.ErrAmbiguousMark) {
		return parse.Number(text, mark)
	}
	return number, err
}

// Plain writes a number so that [Number] reads it back under any mark.
func Plain(number float64) string {
	text := strconv.FormatFloat(number, 'f', -1, 64)
	if _, err := parse.Number(text, parse.EitherMark); errors.Is(err, parse.ErrAmbiguousMark) {
		return text + "0"
	}
	return text
}

// Whole returns a number as an integer from least to most.
func Whole(number float64, least, most int) (int, error) {
	if number != math.Trunc(number) || number < float64(least) || number > float64(most) {
		return 0, fmt.Errorf("must be a whole number from %d to %d", least, most)
	}
	return int(number), nil
}
